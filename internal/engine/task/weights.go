package task

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/flowcast/flowcast/internal/maths/ahp"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/problem"
)

// Weighing is what the options say about the pick from a front.
type Weighing struct {
	// Weights sum to 1.
	Weights []float64
	// Ratio is the consistency ratio of the comparisons, if any.
	Ratio *float64

	warning string
}

// Pick returns the index of the values that the weights favour.
func (w Weighing) Pick(values [][]float64) int { return ahp.Pick(values, w.Weights) }

// Contradiction opens the warning about comparisons, by which it is known in a saved result.
const Contradiction = "the comparisons contradict each other"

func (t *Task) weigh() (err error) {
	t.Weighing, err = t.Weigh()
	if t.Weighing.warning != "" {
		t.Warn(t.Weighing.warning)
	}
	return err
}

// Weigh checks the weights or the comparisons against the objectives, of which there must be some.
func (o *Options) Weigh() (Weighing, error) {
	const field = "weights"
	switch n := len(o.Objectives); {
	case len(o.Weights) > 0 && len(o.Comparisons) > 0:
		return Weighing{}, problem.New(problem.Conflict, field, "both weights and comparisons are given; leave one out")
	case len(o.Comparisons) > 0:
		return o.weighComparisons()
	case len(o.Weights) == 0:
		return Weighing{Weights: shares(slices.Repeat([]float64{1}, n))}, nil
	case len(o.Weights) != n:
		return Weighing{}, problem.New(problem.Conflict, field,
			"the number of weights is %d, and that of objectives %d (%s); give one weight for each objective", len(o.Weights), n, o.aims())
	}
	for i, weight := range o.Weights {
		if !(weight >= 0) || math.IsInf(weight, 1) {
			return Weighing{}, problem.New(problem.Invalid, field, "weight %d is %v; give a number from 0 up", i+1, weight)
		}
	}
	if slices.Max(o.Weights) == 0 {
		return Weighing{}, problem.New(problem.Invalid, field, "all the weights are 0; give at least one above 0")
	}
	return Weighing{Weights: shares(o.Weights)}, nil
}

func (o *Options) weighComparisons() (Weighing, error) {
	const field = "comparisons"
	n := len(o.Objectives)
	if len(o.Comparisons) != n {
		return Weighing{}, problem.New(problem.Conflict, field,
			"the comparisons need a row for each objective (%s), and have %d", o.aims(), len(o.Comparisons))
	}
	judged, err := ahp.Weigh(o.Comparisons)
	if err != nil {
		return Weighing{}, problem.New(problem.Invalid, field, "the comparisons: %w", err)
	}
	w := Weighing{Weights: shares(judged.Weights), Ratio: new(round.Tidy(judged.Ratio))}
	if j := judged.AtOdds; judged.Ratio > ahp.Acceptable {
		w.warning = fmt.Sprintf("%s (consistency ratio %.3f, above %v); "+
			"most at odds is that %s matters %.3g times as much as %s, where the weights make it %.2g times",
			Contradiction, judged.Ratio, ahp.Acceptable, o.Objectives[j.More], j.Times, o.Objectives[j.Less],
			w.Weights[j.More]/w.Weights[j.Less])
		if n == 3 {
			w.warning += "; among three objectives the other two judgements are as far off, so any may be the one to change"
		}
	}
	return w, nil
}

// shares scales weights to a sum of 1, by way of the largest so that the sum cannot overflow.
func shares(weights []float64) []float64 {
	scaled, largest := make([]float64, len(weights)), slices.Max(weights)
	for i, weight := range weights {
		scaled[i] = weight / largest
	}
	floats.Scale(1/floats.Sum(scaled), scaled)
	return round.All(scaled)
}
