package tabu

import "math/rand/v2"

// The prices of the steps, in about nanoseconds.
const (
	linkWork     = 4
	sortWork     = 10
	pathWork     = 4
	estimateWork = 12
)

// span is a range of ranks, with both its ends. It is empty where from is above to.
type span struct{ from, to int32 }

func (g *graph) noSpan() span { return span{int32(len(g.order)), -1} }

func (s *span) include(rank int32) {
	if rank >= 0 {
		s.from, s.to = min(s.from, rank), max(s.to, rank)
	}
}

// load takes up lists, and says whether they are free of cycles. If not, the graph is of no use until it has loaded others.
func (g *graph) load(lists [][]int32) bool {
	g.lists = copyLists(g.lists, lists)
	all := span{0, int32(len(g.order) - 1)}
	for c := range g.lists {
		g.link(int32(c), &all)
	}
	if !g.sort(all) {
		return false
	}
	g.measure(all)
	return true
}

// link makes the arcs of a machine those of its list, and widens the span to the nodes whose arcs change.
func (g *graph) link(c int32, changed *span) {
	list := g.lists[c]
	for place := 1; place < len(list); place++ {
		u, v := list[place-1], list[place]
		before, n := &g.nodes[u], &g.nodes[v]
		if before.after != v || v != g.sink && (n.before != u || n.machine != c) {
			if v != g.sink {
				n.time = g.timeOn(v, c)
			}
			before.after, n.before, n.machine = v, u, c
			n.setup, n.lag = g.setupOn(c, u, v)
			changed.include(g.rank[u])
			changed.include(g.rank[v])
		}
		n.place = int32(place)
	}
	g.work += linkWork * len(list)
}

// sorting is the room that sort works in.
type sorting struct {
	state  []uint8
	sorted []int32
}

// The states of a node in a sort.
const (
	placed = iota
	unplaced
	visiting
)

// sort mends the order within a span that holds both ends of every arc that points backwards.
// If the arcs make a cycle, it leaves the order as it was and returns false.
func (g *graph) sort(s span) bool {
	if s.from > s.to {
		return true
	}
	part, room := g.order[s.from:s.to+1], &g.sorting
	g.work += sortWork * len(part)
	for _, v := range part {
		room.state[v] = unplaced
	}
	room.sorted = room.sorted[:0]
	for _, v := range part {
		if room.state[v] != placed && !g.visit(v) {
			clear(room.state)
			return false
		}
	}
	for i, v := range room.sorted {
		part[i], g.rank[v] = v, s.from+int32(i)
	}
	return true
}

// visit places a node after all that lead to it.
func (g *graph) visit(v int32) bool {
	room, n := &g.sorting, &g.nodes[v]
	if room.state[v] == visiting {
		return false
	}
	room.state[v] = visiting
	if room.state[n.before] != placed && !g.visit(n.before) || room.state[n.jobBefore] != placed && !g.visit(n.jobBefore) {
		return false
	}
	room.state[v], room.sorted = placed, append(room.sorted, v)
	return true
}

// measure works out the heads, the tails and the makespan after a change of arcs within the span.
func (g *graph) measure(changed span) {
	nodes := g.nodes
	for _, v := range g.order[changed.from:] {
		n := &nodes[v]
		n.end = max(nodes[n.before].end+n.setup, nodes[n.jobBefore].end+n.lag) + n.time
	}
	for i := changed.to; i >= 0; i-- {
		n := &nodes[g.order[i]]
		after, next := &nodes[n.after], &nodes[n.jobAfter]
		n.tail = max(after.setup+after.tail, next.lag+next.tail) + n.time
	}
	g.makespan = g.floor
	for _, list := range g.lists {
		if len(list) > 2 {
			g.makespan = max(g.makespan, nodes[list[len(list)-2]].end)
		}
	}
	for _, v := range g.lastWaits {
		g.makespan = max(g.makespan, nodes[v].end)
	}
	g.work += pathWork * (len(g.order) + int(changed.to-changed.from) + len(g.lists))
}

// block is a run of a critical path on one machine, by its first and last places.
type block struct {
	machine     int32
	first, last int
}

// criticalPath appends the blocks of a random longest path, from its end.
func (g *graph) criticalPath(blocks []block, random *rand.Rand) []block {
	v, ties := g.sink, 0
	consider := func(last int32) {
		if g.rank[last] >= 0 && g.nodes[last].end == g.makespan {
			ties++
			if random.IntN(ties) == 0 {
				v = last
			}
		}
	}
	for _, list := range g.lists {
		consider(list[len(list)-2])
	}
	for _, wait := range g.lastWaits {
		consider(wait)
	}
	for last := g.nodes[v].place; g.rank[v] >= 0; {
		n := &g.nodes[v]
		byMachine, byJob := g.nodes[n.before].end+n.setup, g.ready(v)+n.lag
		v = n.before
		if byJob > byMachine || byJob == byMachine && random.IntN(2) == 0 {
			v = n.jobBefore
		}
		if n.machine == noMachine {
			last = g.nodes[v].place
		} else if v != n.before || g.rank[v] < 0 {
			blocks, last = append(blocks, block{n.machine, int(n.place), int(last)}), g.nodes[v].place
		}
		g.work += pathWork
	}
	return blocks
}
