package main

import (
	"fmt"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

const longLine, fourAims = "ta111", "setups-100x20"

func largeShop(name string) (*shop.Shop, error) {
	switch name {
	case longLine:
		s, err := shopfile.Read("taillard:111")
		if err != nil {
			return nil, err
		}
		return lognormalLaw.over(s), nil
	case fourAims:
		return lognormalLaw.over(setupShop(100, 20, 1)), nil
	}
	return nil, fmt.Errorf("there is no large shop %q", name)
}

// trial is a large shop, and a simple rule to hold its plans against.
type trial struct {
	name   string
	budget time.Duration
	aims   []objective.Objective
	rule   string
}

var trials = []trial{
	{longLine, 2 * time.Second, []objective.Objective{meanMakespan}, "neh"},
	{fourAims, 10 * time.Second, []objective.Objective{
		objective.Mean(objective.EarlinessTardiness), objective.SD(objective.EarlinessTardiness),
		objective.Mean(objective.CustomerImportance), objective.Mean(objective.ProductImportance),
	}, "edd"},
}

func large(b *bench) error {
	outcome := errNoShops
	for _, tr := range trials {
		if !b.wants(tr.name) {
			continue
		}
		if outcome = tr.run(b); outcome != nil {
			return fmt.Errorf("%s: %w", tr.name, outcome)
		}
	}
	return outcome
}

func (tr trial) run(b *bench) error {
	s, err := largeShop(tr.name)
	if err != nil {
		return err
	}
	rule, err := baseline(tr.rule, s)
	if err != nil {
		return err
	}
	budget := b.budget(tr.budget)
	_, method := peakMemory()
	cost := b.table(fmt.Sprintf("%s, %s; %v, all cores, default runs; a process of its own, whose memory is %s", tr.name, lognormalLaw, budget, method),
		column{"seconds", 2}, column{"MB", 0}, column{"plans", 0}, column{"runs", 0})
	duels := make([][]row, len(tr.aims))
	for seed := range uint64(b.seeds) {
		r, err := solveInChild(request{Shop: tr.name, Options: flowcast.Options{Objectives: tr.aims, Time: budget, Seed: seed + 1}})
		if err != nil {
			return err
		}
		cost.line(fmt.Sprintf("%s, seed %d", tr.name, seed+1), []float64{r.seconds, r.Megabytes, float64(r.Plans), float64(r.Runs)})
		for i, aim := range tr.aims {
			d, err := b.duel(s, aim, r.Ends[i], rule)
			if err != nil {
				return err
			}
			duels[i] = append(duels[i], row{values: []float64{d.ours, d.rival, ratio(d.ours, d.rival), d.gap(), d.noise}})
		}
	}
	quality := &table{bench: b, columns: []column{{"flowcast", 1}, {tr.rule, 1}, {"ratio", 4}, {"gap %", 3}, {"± %", 3}}}
	b.printf("\nThe best plan for each objective; means over the seeds, %d fresh runs, ± for 95 %%\n", b.runs)
	quality.head("objective")
	for i, aim := range tr.aims {
		quality.line(aim.String(), means(duels[i]))
	}
	return nil
}
