// Package lists improves a plan by giving each machine a list and a rule of its own. It anneals
// a few kinds of plan side by side, and then the best of them. docs/research/search.md describes it.
package lists

import (
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/method/tabu"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/reduce"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
)

// Problem says what to search for.
type Problem struct {
	// Problem gives the shop as Truth, its Start, the objectives, the frozen jobs and the budget.
	// Its Source is reduced for a search over orders, and has no part here.
	search.Problem
	// Weights make one goal of the objectives.
	Weights []float64
	// Rules are those that a list may have.
	Rules []model.Rule
	// From is the order to start from.
	From []int32
	// Plans are others to start from, with the frozen jobs first and within the rules.
	Plans []model.Plan
}

// OrderShare returns the part of a budget that goes to the search for one order, from which Search starts.
// Lists gain little on the makespan, and take long to gain on a large shop. In a real shop, orders have no vector code.
func OrderShare(p search.Problem) float64 {
	const least, most, largeShop, realShop = 0.15, 0.9, 10_000, 0.03
	if p.Source.Model.Uses.Has(model.RealShop) {
		return realShop
	}
	share := least
	if slices.Equal(measure.InObjectives(p.Objectives), []objective.Measure{objective.Makespan}) {
		share = 0.6
	}
	return min(max(share, most*float64(len(p.Source.Model.Operations))/largeShop), most)
}

// run is one call of Search.
type run struct {
	*search.Run
	weights []float64
	rules   []model.Rule
	from    []int32
	// given are the problem's Plans as the annealer takes them.
	given []model.Plan
	// moment turns a time of the run's model into one of the shop.
	moment func(float64) float64
	// frozen marks the jobs that stay where they are in their lists.
	frozen []bool
	// strictSuffices says that strict lists can give any timetable: times are fixed, and no frozen job must be waited for.
	strictSuffices bool
	// holds says that planned waiting can pay.
	holds bool
}

// Search returns a few good plans for the problem's Truth, with the frozen jobs first in each of their lists.
// It returns some even if the context has ended.
func Search(ctx context.Context, p Problem) ([]model.Plan, error) {
	// trialShare is the part of the budget in which the kinds of plan compete.
	const trialShare = 0.15
	r, err := newRun(ctx, p)
	if err != nil {
		return nil, err
	}
	plans, goals := r.starts(), []float64{0}
	trial, main := r.coolings()
	// The annealer also goes before a tabu search, whose moves along a longest path can miss a gain in setups.
	if len(plans) > 1 || r.suitsTabu() {
		goals = make([]float64, len(plans))
		r.Round(r.Moves().Child(trialRound), trialShare, len(plans), func(i int, s search.Stream) {
			plans[i], goals[i] = r.newAnnealer(s, plans[i]).anneal(trial)
		})
	}
	best := plans[slices.Index(goals, slices.Min(goals))]
	found := make([]model.Plan, r.Streams)
	r.Round(r.Moves().Child(mainRound), 1-r.Done, len(found), func(i int, s search.Stream) {
		if r.suitsTabu() {
			found[i] = tabu.Improve(r.Run, s, best, r.frozen)
		} else {
			found[i], _ = r.newAnnealer(s, best).anneal(main)
		}
	})
	found = append(found, best)
	if !r.holds {
		return found, nil
	}
	for _, plan := range found {
		for op, hold := range plan.NotBefore {
			if hold > 0 {
				plan.NotBefore[op] = r.moment(hold)
			}
		}
	}
	return found, nil
}

// suitsTabu says that the goal is the makespan at fixed times, with strict lists for parallel machines.
// On a line a job seldom gains by moving at one stage alone, as it does in a tabu search.
func (r *run) suitsTabu() bool {
	return r.strictSuffices && len(r.Objectives) == 1 && r.Objectives[0].Measure == objective.Makespan &&
		r.Model.Uses.Within(tabu.Features) && !r.Model.Uses.Within(model.KeepOrder)
}

// The rounds' random numbers are apart from those of the search for an order.
const trialRound, mainRound, settlingRound = -100, -101, -102

func newRun(ctx context.Context, p Problem) (*run, error) {
	const mostBlocks, drawingShare = 256, 0.03
	whole := p.Whole()
	o := reduce.Options{
		Start: p.Start, AtMeans: !search.Sampled(whole, p.Objectives), Irregular: measure.AnyIrregular(p.Objectives), AnyOrder: true,
	}
	p.Source, p.Truth, p.Ahead, p.Known = whole, whole, nil, [][]int32{p.From}
	if reduced := reduce.Model(whole.Model, o).Model; reduced != whole.Model {
		p.Source = scenario.NewSource(reduced)
	}
	// Progress shows the order that the lists began with. Its value is taken once, while the banks are those for orders.
	progress := p.Progress
	p.Progress = nil
	frame, err := search.NewRun(ctx, p.Problem)
	if err != nil {
		return nil, err
	}
	r := &run{Run: frame, weights: p.Weights, rules: p.Rules, holds: measure.AnyIrregular(p.Objectives)}
	r.from = r.Model.Possible(search.WithFirst(p.Frozen, p.From, r.Model.Jobs))
	r.moment = reduce.Moments(whole.Model, o)
	for _, plan := range p.Plans {
		r.given = append(r.given, r.startFrom(plan, reduce.Places(whole.Model, o)))
	}
	r.frozen = make([]bool, r.Model.Jobs)
	for _, job := range p.Frozen {
		r.frozen[job] = true
	}
	sampled := search.Sampled(r.Source, r.Objectives)
	r.strictSuffices = !sampled && len(p.Frozen) == 0 && slices.Contains(r.rules, model.Strict)
	draw := func(blocks int) error {
		if !sampled {
			return nil
		}
		return r.DrawBank(search.UsualSizing.Fit(r.Model, blocks, drawingShare*r.Work))
	}
	if progress != nil {
		if err := draw(1); err != nil {
			return nil, err
		}
		r.Progress = progress
		r.Report(0, p.From)
	}
	r.ListsUntil = r.horizon()
	if r.Banks.Nominal, err = r.Draw(0, 0); err != nil {
		return nil, err
	}
	return r, draw(mostBlocks)
}

// horizon returns a time that no plan worth having is likely to pass.
func (r *run) horizon() float64 {
	const runs, room = 16, 1.6
	spans := make([]float64, runs)
	score.NewMakespans(r.Source, model.Plan{Order: r.from}).Fill(spans, scenario.NewSeed(r.Seed, scenario.Search).Child(mainRound), 0)
	latest := max(slices.Max(spans), timetable.Nominal(r.Model, r.from, 0).Makespan())
	for _, due := range r.Model.Due {
		if r.holds && !math.IsInf(due, 1) {
			latest = max(latest, due)
		}
	}
	// Another plan may have to wait for a machine to open, where this one does not.
	reach := latest
	for _, c := range r.Model.Machines {
		latest = max(latest, min(c.Hours.Opens(r.Model.Origin+reach)-r.Model.Origin, 4*reach))
	}
	return max(room*latest+r.Model.Origin, math.SmallestNonzeroFloat32)
}
