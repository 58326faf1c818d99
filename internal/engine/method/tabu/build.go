package tabu

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// newGraph follows a plan's timetable at mean times, but with the frozen jobs first on their machines.
// It returns nil if they would then wait for ever.
func newGraph(m *model.Model, plan model.Plan, frozen []bool) *graph {
	table := timetable.NominalPlan(m, plan, 0)
	n, machines, junctions := len(m.Operations), len(m.Machines), 2*len(slices.Concat(m.After...))
	g := &graph{Model: m, ticks: ticksFor(m, table.Makespan()), sink: int32(n + machines + m.Jobs + junctions)}
	unlinked := node{jobBefore: g.sink, jobAfter: g.sink, before: g.sink, after: g.sink, machine: noMachine}
	g.nodes = slices.Repeat([]node{unlinked}, int(g.sink+1))
	g.jobs, g.rank = slices.Repeat([]int32{model.NoJob}, len(g.nodes)), slices.Repeat([]int32{-1}, len(g.nodes))
	g.lists, g.pinned, g.setups = make([][]int32, machines), make([]int, machines), make([]*model.Setups, machines)
	g.sorting.state = make([]uint8, len(g.nodes))
	for c, machine := range m.Machines {
		g.lists[c], g.setups[c] = []int32{int32(n + c)}, m.Setups[machine.Stage]
		g.nodes[n+c].end, g.jobs[n+c] = g.inTicks(machine.Free), machine.Last
	}
	starts := int32(n + machines)
	for job, release := range m.Means.Releases {
		g.nodes[starts+int32(job)].end = g.inTicks(release)
	}
	for _, r := range m.Running {
		factor, _ := m.Operations[r.Operation].FactorOn(r.Machine)
		start, left := g.lists[r.Machine][0], g.inTicks(m.Means.Times[r.Operation]*factor)
		g.nodes[start].end, g.nodes[starts+r.Job].end, g.jobs[start], g.floor = left, left, r.Job, max(g.floor, left)
	}
	if m.Uses.Has(model.UnlikeMachines) {
		g.addTimes()
	}
	g.addLists(plan, table.Slots, frozen)
	g.addRoutes(starts)
	if !g.load(g.lists) {
		return nil
	}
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
	for _, op := range m.Operations {
		if op.Factors != nil {
			longest = max(longest, op.Mean*slices.Max(op.Factors))
		}
	}
	worst := (makespan + longest) * float64(len(m.Operations)+2)
	return math.Pow10(int(math.Floor(math.Log10(min(mostInMakespan/makespan, mostInAll/worst, 1e300)))))
}

func (g *graph) inTicks(time float64) int64 { return int64(time*g.ticks + 0.5) }

// stageStarts returns the first machine of each stage, and then the number of machines.
func (g *graph) stageStarts() []int {
	starts := make([]int, g.Stages+1)
	for _, machine := range g.Machines {
		starts[machine.Stage+1]++
	}
	for k := range g.Stages {
		starts[k+1] += starts[k]
	}
	return starts
}

// addTimes gives each operation a time on each machine of its stage.
func (g *graph) addTimes() {
	starts := g.stageStarts()
	g.rows = make([]int, len(g.Operations))
	for v, op := range g.Operations {
		g.rows[v] = len(g.times) - starts[op.Stage]
		for c := starts[op.Stage]; c < starts[op.Stage+1]; c++ {
			time := int64(-1)
			if factor, able := op.FactorOn(int32(c)); able {
				time = g.inTicks(op.Mean * factor)
			}
			g.times = append(g.times, time)
		}
	}
}

// enter gives a node the last place in the order.
func (g *graph) enter(v int32) { g.rank[v], g.order = int32(len(g.order)), append(g.order, v) }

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
	starts := g.stageStarts()
	for _, slot := range slots {
		op := slot.Operation
		if g.IsRunning(op) {
			continue
		}
		g.enter(op)
		if c := starts[slot.Stage] + slot.Machine; !g.Operations[op].Wait {
			g.lists[c] = append(g.lists[c], op)
			if places[op] < 0 {
				g.pinned[c]++
			}
		}
	}
	for c, list := range g.lists {
		slices.SortStableFunc(list[1:], func(a, b int32) int { return places[a] - places[b] })
		g.lists[c] = append(list, g.sink)
	}
}

// addRoutes links each job's operations and waits, from its start. The jobs' starts are the nodes from that number on, and
// the junctions follow them. Where one job comes after another, a junction behind the earlier leads to one before the later.
func (g *graph) addRoutes(starts int32) {
	lasts, junction := make([]int32, g.Jobs), starts+int32(g.Jobs)
	extend := func(job, v int32) {
		g.nodes[lasts[job]].jobAfter, g.nodes[v].jobBefore, lasts[job] = v, lasts[job], v
	}
	for _, job := range g.Possible(g.Listed()) {
		lasts[job] = starts + job
		for _, before := range g.Predecessors(job) {
			fork, join := junction, junction+1
			extend(before, fork)
			extend(job, join)
			g.enter(fork)
			g.enter(join)
			g.nodes[fork].after, g.nodes[join].before, junction = join, fork, junction+2
		}
		for _, op := range g.Routes[job] {
			if !g.IsRunning(op) {
				g.nodes[op].time, g.jobs[op] = g.inTicks(g.Means.Times[op]), job
				extend(job, op)
			}
		}
		if last := lasts[job]; last < starts && g.Operations[last].Wait {
			g.lastWaits = append(g.lastWaits, last)
		}
	}
}
