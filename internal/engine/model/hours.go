package model

import (
	"cmp"
	"math"
	"slices"
)

// Period is a stretch of time.
type Period struct{ From, To float64 }

// Hours says when a machine is closed. It maps the model's time to the machine's working time, and back. Nil is always open.
type Hours struct {
	// Closed is in rising order, and no two periods touch.
	Closed []Period
	// lost holds the closed time before each period, and then that of all.
	lost []float64
	// closings holds when each period has begun, and passed the least working time that ends after it.
	closings, passed risingTimes
}

// NewHours returns those of a machine that is closed in any of the periods, or nil if none of them takes time after 0.
func NewHours(closed []Period) *Hours {
	h := &Hours{lost: []float64{0}}
	for _, p := range slices.SortedFunc(slices.Values(closed), func(a, b Period) int { return cmp.Compare(a.From, b.From) }) {
		p.From = max(p.From, 0)
		switch last := len(h.Closed) - 1; {
		case p.To <= p.From:
		case last >= 0 && p.From*(1-Tie) <= h.Closed[last].To:
			h.Closed[last].To = max(h.Closed[last].To, p.To)
		default:
			h.Closed = append(h.Closed, p)
		}
	}
	if h.Closed == nil {
		return nil
	}
	closings, passed := make([]float64, len(h.Closed)), make([]float64, len(h.Closed))
	for i, p := range h.Closed {
		h.lost = append(h.lost, h.lost[i]+(p.To-p.From))
		closings[i], passed[i] = p.From*(1-Tie), math.Nextafter(p.From/(1-Tie)-h.lost[i], math.Inf(1))
	}
	h.closings, h.passed = newRisingTimes(closings), newRisingTimes(passed)
	return h
}

// risingTimes counts quickly how many of some times have come. It cuts their range into
// equal parts, and holds for each how many lie in the parts before it.
type risingTimes struct {
	times   []float64
	before  []int32
	perPart float64
}

func newRisingTimes(times []float64) risingTimes {
	r := risingTimes{times: times, before: make([]int32, 2*len(times)+2), perPart: max(times[len(times)-1]/float64(2*len(times)), 1e-300)}
	for _, time := range times {
		r.before[r.part(time)+1]++
	}
	for i := 1; i < len(r.before); i++ {
		r.before[i] += r.before[i-1]
	}
	return r
}

func (r *risingTimes) part(time float64) int {
	if part := time / r.perPart; part < float64(2*len(r.times)) {
		return max(int(part), 0)
	}
	return 2 * len(r.times)
}

// upTo counts those that are not after a time.
func (r *risingTimes) upTo(time float64) int {
	part := r.part(time)
	low, high := r.before[part], r.before[part+1]
	for low < high {
		if middle := (low + high) / 2; r.times[middle] <= time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return int(low)
}

// Opens returns the first moment from that time on at which the machine is open.
func (h *Hours) Opens(time float64) float64 {
	if h == nil {
		return time
	}
	if i := h.closings.upTo(time); i > 0 {
		return max(time, h.Closed[i-1].To)
	}
	return time
}

// Working returns the time for which the machine is open, from 0 to that time.
func (h *Hours) Working(time float64) float64 {
	if h == nil {
		return time
	}
	i := h.closings.upTo(time)
	if i > 0 && time < h.Closed[i-1].To {
		return max(h.Closed[i-1].From-h.lost[i-1], 0)
	}
	return max(time-h.lost[i], 0)
}

// Finish is the reverse of Working. Work that ends as the machine closes is done then.
func (h *Hours) Finish(working float64) float64 {
	if h == nil {
		return working
	}
	return working + h.lost[h.passed.upTo(working)]
}

// Add returns when so much work is done, if it can begin at that time.
func (h *Hours) Add(from, work float64) float64 {
	if h == nil || work == 0 {
		return from + work
	}
	return max(h.Finish(h.Working(from)+work), h.Opens(from))
}
