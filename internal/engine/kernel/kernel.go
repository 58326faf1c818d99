// Package kernel holds the vector loops that score orders, and their portable forms in
// plain Go. A lane is one scenario or, at fixed times, one candidate order.
// Times are whole ticks, or float64 with no fused step, so every tier gives the
// same bits.
//
// The loops trust their caller: indexes must be in range and sums must fit the
// lane. Package scenario proves both when it draws a bank.
package kernel

//go:generate go run -C _asm . -out loops_amd64.s -stubs loops_amd64.go -pkg kernel

// Lanes is the width of a block, the same on every processor.
const Lanes = 32

// All is the mask with every lane set. Bit l of a mask is lane l.
const All uint32 = 1<<Lanes - 1

// Tick is a time in a lane.
type Tick interface{ uint16 | uint32 }

// Vec holds one time for each lane.
type Vec[T Tick] [Lanes]T

// Costs holds one value of a measure for each lane.
type Costs [Lanes]float32

// Set is the loops of one tier.
type Set struct {
	Name   string
	Narrow Loops[uint16]
	Wide   Loops[uint32]

	Queue    func(keys, times, free []Vec[uint32], bits int)
	Dispatch func(st *Station, keys []Vec[uint32], bits int)
	Sort     func(keys []Vec[uint32])

	// A tier that leaves out one of these groups gets the portable one.
	Keys
	Floats

	TickLists  ListLoops[uint16, Vec[uint16]]
	ExactLists ListLoops[float64, Exact]
}

// Keys is the loops that make keys and take them apart.
type Keys struct {
	Stamp  func(keys []Vec[uint32])
	Unpack func(ends, keys []Vec[uint32], bits int)
}

// Floats is the float64 loops, which draw fresh scenarios and run them.
type Floats struct {
	Exponentials func(dst []float64, seed uint64)
	Normals      func(dst []float64, seed uint64)
	Lognormals   func(scores, means, sigmas []float64)
	Transpose    func(dst []Exact, rows []float64)
	Pass         func(free, worked, times, releases, ends []Exact, jobs []int32)
}

// Loops is the loops that exist in both lane widths. The portable loops document them.
type Loops[T Tick] struct {
	Run    func(line *Line[T], free []Vec[T], jobs, links []int32, ends []Vec[T])
	Tails  func(line *Line[T], jobs, links []int32, tails []Vec[T])
	Join   func(line *Line[T], free []Vec[T], jobs, links []int32, added *Added, tails, spans []Vec[T])
	Insert func(line *Line[T], free []Vec[T], jobs, links []int32, added *Added, tails, spans []Vec[T])
	Totals func(sums []uint64, rows []Vec[T], low, high T)
	Charge func(kind Kind, costs *Costs, ends []Vec[T], terms []Term)
	Merge  func(dst, src []Vec[T], moves []Move, width int)
	Splat  func(dst []Vec[T], src []T, moves []Move, width int)
}

// For returns the loops of a tier for lanes of type T.
func For[T Tick](set *Set) *Loops[T] {
	if loops, ok := any(&set.Narrow).(*Loops[T]); ok {
		return loops
	}
	return any(&set.Wide).(*Loops[T])
}

// Best returns the fastest tier that this processor runs.
func Best() *Set { return Tiers()[0] }

// Tiers returns the tiers that this processor runs, fastest first. The last is
// always the portable one. Callers share the result and must not change it.
func Tiers() []*Set { return tiers }

var tiers = append(completed(native()), portable())

func completed(sets []*Set) []*Set {
	for _, set := range sets {
		if set.Stamp == nil {
			set.Keys = portable().Keys
		}
		if set.Pass == nil {
			set.Floats = portable().Floats
		}
	}
	return sets
}

func portable() *Set {
	return &Set{
		Name: "go", Narrow: portableLoops[uint16](), Wide: portableLoops[uint32](),
		Queue: queue, Dispatch: dispatch, Sort: sortKeys,
		Keys: Keys{stamp, unpack}, Floats: Floats{exponentials, normals, lognormals, transpose, pass},
	}
}

func portableLoops[T Tick]() Loops[T] {
	return Loops[T]{
		Run: run[T], Tails: tailsOf[T], Join: join[T], Insert: insert(tailsOf[T], join[T]),
		Totals: totals[T], Charge: charge[T], Merge: merge[T], Splat: splat[T],
	}
}
