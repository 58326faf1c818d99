// Package analysis holds the statistics of a factorial experiment that was run
// on several instances: means and gaps, the analysis of variance, checks of its
// assumptions, and rank tests for when they fail.
//
// A test that the data do not allow is returned with the reason, in words that
// can follow "cannot be made:".
package analysis

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"
)

// Factor gives each observation one of its levels. Every level is in use.
type Factor struct {
	Name   string
	Levels []string
	Of     []int // each observation's index in Levels
}

// NewFactor takes each observation's level. Levels keep the order in which they
// first appear, after any that order lists.
func NewFactor(name string, values []string, order ...string) Factor {
	f := Factor{Name: name, Of: make([]int, len(values))}
	index := map[string]int{}
	for _, v := range values {
		index[v] = -1
	}
	for _, v := range slices.Concat(order, values) {
		if index[v] < 0 {
			index[v] = len(f.Levels)
			f.Levels = append(f.Levels, v)
		}
	}
	for i, v := range values {
		f.Of[i] = index[v]
	}
	return f
}

// Data is one response. Y is finite and in the order of the runs, and each of
// the Factors has two levels or more.
type Data struct {
	Y       []float64
	Blocks  Factor // the instances; one level where there are no blocks
	Seeds   Factor // pairs the runs where there is one instance
	Factors []Factor
}

// Test is the outcome of a significance test.
type Test struct {
	Name      string
	Statistic float64
	DF, DF2   float64 // degrees of freedom, 0 where the test has none
	P         float64
	Cannot    string // why there is no outcome; empty if there is one
}

// Level is the significance level of every test and interval.
const Level = 0.05

// Significant reports whether the test was made and rejects its hypothesis.
func (t Test) Significant() bool { return t.Cannot == "" && t.P < Level }

// fTest uses the incomplete beta function, which reaches far below 1e-16.
func fTest(name string, f, df, df2 float64) Test {
	return Test{Name: name, Statistic: f, DF: df, DF2: df2, P: mathext.RegIncBeta(df2/2, df/2, df2/(df2+df*f))}
}

func (d Data) name(term []int) string {
	names := make([]string, len(term))
	for i, f := range term {
		names[i] = d.Factors[f].Name
	}
	return strings.Join(names, " × ")
}

func oneBlock(n int) Factor { return Factor{Levels: []string{""}, Of: make([]int, n)} }

// cross numbers the combinations of levels that occur among n observations.
func cross(n int, factors ...Factor) (of []int, count int) {
	of = make([]int, n)
	seen := map[string]int{}
	var key []byte
	for i := range of {
		key = key[:0]
		for _, f := range factors {
			key = binary.AppendUvarint(key, uint64(f.Of[i]))
		}
		id, ok := seen[string(key)]
		if !ok {
			id = len(seen)
			seen[string(key)] = id
		}
		of[i] = id
	}
	return of, len(seen)
}

func groups(y []float64, of []int, count int) [][]float64 {
	out := make([][]float64, count)
	for i, g := range of {
		out[g] = append(out[g], y[i])
	}
	return out
}

// mean is exact for equal values, so that a tie stays a tie. It is NaN for none.
func mean(xs []float64) float64 {
	if len(xs) == 0 {
		return math.NaN()
	}
	sum := 0.0
	for _, x := range xs {
		sum += x - xs[0]
	}
	return xs[0] + sum/float64(len(xs))
}

func groupMeans(y []float64, of []int, count int) []float64 {
	means := make([]float64, count)
	for g, xs := range groups(y, of, count) {
		means[g] = mean(xs)
	}
	return means
}

// sumOfSquares is the sum of squares about the mean.
func sumOfSquares(xs []float64) (sum float64) {
	m := mean(xs)
	for _, x := range xs {
		sum += (x - m) * (x - m)
	}
	return sum
}

// terms lists the main effects of k factors and their interactions up to the
// order given, the lower orders first.
func terms(k, order int) [][]int {
	var all [][]int
	for f := range k {
		all = append(all, []int{f})
	}
	for i := 0; i < len(all) && len(all[i]) < order; i++ {
		for f := all[i][len(all[i])-1] + 1; f < k; f++ {
			all = append(all, append(slices.Clone(all[i]), f))
		}
	}
	return all
}

func contains(term, part []int) bool {
	return !slices.ContainsFunc(part, func(f int) bool { return !slices.Contains(term, f) })
}
