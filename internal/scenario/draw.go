package scenario

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowcast/flowcast/internal/kernel"
	"github.com/flowcast/flowcast/internal/parallel"
)

// drawing is a bank in the making.
type drawing struct {
	src     *Source
	spec    Spec
	sampled bool
	bits    int
	strata  strata
	// shuffles is a stock of orders of the lanes.
	shuffles [][kernel.Lanes]uint8

	uncertain    []uncertainCell
	groupSpreads []spread
	isUncertain  []bool
	tops         map[*shape]float64

	levels       *levels
	levelSpreads []spread
	links        *Links

	// unit divides all fixed times; it is 0 where nothing does.
	unit     float64
	anyFixed bool
	guess    float64
}

type uncertainCell struct{ cell, group int32 }

func (src *Source) newDrawing(spec Spec) (*drawing, error) {
	d := &drawing{src: src, spec: spec, isUncertain: make([]bool, len(src.means)), tops: map[*shape]float64{}}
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
	fixed = slices.DeleteFunc(append(fixed, slices.Concat(src.Model.Free...)...), func(t float64) bool { return t == 0 })
	d.unit, d.anyFixed, d.guess = commonUnit(fixed), len(fixed) > 0, d.guessHorizon()
	return d, nil
}

func (d *drawing) listUncertain() {
	d.strata = newStrata(d.spec.Blocks * kernel.Lanes)
	for i, g := range d.src.groups {
		s := d.src.shapes.of(g.law, g.dist)
		d.groupSpreads = append(d.groupSpreads, s)
		if s.shape == nil {
			continue
		}
		for _, cell := range g.cells {
			d.uncertain, d.isUncertain[cell] = append(d.uncertain, uncertainCell{cell, int32(i)}), true
		}
		d.sampled = true
	}
	r := d.spec.Seed.Child(-1).Rand()
	d.shuffles = make([][kernel.Lanes]uint8, 1024)
	for i := range d.shuffles {
		for l, stratum := range r.Perm(kernel.Lanes) {
			d.shuffles[i][l] = uint8(stratum)
		}
	}
}

// spread describes the i-th uncertain cell.
func (d *drawing) spread(i int) spread {
	u := d.uncertain[i]
	s := d.groupSpreads[u.group]
	return s.times(d.src.means[u.cell] / s.mean)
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
	m := d.src.Model
	return &Ticks[T]{
		cells:      kernel.Make[T](max(d.spec.Blocks, 1) * len(d.src.means)),
		operations: m.Jobs * m.Stages, jobs: m.Jobs, released: m.HasReleases(),
	}
}

// rounding turns times into ticks.
type rounding[T kernel.Tick] struct {
	scale        float64
	least, limit int64
	bits         int
}

// one rounds to the nearest tick.
func (r rounding[T]) one(time float64) T {
	if time == 0 {
		return 0
	}
	return T(max(int64(min(math.Round(time*r.scale), float64(r.limit))), r.least)) << r.bits
}

// sample fills ticks with the strata of a time, in order. It rounds their running
// sum, so that their mean stays true however coarse a tick is.
func (r rounding[T]) sample(ticks []T, s spread, sums []float64) {
	floor, stretch, done := s.floor*r.scale, (s.mean-s.floor)*r.scale, int64(0)
	for i, sum := range sums {
		total := int64(floor*float64(i+1) + stretch*sum + 0.5)
		ticks[i], done = T(min(max(total-done, r.least), r.limit))<<(r.bits&31), total
	}
}

// fill draws the bank at a scale, and returns a bound on every time in ticks.
func fill[T kernel.Tick](d *drawing, t *Ticks[T], scale, limit float64) float64 {
	m, width, blocks := d.src.Model, len(d.src.means), max(d.spec.Blocks, 1)
	r := rounding[T]{scale: scale, limit: int64(limit), bits: d.bits}
	if !m.IsLine() {
		// Only a time of 0 may tie with the job before it in a queue.
		r.least = 1
	}
	start := T(0)
	t.Free = make([][]T, m.Stages)
	for k, free := range m.Free {
		for _, time := range free {
			t.Free[k] = append(t.Free[k], r.one(time))
		}
		start = max(start, slices.Max(t.Free[k])>>d.bits)
	}
	fillUncertain(d, t, r)
	setups, total := fillPool(d, t, r)
	horizons := make([]float64, blocks)
	parallel.Each(d.spec.Threads, blocks, func(_, block int) {
		cells := t.cells[block*width:][:width]
		for cell, mean := range d.src.means {
			switch {
			case cell < len(m.Skips) && m.Skips[cell]:
				cells[cell] = kernel.Same(^T(0))
			case !d.isUncertain[cell] && mean != 0:
				cells[cell] = kernel.Same(r.one(mean))
			}
		}
		horizons[block] = horizon(d, cells, setups, float32(start))
	})
	if d.spec.SetupTotal {
		return max(slices.Max(horizons), total)
	}
	return slices.Max(horizons)
}

func fillUncertain[T kernel.Tick](d *drawing, t *Ticks[T], r rounding[T]) {
	const batch = 128
	width := len(d.src.means)
	parallel.Each(d.spec.Threads, (len(d.uncertain)+batch-1)/batch, func(_, task int) {
		sums, ticks := make([]float64, len(d.strata)), make([]T, len(d.strata))
		var current *shape
		for i := task * batch; i < min((task+1)*batch, len(d.uncertain)); i++ {
			s, cell := d.spread(i), int(d.uncertain[i].cell)
			if s.shape != current {
				current = s.shape
				d.strata.running(current, sums)
			}
			r.sample(ticks, s, sums)
			deal(d, cell, ticks, func(block int) *[kernel.Lanes]T {
				return (*[kernel.Lanes]T)(&t.cells[block*width+cell])
			})
		}
	})
}

// deal shares a cell's sorted sample among the blocks. Each block gets one value
// from each of Lanes coarse strata. Its place within the stratum is the block's
// number with the bits reversed, so that runs of blocks are stratified too.
func deal[V any](d *drawing, cell int, sample []V, lanes func(block int) *[kernel.Lanes]V) {
	seed, blocks := d.spec.Seed.Child(cell), d.spec.Blocks
	depth := bits.TrailingZeros(uint(blocks))
	for block := range blocks {
		random := mix(uint64(seed) + uint64(block))
		shuffle, flip := &d.shuffles[random%uint64(len(d.shuffles))], int(random>>32)%kernel.Lanes
		fine := int(bits.Reverse32(uint32(block))>>(32-depth)) ^ int(seed>>33)
		out := lanes(block)
		for l, stratum := range shuffle {
			// Neighbouring strata lean opposite ways, which keeps a block's mean near the truth.
			s := int(stratum) ^ flip
			out[l] = sample[s*blocks+(fine^-(s&1))&(blocks-1)]
		}
	}
}
