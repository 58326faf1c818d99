package kernel

import "github.com/flowcast/flowcast/internal/engine/model"

// The loops for lists work in 16-bit ticks for the search, and in float64 for the forecast. They
// need no proof that sums fit: a time that would pass the latest of its type stays there.

//go:generate go run -tags purego ./_lists

const (
	// Latest is the latest time in ticks. No time given to the loops is later.
	Latest = 1<<16 - 2
	// WholeFactor is the factor that leaves a setup in ticks at its mean.
	WholeFactor = 1 << 12
)

// Time is a time in a list's lanes.
type Time interface{ uint16 | float64 }

// Row holds one time for each lane. Both kinds fill a cache line.
type Row[T Time] interface{ ~[Lanes]T | ~[ExactLanes]T }

// Entry says what the loops need to know of an operation.
type Entry[T Time] struct {
	// Job is its row in List.Ready.
	Job int32
	// Class is its class of setups, and Factor the place of its first lane in List.Factors.
	Class, Factor int32
	// Hold is the time before which the job does not count as having arrived, twice over.
	Hold [2]T
}

// Machine is how a machine stands in each lane.
type Machine[V any] struct {
	Free V
	// Spent adds up its setups.
	Spent V
	// Last holds the class of its last job, in the first 16 bits of each lane.
	Last Vec[uint16]
}

// Changeovers holds the mean setups of a stage.
type Changeovers[T Time] struct {
	// Means[b·Stride + a] is the setup for class b after class a. Stride is a multiple of Lanes.
	Means  []T
	Stride int
	// Classes counts those that a job can come after.
	Classes int
	NeedJob bool
}

// List is one list of a plan, in one row of scenarios.
type List[T Time, V Row[T]] struct {
	Rule model.Rule
	// Operations are in list order, and there is at least one. They index Entries and Times.
	Operations []int32
	Entries    []Entry[T]
	Times      []V
	// Ready holds when each job arrives, and gets when it leaves.
	Ready []V
	// Before holds the machines as they are at first. Without setups, each lane must be sorted by Free.
	Before []Machine[V]
	// GoesOn says that these are only some operations of a strict list. Before is then left as it is after them.
	GoesOn bool
	// Machines is what the loops work on. With setups, it gets each machine's Spent.
	Machines []Machine[V]

	// Changeovers is zero without setups. A setup is its mean times its operation's factor.
	Changeovers[T]
	Factors []T
	// Start is when the shop opens. A job that came sooner chooses its machine as if it came then.
	Start T

	// awaited is the latest time if a setup must wait for its job, and else 0.
	awaited T
	// groups is how many groups of places the passes down a list may still take. They give up at 0.
	groups  int
	scratch []V
	copies  []Machine[V]
	lane    lane
}

// TickList is a list in ticks.
type TickList = List[uint16, Vec[uint16]]

// ExactList is a list in float64.
type ExactList = List[float64, Exact]

// ListLoops holds a tier's loop for each rule, or none.
type ListLoops[T Time, V Row[T]] [3]func(*List[T, V])

const (
	// PassGroup is the number of places that a pass down a list takes at a time.
	PassGroup = 4
	// PlaceRows is the number of rows of scratch for each place.
	PlaceRows = 4
	// AlwaysHeld is the most machines without setups that every loop keeps in registers.
	AlwaysHeld = 4
	// MostLookedUp is the most classes among which the vector loops look up a setup for each lane of
	// ticks. They read all classes to do so, and beyond this it is quicker to serve each lane on its own.
	MostLookedUp = 512
)

// Serve passes the jobs through the list's machines.
func (loops *ListLoops[T, V]) Serve(l *List[T, V]) {
	// Beyond this many groups for each operation and lane, it is quicker to serve each lane on its own.
	const groupsPerLane = 2
	l.begin()
	switch {
	case loops[l.Rule] == nil || len(l.Ready[0]) == Lanes && !InVectors(l.Rule, len(l.Before), l.Classes):
		l.byLane()
	case l.Rule == model.Strict:
		loops[model.Strict](l)
	default:
		if rows := PlaceRows * (len(l.Operations) + PassGroup + 1); len(l.scratch) < rows {
			l.scratch = MakeRows[V](rows)
		}
		l.groups = groupsPerLane * len(l.Ready[0]) * len(l.Operations)
		if loops[l.Rule](l); l.groups == 0 {
			l.begin()
			l.byLane()
		}
	}
}

// begin copies the machines, where the loops change them in memory.
func (l *List[T, V]) begin() {
	l.Machines, l.awaited = l.Before, 0
	if l.Means != nil && (l.NeedJob || l.Rule == model.Priority) {
		l.awaited = T(limitsOf[V]().latest)
	}
	if l.GoesOn || l.Means == nil && len(l.Before) <= AlwaysHeld {
		return
	}
	if len(l.copies) < len(l.Before) {
		l.copies = MakeRows[Machine[V]](len(l.Before))
	}
	l.Machines = l.copies[:copy(l.copies, l.Before)]
}

// InVectors says that the vector loops take a list of ticks with so many machines and classes of setups, where a tier has them.
func InVectors(rule model.Rule, machines, classes int) bool {
	return classes <= MostLookedUp || rule == model.Strict && machines == 1
}

// NewMachine returns one that is free at those times, after a job of that class.
func NewMachine[T Time, V Row[T]](free *V, class int32) (m Machine[V]) {
	m.Free = *free
	for i := 0; i < Lanes; i += Lanes / len(*free) {
		m.Last[i] = uint16(class)
	}
	return m
}
