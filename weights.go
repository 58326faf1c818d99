package flowcast

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/flowcast/flowcast/internal/maths/ahp"
)

// weighing is what the options say about the pick from a front.
type weighing struct {
	// weights sum to 1.
	weights []float64
	// ratio is the consistency ratio of the comparisons, if any.
	ratio    *float64
	warnings []string
}

// contradiction opens the warning about comparisons, by which Choose knows it in a saved result.
const contradiction = "the comparisons contradict each other"

func (o *Options) weigh() (weighing, error) {
	switch n := len(o.Objectives); {
	case len(o.Weights) > 0 && len(o.Comparisons) > 0:
		return weighing{}, refuse("both weights and comparisons are given; leave one out")
	case len(o.Comparisons) > 0:
		return o.weighComparisons()
	case len(o.Weights) == 0:
		return weighing{weights: shares(slices.Repeat([]float64{1}, n))}, nil
	case len(o.Weights) != n:
		return weighing{}, refuse("the number of weights is %d, and that of objectives %d (%s); give one weight for each objective", len(o.Weights), n, o.aims())
	}
	for i, weight := range o.Weights {
		if !(weight >= 0) || math.IsInf(weight, 1) {
			return weighing{}, refuse("weight %d is %v; give a number from 0 up", i+1, weight)
		}
	}
	if slices.Max(o.Weights) == 0 {
		return weighing{}, refuse("all the weights are 0; give at least one above 0")
	}
	return weighing{weights: shares(o.Weights)}, nil
}

func (o *Options) weighComparisons() (weighing, error) {
	n := len(o.Objectives)
	if len(o.Comparisons) != n {
		return weighing{}, refuse("the comparisons need a row for each objective (%s), and have %d", o.aims(), len(o.Comparisons))
	}
	judged, err := ahp.Weigh(o.Comparisons)
	if err != nil {
		return weighing{}, refuse("the comparisons: %w", err)
	}
	w := weighing{weights: shares(judged.Weights), ratio: new(tidy(judged.Ratio))}
	if j := judged.AtOdds; judged.Ratio > ahp.Acceptable {
		warning := fmt.Sprintf("%s (consistency ratio %.3f, above %v); most at odds is that %s matters %.3g times as much as %s, where the weights make it %.2g times",
			contradiction, judged.Ratio, ahp.Acceptable, o.Objectives[j.More], j.Times, o.Objectives[j.Less], w.weights[j.More]/w.weights[j.Less])
		if n == 3 {
			warning += "; among three objectives the other two judgements are as far off, so any may be the one to change"
		}
		w.warnings = []string{warning}
	}
	return w, nil
}

func (o *Options) aims() string {
	names := make([]string, len(o.Objectives))
	for i, aim := range o.Objectives {
		names[i] = aim.String()
	}
	return strings.Join(names, ", ")
}

// shares scales weights to a sum of 1, by way of the largest so that the sum cannot overflow.
func shares(weights []float64) []float64 {
	scaled, largest := make([]float64, len(weights)), slices.Max(weights)
	for i, weight := range weights {
		scaled[i] = weight / largest
	}
	floats.Scale(1/floats.Sum(scaled), scaled)
	return tidyAll(scaled)
}
