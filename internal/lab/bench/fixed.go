package main

import (
	"fmt"
	"math"
	"path"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

// doubtful names the shops whose listed makespans lie far below what other solvers reach. They are a group of their own.
var doubtful = []string{"hybrid/pan_181", "hybrid/pan_271"}

func fixed(b *bench) error {
	shops, err := b.corpusShops(fixedLaw, "setups", "tardiness", "hybrid")
	if err != nil {
		return err
	}
	shops = slices.DeleteFunc(shops, func(in instance) bool { return in.known == nil })
	for i := range shops {
		shops[i].group = path.Dir(shops[i].name)
		if slices.Contains(doubtful, shops[i].name) {
			shops[i].group += ", doubtful"
		}
	}
	budget := b.budget(5 * time.Second)
	t := b.table(fmt.Sprintf("Fixed times; %v, one thread. A miss of a best-known 0 has no gap, and is in no mean of gaps", budget),
		slices.Concat(bestKnownColumns, listColumns)...)
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		values, err := besideBest(in, in.measure, in.known[bestKnown], budget, seed)
		if err != nil {
			return nil, err
		}
		if path.Dir(in.name) != "hybrid" {
			return append(values, slices.Repeat([]float64{math.NaN()}, len(listColumns))...), nil
		}
		aim := objective.Nominal(in.measure)
		o := flowcast.Options{Objectives: []objective.Objective{aim}, Dispatch: flowcast.DispatchBest, Time: budget, Seed: seed}
		result, seconds, err := solveWith(in.shop, o)
		if err != nil {
			return nil, err
		}
		value := result.Best().Values[aim].Value
		return append(values, value, gap(value, in.known[bestKnown]), gap(value, values[0]), seconds), nil
	})
}

func flexible(b *bench) error {
	shops, err := b.corpusShops(fixedLaw, "flexible")
	if err != nil {
		return err
	}
	shops = slices.DeleteFunc(shops, func(in instance) bool { return in.known == nil })
	for i := range shops {
		shops[i].group = "flexible"
	}
	budget := b.budget(5 * time.Second)
	t := b.table(fmt.Sprintf("The makespan at fixed times; %v, one thread", budget), bestKnownColumns...)
	t.closeWithGaps("gap %", "the best known")
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		return besideBest(in, in.measure, in.known[bestKnown], budget, seed)
	})
}

// listColumns are for the plan with the best lists, which the best-known makespans of hybrid shops allow.
var listColumns = []column{{"lists", 1}, {"lists gap %", 3}, {"to arrival %", 3}, {"lists secs", 2}}

var bestKnownColumns = []column{{"flowcast", 1}, {"best known", 1}, {"gap %", 3}, {"seconds", 2}}

// besideBest solves a shop at fixed times, and returns the figures of bestKnownColumns.
func besideBest(in instance, measure objective.Measure, best float64, budget time.Duration, seed uint64) ([]float64, error) {
	aim := objective.Nominal(measure)
	result, seconds, err := solve(in.shop, budget, seed, aim)
	if err != nil {
		return nil, err
	}
	value := result.Best().Values[aim].Value
	return []float64{value, best, gap(value, best), seconds}, nil
}

const bestMakespan = "best_makespan"

func (b *bench) bestKnownTaillard() ([]instance, error) {
	return b.referenceShops("taillard.csv", fixedLaw, bestMakespan)
}

func taillard(b *bench) error {
	shops, err := b.bestKnownTaillard()
	if err != nil {
		return err
	}
	each := b.budget(5 * time.Millisecond)
	t := b.table(fmt.Sprintf("Makespan at fixed times; jobs × stages × %v, one thread", each), bestKnownColumns...)
	t.closeWithGaps("gap %", "the best known")
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		budget := each * time.Duration(len(in.shop.Jobs)*len(in.shop.Stages))
		return besideBest(in, objective.Makespan, in.known[bestMakespan], budget, seed)
	})
}

// peer holds flowcast against two algorithms of fontanf/shopschedulingsolver: run
// in turn with it where the binary is given, and else as they were recorded.
func peer(b *bench) error {
	const beamColumn, localColumn = "beam_search_5s", "local_search_5s"
	shops, err := b.referenceShops("peer_deterministic.csv", fixedLaw, beamColumn, localColumn)
	if err != nil {
		return err
	}
	all, err := b.bestKnownTaillard()
	if err != nil {
		return err
	}
	budget := b.budget(5 * time.Second)
	origin := "The peer's figures are recorded ones, of 5 s"
	if b.peer != "" {
		origin = "Each of the peer's algorithms gets the same"
	}
	t := b.table(fmt.Sprintf("Makespan at fixed times; %v, one thread. %s", budget, origin),
		slices.Concat(bestKnownColumns, []column{{"peer beam", 1}, {"peer local", 1}, {"peer gap %", 3}, {"to peer %", 3}})...)
	t.closeWithGaps("gap %", "the best known")
	t.closeWithGaps("to peer %", "the better of the peer's two")
	return t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		at := slices.IndexFunc(all, func(other instance) bool { return other.name == in.name })
		if at < 0 {
			return nil, fmt.Errorf("%s has no best-known makespan for it", b.reference)
		}
		best, beam, local := all[at].known[bestMakespan], in.known[beamColumn], in.known[localColumn]
		if b.peer != "" {
			for i, makespan := range []*float64{&beam, &local} {
				*makespan, err = b.runPeer(peerAlgorithms[i], in.shop, budget, seed)
				if err != nil {
					return nil, err
				}
			}
		}
		values, err := besideBest(in, objective.Makespan, best, budget, seed)
		if err != nil {
			return nil, err
		}
		return append(values, beam, local, gap(min(beam, local), best), gap(values[0], min(beam, local))), nil
	})
}
