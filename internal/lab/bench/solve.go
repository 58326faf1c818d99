package main

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

var (
	meanMakespan  = objective.Mean(objective.Makespan)
	meanTardiness = objective.Mean(objective.Tardiness)
)

const (
	// searchRuns keeps Solve's own estimate short; judge gives the figures.
	searchRuns = 100
	// judgeSeed is far from any seed that a search gets.
	judgeSeed = 1 << 40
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

// judge scores orders on fresh scenarios, which are the same in every call for one shop.
func (b *bench) judge(s *shop.Shop, aim objective.Objective, orders ...[]string) ([]flowcast.Plan, error) {
	return b.judgeAll(s, []objective.Objective{aim}, orders...)
}

func (b *bench) judgeAll(s *shop.Shop, aims []objective.Objective, orders ...[]string) ([]flowcast.Plan, error) {
	result, err := flowcast.Evaluate(context.Background(), s, orders, flowcast.Options{
		Objectives: aims, Seed: seedToJudge(s), Runs: b.runs,
	})
	if err != nil {
		return nil, err
	}
	return result.Plans, nil
}

// seedToJudge differs by shop: under one seed, shops of one size would share their
// draws, and so their errors.
func seedToJudge(s *shop.Shop) uint64 {
	seed := uint64(judgeSeed)
	for _, job := range s.Jobs {
		seed += uint64(work(job))
	}
	return seed
}

// duel is two orders' values on common scenarios.
type duel struct {
	ours, rival float64
	// noise is that of the paired difference.
	noise float64
}

func (b *bench) duel(s *shop.Shop, aim objective.Objective, ours, rival []string) (duel, error) {
	plans, err := b.judge(s, aim, rival, ours)
	if err != nil {
		return duel{}, err
	}
	d := duel{ours: plans[1].Values[aim].Value, rival: plans[0].Values[aim].Value}
	d.noise = noise(plans[1].Gains[aim], d.rival)
	return d, nil
}

func (d duel) gap() float64 { return gap(d.ours, d.rival) }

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
