package tabu

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// node is an operation that has not begun, a machine's or a job's start, or the end of all. Times are in ticks.
type node struct {
	// end is the earliest finish: the head and the time.
	end int64
	// tail is the longest path from the start of the work, after its setup.
	tail int64
	time int64
	// setup is that after the node before it on its machine. lag is the same if the setup needs the job, or else 0.
	setup, lag          int64
	jobBefore, jobAfter int32
	before, after       int32
	machine, place      int32
}

// graph is a plan with a strict list for each machine. Its first nodes have the numbers of the model's operations.
type graph struct {
	*model.Model
	// ticks is the number of ticks in a unit of time.
	ticks float64
	nodes []node
	sink  int32
	// lists holds each machine's start, its operations, and the sink.
	lists [][]int32
	// pinned is the last place in each list that no move may change.
	pinned []int
	// setups has an entry for each machine, nil where it has none.
	setups []*model.Setups
	// jobs gives the job of each operation, and of each machine's start the one that is running there.
	jobs []int32
	// order holds the operations so that every arc points forwards, and rank their places in it, or −1.
	order, rank []int32
	// floor is when the last running operation ends.
	floor    int64
	makespan int64
	// work counts about the nanoseconds spent since it was last cleared.
	work    int
	sorting sorting
}

// newGraph follows a plan's timetable at mean times, but with the frozen jobs first on their machines.
func newGraph(m *model.Model, plan model.Plan, frozen []bool) *graph {
	table := timetable.NominalPlan(m, plan, 0)
	n, machines := len(m.Operations), len(m.Machines)
	g := &graph{Model: m, ticks: ticksFor(m, table.Makespan()), sink: int32(n + machines + m.Jobs)}
	g.nodes, g.jobs = make([]node, g.sink+1), slices.Repeat([]int32{model.NoJob}, int(g.sink+1))
	g.rank = slices.Repeat([]int32{-1}, len(g.nodes))
	g.lists, g.pinned, g.setups = make([][]int32, machines), make([]int, machines), make([]*model.Setups, machines)
	g.sorting.state = make([]uint8, len(g.nodes))
	for c, machine := range m.Machines {
		g.lists[c], g.setups[c] = []int32{int32(n + c)}, m.Setups[machine.Stage]
		g.nodes[n+c].end = g.inTicks(machine.Free)
	}
	for job := range int32(m.Jobs) {
		g.addRoute(job, int32(n+machines)+job)
	}
	for _, r := range m.Running {
		start, left := g.lists[r.Machine][0], m.Means.Times[r.Operation]
		g.nodes[start].end, g.jobs[start], g.floor = g.inTicks(left), r.Job, max(g.floor, g.inTicks(left))
	}
	g.addLists(plan, table.Slots, frozen)
	return g
}

// ticksFor returns a power of ten, so that times with a few decimals tie as they should. It is
// as large as leaves a float64 exact for this makespan, and an int64 room for the worst plan.
func ticksFor(m *model.Model, makespan float64) float64 {
	const mostInMakespan, mostInAll = 1e14, 1e18
	longest := m.LastFree()
	for _, setups := range m.Setups {
		for _, row := range setups.Rows() {
			longest = max(longest, slices.Max(row))
		}
	}
	worst := (makespan + longest) * float64(len(m.Operations)+2)
	return math.Pow10(int(math.Floor(math.Log10(min(mostInMakespan/makespan, mostInAll/worst, 1e300)))))
}

func (g *graph) inTicks(time float64) int64 { return int64(time*g.ticks + 0.5) }

// addRoute links a job's operations, from a node that ends when the job is ready for the first.
func (g *graph) addRoute(job, start int32) {
	ready := g.Means.Releases[job]
	if first := g.Routes[job][0]; g.IsRunning(first) {
		ready = g.Means.Times[first]
	}
	g.nodes[start].end = g.inTicks(ready)
	before := start
	for _, op := range g.Ahead(job) {
		g.nodes[op] = node{time: g.inTicks(g.Means.Times[op]), jobBefore: before, jobAfter: g.sink, before: g.sink}
		g.nodes[before].jobAfter, g.jobs[op], before = op, job, op
	}
}

// addLists puts each operation on the machine that it has in the timetable.
func (g *graph) addLists(plan model.Plan, slots []timetable.Slot, frozen []bool) {
	// Only frozen operations have a place, below 0, so that a stable sort puts them first.
	places := make([]int, len(g.Operations))
	for _, l := range plan.Lists {
		for place, op := range l.Operations {
			if frozen[g.Operations[op].Job] {
				places[op] = place - len(l.Operations)
			}
		}
	}
	machines := map[[2]int]int{}
	for c, machine := range g.Machines {
		machines[[2]int{machine.Stage, machine.Number}] = c
	}
	for i, op := range g.operationsOf(slots) {
		if c := machines[[2]int{slots[i].Stage, slots[i].Machine}]; !g.IsRunning(op) {
			g.lists[c], g.rank[op], g.order = append(g.lists[c], op), int32(len(g.order)), append(g.order, op)
			if places[op] < 0 {
				g.pinned[c]++
			}
		}
	}
	for c, list := range g.lists {
		slices.SortStableFunc(list[1:], func(a, b int32) int { return places[a] - places[b] })
		g.lists[c] = append(list, g.sink)
	}
	g.load(g.lists)
}

// operationsOf returns the operation of each slot.
func (g *graph) operationsOf(slots []timetable.Slot) []int32 {
	// A job's slots at one stage are, in the order of their starts, its visits there.
	visits := make([][]int, g.Jobs)
	for i, slot := range slots {
		visits[slot.Job] = append(visits[slot.Job], i)
	}
	operations := make([]int32, len(slots))
	for job, own := range visits {
		slices.SortStableFunc(own, func(a, b int) int { return cmp.Compare(slots[a].Start, slots[b].Start) })
		for _, op := range g.Routes[job] {
			at := slices.IndexFunc(own, func(i int) bool { return slots[i].Stage == int(g.Operations[op].Stage) })
			operations[own[at]] = op
			own = slices.Delete(own, at, at+1)
		}
	}
	return operations
}

// setupOn returns the setup of a node after another on a machine, and the part of it that waits for the job.
func (g *graph) setupOn(c, before, v int32) (setup, lag int64) {
	if g.setups[c] == nil {
		return 0, 0
	}
	return g.meanSetup(g.setups[c], before, v)
}

func (g *graph) meanSetup(s *model.Setups, before, v int32) (setup, lag int64) {
	if v == g.sink {
		return 0, 0
	}
	setup = g.inTicks(s.Mean(g.jobs[before], g.jobs[v]))
	if s.NeedJob {
		lag = setup
	}
	return setup, lag
}

// ready returns when an operation's job comes to it.
func (g *graph) ready(v int32) int64 { return g.nodes[g.nodes[v].jobBefore].end }

// rest returns the longest path from an operation's end that goes on with its job.
func (g *graph) rest(v int32) int64 {
	next := &g.nodes[g.nodes[v].jobAfter]
	return next.lag + next.tail
}

// plan returns the lists as a plan in which the jobs have that order.
func (g *graph) plan(order []int32) model.Plan {
	p := model.Plan{Order: order, Lists: make([]model.List, len(g.lists))}
	for _, r := range g.Running {
		p.Lists[r.Machine].Operations = []int32{r.Operation}
	}
	for c, list := range g.lists {
		operations := slices.Concat(p.Lists[c].Operations, list[1:len(list)-1])
		p.Lists[c] = model.List{Rule: model.Strict, Machines: []int32{int32(c)}, Operations: operations}
	}
	return p
}

// copyLists makes one set of lists the same as another, and returns it.
func copyLists(to, from [][]int32) [][]int32 {
	to = slices.Grow(to[:0], len(from))[:len(from)]
	for c, list := range from {
		to[c] = append(to[c][:0], list...)
	}
	return to
}
