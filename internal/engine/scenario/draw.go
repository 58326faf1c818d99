package scenario

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// drawing is a bank in the making.
type drawing struct {
	*model.Grid
	src *Source
	// line says that no job overtakes.
	line    bool
	spec    Spec
	sampled bool
	bits    int
	strata  strata
	// shuffles is a stock of orders of the lanes.
	shuffles [][kernel.Lanes]uint8

	uncertain   []uncertainCell
	isUncertain []bool
	tops        map[*shape]float64

	levels       *levels
	levelSpreads []spread
	links        *Links

	// unit divides all fixed times; it is 0 where nothing does.
	unit     float64
	anyFixed bool
	guess    float64
}

const shuffleStock = 1024

type uncertainCell struct {
	cell int32
	spread
	// tie is the weight of the job's common factor in the cell's normal score.
	tie float64
}

func (src *Source) newDrawing(grid *model.Grid, spec Spec) (*drawing, error) {
	d := &drawing{
		Grid: grid, src: src, spec: spec, line: grid.Uses.Within(lineFeatures),
		isUncertain: make([]bool, len(src.means)), tops: map[*shape]float64{},
	}
	d.spec.Threads = max(spec.Threads, 1)
	if spec.Blocks > 0 {
		d.listUncertain()
	}
	if err := d.linkSetups(); err != nil {
		return nil, err
	}
	var fixed []float64
	for cell, mean := range src.means {
		if !d.isUncertain[cell] {
			fixed = append(fixed, mean)
		}
	}
	for _, s := range d.levelSpreads {
		if s.shape == nil {
			fixed = append(fixed, s.mean)
		}
		d.sampled = d.sampled || s.shape != nil
	}
	fixed = slices.DeleteFunc(append(fixed, slices.Concat(grid.Free...)...), func(t float64) bool { return t == 0 })
	d.unit, d.anyFixed, d.guess = commonUnit(fixed), len(fixed) > 0, d.guessHorizon()
	return d, nil
}

func (d *drawing) listUncertain() {
	d.strata = newStrata(d.spec.Blocks * kernel.Lanes)
	for _, g := range d.src.groups {
		s := d.src.shapes.of(g.law, g.dist)
		for _, cell := range g.cells {
			d.note(cell, s.times(d.src.means[cell]/s.mean))
		}
	}
	if d.src.failing {
		for cell, mean := range d.Means.Times {
			if !d.isUncertain[cell] {
				d.note(int32(cell), spread{floor: mean, mean: mean})
			}
		}
	}
	r := d.spec.Seed.Child(-1).Rand()
	d.shuffles = make([][kernel.Lanes]uint8, shuffleStock)
	for i := range d.shuffles {
		for l, stratum := range r.Perm(kernel.Lanes) {
			d.shuffles[i][l] = uint8(stratum)
		}
	}
}

// note lists a cell if its time, repairs included, is uncertain.
func (d *drawing) note(cell int32, own spread) {
	u := uncertainCell{cell: cell, spread: own}
	if int(cell) < len(d.Operations) {
		if b := d.Breakdowns[d.Operations[cell].Stage]; b != nil && own.mean > 0 {
			u.spread = d.src.shapes.withRepairs(own, b)
		}
		if own.shape != nil {
			// Repairs are no part of what a job's times have in common.
			u.tie = min(math.Sqrt(d.Correlation)*(own.sd/own.mean)/(u.sd/u.mean), 1)
		}
	}
	if u.shape != nil {
		d.uncertain, d.isUncertain[cell], d.sampled = append(d.uncertain, u), true, true
	}
}

// largest is about the largest value that the bank holds for a time.
func (d *drawing) largest(s spread) float64 {
	if s.shape == nil {
		return s.mean
	}
	if _, known := d.tops[s.shape]; !known {
		d.tops[s.shape] = max(d.strata.top(s.shape), 1)
	}
	return s.floor + (s.mean-s.floor)*d.tops[s.shape]
}

func newTicks[T kernel.Tick](d *drawing) *Ticks[T] {
	return &Ticks[T]{
		cells:      kernel.Make[T](max(d.spec.Blocks, 1) * len(d.src.means)),
		operations: len(d.Operations), jobs: d.Jobs, released: d.Uses.Has(model.Releases | model.RunningJobs),
	}
}
