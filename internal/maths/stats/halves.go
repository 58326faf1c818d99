package stats

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// PercentileDiff estimates the percentile of a less that of b.
//
// Its error has two unrelated parts. The scenarios as a whole may be early or late, which
// moves both percentiles, each by its own standard error. And single scenarios fall below
// one percentile but above the other, which is measured on random halves of them.
func PercentileDiff(a, b []float64, level float64) Interval {
	a, b, exp := pair(a, b)
	if len(a) == 0 {
		return Interval{}
	}
	wa, wb := newWindow(a, level), newWindow(b, level)
	pa, pb := Percentile(a, level), Percentile(b, level)
	diff, atLow, atHigh := pa.Value-pb.Value, pa.Low-pb.Low, pa.High-pb.High
	v := around(diff, math.Hypot((atHigh-atLow)/2, crossingMargin(&wa, &wb)))
	if wa.tied || wb.tied {
		// Counts and other lumpy values move by whole steps, which a standard error understates.
		v.Low, v.High = min(v.Low, atLow, atHigh), max(v.High, atLow, atHigh)
	}
	return v.ldexp(exp)
}

// crossingMargin is the half width that comes from the two plans ranking the scenarios
// differently. Each half is read at the rank where the two percentiles lie in it on average:
// reading it at the level would count this error twice for plans that are nearly the same.
func crossingMargin(a, b *window) float64 {
	const halves = 200
	n := len(a.runs)
	source := rand.NewPCG(1, 1) // the same runs give the same interval
	half := make(set, len(a.toLow))
	var sum, squares float64
	for i := range halves {
		for j := range half {
			half[j] = source.Uint64()
		}
		// Rounding goes up and down in turn.
		k := (a.rankIn(half) + b.rankIn(half) + i%2) / 2
		off := (a.at(half, k) - a.Value) - (b.at(half, k) - b.Value)
		sum += off
		squares += off * off
	}
	return t95(min(n, halves)) * math.Sqrt(max(squares-sum*sum/halves, 0)/halves)
}

// set has a bit for each scenario.
type set []uint64

func (s set) add(i int)      { s[i/64] |= 1 << (i % 64) }
func (s set) has(i int) bool { return s[i/64]>>(i%64)&1 == 1 }

func (s set) common(other set) (count int) {
	for i, word := range s {
		count += bits.OnesCount64(word & other[i])
	}
	return count
}

// window holds the runs near a percentile, some √n of them, among which
// the percentile of a random half all but surely falls.
type window struct {
	Interval
	runs []float64
	// toLow holds the runs at or below Low.
	toLow set
	// before holds the runs that sort before the percentile.
	before set
	// inside lists the runs between Low and High, in rising order.
	inside []int
	// tied says that several runs equal the percentile.
	tied bool
}

func newWindow(runs []float64, level float64) window {
	const standardErrors = 4
	words := (len(runs) + 63) / 64
	w := window{Interval: orderStatistics(runs, level, standardErrors), runs: runs, toLow: make(set, words), before: make(set, words)}
	var equal []int
	for i, x := range runs {
		if x <= w.Low {
			w.toLow.add(i)
		} else if x < w.High {
			w.inside = append(w.inside, i)
		}
		if x < w.Value {
			w.before.add(i)
		} else if x == w.Value {
			equal = append(equal, i)
		}
	}
	for _, i := range equal[:Rank(len(runs), level)-w.before.common(w.before)] {
		w.before.add(i)
	}
	w.tied = len(equal) > 1
	slices.SortFunc(w.inside, func(i, j int) int { return cmp.Compare(runs[i], runs[j]) })
	return w
}

// rankIn returns the index that the percentile of all runs has among those in the half.
func (w *window) rankIn(half set) int { return half.common(w.before) }

// at returns the run of index k in rising order among those in the half, kept within the window.
func (w *window) at(half set, k int) float64 {
	k -= half.common(w.toLow)
	if k < 0 {
		return w.Low
	}
	for _, i := range w.inside {
		k -= oneIf(half.has(i))
		if k < 0 {
			return w.runs[i]
		}
	}
	return w.High
}
