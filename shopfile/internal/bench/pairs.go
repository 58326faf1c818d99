package bench

import (
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// counter checks numbers that count up from 0 or from 1, as the first one shows.
type counter struct {
	what, mend string
	first      float64
	started    bool
}

func (c *counter) check(place int, x float64) error {
	if !c.started && x == 1 {
		c.first = 1
	}
	c.started = true
	if want := c.first + float64(place); x != want {
		return problem.New(problem.Invalid, "", "%s %v stands where %s %v belongs: %s", c.what, x, c.what, want, c.mend)
	}
	return nil
}

// pairs reads a row of "machine time" pairs for each job.
func (l *lines) pairs(jobs, stages int) (*shop.Shop, error) {
	machine := counter{what: "machine", mend: "list the machines in order, as every job of a flow shop takes the same route"}
	numbers, err := l.read(block{jobs, 2 * stages, "the jobs' times",
		"a machine and a time for each stage", func(row, column int, x float64) error {
			if column%2 == 1 {
				return isTime(row, column, x)
			}
			err := machine.check(column/2, x)
			if err == nil {
				l.fit++
			}
			return err
		}})
	if err != nil {
		return nil, err
	}
	times := numbers[:0]
	for i := 1; i < len(numbers); i += 2 {
		times = append(times, numbers[i])
	}
	return fromJobRows(times, stages), nil
}

func (l *lines) sizeAndPairs() (*shop.Shop, error) {
	jobs, stages, err := l.size()
	if err != nil {
		return nil, err
	}
	return l.pairs(jobs, stages)
}

// readVRF reads the size, then the pairs.
func readVRF(l *lines) error {
	s, err := l.sizeAndPairs()
	if err != nil {
		return err
	}
	s.Name = recognise(s)
	return l.last(s, "the last job's row")
}

// readReldue reads the size, the pairs, then the jobs' dates and weights.
func readReldue(l *lines) error {
	s, err := l.sizeAndPairs()
	if err != nil {
		return err
	}
	if err := l.reldue(s); err != nil {
		return err
	}
	return l.last(s, "the last job's dates")
}

// reldue reads "release due earliness-weight tardiness-weight" for each job.
func (l *lines) reldue(s *shop.Shop) error {
	const none = -1
	if err := l.expect("Reldue", "the jobs' dates"); err != nil {
		return err
	}
	names := [...]string{"the release", "the due date", "the earliness weight", "the tardiness weight"}
	numbers, err := l.read(block{len(s.Jobs), len(names), "dates",
		"a release, a due date and two weights", func(_, column int, x float64) error {
			return inRange(names[column], x, x == none || column == 1)
		}})
	if err != nil {
		return err
	}
	earliness := false
	for j := range s.Jobs {
		job, row := &s.Jobs[j], numbers[j*len(names):]
		job.Release = max(row[0], 0)
		if row[1] != none {
			job.Due = &row[1]
		}
		earliness = earliness || row[2] != none
		if row[3] != none {
			job.Weight = &row[3]
		}
	}
	if earliness {
		l.warn(problem.Unused, "the earliness weights are not used: earliness counts the same for every job")
	}
	return nil
}

// readSSD reads the size, the pairs, a headed matrix for each stage, and perhaps dates.
func readSSD(l *lines) error {
	s, err := l.sizeAndPairs()
	if err != nil {
		return err
	}
	if err := l.expect("SSD", "the setups"); err != nil {
		return err
	}
	first := 0
	if strings.EqualFold(l.text, "M1") {
		first = 1
	}
	if err := l.setups(s, func(k int) error { return l.expect("M"+strconv.Itoa(first+k), "that stage's setups") }); err != nil {
		return err
	}
	l.skipClosingBounds(s)
	if l.text != "" {
		if err := l.reldue(s); err != nil {
			return err
		}
	}
	return l.last(s, "the last job's dates")
}

const windowsLayout = "hfsddw"

func (l *lines) windowsMark() bool { return l.keyword("HFSDDW") || l.keyword("HFS_DDW") }

// readWindows reads Pan's hybrid shops with due windows.
func readWindows(l *lines) error {
	l.windowsMark()
	size := l.integers()
	if len(size) != 3 {
		return l.fault(problem.Missing,
			"the size is missing: after the line HFSDDW, give the numbers of jobs, of machines in all, and of stages")
	}
	jobs, machines, stages := size[0], size[1], size[2]
	if stages > 0 && (machines < stages || machines%stages != 0 || machines/stages > sheet.MaxMachines) {
		return l.fault(problem.Invalid,
			"%d machines cannot be shared evenly by %d stages, with 1 to %d at each: correct the header, or give the shop as JSON",
			machines, stages, sheet.MaxMachines)
	}
	if err := l.passSize(jobs, stages); err != nil {
		return err
	}
	s, err := l.pairs(jobs, stages)
	if err != nil {
		return err
	}
	for k := range s.Stages {
		s.Stages[k].Machines = machines / stages
	}
	l.warnOfZeros(s)
	// The bound stands on its label's line, or on the next.
	if l.skip("LBCmax") && len(l.integers()) == 1 {
		l.next()
	}
	if err := l.reldue(s); err != nil {
		return err
	}
	if err := l.expect("DDW", "the due windows"); err != nil {
		return err
	}
	if _, err := l.read(block{jobs, 2, "due windows", "a window's start and end", isDue}); err != nil {
		return err
	}
	l.warn(problem.Unused, "the due windows are not used: a job is early or late by its due date under RELDUE")
	return l.last(s, "the last job's window")
}
