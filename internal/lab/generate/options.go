package generate

import (
	"cmp"
	"fmt"

	"github.com/flowcast/flowcast/dist"
)

// Options describe a shop to make. The zero value gives 20 jobs on 5 single
// machines, with times from 1 to 99 and nothing else. Each key is the flag of
// the same name, with _ for -.
type Options struct {
	// Jobs counts the jobs of each factory.
	Jobs   int    `json:"jobs,omitzero" yaml:"jobs,omitempty"`
	Stages int    `json:"stages,omitzero" yaml:"stages,omitempty"`
	Seed   uint64 `json:"seed,omitzero" yaml:"seed,omitempty"`
	// TimeRange holds the mean processing times.
	TimeRange Range    `json:"time_range,omitzero" yaml:"time_range,omitempty"`
	Machines  Machines `json:"machines,omitempty" yaml:"machines,omitempty"`

	// Either of TardinessFactor and DueRange gives the jobs due dates. The one
	// left out is then 0.4 or 0.6.
	TardinessFactor *float64 `json:"tardiness_factor,omitempty" yaml:"tardiness_factor,omitempty"`
	DueRange        *float64 `json:"due_range,omitempty" yaml:"due_range,omitempty"`
	// ReleaseRange is the latest release, as a share of the shop's horizon.
	ReleaseRange float64 `json:"release_range,omitzero" yaml:"release_range,omitempty"`

	// MaxSetup gives every stage setups from 1 to it: between jobs, or between
	// families where there are Families.
	MaxSetup int `json:"max_setup,omitzero" yaml:"max_setup,omitempty"`
	Families int `json:"families,omitzero" yaml:"families,omitempty"`
	// MaxWeight gives the jobs weights from 1 to it.
	MaxWeight int `json:"max_weight,omitzero" yaml:"max_weight,omitempty"`
	// Levels gives the jobs a customer and a product level from 1 to it.
	Levels int `json:"levels,omitzero" yaml:"levels,omitempty"`
	// Factories above 1 gives that many shops of this kind, which share nothing.
	Factories int `json:"factories,omitzero" yaml:"factories,omitempty"`

	// Times, Setups and Releases are the shop's laws.
	Times    dist.Law `json:"times,omitzero" yaml:"times,omitempty"`
	Setups   dist.Law `json:"setups,omitzero" yaml:"setups,omitempty"`
	Releases dist.Law `json:"releases,omitzero" yaml:"releases,omitempty"`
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
		within("the number of jobs", o.Jobs, 1, maxJobs),
		within("the number of stages", o.Stages, 1, maxStages),
		within("the number of factories", o.Factories, 1, maxFactories),
		o.TimeRange.within("time", 0, maxTime),
		o.Machines.check(o.Stages),
		within("the release range", o.ReleaseRange, 0, maxShare),
		within("the largest setup", o.MaxSetup, 0, maxTime),
		within("the number of families", o.Families, 0, maxClasses),
		within("the largest weight", o.MaxWeight, 0, maxTime),
		within("the number of levels", o.Levels, 0, maxClasses),
	)
	if err == nil && o.DueRange != nil {
		err = cmp.Or(within("the tardiness factor", *o.TardinessFactor, 0, 1), within("the due range", *o.DueRange, 0, maxShare))
	}
	if err != nil {
		return err
	}
	stages, classes := int64(o.Factories)*int64(o.Stages), int64(cmp.Or(o.Families, o.Jobs))
	if n := stages * int64(o.Jobs); n > maxOperations {
		return fmt.Errorf("the shop would have %d operations, and the limit is %d: ask for fewer jobs, stages or factories", n, maxOperations)
	}
	if n := stages * classes * classes; o.MaxSetup > 0 && n > maxSetups {
		return fmt.Errorf("the shop would have %d setups, and the limit is %d: group the jobs in a few families, or ask for a smaller shop", n, maxSetups)
	}
	return nil
}

// within refuses NaN too.
func within[T int | float64](what string, x, least, most T) error {
	if x >= least && x <= most {
		return nil
	}
	return fmt.Errorf("%s is %v: give %v to %v", what, x, least, most)
}
