package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// operation is a row of the long form: one step of a job, or one of that step's alternatives.
type operation struct {
	row sheet.Row
	// group is the stage or the operation that the row names beside its machine. One of the two may be empty.
	group, machine string
	label          string
	// listed is the stage that the machines sheet gives the machine.
	listed string
	// joins is set for an alternative to the operation before.
	joins bool
	stage string
}

// router makes steps and stages of the long form's rows.
type router struct {
	*long
	book *book
	// warned holds the warnings that have been given, as one of a kind is enough.
	warned map[string]bool
}

func (r *router) warnOnce(row sheet.Row, i int, format string, args ...any) {
	if !r.warned[format] {
		r.warned[format] = true
		r.warn(row.Number, i, format, args...)
	}
}

// operations gives each job's rows their stages and machines, with the alternatives of a step together.
func (r *router) operations(jobs [][]sheet.Row) ([][]operation, error) {
	routes, byFactory := make([][]operation, len(jobs)), map[string][]int{}
	var plants []string
	for j, rows := range jobs {
		plant := rows[0].Cell(r.factory)
		if byFactory[plant] == nil {
			plants = append(plants, plant)
		}
		byFactory[plant] = append(byFactory[plant], j)
	}
	for _, plant := range plants {
		var own [][]operation
		for _, j := range byFactory[plant] {
			own = append(own, r.readNames(plant, jobs[j]))
		}
		r.splitMachineLists(plant, own)
		if err := r.numberMachines(own); err != nil {
			return nil, err
		}
		for n, j := range byFactory[plant] {
			var err error
			if own[n], err = r.findSteps(own[n]); err != nil {
				return nil, err
			}
			routes[j] = own[n]
		}
		if err := r.findStages(plant, own); err != nil {
			return nil, err
		}
	}
	return routes, nil
}

func (r *router) readNames(plant string, rows []sheet.Row) []operation {
	route := make([]operation, len(rows))
	for n, row := range rows {
		op := operation{row: row, group: row.Cell(r.group), machine: row.Cell(r.place), label: row.Cell(r.label)}
		op.machine = strings.ReplaceAll(op.machine, "\u00a0", " ")
		_, isMachine := r.book.listedAs(plant, op.machine)
		switch isStage := r.group < 0 && len(r.book.machinesAt(plant, op.machine)) > 0; {
		case isStage && (!isMachine || !r.heads(r.place, machineNames)):
			op.group, op.listed, op.machine = op.machine, op.machine, ""
		case op.group != "" && !isMachine && isAnyMachine(op.machine):
			op.machine = ""
		}
		route[n] = r.withMachine(plant, op, op.machine)
	}
	return route
}

func (r *router) withMachine(plant string, op operation, name string) operation {
	op.machine = name
	if m, found := r.book.listedAs(plant, name); found {
		op.machine, op.listed = m.name, m.stage
	}
	return op
}

// namesMachines is false where the only column of names is one of stages or operations.
func (r *router) namesMachines() bool {
	return r.group >= 0 || !r.heads(r.place, onlyStageNames) && !r.heads(r.place, operationNames)
}

// work is the same for the rows of a job that may be alternatives, where no step says so.
func (r *router) work(op operation) [2]string {
	switch {
	case r.group >= 0 && op.group != "":
		return [2]string{foldCase(op.group), foldCase(op.label)}
	case op.label != "" && r.namesMachines():
		return [2]string{"", foldCase(op.label)}
	}
	return [2]string{foldCase(cmp.Or(op.listed, op.machine)), foldCase(op.label)}
}

// addsMachine reports whether op names a machine that a step lacks.
func addsMachine(step []operation, op operation) bool {
	return op.machine != "" && !slices.ContainsFunc(step, func(other operation) bool {
		same := foldCase(other.machine) == foldCase(op.machine) && (placeOf(op.machine) == 0 || other.group == op.group)
		return other.machine == "" || same
	})
}

func (r *router) findSteps(rows []operation) (route []operation, err error) {
	var steps [][]operation
	lastOf := map[[2]string]int{}
	for n, op := range rows {
		at, met := lastOf[r.work(op)]
		switch {
		case op.joins:
			at = lastOf[r.work(rows[n-1])]
		case r.numbered && n > 0 && r.stepOf(op.row) == r.stepOf(rows[n-1].row):
			at = len(steps) - 1
			op.joins, err = r.sharesStep(steps[at], op)
		case r.numbered, !met:
		case at == len(steps)-1:
			op.joins, err = true, r.checkAlternative(steps[at], op)
		default:
			op.joins = r.returnsAsAlternative(steps[at], rows, n)
		}
		if err != nil {
			return nil, err
		}
		if !op.joins {
			at, steps = len(steps), append(steps, nil)
		}
		steps[at], lastOf[r.work(op)] = append(steps[at], op), at
	}
	return slices.Concat(steps...), nil
}

func (r *router) duplicate(step []operation, op operation) error {
	at := max(0, slices.IndexFunc(step, func(other operation) bool { return foldCase(other.machine) == foldCase(op.machine) }))
	column := r.place
	if op.row.Cell(column) == "" {
		column = r.group
	}
	return r.at(problem.Conflict, op.row.Number, column,
		"%s also gives the time of this job at %s: remove one of the rows or, "+
			"if both are to be done, give each its own number in a column step",
		r.where(step[at].row.Number), sheet.Quote(cmp.Or(op.machine, op.group)))
}

// sharesStep judges a row that has the number of the step before it.
func (r *router) sharesStep(step []operation, op operation) (bool, error) {
	first := step[0]
	same := foldCase(first.group) == foldCase(op.group)
	switch adds := addsMachine(step, op); {
	case adds && (r.namesMachines() || op.listed != "" && op.listed == first.listed):
		if !same || r.group < 0 && op.listed == "" && (!r.heads(r.place, machineNames) || stem(op.machine) != stem(first.machine)) {
			r.warnOnce(op.row, r.step, "%s has the same step, so the two were read as alternatives, of which only one is done: "+
				"give them different steps if both are", r.where(first.row.Number))
		}
		return true, nil
	case !adds && same && foldCase(first.label) == foldCase(op.label), first.listed != "" && first.listed == op.listed && !adds:
		return false, r.duplicate(step, op)
	}
	r.warnOnce(op.row, r.step, "%s has the same step, and the two were read as done one after the other: give them different steps or, "+
		"if they are alternatives, one stage and a column machine", r.where(first.row.Number))
	return false, nil
}

const alternativeText = "the row was read as an alternative to %s, so that only one of them is done: add a column step, " +
	"with one number for alternatives and different ones for work done in turn"

// checkAlternative judges a row that repeats the work of the one before it.
func (r *router) checkAlternative(step []operation, op operation) error {
	if !addsMachine(step, op) {
		return r.duplicate(step, op)
	}
	unlike := op.listed == "" && stem(op.machine) != stem(step[0].machine)
	if r.group < 0 || r.heads(r.group, operationNames) && (r.place < r.group || unlike) {
		r.warnOnce(op.row, r.place, alternativeText, r.where(step[0].row.Number))
	}
	return nil
}

// returnsAsAlternative judges row n, which repeats the work of an earlier step after other work. That is a second visit, unless
// it adds a machine and either stands apart from the job's other rows, or all of the job's work is repeated so.
func (r *router) returnsAsAlternative(step, rows []operation, n int) bool {
	op, first := rows[n], r.where(step[0].row.Number)
	apart := r.follows(rows[0].row, rows[1].row) && !r.follows(rows[n-1].row, op.row)
	switch adds := addsMachine(step, op); {
	case adds && (apart || r.repeatsAllWork(rows)):
		r.warnOnce(op.row, r.place, alternativeText, first)
		return true
	case adds:
		r.warnOnce(op.row, r.place, "the row was read as a second visit after %s, and not as an alternative to it: add a column step, "+
			"with one number for alternatives and different ones for work done in turn", first)
	case apart || r.repeatsAllWork(rows) || slices.Equal(op.row.Cells, step[0].row.Cells):
		r.warnOnce(op.row, -1, "the row repeats the job and the stage of %s, and was read as a second visit: "+
			"remove it if it is a copy, rename the job if it is another, or add a column step", first)
	}
	return false
}

// follows reports whether no other row of the table stands between two.
func (r *router) follows(p, q sheet.Row) bool {
	at, _ := slices.BinarySearchFunc(r.rows, p.Number, func(row sheet.Row, number int) int { return cmp.Compare(row.Number, number) })
	return p.Number == q.Number || at+1 < len(r.rows) && r.rows[at+1].Number == q.Number
}

func (r *router) repeatsAllWork(rows []operation) bool {
	const most = 200 // a longer route is no copy, which keeps a huge one cheap
	count := map[[2]string]int{}
	for _, op := range rows[:min(len(rows), most)] {
		count[r.work(op)]++
	}
	return len(rows) <= most && !slices.ContainsFunc(rows, func(op operation) bool { return count[r.work(op)] == 1 })
}
