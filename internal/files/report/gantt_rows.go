package report

import (
	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
)

// addMachines gives the chart a row for each machine that a plan could use and for each stage's waits, and returns their numbers.
func (f *factory) addMachines(g *chart.Gantt, slots []flowcast.Slot) map[machine]int {
	highest, waits, rows := map[string]int{}, map[string]bool{}, map[machine]int{}
	for _, s := range slots {
		highest[s.Stage], waits[s.Stage] = max(highest[s.Stage], s.Machine), waits[s.Stage] || s.Wait > 0
	}
	for k, stage := range f.Stages {
		name, busy := f.StageName(k), f.hours.BusyUntil(k)
		add := func(number int, row chart.Machine) {
			row.Stage, rows[machine{inFactory{f.name, name}, number}] = k, len(g.Machines)
			g.Machines = append(g.Machines, row)
		}
		if stage.NoMachine {
			add(0, chart.Machine{Name: name + " (no machine)", Waits: true})
			continue
		}
		// No plan needs more idle machines than there are jobs.
		count := max(1, min(stage.Machines, len(f.Jobs)+max(len(busy), len(stage.Equipment))), highest[name])
		busy = append(busy, make([]float64, count)...)
		for m := range count {
			earlier := only(busy[m] > 0 && !holdsJob(f.Shop, k, m+1), busy[m])
			add(m+1, chart.Machine{Name: machineName(f.Shop, k, m+1), BusyUntil: earlier, Closed: f.closedPeriods(k, m+1)})
		}
		if waits[name] {
			add(0, chart.Machine{Name: "Wait after " + name, Waits: true})
		}
	}
	return rows
}

// bars draws a slot, and the wait after it if there is one.
func (v *view) bars(f *factory, s flowcast.Slot, rows map[machine]int, p precision) []chart.Operation {
	step := joinSome("", f.visit(s.Job, s.Stage, s.Step), only(!f.comesTwice(s.Job, s.Stage), s.Label))
	times := v.startsAt(s.StartDate, trimmed(p.down(s.Start))) + " to " + v.endsAt(s.EndDate, trimmed(p.format(s.End))) +
		only(s.Setup > 0, ", setup "+trimmed(p.format(s.Setup)))
	work := chart.Operation{Machine: rows[machineOf(s)], Setup: s.Setup, Start: s.Start, End: s.End, Tip: joinSome("\n", step, times)}
	if hours := f.closedHours(f.StageNamed(s.Stage), s.Machine); hours != nil && s.Setup > 0 {
		work.Setup = s.Start - hours.Opens(hours.Finish(max(hours.Working(s.Start)-s.Setup, 0)))
	}
	if s.Wait == 0 {
		return []chart.Operation{work}
	}
	end := s.End + s.Wait
	return []chart.Operation{work, {
		Machine: rows[machine{inFactory{s.Factory, s.Stage}, 0}], Start: s.End, End: end,
		Tip: "Waits until " + v.endsAt(f.endDate(end), trimmed(p.format(end))),
	}}
}
