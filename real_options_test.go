package flowcast_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// realOptions returns a random way to plan a shop, with a small budget.
func realOptions(r *rand.Rand, s *shop.Shop) flowcast.Options {
	o := flowcast.Options{Effort: 0.002, Runs: 24, Threads: 1, Seed: r.Uint64()}
	o.Dispatch = []flowcast.Dispatch{"", "", "best", "strict", "priority", "arrival"}[r.IntN(6)]
	for j := range s.Jobs {
		s.Jobs[j].Due = new(400 * r.Float64())
	}
	switch r.IntN(6) {
	case 0:
		o.Objectives = []objective.Objective{objective.Mean(objective.Makespan), objective.Percentile(80, objective.Tardiness)}
	case 1:
		o.Objectives = []objective.Objective{objective.Mean(objective.EarlinessTardiness)}
	case 2:
		o.Objectives = []objective.Objective{objective.Nominal(objective.Makespan)}
	case 3:
		o.Deadline, o.Objectives = new(3000*r.Float64()), []objective.Objective{objective.Nominal(objective.Makespan)}
	}
	if m := model.New(s); r.IntN(3) == 0 {
		for _, job := range m.Possible(shoptest.Order(r, m.Jobs))[:r.IntN(m.Jobs+1)] {
			o.Freeze = append(o.Freeze, s.JobName(int(job)))
		}
	}
	return o
}

// realCase returns a random real shop, and a way to plan it.
func realCase(r *rand.Rand) (*shop.Shop, flowcast.Options) {
	s := shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(9), 1+r.IntN(4), shoptest.RandomFeatures(r))))
	return s, realOptions(r, s)
}

// isSlow says that a case has a deadline under uncertain times. Its starts take seconds, whatever the effort and the runs.
func isSlow(s *shop.Shop, o flowcast.Options) bool {
	return o.Deadline != nil && !scenario.NewSource(model.New(s)).Fixed()
}

// quickCase is realCase, but puts a deadline at fixed times in the place of a slow case.
func quickCase(r *rand.Rand) (*shop.Shop, flowcast.Options) {
	s, o := realCase(r)
	for deadline := o.Deadline != nil; deadline && (o.Deadline == nil || isSlow(s, o)); {
		s, o = realCase(r)
	}
	return s, o
}

// slowCase returns one that isSlow.
func slowCase(r *rand.Rand) (*shop.Shop, flowcast.Options) {
	for {
		if s, o := realCase(r); isSlow(s, o) {
			return s, o
		}
	}
}

func TestRealShopsArePlannedUnderEveryOptionAndPlannedAgain(t *testing.T) {
	for i := range uint64(long.Or(100, 12)) {
		r := rand.New(rand.NewPCG(16, i))
		s, o := quickCase(r)
		if long.Or(i == 0, false) {
			s, o = slowCase(r)
		}
		result, err := flowcast.Solve(t.Context(), s, o)
		if err != nil {
			t.Errorf("shop %d: %v", i, err)
			continue
		}
		best := result.Best()
		checkFrozenLead(t, i, s, result)

		again := o
		again.Freeze, again.Effort = nil, 0
		forecast, err := flowcast.EvaluatePlans(t.Context(), s, []flowcast.Plan{*best}, again)
		if err != nil {
			t.Errorf("shop %d: its own plan: %v", i, err)
			continue
		}
		if o.Deadline == nil && !reflect.DeepEqual(forecast.Best().Values, best.Values) {
			t.Errorf("shop %d: its lists give %v, and the plan %v", i, forecast.Best().Values, best.Values)
		}

		// The lists of one shop are only a start for another, whose jobs and stages have the same names.
		other, replan := quickCase(r)
		replan.From, replan.FromLists = best.Sequence, best.Lists
		if result, err = flowcast.Solve(t.Context(), other, replan); err != nil {
			t.Errorf("shop %d, planned again: %v", i, err)
			continue
		}
		checkFrozenLead(t, i, other, result)
	}
}

// checkFrozenLead checks that no other job stands before a frozen one in a list, unless it is running.
func checkFrozenLead(t *testing.T, i uint64, s *shop.Shop, result *flowcast.Result) {
	t.Helper()
	free := func(e flowcast.Entry) bool {
		for j, job := range s.Jobs {
			if job.OnMachine > 0 && s.JobName(j) == e.Job {
				return false
			}
		}
		return !slices.Contains(result.Options.Freeze, e.Job)
	}
	frozen := func(e flowcast.Entry) bool { return slices.Contains(result.Options.Freeze, e.Job) }
	for _, l := range result.Best().Lists {
		if first := slices.IndexFunc(l.Entries, free); first >= 0 && slices.ContainsFunc(l.Entries[first:], frozen) {
			t.Errorf("shop %d: with %v frozen, a list is %+v", i, result.Options.Freeze, l)
		}
	}
}
