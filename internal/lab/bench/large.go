package main

import (
	"fmt"
	"math"
	"path/filepath"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// largeCase is a large shop, and a simple rule to hold its plans against.
type largeCase struct {
	name   string
	shop   func() *shop.Shop
	budget time.Duration
	aims   []objective.Objective
	rule   string
}

var largeCases = []largeCase{
	{"ta111", func() *shop.Shop { return must(readTaillard("ta111")) }, 2 * time.Second, []objective.Objective{meanMakespan}, "neh"},
	{"setups-100x20", func() *shop.Shop { return setupShop(100, 20, 1) }, 10 * time.Second, []objective.Objective{
		objective.Mean(objective.EarlinessTardiness), objective.SD(objective.EarlinessTardiness),
		objective.Mean(objective.CustomerImportance), objective.Mean(objective.ProductImportance),
	}, "edd"},
}

func large(b *bench) error {
	outcome := errNoShops
	for _, l := range largeCases {
		if !b.wants(l.name) {
			continue
		}
		outcome = l.run(b)
		if outcome != nil {
			return fmt.Errorf("%s: %w", l.name, outcome)
		}
	}
	return outcome
}

func (l largeCase) run(b *bench) error {
	s := lognormalLaw.over(l.shop())
	rule, err := baseline(l.rule, s)
	if err != nil {
		return err
	}
	budget := b.budget(l.budget)
	_, method := peakMemory()
	cost := b.table(fmt.Sprintf("%s, %s; %v, all cores, default runs; a process of its own, whose memory is %s",
		l.name, lognormalLaw, budget, method),
		column{"seconds", 2}, column{"MB", 0}, column{"plans", 0}, column{"runs", 0})
	comparisons := make([][]row, len(l.aims))
	for seed := range uint64(b.seeds) {
		o := flowcast.Options{Objectives: l.aims, Time: budget, Seed: seed + 1}
		r, err := solveInChild(request{Shop: l.name, Law: lognormalLaw.Law, Options: o})
		if err != nil {
			return err
		}
		cost.line(fmt.Sprintf("%s, seed %d", l.name, seed+1), []float64{r.seconds, r.Megabytes, float64(r.Plans), float64(r.Runs)})
		for i, aim := range l.aims {
			c, err := b.compare(s, aim, r.Ends[i], rule)
			if err != nil {
				return err
			}
			comparisons[i] = append(comparisons[i], row{values: c.withRatio()})
		}
	}
	quality := &table{bench: b, columns: ratioColumns(l.rule)}
	b.printf("\nThe best plan for each objective; means over the seeds, %d fresh runs, ± for 95 %%\n", b.runs)
	quality.head("objective")
	for i, aim := range l.aims {
		quality.line(aim.String(), means(comparisons[i]))
	}
	return nil
}

// growth reads and solves ever larger lines, each in a process of its own.
func growth(b *bench) error {
	const stages, longest = 20, 10_000
	var cases []instance
	sizes := map[string]int{}
	for _, jobs := range []int{50, 500, 5000, longest} {
		in := instance{name: fmt.Sprintf("%dx%d", jobs, stages), group: lognormalLaw.String()}
		if jobs == longest {
			in.name, in.group = in.name+"-fixed", "fixed"
		}
		cases, sizes[in.name] = append(cases, in), jobs
	}
	limit := b.budget(10 * time.Second)
	_, method := peakMemory()
	t := b.table(fmt.Sprintf("Reading a CSV file and solving it on all cores: %s at the default effort, or fixed times for %v\n"+
		"Memory is %s. The gaps are to the lower bound: of the plan at mean times, and of its expected makespan",
		lognormalLaw, limit, method),
		column{"read s", 3}, column{"read MB", 0}, column{"all s", 2}, column{"all MB", 0}, column{"runs", 0},
		column{"gap %", 3}, column{"mean gap %", 3})
	return t.fill(cases, func(in instance, seed uint64) ([]float64, error) {
		r := request{File: filepath.Join(b.scratch, "shop.csv"), Law: lognormalLaw.Law}
		r.Options = flowcast.Options{Seed: seed, Effort: b.scale}
		if sizes[in.name] == longest {
			r.Law, r.Options = fixedLaw.Law, flowcast.Options{Seed: seed, Time: limit}
		}
		if err := shopfile.Write(r.File, newGenerator(sizes[in.name], stages, seed).shop); err != nil {
			return nil, err
		}
		a, err := solveInChild(r)
		return []float64{a.ReadSeconds, a.ReadMegabytes, a.seconds, a.Megabytes, float64(a.Runs),
			gap(a.Nominal, a.Bound), gap(a.Mean, a.Bound)}, err
	})
}

// estimateTurns is how many processes are timed for each seed.
const estimateTurns = 5

// estimate times the final estimate. Each turn is a new process, as the first touch
// of its memory is part of what a user waits for.
func estimate(b *bench) error {
	runs := max(int(100_000*b.scale), 2)
	t := b.table(fmt.Sprintf("%d fresh runs of ta051 (50x20) on one thread, with all statistics and job details; "+
		"the least of %d processes\nsolve searches for 1 ms, and runs the shop's own order too", runs, estimateTurns),
		column{"seconds", 3}, column{"CPU seconds", 3}, column{"MB", 0})
	var cases []instance
	requests := map[string]request{}
	for _, law := range []string{"lognormal:cv=0.25", "lognormal:vmr=1", "exponential"} {
		for _, command := range []string{"evaluate", "solve"} {
			r := request{File: "taillard:51", Law: dist.MustParse(law), Evaluate: command == "evaluate", Threads: 1}
			r.Options.Runs = runs
			if !r.Evaluate {
				r.Options.Time = time.Millisecond
			}
			name := command + "/" + law
			cases, requests[name] = append(cases, instance{name: name, group: command}), r
		}
	}
	return t.fill(cases, func(in instance, seed uint64) ([]float64, error) {
		r, seconds, cpu, megabytes := requests[in.name], math.Inf(1), math.Inf(1), 0.0
		r.Options.Seed = seed
		for range estimateTurns {
			answer, err := solveInChild(r)
			if err != nil {
				return nil, err
			}
			seconds, cpu, megabytes = min(seconds, answer.seconds), min(cpu, answer.cpuSeconds), max(megabytes, answer.Megabytes)
		}
		return []float64{seconds, cpu, megabytes}, nil
	})
}
