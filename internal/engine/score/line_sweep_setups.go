package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// sweepSetups holds the setups of a sweepLine. Its pool has rows of vectors after
// the bank's, and its links lead to them from after the bank's links.
type sweepSetups[T kernel.Tick] struct {
	// extra is the part of the pool after the bank's.
	extra []kernel.Vec[T]
	moves []kernel.Move
	// firstLink leads to the first of the extra rows.
	firstLink int32
	// groupRows counts the rows of a group: into its moved jobs from no job and from each,
	// then out of them to each job. After all groups come rows that each sweep fills.
	groupRows int32
}

func (g *sweepLine[T]) tabulateSetups() {
	links, m := g.bank.Links, int32(g.view.Stages)
	g.firstLink, g.groupRows = int32(len(links.Setups)), 2*g.jobs+1
	shared := g.ticks.Pool(0)
	start, count := len(shared)/kernel.Lanes, int((g.groups*g.groupRows+2*kernel.Lanes)*m)
	pool := kernel.Make[T](start + count)
	g.extra, g.extended.Pool, g.extended.NeedJob = pool[start:], kernel.Flat(pool), g.view.NeedJob
	copy(g.extended.Pool, shared)
	g.extended.Setups = slices.Grow(slices.Clip(links.Setups), count)
	for i := range count {
		g.extended.Setups = append(g.extended.Setups, int32((start+i)*kernel.Lanes))
	}
	for mover := range g.jobs {
		base, mask := mover%g.groups*g.groupRows, g.masks[mover]
		g.moves = g.moves[:0]
		for other := int32(-1); other < g.jobs; other++ {
			g.moves = append(g.moves, kernel.Move{To: (base + 1 + other) * m, From: links.Link(other, mover), Mask: mask})
			if other >= 0 {
				g.moves = append(g.moves, kernel.Move{To: (base + 1 + g.jobs + other) * m, From: links.Link(mover, other), Mask: mask})
			}
		}
		g.loops.Splat(g.extra, g.ticks.Setups(), g.moves, int(m))
	}
}

// linkBlanks sets the links of a sweep. In its own lanes a blank has no setup, and
// the job after it has the one from the job before it.
func (g *sweepLine[T]) linkBlanks(order []int32, group int) {
	links, m, inserted := g.bank.Links, int32(g.view.Stages), &g.joinBuffers.inserted
	base, spare := g.firstLink+(int32(group)*g.groupRows+1)*m, g.groups*g.groupRows*m
	g.rowLinks, g.moves, inserted.Into, inserted.OutOf = g.rowLinks[:0], g.moves[:0], inserted.Into[:0], inserted.OutOf[:0]
	for i, job := range order {
		lead := before(order, i)
		inserted.Into, inserted.OutOf = append(inserted.Into, base+lead*m), append(inserted.OutOf, base+(g.jobs+job)*m)
		link, blank, afterBlank := links.Link(lead, job), g.rows[i] != job, i > 0 && g.rows[i-1] != lead
		if blank || afterBlank {
			g.moves = append(g.moves, kernel.Move{To: spare, From: link, Mask: kernel.All})
			if blank {
				g.moves = append(g.moves, kernel.Move{To: spare, From: links.End, Mask: g.masks[job]})
			}
			if afterBlank {
				g.moves = append(g.moves, kernel.Move{To: spare, From: links.Link(before(order, i-1), job), Mask: g.masks[lead]})
			}
			link, spare = g.firstLink+spare, spare+m
		}
		g.rowLinks = append(g.rowLinks, link)
	}
	g.rowLinks = append(g.rowLinks, links.End)
	inserted.Into, inserted.OutOf = append(inserted.Into, base+order[len(order)-1]*m), append(inserted.OutOf, links.End)
	g.loops.Splat(g.extra, g.ticks.Setups(), g.moves, int(m))
	*g.work += g.price(len(g.moves)) / workSetupFactor
}
