package report

import (
	"errors"
	"math"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/objective"
)

// checkLists refuses to show lists beside figures that were not made with them.
func (v *view) checkLists() error {
	for i := range v.Plans {
		plan := &v.Plans[i]
		switch {
		case !v.showsLists(plan):
			continue
		case len(plan.Lists) == 0:
			return saved.Damaged("plans[%d].lists: they are missing", i)
		}
		bare := flowcast.Result{Shop: v.Shop, Plans: []flowcast.Plan{*plan}}
		bare.Plans[0].Timetable = nil // so that it is worked out
		slots, err := bare.Timetable(0)
		if err != nil {
			return problem.New(problem.Damaged, "", "plans[%d].lists do not fit the result's shop: %w", i, err)
		}
		if err := v.sameTimes(plan, slots); err != nil {
			return problem.New(problem.Damaged, "lists", "plans[%d].lists %w, so they or the shop were changed after the forecast; "+
				"to forecast them anew, give %v", i, err, problem.Setting{Field: "plan", Command: "evaluate", Argument: "RESULT"})
		}
	}
	return nil
}

// sameTimes compares what a plan holds with the timetable that its lists give.
func (v *view) sameTimes(plan *flowcast.Plan, slots []flowcast.Slot) error {
	type operation struct {
		machine
		job  string
		step int
	}
	starts, end := map[operation]float64{}, 0.0
	for _, s := range slots {
		starts[operation{machineOf(s), s.Job, s.Step}], end = s.Start, max(end, s.End+s.Wait)
	}
	moved := func(s flowcast.Slot) bool {
		start, there := starts[operation{machineOf(s), s.Job, s.Step}]
		return !there || !near(start, s.Start)
	}
	switch {
	case slices.ContainsFunc(plan.Timetable, moved):
		return errors.New("do not give its timetable")
	case startsAtZero(plan) && !v.timesDiffer() && !near(end, plan.Values[objective.Nominal(makespan)].Value):
		return errors.New("do not give its makespan")
	case v.searched() && !v.dispatched():
		return errors.New("differ from its sequence")
	}
	return nil
}

// near allows for the rounding of saved times.
func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b)) }
