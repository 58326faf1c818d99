// Package reduce restates a model so that a search handles it well: times that would
// drown the others in whole ticks are brought closer, and a line stays a line while
// jobs are under way. Jobs keep their numbers, and good orders stay good. The values
// of orders change, so they are to be taken from the model itself.
package reduce

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// Reduced is a model as a search should see it.
type Reduced struct {
	// Model is the given one itself where nothing needed to change.
	Model *model.Model
	// Ahead lists the jobs whose places are settled because they are under way. Model is
	// true only for orders that begin with them.
	Ahead []int32
	// LongSetup is the least of Model's setups that dwarf both the operations and the shorter setups, or +Inf.
	LongSetup float64
}

// Options says how the shop will be searched.
type Options struct {
	// Start holds back all work that has not begun.
	Start float64
	// AtMeans says that no objective depends on scenarios.
	AtMeans bool
	// Irregular says that an objective counts how long before its due date a job ends.
	Irregular bool
	// AnyOrder says that the search cannot keep jobs first.
	AnyOrder bool
}

// aheadFeatures holds those under which a running job's place in the plan makes little difference.
const aheadFeatures = model.ParallelMachines | lineFeatures

// Model applies each reduction that supports the model.
func Model(m *model.Model, o Options) Reduced {
	size := sizesOf(m)
	r := Reduced{Model: closeGaps(m, size, o)}
	r.Model, r.LongSetup = shortenSetups(r.Model, size)
	r.LongSetup = min(r.LongSetup, size.long)
	if o.AnyOrder || !m.Uses.Within(aheadFeatures) {
		return r
	}
	r.Ahead = m.RunningJobs()
	if line, ahead := asLine(r.Model, o.Start); line != nil {
		r.Model, r.Ahead = line, ahead
	}
	return r
}

// Forbidding returns the length from which a setup of the shop probably stands for a
// forbidden pair, and is no real changeover. It is +Inf where there is none.
func Forbidding(m *model.Model) float64 {
	const typicals = 500
	if !m.Uses.Has(model.SetupTimes) {
		return math.Inf(1)
	}
	z := sizesOf(m)
	if i, _ := slices.BinarySearch(z.setups, max(z.prohibitive, typicals*z.typical)); i < len(z.setups) {
		return z.setups[i]
	}
	return math.Inf(1)
}

// sizes gives the scale of a shop's ordinary work.
type sizes struct {
	// typical is the length of a typical operation.
	typical float64
	// work is the makespan of the shop's own order, with no setups and nothing to wait for.
	work float64
	// steps is the most operations on a longest path.
	steps float64
	// setups lists the distinct setups above 0 in rising order, where some may be prohibitive.
	setups []float64
	// prohibitive is the least setup that outlasts all other work.
	prohibitive float64
	// ordinary is the longest setup below that.
	ordinary float64
	// long is the least setup that dwarfs the operations and the shorter setups.
	long float64
}

// span returns about the longest that the work takes, with setups of up to that length.
func (z sizes) span(setup float64) float64 { return z.work + z.steps*setup }

func sizesOf(m *model.Model) sizes {
	z := sizes{
		typical: m.Typical(), work: plainMakespan(m), steps: float64(m.Jobs + m.Stages),
		ordinary: m.LongestSetup(), prohibitive: math.Inf(1), long: math.Inf(1),
	}
	const leastTypicals, leastSpans, leastStep = 100, 2, 20
	if z.ordinary <= leastTypicals*z.typical {
		return z
	}
	z.setups, z.ordinary = distinctSetups(m), 0
	for _, setup := range z.setups {
		if setup > max(leastTypicals*z.typical, leastStep*z.ordinary) {
			z.long = min(z.long, setup)
		}
		if setup > max(leastTypicals*z.typical, leastSpans*z.span(z.ordinary)) {
			z.prohibitive = setup
			break
		}
		z.ordinary = setup
	}
	return z
}

func plainMakespan(m *model.Model) float64 {
	plain := m.Edit(func(plain *model.Model) {
		clear(plain.Setups)
		clear(plain.Releases)
		for c := range plain.Machines {
			plain.Machines[c].Free = 0
		}
	})
	table := timetable.NewTable(plain)
	table.Run(m.Listed(), &plain.Means)
	return table.Makespan()
}
