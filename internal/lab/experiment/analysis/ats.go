package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Form is the way in which the ANOVA-type statistic treats the instances.
type Form int

const (
	// Independent is the test of Brunner, Dette and Munk (1997), with the instance
	// as one more factor. It needs two observations in each cell of each instance.
	Independent Form = iota
	// Repeated takes each instance as a subject that met every cell (Brunner,
	// Domhof and Langer 2002), and leaves out the instances that did not.
	Repeated
	// Unblocked is Independent with the instances as mere repeats. It loses power
	// as far as they differ.
	Unblocked
)

// RankTable holds the ANOVA-type statistic of each term.
type RankTable struct {
	Form    Form
	LeftOut int // instances, in the Repeated form
	Terms   []Test
}

// ATS tests the terms on the ranks of all observations, with no assumption of a
// normal law or of equal variances.
func ATS(d Data, terms []Term) RankTable {
	var r RankTable
	test := r.choose(d)
	for _, term := range terms {
		t := test(term.Factors)
		t.Name = term.Name
		r.Terms = append(r.Terms, t)
	}
	return r
}

// choose takes the form that the data allow, and returns its test of a term.
func (r *RankTable) choose(d Data) func([]int) Test {
	blocked := append(slices.Clone(d.Factors), d.Blocks)
	if _, cells := layOut(d.Y, blocked); len(d.Blocks.Levels) == 1 || fewest(cells) >= 2 {
		return independent(d.Y, blocked)
	}
	if g, rows := subjects(d); len(rows) >= 2 {
		r.Form, r.LeftOut = Repeated, len(d.Blocks.Levels)-len(rows)
		return repeated(g, rows)
	}
	r.Form = Unblocked
	return independent(d.Y, d.Factors)
}

// grid holds each factor's number of levels. The last factor runs fastest.
type grid []int

// layOut sorts y into the cells of the full grid. There are no cells if they
// would outnumber the observations.
func layOut(y []float64, factors []Factor) (grid, [][]float64) {
	var g grid
	of, n := make([]int, len(y)), 1
	for _, f := range factors {
		g, n = append(g, len(f.Levels)), n*len(f.Levels)
		if n > len(y) {
			return nil, nil
		}
	}
	for i := range of {
		of[i] = cellOf(factors, i)
	}
	return g, groups(y, of, n)
}

func cellOf(factors []Factor, row int) (cell int) {
	for _, f := range factors {
		cell = cell*len(f.Levels) + f.Of[row]
	}
	return cell
}

// fewest is the number of observations in the smallest cell.
func fewest(cells [][]float64) int {
	if len(cells) == 0 {
		return 0
	}
	return len(slices.MinFunc(cells, func(a, b []float64) int { return len(a) - len(b) }))
}

// project returns Tx, where T is the Kronecker product of I − J/a for each factor
// of a levels in the term, and of J/a for each other one. With squared it takes
// the squares of T's entries. Each part has the form αI + βJ.
func (g grid) project(term []int, x []float64, squared bool) []float64 {
	x = slices.Clone(x)
	stride := len(x)
	for f, levels := range g {
		alpha, beta := 0.0, 1/float64(levels)
		if slices.Contains(term, f) {
			alpha, beta = 1, -beta
		}
		if squared {
			alpha, beta = alpha*(alpha+2*beta), beta*beta
		}
		stride /= levels
		for part := range slices.Chunk(x, stride*levels) {
			for first := range stride {
				sum := 0.0
				for i := first; i < len(part); i += stride {
					sum += part[i]
				}
				for i := first; i < len(part); i += stride {
					part[i] = alpha*part[i] + beta*sum
				}
			}
		}
	}
	return x
}

const noRankSpread = "the ranks do not vary between repeats"

// independent gives, with p the cells' mean ranks and V the diagonal matrix of
// their variances: F = p'Tp / tr TV, on (tr TV)² / tr TVTV and
// (tr V)² / Σ v²/(n − 1) degrees of freedom.
func independent(y []float64, factors []Factor) func([]int) Test {
	g, cells := layOut(ranks(y), factors)
	if fewest(cells) < 2 {
		return func([]int) Test { return Test{Cannot: "it needs two observations for each combination of levels"} }
	}
	p, v := make([]float64, len(cells)), make([]float64, len(cells))
	below := 0.0
	for c, cell := range cells {
		n := float64(len(cell))
		p[c], v[c] = mean(cell), sumOfSquares(cell)/(n-1)/n
		below += v[c] * v[c] / (n - 1)
	}
	return func(term []int) Test {
		if below == 0 {
			return Test{Cannot: noRankSpread}
		}
		sum := floats.Sum(v)
		trace := sum / float64(len(cells)) // T's diagonal is constant
		for _, f := range term {
			trace *= float64(g[f] - 1)
		}
		tp := g.project(term, p, false)
		return fTest("", floats.Dot(tp, tp)/trace, trace*trace/floats.Dot(v, g.project(term, v, true)), sum*sum/below)
	}
}

// subjects has a row for each block that met every cell, with the ranks, among
// all those rows, of its means.
func subjects(d Data) (g grid, rows [][]float64) {
	g, cells := layOut(d.Y, d.Factors)
	if fewest(cells) == 0 {
		return nil, nil
	}
	of := make([]int, len(d.Y))
	for i := range of {
		of[i] = d.Blocks.Of[i]*len(cells) + cellOf(d.Factors, i)
	}
	rows = slices.Collect(slices.Chunk(groupMeans(d.Y, of, len(d.Blocks.Levels)*len(cells)), len(cells)))
	rows = slices.DeleteFunc(rows, func(row []float64) bool { return slices.ContainsFunc(row, math.IsNaN) })
	return g, slices.Collect(slices.Chunk(ranks(slices.Concat(rows...)), len(cells)))
}

// repeated has V as the covariance matrix of the cells' mean ranks over n
// subjects. The second degrees of freedom are n − 1 times the first, since the
// usual infinity rejects too often with few subjects (Bathke et al. 2009).
func repeated(g grid, rows [][]float64) func([]int) Test {
	n := float64(len(rows))
	p := make([]float64, len(rows[0]))
	for _, row := range rows {
		floats.AddScaled(p, 1/n, row)
	}
	return func(term []int) Test {
		tp := g.project(term, p, false)
		deviations := make([][]float64, len(rows))
		var trace, squares float64 // tr TV and tr TVTV, but for powers of n(n − 1)
		for i, row := range rows {
			deviations[i] = g.project(term, row, false)
			floats.Sub(deviations[i], tp)
			for _, earlier := range deviations[:i] {
				product := floats.Dot(earlier, deviations[i])
				squares += 2 * product * product
			}
			own := floats.Dot(deviations[i], deviations[i])
			trace, squares = trace+own, squares+own*own
		}
		if trace <= roundingShare*floats.Dot(p, p) {
			return Test{Cannot: noRankSpread}
		}
		df := trace * trace / squares
		return fTest("", floats.Dot(tp, tp)*n*(n-1)/trace, df, (n-1)*df)
	}
}
