package main

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// annealerFigures is what the suite annealer printed: for each shop, kind of plan and heat, the
// moves, the processor's seconds, and the expected tardiness on the annealer's own fresh scenarios.
//
//go:embed annealer.csv
var annealerFigures string

// listShops are lines and shops with parallel machines, with and without uncertain releases.
// The search was tuned on other seeds.
func listShops() (shops []instance) {
	for _, size := range [][2]int{{20, 10}, {50, 5}, {100, 5}} {
		for _, kind := range []string{"line", "line-releases", "parallel", "parallel-releases"} {
			s := datedShop(size[0], size[1], strings.HasPrefix(kind, "parallel"), strings.HasSuffix(kind, "releases"), 15)
			shops = append(shops, instance{name: fmt.Sprintf("%s-%dx%d", kind, size[0], size[1]), group: kind, shop: lognormalLaw.over(s)})
		}
	}
	return shops
}

// lists sets the search over lists beside one order at equal time, and beside the recorded figures of the annealer.
func lists(b *bench) error {
	records, err := csv.NewReader(strings.NewReader(annealerFigures)).ReadAll()
	if err != nil {
		return err
	}
	budget := b.budget(5 * time.Second)
	t := b.table(fmt.Sprintf("%s, %s; %v, one thread; %d fresh runs, ± for 95 %%", meanTardiness, lognormalLaw, budget, b.runs),
		column{"best", 1}, column{"arrival", 1}, column{"gap %", 2}, column{"± %", 2}, column{"annealer", 1}, column{"its gap %", 2},
		column{"seconds", 2})
	t.closeWithGaps("gap %", "arrival")
	t.closeWithGaps("its gap %", "the better of the annealer's priority and mixed")
	return t.fill(listShops(), func(in instance, seed uint64) ([]float64, error) {
		o := flowcast.Options{Objectives: []objective.Objective{meanTardiness}, Time: budget, Seed: seed}
		order, _, err := solveWith(in.shop, o)
		if err != nil {
			return nil, err
		}
		o.Dispatch = flowcast.DispatchBest
		best, seconds, err := solveWith(in.shop, o)
		if err != nil {
			return nil, err
		}
		both, err := flowcast.EvaluatePlans(context.Background(), in.shop, []flowcast.Plan{*order.Best(), *best.Best()},
			flowcast.Options{Objectives: o.Objectives, Seed: evaluationSeed(in.shop), Runs: b.runs})
		if err != nil {
			return nil, err
		}
		arrival, ours, rival := both.Plans[0].Values[meanTardiness].Value, both.Plans[1].Values[meanTardiness].Value, math.NaN()
		for _, record := range records {
			if value, err := strconv.ParseFloat(record[len(record)-1], 64); err == nil && record[0] == in.name && !(rival <= value) {
				rival = value
			}
		}
		spread := noise(both.Plans[1].Gains[meanTardiness], arrival)
		return []float64{ours, arrival, gap(ours, arrival), spread, rival, gap(ours, rival), seconds}, nil
	})
}

// annealer runs the baseline for plans with lists from our best single order, and prints the rows of annealer.csv.
func annealer(b *bench) error {
	const probeMoves = 2000
	// Of 0.5, 2, 8 and 32, these did best on other shops of these kinds.
	heats := []float64{0.5, 2}
	budget := b.budget(cmp.Or(b.rivalTime, time.Minute))
	b.printf("shop,rule,heat,moves,seconds,tardiness\n")
	for _, in := range listShops() {
		if !b.wants(in.name) {
			continue
		}
		order, _, err := solveWith(in.shop, flowcast.Options{Objectives: []objective.Objective{meanTardiness}, Effort: b.scale})
		if err != nil {
			return err
		}
		for i := range 2 * len(heats) {
			rule, heat := []string{"priority", "mixed"}[i/len(heats)], heats[i%len(heats)]
			// It counts moves, which get slower as its lists drift apart. So a short run sets their number.
			moves, value, took := probeMoves, 0.0, time.Duration(0)
			for _, share := range []float64{0.06, 0.85, 0} {
				if value, took, err = b.runAnnealer(in.shop, order.Best().Sequence, rule, moves, heat); err != nil {
					return err
				}
				if share > 0 {
					moves = int(float64(moves) * share * float64(budget) / float64(took))
				}
			}
			b.printf("%s,%s,%v,%d,%.0f,%.2f\n", in.name, rule, heat, moves, took.Seconds(), value)
		}
	}
	return nil
}

// annealerArguments writes the annealer's file, and returns its command line.
func (b *bench) annealerArguments(s *shop.Shop, order []string, rule string, moves int, heat float64) ([]string, error) {
	file := filepath.Join(b.scratch, "shop.txt")
	arguments := []string{file, lognormalLaw.spread, "tardiness", rule, strconv.Itoa(moves), fmt.Sprint(heat)}
	return arguments, os.WriteFile(file, []byte(yardstickText(s)+strings.Join(order, " ")), 0o600)
}

// runAnnealer returns the expected tardiness of the annealer's plan, and the processor's time that it took.
func (b *bench) runAnnealer(s *shop.Shop, order []string, rule string, moves int, heat float64,
) (value float64, took time.Duration, err error) {
	arguments, err := b.annealerArguments(s, order, rule, moves, heat)
	if err != nil {
		return 0, 0, err
	}
	command := exec.Command(b.annealer, arguments...)
	out, err := command.Output()
	if err == nil {
		_, err = fmt.Sscan(string(out), new(float64), &value)
	}
	if err != nil {
		return 0, 0, fmt.Errorf("the annealer: %w", err)
	}
	return value, command.ProcessState.UserTime(), nil
}
