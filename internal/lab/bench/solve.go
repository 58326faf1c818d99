package main

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

var (
	meanMakespan  = objective.Mean(objective.Makespan)
	meanTardiness = objective.Mean(objective.Tardiness)
)

const (
	// searchRuns keeps Solve's own estimate short; evaluate gives the figures.
	searchRuns = 100
	// firstEvaluationSeed is far from any seed that a search gets.
	firstEvaluationSeed = 1 << 40
)

// solve searches on one thread for a time that is already scaled. It also returns
// the seconds that the call took.
func solve(s *shop.Shop, budget time.Duration, seed uint64, aims ...objective.Objective) (*flowcast.Result, float64, error) {
	return solveWith(s, flowcast.Options{Objectives: aims, Time: budget, Seed: seed})
}

// solveWith is solve for any options.
func solveWith(s *shop.Shop, o flowcast.Options) (*flowcast.Result, float64, error) {
	o.Threads, o.Runs = 1, searchRuns
	runtime.GC()
	// The garbage collector gets no core of its own either.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	began := time.Now()
	result, err := flowcast.Solve(context.Background(), s, o)
	return result, time.Since(began).Seconds(), err
}

// evaluate scores orders on fresh scenarios, which are the same in every call for one shop.
func (b *bench) evaluate(s *shop.Shop, aim objective.Objective, orders ...[]string) ([]flowcast.Plan, error) {
	return b.evaluateAll(s, []objective.Objective{aim}, orders...)
}

func (b *bench) evaluateAll(s *shop.Shop, aims []objective.Objective, orders ...[]string) ([]flowcast.Plan, error) {
	result, err := flowcast.Evaluate(context.Background(), s, orders, flowcast.Options{
		Objectives: aims, Seed: evaluationSeed(s), Runs: b.runs,
	})
	if err != nil {
		return nil, err
	}
	return result.Plans, nil
}

// evaluationSeed differs by shop: under one seed, shops of one size would share their
// draws, and so their errors.
func evaluationSeed(s *shop.Shop) uint64 {
	seed := uint64(firstEvaluationSeed)
	for _, job := range s.Jobs {
		seed += uint64(work(job))
	}
	return seed
}

// comparison is two orders' values on common scenarios.
type comparison struct {
	ours, rival float64
	// noise is that of the paired difference.
	noise float64
}

func (b *bench) compare(s *shop.Shop, aim objective.Objective, ours, rival []string) (comparison, error) {
	plans, err := b.evaluate(s, aim, rival, ours)
	if err != nil {
		return comparison{}, err
	}
	base := plans[0].Values[aim].Value
	return comparison{ours: plans[1].Values[aim].Value, rival: base, noise: noise(plans[1].Gains[aim], base)}, nil
}

func (c comparison) gap() float64 { return gap(c.ours, c.rival) }

// withRatio returns the figures of ratioColumns.
func (c comparison) withRatio() []float64 {
	return []float64{c.ours, c.rival, ratio(c.ours, c.rival), c.gap(), c.noise}
}

func ratioColumns(rival string) []column {
	return []column{{"flowcast", 1}, {rival, 1}, {"ratio", 4}, {"gap %", 3}, {"± %", 3}}
}

// noise is half of a 95 % interval, in per cent of a base.
func noise(e flowcast.Estimate, base float64) float64 { return gap(base+(e.High-e.Low)/2, base) }

// frontEnds returns, for each objective, the order that was best at it on the
// scenarios that chose the front.
func frontEnds(result *flowcast.Result) (orders [][]string) {
	for i := range result.Objectives {
		best := slices.MinFunc(result.Plans, func(a, b flowcast.Plan) int { return cmp.Compare(a.Selection[i], b.Selection[i]) })
		orders = append(orders, best.Sequence)
	}
	return orders
}

// baseline returns the order of a method that needs no budget. No objective means its own.
func baseline(method string, s *shop.Shop, aims ...objective.Objective) ([]string, error) {
	result, err := flowcast.Solve(context.Background(), s, flowcast.Options{Method: method, Objectives: aims, Runs: searchRuns})
	if err != nil {
		return nil, err
	}
	return result.Best().Sequence, nil
}

// drawBank draws so many blocks of a shop's scenarios, on one thread.
func drawBank(s *shop.Shop, blocks int, seed uint64, stream scenario.Stream) (*scenario.Bank, error) {
	src := scenario.NewSource(model.New(s))
	return src.Draw(scenario.Spec{Blocks: blocks, Seed: scenario.NewSeed(seed, stream), Threads: 1})
}

func newScorer(tier *kernel.Set, bank *scenario.Bank, aims ...objective.Objective) *score.Scorer {
	return score.New(score.Banks{Kernels: tier, Sampled: bank}, aims, new(float64))
}
