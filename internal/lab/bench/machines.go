package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	enginetask "github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// machines measures on the metal shop of the examples, and on ten times that shop.
func machines(b *bench) error {
	s, err := readMetalShop(filepath.Join(b.examples, "metal-shop"))
	if err != nil {
		return fmt.Errorf("%w; run the suite from the top of the repository, or give --examples", err)
	}
	small, large := instance{name: "metal-shop", group: "example", shop: s}, instance{name: "ten-times", group: "large", shop: tenTimes(s)}
	switch {
	case !b.wants(small.name):
		return b.costOfSolving(large)
	case !b.wants(large.name):
		return b.besideDueDates(small)
	}
	if err := b.besideDueDates(small); err != nil {
		return err
	}
	return b.costOfSolving(large)
}

// besideDueDates sets a plan beside the due-date rule, and the speed of its scoring beside the reference simulation's.
func (b *bench) besideDueDates(in instance) error {
	budget := b.budget(5 * time.Second)
	t := b.table(fmt.Sprintf("%s, %s; %v, one thread; %d fresh runs, ± for 95 %%\n"+
		"edd is earliest due date with the first free machine, under the better of priority and arrival\n"+
		"The speeds are µs for a scenario of that plan, on %d that are ready drawn; medians of %d turns",
		meanTardiness, lognormalLaw, budget, b.runs, b.readyScenarios(), kernelTurns),
		slices.Concat(ratioColumns("edd"),
			[]column{{"seconds", 2}, {"in lanes", 1}, {"search µs", 3}, {"reference µs", 3}, {"times faster", 1}})...)
	o := flowcast.Options{Objectives: []objective.Objective{meanTardiness}, Seed: evaluationSeed(in.shop), Runs: b.runs}
	rule, err := dueDateRule(in.shop, o)
	if err != nil {
		return err
	}
	return t.fill([]instance{in}, func(in instance, seed uint64) ([]float64, error) {
		result, seconds, err := solve(in.shop, budget, seed, meanTardiness)
		if err != nil {
			return nil, err
		}
		both, err := flowcast.EvaluatePlans(context.Background(), in.shop, []flowcast.Plan{*rule, *result.Best()}, o)
		if err != nil {
			return nil, err
		}
		base, ours := both.Plans[0].Values[meanTardiness].Value, &both.Plans[1]
		c := comparison{ours: ours.Values[meanTardiness].Value, rival: base, noise: noise(ours.Gains[meanTardiness], base)}
		speeds, err := b.besideReference(in.shop, ours, seed)
		return slices.Concat(c.withRatio(), []float64{seconds}, speeds), err
	})
}

// dueDateRule returns the plan with the jobs in the order of their due dates, under the better of two rules.
func dueDateRule(s *shop.Shop, o flowcast.Options) (best *flowcast.Plan, err error) {
	t, err := enginetask.New(s, enginetask.Options{})
	if err != nil {
		return nil, err
	}
	m := t.Factories[0].Model
	var sequence []string
	for _, j := range slices.SortedStableFunc(slices.Values(m.Listed()), func(a, b int32) int { return cmp.Compare(m.Due[a], m.Due[b]) }) {
		sequence = append(sequence, s.JobName(int(j)))
	}
	for _, o.Dispatch = range []flowcast.Dispatch{flowcast.DispatchPriority, flowcast.DispatchArrival} {
		result, err := flowcast.Evaluate(context.Background(), s, [][]string{sequence}, o)
		if err != nil {
			return nil, err
		}
		if plan := result.Best(); best == nil || plan.Values[meanTardiness].Value < best.Values[meanTardiness].Value {
			best = plan
		}
	}
	return best, nil
}

// readyScenarios returns the number on which speeds are measured: whole blocks, and fewer than usual only with few runs.
func (b *bench) readyScenarios() int {
	return min(ruleScenarios, max(b.runs/kernel.Lanes, 1)*kernel.Lanes)
}

// besideReference returns 1 if a plan runs on vector code, the microseconds in which the search
// and the reference score it on one scenario, and their ratio.
func (b *bench) besideReference(s *shop.Shop, named *flowcast.Plan, seed uint64) ([]float64, error) {
	src, plan, err := compilePlan(s, named)
	if err != nil {
		return nil, err
	}
	inLanes, count := 0.0, b.readyScenarios()
	if score.InLanes(src, plan) {
		inLanes = 1
	}
	scorer, err := newListScorer(src.Model, plan, count, seed)
	if err != nil {
		return nil, err
	}
	table, scenarios := timetable.NewReference(src.Model), make([]*model.Scenario, count)
	for i := range scenarios {
		scenarios[i] = src.NewFresh().Draw(scenario.NewSeed(seed, scenario.Report).Child(i))
	}
	costs := make([]float64, len(scenarios))
	simulate := func() {
		for i, sc := range scenarios {
			table.RunPlan(plan, sc)
			costs[i] = measure.Of(objective.Tardiness).Value(table)
		}
	}
	var searches, references, ratios []float64
	for range kernelTurns {
		search, reference := b.microseconds(func() { scorer.Keep(plan) }), b.microseconds(simulate)
		searches, references, ratios = append(searches, search), append(references, reference), append(ratios, reference/search)
	}
	// The two draw their own scenarios.
	if e := stats.Mean(costs); math.Abs(scorer.Goal()-e.Value) > 2*(e.High-e.Low) {
		return nil, fmt.Errorf("the plan has a value of %.1f in the search, but of %.1f by the reference", scorer.Goal(), e.Value)
	}
	return []float64{inLanes, median(searches) / float64(count), median(references) / float64(count), median(ratios)}, nil
}

// microseconds returns the mean time of a call, over one turn.
func (b *bench) microseconds(call func()) float64 {
	calls, began := 0, time.Now()
	for ; calls == 0 || time.Since(began) < b.budget(100*time.Millisecond); calls++ {
		call()
	}
	return 1e6 * time.Since(began).Seconds() / float64(calls)
}

// compilePlan returns a shop without factories, and a plan for it, as the engine takes them.
func compilePlan(s *shop.Shop, plan *flowcast.Plan) (*scenario.Source, model.Plan, error) {
	named := enginetask.Named{Sequence: plan.Sequence}
	for _, l := range plan.Lists {
		list := enginetask.List{Stage: l.Stage, Machines: l.Machines, Rule: string(l.Rule)}
		for _, e := range l.Entries {
			list.Entries = append(list.Entries, enginetask.Entry(e))
		}
		named.Lists = append(named.Lists, list)
	}
	t, err := enginetask.New(s, enginetask.Options{}, named)
	if err != nil {
		return nil, model.Plan{}, err
	}
	parts, err := t.Plan(0)
	if err != nil {
		return nil, model.Plan{}, err
	}
	src, compiled := t.Factories[0].Source, parts[0]
	if !compiled.HasLists() {
		compiled.Lists = src.Model.ListsOf(compiled.Order, model.Arrival)
	}
	return src, compiled, nil
}

// costOfSolving reads and solves a shop in a process of its own.
func (b *bench) costOfSolving(in instance) error {
	budget, file := b.budget(10*time.Second), filepath.Join(b.scratch, "shop.json")
	if err := shopfile.Write(file, in.shop); err != nil {
		return err
	}
	// A scale below 1 also shortens the forecast.
	o := flowcast.Options{Objectives: []objective.Objective{meanTardiness}, Time: budget}
	if b.scale < 1 {
		o.Runs = b.runs
	}
	_, method := peakMemory()
	t := b.table(fmt.Sprintf("%d orders with a year's holidays and maintenance; %s, %s; %v, all cores\n"+
		"A process of its own, whose memory is %s", len(in.shop.Jobs), meanTardiness, lognormalLaw, budget, method),
		column{"seconds", 2}, column{"MB", 0}, column{"runs", 0})
	return t.fill([]instance{in}, func(_ instance, seed uint64) ([]float64, error) {
		o.Seed = seed
		r, err := solveInChild(request{File: file, Options: o})
		return []float64{r.seconds, r.Megabytes, float64(r.Runs)}, err
	})
}
