package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Checks are the tests of the assumptions behind a table's F tests.
type Checks struct {
	ShapiroWilk, AndersonDarling Test   // the errors are normal
	Levene                       []Test // they have one variance
	DurbinWatson                 Test   // neighbours among them are independent
}

// Checks tests the residuals. Levene's test compares the cells, or where they
// are too small, each factor's levels.
func (t *Table) Checks() Checks {
	if why := t.noError(); why != "" {
		return Checks{
			Test{Name: shapiroName, Cannot: why}, Test{Name: andersonName, Cannot: why},
			[]Test{{Name: leveneName, Cannot: why}}, Test{Name: durbinName, Cannot: why},
		}
	}
	c := Checks{ShapiroWilk: shapiroWilk(t.Residuals), AndersonDarling: andersonDarling(t.Residuals), DurbinWatson: t.durbinWatson()}
	c.Levene = []Test{levene(leveneName, groups(t.Residuals, t.model.cell, len(t.model.ones)))}
	if c.Levene[0].Cannot != "" && len(t.data.Factors) > 1 {
		for _, f := range t.data.Factors {
			c.Levene = append(c.Levene, levene(leveneName+", by "+f.Name, groups(t.Residuals, f.Of, len(f.Levels))))
		}
	}
	return c
}

const (
	leveneName = "Levene"
	durbinName = "Durbin–Watson"
)

// levene is the F test of the distances from each group's median (Brown and
// Forsythe 1974). Two values are equally far from theirs, so it needs three.
func levene(name string, groups [][]float64) Test {
	if len(groups) < 2 {
		return Test{Name: name, Cannot: "there is only one group"}
	}
	if !slices.ContainsFunc(groups, func(g []float64) bool { return len(g) >= 3 }) {
		return Test{Name: name, Cannot: "no group has three observations"}
	}
	var all []float64
	within := 0.0
	for _, g := range groups {
		slices.Sort(g)
		median := (g[(len(g)-1)/2] + g[len(g)/2]) / 2
		for i, x := range g {
			g[i] = math.Abs(x - median)
		}
		all, within = append(all, g...), within+sumOfSquares(g)
	}
	if within <= roundingShare*floats.Dot(all, all) {
		return Test{Name: name, Cannot: "in each group all residuals are equally far from the median"}
	}
	df, df2 := float64(len(groups)-1), float64(len(all)-len(groups))
	return fTest(name, max(0, sumOfSquares(all)-within)/df/(within/df2), df, df2)
}

// durbinWatson tests d = e'Ae / e'e on both sides, where e'Ae sums the squared
// steps between neighbours. Its law is taken as normal, with the exact mean and
// variance for this model (Durbin and Watson 1950). With H the projection on the
// model and ν the error's degrees of freedom:
//
//	P = tr A − tr HA,  Q = tr A² − 2 tr HA² + tr HAHA
//	mean = P/ν,  variance = 2(Q − P²/ν) / (ν(ν + 2))
func (t *Table) durbinWatson() Test {
	m, n, df := t.model, len(t.Residuals), float64(t.ErrorDF)
	v, av := make([]float64, n), make([]float64, n)
	p, q := float64(2*(n-1)), float64(2*(3*n-4))
	for j := range len(m.size) + len(m.full.kept) {
		m.unit(v, j)
		p -= steps(av, v)
		q -= 2 * floats.Dot(av, av)
		q += m.centre(av)
		z := m.full.forward(m.products(av))
		q += floats.Dot(z, z)
	}
	variance := 2 * (q - p*p/df) / (df * (df + 2))
	if variance < 1e-12 {
		return Test{Name: durbinName, Cannot: "with so few residuals the design alone fixes the statistic"}
	}
	d := steps(av, t.Residuals) / t.ErrorSS
	return Test{Name: durbinName, Statistic: d, P: 2 * distuv.UnitNormal.CDF(-math.Abs(d-p/df)/math.Sqrt(variance))}
}

// unit sets v to the j-th vector of an orthonormal basis of the model, blocks first.
func (m *model) unit(v []float64, j int) {
	if j >= len(m.size) {
		z := make([]float64, len(m.full.kept))
		z[j-len(m.size)] = 1
		m.expand(v, z)
		return
	}
	clear(v)
	for i, b := range m.block {
		if b == j {
			v[i] = 1 / math.Sqrt(m.size[j])
		}
	}
}

// steps sets av to Av and returns v'Av.
func steps(av, v []float64) (sum float64) {
	clear(av)
	for i := 1; i < len(v); i++ {
		step := v[i] - v[i-1]
		av[i] += step
		av[i-1] -= step
		sum += step * step
	}
	return sum
}
