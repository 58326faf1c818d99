package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/method/auto"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// threads holds one search on two threads against two on one thread each. Those two
// run side by side, so that both sides share the caches alike.
func threads(b *bench) error {
	if runtime.GOMAXPROCS(0) < 2 {
		return errors.New("the suite threads needs two cores")
	}
	shops := []instance{
		newInstance("50x20", lognormalLaw.over(newGenerator(50, 20, 1).shop)),
		newInstance("100x20", lognormalLaw.over(newGenerator(100, 20, 1).shop)),
		newInstance("200x10-exponential", exponentialLaw.over(newGenerator(200, 10, 1).shop)),
		newInstance("100x20-fixed", newGenerator(100, 20, 2).shop),
		newInstance("hybrid-50x10", lognormalLaw.over(hybridShop(50, 10, tightSlack, 1))),
		newInstance("setups-50x10", lognormalLaw.over(setupShop(50, 10, 1))),
	}
	limit := b.budget(2 * time.Second)
	t := b.table(fmt.Sprintf("Mean makespan, %v each: one run on two threads, and two runs on one thread side by side\n"+
		"Work is counted, in 10⁹ units. The plans meet %d fresh runs; a gap below 0 favours two threads", limit, b.runs),
		column{"work of 2", 2}, column{"work of 1+1", 2}, column{"work ratio", 3},
		column{"two threads", 1}, column{"one thread", 1}, column{"gap %", 3}, column{"to better %", 3})
	t.closeWithGaps("gap %", "one thread")
	t.closeWithGaps("to better %", "the better of the two runs on one thread")
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		work, err := threeRuns(seed, func(threads int, seed uint64) (float64, error) { return searchWork(in.shop, limit, threads, seed) })
		if err != nil {
			return nil, err
		}
		orders, err := threeRuns(seed, func(threads int, seed uint64) ([]string, error) {
			o := flowcast.Options{Time: limit, Threads: threads, Seed: seed, Runs: searchRuns}
			result, err := flowcast.Solve(context.Background(), in.shop, o)
			if err != nil {
				return nil, err
			}
			return result.Best().Sequence, nil
		})
		if err != nil {
			return nil, err
		}
		plans, err := b.evaluate(in.shop, meanMakespan, orders[:]...)
		if err != nil {
			return nil, err
		}
		value := func(i int) float64 { return plans[i].Values[meanMakespan].Value }
		apart, two, one, better := work[1]+work[2], value(0), (value(1)+value(2))/2, min(value(1), value(2))
		return []float64{work[0] / 1e9, apart / 1e9, ratio(work[0], apart), two, one, gap(two, one), gap(two, better)}, nil
	})
}

// threeRuns returns the outcome on two threads, and then those of two runs at once on one each.
func threeRuns[T any](seed uint64, run func(threads int, seed uint64) (T, error)) (outcomes [3]T, err error) {
	var errs [3]error
	runtime.GC()
	outcomes[0], errs[0] = run(2, 2*seed)
	runtime.GC()
	parallel.Each(2, 2, func(_, i int) { outcomes[1+i], errs[1+i] = run(1, 2*seed+uint64(i)) })
	return outcomes, errors.Join(errs[:]...)
}

func searchWork(s *shop.Shop, limit time.Duration, threads int, seed uint64) (float64, error) {
	outcome, err := auto.Solve(context.Background(), search.Problem{
		Source: scenario.NewSource(model.New(s)), Objectives: []objective.Objective{meanMakespan}, Kernels: kernel.Best(),
		Budget: budget.Budget{Time: limit}, Seed: seed, Threads: threads,
	})
	return outcome.Work, err
}
