package bench

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// byJob reads a row of times for each job.
func (l *lines) byJob(jobs, stages int) (*shop.Shop, error) {
	times, err := l.read(block{jobs, stages, "the jobs' times", "a time for each stage", isTime})
	if err != nil {
		return nil, err
	}
	return fromJobRows(times, stages), nil
}

func fromJobRows(times []float64, stages int) *shop.Shop {
	s := blank(len(times)/stages, stages)
	for i, t := range times {
		s.Jobs[i/stages].Operations[i%stages].Mean = t
	}
	return s
}

// byStage reads a row of times for each stage.
func (l *lines) byStage(jobs, stages int) (*shop.Shop, error) {
	times, err := l.read(block{stages, jobs, "the stages' times", "a time for each job", isTime})
	if err != nil {
		return nil, err
	}
	s := blank(jobs, stages)
	for i, t := range times {
		s.Jobs[i%jobs].Operations[i/jobs].Mean = t
	}
	return s, nil
}

// readJobRows reads a row for each job.
func readJobRows(l *lines, jobs, stages int) error {
	s, err := l.byJob(jobs, stages)
	if err != nil {
		return err
	}
	s.Name = recognise(s)
	l.doubt = "it has only a row for each job, as has a hybrid shop that lacks its last row, or a shop that lacks its setups"
	return l.last(s, "the last job's row")
}

// readTardiness reads a row of due dates, then a row for each job.
func readTardiness(l *lines, jobs, stages int) error {
	if jobs == stages {
		l.doubtSetups(jobs, stages)
	}
	due, err := l.read(block{1, jobs, "due dates", "a due date for each job", isDue})
	if err != nil {
		return err
	}
	s, err := l.byJob(jobs, stages)
	if err != nil {
		return err
	}
	if couldBeFlexible(withDue(s, due)) {
		l.caution = problem.New(problem.Ambiguous, "",
			"the first row was read as due dates, but may count the operations of a flexible job shop that was cut short: "+
				"get the whole file, or confirm the due dates with %v", FormatOption.To("tardiness"))
	}
	return l.last(s, "the last job's row")
}

func withDue(s *shop.Shop, due []float64) *shop.Shop {
	for j := range s.Jobs {
		s.Jobs[j].Due = &due[j]
	}
	return s
}

// doubtSetups looks ahead for a file of setups that was cut in its first matrix.
// That too has one row more than jobs, and the last begins with the diagonal's 0.
// The row is as wide as the others if the shop is square, or if it was itself cut.
func (l *lines) doubtSetups(jobs, stages int) {
	var last lines
	for ahead := *l; ahead.text != ""; ahead.next() {
		if _, ok := ahead.boundLine(); ok {
			break
		}
		last = ahead
	}
	cut := jobs > stages && last.rest == "" && !strings.HasSuffix(l.rest, "\n")
	if (jobs == stages || cut) && last.width() == stages && strings.Fields(last.text)[0] == "0" {
		l.doubt = "its last row begins with 0, as in a file that was cut short in its first row of setups"
	}
}

func readHybridByJob(l *lines, jobs, stages int) error {
	return l.hybrid(l.byJob, "the last job's row", jobs, stages)
}

func readHybridByStage(l *lines, jobs, stages int) error {
	return l.hybrid(l.byStage, "the last stage's row", jobs, stages)
}

// manyMachines at a stage, and more than there are jobs, are more likely a due date.
const manyMachines = 100

// hybrid reads the machines of each stage, then the times.
func (l *lines) hybrid(times func(jobs, stages int) (*shop.Shop, error), last string, jobs, stages int) error {
	l.doubtSetups(jobs, stages)
	row := l.number
	machines, err := l.read(block{1, stages, "machines", "the number of machines at each stage", anyNumber})
	if err != nil {
		return err
	}
	s, err := times(jobs, stages)
	if err != nil {
		return err
	}
	// The counts are judged last, when the file's shape has shown that they are counts.
	for k, count := range machines {
		if count < 1 || count > sheet.MaxMachines || count != math.Trunc(count) {
			return sheet.At(problem.Invalid, row, k+1,
				"%v is no number of machines: give a whole number from 1 to %d", count, sheet.MaxMachines)
		}
		s.Stages[k].Machines = int(count)
	}
	l.unlikely = slices.Max(machines) > float64(max(jobs, manyMachines))
	if most := slices.Max(machines); most > float64(jobs) {
		l.warn(problem.Ambiguous, "row %d was read as the machines of each stage, and gives one %v machines for %d jobs: "+
			"check that the file is a whole hybrid shop", row, most, jobs)
	}
	l.warnOfZeros(s)
	return l.last(s, last)
}

// warnOfZeros is for hybrid shops, where some authors mark a skipped stage with 0.
func (l *lines) warnOfZeros(s *shop.Shop) {
	for _, job := range s.Jobs {
		if slices.ContainsFunc(job.Operations, func(op shop.Operation) bool { return op.Mean == 0 }) {
			l.warn(problem.Ambiguous, "a time of 0 was read as a visit that waits its turn: "+
				"if it marks a skipped stage, convert the file to JSON and put null there")
			return
		}
	}
}

// readSetups reads a row for each job, then a matrix for each stage.
func readSetups(l *lines, jobs, stages int) error {
	s, err := l.byJob(jobs, stages)
	if err != nil {
		return err
	}
	if err := l.setups(s, func(int) error { return nil }); err != nil {
		return err
	}
	return l.last(s, "the last stage's setups")
}

// setups reads each stage's heading and matrix, whose rows are the job before.
func (l *lines) setups(s *shop.Shop, heading func(stage int) error) error {
	jobs, diagonal := len(s.Jobs), false
	check := func(before, next int, x float64) error {
		diagonal = diagonal || before == next && x > 0
		return inRange("the setup", x, before == next)
	}
	for k := range s.Stages {
		if err := heading(k); err != nil {
			return err
		}
		if l.width() == jobs && int64(jobs)*int64(jobs)*int64(len(s.Stages)) > sheet.MaxCells {
			l.fit++
			return l.fault(problem.OverLimit,
				"setups for %d jobs at %d stages are past the limit of %d: split the shop, or give setups by family in JSON",
				jobs, len(s.Stages), sheet.MaxCells)
		}
		times, err := l.read(block{jobs, jobs, fmt.Sprintf("setups at stage %d", k+1), "a setup for each job", check})
		if err != nil {
			return err
		}
		for j := range jobs {
			times[j*jobs+j] = 0
		}
		s.Stages[k].Setups = &shop.Setups{Times: slices.Collect(slices.Chunk(times, jobs))}
	}
	if diagonal {
		l.warn(problem.Unused, `the setups' diagonal is not 0, and is not used: `+
			`if it gives the setup of a machine's first job, convert the file to JSON and put it in "first"`)
	}
	return nil
}

// readLiefooghe reads a seed, then three rows for each job: its
// index, its due date and its times.
func readLiefooghe(l *lines, jobs, stages int) error {
	if _, err := l.read(block{1, 1, "the seed", "the seed", anyNumber}); err != nil {
		return err
	}
	var due, times []float64
	var err error
	index := counter{what: "job", mend: "list the jobs in order"}
	for j := range jobs {
		if l.text == "" {
			return l.fault(problem.Missing, "the file ends after %d of its %d jobs: add the rest, or correct the header", j, jobs)
		}
		var parts [3][]float64
		for i, b := range []block{
			{1, 1, "the job's index", "the job's index", func(_, _ int, x float64) error { return index.check(j, x) }},
			{1, 1, "the job's due date", "the job's due date", isDue},
			{1, stages, "the job's times", "a time for each stage", isTime},
		} {
			if parts[i], err = l.read(b); err != nil {
				return err
			}
		}
		due, times = append(due, parts[1]...), append(times, parts[2]...)
	}
	return l.last(withDue(fromJobRows(times, stages), due), "the last job's times")
}
