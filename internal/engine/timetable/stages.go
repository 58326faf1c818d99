package timetable

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// StageFeatures holds those that the engine by stage supports.
const StageFeatures = model.TextbookShop

// byStage passes all jobs through one stage after another. It gives the bits of the reference, several times as fast.
type byStage struct {
	*model.Grid
	withSlots bool
	// stages holds the machines of each stage.
	stages []model.List
	// runningAt gives the stage at which each job is running, or −1.
	runningAt []int

	queue []arrival
	// free and last give, for each machine in hand, when it is free and the job that it last took.
	free []float64
	last []int32
}

type arrival struct {
	at            float64
	position, job int32
}

func newByStage(g *model.Grid, withSlots bool) *byStage {
	e := &byStage{Grid: g, withSlots: withSlots, stages: g.ListsOf(nil, model.Arrival), runningAt: slices.Repeat([]int{-1}, g.Jobs)}
	for _, r := range g.Running {
		e.runningAt[r.Job] = g.Machines[r.Machine].Stage
	}
	return e
}

// firstReady returns when a job joins its first queue. A running job does so as it leaves its machine.
func (e *byStage) firstReady(t *Table, job int32, sc *model.Scenario) float64 {
	if k := e.runningAt[job]; k >= 0 {
		return sc.Times[int(job)*e.Stages+k]
	}
	return max(sc.Releases[job], t.Start)
}

func (e *byStage) run(t *Table, p model.Plan, sc *model.Scenario) {
	if p.Lists != nil {
		e.runLists(t, p, sc)
		return
	}
	e.queue = e.queue[:0]
	for position, job := range t.Order {
		e.queue = append(e.queue, arrival{e.firstReady(t, job, sc), int32(position), job})
	}
	for k := range e.Stages {
		// The first stage takes jobs in plan order, and later ones as they arrive.
		if k > 0 && !e.Uses.Within(model.KeepOrder) {
			sortArrivals(e.queue)
		}
		t.Worked[k] = e.serve(t, k, e.stages[k].Machines, false, sc)
	}
	for _, a := range e.queue {
		t.Ends[a.job] = a.at
	}
}

// serve passes the queue through some machines of stage k, in its order or by priority.
// It leaves each job's finish in the queue, and returns the time worked.
func (e *byStage) serve(t *Table, k int, machines []int32, byPriority bool, sc *model.Scenario) (worked float64) {
	g, setups := e.Grid, e.Setups[k]
	free, last := e.free[:0], e.last[:0]
	for _, c := range machines {
		free, last = append(free, max(g.Machines[c].Free, t.Start)), append(last, model.NoJob)
	}
	for _, r := range g.Running {
		if c := slices.Index(machines, r.Machine); c >= 0 {
			left := sc.Times[r.Operation]
			free[c], last[c] = max(left, t.Start), r.Job
			worked += max(left-t.Start, 0)
			if e.withSlots {
				t.Slots = append(t.Slots, Slot{int(r.Job), k, g.Machines[r.Machine].Number, 0, 0, left, r.Operation})
			}
		}
	}
	for i := range e.queue {
		if byPriority {
			takeByPriority(e.queue[i:], free)
		}
		a := &e.queue[i]
		if g.Skipped(int(a.job), k) || e.runningAt[a.job] == k {
			continue
		}
		op, c := int(a.job)*g.Stages+k, 0
		if len(free) > 1 {
			c = choose(free, last, setups, a, t.Start)
		}
		ready, setup := free[c], 0.0
		if setups != nil {
			setup = sc.Setup(last[c], int32(op))
			if setups.NeedJob || byPriority {
				ready = max(ready, a.at)
			}
			ready += setup
			t.SetupTime += setup
		}
		start, time := max(ready, a.at), sc.Times[op]
		a.at = start + time
		free[c], last[c] = a.at, a.job
		worked += setup + time
		if e.withSlots {
			t.Slots = append(t.Slots, Slot{int(a.job), k, g.Machines[machines[c]].Number, setup, start, a.at, int32(op)})
		}
	}
	e.free, e.last = free, last
	return worked
}

// choose returns the machine that is free first, ties to the lowest number. Among
// machines that are free when the job arrives, a shorter mean setup comes first.
func choose(free []float64, last []int32, setups *model.Setups, a *arrival, start float64) int {
	best, at := 0, max(a.at, start)
	for c := 1; c < len(free); c++ {
		better := Before(free[c], free[best])
		if setups != nil && !Before(at, max(free[c], free[best])) {
			if own, other := setups.Mean(last[c], a.job), setups.Mean(last[best], a.job); own != other {
				better = own < other
			}
		}
		if better {
			best = c
		}
	}
	return best
}

func (a arrival) ahead(b arrival) bool {
	return Before(a.at, b.at) || a.position < b.position && !Before(b.at, a.at)
}

// sortArrivals sorts by insertion, as the queue is mostly in order already, and
// gives that up where it is not.
func sortArrivals(queue []arrival) {
	allowance := 16 * len(queue)
	for i := 1; i < len(queue) && allowance >= 0; i++ {
		a, at := queue[i], i
		for ; at > 0 && a.ahead(queue[at-1]); at-- {
			queue[at] = queue[at-1]
		}
		queue[at] = a
		allowance -= i - at
	}
	if allowance < 0 {
		slices.SortFunc(queue, func(a, b arrival) int {
			if a.ahead(b) {
				return -1
			}
			return 1
		})
	}
}
