package method

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// rule gives the cost of putting a job at the next position; less is better.
type rule func(job int32, position int) float64

// construct fills one position after another with a random job of the restricted
// candidate list, and tells placed of each. A rule costs so much work for each job.
// Where the budget ends first, the other jobs stay in the order of their due dates.
func (w *worker) construct(cost rule, work int, placed func(job int32)) []int32 {
	order, within := search.SortedBy(w.Model, w.Model.Due), w.Params[alpha]
	costs, list := make([]float64, len(order)), make([]int, 0, len(order))
	for position := 0; position < len(order) && !w.Over(); position++ {
		left := order[position:]
		for i, job := range left {
			costs[i] = cost(job, position)
		}
		list = candidates(list[:0], costs[:len(left)], within)
		search.Shift(left, list[w.Rand.IntN(len(list))], 0)
		placed(left[0])
		w.Spend(2*workMove + work*len(left))
	}
	return order
}

// candidates appends the indexes of the costs that lie within a share of their
// range from the least. An infinite cost, as of a job without a due date, waits
// until no other is left.
func candidates(list []int, costs []float64, within float64) []int {
	low := slices.Min(costs)
	limit := low
	for _, cost := range costs {
		if cost < math.Inf(1) {
			limit = max(limit, low+within*(cost-low))
		}
	}
	for i, cost := range costs {
		if cost <= limit || timetable.Before(0, limit) && !timetable.Before(limit, cost) {
			list = append(list, i)
		}
	}
	return list
}

// importance favours the job that would cost most if it were late at the position.
// The surcharge is left out, or it would draw lesser jobs to the places of greater ones.
func importance(p *model.Penalty) rule {
	return func(job int32, position int) float64 { return p.Surcharge(job, position) - p.Late(job, position) }
}

// partial is the end of a growing timetable at mean times. A new job queues behind
// all others at each stage, which is exact on a line.
type partial struct {
	model *model.Model
	// free holds when each machine is next free.
	free []float64
	// last holds each machine's last job.
	last     []int32
	makespan float64
}

func newPartial(m *model.Model) *partial {
	p := &partial{model: m, last: slices.Repeat([]int32{model.NoJob}, len(m.Machines))}
	for _, machine := range m.Machines {
		p.free = append(p.free, machine.Free)
	}
	return p
}

// finish returns when the job would end if it came next, and with book makes it so.
func (p *partial) finish(job int32, book bool) float64 {
	at := p.model.Means.Releases[job]
	for _, i := range p.model.Routes[job] {
		op := &p.model.Operations[i]
		machine := op.Machines[0]
		for _, other := range op.Machines[1:] {
			if p.free[other] < p.free[machine] {
				machine = other
			}
		}
		ready := p.free[machine]
		if setups := p.model.Setups[op.Stage]; setups != nil {
			if setups.NeedJob {
				ready = max(ready, at)
			}
			ready += setups.Mean(p.last[machine], job)
		}
		at = max(at, ready) + op.Mean
		if book {
			p.free[machine], p.last[machine], p.makespan = at, job, max(p.makespan, at)
		}
	}
	return at
}

// alternate is the rule of grasp-paes: the growth of the makespan at the first
// position, the modified due date at the second, and so on.
func (p *partial) alternate(job int32, position int) float64 {
	end := p.finish(job, false)
	if position%2 == 0 {
		return max(end-p.makespan, 0)
	}
	return max(end, p.model.Due[job])
}
