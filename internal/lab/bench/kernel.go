package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// A cell is one operation in one scenario. An evaluation counts jobs × stages cells
// a scenario, and an insertion with heads and tails four times that.

// kernelTurns is how often the two sides alternate for each seed.
const kernelTurns = 3

// workload is a kernel with a shop to run it on.
type workload struct {
	name string
	shop *shop.Shop
	aim  objective.Objective
	// step changes the order at one or two random places, and scores it. It returns
	// the cells that this counts as in one stage and scenario.
	step func(scorer *score.Scorer, order []int32, from, to int) (cells int, err error)
}

func kernels(b *bench) error {
	if b.yardstick == "" && b.yardstickAVX2 == "" {
		return errors.New("the suite kernel needs --yardstick, --yardstick-avx2 or both")
	}
	loads := []workload{
		{"insert-50x20", newGenerator(50, 20, 1).shop, meanMakespan, insertStep},
		{"insert-100x20", newGenerator(100, 20, 1).shop, meanMakespan, insertStep},
		{"hybrid-50x10", hybridShop(50, 10, tightSlack, 1), meanMakespan, valueStep},
		{"hybrid-50x10-tardiness", hybridShop(50, 10, tightSlack, 1), meanTardiness, valueStep},
	}
	budget := b.budget(3 * time.Second)
	t := b.table(
		fmt.Sprintf("10⁹ cells a second, %s, one thread; medians of %d turns of %v, a third on each bank\n"+
			"The banks hold %v scenarios for insert, and %v for hybrid",
			lognormalLaw, kernelTurns*b.seeds, budget, loads[0].banks(budget), loads[len(loads)-1].banks(budget)),
		column{"small bank", 2}, column{"middle bank", 2}, column{"large bank", 2},
		column{"flowcast", 2}, column{"yardstick", 2}, column{"ratio", 3})
	for _, tier := range kernel.Tiers() {
		binary := b.yardstickFor(tier)
		for _, w := range loads {
			name := w.name + "/" + tier.Name
			if binary == "" || !b.wants(name) {
				continue
			}
			lognormalLaw.over(w.shop)
			values, err := b.alternate(w, tier, binary, budget)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			loop, _, _ := strings.Cut(w.name, "-")
			t.add(name, loop+"/"+tier.Name, values)
		}
	}
	return t.summary()
}

func (w workload) banks(budget time.Duration) [3]int {
	return task{lognormalLaw, w.aim}.banks(w.shop, budget)
}

// yardstickFor returns the binary that uses the same instructions as a tier, or "".
func (b *bench) yardstickFor(tier *kernel.Set) string {
	switch {
	case tier.Name == "avx2" && b.yardstickAVX2 != "":
		return b.yardstickAVX2
	case tier == kernel.Best():
		return b.yardstick
	}
	return ""
}

// alternate returns the medians of flowcast on each bank, of flowcast on all three,
// of the yardstick, and of the ratio within a turn, which a drifting machine moves least.
func (b *bench) alternate(w workload, tier *kernel.Set, binary string, budget time.Duration) ([]float64, error) {
	banks := w.banks(budget)
	var rows []row
	for turn := range uint64(kernelTurns * b.seeds) {
		var speeds []float64
		for _, scenarios := range banks {
			speed, err := w.speed(tier, scenarios, budget/3, turn+1)
			if err != nil {
				return nil, err
			}
			speeds = append(speeds, speed)
		}
		rival, err := b.runYardstick(binary, task{lognormalLaw, w.aim}, w.shop, budget, turn+1)
		if err != nil {
			return nil, err
		}
		// At equal times, all cells over all time is the mean of the speeds.
		rows = append(rows, row{values: append(speeds, mean(speeds), rival.speed, ratio(mean(speeds), rival.speed))})
	}
	var medians []float64
	for i := range rows[0].values {
		medians = append(medians, median(figures(rows, i)))
	}
	return medians, nil
}

// speed returns 10⁹ cells a second on one bank. As for the yardstick, drawing the
// bank does not count.
func (w workload) speed(tier *kernel.Set, scenarios int, budget time.Duration, seed uint64) (float64, error) {
	bank, err := drawBank(w.shop, scenarios/kernel.Lanes, seed, scenario.Search)
	if err != nil {
		return 0, err
	}
	scorer, order, random := newScorer(tier, bank, w.aim), bank.Model.Listed(), rand.New(rand.NewPCG(seed, 0))
	runtime.GC()
	cells, began := 0, time.Now()
	for cells == 0 || time.Since(began) < budget {
		counted, err := w.step(scorer, order, random.IntN(len(order)), random.IntN(len(order)))
		if err != nil {
			return 0, err
		}
		cells += counted
	}
	return float64(cells) * float64(bank.Model.Stages*scenarios) / time.Since(began).Seconds() / 1e9, nil
}

// insertStep tries a job at every place, and leaves it at the best.
func insertStep(scorer *score.Scorer, order []int32, from, _ int) (int, error) {
	job := order[from]
	rest := slices.Delete(order, from, from+1)
	values := scorer.Insert(score.Move{Order: rest, Job: job, To: len(rest), Home: from})
	best := 0
	for place, value := range values {
		if math.IsInf(value, 1) {
			return 0, errors.New("a place was dropped early, so the count of cells would be too high")
		}
		if value < values[best] {
			best = place
		}
	}
	_ = slices.Insert(rest, best, job)
	return 4 * len(rest), nil
}

// valueStep swaps two jobs, and scores the whole order.
func valueStep(scorer *score.Scorer, order []int32, from, to int) (int, error) {
	order[from], order[to] = order[to], order[from]
	scorer.Value(order)
	return len(order), nil
}

// tail holds the cost of a move for a percentile or cvar of the makespan against the mean's.
func tail(b *bench) error {
	aims := []objective.Objective{meanMakespan, objective.Percentile(90, objective.Makespan), objective.CVaR(90, objective.Makespan)}
	var cases []instance
	blocks := map[string]int{}
	for _, jobs := range []int{50, 100} {
		for _, count := range []int{32, 128} {
			in := newInstance(fmt.Sprintf("%dx20/%d-blocks", jobs, count), lognormalLaw.over(newGenerator(jobs, 20, 1).shop))
			cases, blocks[in.name] = append(cases, in), count
		}
	}
	budget := b.budget(3 * time.Second)
	t := b.table(
		fmt.Sprintf("Microseconds to try one job at every place, %s, one thread; the least of short turns in %v", lognormalLaw, budget),
		column{"mean", 1}, column{"p90", 1}, column{"cvar90", 1}, column{"p90 ratio", 2}, column{"cvar90 ratio", 2})
	return t.fill(cases, func(in instance, seed uint64) ([]float64, error) {
		bank, err := drawBank(in.shop, blocks[in.name], seed, scenario.Search)
		if err != nil {
			return nil, err
		}
		var turns []func() float64
		for _, aim := range aims {
			turns = append(turns, timedMoves(bank, aim, seed))
		}
		least := slices.Repeat([]float64{math.Inf(1)}, len(aims))
		const leastRounds = 20
		for round, began := 0, time.Now(); round < leastRounds || time.Since(began) < budget; round++ {
			for i, turn := range turns {
				least[i] = min(least[i], turn())
			}
		}
		return append(least, least[1]/least[0], least[2]/least[0]), nil
	})
}

// timedMoves returns a function that moves two jobs to their best places, and gives
// the microseconds for each.
func timedMoves(bank *scenario.Bank, aim objective.Objective, seed uint64) func() float64 {
	// Moves take the blocks forwards and backwards in turn.
	const moves = 2
	scorer, order, random := newScorer(kernel.Best(), bank, aim), bank.Model.Listed(), rand.New(rand.NewPCG(seed, 0))
	return func() float64 {
		began := time.Now()
		for range moves {
			from := random.IntN(len(order))
			job := order[from]
			rest := slices.Delete(order, from, from+1)
			values := scorer.Insert(score.Move{Order: rest, Job: job, To: len(rest), Home: from})
			order = slices.Insert(rest, slices.Index(values, slices.Min(values)), job)
		}
		return time.Since(began).Seconds() * 1e6 / moves
	}
}
