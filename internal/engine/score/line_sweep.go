package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/objective"
)

// Sweeper finds the best insertion move for many jobs at once, where the goal is
// the makespan of a line at fixed times. The jobs fall into groups of up to 32.
type Sweeper struct {
	sweeper
	Groups int
}

type sweeper interface {
	// Sweep returns the move of a job of the group, from position from to position
	// to, that shortens the makespan most, and whether any does. Positions below
	// frozen stay as they are.
	Sweep(order []int32, frozen, group int) (from, to int, found bool)
}

// NewSweeper returns nil where the goal or the size of the shop does not allow one,
// or where its tables would cost much of the work that it is to serve.
func (s *Scorer) NewSweeper(work float64) *Sweeper {
	p := s.nominal
	if s.sampled != nil || p.joiner() == nil || len(p.aims) > 1 || p.aims[0].Statistic == objective.StatSD {
		return nil
	}
	inner := p.joiner().newSweeper(work)
	if inner == nil {
		return nil
	}
	return &Sweeper{inner, groupsOf(p.jobs)}
}

func groupsOf(jobs int) int { return (jobs + kernel.Lanes - 1) / kernel.Lanes }

// sweepLine moves a different job of a group in each lane. In that lane the job's old place
// holds a blank that takes no time, so all lanes share one order. Job j is in group j mod groups.
type sweepLine[T kernel.Tick] struct {
	*line[T]
	// extended has a row for each job, then one for each job with its lanes blanked,
	// and then one for each group, in which each lane has the job that it moves.
	extended     kernel.Line[T]
	jobs, groups int32
	// masks gives the lanes that move each job.
	masks []uint32
	// movers gives, for each group, the job that each lane moves.
	movers [][kernel.Lanes]int32

	// rows and rowLinks are the order of a sweep, as rows of extended and the links between them.
	rows, rowLinks []int32
	// positions gives each moved job's place in that order, or −1 where it must stay.
	positions []int32
	sweepSetups[T]

	// known is the order last asked about, and knownSpan its makespan.
	known     []int32
	knownSpan T
	costs     [1]kernel.Costs
}

// maxSweepVecs bounds the memory of a sweeper's tables.
const maxSweepVecs = 1 << 20

// workSweepTable is the work that must follow for each vector of the setups' tables.
const workSweepTable = 1000

func (e *line[T]) newSweeper(work float64) sweeper {
	n, m := e.bank.Model.Jobs, e.view.Stages
	groups := groupsOf(n)
	if size := 2 * n * m; size > maxSweepVecs || e.links != nil && float64(size*groups) > min(maxSweepVecs, work/workSweepTable) {
		return nil
	}
	g := &sweepLine[T]{
		line: e, jobs: int32(n), groups: int32(groups), extended: kernel.Line[T]{Stages: m},
		masks: make([]uint32, n), movers: make([][kernel.Lanes]int32, groups), positions: make([]int32, n),
	}
	for group := range groups {
		size := (n - group + groups - 1) / groups
		for l := range kernel.Lanes {
			job := group + l%size*groups
			g.movers[group][l] = int32(job)
			g.masks[job] |= 1 << l
		}
	}
	g.extended.Times = g.extend(e.ticks.Times(0), m)
	if releases := e.ticks.Releases(0); releases != nil {
		g.extended.Releases = g.extend(releases, 1)
	}
	if e.links != nil {
		g.tabulateSetups()
	}
	return g
}

// extend turns a table by job into one with the rows of extended.
func (g *sweepLine[T]) extend(table []kernel.Vec[T], width int) []kernel.Vec[T] {
	var moves []kernel.Move
	w := int32(width)
	for job := range g.jobs {
		moves = append(moves,
			kernel.Move{To: job * w, From: job * w, Mask: kernel.All},
			kernel.Move{To: (g.jobs + job) * w, From: job * w, Mask: ^g.masks[job]},
			kernel.Move{To: (2*g.jobs + job%g.groups) * w, From: job * w, Mask: g.masks[job]})
	}
	rows := kernel.Make[T](int(2*g.jobs+g.groups) * width)
	g.loops.Merge(rows, table, moves, width)
	return rows
}

func (g *sweepLine[T]) Sweep(order []int32, frozen, group int) (from, to int, found bool) {
	j, m, n := &g.joinBuffers, g.view.Stages, len(order)
	movers := &g.movers[group]
	for _, job := range movers {
		g.positions[job] = -1
	}
	g.rows = append(g.rows[:0], order...)
	for i := frozen; i < n; i++ {
		if job := order[i]; uint32(job)%uint32(g.groups) == uint32(group) {
			g.rows[i], g.positions[job] = g.jobs+job, int32(i)
		}
	}
	j.inserted.Job = 2*g.jobs + int32(group)
	if g.links != nil {
		g.linkBlanks(order, group)
	}
	j.tails, j.spans = grow(j.tails, (n+1)*(m+1)), grow(j.spans, n+1)
	clear(j.tails[n*(m+1):][:m+1])
	copy(g.free, g.idle)
	g.loops.Insert(&g.extended, g.free, g.rows, g.rowLinks, &j.inserted, j.tails, j.spans)
	*g.work += (workJoinFactor + 1) * g.price(n)

	best := g.makespan(order)
	// Only a row whose sum falls short, when held to the present makespan, has a better lane.
	j.sums = append(j.sums[:0], make([]uint64, n+1)...)
	g.loops.Totals(j.sums, j.spans[:n+1], 0, best)
	full := uint64(best) * kernel.Lanes
	for place := frozen; place <= n; place++ {
		if j.sums[place] == full {
			continue
		}
		for l, span := range &j.spans[place] {
			if span >= best {
				continue
			}
			// The two places beside the blank are where the job is now.
			if home := int(g.positions[movers[l]]); home >= 0 && place != home && place != home+1 {
				best, from, to, found = span, home, place, true
			}
		}
		*g.work += 2 * workMean
	}
	if to > from {
		to--
	}
	return from, to, found
}

// makespan returns that of an order, which is often the one last asked about.
func (g *sweepLine[T]) makespan(order []int32) T {
	if !slices.Equal(g.known, order) {
		g.load(order, 0)
		g.run(0, g.costs[:])
		g.known, g.knownSpan = append(g.known[:0], order...), g.free[len(g.free)-1][0]
	}
	return g.knownSpan
}
