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
	width, blocks := len(d.src.means), max(d.spec.Blocks, 1)
	r := rounding[T]{scale: scale, limit: int64(limit), bits: d.bits}
	if !d.line {
		// Only a time of 0 may tie with the job before it in a queue.
		r.least = 1
	}
	start := T(0)
	t.Free = make([][]T, d.Stages)
	for k, free := range d.Free {
		for _, time := range free {
			t.Free[k] = append(t.Free[k], r.one(time))
		}
		start = max(start, slices.Max(t.Free[k])>>d.bits)
	}
	fillUncertain(d, t, r)
	setups, total := fillPool(d, t, r)
	horizons := make([]float64, blocks)
	parallel.Each(d.spec.Threads, blocks, func(_, block int) {
		if d.spec.stopped() {
			return
		}
		cells := t.cells[block*width:][:width]
		for cell, mean := range d.src.means {
			switch {
			case cell < len(d.Operations) && d.Operations[cell].Machines == nil:
				cells[cell] = kernel.Same(^T(0))
			case !d.isUncertain[cell]:
				cells[cell] = kernel.Same(r.one(mean))
			}
		}
		horizons[block] = horizon(d, cells, setups, float32(start))
		for _, r := range d.Running {
			cells[len(d.Operations)+int(r.Job)], cells[r.Operation] = cells[r.Operation], kernel.Same(^T(0))
		}
	})
	if d.spec.SetupTotal {
		return max(slices.Max(horizons), total)
	}
	return slices.Max(horizons)
}

func fillUncertain[T kernel.Tick](d *drawing, t *Ticks[T], r rounding[T]) {
	// The cells of a tile are dealt together, so that each block is written in runs.
	const tile, batch = 16, 128
	width, blocks := len(d.src.means), d.spec.Blocks
	parallel.Each(d.spec.Threads, (len(d.uncertain)+batch-1)/batch, func(_, task int) {
		if d.spec.stopped() {
			return
		}
		sums, ticks := make([]float64, len(d.strata)), make([]T, len(d.strata))
		hands := make([][kernel.Lanes]T, tile*blocks)
		var current *shape
		for cells := range slices.Chunk(d.uncertain[task*batch:min((task+1)*batch, len(d.uncertain))], tile) {
			var seeds [tile]Seed
			for i, u := range cells {
				if u.shape != current {
					current = u.shape
					d.strata.running(current, sums)
				}
				r.sample(ticks, u.spread, sums)
				cut(hands[i*blocks:][:blocks], ticks)
				seeds[i] = d.spec.Seed.Child(int(u.cell))
			}
			for block := range blocks {
				for i := range cells {
					deal(d, &cells[i], seeds[i], block, hands[i*blocks:], (*[kernel.Lanes]T)(&t.cells[block*width+int(cells[i].cell)]))
				}
			}
		}
	})
}

// cut shares a sorted sample among hands, each with one value from each of Lanes
// coarse strata. Neighbouring strata lean opposite ways, which keeps a hand's mean
// near the truth.
func cut[V any](hands [][kernel.Lanes]V, sample []V) {
	n := len(hands)
	for h := range hands {
		hand := &hands[h]
		for s := 0; s < kernel.Lanes; s += 2 {
			hand[s], hand[s+1] = sample[s*n+h], sample[(s+2)*n-1-h]
		}
	}
}

// deal gives a block one of a cell's hands, shuffled. The hand's number is the block's
// with the bits reversed, so that runs of blocks are stratified too.
func deal[V any](d *drawing, u *uncertainCell, seed Seed, block int, hands [][kernel.Lanes]V, out *[kernel.Lanes]V) {
	shuffle, flip := d.shuffle(seed, block)
	if u.tie > 0 {
		shuffle, flip = new(d.tied(u, block, shuffle, flip)), 0
	}
	blocks := d.spec.Blocks
	reversed := int(uint64(bits.Reverse32(uint32(block))) * uint64(blocks) >> 32)
	hand := &hands[(reversed^int(seed>>33))&(blocks-1)]
	for l := 0; l < kernel.Lanes; l += 4 {
		out[l], out[l+1] = hand[(int(shuffle[l])^flip)&31], hand[(int(shuffle[l+1])^flip)&31]
		out[l+2], out[l+3] = hand[(int(shuffle[l+2])^flip)&31], hand[(int(shuffle[l+3])^flip)&31]
	}
}

// shuffle returns a random order of the coarse strata: each entry, xor flip.
func (d *drawing) shuffle(seed Seed, block int) (strata *[kernel.Lanes]uint8, flip int) {
	random := mix(uint64(seed) + uint64(block))
	return &d.shuffles[random%shuffleStock], int(random>>32) % kernel.Lanes
}
