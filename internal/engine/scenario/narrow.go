package scenario

import (
	"math"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// ForLists returns the same scenarios in 16-bit lanes that reach to about that time, as the loops for lists take them.
// Later times become kernel.Latest. A bank that has no ticks is returned as it is.
func (b *Bank) ForLists(horizon float64) *Bank {
	if b.Narrow == nil && b.Wide == nil {
		return b
	}
	factor := 1.0
	if reach := max(horizon, b.Model.Typical()); reach > 0 {
		factor = kernel.Latest / (reach * b.Scale)
	}
	if b.Exact && factor >= 1 {
		// Whole ticks stay whole.
		factor = math.Floor(factor)
	}
	out := *b
	out.Scale, out.Horizon, out.Bits, out.Wide, out.Exact = b.Scale*factor, kernel.Latest, 0, nil, b.Exact && factor >= 1
	if b.Narrow != nil {
		out.Narrow = narrow(b.Narrow, factor)
	} else {
		out.Narrow = narrow(b.Wide, math.Ldexp(factor, -b.Bits))
	}
	out.Links, out.ListSetups = nil, b.Source.tickSetups(&out)
	return &out
}

// Tick returns a time in the ticks of a bank from ForLists.
func (b *Bank) Tick(time float64) uint16 { return toTick(float64(time * b.Scale)) }

// toTick rounds a time to the nearest tick.
func toTick(ticks float64) uint16 {
	if ticks > kernel.Latest {
		return kernel.Latest
	}
	return uint16(int32(ticks + 0.5))
}

func narrow[T kernel.Tick](ticks *Ticks[T], factor float64) *Ticks[uint16] {
	scaled := func(dst []uint16, src []T) []uint16 {
		for i, time := range src {
			dst[i] = toTick(float64(float64(time) * factor))
		}
		return dst
	}
	out := &Ticks[uint16]{
		cells:      kernel.Make[uint16](len(ticks.cells)),
		operations: ticks.operations, jobs: ticks.jobs, released: ticks.released,
	}
	scaled(kernel.Flat(out.cells), kernel.Flat(ticks.cells))
	for _, free := range ticks.Free {
		out.Free = append(out.Free, scaled(make([]uint16, len(free)), free))
	}
	return out
}
