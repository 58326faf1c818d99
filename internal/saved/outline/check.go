package outline

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/roster"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// Check finds whatever would keep a result from being shown or chosen from.
func (r *Result) Check() error {
	if err := saved.CheckFormat(r.Format); err != nil {
		return err
	}
	if err := r.checkSetting(); err != nil {
		return saved.Damaged("%w", err)
	}
	var points [][]float64
	names := roster.New(r.Shop)
	for i, plan := range r.Plans {
		points = append(points, plan.Selection)
		if err := r.checkPlan(names, &plan, false); err != nil {
			return saved.Damaged("plans[%d].%w", i, err)
		}
	}
	if r.Front != nil && len(pareto.Front(points)) < len(points) {
		return saved.Damaged("plans: their selection values are not a front")
	}
	for _, name := range slices.Sorted(maps.Keys(r.Others)) {
		if err := r.checkPlan(names, new(r.Others[name]), true); err != nil {
			return saved.Damaged("%s.%w", name, err)
		}
	}
	return nil
}

// checkSetting checks all but the plans themselves.
func (r *Result) checkSetting() error {
	switch n := len(r.Objectives); {
	case r.Shop == nil:
		return errors.New("shop: it is missing")
	case n == 0:
		return errors.New("objectives: there are none")
	case !slices.Equal(r.Objectives, r.Options.Objectives) && (r.Options.Deadline == nil || r.Options.Objectives != nil):
		return errors.New("objectives: they differ from options.objectives")
	case r.Options.Seed == 0 || r.Options.Confidence == 0:
		return errors.New("options: the seed or the confidence is missing")
	case len(r.Plans) == 0:
		return errors.New("plans: there are none")
	case r.Chosen < 0 || r.Chosen >= len(r.Plans):
		return fmt.Errorf("chosen: %d is not among the plans, which count from 0 to %d", r.Chosen, len(r.Plans)-1)
	case r.Runs < 1 || r.Runs > task.MaxRuns:
		return fmt.Errorf("runs: %d is not from 1 to %d", r.Runs, task.MaxRuns)
	case r.Front != nil && r.Front.Weights != n:
		return fmt.Errorf("front.weights: its length is %d, for %d objectives", r.Front.Weights, n)
	case r.Front != nil && (r.Options.Deadline != nil || len(r.Shop.Factories) > 1):
		return errors.New("front: there is none with a deadline or several factories")
	case r.Front != nil && r.Front.NPS < len(r.Plans):
		return fmt.Errorf("front.nps: %d is less than the number of plans", r.Front.NPS)
	}
	if err := r.Shop.Validate(); err != nil {
		return fmt.Errorf("shop: %w", err)
	}
	if err := r.Options.Check(); err != nil {
		return fmt.Errorf("options: %w", err)
	}
	options := r.Options
	options.Objectives = r.Objectives
	if _, err := options.Weigh(); err != nil {
		return fmt.Errorf("options: %w", err)
	}
	return nil
}

// checkPlan checks one of the plans or, if compared, one that is only compared with them.
func (r *Result) checkPlan(names *roster.Roster, plan *Plan, compared bool) error {
	orders, err := names.Orders(plan.Sequence)
	if err != nil {
		return fmt.Errorf("sequence: it %w", err)
	}
	if err := r.checkValues(plan.Values); err != nil {
		return err
	}
	if plan.DeadlineValues != nil {
		if err := r.checkValues(plan.DeadlineValues); err != nil {
			return fmt.Errorf("deadline.%w", err)
		}
	}
	if n := len(plan.Selection); (r.Front != nil && !compared || n > 0) && n != len(r.Objectives) {
		return fmt.Errorf("selection: its length is %d, for %d objectives", n, len(r.Objectives))
	}
	for _, value := range plan.Selection {
		if !(value >= 0) || math.IsInf(value, 1) {
			return fmt.Errorf("selection: %v is not a number from 0 up", value)
		}
	}
	if err := r.checkFactories(names, plan, orders, compared); err != nil {
		return err
	}
	return checkDetails(names, plan, orders)
}

func (r *Result) checkValues(values map[objective.Objective]stats.Interval) error {
	for _, o := range slices.Concat(r.Objectives, []objective.Objective{objective.Nominal(objective.Makespan)}) {
		if _, ok := values[o]; !ok {
			return fmt.Errorf("values: %s is missing", o)
		}
	}
	byName := func(a, b objective.Objective) int { return strings.Compare(a.String(), b.String()) }
	for _, o := range slices.SortedFunc(maps.Keys(values), byName) {
		// The slack allows for an interval that is not built around its figure.
		e := values[o]
		if slack := e.High - e.Low + 1e-9*math.Abs(e.Value); !(e.Low-slack <= e.Value && e.Value <= e.High+slack) {
			return fmt.Errorf("values: %s is %v, far outside its interval of %v to %v", o, e.Value, e.Low, e.High)
		}
	}
	return nil
}

func (r *Result) checkFactories(names *roster.Roster, plan *Plan, orders roster.Orders, compared bool) error {
	if compared && plan.Factories == nil && !plan.HasDeadline {
		return nil
	}
	dated, want := r.Options.Deadline != nil, len(r.Shop.Factories)
	if dated {
		want = len(orders)
	}
	switch {
	case len(plan.Factories) != want:
		return fmt.Errorf("factories: its length is %d, for %d factories", len(plan.Factories), want)
	case dated != plan.HasDeadline || dated != plan.HasChance:
		return errors.New("deadline: it or its probability does not fit options.deadline")
	}
	for i, f := range plan.Factories {
		if !slices.Equal(f.Sequence, names.JobNames(i, orders[i])) {
			return fmt.Errorf("factories[%d].sequence: it differs from the plan's", i)
		}
		if f.Dated != [3]bool{dated, dated, dated} {
			return fmt.Errorf("factories[%d]: its start, safety or probability does not fit options.deadline", i)
		}
	}
	return nil
}

func checkDetails(names *roster.Roster, plan *Plan, orders roster.Orders) error {
	var jobs, stages []Name
	routes, machines := map[Name][]shop.Step{}, map[Name]int{}
	for i, s := range names.Shops {
		for _, j := range orders[i] {
			job := Name{names.Names[i], s.JobName(int(j))}
			jobs, routes[job] = append(jobs, job), s.Jobs[j].Route
		}
		for k, stage := range s.Stages {
			name := Name{names.Names[i], s.StageName(k)}
			machines[name] = model.MachineCount(stage)
			if !stage.NoMachine {
				stages = append(stages, name)
			}
		}
	}
	if len(plan.Jobs) > 0 && !slices.Equal(plan.Jobs, jobs) {
		return errors.New("jobs: they are not those of the sequence")
	}
	if n := len(plan.Stages); n > 0 && n != len(stages) {
		return fmt.Errorf("stages: its length is %d, for %d stages", n, len(stages))
	}
	if len(plan.Stages) > 0 && !slices.Equal(plan.Stages, stages) {
		return errors.New("stages: they are not those of the shop")
	}
	for i, slot := range plan.Slots {
		route, knownJob := routes[Name{slot.Factory, slot.Job}]
		count, knownStage := machines[Name{slot.Factory, slot.Stage}]
		switch {
		case !knownJob || !knownStage || slot.Machine < min(count, 1) || slot.Machine > count:
			return fmt.Errorf("timetable[%d]: the shop has no such job, stage or machine", i)
		case slot.Step < min(len(route), 1) || slot.Step > len(route) || slot.Step > 0 && route[slot.Step-1].Stage != slot.Stage:
			return fmt.Errorf("timetable[%d]: the job has no step %d at that stage", i, slot.Step)
		case !(slot.Wait >= 0):
			return fmt.Errorf("timetable[%d]: its wait, %v, is not a number from 0 up", i, slot.Wait)
		}
	}
	return nil
}
