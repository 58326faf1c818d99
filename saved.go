package flowcast

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/objective"
)

// UnmarshalJSON reads the format flowcast-result/1, and passes over fields that it
// does not know. It refuses other versions and a result whose parts do not fit
// together, and then leaves r as it was. Where the saved dates are not those that
// this computer's time zone data give, it keeps them and adds a warning.
func (r *Result) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	// The format comes first, so that a later version is not reported as damage.
	var head struct {
		Format string `json:"format"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		head.Format = ""
	}
	if err := checkFormat(head.Format); err != nil {
		return err
	}
	type fields Result
	var read Result
	if err := json.Unmarshal(data, (*fields)(&read)); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return damaged("%s: it cannot hold this %s", wrong.Field, wrong.Value)
		}
		return damaged("%w", err)
	}
	if err := read.check(); err != nil {
		return err
	}
	read.Warnings = append(slices.DeleteFunc(read.Warnings, saved.IsZoneWarning), saved.CheckZone(data, read.Shop)...)
	*r = read
	return nil
}

func checkFormat(format string) error {
	switch {
	case format == resultFormat:
		return nil
	case strings.HasPrefix(format, "flowcast-result/"):
		return refuse("the format is %.40q, and this flowcast reads %s; update flowcast", format, resultFormat)
	}
	return refuse(`it is not a result, as it lacks "format": %q; save one with solve --out plan.json`, resultFormat)
}

func damaged(format string, args ...any) error {
	return refuse("the result is damaged: %w; restore the file, or solve again", fmt.Errorf(format, args...))
}

// check finds whatever would keep a result from being shown or chosen from.
func (r *Result) check() error {
	if r == nil {
		return refuse("there is no result; give one from Solve")
	}
	if err := checkFormat(r.Format); err != nil {
		return err
	}
	if err := r.checkSetting(); err != nil {
		return damaged("%w", err)
	}
	var points [][]float64
	names := newRoster(r.Shop)
	for i := range r.Plans {
		points = append(points, r.Plans[i].Selection)
		if err := r.checkPlan(names, &r.Plans[i], r.Front != nil); err != nil {
			return damaged("plans[%d].%w", i, err)
		}
	}
	if r.Front != nil && len(pareto.Front(points)) < len(points) {
		return damaged("plans: their selection values are not a front")
	}
	others := map[string]*Plan{"baseline": r.Baseline}
	if r.Bracket != nil {
		others["bracket.deterministic"], others["bracket.stochastic"] = &r.Bracket.Deterministic, &r.Bracket.Stochastic
	}
	for _, name := range slices.Sorted(maps.Keys(others)) {
		if plan := others[name]; plan != nil {
			if err := r.checkPlan(names, plan, false); err != nil {
				return damaged("%s.%w", name, err)
			}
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
	case r.Runs < 1 || r.Runs > maxRuns:
		return fmt.Errorf("runs: %d is not from 1 to %d", r.Runs, maxRuns)
	case r.Front != nil && len(r.Front.Weights) != n:
		return fmt.Errorf("front.weights: its length is %d, for %d objectives", len(r.Front.Weights), n)
	case r.Front != nil && (r.Options.Deadline != nil || len(r.Shop.Factories) > 1):
		return errors.New("front: there is none with a deadline or several factories")
	case r.Front != nil && r.Front.NPS < len(r.Plans):
		return fmt.Errorf("front.nps: %d is less than the number of plans", r.Front.NPS)
	}
	if err := r.Shop.Validate(); err != nil {
		return fmt.Errorf("shop: %w", err)
	}
	if err := r.Options.check(); err != nil {
		return fmt.Errorf("options: %w", err)
	}
	options := r.Options
	options.Objectives = r.Objectives
	if _, err := options.weigh(); err != nil {
		return fmt.Errorf("options: %w", err)
	}
	return nil
}

func (r *Result) checkPlan(names *roster, plan *Plan, onFront bool) error {
	l, err := names.lineup(plan.Sequence)
	if err != nil {
		return fmt.Errorf("sequence: it %w", err)
	}
	if err := r.checkValues(plan.Values); err != nil {
		return err
	}
	if d := plan.Deadline; d != nil && d.Values != nil {
		if err := r.checkValues(d.Values); err != nil {
			return fmt.Errorf("deadline.%w", err)
		}
	}
	if n := len(plan.Selection); (onFront || n > 0) && n != len(r.Objectives) {
		return fmt.Errorf("selection: its length is %d, for %d objectives", n, len(r.Objectives))
	}
	for _, value := range plan.Selection {
		if !(value >= 0) || math.IsInf(value, 1) {
			return fmt.Errorf("selection: %v is not a number from 0 up", value)
		}
	}
	if err := r.checkFactories(names, plan, l); err != nil {
		return err
	}
	return checkDetails(names, plan, l)
}

func (r *Result) checkValues(values map[objective.Objective]Estimate) error {
	for _, o := range slices.Concat(r.Objectives, []objective.Objective{objective.Nominal(objective.Makespan)}) {
		if _, ok := values[o]; !ok {
			return fmt.Errorf("values: %s is missing", o)
		}
	}
	for _, o := range slices.SortedFunc(maps.Keys(values), func(a, b objective.Objective) int { return strings.Compare(a.String(), b.String()) }) {
		// The slack allows for an interval that is not built around its figure.
		e := values[o]
		if slack := e.High - e.Low + 1e-9*math.Abs(e.Value); !(e.Low-slack <= e.Value && e.Value <= e.High+slack) {
			return fmt.Errorf("values: %s is %v, far outside its interval of %v to %v", o, e.Value, e.Low, e.High)
		}
	}
	return nil
}

func (r *Result) checkFactories(names *roster, plan *Plan, l lineup) error {
	beside := plan == r.Baseline || r.Bracket != nil && (plan == &r.Bracket.Deterministic || plan == &r.Bracket.Stochastic)
	if beside && plan.Factories == nil && plan.Deadline == nil {
		return nil
	}
	dated, want := r.Options.Deadline != nil, len(r.Shop.Factories)
	if dated {
		want = len(l)
	}
	whole := func(c Chance) bool {
		return c.Probability != nil && c.ProbabilityLow != nil && c.ProbabilityHigh != nil
	}
	switch {
	case len(plan.Factories) != want:
		return fmt.Errorf("factories: its length is %d, for %d factories", len(plan.Factories), want)
	case dated != (plan.Deadline != nil) || dated != whole(plan.Chance):
		return errors.New("deadline: it or its probability does not fit options.deadline")
	}
	for i, f := range plan.Factories {
		if !slices.Equal(f.Sequence, jobNames(names.shops[i], l[i])) {
			return fmt.Errorf("factories[%d].sequence: it differs from the plan's", i)
		}
		if dated != (f.Start != nil) || dated != (f.Safety != nil) || dated != whole(f.Chance) {
			return fmt.Errorf("factories[%d]: its start, safety or probability does not fit options.deadline", i)
		}
	}
	return nil
}

func checkDetails(names *roster, plan *Plan, l lineup) error {
	type named struct{ factory, name string }
	var jobs, stages []named
	known, machines := map[named]bool{}, map[named]int{}
	for i, s := range names.shops {
		for _, name := range jobNames(s, l[i]) {
			jobs, known[named{names.names[i], name}] = append(jobs, named{names.names[i], name}), true
		}
		for k, stage := range s.Stages {
			stages = append(stages, named{names.names[i], s.StageName(k)})
			machines[stages[len(stages)-1]] = max(stage.Machines, 1)
		}
	}
	if len(plan.Jobs) > 0 && !slices.EqualFunc(plan.Jobs, jobs, func(j JobForecast, n named) bool { return named{j.Factory, j.Job} == n }) {
		return errors.New("jobs: they are not those of the sequence")
	}
	if n := len(plan.Stages); n > 0 && n != len(stages) {
		return fmt.Errorf("stages: its length is %d, for %d stages", n, len(stages))
	}
	if len(plan.Stages) > 0 && !slices.EqualFunc(plan.Stages, stages, func(s StageLoad, n named) bool { return named{s.Factory, s.Stage} == n }) {
		return errors.New("stages: they are not those of the shop")
	}
	for i, slot := range plan.Timetable {
		if !known[named{slot.Factory, slot.Job}] || slot.Machine < 1 || slot.Machine > machines[named{slot.Factory, slot.Stage}] {
			return fmt.Errorf("timetable[%d]: the shop has no such job, stage or machine", i)
		}
	}
	return nil
}
