package stats

import "math"

// Moments estimates a mean without keeping the runs. The zero Moments holds no runs.
type Moments struct {
	n int
	// The sums are of x·scale − origin, where origin is the first run, so that
	// nothing cancels, and scale is 2^−exponent(reach), so that nothing overflows.
	origin, sum, squares float64
	scale                float64
	// reach is above the size of every run so far.
	reach float64
}

// Add takes in one run.
func (m *Moments) Add(x float64) {
	if math.Abs(x) >= m.reach {
		m.setReach(min(max(2*math.Abs(x), 0x1p-1000), math.MaxFloat64))
	}
	if m.n == 0 {
		m.origin = x * m.scale
	}
	d := x*m.scale - m.origin
	m.n++
	m.sum += d
	m.squares += d * d
}

func (m *Moments) setReach(reach float64) {
	shift := exponent(m.reach) - exponent(reach)
	m.origin, m.sum, m.squares = math.Ldexp(m.origin, shift), math.Ldexp(m.sum, shift), math.Ldexp(m.squares, 2*shift)
	m.reach, m.scale = reach, math.Ldexp(1, -exponent(reach))
}

// Merge takes in the runs of other. The last bits depend on the order of merging.
func (m *Moments) Merge(other Moments) {
	if other.n == 0 {
		return
	}
	if m.n == 0 {
		*m = other
		return
	}
	reach := max(m.reach, other.reach)
	m.setReach(reach)
	other.setReach(reach)
	d, n := other.origin-m.origin, float64(other.n)
	m.n += other.n
	m.sum += other.sum + n*d
	m.squares += other.squares + d*(2*other.sum+n*d)
}

// N returns the number of runs.
func (m Moments) N() int { return m.n }

// Mean estimates the expected value, with Student's interval.
func (m Moments) Mean() Interval {
	if m.n == 0 {
		return Interval{}
	}
	n := float64(m.n)
	variance := max(m.squares-m.sum*m.sum/n, 0) / max(n-1, 1)
	return around(m.origin+m.sum/n, t95(m.n)*math.Sqrt(variance/n)).ldexp(exponent(m.reach))
}

// Mean estimates the expected value, with Student's interval.
func Mean(xs []float64) Interval {
	var m Moments
	for len(xs) > 0 {
		m.Add(xs[0])
		// The same as Add while the runs stay within reach, with the sums in registers.
		i, sum, squares := 1, m.sum, m.squares
		for ; i < len(xs) && math.Abs(xs[i]) < m.reach; i++ {
			d := xs[i]*m.scale - m.origin
			sum, squares = sum+d, squares+d*d
		}
		m.n, m.sum, m.squares, xs = m.n+i-1, sum, squares, xs[i:]
	}
	return m.Mean()
}
