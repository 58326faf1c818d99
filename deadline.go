package flowcast

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/deadline"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
)

// aimAtDeadline checks the options of a deadline, and fills in their defaults.
func (o *Options) aimAtDeadline(factories int) error {
	const latest, leastRisk = 1e15, 1e-5
	if o.Deadline == nil {
		if o.Allocation != "" {
			return refuse("an allocation shares the risk of missing a deadline, and there is none; give one, or leave the allocation out")
		}
		return nil
	}
	o.Deadline, o.Allocation = new(*o.Deadline), cmp.Or(o.Allocation, AllocateBest)
	share := deadline.Equal(factories, o.Confidence)[0]
	plain := []objective.Objective{objective.Nominal(objective.Makespan), objective.Mean(objective.Makespan)}
	switch {
	case !(*o.Deadline >= 0 && *o.Deadline <= latest):
		return refuse("the deadline is %v; give a time from 0 to %g, on the clock of the releases", *o.Deadline, latest)
	case o.Allocation != AllocateBest && o.Allocation != AllocateEqual:
		return refuse("unknown allocation %q; use %s or %s", o.Allocation, AllocateBest, AllocateEqual)
	case 1-share < leastRisk*0.999:
		return refuse("a confidence of %v leaves each factory a risk too small to simulate; give up to %.6g", o.Confidence, math.Pow(1-leastRisk, float64(factories)))
	case len(o.Objectives) == 0:
		o.Objectives = []objective.Objective{objective.Percentile(significant(100*share, 6), objective.Makespan)}
	case len(o.Objectives) > 1 || !slices.Contains(plain, o.Objectives[0]):
		return refuse("with a deadline the aim is the latest start, which only the makespan decides, so %s cannot be minimised; "+
			"leave the objective out to meet the deadline at the confidence given, or use %s or %s alone", o.aims(), plain[0], plain[1])
	}
	return nil
}

// meetDeadline sets a plan's starts on the selection stream, and measures them on
// the report stream, whose runs from time 0 are given, with the plan's place in them.
// The lineups are the plan's and, if it has one, its baseline's. It returns their runs from the starts.
func (t *task) meetDeadline(ctx context.Context, plan *Plan, lineups []lineup, now score.Samples, place int) score.Samples {
	l := lineups[0]
	finishes := t.measures(now, place, score.Samples.Values)[objective.Makespan]
	o, factories := t.options, t.simulateStarts(ctx, l)
	shares := t.allocate(factories, o.Confidence)
	checking, release := budget.Grace(ctx, t.grace/2)
	defer release()
	starts, equal := t.starts(checking, factories, shares), deadline.Starts(checking, factories, deadline.Equal(len(l), o.Confidence))
	if checking.Err() != nil && !t.fixed() {
		t.warn(roughStarts)
	}
	d := &DeadlineForecast{
		Met: slices.Min(starts) >= 0, ProbabilityNow: t.jointChance(now, place, make([]float64, len(l))),
		Earliest: estimate(stats.Percentile(finishes, 100*o.Confidence)), Date: wholeSecond(t.deadlineDate),
	}
	d.EarliestDate = finishDate(t.whole, d.Earliest.High)
	d.LeadTime, d.Cost = t.leadTime(starts)
	d.EqualLeadTime, d.EqualCost = t.leadTime(equal)
	for _, percent := range []float64{50, 55, 60, 65, 70, 75, 80, 85, 90, 92.5, 95, 96, 97, 98, 99} {
		// Sharing the risk among many factories takes long, so a stop leaves only the curve's ends.
		if checking.Err() != nil && !t.fixed() && percent != 50 && percent != 99 {
			t.warn(shortCurve)
			continue
		}
		lead, _ := t.leadTime(deadline.RoughStarts(factories, t.allocate(factories, percent/100)))
		d.Curve = append(d.Curve, CurvePoint{percent / 100, lead})
	}

	figures := t.figures()
	samples := t.newSamples(lineups, figures, 0)
	for i, sample := range samples {
		sample.Start = max(starts[i], 0)
	}
	measuring, release := budget.Grace(ctx, t.grace)
	defer release()
	if samples.Grow(measuring, len(finishes)); samples.Runs() < len(finishes) {
		t.warn(cutShort)
	}
	started := t.summarise(ctx, samples, figures, len(lineups)-1)[0]
	d.Values, d.Dates, d.Gains = started.Values, started.Dates, started.Gains
	plan.Deadline, plan.Factories = d, t.factoryPlans(samples, 0)
	for i, sample := range samples {
		ends := slices.Clone(sample.Values(0, objective.Makespan))
		for run := range ends {
			ends[run] += min(starts[i], 0)
		}
		f, own := &plan.Factories[i], t.factories[i]
		f.Start, f.StartDate, f.Chance = &starts[i], startDate(own.calendar, starts[i]), chanceOf(chanceBy(own.deadline, ends, sample.Source.Fixed()))
		lead := own.deadline - starts[i]
		f.Safety = new(gain(stats.Interval{Value: lead - f.Makespan.Value, Low: lead - f.Makespan.High, High: lead - f.Makespan.Low}, f.Makespan))
		if t.byRisk {
			f.Share = tidy(shares[i])
		}
	}
	plan.Chance = chanceOf(t.jointChance(samples, 0, starts))
	return samples
}

// jointChance is that of all factories meeting the deadline. A start before 0 moves its runs back.
func (t *task) jointChance(samples score.Samples, place int, starts []float64) Estimate {
	late := make([]bool, samples.Runs())
	hits := len(late)
	for i, f := range t.factories {
		for run, end := range samples[i].Values(place, objective.Makespan)[:len(late)] {
			if !late[run] && timetable.Before(f.deadline, end+min(starts[i], 0)) {
				late[run] = true
				hits--
			}
		}
	}
	return chance(hits, len(late), t.fixed())
}

func chanceOf(e Estimate) Chance { return Chance{&e.Value, &e.Low, &e.High} }

const shortCurve = "the cost of other confidences was worked out only in part, since the work was stopped; " +
	"evaluate the plan with the deadline for all of it"

const roughStarts = "the starts were set on fewer runs than they need, since the work was stopped; " +
	"they may not hold at the confidence asked for, so evaluate the plan with the deadline before relying on them"

// The parts of the selection stream on which a plan's starts are set, and on which a search compares them.
const settingStarts, comparingStarts = -4, -5

func (f *factory) againstDeadline(order []int32, stream, threads int) *deadline.Factory {
	return &deadline.Factory{
		Source: f.source, Order: order, Deadline: f.deadline,
		Seed: scenario.NewSeed(f.seed, scenario.Select).Child(stream), Threads: threads,
	}
}

func (t *task) simulateStarts(ctx context.Context, l lineup) (factories []*deadline.Factory) {
	for i, f := range t.factories {
		factories = append(factories, f.againstDeadline(l[i], settingStarts, t.options.Threads))
	}
	ctx, release := budget.Grace(ctx, t.grace)
	defer release()
	runs := deadline.Runs(len(l), t.options.Confidence, deadline.Price(factories))
	if t.fixed() {
		runs = 1
	}
	if deadline.Simulate(ctx, factories, runs) < runs {
		t.warn(roughStarts)
	}
	return factories
}

func (t *task) allocate(factories []*deadline.Factory, p float64) []float64 {
	if t.options.Allocation == AllocateEqual {
		return deadline.Equal(len(factories), p)
	}
	return deadline.Best(factories, p, t.holding)
}

// holding returns what a factory's lead time costs.
func (t *task) holding(factory int, start float64) float64 {
	lead := t.factories[factory].leadTime(start)
	if rate := t.factories[factory].shop.HoldingCost; rate != nil {
		return *rate * lead
	}
	return lead
}

func (t *task) starts(ctx context.Context, factories []*deadline.Factory, shares []float64) (starts []float64) {
	if t.byRisk {
		starts = deadline.Starts(ctx, factories, shares)
	}
	for _, f := range factories[len(starts):] {
		if t.options.Objectives[0].Statistic == objective.StatNominal {
			starts = append(starts, f.NominalStart())
		} else {
			starts = append(starts, f.MeanStart(ctx))
		}
	}
	for i, start := range starts {
		// A start is a difference, with the rounding errors of the deadline.
		starts[i] = gain(stats.Interval{Value: start}, Estimate{Value: t.factories[i].deadline}).Value
	}
	return starts
}

func (t *task) leadTime(starts []float64) (lead, cost float64) {
	for i, start := range starts {
		lead, cost = lead+t.factories[i].leadTime(start), cost+t.holding(i, start)
	}
	return tidy(lead), tidy(cost)
}
