package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/objective"
)

const paperColumn = "paper_expected_makespan"

// exponential holds flowcast against the figures of Peruyero, Juan and Riera, and
// against those that were recorded for the yardstick.
func exponential(b *bench) error {
	const yardstickColumn = "yardstick_2s"
	shops, err := b.referenceShops("exponential_makespan.csv", exponentialLaw, paperColumn, yardstickColumn)
	if err != nil {
		return err
	}
	return b.besideFigures("", b.budget(2*time.Second), shops, paperFigures,
		figure{yardstickColumn, "yardstick", "to yard. %", "the yardstick's recorded figures (2 s, other scenarios)"})
}

// gneh holds sim-gneh against its own paper, on the first and sixth shop of each size.
func gneh(b *bench) error {
	shops, err := b.referenceShops("exponential_makespan.csv", exponentialLaw, paperColumn)
	if err != nil {
		return err
	}
	shops = slices.DeleteFunc(shops, func(in instance) bool {
		return !strings.HasSuffix(in.name, "1") && !strings.HasSuffix(in.name, "6")
	})
	return b.besideFigures("sim-gneh", b.budget(time.Second), shops, paperFigures)
}

// figure is a column of a reference file, with the headings of its values and its gaps, and its name in the summary.
type figure struct{ column, heading, gapHeading, name string }

var paperFigures = figure{paperColumn, "paper", "to paper %", "the paper"}

// besideFigures holds a method's expected makespans at exponential times against recorded ones.
func (b *bench) besideFigures(method string, budget time.Duration, shops []instance, recorded ...figure) error {
	columns := []column{{cmp.Or(method, "flowcast"), 1}, {"± %", 3}}
	for _, f := range recorded {
		columns = append(columns, column{f.heading, 1}, column{f.gapHeading, 3})
	}
	t := b.table(fmt.Sprintf("%s, %s; %v, one thread; %d fresh runs, ± for 95 %%", meanMakespan, exponentialLaw, budget, b.runs),
		append(columns, column{"seconds", 2})...)
	for _, f := range recorded {
		t.closeWithGaps(f.gapHeading, f.name)
	}
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		result, seconds, err := solveWith(in.shop, flowcast.Options{Method: method, Time: budget, Seed: seed})
		if err != nil {
			return nil, err
		}
		plans, err := b.evaluate(in.shop, meanMakespan, result.Best().Sequence)
		if err != nil {
			return nil, err
		}
		e := plans[0].Values[meanMakespan]
		values := []float64{e.Value, noise(e, e.Value)}
		for _, f := range recorded {
			values = append(values, in.known[f.column], gap(e.Value, in.known[f.column]))
		}
		return append(values, seconds), nil
	})
}

var (
	p90Makespan = objective.Percentile(90, objective.Makespan)
	// The variants of sim-ils, and their names in its paper.
	variants     = []objective.Objective{objective.Nominal(objective.Makespan), meanMakespan, p90Makespan}
	variantNames = []string{"M", "EM", "MP"}
)

// ils runs the variants of sim-ils on the first Taillard shop of each size up to
// 100 jobs, at the paper's three ratios of variance to mean.
func ils(b *bench) error {
	var shops []instance
	for _, vmr := range []float64{0.25, 1, 1.5} {
		for number := 1; number <= 81; number += 10 {
			in := taillardShops(lawOf("lognormal:vmr=%g", vmr), fmt.Sprintf("ta%03d", number))[0]
			in.group = fmt.Sprintf("vmr=%g", vmr)
			in.name += "-" + in.group
			shops = append(shops, in)
		}
	}
	columns := []column{{"nominal", 1}, {"mean over %", 3}, {"p90 over %", 3}}
	heading := func(own, other int) string { return variantNames[own] + " to " + variantNames[other] }
	eachRival(func(own, other int) { columns = append(columns, column{heading(own, other) + " %", 3}) })
	budget := b.budget(time.Second / 5)
	t := b.table(fmt.Sprintf("Lognormal times; %v for each variant, one thread; %d fresh runs\n"+
		"M, EM and MP aim at %s, %s and %s. First M's makespan, its mean over that, and its p90 over the mean;\n"+
		"then each variant beside the others on its own objective",
		budget, b.runs, variants[0], variants[1], variants[2]), columns...)
	eachRival(func(own, other int) {
		t.closeWithPaired(heading(own, other)+" %", fmt.Sprintf("%s on %s", heading(own, other), variants[own]))
	})
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		var orders [][]string
		for i := range variants {
			o := flowcast.Options{Method: "sim-ils", Objectives: variants[i : i+1], Time: budget, Seed: seed}
			result, _, err := solveWith(in.shop, o)
			if err != nil {
				return nil, err
			}
			orders = append(orders, result.Best().Sequence)
		}
		plans, err := b.evaluateAll(in.shop, variants, orders...)
		if err != nil {
			return nil, err
		}
		value := func(variant, aim int) float64 { return plans[variant].Values[variants[aim]].Value }
		values := []float64{value(0, 0), gap(value(0, 1), value(0, 0)), gap(value(0, 2), value(0, 1))}
		eachRival(func(own, other int) { values = append(values, gap(value(own, own), value(other, own))) })
		return values, nil
	})
}

// eachRival calls do with each ordered pair of variants.
func eachRival(do func(own, other int)) {
	for own := range variants {
		for other := range variants {
			if own != other {
				do(own, other)
			}
		}
	}
}

var tardinessAims = []objective.Objective{meanTardiness, objective.SD(objective.Tardiness)}

// releasedShop is of the kind in the paper of nsga2: two machines a stage, uncertain
// times and releases, and one figure for both the tightness and the range of due dates.
func releasedShop(jobs, stages int, load float64, l law) instance {
	s := must(generate.Shop(generate.Options{
		Jobs: jobs, Stages: stages, Seed: uint64(1000*jobs + 10*stages + int(10*load)), Machines: generate.Machines{{Low: 2, High: 2}},
		TardinessFactor: &load, DueRange: &load, ReleaseRange: load / 2, Times: l.Law, Releases: l.Law,
	}))
	in := newInstance(fmt.Sprintf("%dx%d-%g-%s", jobs, stages, load, l), s)
	in.group = fmt.Sprint(jobs, " jobs")
	return in
}

// nsga2 holds the ends of the method's front, after its 100 generations, against
// the baselines. ens2 runs twice: at mean times, and with each swap simulated.
func nsga2(b *bench) error {
	var shops []instance
	for _, jobs := range []int{10, 20} {
		for _, stages := range []int{2, 3} {
			for _, load := range []float64{0.2, 0.6} {
				for _, l := range []law{lawOf("uniform:cv=0.05"), lognormalLaw, lawOf("uniform:cv=0.4")} {
					shops = append(shops, releasedShop(jobs, stages, load, l))
				}
			}
		}
	}
	for i, aim := range tardinessAims {
		if err := b.againstBaselines(shops, i, aim); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) againstBaselines(shops []instance, end int, aim objective.Objective) error {
	rivals := []struct {
		name, method string
		aims         []objective.Objective
	}{{"erd", "erd", nil}, {"neh-edd", "neh-edd", nil}, {"ens2", "ens2", nil}, {"ens2 sim.", "ens2", tardinessAims[:1]}}
	columns := []column{{"nsga2", 1}}
	for _, rival := range rivals {
		columns = append(columns, column{rival.name + " %", 2})
	}
	const title = "%s of the front's best plan for it, and its gap to each baseline; 100 generations; %d fresh runs"
	t := b.table(fmt.Sprintf(title, aim, b.runs), columns...)
	for _, rival := range rivals {
		t.closeWithPaired(rival.name+" %", "nsga2 to "+rival.name)
	}
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		result, _, err := solveWith(in.shop, flowcast.Options{Method: "nsga2", Seed: seed})
		if err != nil {
			return nil, err
		}
		orders := [][]string{frontEnds(result)[end]}
		for _, rival := range rivals {
			order, err := baseline(rival.method, in.shop, rival.aims...)
			if err != nil {
				return nil, err
			}
			orders = append(orders, order)
		}
		plans, err := b.evaluate(in.shop, aim, orders...)
		if err != nil {
			return nil, err
		}
		values := []float64{plans[0].Values[aim].Value}
		for _, plan := range plans[1:] {
			values = append(values, gap(values[0], plan.Values[aim].Value))
		}
		return values, nil
	})
}
