// Package ahp picks a plan from a front by the analytic hierarchy process (Saaty
// 1980): pairwise judgements give the objectives' weights, and the weights a pick.
package ahp

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/flowcast/flowcast/internal/problem"
)

// Acceptable is the largest consistency ratio that needs no warning.
const Acceptable = 0.1

// randomIndex is the mean consistency index of random matrices, by their size.
var randomIndex = []float64{3: 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49}

const (
	strongest = 9
	// rounding is how far a reciprocal with two decimals can be off: 0.16 for 1/6.
	rounding = 0.007
	// tie keeps rounding errors from deciding between equals.
	tie = 1e-9
)

// invalid reports a fault of the matrix.
func invalid(format string, args ...any) error {
	return problem.New(problem.Invalid, "comparisons", format, args...)
}

// Weighing is what follows from a matrix of judgements.
type Weighing struct {
	// Weights is the principal eigenvector, with a sum of 1.
	Weights []float64
	// Ratio is the consistency ratio, (λ − n) / (n − 1) over the random index.
	// It is 0 for up to two objectives.
	Ratio float64
	// AtOdds is the judgement that is the largest factor away from the ratio of its
	// two weights, and the first of equals. Among three objectives all are equal.
	AtOdds Judgement
}

// Judgement says that objective More matters so many Times as much as Less.
type Judgement struct {
	More, Less int
	Times      float64
}

// Weigh takes a matrix in which [i][j] says how many times as much objective i
// matters as j, from 1/9 to 9. Of two reciprocals the smaller may be rounded.
func Weigh(matrix [][]float64) (Weighing, error) {
	if err := check(matrix, func(i, j int) string { return fmt.Sprintf("row %d, column %d", i+1, j+1) }); err != nil {
		return Weighing{}, err
	}
	n := len(matrix)
	exact := mat.NewDense(n, n, slices.Repeat([]float64{1}, n*n))
	for _, j := range judgements(matrix) {
		exact.Set(j.More, j.Less, j.Times)
		exact.Set(j.Less, j.More, 1/j.Times)
	}
	value, weights, err := principal(exact)
	if err != nil {
		return Weighing{}, err
	}
	w := Weighing{Weights: weights}
	if excess := value - float64(n); n > 2 && excess > tie {
		w.Ratio = excess / float64(n-1) / randomIndex[n]
	}
	worst := -1.0
	for _, j := range judgements(matrix) {
		if odds := math.Abs(math.Log(j.Times * weights[j.Less] / weights[j.More])); odds > worst+tie {
			w.AtOdds, worst = j, odds
		}
	}
	return w, nil
}

// judgements lists each pair once, by the larger of its two entries.
func judgements(matrix [][]float64) []Judgement {
	var all []Judgement
	for i, row := range matrix {
		for j := i + 1; j < len(row); j++ {
			if row[j] >= matrix[j][i] {
				all = append(all, Judgement{i, j, row[j]})
			} else {
				all = append(all, Judgement{j, i, matrix[j][i]})
			}
		}
	}
	return all
}

// principal returns the largest eigenvalue of a positive matrix, and its vector
// with a sum of 1. Both are real (Perron).
func principal(a *mat.Dense) (float64, []float64, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenRight) {
		return 0, nil, invalid("the eigenvector of the matrix was not found; give weights in its place")
	}
	values, largest := eigen.Values(nil), 0
	for k, value := range values {
		if real(value) > real(values[largest]) {
			largest = k
		}
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	vector := make([]float64, len(values))
	for i := range vector {
		vector[i] = real(vectors.At(i, largest))
	}
	floats.Scale(1/floats.Sum(vector), vector)
	return real(values[largest]), vector, nil
}

// check refuses a matrix that is not square, on the scale and reciprocal. place names a cell.
func check(matrix [][]float64, place func(i, j int) string) error {
	n := len(matrix)
	if n == 0 || n >= len(randomIndex) {
		return invalid("the matrix has %d rows; give 1 to %d, one for each objective", n, len(randomIndex)-1)
	}
	for i, row := range matrix {
		if len(row) != n {
			return invalid("row %d has a length of %d; give %d values, as many as there are rows", i+1, len(row), n)
		}
		for j, x := range row {
			if i == j && x != 1 {
				return invalid("%s: %.4g compares an objective with itself; write 1", place(i, j), x)
			}
			if err := onScale(x); err != nil {
				return invalid("%s: %w", place(i, j), err)
			}
		}
	}
	for _, j := range judgements(matrix) {
		if mirror := matrix[j.Less][j.More]; math.Abs(mirror-1/j.Times) > rounding {
			return invalid("%s: %.4g is not the reciprocal of the %.4g at %s; write %.4g, or change that one",
				place(j.Less, j.More), mirror, j.Times, place(j.More, j.Less), 1/j.Times)
		}
	}
	return nil
}

func onScale(x float64) error {
	if x >= 1.0/strongest-rounding && x <= strongest+tie {
		return nil
	}
	return invalid("%.4g is off the scale; give 1 for equal importance, up to 9 for far more, or down to 1/9 for far less", x)
}
