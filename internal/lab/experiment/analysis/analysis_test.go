package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// factorial repeats each cell of each block as often as y gives values for it.
func factorial(blocks int, levels []int, y func(block int, cell []int) []float64) Data {
	var d Data
	columns := make([][]string, len(levels)+2)
	var fill func(at []int)
	fill = func(at []int) {
		if f := len(at) - 1; f < len(levels) {
			for l := range levels[f] {
				fill(append(at, l))
			}
			return
		}
		for seed, value := range y(at[0], at[1:]) {
			d.Y = append(d.Y, value)
			for c, l := range append([]int{seed}, at...) {
				columns[c] = append(columns[c], strconv.Itoa(l))
			}
		}
	}
	for b := range blocks {
		fill([]int{b})
	}
	d.Seeds, d.Blocks = NewFactor("seed", columns[0]), NewFactor("block", columns[1])
	for f, column := range columns[2:] {
		d.Factors = append(d.Factors, NewFactor(string(rune('A'+f)), column))
	}
	return d
}

func draws(n int, draw func() float64) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = draw()
	}
	return xs
}

func TestANOVATypeStatisticHoldsItsLevel(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	const trials = 2000 // the rate's standard error is 0.5 %
	for _, c := range []struct {
		name   string
		form   Form
		blocks int
		y      func(block int, cell []int) []float64
	}{
		{"skewed", Independent, 1, func(int, []int) []float64 { return draws(10, r.ExpFloat64) }},
		{"small cells spread most", Independent, 1, func(_ int, cell []int) []float64 {
			return draws(16-4*cell[1], func() float64 { return float64(1+cell[1]) * r.NormFloat64() })
		}},
		{"tied, in blocks", Independent, 4, func(b int, _ []int) []float64 {
			return draws(4, func() float64 { return float64(b + r.IntN(5)) })
		}},
		{"one run a cell", Repeated, 15, func(b int, _ []int) []float64 { return []float64{float64(b)/3 + r.ExpFloat64()} }},
	} {
		rejected := make([]float64, 3)
		for range trials {
			table := ATS(factorial(c.blocks, []int{2, 3}, c.y), []Term{{Factors: []int{0}}, {Factors: []int{1}}, {Factors: []int{0, 1}}})
			if table.Form != c.form {
				t.Fatalf("%s: got form %d, want %d", c.name, table.Form, c.form)
			}
			for i, test := range table.Terms {
				if test.Significant() {
					rejected[i] += 100.0 / trials
				}
			}
		}
		t.Logf("%s: %.1f %%", c.name, rejected)
		if slices.Min(rejected) < 3 || slices.Max(rejected) > 6.5 {
			t.Errorf("%s: true hypotheses were rejected in %.1f %% of the trials, want about 5", c.name, rejected)
		}
	}
}

func allTests(d Data) []Test {
	table := ANOVA(d)
	c := table.Checks()
	tests := slices.Concat(c.Levene, []Test{c.ShapiroWilk, c.AndersonDarling, c.DurbinWatson}, ATS(d, table.Terms).Terms)
	for _, term := range table.Terms {
		tests = append(tests, term.Test)
	}
	if table.Blocks != nil {
		tests = append(tests, table.Blocks.Test)
	}
	for f := range d.Factors {
		tests = append(tests, Friedman(d, f).Test)
	}
	return tests
}

func TestRaggedDataGiveAFigureOrAReason(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 1500 {
		values, scale := 1+r.IntN(6), math.Pow10(r.IntN(13)-6)
		d := factorial(1+r.IntN(3), []int{2, 3, 2}[:r.IntN(4)], func(int, []int) []float64 {
			return draws(r.IntN(3), func() float64 { return scale * (0.1 + float64(r.IntN(values))) })
		})
		d.Factors = slices.DeleteFunc(d.Factors, func(f Factor) bool { return len(f.Levels) < 2 })
		if len(d.Y) == 0 {
			continue
		}
		for _, test := range allTests(d) {
			if test.Cannot == "" && !(test.P >= 0 && test.P <= 1 && test.Statistic >= 0 && test.Statistic < 1e12) {
				t.Fatalf("got %+v for %+v", test, d)
			}
		}
	}
}

func TestWhatCannotBeTestedIsNamed(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for want, d := range map[string]Data{
		"all values are equal": factorial(3, []int{2}, func(int, []int) []float64 { return []float64{0.1, 0.1, 0.1} }),
		"the model fits exactly": factorial(3, []int{3}, func(b int, c []int) []float64 {
			return []float64{1e6 + float64(b) + float64(c[0])/4}
		}),
		"no observations are left": factorial(1, []int{3}, func(int, []int) []float64 { return draws(1, r.Float64) }),
		"do not tell it from other terms": factorial(2, []int{2}, func(b int, c []int) []float64 {
			return draws(4*(b^c[0]), r.Float64)
		}),
	} {
		if got := ANOVA(d).Terms[0]; !strings.Contains(got.Cannot, want) {
			t.Errorf("got %+v, want the reason %q", got, want)
		}
	}
}

func TestHighInteractionsArePooled(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for _, c := range []struct {
		levels          []int
		seeds, order    int
		errorDF, blocks int
	}{
		{[]int{2, 2, 3}, 2, 3, 12, 1},
		{[]int{2, 2, 3}, 1, 3, 11, 2},
		{[]int{3, 3, 3}, 1, 2, 8, 1},
		{[]int{2, 2}, 1, 1, 1, 1},
		{slices.Repeat([]int{2}, 9), 2, 3, 1024 - 130, 1},
	} {
		table := ANOVA(factorial(c.blocks, c.levels, func(int, []int) []float64 { return draws(c.seeds, r.Float64) }))
		if table.Order != c.order || table.ErrorDF != c.errorDF || (table.Pooled != "") != (c.order < len(c.levels)) {
			t.Errorf("%+v: got order %d, %d error df, pooled because %q", c, table.Order, table.ErrorDF, table.Pooled)
		}
	}
}

func TestAMissingRunDoesNotTiltAGap(t *testing.T) {
	d := factorial(3, []int{2}, func(b int, c []int) []float64 {
		if b == 2 && c[0] == 1 {
			return nil
		}
		return []float64{float64(100*(b+1) + c[0])}
	})
	if g := Compare(d, 0, 1, 0); g.Difference != (Estimate{1, 1, 1, 2}) || g.PerCent.Value != 0.75 {
		t.Errorf("got %+v, want a gap of 1, or 0.75 %%, on 2 instances", g)
	}
}

func BenchmarkAllTests(b *testing.B) {
	r := rand.New(rand.NewPCG(9, 10))
	for _, c := range []struct {
		blocks int
		levels []int
	}{{90, []int{2, 3, 2, 3, 2}}, {90, []int{2, 3, 2, 3, 2, 8}}} {
		d := factorial(c.blocks, c.levels, func(int, []int) []float64 { return draws(1, r.ExpFloat64) })
		b.Run(fmt.Sprint("rows=", len(d.Y)), func(b *testing.B) {
			for b.Loop() {
				allTests(d)
			}
		})
	}
}
