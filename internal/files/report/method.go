package report

import (
	"maps"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

// method names a published method, with every parameter in force.
func (t *textReport) method() {
	name := t.Options.Method
	if !t.searched() || name == "" || name == "auto" {
		return
	}
	pieces := []string{name}
	for _, param := range slices.Sorted(maps.Keys(t.Options.Params)) {
		pieces = append(pieces, param+"="+number(t.Options.Params[param]))
	}
	t.fill(indent+"Method: ", indent+indent, commas(pieces))
}

// bracket shows the two finalists of sim-gneh, and the bounds that the first gives.
func (t *textReport) bracket() {
	b := t.Bracket
	if b == nil {
		return
	}
	for _, finalist := range []struct {
		name string
		plan *flowcast.Plan
	}{{"at mean times", &b.Deterministic}, {"in simulation", &b.Stochastic}} {
		if slices.Equal(finalist.plan.Sequence, t.Best().Sequence) {
			finalist.name += ", which is the plan"
		}
		t.heading("The best order %s", finalist.name)
		t.orders(finalist.plan)
		// The finalists' figures are for a start at time 0.
		if !startsAtZero(t.Best()) {
			continue
		}
		t.WriteByte('\n')
		aims := map[objective.Objective]flowcast.Estimate{}
		for _, o := range append(slices.Clone(t.Objectives), objective.Mean(objective.Makespan), objective.Nominal(objective.Makespan)) {
			aims[o] = finalist.plan.Values[o]
		}
		t.figures(forecast{values: aims})
	}
	// The bracket is on the makespan, so it says nothing where the orders were sought for another measure.
	if !t.fixed && t.Objectives[0].Measure == objective.Makespan && startsAtZero(t.Best()) {
		high := b.Deterministic.Values[objective.Mean(objective.Makespan)]
		t.heading("Bracket")
		t.say("If no order beats the first of these at mean times, the least expected makespan lies between %s and %s.", number(b.Low), value(high))
	}
}
