package chart

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Period is a stretch of time.
type Period struct{ From, To float64 }

// closedInSight gives each row's closed periods that are wide enough to be seen, at the deepest zoom.
func (g *Gantt) closedInSight(l layout) [][]Period {
	closed, least := make([][]Period, len(g.Machines)), 1.0
	if g.Zoomable {
		least /= float64(g.deepestZoom())
	}
	for i, m := range g.Machines {
		for _, p := range m.Closed {
			if l.x.at(p.To)-l.x.at(p.From) >= least {
				closed[i] = append(closed[i], p)
			}
		}
	}
	return closed
}

func (g *Gantt) closedHours(c *canvas, l layout) {
	for i, periods := range l.closed {
		if len(periods) == 0 {
			continue
		}
		c.put(`<path class="closed" stroke="%v" stroke-width="%v" d="`, closedGrey, l.row)
		for _, p := range periods {
			c.put(`M%v %vH%v`, l.x.at(p.From), l.top+(float64(i)+0.5)*l.row, l.x.at(p.To))
		}
		c.put(`"/>`)
	}
}

// pieces cuts work on a machine where that is closed. Work of no length stays one piece.
func (l layout) pieces(machine int, from, to float64) (pieces []Period) {
	closed := l.closed[machine]
	for _, p := range closed[sort.Search(len(closed), func(i int) bool { return closed[i].To > from }):] {
		if p.From >= to {
			break
		}
		if p.From > from {
			pieces = append(pieces, Period{from, p.From})
		}
		from = min(p.To, to)
	}
	if from < to || pieces == nil {
		pieces = append(pieces, Period{from, to})
	}
	return pieces
}

// lanes places waits that overlap one under another. It gives each wait's lane, and each row's number of them.
func (g *Gantt) lanes(row float64) (lane map[*Operation]int, counts []int) {
	const thinnest = 2
	var waits []*Operation
	for _, job := range g.Jobs {
		for i, op := range job.Operations {
			if g.Machines[op.Machine].Waits {
				waits = append(waits, &job.Operations[i])
			}
		}
	}
	slices.SortStableFunc(waits, func(a, b *Operation) int { return cmp.Compare(a.Start, b.Start) })
	lane, counts = map[*Operation]int{}, make([]int, len(g.Machines))
	ends := make([][]float64, len(g.Machines))
	for _, op := range waits {
		own := ends[op.Machine]
		i := slices.IndexFunc(own, func(end float64) bool { return end <= op.Start })
		switch {
		case i >= 0:
		case len(own) < int(row*0.75/thinnest):
			i, own = len(own), append(own, 0)
		default: // there is no more room, so it covers a part of the wait that ends first
			i = slices.Index(own, slices.Min(own))
		}
		own[i] = max(own[i], op.End)
		lane[op], ends[op.Machine], counts[op.Machine] = i, own, len(own)
	}
	return lane, counts
}

// bar gives the place of a bar that has its row to itself.
func (l layout) bar(machine int) (y, height float64) {
	pad := math.Round(l.row / 8)
	return l.top + float64(machine)*l.row + pad, l.row - 2*pad
}

// place gives that of an operation. A wait is at most half as high as work.
func (l layout) place(op *Operation) (y, height float64) {
	y, height = l.bar(op.Machine)
	count := float64(l.laneCounts[op.Machine])
	if count == 0 {
		return y, height
	}
	each := height / max(count, 2)
	return y + (height-count*each)/2 + float64(l.lanes[op])*each, each
}
