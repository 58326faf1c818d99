package timetable

import (
	"math"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// runLists is run for a plan with lists, which it serves one after another.
func (e *byStage) runLists(t *Table, p model.Plan, sc *model.Scenario) {
	clear(t.Worked)
	for _, job := range p.Order {
		t.Ends[job] = e.firstReady(t, job, sc)
	}
	for _, l := range p.Lists {
		e.queue = e.queue[:0]
		for place, op := range e.Waiting(l) {
			job := e.Operations[op].Job
			at := t.Ends[job]
			if p.NotBefore != nil {
				at = max(at, p.NotBefore[op])
			}
			e.queue = append(e.queue, arrival{at, int32(place), job})
		}
		if l.Rule != model.Strict {
			sortArrivals(e.queue)
		}
		k := e.StageOf(l)
		t.Worked[k] += e.serve(t, k, l.Machines, l.Rule == model.Priority, sc)
		for _, a := range e.queue {
			t.Ends[a.job] = a.at
		}
	}
}

// takeByPriority moves to the head of the queue, which is in order of arrival, the job that the
// first free machine takes: of those that are there by then, or come next, the earliest in the list.
func takeByPriority(queue []arrival, free []float64) {
	now, best := math.Inf(1), 0
	for _, at := range free {
		now = min(now, at)
	}
	now = max(now, queue[0].at)
	for i := 1; i < len(queue) && !Before(now, queue[i].at); i++ {
		if queue[i].position < queue[best].position {
			best = i
		}
	}
	taken := queue[best]
	copy(queue[1:], queue[:best])
	queue[0] = taken
}
