package scenario

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/maths/parallel"
)

// rounding turns times into ticks.
type rounding[T kernel.Tick] struct {
	// scale is the ticks in one unit of time.
	scale float64
	// least and limit bound the ticks of a time above 0.
	least, limit int64
	// bits is the shift that makes room for a plan position.
	bits int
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
func (r rounding[T]) sample(ticks []T, s variate, sums []float64) {
	floor, stretch, done := s.floor*r.scale, (s.mean-s.floor)*r.scale, int64(0)
	for i, sum := range sums {
		total := int64(floor*float64(i+1) + stretch*sum + 0.5)
		ticks[i], done = T(min(max(total-done, r.least), r.limit))<<(r.bits&31), total
	}
}

// fill draws the bank at a scale, and returns a bound on every time in ticks.
func fill[T kernel.Tick](b *builder, t *Ticks[T], scale, limit float64) float64 {
	width, blocks := len(b.src.means), max(b.spec.Blocks, 1)
	r := rounding[T]{scale: scale, limit: int64(limit), bits: b.bits}
	if !b.line {
		// Only a time of 0 may tie with the job before it in a queue.
		r.least = 1
	}
	start := T(0)
	t.Free = make([][]T, b.Stages)
	for k, free := range b.Free {
		for _, time := range free {
			t.Free[k] = append(t.Free[k], r.one(time))
		}
		start = max(start, slices.Max(t.Free[k])>>b.bits)
	}
	fillUncertain(b.sampler, t, r)
	setups, total := fillPool(b, t, r)
	horizons := make([]float64, blocks)
	parallel.Each(b.spec.Threads, blocks, func(_, block int) {
		if b.spec.stopped() {
			return
		}
		cells := t.cells[block*width:][:width]
		for cell, mean := range b.src.means {
			switch {
			case cell < len(b.Operations) && b.Operations[cell].Skipped():
				cells[cell] = kernel.Same(^T(0))
			case !b.isUncertain[cell]:
				cells[cell] = kernel.Same(r.one(mean))
			}
		}
		horizons[block] = horizon(b, cells, setups, float32(start))
		for _, r := range b.Running {
			cells[len(b.Operations)+int(r.Job)], cells[r.Operation] = cells[r.Operation], kernel.Same(^T(0))
		}
	})
	if b.spec.SetupTotal {
		return max(slices.Max(horizons), total)
	}
	return slices.Max(horizons)
}

func fillUncertain[T kernel.Tick](b *sampler, t *Ticks[T], r rounding[T]) {
	// The cells of a tile are filled together, so that each block is written in runs.
	const tile, batch = 16, 128
	width, blocks := t.width, b.spec.Blocks
	parallel.Each(b.spec.Threads, (len(b.uncertain)+batch-1)/batch, func(_, task int) {
		if b.spec.stopped() {
			return
		}
		sums, ticks := make([]float64, len(b.strata)), make([]T, len(b.strata))
		subsamples := make([][kernel.Lanes]T, tile*blocks)
		var current *shape
		for cells := range slices.Chunk(b.uncertain[task*batch:min((task+1)*batch, len(b.uncertain))], tile) {
			var seeds [tile]Seed
			for i, u := range cells {
				if u.shape != current {
					current = u.shape
					b.strata.cumulate(current, sums)
				}
				r.sample(ticks, u.variate, sums)
				split(subsamples[i*blocks:][:blocks], ticks)
				seeds[i] = b.spec.Seed.Child(int(u.cell))
			}
			for block := range blocks {
				for i := range cells {
					out := (*[kernel.Lanes]T)(&t.cells[block*width+int(cells[i].cell)])
					fillCell(b, &cells[i], seeds[i], block, subsamples[i*blocks:], out)
				}
			}
		}
	})
}

// split divides a sorted sample into subsamples, each with one value from each of Lanes coarse
// strata. One that gets a low value of a stratum gets a high value of the next, which keeps its
// mean near the truth.
func split[V any](subsamples [][kernel.Lanes]V, sample []V) {
	n := len(subsamples)
	for i := range subsamples {
		values := &subsamples[i]
		for s := 0; s < kernel.Lanes; s += 2 {
			values[s], values[s+1] = sample[s*n+i], sample[(s+2)*n-1-i]
		}
	}
}

// fillCell gives a block one of a cell's subsamples, shuffled. The subsample's number is the
// block's with the bits reversed, so that runs of blocks are stratified too.
func fillCell[V any](b *sampler, u *uncertainCell, seed Seed, block int, subsamples [][kernel.Lanes]V, out *[kernel.Lanes]V) {
	shuffle, flip := b.shuffle(seed, block)
	if u.loading > 0 {
		shuffle, flip = new(b.correlatedStrata(u, block, shuffle, flip)), 0
	}
	blocks := b.spec.Blocks
	reversed := int(uint64(bits.Reverse32(uint32(block))) * uint64(blocks) >> 32)
	values := &subsamples[(reversed^int(seed>>33))&(blocks-1)]
	for l := 0; l < kernel.Lanes; l += 4 {
		out[l], out[l+1] = values[(int(shuffle[l])^flip)&31], values[(int(shuffle[l+1])^flip)&31]
		out[l+2], out[l+3] = values[(int(shuffle[l+2])^flip)&31], values[(int(shuffle[l+3])^flip)&31]
	}
}

// shuffle returns a random order of the coarse strata: each entry, xor flip.
func (b *sampler) shuffle(seed Seed, block int) (strata *[kernel.Lanes]uint8, flip int) {
	random := mix(uint64(seed) + uint64(block))
	return &b.shuffles[random%shuffleCount], int(random>>32) % kernel.Lanes
}
