package model

import (
	"cmp"
	"slices"
	"sort"
)

// Period is a stretch of time.
type Period struct{ From, To float64 }

// Hours says when a machine is closed. It maps the model's time to the machine's working time, and back. Nil is always open.
type Hours struct {
	// Closed is in rising order, and no two periods touch.
	Closed []Period
	// lost holds the closed time before each period, and then that of all.
	lost []float64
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
	for i, p := range h.Closed {
		h.lost = append(h.lost, h.lost[i]+(p.To-p.From))
	}
	if h.Closed == nil {
		return nil
	}
	return h
}

// begunBy counts the closed periods that have begun at a time.
func (h *Hours) begunBy(time float64) int {
	return sort.Search(len(h.Closed), func(i int) bool { return time < h.Closed[i].From*(1-Tie) })
}

// Opens returns the first moment from that time on at which the machine is open.
func (h *Hours) Opens(time float64) float64 {
	if h == nil {
		return time
	}
	if i := h.begunBy(time); i > 0 {
		return max(time, h.Closed[i-1].To)
	}
	return time
}

// Working returns the time for which the machine is open, from 0 to that time.
func (h *Hours) Working(time float64) float64 {
	if h == nil {
		return time
	}
	i := h.begunBy(time)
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
	return working + h.lost[sort.Search(len(h.Closed), func(i int) bool { return (working+h.lost[i])*(1-Tie) <= h.Closed[i].From })]
}

// Add returns when so much work is done, if it can begin at that time.
func (h *Hours) Add(from, work float64) float64 {
	if h == nil || work == 0 {
		return from + work
	}
	return max(h.Finish(h.Working(from)+work), h.Opens(from))
}
