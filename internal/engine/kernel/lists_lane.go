package kernel

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// limits says how the times of one kind of row differ from plain float64.
type limits struct {
	latest float64
	// untied times a time is the earliest that is the same moment.
	untied float64
}

func limitsOf[V any]() limits {
	if _, exact := any((*V)(nil)).(*Exact); exact {
		return limits{math.MaxFloat64, 1 - model.Tie}
	}
	return limits{Latest, 1}
}

// lane is the state of one lane of a list.
type lane struct {
	limits
	free []float64
	last []int32
	// arrivals is by place, and queue holds the places in order of arrival.
	arrivals []float64
	queue    []int32
	// waiting and served have a bit for each place.
	waiting, served []uint64
	// The queue has been served up to oldest, and has come up to coming.
	oldest, coming int
}

// byLane serves any list, one lane after another. It says what the vector loops do.
func (l *List[T, V]) byLane() {
	s := &l.lane
	s.limits = limitsOf[V]()
	for lane := range len(l.Ready[0]) {
		s.free, s.last, s.arrivals = s.free[:0], s.last[:0], s.arrivals[:0]
		for c := range l.Machines {
			m := &l.Machines[c]
			s.free, s.last = append(s.free, float64(m.Free[lane])), append(s.last, int32(m.Last[lane*Lanes/len(m.Free)]))
		}
		for _, op := range l.Operations {
			e := &l.Entries[op]
			s.arrivals = append(s.arrivals, min(float64(max(l.Ready[e.Job][lane], e.Hold[0])), s.latest))
		}
		if l.Rule != model.Strict {
			s.sortArrivals()
		}
		for place := range l.Operations {
			if l.Rule != model.Strict {
				place = s.next(l.Rule)
			}
			l.take(lane, l.Operations[place], s.arrivals[place])
		}
		if l.GoesOn && l.Means == nil {
			slices.Sort(s.free)
		}
		for c := 0; l.GoesOn && c < len(l.Machines); c++ {
			m := &l.Machines[c]
			m.Free[lane] = T(s.free[c])
			if l.Means != nil {
				m.Last[lane*Lanes/len(m.Free)] = uint16(s.last[c])
			}
		}
	}
}

// take gives an operation its machine, and enters its end.
func (l *List[T, V]) take(lane int, op int32, arrival float64) {
	s, e := &l.lane, &l.Entries[op]
	var c int
	var prepared float64
	if l.Means == nil {
		for other, free := range s.free {
			if free < s.free[c] {
				c = other
			}
		}
		prepared = s.free[c]
	} else {
		means := l.Means[int(e.Class)*l.Stride:]
		c = choose(s, means, max(arrival, float64(l.Start)))
		setup := float64(float64(means[s.last[c]]) * float64(l.Factors[int(e.Factor)+lane]))
		if s.latest == Latest {
			setup = math.Floor(setup / WholeFactor)
		}
		prepared, s.last[c] = max(s.free[c], min(arrival, float64(l.awaited)))+setup, e.Class
		l.Machines[c].Spent[lane] = T(min(float64(l.Machines[c].Spent[lane])+setup, s.latest))
	}
	s.free[c] = min(max(prepared, arrival)+float64(l.Times[op][lane]), s.latest)
	l.Ready[e.Job][lane] = T(s.free[c])
}

// choose returns the machine that is free first or, among those already free, the one with the shortest mean setup.
func choose[T Time](s *lane, means []T, arrival float64) (best int) {
	for c := 1; c < len(s.free); c++ {
		better := s.free[c] < s.free[best]*s.untied
		if own, other := means[s.last[c]], means[s.last[best]]; own != other && max(s.free[c], s.free[best])*s.untied <= arrival {
			better = own < other
		}
		if better {
			best = c
		}
	}
	return best
}

// sortArrivals sorts by insertion, as the jobs mostly come in list order, and gives that up where they do not.
func (s *lane) sortArrivals() {
	words, allowance := len(s.arrivals)/64+1, 16*len(s.arrivals)
	s.waiting, s.served = append(s.waiting[:0], make([]uint64, words)...), append(s.served[:0], make([]uint64, words)...)
	s.queue, s.oldest, s.coming = s.queue[:0], 0, 0
	for place, arrival := range s.arrivals {
		s.queue = append(s.queue, int32(place))
		for i := place; i > 0 && allowance > 0 && s.arrivals[s.queue[i-1]] > arrival; i-- {
			s.queue[i], s.queue[i-1], allowance = s.queue[i-1], s.queue[i], allowance-1
		}
	}
	if allowance == 0 {
		slices.SortFunc(s.queue, func(a, b int32) int { return cmp.Compare(s.arrivals[a], s.arrivals[b]) })
	}
}

// next returns the earliest place among the jobs that came first or, under Priority, that wait when a machine is free.
func (s *lane) next(rule model.Rule) int {
	for s.served[s.queue[s.oldest]/64]>>(s.queue[s.oldest]%64)&1 != 0 {
		s.oldest++
	}
	now := s.arrivals[s.queue[s.oldest]]
	if rule == model.Priority {
		now = max(now, slices.Min(s.free))
	}
	for ; s.coming < len(s.queue) && s.arrivals[s.queue[s.coming]]*s.untied <= now; s.coming++ {
		s.waiting[s.queue[s.coming]/64] |= 1 << (s.queue[s.coming] % 64)
	}
	word := 0
	for s.waiting[word] == 0 {
		word++
	}
	bit := bits.TrailingZeros64(s.waiting[word])
	s.waiting[word], s.served[word] = s.waiting[word]&^(1<<bit), s.served[word]|1<<bit
	return 64*word + bit
}
