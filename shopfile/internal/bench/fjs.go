package bench

import (
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// sizeAndMean reads a line that has the size and then the mean number of machines for an operation, which is not used.
func (l *lines) sizeAndMean() (jobs, machines int, ok bool) {
	if l.width() != 3 {
		return 0, 0, false
	}
	words := strings.Fields(l.text)
	size := (&lines{text: words[0] + " " + words[1]}).integers()
	if _, ok := sheet.Number(strings.Replace(words[2], ",", ".", 1)); !ok || len(size) != 2 {
		return 0, 0, false
	}
	return size[0], size[1], true
}

// opensFJS tells three numbers above a job's row from a table, whose rows are no longer than its header with its empty cells.
func (l *lines) opensFJS() bool {
	if _, _, ok := l.sizeAndMean(); !ok {
		return false
	}
	row := *l
	row.next()
	numbers, err := row.numbers()
	return err == nil && len(numbers) > 3 && isCount(numbers[0]) && strings.Count(l.whole, "\t") < len(numbers)-1
}

// numbers reads a row of any width.
func (l *lines) numbers() ([]float64, error) {
	fit := l.fit
	numbers, err := l.read(block{1, l.width(), "the jobs", "", anyNumber})
	l.fit = fit
	return numbers, err
}

// readFJS reads the size, then a row for each job.
func readFJS(l *lines) (err error) {
	jobs, machines, ok := l.sizeAndMean()
	if ok {
		err = l.passSize(jobs, machines)
	} else {
		jobs, machines, err = l.size()
	}
	if err != nil {
		return err
	}
	r := fjsRows{lines: l, machines: machines}
	var list []shop.Job
	for j := range jobs {
		if l.text == "" {
			return l.fault(problem.Missing, "the file ends after %d of its %d jobs: add the rest, or correct the header", j, jobs)
		}
		route, err := r.route()
		if err != nil {
			return err
		}
		list = append(list, shop.Job{Route: route})
	}
	if r.hasZero {
		countFromOne(list)
	}
	return l.last(flexibleShop(list, machines), "the last job's row")
}

func countFromOne(jobs []shop.Job) {
	for _, job := range jobs {
		for _, step := range job.Route {
			for i := range step.Machines {
				step.Machines[i].Machine++
			}
		}
	}
}

// fjsRows reads the jobs' rows. Each has its number of operations and then, for each
// operation, the number of machines that may do it and a pair of a machine and a time for each.
type fjsRows struct {
	*lines
	machines int
	// hasZero and hasLast say that machine 0 and the last machine, counted from 1, were named. Only one can be.
	hasZero, hasLast bool
	// cells are the numbers of the current row, of which so many are taken.
	row, taken int
	cells      []float64
}

func (r *fjsRows) route() (route []shop.Step, err error) {
	r.row, r.taken = r.number, 0
	if r.cells, err = r.numbers(); err != nil {
		return nil, err
	}
	operations, err := r.count("operations", sheet.MaxCells)
	if err != nil {
		return nil, err
	}
	for range operations {
		step, err := r.step()
		if err != nil {
			return nil, err
		}
		route = append(route, step)
		r.fit++
	}
	if r.taken < len(r.cells) {
		return nil, sheet.At(problem.Invalid, r.row, r.taken+1,
			"the row goes on after the job's %d operations: correct its first number, or give each job a row of its own", operations)
	}
	r.fit++
	return route, nil
}

func (r *fjsRows) step() (shop.Step, error) {
	step := shop.Step{Stage: onlyStage}
	count, err := r.count("machines that may do an operation", r.machines)
	if err != nil {
		return step, err
	}
	if r.taken+2*count > len(r.cells) {
		return step, r.cutShort()
	}
	seen := make(map[float64]bool, count)
	for range count {
		machine := r.take()
		r.hasZero, r.hasLast = r.hasZero || machine == 0, r.hasLast || machine == float64(r.machines)
		switch {
		case machine < 0 || machine > float64(r.machines) || machine != math.Trunc(machine):
			return step, r.atCell("there is no machine %v among %d: correct it, or the header", machine, r.machines)
		case r.hasZero && r.hasLast:
			return step, r.atCell(
				"the file names both machine 0 and machine %d, but has %[1]d: count from 0 or from 1 throughout", r.machines)
		case seen[machine]:
			return step, r.atCell("the operation has two times on machine %v: remove one", machine)
		}
		seen[machine] = true
		time := r.take()
		if err := inRange("the time", time, false); err != nil {
			return step, r.atCell("%w", err)
		}
		step.Machines = append(step.Machines, shop.MachineTime{Machine: int(machine), Mean: time})
	}
	slices.SortFunc(step.Machines, func(a, b shop.MachineTime) int { return a.Machine - b.Machine })
	return step, nil
}

func (r *fjsRows) count(what string, most int) (int, error) {
	if r.taken == len(r.cells) {
		return 0, r.cutShort()
	}
	x := r.take()
	if !isCount(x) || x > float64(most) {
		return 0, r.atCell("%v is no number of %s: give a whole number from 1 to %d", x, what, most)
	}
	return int(x), nil
}

func (r *fjsRows) take() float64 {
	r.taken++
	return r.cells[r.taken-1]
}

// atCell blames the number that was taken last.
func (r *fjsRows) atCell(format string, args ...any) error {
	return sheet.At(problem.Invalid, r.row, r.taken, format, args...)
}

func (r *fjsRows) cutShort() error {
	return sheet.At(problem.Missing, r.row, 0,
		"the row ends before the last of the job's %v operations is whole: add the rest on the same line, or correct its counts",
		r.cells[0])
}
