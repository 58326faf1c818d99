package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is a mean with its 95 % t interval.
type Estimate struct {
	Value, Low, High float64
	N                int // the independent values behind it; below 2 there is no interval
}

// ExcludesZero reports whether there is an interval and it leaves out 0.
func (e Estimate) ExcludesZero() bool { return e.N > 1 && (e.Low > 0 || e.High < 0) }

func estimate(xs []float64) Estimate {
	n := float64(len(xs))
	if n == 0 {
		return Estimate{}
	}
	m, half := mean(xs), 0.0
	if n > 1 {
		half = math.Sqrt(sumOfSquares(xs)/(n-1)/n) * distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1-Level/2)
	}
	return Estimate{m, m - half, m + half, len(xs)}
}

// units are the things taken as independent: the instances, or where there is
// only one, the observations.
func (d Data) units(f Factor) [][]float64 {
	if len(d.Blocks.Levels) == 1 {
		return groups(d.Y, f.Of, len(f.Levels))
	}
	of, n := cross(len(d.Y), d.Blocks, f)
	level := make([]int, n)
	for i, unit := range of {
		level[unit] = f.Of[i]
	}
	return groups(groupMeans(d.Y, of, n), level, len(f.Levels))
}

// Means estimates the response at each level of a factor. Each instance counts
// once, however many runs it had.
func Means(d Data, factor int) []Estimate {
	var means []Estimate
	for _, xs := range d.units(d.Factors[factor]) {
		means = append(means, estimate(xs))
	}
	return means
}

// Overall is Means for all the observations together.
func Overall(d Data) Estimate { return estimate(d.units(oneBlock(len(d.Y)))[0]) }

// CellMeans is Means for each level of a (the rows) with each level of b.
func CellMeans(d Data, a, b int) [][]Estimate {
	rows, columns := d.Factors[a], d.Factors[b]
	both := Factor{Levels: make([]string, len(rows.Levels)*len(columns.Levels)), Of: make([]int, len(d.Y))}
	for i := range both.Of {
		both.Of[i] = rows.Of[i]*len(columns.Levels) + columns.Of[i]
	}
	var means []Estimate
	for _, xs := range d.units(both) {
		means = append(means, estimate(xs))
	}
	return slices.Collect(slices.Chunk(means, len(columns.Levels)))
}

// Gap is how far the response at one level lies above that at another.
type Gap struct {
	Level, Base int
	Difference  Estimate // N is 0 if the two never met under equal conditions
	PerCent     Estimate // of the base, instance by instance; N is 0 unless all bases are above 0
}

// allPairs is the most levels that are all compared with each other.
const allPairs = 5

// Gaps compares a factor's levels: all pairs of a few, or else each with the first.
func Gaps(d Data, factor int) (gaps []Gap) {
	rows, unit := d.matched(factor)
	k := len(d.Factors[factor].Levels)
	for base := 0; base == 0 || base < k && k <= allPairs; base++ {
		for level := base + 1; level < k; level++ {
			gaps = append(gaps, gap(rows, unit, level, base))
		}
	}
	return gaps
}

// Compare gives the gap between two of a factor's levels.
func Compare(d Data, factor, level, base int) Gap {
	rows, unit := d.matched(factor)
	return gap(rows, unit, level, base)
}

// gap uses only observations that agree in the instance and in the other factors,
// so a missing run does not tilt it. Each unit counts once.
func gap(rows [][]float64, unit []int, level, base int) Gap {
	var xs, bases []float64
	var of []int
	for r, row := range rows {
		if !math.IsNaN(row[level]) && !math.IsNaN(row[base]) {
			xs, bases, of = append(xs, row[level]-row[base]), append(bases, row[base]), append(of, unit[r])
		}
	}
	of, n := cross(len(of), Factor{Of: of})
	xs, bases = groupMeans(xs, of, n), groupMeans(bases, of, n)
	g := Gap{Level: level, Base: base, Difference: estimate(xs)}
	if n > 0 && slices.Min(bases) > 0 {
		for i := range xs {
			xs[i] *= 100 / bases[i]
		}
		g.PerCent = estimate(xs)
	}
	return g
}

// matched has a row for each instance and combination of the other factors, with
// the mean at each of the factor's levels, or NaN. Rows of one instance share a
// unit. With one instance, each seed has rows of its own and each row is a unit.
func (d Data) matched(factor int) (rows [][]float64, unit []int) {
	f, single := d.Factors[factor], len(d.Blocks.Levels) == 1
	by := append(slices.Delete(slices.Clone(d.Factors), factor, factor+1), d.Blocks)
	if single {
		by = append(by, d.Seeds)
	}
	of, n := cross(len(d.Y), by...)
	unit = make([]int, n)
	for i, r := range of {
		unit[r] = d.Blocks.Of[i]
		if single {
			unit[r] = r
		}
		of[i] = r*len(f.Levels) + f.Of[i]
	}
	return slices.Collect(slices.Chunk(groupMeans(d.Y, of, n*len(f.Levels)), len(f.Levels))), unit
}

// WithinBlocks returns each observation less the mean of its block.
func WithinBlocks(d Data) []float64 {
	means := groupMeans(d.Y, d.Blocks.Of, len(d.Blocks.Levels))
	out := make([]float64, len(d.Y))
	for i, b := range d.Blocks.Of {
		out[i] = d.Y[i] - means[b]
	}
	return out
}
