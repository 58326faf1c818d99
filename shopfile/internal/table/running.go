package table

import (
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// anyMachine stands for "yes" until assignMachines has picked the machine.
const anyMachine = -1

// runningJob is a job whose cell may name a machine that only a side table gives.
type runningJob struct {
	jobCell
	factory *shop.Shop
	job     int
}

func isNo(cell string) bool {
	yes, known := answers[word(cell)]
	return cell == "" || known && !yes || isPlaceholder(cell)
}

// withRunning returns a job's rows of the long form, with a "yes" in column i turned into the machine of its row.
func (l *long) withRunning(rows []sheet.Row, route []operation, i int) []sheet.Row {
	first := slices.IndexFunc(route, func(op operation) bool { return !isNo(op.row.Cell(i)) })
	if first < 0 {
		return rows
	}
	step := 1
	for step < len(route) && route[step].joins {
		step++
	}
	op := route[first]
	if slices.ContainsFunc(route[:first], func(op operation) bool { return op.row.Cell(l.time) != "" }) && first >= step {
		l.warn(op.row.Number, i,
			"the job was read as running at its first step, and not at this one: remove the rows of the steps that are done")
	}
	again := slices.ContainsFunc(route[min(first+1, step):step], func(op operation) bool { return !isNo(op.row.Cell(i)) })
	rows = slices.Clone(rows)
	for n, row := range rows {
		switch cell := row.Cell(i); {
		case cell == "":
		case isNo(cell):
			rows[n] = replaced(row, i, "")
		case answers[word(cell)] && first < step && !again && op.machine != "":
			rows[n] = replaced(row, i, op.machine)
		}
	}
	return rows
}

// placeRunning reads the machine on which each job is running: a name, a number, or yes.
func (b *book) placeRunning() error {
	for _, c := range b.routing.running {
		job, k := &c.factory.Jobs[c.job], model.FirstStage(c.factory, c.job)
		st := &c.factory.Stages[k]
		var names []string
		for _, m := range st.Equipment {
			names = append(names, m.Name)
		}
		x, err := c.numbers.Cell(c.row, c.index)
		switch named := newLookup(names).find(c.text()); {
		case named >= 0:
			job.OnMachine = named + 1
		case answers[word(c.text())]:
			job.OnMachine = anyMachine
		case placeOf(c.text()) > 0 && placeOf(c.text()) <= sheet.MaxMachines:
			job.OnMachine = placeOf(c.text())
		case err == nil && x >= 1 && x <= sheet.MaxMachines && x == float64(int(x)):
			job.OnMachine = int(x)
		case key(c.text()) == key(c.factory.StageName(k)):
			job.OnMachine = anyMachine
		case listNames(names) != "":
			return c.refuse(problem.Unknown, "%s is no machine of %s, where the job's first step is: write yes, no, or one of %s",
				sheet.Quote(c.text()), sheet.Quote(c.factory.StageName(k)), listNames(names))
		default:
			return c.refuse(problem.Invalid,
				"%s does not say whether the job is on a machine: write yes, no, or the machine's number from 1", sheet.Quote(c.text()))
		}
		switch {
		case job.OnMachine > 0 && !mayDo(job, job.OnMachine):
			return c.refuse(problem.Conflict,
				"the job has no time on %s: give it the time that it has left there, or name another machine",
				sheet.Quote(machineText(st, job.OnMachine-1)))
		case job.OnMachine > 0 || len(job.Route) == 0 || job.Route[0].Machines == nil:
		case len(job.Route[0].Machines) == 1:
			job.OnMachine = job.Route[0].Machines[0].Machine
		default:
			b.warnings = append(b.warnings, c.frame.at(problem.Ambiguous, c.row.Number, c.index,
				"several machines may do the job, and it was put on the first that is free: write the name of the one that has it"))
		}
	}
	return nil
}

// mayDo reports whether a machine, from 1, may do the job's first step.
func mayDo(job *shop.Job, machine int) bool {
	return len(job.Route) == 0 || job.Route[0].Machines == nil ||
		slices.ContainsFunc(job.Route[0].Machines, func(on shop.MachineTime) bool { return on.Machine == machine })
}

func namesMachines(st *shop.Stage) bool {
	return slices.ContainsFunc(st.Equipment, func(m shop.Machine) bool { return m.Name != "" })
}

// runningText names the machine that holds job j.
func runningText(f *shop.Shop, j int) string {
	n := f.Jobs[j].OnMachine
	if n == 0 {
		return ""
	}
	if st := &f.Stages[model.FirstStage(f, j)]; namesMachines(st) {
		return machineText(st, n-1)
	}
	return strconv.Itoa(n)
}

// assignMachines puts each job that is only said to be running on the first free machine.
// A stage whose machines no sheet gives gets as many as its running jobs need.
func (b *book) assignMachines(whole *shop.Shop) {
	for _, f := range parts(whole) {
		taken, next, needed := map[[2]int]bool{}, map[int]int{}, make([]int, len(f.Stages))
		// Jobs that name their machine come first.
		for _, numbered := range []bool{true, false} {
			for j := range f.Jobs {
				job := &f.Jobs[j]
				if job.OnMachine == 0 || numbered != (job.OnMachine > 0) {
					continue
				}
				k := model.FirstStage(f, j)
				if job.OnMachine == anyMachine && len(job.Route) > 0 && job.Route[0].Machines != nil {
					may := job.Route[0].Machines
					isFree := func(on shop.MachineTime) bool {
						return !taken[[2]int{k, on.Machine}] && !isBusy(&f.Stages[k], on.Machine-1)
					}
					job.OnMachine = may[max(0, slices.IndexFunc(may, isFree))].Machine
				}
				for job.OnMachine == anyMachine {
					next[k]++
					if !taken[[2]int{k, next[k]}] && !isBusy(&f.Stages[k], next[k]-1) {
						job.OnMachine = next[k]
					}
				}
				taken[[2]int{k, job.OnMachine}], needed[k] = true, max(needed[k], job.OnMachine)
			}
		}
		for k, n := range needed {
			if f.Stages[k].Machines == 1 {
				f.Stages[k].Machines = 0 // the default, as a shop that was written out had it
			} else if f.Stages[k].Machines == 0 && n > 1 {
				f.Stages[k].Machines = n
				b.warnings = append(b.warnings, problem.New(problem.Ambiguous, "",
					"the running jobs need %d machines at %s, and it was given that many unless %v says otherwise",
					n, sheet.Quote(f.StageName(k)), machinesOption))
			}
		}
	}
}

func isBusy(st *shop.Stage, m int) bool {
	return m < len(st.BusyUntil) && st.BusyUntil[m] > 0 || m < len(st.BusyUntilDates) && st.BusyUntilDates[m] != ""
}
