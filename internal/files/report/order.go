package report

import (
	"fmt"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/objective"
)

// orderOf gives the jobs of one factory in the plan's order.
func orderOf(plan *flowcast.Plan, factory int) []string {
	if len(plan.Factories) == 0 {
		return plan.Sequence
	}
	return plan.Factories[factory].Sequence
}

// orderText gives each factory's order, quoted so that it can be typed back in, and its makespan where no deadline's table does.
func (v *view) orderText(title string, plan *flowcast.Plan) []section {
	s := section{Title: title, Notes: v.sequenceKey(plan)}
	// A bracket's finalists have only the whole sequence.
	if len(v.factories) == 1 || len(plan.Factories) == 0 {
		s.Lists = []document.List{{Items: sheet.QuoteNames(plan.Sequence)}}
		return []section{s}
	}
	var names []string
	t := document.NewTable("lrll", "Factory", v.makespanHeader(), "95 % interval", "Date")
	for _, f := range plan.Factories {
		s.Lists = append(s.Lists, document.List{Name: f.Name, Items: sheet.QuoteNames(f.Sequence)})
		names = append(names, f.Sequence...)
		t.Add(f.Name, value(f.Makespan), interval(f.Makespan), v.endsAt(f.FinishDate, ""))
	}
	for i, label := range plan.Sequence {
		if label != names[i] && !NeedsLists(v.Shop, plan) {
			s.Note("In %s, write a name that several factories have as %s.", v.hint("sequence", ""), label)
			break
		}
	}
	if plan.Deadline != nil {
		return []section{s}
	}
	return []section{s, {Table: t}}
}

// orderTitle names the chosen plan's sequence.
func (v *view) orderTitle() string { return "Order" + only(NeedsLists(v.Shop, v.Best()), " of starts") }

func (v *view) makespanHeader() string { return capital(v.name(objective.Mean(makespan))) }

func (v *view) orderLists(plan *flowcast.Plan) (lists []document.List) {
	for i, f := range v.factories {
		lists = append(lists, document.List{Name: v.oneOrAll("", f.name), Items: orderOf(plan, i)})
	}
	return lists
}

func (v *view) orderHTML() []section {
	s := section{ID: "order", Title: "Order of the jobs", Lists: v.orderLists(v.Best()), Notes: v.sequenceKey(v.Best())}
	if NeedsLists(v.Shop, v.Best()) {
		s.Title = v.orderTitle()
	}
	if c := v.Best().Changes; c != nil {
		s.Intro = []string{v.changesSummary(c) + "."}
		for _, f := range changesFields(c) {
			s.Note("%s: %s.", f.Label, f.Value())
		}
	}
	return []section{s}
}

// changesText compares the chosen plan with the earlier one.
func (v *view) changesText() []section {
	if c := v.Best().Changes; c != nil {
		return []section{{Title: v.changesSummary(c), Fields: changesFields(c)}}
	}
	return nil
}

func (v *view) changesSummary(c *flowcast.Changes) string {
	compared := only(v.listed, "'s order of starts")
	if len(v.Options.FromLists) > 0 {
		compared = "'s lists"
	}
	return fmt.Sprintf("Against the earlier plan%s: %s moved, %d added, %d removed%s",
		compared, prose.Count(len(c.Moved), "job"), len(c.Added), len(c.Removed),
		only(len(c.Stages) > 0, "; other rules, machines or waits at "+prose.Count(len(c.Stages), "stage")))
}

func changesFields(c *flowcast.Changes) []field {
	return slices.Concat(listed("Moved", c.Moved), listed("Added", c.Added), listed("Removed", c.Removed), listed("Stages", c.Stages))
}

// bracketText shows the two finalists of sim-gneh, and the bounds that the first gives.
func (v *view) bracketText() []section {
	b := v.Bracket
	if b == nil {
		return nil
	}
	sections := append(v.finalistText("at mean times", &b.Deterministic), v.finalistText("in simulation", &b.Stochastic)...)
	// The bracket is on the makespan, so it says nothing where the orders were sought for another measure.
	if v.fixed || v.Objectives[0].Measure != makespan || !startsAtZero(v.Best()) {
		return sections
	}
	s := section{Title: "Bracket"}
	s.Note("If no order beats the first of these at mean times, the least expected makespan lies between %s and %s.",
		number(b.Low), value(b.Deterministic.Values[objective.Mean(makespan)]))
	return append(sections, s)
}

func (v *view) finalistText(how string, plan *flowcast.Plan) []section {
	if slices.Equal(plan.Sequence, v.Best().Sequence) {
		how += ", which is the plan"
	}
	sections := v.orderText("The best order "+how, plan)
	// The finalists' figures are for a start at time 0.
	if !startsAtZero(v.Best()) {
		return sections
	}
	aims := map[objective.Objective]flowcast.Estimate{}
	for _, o := range append(slices.Clone(v.Objectives), objective.Mean(makespan), objective.Nominal(makespan)) {
		aims[o] = plan.Values[o]
	}
	return append(sections, v.figuresText("", forecast{values: aims})...)
}
