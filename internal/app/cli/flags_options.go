package cli

import (
	"time"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

// forecastFlags say which figures are wanted, and from which runs.
type forecastFlags struct {
	objectives    []objective.Objective
	confidence    float64
	deadline      string
	allocation    flowcast.Allocation
	runs, threads int
	seed          uint64
}

func (f *forecastFlags) add(flags *pflag.FlagSet) {
	f.seed = 1
	parsed(flags, &f.objectives, "objective", func(text string) ([]objective.Objective, error) {
		return parseObjectives(f.objectives, text)
	}, "a `LIST` of STATISTIC:MEASURE (default mean:makespan)")
	parsed(flags, &f.confidence, "confidence", parseConfidence,
		"the probability `P` that a promise or the deadline holds (default 0.9)")
	parsed(flags, &f.deadline, "deadline", checkDeadline, "find the latest starts that finish by the time or date `T`")
	parsed(flags, &f.allocation, "allocation", parseAllocation, "the `RULE` that shares the risk among factories: best (default) or equal")
	parsed(flags, &f.runs, "runs", wholeFrom(2, "or leave the flag out for as many as give ±0.1 %"),
		"take the figures from `N` runs (default: enough for ±0.1 %)")
	parsed(flags, &f.seed, "seed", parseSeed,
		"pick the random numbers by `N`, from 1 up (default 1)")
	addThreads(flags, &f.threads)
}

func addThreads(flags *pflag.FlagSet, threads *int) {
	parsed(flags, threads, "threads", wholeFrom(0, "where 0 means all cores"), "use at most `N` cores (default all)")
}

func (f *forecastFlags) options(c *console, shop *shopFlags) (o flowcast.Options, err error) {
	if shop.factories.costs != nil && f.deadline == "" {
		c.warn("--holding-cost has no effect without --deadline")
	}
	if f.seed == 0 {
		c.warn("--seed 0 is the same as --seed 1; count seeds from 1 to get different runs")
	}
	o = flowcast.Options{
		Objectives: f.objectives,
		Confidence: f.confidence,
		Allocation: f.allocation,
		Runs:       f.runs,
		Seed:       f.seed,
		Threads:    f.threads,
	}
	if t, isTime := parseAmount(f.deadline); isTime {
		o.Deadline = &t
	} else {
		o.DeadlineDate, err = shop.clock.date("--deadline", f.deadline)
	}
	return o, err
}

// searchFlags say how hard to search.
type searchFlags struct {
	method methodFlags
	effort float64
	time   time.Duration
}

func (f *searchFlags) add(flags *pflag.FlagSet) {
	f.method.add(flags)
	parsed(flags, &f.effort, "effort", parseEffort, "do `X` times the usual search work (default 1)")
	parsed(flags, &f.time, "time", parseTime, "search for a `TIME` instead, such as 2s or 5m")
}

func (f *searchFlags) apply(options *flowcast.Options) error {
	if f.effort != 0 && f.time != 0 {
		return badInput("--effort and --time both set the budget; keep --effort for a repeatable result, or --time for a bound by the clock")
	}
	options.Effort, options.Time = f.effort, f.time
	options.Method, options.Params = f.method.name, f.method.params
	return nil
}
