package outline

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// checkLists finds lists that are not the shop's, or not those that the plan's figures were made with.
func (r *Result) checkLists(plan *Plan) error {
	if len(plan.Lists) == 0 {
		if r.Options.WithLists() {
			return errors.New("they are missing")
		}
		return nil
	}
	t, err := task.New(r.Shop, task.Options{}, task.Named{Sequence: plan.Sequence, Lists: plan.Lists})
	if err != nil {
		return err
	}
	t.Warnings = nil
	compiled, err := t.Plans()
	switch {
	case err != nil:
		// The mend that it names is for one who gives lists, and not for a damaged file.
		cause, _, _ := strings.Cut(strings.TrimPrefix(err.Error(), "the plan: "), "; ")
		return errors.New(cause)
	case len(t.Warnings) > 0:
		return errors.New("a machine is in none of them")
	case !r.Searched || r.Options.WithLists():
		return checkTimes(t, compiled[0], plan)
	case compiled[0].HasLists():
		return errors.New("they differ from the sequence")
	}
	return nil
}

// checkTimes works the lists at mean times, and compares that with what the plan holds.
func checkTimes(t *task.Task, compiled task.Plan, plan *Plan) error {
	makespan, slots := 0.0, map[Place]Slot{}
	for i, f := range t.Factories {
		table := timetable.NominalPlan(f.Model, compiled[i], 0)
		makespan = max(makespan, t.Clock.Finish(f, table.Makespan()))
		if i < len(plan.Factories) && plan.Factories[i].Start > 0 {
			table = timetable.NominalPlan(f.Model, compiled[i], plan.Factories[i].Start)
		}
		for _, s := range table.Slots {
			place := Place{f.Name, f.Shop.JobName(s.Job), f.Shop.StageName(s.Stage)}
			slots[place] = Slot{place, s.Machine + 1, s.Start}
		}
	}
	for i, s := range plan.Slots {
		if own := slots[s.Place]; own.Machine != s.Machine || !near(own.Start, s.Start) {
			return fmt.Errorf("they do not give timetable[%d]", i)
		}
	}
	if !near(makespan, plan.Values[objective.Nominal(objective.Makespan)].Value) {
		return errors.New("they do not give the plan's makespan")
	}
	return nil
}

// near allows for the rounding of saved times.
func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b)) }
