package generate

import (
	"cmp"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
)

// Options describe a shop to make. The zero value gives 20 jobs on 5 single
// machines, with times from 1 to 99 and nothing else.
type Options struct {
	// Jobs counts the jobs of each factory.
	Jobs   int
	Stages int
	Seed   uint64
	// TimeRange holds the mean processing times.
	TimeRange Range
	Machines  Machines

	// Either of TardinessFactor and DueRange gives the jobs due dates. The one
	// left out is then 0.4 or 0.6.
	TardinessFactor *float64
	DueRange        *float64
	// ReleaseRange is the latest release, as a share of the shop's horizon.
	ReleaseRange float64

	// MaxSetup gives every stage setups from 1 to it: between jobs, or between
	// families where there are Families.
	MaxSetup int
	Families int
	// MaxWeight gives the jobs weights from 1 to it.
	MaxWeight int
	// Levels gives the jobs a customer and a product level from 1 to it.
	Levels int
	// Factories above 1 gives that many shops of this kind, which share nothing.
	Factories int

	// Times, Setups and Releases are the shop's laws.
	Times, Setups, Releases dist.Law
}

// The limits on operations and setups count all factories together.
const (
	maxJobs       = 100_000
	maxStages     = 1_000
	maxFactories  = 100
	maxOperations = 2_000_000
	maxSetups     = 10_000_000
	maxMachines   = 10_000
	maxClasses    = 1_000 // families or levels
	maxTime       = 1_000_000
	maxShare      = 10
)

func (o Options) withDefaults() Options {
	o.Jobs, o.Stages, o.Factories = cmp.Or(o.Jobs, 20), cmp.Or(o.Stages, 5), cmp.Or(o.Factories, 1)
	o.Seed, o.TimeRange = cmp.Or(o.Seed, 1), cmp.Or(o.TimeRange, Range{1, 99})
	if len(o.Machines) == 0 {
		o.Machines = Machines{{1, 1}}
	}
	if o.TardinessFactor != nil || o.DueRange != nil {
		o.TardinessFactor, o.DueRange = cmp.Or(o.TardinessFactor, new(0.4)), cmp.Or(o.DueRange, new(0.6))
	}
	return o
}

// Validate reports, without making the shop, an option or a size that [Shop]
// would refuse. Whether a law fits the times is known only once they are drawn.
func (o Options) Validate() error {
	o = o.withDefaults()
	err := cmp.Or(
		within("jobs", "the number of jobs", o.Jobs, 1, maxJobs),
		within("stages", "the number of stages", o.Stages, 1, maxStages),
		within("factories", "the number of factories", o.Factories, 1, maxFactories),
		o.TimeRange.within("time_range", "time", 0, maxTime),
		o.Machines.check(o.Stages),
		within("release_range", "the release range", o.ReleaseRange, 0, maxShare),
		within("max_setup", "the largest setup", o.MaxSetup, 0, maxTime),
		within("families", "the number of families", o.Families, 0, maxClasses),
		within("max_weight", "the largest weight", o.MaxWeight, 0, maxTime),
		within("levels", "the number of levels", o.Levels, 0, maxClasses),
	)
	if err == nil && o.DueRange != nil {
		err = cmp.Or(
			within("tardiness_factor", "the tardiness factor", *o.TardinessFactor, 0, 1),
			within("due_range", "the due range", *o.DueRange, 0, maxShare),
		)
	}
	if err != nil {
		return err
	}
	stages, classes := int64(o.Factories)*int64(o.Stages), int64(cmp.Or(o.Families, o.Jobs))
	if n := stages * int64(o.Jobs); n > maxOperations {
		return problem.New(problem.Invalid, "jobs",
			"the shop would have %d operations, and the limit is %d: ask for fewer jobs, stages or factories", n, maxOperations)
	}
	if n := stages * classes * classes; o.MaxSetup > 0 && n > maxSetups {
		return problem.New(problem.Invalid, "max_setup",
			"the shop would have %d setups, and the limit is %d: group the jobs in a few families, or ask for a smaller shop", n, maxSetups)
	}
	return nil
}

// within refuses an x that is out of the range, or NaN.
func within[T int | float64](field, what string, x, least, most T) error {
	if x >= least && x <= most {
		return nil
	}
	return problem.New(problem.Invalid, field, "%s is %v: give %v to %v", what, x, least, most)
}
