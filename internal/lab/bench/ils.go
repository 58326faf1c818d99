package main

import (
	"fmt"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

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
			in, err := taillardShop(fmt.Sprintf("ta%03d", number), lawOf("lognormal:vmr=%g", vmr))
			if err != nil {
				return err
			}
			in.group = fmt.Sprintf("vmr=%g", vmr)
			in.name += "-" + in.group
			shops = append(shops, in)
		}
	}
	columns := []column{{"nominal", 1}, {"mean over %", 3}, {"p90 over %", 3}}
	const trendColumns = 3
	var labels []string
	eachRival(func(own, other int) {
		columns = append(columns, column{variantNames[own] + " to " + variantNames[other] + " %", 3})
		labels = append(labels, fmt.Sprintf("%s to %s on %s", variantNames[own], variantNames[other], variants[own]))
	})
	budget := b.budget(time.Second / 5)
	t := b.table(fmt.Sprintf("Lognormal times; %v for each variant, one thread; %d fresh runs\n"+
		"M, EM and MP aim at %s, %s and %s. First M's makespan, its mean over that, and its p90 over the mean;\n"+
		"then each variant beside the others on its own objective",
		budget, b.runs, variants[0], variants[1], variants[2]), columns...)
	err := t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		var orders [][]string
		for i := range variants {
			result, _, err := solveWith(in.shop, flowcast.Options{Method: "sim-ils", Objectives: variants[i : i+1], Time: budget, Seed: seed})
			if err != nil {
				return nil, err
			}
			orders = append(orders, result.Best().Sequence)
		}
		plans, err := b.judgeAll(in.shop, variants, orders...)
		if err != nil {
			return nil, err
		}
		value := func(variant, aim int) float64 { return plans[variant].Values[variants[aim]].Value }
		values := []float64{value(0, 0), gap(value(0, 1), value(0, 0)), gap(value(0, 2), value(0, 1))}
		eachRival(func(own, other int) { values = append(values, gap(value(own, own), value(other, own))) })
		return values, nil
	})
	if err != nil {
		return err
	}
	for i, label := range labels {
		t.paired(columns[trendColumns+i].name, label)
	}
	return nil
}

func eachRival(do func(own, other int)) {
	for own := range variants {
		for other := range variants {
			if own != other {
				do(own, other)
			}
		}
	}
}
