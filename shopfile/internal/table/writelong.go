package table

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// simplified is a copy of a shop's factories, in which only the jobs that need a route have one.
func simplified(whole *shop.Shop) (factories []*shop.Shop) {
	for _, part := range whole.Split() {
		f := *part
		f.Jobs = slices.Clone(f.Jobs)
		simplifyRoutes(&f)
		factories = append(factories, &f)
	}
	return factories
}

func hasRoutes(f *shop.Shop) bool {
	return slices.ContainsFunc(f.Jobs, func(job shop.Job) bool { return len(job.Route) > 0 })
}

// IsLong reports whether a shop is written with a row for each operation, which can also name the stages' machines.
func IsLong(s *shop.Shop) bool { return slices.ContainsFunc(simplified(s), hasRoutes) }

// longRow is a row of the long form, as it is written.
type longRow struct {
	step, rank            int
	stage, machine, label string
	time, wait            shop.Operation
}

// longRows lists the rows of each of a factory's jobs. A stage that no job visits gets a row with no time.
// With no side sheets to say so, the first step at each stage names all its machines, and each time has the law that it inherits.
func longRows(f *shop.Shop, forCSV bool) (rows [][]longRow, err error) {
	place, visited := stagePlaces(f), make([]bool, len(f.Stages))
	for j := range f.Jobs {
		var own []longRow
		for i, step := range f.Route(j) {
			k := place[step.Stage]
			st := &f.Stages[k]
			if forCSV {
				step.Law = step.Law.Or(st.Law).Or(f.Laws.Times)
			}
			row := longRow{step: i + 1, rank: k + 1, stage: step.Stage, label: step.Label, wait: shop.Operation{Skip: true}}
			if step.Wait != nil || !step.WaitLaw.IsZero() {
				row.wait = shop.Operation{Mean: *cmp.Or(step.Wait, &st.Wait), Law: step.WaitLaw}
			}
			if forCSV && row.wait.Mean > 0 {
				row.wait.Law = row.wait.Law.Or(st.WaitLaw).Or(f.Laws.Waits)
			}
			alternatives, holds := stepRows(row, step, st, forCSV && !visited[k])
			if !holds {
				return nil, problem.New(problem.Unsupported, "",
					"a table cannot scale the law %v to the times of job %q at %q", step.Law, f.JobName(j), step.Stage)
			}
			own, visited[k] = append(own, alternatives...), true
		}
		rows = append(rows, own)
	}
	for k := range f.Stages {
		if skip := (shop.Operation{Skip: true}); !visited[k] {
			last := rows[0][len(rows[0])-1].step
			rows[0] = append(rows[0], longRow{step: last + 1, rank: k + 1, stage: f.StageName(k), time: skip, wait: skip})
		}
	}
	return rows, nil
}

// stepRows gives a step a row for each of its machines, and its law to the time at which that is drawn, if there is such a time.
func stepRows(row longRow, step shop.Step, st *shop.Stage, namesAll bool) (rows []longRow, holds bool) {
	machines := model.MachineCount(*st)
	namesAll = namesAll && (machines > 1 || namesMachines(st))
	if step.Machines == nil && !namesAll {
		row.time = shop.Operation{Mean: step.Mean, Law: step.Law}
		return []longRow{row}, true
	}
	drawnAt, hasOwn := step.Law.Mean()
	if !hasOwn {
		drawnAt = max(longestTime(step), step.Mean)
	}
	for m := range machines {
		row.machine, row.time = machineText(st, m), shop.Operation{Mean: step.Mean, Skip: step.Machines != nil}
		if at := slices.IndexFunc(step.Machines, func(on shop.MachineTime) bool { return on.Machine == m+1 }); at >= 0 {
			row.time = shop.Operation{Mean: step.Machines[at].Mean}
		}
		if !row.time.Skip && (meanOf(shop.Operation{Mean: row.time.Mean, Law: step.Law}) == drawnAt || step.Law.Scales() && !hasOwn) {
			row.time.Law, holds = step.Law, true
		}
		if !row.time.Skip || namesAll {
			rows = append(rows, row)
		}
	}
	return rows, holds
}

// lengthen turns the columns of the jobs' details into those of the long form. The first few, which name the job, are in each row.
func (w *writer) lengthen(factories []*shop.Shop, naming int, forCSV bool) error {
	var rows []longRow
	var jobOf []int
	j, ranked := 0, false
	for _, f := range factories {
		own, err := longRows(f, forCSV)
		if err != nil {
			return err
		}
		for _, route := range own {
			rows, jobOf = append(rows, route...), append(jobOf, slices.Repeat([]int{j}, len(route))...)
			j++
		}
		order, _, only := commonRoute(stagesVisited(f))
		ranked = ranked || forCSV && (!only || !slices.Equal(order, stageNamesOf(f)))
	}
	if err := checkCells(len(rows), len(w.columns)); err != nil {
		return err
	}
	details := w.columns
	w.columns, w.rows = nil, len(rows)
	addDetails := func(columns [][]string, inEachRow bool) {
		for _, cells := range columns {
			w.add(cells[0], true, func(i int) string {
				if inEachRow || i == 0 || jobOf[i] != jobOf[i-1] {
					return cells[jobOf[i]+1]
				}
				return ""
			})
		}
	}
	addDetails(details[:naming], true)
	w.add(string(step), true, func(i int) string { return strconv.Itoa(rows[i].step) })
	w.add(string(stage), true, func(i int) string { return rows[i].stage })
	if ranked {
		w.add(string(stageOrder), true, func(i int) string { return strconv.Itoa(rows[i].rank) })
	}
	w.add(string(machineName), false, func(i int) string { return rows[i].machine })
	w.add(string(stepLabel), false, func(i int) string { return rows[i].label })
	for _, c := range []role{duration, wait} {
		get := func(i int) shop.Operation {
			return map[bool]shop.Operation{true: rows[i].time, false: rows[i].wait}[c == duration]
		}
		w.add(string(c), c == duration, func(i int) string { return timeText(get(i)) })
		w.addLaws(string(c), false, get, func(i int) int { return jobOf[i] })
	}
	addDetails(details[naming:], false)
	return nil
}

// checkMachines refuses a long table whose rows do not give back the machines of a factory.
func checkMachines(f, back *shop.Shop) error {
	for k, st := range f.Stages {
		same := model.MachineCount(st) == model.MachineCount(back.Stages[k])
		for m := 0; m < model.MachineCount(st) && same; m++ {
			same = f.MachineName(k, m) == back.MachineName(k, m)
		}
		if !same {
			return problem.New(problem.Unsupported, "stage.machines",
				"a table cannot hold the machines of %s", sheet.Quote(f.StageName(k)))
		}
	}
	return nil
}
