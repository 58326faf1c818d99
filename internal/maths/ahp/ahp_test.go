package ahp

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// upper builds a matrix from the entries above its diagonal, row by row.
func upper(n int, entries ...float64) [][]float64 {
	matrix := make([][]float64, n)
	for i := range n {
		matrix[i] = make([]float64, n)
		for j := range i {
			matrix[i][j] = 1 / matrix[j][i]
		}
		matrix[i][i] = 1
		entries = entries[copy(matrix[i][i+1:], entries):]
	}
	return matrix
}

// The figures of the inconsistent matrices come from power iteration in Python.
func TestWeigh(t *testing.T) {
	for _, c := range []struct {
		matrix  [][]float64
		weights []float64
		ratio   float64
		atOdds  Judgement
	}{
		{upper(1), []float64{1}, 0, Judgement{}},
		{upper(2, 3), []float64{0.75, 0.25}, 0, Judgement{0, 1, 3}},
		{[][]float64{{1, 0.11}, {9, 1}}, []float64{0.1, 0.9}, 0, Judgement{1, 0, 9}},
		{upper(4, 2, 4, 8, 2, 4, 2), []float64{8.0 / 15, 4.0 / 15, 2.0 / 15, 1.0 / 15}, 0, Judgement{0, 1, 2}},
		{upper(3, 3, 5, 3), []float64{0.636985572, 0.258284994, 0.104729434}, 0.033199216, Judgement{0, 1, 3}},
		{upper(3, 3, 1.0/3, 3), []float64{1.0 / 3, 1.0 / 3, 1.0 / 3}, 1.149425287, Judgement{0, 1, 3}},
		{upper(4, 4, 3, 7, 1.0/3, 3, 5), []float64{0.547569239, 0.126555284, 0.269949922, 0.055925554}, 0.043858528, Judgement{0, 2, 3}},
		{upper(4, 2, 4, 1.0/3, 2, 4, 2), []float64{0.297002692, 0.312546379, 0.15627319, 0.234177739}, 0.545245945, Judgement{3, 0, 3}},
	} {
		got, err := Weigh(c.matrix)
		if err != nil || !floats.EqualApprox(got.Weights, c.weights, 1e-8) ||
			math.Abs(got.Ratio-c.ratio) > 1e-7*c.ratio || got.AtOdds != c.atOdds {
			t.Errorf("%v: got %+v, %v", c.matrix, got, err)
		}
	}
}

func TestWeighRefuses(t *testing.T) {
	for want, matrix := range map[string][][]float64{
		"has 0 rows":                                 nil,
		"has 11 rows":                                make([][]float64, 11),
		"row 2 has a length of 1":                    {{1, 2}, {0.5}},
		"row 2, column 2: 2 compares":                {{1, 2}, {0.5, 2}},
		"row 1, column 2: NaN is off":                upper(2, math.NaN()),
		"row 1, column 2: 10 is off":                 upper(2, 10),
		"row 2, column 1: 0 is off":                  {{1, 2}, {0, 1}},
		"row 2, column 1: 3 is not the reciprocal":   {{1, 3}, {3, 1}},
		"row 1, column 2: 0.125 is not the reciproc": {{1, 0.125}, {9, 1}},
	} {
		if _, err := Weigh(matrix); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPriorities(t *testing.T) {
	for _, c := range []struct {
		values        [][]float64
		weights, want []float64
		pick          int
	}{
		// The priorities are 4/7, 2/7, 1/7 and 1/9, 2/9, 6/9.
		{[][]float64{{10, 6}, {20, 3}, {40, 1}}, []float64{0.5, 0.5}, []float64{43.0 / 126, 32.0 / 126, 51.0 / 126}, 2},
		{[][]float64{{10, 6}, {20, 3}, {40, 1}}, []float64{0.75, 0.25}, []float64{115.0 / 252, 68.0 / 252, 69.0 / 252}, 0},
		// 100 and 0 become 101 and 1.
		{[][]float64{{100}, {0}}, []float64{1}, []float64{1.0 / 102, 101.0 / 102}, 1},
		{[][]float64{{0}, {0}}, []float64{1}, []float64{0.5, 0.5}, 0},
		{[][]float64{{1e300}, {5e-324}}, []float64{1}, []float64{0, 1}, 1},
	} {
		got, pick := Priorities(c.values, c.weights), Pick(c.values, c.weights)
		if !floats.EqualApprox(got, c.want, 1e-12) || pick != c.pick {
			t.Errorf("%v by %v: got %v and plan %d", c.values, c.weights, got, pick)
		}
	}
}
