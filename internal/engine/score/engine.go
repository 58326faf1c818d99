package score

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/objective"
)

// engine runs orders through the blocks of one bank. It gives costs: one for each
// lane and each of its measures, whose indexes are called slots.
type engine interface {
	// load sets the order, which is not empty. Its first keep jobs are likely to
	// begin the next orders too.
	load(order []int32, keep int)
	// run scores the loaded order on a block.
	run(block int, costs []kernel.Costs)
	// runPlaces scores, at fixed times, a different order in each lane. The loaded order has
	// a job at place last, and lane l has it at place first+l, up to that.
	runPlaces(first, last int, costs []kernel.Costs)
	// price is the work of running so many jobs through one block.
	price(jobs int) float64
	// placesPrice is the work of runPlaces for so many jobs and places.
	placesPrice(jobs, places int) float64
}

// units turns an engine's costs into measures: by slot, a measure is unit·cost + offset.
type units struct {
	unit, offset []float64
	// exact says that every cost is a whole number that a float32 holds.
	exact bool
}

func newUnits(slots int, unit float64) *units {
	return &units{unit: slices.Repeat([]float64{unit}, slots), offset: make([]float64, slots)}
}

// newEngine returns the fastest engine that supports the bank's model and the measures.
func newEngine(set *kernel.Set, bank *scenario.Bank, measures []*measure.Measure, work *float64) (engine, *units) {
	supported := hybridFeatures
	if bank.Line {
		supported = lineFeatures
	}
	grid := bank.Model.Grid(supported & scenario.TickFeatures)
	if grid == nil || !allInVectors(measures) {
		e := newPlain(bank, measures, work)
		return e, e.units
	}
	terms := newCostTerms(bank, measures)
	switch {
	case !bank.Line:
		return newHybrid(set, bank, grid, terms, work), terms.units
	case bank.Narrow != nil:
		return newLine(set, bank, bank.Narrow, terms, work), terms.units
	}
	return newLine(set, bank, bank.Wide, terms, work), terms.units
}

// InVectors says whether a Scorer of the objectives runs on vector code. Otherwise it is far slower.
func InVectors(m *model.Model, objectives []objective.Objective) bool {
	return m.Uses.Within(hybridFeatures&scenario.TickFeatures) && allInVectors(describe(measure.InObjectives(objectives)))
}

func allInVectors(measures []*measure.Measure) bool {
	return !slices.ContainsFunc(measures, func(m *measure.Measure) bool { return m.Vector == nil })
}

func describe(names []objective.Measure) (measures []*measure.Measure) {
	for _, name := range names {
		measures = append(measures, measure.Of(name))
	}
	return measures
}

// vectorPlacesPrice is placesPrice for a vector engine that takes so much work for one run.
func vectorPlacesPrice(run float64, places int) float64 {
	return 3 * run * math.Ceil(float64(places)/kernel.Lanes)
}

// piece puts a job at a position in some lanes.
type piece struct {
	position, job int32
	mask          uint32
}

// appendPieces lays out the positions from first to last of engine.runPlaces.
func appendPieces(pieces []piece, order []int32, first, last int) []piece {
	for i := first; i <= last; i++ {
		position, own := int32(i), uint32(1)<<(i-first)
		earlier := own - 1
		if i > first {
			pieces = append(pieces, piece{position, order[i-1], earlier})
		}
		if i == last {
			return append(pieces, piece{position, order[last], ^earlier})
		}
		pieces = append(pieces, piece{position, order[last], own}, piece{position, order[i], ^(earlier | own)})
	}
	return pieces
}

// changed returns the range of positions in which order differs from old.
func changed(old, order []int32) (from, to int) {
	shared := min(len(old), len(order))
	for from < shared && old[from] == order[from] {
		from++
	}
	for to = len(order); to > from && to <= shared && old[to-1] == order[to-1]; {
		to--
	}
	return from, to
}

// withJob returns order with the job at a place, in buffer.
func withJob(buffer, order []int32, job int32, place int) []int32 {
	return append(append(append(buffer[:0], order[:place]...), job), order[place:]...)
}
