package model

import (
	"math"
	"slices"
)

// relaxation is a shop in which no operation waits for another job's, unless its job comes after that one.
type relaxation struct {
	*Model
	// free is when each machine can first begin new work.
	free []float64
	// visits holds, by operation, those that need a machine and have not begun.
	visits []visit
}

// realBound returns the largest bound by job, by stage, or by a set of machines with the operations that no other may do.
func (m *Model) realBound(start float64) float64 {
	r, order := relaxation{m, make([]float64, len(m.Machines)), make([]visit, len(m.Operations))}, m.Possible(m.Listed())
	bound := r.setHeads(order, start)
	r.setTails(order)
	byStage, machines := make([][]visit, m.Stages), make([][]int32, m.Stages)
	for _, op := range slices.Concat(m.ahead...) {
		k := m.Operations[op].Stage
		byStage[k] = append(byStage[k], r.visits[op])
	}
	for c, machine := range m.Machines {
		machines[machine.Stage] = append(machines[machine.Stage], int32(c))
	}
	for k, visits := range byStage {
		bound = max(bound, r.setBound(machines[k], m.Setups[k], visits))
		for _, set := range r.subsets(machines[k], visits) {
			outside := func(c int32) bool { return !slices.Contains(set, c) }
			canLeave := func(v visit) bool { return slices.ContainsFunc(m.Operations[v.operation].Machines, outside) }
			// Another job may come between two of these, and shorten their setups.
			bound = max(bound, r.setBound(set, nil, slices.DeleteFunc(slices.Clone(visits), canLeave)))
		}
	}
	return bound
}

// setHeads gives each operation its earliest start, and returns the latest of the jobs' earliest finishes.
func (r relaxation) setHeads(order []int32, start float64) float64 {
	ends := make([]float64, r.Jobs)
	for j, release := range r.Means.Releases {
		ends[j] = max(release, start)
	}
	for c, machine := range r.Machines {
		r.free[c] = max(machine.Free, start)
	}
	for _, running := range r.Running {
		ends[running.Job] = r.Machines[running.Machine].Hours.Add(0, r.meanOn(running.Operation, running.Machine))
		r.free[running.Machine] = max(ends[running.Job], start)
	}
	for _, job := range order {
		for _, before := range r.Predecessors(job) {
			ends[job] = max(ends[job], ends[before])
		}
		for _, id := range r.Routes[job] {
			if op := &r.Operations[id]; op.Wait {
				ends[job] += op.Mean
			} else if !r.IsRunning(id) {
				v, end := visit{job: job, operation: id, head: math.Inf(1), time: op.Shortest()}, math.Inf(1)
				for _, c := range op.Machines {
					hours := r.Machines[c].Hours
					begin := hours.Opens(max(ends[job], r.free[c]))
					v.head, end = min(v.head, begin), min(end, hours.Add(begin, r.meanOn(id, c)))
				}
				r.visits[id], ends[job] = v, end
			}
		}
	}
	return slices.Max(ends)
}

// setTails gives each operation the least time of all that must follow it, as if no machine ever closed.
func (r relaxation) setTails(order []int32) {
	tails := make([]float64, r.Jobs)
	for _, job := range slices.Backward(order) {
		for _, op := range slices.Backward(r.Routes[job]) {
			r.visits[op].tail = tails[job]
			tails[job] += r.Operations[op].Shortest()
		}
		for _, before := range r.Predecessors(job) {
			tails[before] = max(tails[before], tails[job])
		}
	}
}

// meanOn returns an operation's mean time on a machine, or +Inf if that may not do it.
func (r relaxation) meanOn(operation, c int32) float64 {
	factor, able := r.Operations[operation].FactorOn(c)
	if !able {
		return math.Inf(1)
	}
	return float64(r.Operations[operation].Mean * factor)
}

// subsets returns sets of a stage's machines, short of all, to which some visit is tied.
func (r relaxation) subsets(all []int32, visits []visit) (sets [][]int32) {
	// Each set costs a pass over the visits. Single machines are taken even beyond this number.
	const most = 64
	for _, v := range visits {
		set := r.Operations[v.operation].Machines
		same := func(other []int32) bool { return slices.Equal(set, other) }
		if len(set) < len(all) && (len(set) == 1 || len(sets) < most) && !slices.ContainsFunc(sets, same) {
			sets = append(sets, set)
		}
	}
	return sets
}

// setBound holds where those machines must do the visits. With setups, they must have no other work.
func (r relaxation) setBound(machines []int32, setups *Setups, visits []visit) float64 {
	head, tail, work, speeds := math.Inf(1), math.Inf(1), 0.0, r.speeds(machines, visits)
	for _, v := range visits {
		least := math.Inf(1)
		for i, c := range machines {
			if time := r.meanOn(v.operation, c); !math.IsInf(time, 1) {
				least = min(least, time*speeds[i])
			}
		}
		head, tail, work = min(head, v.head), min(tail, v.tail), work+least
	}
	bound := stageBound(len(machines), setups, visits)
	if work == 0 {
		return bound
	}
	return max(bound, r.doneBy(machines, speeds, head, work)+tail)
}

// speeds rates each machine by the visits that it may do: their shortest times over its own. Any rates would give a true bound.
func (r relaxation) speeds(machines []int32, visits []visit) []float64 {
	speeds := make([]float64, len(machines))
	for i, c := range machines {
		shortest, own := 0.0, 0.0
		for _, v := range visits {
			if time := r.meanOn(v.operation, c); !math.IsInf(time, 1) {
				shortest, own = shortest+v.time, own+time
			}
		}
		if own > 0 {
			speeds[i] = shortest / own
		}
	}
	return speeds
}

// doneBy returns the earliest time by which the machines, at those speeds and in their hours, can do so much work that comes at head.
func (r relaxation) doneBy(machines []int32, speeds []float64, head, work float64) float64 {
	// progress returns the work that is left at a time, and the speed of the machines that are working then.
	progress := func(time float64) (left, speed float64) {
		left = work
		for i, c := range machines {
			if hours, from := r.Machines[c].Hours, max(head, r.free[c]); time >= from {
				left -= speeds[i] * (hours.Working(time) - hours.Working(from))
				if hours.Opens(time) == time {
					speed += speeds[i]
				}
			}
		}
		return left, speed
	}
	fastest := slices.Index(speeds, slices.Max(speeds))
	c := machines[fastest]
	low, high := head, r.Machines[c].Hours.Add(max(head, r.free[c]), work/speeds[fastest])
	// The halving stops a little short, so that no rounding error carries the end over a closed period.
	const halvings, short = 64, 100 * Tie
	for range halvings {
		middle := (low + high) / 2
		if left, _ := progress(middle); left > short*middle*float64(len(machines)) {
			low = middle
		} else {
			high = middle
		}
	}
	if left, speed := progress(low); speed > 0 {
		return low + left/speed
	}
	return low
}
