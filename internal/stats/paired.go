package stats

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// pair copies the runs that a and b have in common, in units of 2^exp.
func pair(a, b []float64) (x, y []float64, exp int) {
	n := min(len(a), len(b))
	exp = exponent(max(largest(a[:n]), largest(b[:n])))
	return inUnits(a[:n], exp), inUnits(b[:n], exp), exp
}

// meanDiff is Student's interval for the mean of a − b. It overwrites a.
func meanDiff(a, b []float64) Interval {
	for i := range a {
		a[i] -= b[i]
	}
	return Mean(a)
}

// margin is the half width for a difference of two statistics, from their influences.
func margin(a, b []float64) float64 {
	v := meanDiff(a, b)
	return (v.High - v.Low) / 2
}

// MeanDiff estimates the mean of a less the mean of b.
func MeanDiff(a, b []float64) Interval {
	a, b, exp := pair(a, b)
	return meanDiff(a, b).ldexp(exp)
}

// SDDiff estimates the standard deviation of a less that of b.
func SDDiff(a, b []float64) Interval {
	a, b, exp := pair(a, b)
	diff := sdInfluence(a) - sdInfluence(b)
	return around(diff, margin(a, b)).ldexp(exp)
}

// CVaRDiff estimates the cvar of a less that of b.
func CVaRDiff(a, b []float64, level float64) Interval {
	x, y, exp := pair(a, b)
	percentileA, cvarA := cvarInfluence(x, level)
	percentileB, cvarB := cvarInfluence(y, level)
	if cvarA == percentileA.Value && cvarB == percentileB.Value {
		// No run lies beyond either percentile, so the influences say nothing.
		return PercentileDiff(a, b, level)
	}
	return around(cvarA-cvarB, margin(x, y)).ldexp(exp)
}

// PercentileDiff estimates the percentile of a less that of b. Its standard error is the
// spread of that difference over random halves of the scenarios, which, unlike a
// formula with densities, also holds with ties and for plans that are nearly the same.
func PercentileDiff(a, b []float64, level float64) Interval {
	const halves = 200
	a, b, exp := pair(a, b)
	n := len(a)
	if n == 0 {
		return Interval{}
	}
	nearA, nearB := newWindow(a, level), newWindow(b, level)
	diff := nearA.Value - nearB.Value

	source := rand.NewPCG(1, 1) // the same runs give the same interval
	half := make([]uint64, len(nearA.below))
	var sum, squares float64
	for done := 0; done < halves; {
		size := drawHalf(half, n, source)
		if size == 0 {
			continue
		}
		k := Rank(size, level)
		off := nearA.at(half, k) - nearB.at(half, k) - diff
		sum += off
		squares += off * off
		done++
	}
	variance := max(squares-sum*sum/halves, 0) / (halves - 1)
	return around(diff, t95(min(n, halves))*math.Sqrt(variance)).ldexp(exp)
}

// drawHalf sets each of the first n bits with probability ½, and counts those set.
func drawHalf(half []uint64, n int, source *rand.PCG) (size int) {
	for i := range half {
		half[i] = source.Uint64() >> max(64*(i+1)-n, 0)
		size += bits.OnesCount64(half[i])
	}
	return size
}

// window holds the runs near a percentile, some √n of them, among which
// the percentile of a random half all but surely falls.
type window struct {
	Interval
	runs []float64
	// below has a bit for each run at or below Low.
	below []uint64
	// inside lists the runs between Low and High, in rising order.
	inside []int
}

func newWindow(runs []float64, level float64) window {
	const standardErrors = 4
	w := window{Interval: orderStatistics(runs, level, standardErrors), runs: runs, below: make([]uint64, (len(runs)+63)/64)}
	for i, x := range runs {
		if x <= w.Low {
			w.below[i/64] |= 1 << (i % 64)
		} else if x < w.High {
			w.inside = append(w.inside, i)
		}
	}
	slices.SortFunc(w.inside, func(i, j int) int { return cmp.Compare(runs[i], runs[j]) })
	return w
}

// at returns the run of index k in rising order among those in the half, kept within the window.
func (w *window) at(half []uint64, k int) float64 {
	for i, word := range half {
		k -= bits.OnesCount64(word & w.below[i])
	}
	if k < 0 {
		return w.Low
	}
	for _, i := range w.inside {
		if k -= int(half[i/64] >> (i % 64) & 1); k < 0 {
			return w.runs[i]
		}
	}
	return w.High
}
