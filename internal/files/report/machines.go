package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shop"
)

// machineName counts from 1. A machine without a name has that of its stage, with its number where there are several.
func machineName(s *shop.Shop, stage, machine int) string {
	number := only(s.Stages[stage].Machines > 1, ":"+strconv.Itoa(machine))
	return cmp.Or(s.MachineName(stage, machine-1), s.StageName(stage)+number)
}

// hasNames says that some of those machines of a stage have a name.
func hasNames(s *shop.Shop, stage int, numbers []int) bool {
	return slices.ContainsFunc(numbers, func(number int) bool { return s.MachineName(stage, number-1) != "" })
}

// machineNames names machines of one stage. It shortens a run of numbers, as in "machines 1 to 4".
func machineNames(s *shop.Shop, stage int, numbers []int) string {
	numbers = slices.Sorted(slices.Values(numbers))
	var names []string
	named := hasNames(s, stage, numbers)
	for _, number := range numbers {
		names = append(names, cmp.Or(s.MachineName(stage, number-1), only(named, "machine ")+strconv.Itoa(number)))
	}
	switch last := len(numbers) - 1; {
	case named:
		return prose.And(names)
	case last == 0:
		return "machine " + names[0]
	case last > 1 && numbers[last]-numbers[0] == last:
		return "machines " + names[0] + " to " + names[last]
	}
	return "machines " + prose.And(names)
}

// unlikeMachines gives a line for each stage whose machines have names, or for which operations name their machines.
func (f *factory) unlikeMachines() (texts []string) {
	for k, stage := range f.Stages {
		var names []string
		for i := range stage.Equipment {
			if name := f.MachineName(k, i); name != "" {
				names = append(names, name)
			}
		}
		count, limited, timed := model.MachineCount(stage), 0, 0
		if rest := count - len(names); names != nil && rest > 0 {
			names = append(names, fmt.Sprintf("%d without a name", rest))
		}
		for _, step := range f.steps[k] {
			limited += only(len(step.Machines) > 0 && len(step.Machines) < count, 1)
			timed += only(slices.ContainsFunc(step.Machines, func(m shop.MachineTime) bool { return m.Mean != step.Machines[0].Mean }), 1)
		}
		counts := joinSome(" and ",
			only(timed > 0, strconv.Itoa(timed)+" with times by machine"),
			only(limited > 0, strconv.Itoa(limited)+" for only some machines"))
		text := joinSome("; ", strings.Join(names, ", "), only(counts != "", prose.Count(len(f.steps[k]), "operation")+", "+counts))
		if text != "" {
			texts = append(texts, f.StageName(k)+": "+text)
		}
	}
	return texts
}

func speeds(s *shop.Shop) (items []string) {
	for k, stage := range s.Stages {
		usual := cmp.Or(stage.Speed, 1)
		if usual != 1 {
			items = append(items, s.StageName(k)+" "+number(100*usual)+" %")
		}
		for i, m := range stage.Equipment {
			if m.Speed != 0 && m.Speed != usual {
				items = append(items, machineName(s, k, i+1)+" "+number(100*m.Speed)+" %")
			}
		}
	}
	return items
}

// ableAmong returns those of the machines, from 1, that may do the step.
func ableAmong(machines []int, step shop.Step) []int {
	return slices.DeleteFunc(slices.Clone(machines), func(number int) bool {
		_, able := timeOn(step, number)
		return !able
	})
}

// timeOn gives a step's mean time on a machine, from 1, before its speed.
func timeOn(step shop.Step, machine int) (mean float64, able bool) {
	if i := slices.IndexFunc(step.Machines, func(m shop.MachineTime) bool { return m.Machine == machine }); i >= 0 {
		return step.Machines[i].Mean, true
	}
	return step.Mean, len(step.Machines) == 0
}

// differences says in what the machines of a list differ: in which of its jobs they may do, in their times for those, or in their hours.
type differences struct{ ability, times, hours bool }

func (f *factory) differencesIn(l flowcast.List) (d differences) {
	k, running := f.StageNamed(l.Stage), underWay(f.Shop)
	stage := f.Stages[k]
	for _, e := range l.Entries {
		if running.has(l, e) {
			continue
		}
		_, step := f.stepOf(e.Job, l.Stage, e.Step)
		var times []float64
		for _, number := range ableAmong(l.Machines, step) {
			mean, _ := timeOn(step, number)
			speed := stage.Speed
			if number <= len(stage.Equipment) {
				speed = cmp.Or(stage.Equipment[number-1].Speed, speed)
			}
			times = append(times, mean/cmp.Or(speed, 1))
		}
		d.ability, d.times = d.ability || len(times) < len(l.Machines), d.times || len(slices.Compact(times)) > 1
	}
	first := f.closedPeriods(k, l.Machines[0])
	d.hours = slices.ContainsFunc(l.Machines[1:], func(number int) bool { return !slices.Equal(f.closedPeriods(k, number), first) })
	return d
}
