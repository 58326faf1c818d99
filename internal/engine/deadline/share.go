package deadline

import (
	"context"
	"math"
	"slices"
)

// Cost is what it costs a factory to start at a time: more for an earlier start.
type Cost func(factory int, start float64) float64

// Equal gives each of f factories the probability p^(1/f) (Hatami et al. 2018).
func Equal(factories int, p float64) []float64 {
	return slices.Repeat([]float64{math.Pow(p, 1/float64(factories))}, factories)
}

// Best returns the probabilities, with product p, whose starts cost least in all.
// It keeps every start at or after 0 where that can be done.
//
// The risk, −log p, is cut into equal parts and shared out by dynamic programming,
// which needs no smooth or convex costs. The parts divide evenly among the
// factories, so Best never costs more than Equal does with no start before 0.
func Best(factories []*Factory, p float64, cost Cost) []float64 {
	parts, equal := len(factories)*max(600/len(factories), 4), Equal(len(factories), p)
	if len(factories) == 1 {
		return equal
	}
	total := func(shares []float64) (sum float64) {
		for i, start := range RoughStarts(factories, shares) {
			sum += cost(i, start)
		}
		return sum
	}
	for _, earliest := range []float64{0, math.Inf(-1)} {
		raw := share(factories, p, parts, cost, earliest, (*Factory).startAt)
		if raw == nil {
			continue
		}
		// The least cost lies in a flat valley, where the runs' luck picks the spot.
		// Smoothed starts find its middle, unless a law has steps.
		smooth := share(factories, p, parts, cost, earliest, (*Factory).smoothStartAt)
		if price := total(smooth); price <= total(raw)*1.002 && price <= total(equal) {
			return smooth
		}
		return raw
	}
	return equal
}

// share returns nil where no sharing has all starts at or after the earliest.
func share(factories []*Factory, p float64, parts int, cost Cost, earliest float64, startAt func(*Factory, float64) float64) []float64 {
	probability := func(own int) float64 { return math.Pow(p, float64(own)/float64(parts)) }
	// least[used] is the least cost of the factories so far with that many parts.
	least, taken := make([]float64, parts+1), make([][]int, len(factories))
	for i, f := range factories {
		next := slices.Repeat([]float64{math.Inf(1)}, parts+1)
		taken[i] = make([]int, parts+1)
		for own := range parts + 1 {
			// The runs say nothing about a risk too small to show in them.
			if f.startAt(probability(own)) < earliest || !f.Source.Fixed() && f.allowed(probability(own)) == 0 {
				continue
			}
			price := cost(i, startAt(f, probability(own)))
			for used := own; used <= parts; used++ {
				if total := least[used-own] + price; total < next[used] {
					next[used], taken[i][used] = total, own
				}
			}
		}
		least = next
	}
	if math.IsInf(least[parts], 1) {
		return nil
	}
	shares := make([]float64, len(factories))
	for i, left := len(factories)-1, parts; i >= 0; i-- {
		shares[i] = probability(taken[i][left])
		left -= taken[i][left]
	}
	return shares
}

// Starts returns the latest start at which each factory has its probability. If the
// context ends first, they are the RoughStarts.
func Starts(ctx context.Context, factories []*Factory, shares []float64) []float64 {
	starts := make([]float64, len(factories))
	for i, f := range factories {
		starts[i] = f.settle(ctx, shares[i])
	}
	return starts
}

// RoughStarts is Starts from the runs already made. It is the same but where jobs
// overtake and releases bind.
func RoughStarts(factories []*Factory, shares []float64) []float64 {
	starts := make([]float64, len(factories))
	for i, f := range factories {
		starts[i] = f.startAt(shares[i])
	}
	return starts
}

// Runs returns how many runs to make of each factory, at a price for one run of
// all: as many as the work allows, and enough to see each factory's tail.
func Runs(factories int, p, price float64) int {
	const work, usual, most = 2.5e9, 500_000, 5_000_000
	risk := 1 - Equal(factories, p)[0]
	return int(min(max(min(work/price, max(usual, 2000/risk)), 100/risk), most))
}
