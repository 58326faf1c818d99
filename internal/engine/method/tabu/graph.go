package tabu

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// node is an operation or a wait that has not begun, a machine's or a job's start, a junction between jobs, or the end of all.
// No more than two arcs lead to it, and no more than two leave it. Times are in ticks.
type node struct {
	// end is the earliest finish: the head and the time.
	end int64
	// tail is the longest path from the start of the work, after its setup.
	tail int64
	time int64
	// setup is that after the node before it on its machine. lag is the same if the setup needs the job, or else 0.
	setup, lag          int64
	jobBefore, jobAfter int32
	// before and after are its neighbours on its machine. A junction has its second arcs here.
	before, after  int32
	machine, place int32
}

// noMachine is the machine of a wait or a junction.
const noMachine = -1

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
	// times holds the time of operation v on machine c at rows[v] + c. It is nil where each stage's machines are alike.
	times []int64
	rows  []int
	// lastWaits holds the waits that end a route.
	lastWaits []int32
	// order holds the operations, waits and junctions so that every arc points forwards, and rank their places in it, or −1.
	order, rank []int32
	// floor is when the last running operation ends.
	floor    int64
	makespan int64
	// work counts about the nanoseconds spent since it was last cleared.
	work    int
	sorting sorting
}

// timeOn returns an operation's time on a machine of its stage, which is below 0 if that machine may not do it.
func (g *graph) timeOn(v, c int32) int64 {
	if g.times == nil {
		return g.nodes[v].time
	}
	return g.times[g.rows[v]+int(c)]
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
