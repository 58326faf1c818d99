package request

import (
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// setMachines takes one number for all, one for each stage of every factory in
// turn, or one list for factories that have equally many stages. A list may leave out the stages that need no machine.
func (r *Request) setMachines(source *shopfile.Source) error {
	counts, stages, setting := r.edits.machines, stagesOf(source.Shop), named("machines")
	n := len(counts)
	if worked := stages.withMachines(); n == 1 || n == len(worked) {
		stages = worked
	}
	fitsEach := !slices.ContainsFunc(ownShops(source.Shop), func(f *shop.Shop) bool { return len(f.Stages) != n })
	switch {
	case n == 0:
		return nil
	case slices.Min(counts) < 1:
		return refuse(problem.Invalid, "%v gives a stage %d machines; give 1 or more", setting, slices.Min(counts))
	case n == 1 || n == len(stages) || fitsEach:
	case len(source.Shop.Factories) > 1:
		return refuse(problem.Invalid, "%v gives %d numbers, but the factories have %d stages in all; "+
			"give one for each, factory after factory, or one for all", setting, n, len(stages))
	default:
		return refuse(problem.Invalid, "%v gives %d numbers, but the shop has %s; give one for each stage, or one for all",
			setting, n, prose.Count(len(stages), "stage"))
	}
	for k, p := range stages {
		if err := r.setMachineCount(p, counts[k%n]); err != nil {
			return err
		}
	}
	return nil
}

// withMachines leaves out the stages that need none.
func (all places) withMachines() places {
	return slices.DeleteFunc(slices.Clone(all), func(p place) bool { return p.shop.Stages[p.index].NoMachine })
}

// setMachineCount drops no machine that the file describes, and says what an added one is like.
func (r *Request) setMachineCount(p place, count int) error {
	stage, setting := &p.shop.Stages[p.index], named("machines")
	switch described := len(stage.Equipment); {
	case stage.NoMachine:
		if count > 1 {
			r.warn("%v has no effect at %q, which needs no machine", setting, p.name)
		}
		return nil
	case count < described:
		return refuse(problem.Conflict, "%v gives stage %q %s, but the file describes %d; give it at least that many, or stop one with %v",
			setting, p.name, prose.Count(count, "machine"), described, named("closed"))
	case count > max(stage.Machines, 1) && (described > 0 || namesMachines(p)):
		r.warn("%v adds %s to stage %q, with the stage's speed and shifts, and only for work that names no machine; "+
			"to say more, give each a row in a table of machines", setting, prose.Count(count-max(stage.Machines, 1), "machine"), p.name)
	}
	stage.Machines = count
	return nil
}

// namesMachines reports whether some job has a step at the stage that only certain machines may do.
func namesMachines(stage place) bool {
	return slices.ContainsFunc(stage.shop.Jobs, func(job shop.Job) bool {
		return slices.ContainsFunc(job.Route, func(step shop.Step) bool { return step.Stage == stage.name && len(step.Machines) > 0 })
	})
}

// stageBreakdowns has no stage where it is for all.
type stageBreakdowns struct {
	stage string
	shop.Breakdowns
}

func parseBreakdowns(list []stageBreakdowns, text string) ([]stageBreakdowns, error) {
	mend := errors.New("use the mean working time between failures, above 0, and the mean time to repair, " +
		"as in Saw=500/20, or 500/20 for all stages")
	items, err := splitList(text)
	if err != nil || len(items) == 0 {
		return nil, mend
	}
	for _, item := range items {
		stage, times := cutLast(item, "=")
		first, second, _ := strings.Cut(times, "/")
		between, okBetween := parseAmount(first)
		repair, okRepair := parseAmount(second)
		if !okBetween || !okRepair || between == 0 {
			return nil, mend
		}
		list = append(list, stageBreakdowns{stage, shop.Breakdowns{Between: between, Repair: repair}})
	}
	return list, nil
}

// setDisturbances sets the correlation and the breakdowns. A stage's own win over those for all, in any order.
func (r *Request) setDisturbances(source *shopfile.Source) error {
	s, e := source.Shop, &r.edits
	if e.correlation != nil {
		for _, factory := range s.Factories {
			factory.Correlation = 0
		}
		s.Correlation = *e.correlation
	}
	slices.SortStableFunc(e.breakdowns, func(a, b stageBreakdowns) int { return min(len(a.stage), 1) - min(len(b.stage), 1) })
	all := stagesOf(s)
	for _, b := range e.breakdowns {
		stages := all.withMachines()
		if b.stage != "" {
			stages = all.called(b.stage)
		}
		if len(stages) == 0 {
			return all.unknown("breakdowns", "stage", b.stage)
		}
		for _, p := range stages {
			p.shop.Stages[p.index].Breakdowns = new(b.Breakdowns)
		}
	}
	return nil
}
