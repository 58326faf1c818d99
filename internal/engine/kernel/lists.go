package kernel

import (
	"slices"
)

// The loops for lists work in 16-bit lanes only. They need no proof that sums fit:
// a time that would pass Latest stays there.

// Latest is the latest time in a list's lanes. No time given to the loops is later.
const Latest = 1<<16 - 2

// Entry says what the loops need to know of an operation.
type Entry struct {
	// Job is its row in List.Ready.
	Job int32
	// Row is the job's row in List.Setups.
	Row int32
	// Hold is the time before which the job does not count as having arrived, twice over.
	Hold [2]uint16
	_    int32
}

// List is one list of a plan, in one block of scenarios.
type List struct {
	// Operations are in list order, and there is at least one. They index Entries and Times.
	Operations []int32
	Entries    []Entry
	Times      []Vec[uint16]
	// Ready holds when each job arrives, and gets when it leaves.
	Ready []Vec[uint16]
	// Free holds when each machine is free, and is void afterwards. Without setups, each lane is sorted.
	Free []Vec[uint16]
	// Scratch has room for twice as many vectors as there are operations, and two more.
	Scratch []Vec[uint16]

	// The setup of an operation is Pool[Setups[row + operation] + lane], with the row of the job before.
	// For one operation, a shorter mean setup has a lower entry. Where Setups is nil the rest is not read.
	Setups []int32
	Pool   []uint16
	// Last holds the row of what each machine did before.
	Last    []int32
	NeedJob bool
	// Spent gets the sum of each machine's setups.
	Spent []Vec[uint16]
}

// Lists is the loops that serve a list.
type Lists struct {
	// Strict, Priority and Arrival follow those rules, without setups.
	Strict, Priority, Arrival func(*List)
	// Changeovers is Strict for one machine with setups.
	Changeovers func(*List)
}

func portableLists() Lists {
	return Lists{Strict: AnyStrict, Priority: AnyPriority, Arrival: AnyArrival, Changeovers: AnyStrict}
}

// AnyStrict serves any strict list, lane by lane.
func AnyStrict(l *List) { l.byLane(false, false) }

// AnyPriority serves any list by priority, lane by lane.
func AnyPriority(l *List) { l.byLane(true, true) }

// AnyArrival serves any list by arrival, lane by lane.
func AnyArrival(l *List) { l.byLane(true, false) }

// byLane serves the list in its order, or else by arrival, or among the jobs that wait by priority.
func (l *List) byLane(byArrival, byPriority bool) {
	const placeBits, usualJobs, usualMachines = 32, 128, 8
	queue := make([]uint64, 0, usualJobs)
	free, last := make([]int, 0, usualMachines), make([]int32, 0, usualMachines)
	clear(l.Spent)
	for lane := range Lanes {
		free, last, queue = free[:0], append(last[:0], l.Last...), queue[:0]
		for c := range l.Free {
			free = append(free, int(l.Free[c][lane]))
		}
		// A key is an arrival above a place in the list.
		for place, op := range l.Operations {
			e := &l.Entries[op]
			key := uint64(max(l.Ready[e.Job][lane], e.Hold[0]))<<placeBits | uint64(place)
			queue = append(queue, key)
			for ; byArrival && place > 0 && queue[place-1] > key; place-- {
				queue[place], queue[place-1] = queue[place-1], key
			}
		}
		for i := range queue {
			if byPriority {
				now, best := max(uint64(slices.Min(free)), queue[i]>>placeBits), i
				for k := i + 1; k < len(queue) && queue[k]>>placeBits <= now; k++ {
					if uint32(queue[k]) < uint32(queue[best]) {
						best = k
					}
				}
				for ; best > i; best-- {
					queue[best], queue[best-1] = queue[best-1], queue[best]
				}
			}
			op, arrival := l.Operations[uint32(queue[i])], int(queue[i]>>placeBits)
			c := l.choose(free, last, op, arrival)
			prepared := free[c]
			if l.Setups != nil {
				if l.NeedJob || byPriority {
					prepared = max(prepared, arrival)
				}
				setup := int(l.Pool[int(l.Setups[last[c]+op])+lane])
				prepared, last[c] = prepared+setup, l.Entries[op].Row
				l.Spent[c][lane] = uint16(min(int(l.Spent[c][lane])+setup, Latest))
			}
			free[c] = min(max(prepared, arrival)+int(l.Times[op][lane]), Latest)
			l.Ready[l.Entries[op].Job][lane] = uint16(free[c])
		}
	}
}

// choose returns the machine that is free first or, among those already free, the one with the shortest mean setup.
func (l *List) choose(free []int, last []int32, op int32, arrival int) (best int) {
	for c := 1; c < len(free); c++ {
		better := free[c] < free[best]
		if l.Setups != nil && max(free[c], free[best]) <= arrival {
			if own, other := l.Setups[last[c]+op], l.Setups[last[best]+op]; own != other {
				better = own < other
			}
		}
		if better {
			best = c
		}
	}
	return best
}
