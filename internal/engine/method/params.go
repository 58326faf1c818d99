package method

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// Param is a number that sets how a method works.
type Param struct {
	Name    string
	Default float64
	Doc     string
	// Min and Max are the least and the greatest value.
	Min, Max float64
	// Whole forbids a fraction.
	Whole bool
}

// The names of the parameters.
const (
	iterations  = "iterations"
	shortRuns   = "runs"
	finalRuns   = "final-runs"
	listSize    = "list"
	alpha       = "alpha"
	archiveSize = "archive"
	gridDepth   = "depth"
	precision   = "precision"
	minRuns     = "min-runs"
	maxRuns     = "max-runs"
	population  = "population"
	crossover   = "crossover"
	mutation    = "mutation"
	generations = "generations"
)

func count(name string, usual, least, most float64, doc string) Param {
	return Param{Name: name, Default: usual, Doc: doc, Min: least, Max: most, Whole: true}
}

func share(name string, usual float64, doc string) Param {
	return Param{Name: name, Default: usual, Doc: doc, Max: 1}
}

// Range says in words which values the parameter takes.
func (p Param) Range() string {
	kind := "a number"
	if p.Whole {
		kind = "a whole number"
	}
	return fmt.Sprintf("%s from %s to %s", kind, strconv.FormatFloat(p.Min, 'f', -1, 64), strconv.FormatFloat(p.Max, 'f', -1, 64))
}

// fill checks the given parameters, and adds the defaults of the others. It returns nil for a method that has none.
func (m *Method) fill(given map[string]float64) (map[string]float64, error) {
	givenNames := slices.Sorted(maps.Keys(given))
	if len(m.Params) == 0 {
		if len(given) > 0 {
			return nil, problem.New(problem.Unknown, "params", "the method %s has no parameters; leave out %q", m.Name, givenNames[0])
		}
		return nil, nil
	}
	filled := map[string]float64{}
	var names []string
	for _, p := range m.Params {
		filled[p.Name], names = p.Default, append(names, p.Name)
	}
	for _, name := range givenNames {
		i, value := slices.Index(names, name), given[name]
		if i < 0 {
			return nil, problem.New(problem.Unknown, "params",
				"the method %s has no parameter %q; it has %s", m.Name, name, strings.Join(names, ", "))
		}
		if p := m.Params[i]; !(value >= p.Min && value <= p.Max) || p.Whole && value != math.Trunc(value) {
			return nil, problem.New(problem.Invalid, "params", "the parameter %s of %s is %v; give %s", name, m.Name, value, p.Range())
		}
		filled[name] = value
	}
	if least, most := filled[minRuns], filled[maxRuns]; least > most {
		return nil, problem.New(problem.Conflict, "params",
			"the parameter %s of %s is %v, above %s, which is %v; lower the one or raise the other", minRuns, m.Name, least, maxRuns, most)
	}
	return filled, nil
}
