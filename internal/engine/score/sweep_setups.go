package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// ghostSetups holds the setups of a ghostLine. Its pool has rows of vectors after
// the bank's, and its links lead to them from after the bank's links.
type ghostSetups[T kernel.Tick] struct {
	extra []kernel.Vec[T]
	moves []kernel.Move
	// The rows of a group are: into its guests from each job and from none, then
	// out of them to each job. After all groups come rows that each sweep fills.
	firstLink, groupRows int32
}

func (g *ghostLine[T]) tabulateSetups() {
	links, m := g.bank.Links, int32(g.view.Stages)
	g.firstLink, g.groupRows = int32(len(links.Setups)), 2*g.jobs+1
	shared := g.ticks.Pool(0)
	start, count := len(shared)/kernel.Lanes, int((g.groups*g.groupRows+2*kernel.Lanes)*m)
	pool := kernel.Make[T](start + count)
	g.extra, g.haunted.Pool, g.haunted.NeedJob = pool[start:], kernel.Flat(pool), g.view.NeedJob
	copy(g.haunted.Pool, shared)
	g.haunted.Setups = slices.Grow(slices.Clip(links.Setups), count)
	for i := range count {
		g.haunted.Setups = append(g.haunted.Setups, int32((start+i)*kernel.Lanes))
	}
	for guest := range g.jobs {
		base := guest % g.groups * g.groupRows
		g.moves = g.moves[:0]
		for other := int32(-1); other < g.jobs; other++ {
			g.moves = append(g.moves, kernel.Move{To: (base + 1 + other) * m, From: links.Link(other, guest), Mask: g.masks[guest]})
			if other >= 0 {
				g.moves = append(g.moves, kernel.Move{To: (base + 1 + g.jobs + other) * m, From: links.Link(guest, other), Mask: g.masks[guest]})
			}
		}
		g.loops.Splat(g.extra, g.ticks.Setups(), g.moves, int(m))
	}
}

// linkGhosts sets the links of a sweep. In its own lanes a ghost has no setup, and
// the job after it has the one from the job before it.
func (g *ghostLine[T]) linkGhosts(order []int32, group int) {
	links, m, guest := g.bank.Links, int32(g.view.Stages), &g.joint.guest
	base, spare := g.firstLink+(int32(group)*g.groupRows+1)*m, g.groups*g.groupRows*m
	g.rowLinks, g.moves, guest.Into, guest.OutOf = g.rowLinks[:0], g.moves[:0], guest.Into[:0], guest.OutOf[:0]
	for i, job := range order {
		lead := before(order, i)
		guest.Into, guest.OutOf = append(guest.Into, base+lead*m), append(guest.OutOf, base+(g.jobs+job)*m)
		link, ghost, afterGhost := links.Link(lead, job), g.rows[i] != job, i > 0 && g.rows[i-1] != lead
		if ghost || afterGhost {
			g.moves = append(g.moves, kernel.Move{To: spare, From: link, Mask: kernel.All})
			if ghost {
				g.moves = append(g.moves, kernel.Move{To: spare, From: links.End, Mask: g.masks[job]})
			}
			if afterGhost {
				g.moves = append(g.moves, kernel.Move{To: spare, From: links.Link(before(order, i-1), job), Mask: g.masks[lead]})
			}
			link, spare = g.firstLink+spare, spare+m
		}
		g.rowLinks = append(g.rowLinks, link)
	}
	g.rowLinks = append(g.rowLinks, links.End)
	guest.Into, guest.OutOf = append(guest.Into, base+order[len(order)-1]*m), append(guest.OutOf, links.End)
	g.loops.Splat(g.extra, g.ticks.Setups(), g.moves, int(m))
	*g.work += g.price(len(g.moves)) / workSetupFactor
}
