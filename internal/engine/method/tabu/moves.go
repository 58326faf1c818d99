package tabu

import "slices"

type kind uint8

const (
	// insert puts the operation before the one at the place, in its own list or another.
	insert kind = iota
	// swap exchanges the operation with the one at the place in another list.
	swap
	// cross exchanges the ends of two lists, from the operation and from the place.
	cross
)

// move is a change of the lists for the sake of a critical operation.
type move struct {
	kind      kind
	operation int32
	machine   int32
	place     int
}

// apply makes a move, unless it would close a cycle.
func (t *searcher) apply(m move) {
	c, d, place := t.nodes[m.operation].machine, m.machine, int(t.nodes[m.operation].place)
	t.undo = copyLists(t.undo, [][]int32{t.lists[c], t.lists[d]})
	switch m.kind {
	case insert:
		if c == d && m.place > place {
			m.place--
		}
		t.lists[c] = slices.Delete(t.lists[c], place, place+1)
		t.lists[d] = slices.Insert(t.lists[d], m.place, m.operation)
	case swap:
		t.lists[c][place], t.lists[d][m.place] = t.lists[d][m.place], m.operation
	case cross:
		t.lists[c] = append(t.lists[c][:place], t.undo[1][m.place:]...)
		t.lists[d] = append(t.lists[d][:m.place], t.undo[0][place:]...)
	}
	changed := t.noSpan()
	t.link(c, &changed)
	t.link(d, &changed)
	if !t.sort(changed) {
		t.lists[c], t.lists[d] = append(t.lists[c][:0], t.undo[0]...), append(t.lists[d][:0], t.undo[1]...)
		t.link(c, &changed)
		t.link(d, &changed)
		return
	}
	t.measure(changed)
}

// joined estimates the longest path through b, were it to follow a on a machine.
func (g *graph) joined(c, a, b int32) int64 {
	if b == g.sink {
		return g.nodes[a].end
	}
	setup, lag := g.setupOn(c, a, b)
	return max(g.nodes[a].end+setup, g.ready(b)+lag) + g.nodes[b].tail
}

// between estimates the longest path through v, were it to stand between a and b on a machine.
func (g *graph) between(c, a, v, b int32) int64 {
	if g.setups[c] == nil {
		return max(g.nodes[a].end, g.ready(v)) + g.timeOn(v, c) + max(g.rest(v), g.nodes[b].tail)
	}
	return g.through(c, a, []int32{v}, nil, b)
}

// through estimates the longest path through two runs of operations, were they to stand between a and b on a machine.
func (g *graph) through(c, a int32, first, second []int32, b int32) (longest int64) {
	end := g.nodes[a].end
	for _, run := range [...][]int32{first, second} {
		for _, v := range run {
			setup, lag := g.setupOn(c, a, v)
			end = max(end+setup, g.ready(v)+lag) + g.timeOn(v, c)
			longest, a = max(longest, end+g.rest(v)), v
		}
		g.work += pathWork * len(run)
	}
	setup, lag := g.setupOn(c, a, b)
	if lag > 0 {
		end = max(end, g.ready(b))
	}
	return max(longest, end+setup+g.nodes[b].tail)
}

// offerMoves offers the moves of the operation at a place in a block.
func (t *searcher) offerMoves(b block, place int) {
	v := t.lists[b.machine][place]
	if t.prunes && t.tabuUntil[v] >= t.step {
		return
	}
	t.offerShifts(b, place)
	for _, d := range t.Operations[v].Machines {
		if d != b.machine && (!t.prunes || t.promises(v, d)) {
			t.offerTransfers(v, d)
		}
	}
}

// promises says that an operation on another machine could match the step's choice, if only its job held it up.
func (t *searcher) promises(v, d int32) bool {
	time := t.timeOn(v, d)
	t.work += 2 * estimateWork
	return t.ready(v)+time+t.rest(v)+min(charge(time-t.nodes[v].time), 0) <= t.choice.estimate
}

// offerShifts offers moves of the operation at a place within its block. Without
// setups, only those that change the block's first or last operation can shorten the path.
func (t *searcher) offerShifts(b block, place int) {
	// reach is the most places that an operation moves.
	const reach = 6
	c, list, first, last := b.machine, t.lists[b.machine], t.firstMovable(b), b.last
	anywhere := place == first || place == last || t.setups[c] != nil
	v, own := list[place], list[place:place+1]
	for to := max(first, place-reach); to < place; to++ {
		if anywhere || to == first {
			t.offer(move{insert, v, c, to}, list[to], t.through(c, list[to-1], own, list[to:place], list[place+1]))
		}
	}
	for to := min(last, place+reach); to > place; to-- {
		if anywhere || to == last {
			t.offer(move{insert, v, c, to + 1}, list[to], t.through(c, list[place-1], list[place+1:to+1], own, list[to+1]))
		}
	}
}

// offerTransfers offers the moves of an operation to another machine.
func (t *searcher) offerTransfers(v, d int32) {
	n, list := &t.nodes[v], t.lists[d]
	c, ready, rest := n.machine, t.ready(v), t.rest(v)
	// The best place is after all that end before the job comes, and before all with shorter tails than its own.
	from := t.pinned[d] + 1
	for from < len(list)-1 && t.nodes[list[from]].end <= ready && t.nodes[list[from]].tail > rest {
		from++
	}
	t.work += from
	closed, slower := t.joined(c, n.before, n.after), t.timeOn(v, d)-n.time
	for place := from; place < len(list); place++ {
		a, w := list[place-1], list[place]
		other := &t.nodes[w]
		if estimate := max(closed, t.between(d, a, v, w)) + charge(slower); estimate <= t.choice.estimate {
			t.offer(move{insert, v, d, place}, v, estimate)
		}
		if t.alike[c] == t.alike[d] && (place > 1 || n.place > 1) {
			if estimate := max(t.joined(d, a, v), t.joined(c, n.before, w)); estimate <= t.choice.estimate && estimate < t.makespan {
				t.offer(move{cross, v, d, place}, v, estimate)
			}
		}
		t.work += 3 * estimateWork
		if w == t.sink {
			break
		}
		if time := t.timeOn(w, c); time >= 0 {
			estimate := max(t.between(d, a, v, other.after), t.between(c, n.before, w, n.after)) + charge(slower+time-other.time)
			if estimate <= t.choice.estimate {
				t.offer(move{swap, v, d, place}, w, estimate)
			}
		}
		if other.tail <= rest && other.end > ready {
			break
		}
	}
}

// charge is added to the estimate of a move that makes operations longer by so much. The time is lost to all other work too.
func charge(slower int64) int64 { return slower / 4 }
