package stats

import (
	"math"
	"slices"
	"sync"
)

// Rank returns the index, among n runs in rising order, of the least run that has
// level per cent of the runs at or below it.
func Rank(n int, level float64) int {
	// A product that should be whole may come out a few bits above.
	count := math.Ceil(float64(n) * level / 100 * (1 - 1e-14))
	if !(count > 1) || n < 1 {
		return 0
	}
	return int(min(count, float64(n))) - 1
}

// Percentile estimates the least value that has level per cent of the runs at or
// below it. The ends of the interval are runs too, so it holds under any law, but
// it stops at the least and greatest run: it needs at least 4 runs beyond the percentile.
func Percentile(xs []float64, level float64) Interval {
	if len(xs) == 0 {
		return Interval{}
	}
	return orderStatistics(xs, level, z95)
}

// orderStatistics returns the percentile and the runs z standard errors to each side of it.
func orderStatistics(xs []float64, level, z float64) Interval {
	n, k := len(xs), Rank(len(xs), level)
	// The count of runs below the true percentile is binomial. These are its quantiles, by Cornish and Fisher.
	p := min(max(level/100, 0), 1)
	centre := float64(n)*p + (1-2*p)*(z*z-1)/6 - 0.5
	half := z * math.Sqrt(float64(n)*p*(1-p))
	low := min(max(int(math.Ceil(centre-half))-1, 0), max(k-1, 0))
	high := max(min(int(math.Ceil(centre+half)), n-1), min(k+1, n-1))

	buffer := buffers.Get().(*[]float64)
	defer buffers.Put(buffer)
	xs, below := aroundRanks(xs, low, high, buffer)
	low, k, high = low-below, k-below, high-below
	v := Interval{Value: Select(xs, k)}
	v.High = Select(xs[k:], high-k)
	v.Low = v.Value
	if low < k {
		v.Low = Select(xs[:k], low)
	}
	return v
}

var buffers = sync.Pool{New: func() any { return new([]float64) }}

// aroundRanks copies to the buffer some runs that include those of ranks low to high, and
// counts the runs below them. Of many runs it keeps only those between two of a small
// sample, unless the sample misleads.
func aroundRanks(xs []float64, low, high int, buffer *[]float64) (kept []float64, below int) {
	const size, errors = 1024, 4
	n := len(xs)
	*buffer = slices.Grow((*buffer)[:0], n)
	kept = (*buffer)[:n]
	if n >= 8*size {
		sample := kept[:size]
		for i := range sample {
			sample[i] = xs[i*n/size]
		}
		edge := func(rank int, side float64) float64 {
			p := float64(rank) / float64(n)
			if at := int(p*size + side*(errors*math.Sqrt(size*p*(1-p))+2)); at >= 0 && at < size {
				return Select(sample, at)
			}
			return side * math.Inf(1)
		}
		least, most, count := edge(low, -1), edge(high, 1), 0
		for _, x := range xs {
			under := oneIf(x < least)
			kept[count] = x
			below, count = below+under, count+oneIf(x <= most)-under
		}
		if below <= low && high < below+count {
			return kept[:count], below
		}
	}
	copy(kept, xs)
	return kept, 0
}
