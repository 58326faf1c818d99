package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/flowcast/flowcast/objective"
)

// peer holds flowcast against two algorithms of fontanf/shopschedulingsolver: run
// in turn with it where the binary is given, and else as they were recorded.
func peer(b *bench) error {
	const beamColumn, localColumn = "beam_search_5s", "local_search_5s"
	shops, err := b.referenceShops("peer_deterministic.csv", fixedLaw, beamColumn, localColumn)
	if err != nil {
		return err
	}
	all, err := b.taillardShops()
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
	err = t.fill(shops, func(in instance, seed uint64) ([]float64, error) {
		at := slices.IndexFunc(all, func(other instance) bool { return other.name == in.name })
		if at < 0 {
			return nil, fmt.Errorf("%s has no best-known makespan for it", b.reference)
		}
		best, beam, local := all[at].known[bestMakespan], in.known[beamColumn], in.known[localColumn]
		if b.peer != "" {
			for i, makespan := range []*float64{&beam, &local} {
				if *makespan, err = b.runPeer(peerAlgorithms[i], in.shop, budget, seed); err != nil {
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
	if err != nil {
		return err
	}
	t.gaps("gap %", "the best known")
	t.gaps("to peer %", "the better of the peer's two")
	return nil
}
