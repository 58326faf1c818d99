package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/objective"
)

// response is a column of a table: a value, or the ratio of two.
type response struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Over  string `json:"over,omitempty"`
}

// The values that are no objective of a plan.
const (
	seconds       = "seconds"
	lowerBound    = "lower-bound"
	probability   = "probability"
	leadTime      = "lead-time"
	cost          = "cost"
	equalLeadTime = "equal-lead-time"
	equalCost     = "equal-cost"
	earliest      = "earliest"
	nps           = "nps"
	mid           = "mid"
	sns           = "sns"
	ras           = "ras"
	hypervolume   = "hypervolume"
)

// These stand before an objective, and name another order than the plan.
const (
	ofBaseline      = "baseline."
	ofDeterministic = "deterministic."
)

var (
	deadlineValues = []string{probability, leadTime, cost, equalLeadTime, equalCost, earliest}
	indicators     = []string{nps, mid, sns, ras, hypervolume}
	namedValues    = slices.Concat([]string{seconds, lowerBound}, deadlineValues, indicators)
)

func parseResponse(name, text string) (r response, err error) {
	above, below, isRatio := strings.Cut(text, "/")
	if strings.Contains(below, "/") {
		return r, errors.New("a ratio has two values, as in p90:makespan / mean:makespan")
	}
	if r.Value, err = parseValue(above); err != nil {
		return r, err
	}
	r.Name = cmp.Or(name, r.Value)
	if isRatio {
		r.Over, err = parseValue(below)
		r.Name = cmp.Or(name, r.Value+" / "+r.Over)
	}
	return r, err
}

// parseValue returns the full name of a value.
func parseValue(text string) (string, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if slices.Contains(namedValues, text) {
		return text, nil
	}
	owner, aim, err := objectiveOf(text)
	if err != nil {
		return "", fmt.Errorf("%w; besides objectives there are %s", err, strings.Join(namedValues, ", "))
	}
	return owner + aim.String(), nil
}

func objectiveOf(value string) (owner string, aim objective.Objective, err error) {
	for _, prefix := range []string{ofBaseline, ofDeterministic} {
		if strings.HasPrefix(value, prefix) {
			owner = prefix
		}
	}
	aim, err = objective.Parse(value[len(owner):])
	return owner, aim, err
}

func (r response) values() []string {
	if r.Over == "" {
		return []string{r.Value}
	}
	return []string{r.Value, r.Over}
}

func (r response) largerIsBetter() bool {
	return slices.Contains([]string{probability, nps, sns, hypervolume}, r.Value)
}

// from takes each value from the first of the sources that has it.
func (r response) from(sources ...map[string]float64) float64 {
	find := func(name string) float64 {
		for _, values := range sources {
			if x, ok := values[name]; ok {
				return x
			}
		}
		return math.NaN()
	}
	x := find(r.Value)
	if r.Over != "" {
		x /= find(r.Over)
	}
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
