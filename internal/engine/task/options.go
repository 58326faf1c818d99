package task

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// Options are those of the root package, which describes each.
type Options struct {
	Objectives   []objective.Objective
	Weights      []float64
	Comparisons  [][]float64
	FrontSize    int
	Freeze, From []string
	FromLists    []List
	Dispatch     string
	Method       string
	Params       map[string]float64
	Effort       float64
	Time         time.Duration
	Seed         uint64
	Runs         int
	Confidence   float64
	Deadline     *float64
	DeadlineDate shop.Date
	Allocation   string
	Threads      int
}

// The allocations of a deadline's risk.
const (
	AllocateBest  = "best"
	AllocateEqual = "equal"
)

const (
	// MaxRuns bounds memory: every run's values are kept, for the percentiles.
	MaxRuns = 10_000_000
	// maxFrontRuns does the same over all the plans of a front.
	maxFrontRuns   = 5 * MaxRuns
	maxThreads     = 1024
	mostObjectives = 4
	usualFrontSize = 20
	// largestFront is more plans than a search finds.
	largestFront = 1000
)

// Check finds what is wrong with the options, whatever the shop.
func (o *Options) Check() error {
	for i, aim := range o.Objectives {
		if err := aim.Validate(); err != nil {
			return problem.New(problem.Invalid, "objectives", "objective %d: %w", i+1, err)
		}
		if slices.Contains(o.Objectives[:i], aim) {
			return problem.New(problem.Conflict, "objectives", "the objective %s is given twice; leave one out", aim)
		}
	}
	switch {
	case !(o.Effort >= 0) || math.IsInf(o.Effort, 1):
		return problem.New(problem.Invalid, "effort", "the effort is %v; give a number above 0, such as 2 for twice the usual work",
			o.Effort)
	case o.Time < 0:
		return problem.New(problem.Invalid, "time_ns", "the time is %v; give one above 0", o.Time)
	case o.Time > 0 && o.Effort > 0:
		return problem.New(problem.Conflict, "effort", "both an effort and a time are given; leave one out")
	case o.Runs < 0 || o.Runs == 1 || o.Runs > MaxRuns:
		return problem.New(problem.Invalid, "runs", "the number of runs is %d; an interval needs at least 2, and the most is %d",
			o.Runs, MaxRuns)
	case !(o.Confidence >= 0 && o.Confidence < 1):
		return problem.New(problem.Invalid, "confidence", "the confidence is %v; give a probability between 0 and 1, such as 0.9",
			o.Confidence)
	case o.FrontSize < 0:
		return problem.New(problem.Invalid, "front_size", "the front size is %d; give 1 or more, or 0 for %d", o.FrontSize, usualFrontSize)
	case o.Dispatch != "" && o.Dispatch != DispatchBest && !slices.Contains(ruleNames, o.Dispatch):
		return problem.New(problem.Unknown, "dispatch", "unknown dispatch %q; use %s or %s",
			o.Dispatch, strings.Join(ruleNames, ", "), DispatchBest)
	case o.Threads < 0:
		return problem.New(problem.Invalid, "threads", "the number of threads is %d; give 1 or more, or 0 for all cores", o.Threads)
	}
	return nil
}

// withDefaults fills in the defaults that do not depend on the shop, in a copy that the caller cannot change.
func (o Options) withDefaults() Options {
	if o.Time == 0 {
		o.Effort = cmp.Or(o.Effort, 1)
	}
	o.Seed, o.Confidence = cmp.Or(o.Seed, 1), cmp.Or(o.Confidence, 0.9)
	o.Threads = min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), maxThreads)
	o.Objectives, o.Weights, o.Comparisons = slices.Clone(o.Objectives), slices.Clone(o.Weights), slices.Clone(o.Comparisons)
	for i, row := range o.Comparisons {
		o.Comparisons[i] = slices.Clone(row)
	}
	o.Freeze, o.From = slices.Clone(o.Freeze), slices.Clone(o.From)
	return o
}

// aims lists the objectives, for a message.
func (o *Options) aims() string {
	names := make([]string, len(o.Objectives))
	for i, aim := range o.Objectives {
		names[i] = aim.String()
	}
	return strings.Join(names, ", ")
}
