package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// model is the least squares fit of blocks and terms. Blocks get no columns:
// their means are taken out of everything else. A term has a 0/1 column for each
// combination of its factors' levels after the first, and as all observations of
// a cell share their columns, the work grows with the cells and not the rows.
type model struct {
	block, cell []int       // of each observation
	size        []float64   // of each block
	ones        [][]int     // each cell's columns that hold a 1
	columns     [][]int     // of each term
	gram        [][]float64 // X'X of the centred columns
	full        basis       // of all the columns
}

// width is the number of a term's columns.
func width(d Data, term []int) int {
	w := 1
	for _, f := range term {
		w *= len(d.Factors[f].Levels) - 1
	}
	return w
}

func newModel(d Data, terms [][]int) *model {
	m := &model{block: d.Blocks.Of, size: make([]float64, len(d.Blocks.Levels)), columns: make([][]int, len(terms))}
	var all []int
	for t, term := range terms {
		for range width(d, term) {
			m.columns[t] = append(m.columns[t], len(all))
			all = append(all, len(all))
		}
	}
	m.cell, _ = cross(len(d.Y), d.Factors...)
	for i, c := range m.cell {
		m.size[m.block[i]]++
		if c == len(m.ones) {
			m.ones = append(m.ones, m.onesOf(d, terms, i))
		}
	}
	m.fillGram(len(all))
	m.full = m.basisOf(all)
	return m
}

func (m *model) onesOf(d Data, terms [][]int, row int) (ones []int) {
next:
	for t, term := range terms {
		at := 0
		for _, f := range term {
			level := d.Factors[f].Of[row]
			if level == 0 {
				continue next
			}
			at = at*(len(d.Factors[f].Levels)-1) + level - 1
		}
		ones = append(ones, m.columns[t][at])
	}
	return ones
}

// fillGram sets X'X − Σ ss'/n, where s sums the columns over a block of n rows.
func (m *model) fillGram(p int) {
	m.gram = matrix(p, p)
	sums := matrix(len(m.size), p)
	count := make([]float64, len(m.ones))
	for i, c := range m.cell {
		count[c]++
		for _, j := range m.ones[c] {
			sums[m.block[i]][j]++
		}
	}
	for c, ones := range m.ones {
		for _, j := range ones {
			for _, k := range ones {
				m.gram[j][k] += count[c]
			}
		}
	}
	for b, s := range sums {
		for j, sj := range s {
			if sj != 0 {
				floats.AddScaled(m.gram[j], -sj/m.size[b], s)
			}
		}
	}
}

func matrix(rows, columns int) [][]float64 {
	m := make([][]float64, rows)
	for i := range m {
		m[i] = make([]float64, columns)
	}
	return m
}

// basis is the Cholesky factor of those columns that do not follow from earlier
// ones. Leaving the others out is what handles empty cells.
type basis struct {
	kept  []int
	lower [][]float64
}

// aliased is the share of a column's squared length below which what is new in
// it counts as rounding error.
const aliased = 1e-9

func (m *model) basisOf(columns []int) basis {
	var b basis
	for _, j := range columns {
		row := b.forward(m.gram[j])
		if rest := m.gram[j][j] - floats.Dot(row, row); rest > aliased*max(1, m.gram[j][j]) {
			b.kept, b.lower = append(b.kept, j), append(b.lower, append(row, math.Sqrt(rest)))
		}
	}
	return b
}

// forward turns a vector's products with the columns into its coordinates in
// the orthonormal basis.
func (b basis) forward(products []float64) []float64 {
	z := make([]float64, len(b.kept), len(b.kept)+1)
	for i, j := range b.kept {
		z[i] = (products[j] - floats.Dot(b.lower[i][:i], z[:i])) / b.lower[i][i]
	}
	return z
}

// centre takes each block's mean out of v, and returns the sum of squares that went.
func (m *model) centre(v []float64) (squares float64) {
	means := make([]float64, len(m.size))
	for i, b := range m.block {
		means[b] += v[i]
	}
	floats.Div(means, m.size)
	for i, b := range m.block {
		v[i] -= means[b]
		squares += means[b] * means[b]
	}
	return squares
}

// products returns X'v for a centred v.
func (m *model) products(v []float64) []float64 {
	sums, out := make([]float64, len(m.ones)), make([]float64, len(m.gram))
	for i, c := range m.cell {
		sums[c] += v[i]
	}
	for c, ones := range m.ones {
		for _, j := range ones {
			out[j] += sums[c]
		}
	}
	return out
}

// expand sets v to the centred vector with the coordinates z, which it uses up.
func (m *model) expand(v, z []float64) {
	coefficients := make([]float64, len(m.gram))
	for i := len(z) - 1; i >= 0; i-- {
		c := z[i] / m.full.lower[i][i]
		coefficients[m.full.kept[i]] = c
		floats.AddScaled(z[:i], -c, m.full.lower[i][:i])
	}
	values := make([]float64, len(m.ones))
	for c, ones := range m.ones {
		for _, j := range ones {
			values[c] += coefficients[j]
		}
	}
	for i, c := range m.cell {
		v[i] = values[c]
	}
	m.centre(v)
}

func (m *model) errorDF() int { return len(m.block) - len(m.size) - len(m.full.kept) }

func (m *model) centred(y []float64) []float64 {
	v := append([]float64(nil), y...)
	floats.AddConst(-mean(y), v)
	m.centre(v)
	return v
}

func (m *model) residuals(y []float64) []float64 {
	v, fit := m.centred(y), make([]float64, len(y))
	m.expand(fit, m.full.forward(m.products(v)))
	floats.Sub(v, fit)
	return v
}
