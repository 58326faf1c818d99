package timetable

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// This file holds the reference simulation's decisions: which job of a list goes next, and to which machine.

// enqueue puts a job that has just arrived before those that stand later in the list.
// Under Arrival it passes only those that came at the same moment.
func (s *simulation) enqueue(l *listState, op int32) {
	passes := func(other int32) bool {
		cameFirst := l.Rule == model.Arrival && Before(s.jobOf(other).ready, s.jobOf(op).ready)
		return s.operations[op].place < s.operations[other].place && !cameFirst
	}
	i := len(l.queue)
	for i > 0 && passes(l.queue[i-1]) {
		i--
	}
	l.queue = slices.Insert(l.queue, i, op)
}

// dispatch gives a machine to the first job in the list's queue for which one is free, and says whether it could.
func (s *simulation) dispatch(k int) bool {
	l, soonest := &s.lists[k], math.Inf(1)
	if !slices.ContainsFunc(l.Machines, func(c int32) bool { return s.mayTake(l, c) }) {
		return false
	}
	for i, op := range l.queue {
		c, from := s.chooseMachine(l, op)
		if l.looksAhead || !Before(s.now.at, from) {
			copy(l.queue[1:], l.queue[:i])
			l.queue = l.queue[1:]
			s.operations[op].machine, s.operations[op].free = c, s.machines[c].free
			s.machines[c].free = math.Inf(1)
			if job := s.jobOf(op); job.sent && job.route[0] == op {
				s.finish(s.Model.Operations[op].Job, c)
			}
			return true
		}
		soonest = min(soonest, from)
		if s.suitsAll(op, l) {
			// None is free for the jobs behind it either.
			break
		}
	}
	// No other event tells of a machine that opens.
	if s.Model.Uses.Has(model.MachineHours) && !math.IsInf(soonest, 1) && soonest != l.wakes {
		l.wakes = soonest
		s.schedule(soonest, k, none)
	}
	return false
}

// mayTake says that a machine has ended its work, which a list that looks ahead does not wait for.
func (s *simulation) mayTake(l *listState, machine int32) bool {
	return l.looksAhead || !Before(s.now.at, s.machines[machine].free)
}

// suitsAll says that each of the list's machines may do the operation.
func (s *simulation) suitsAll(operation int32, l *listState) bool {
	return !s.Model.Uses.Has(model.UnlikeMachines) || !slices.ContainsFunc(l.Machines, func(c int32) bool {
		_, able := s.Model.Operations[operation].FactorOn(c)
		return !able
	})
}

// chooseMachine returns the machine that can take the operation first, and from when. A closed machine is not free.
// Of several, it is the one that was free first, ties to the lowest number. Among those that are
// free when the job arrives, a shorter mean setup and time come first.
func (s *simulation) chooseMachine(l *listState, operation int32) (best int32, from float64) {
	type offer struct{ from, free, cost float64 }
	op, job := &s.Model.Operations[operation], s.jobOf(operation)
	setups, arrival, earliest := s.Model.Setups[op.Stage], max(job.ready, s.start), s.now.at
	switch {
	case l.looksAhead:
		earliest = arrival
	case l.Rule == model.Strict:
		// The job may be yet to come, and all machines that are free now will be so then.
		arrival = s.now.at
	}
	chosen, chosenIdle := offer{from: math.Inf(1)}, false
	for _, c := range l.Machines {
		if !s.mayTake(l, c) {
			continue
		}
		factor, able := op.FactorOn(c)
		if !able {
			continue
		}
		hours := s.Model.Machines[c].Hours
		o := offer{from: hours.Opens(max(s.machines[c].free, earliest))}
		if len(l.Machines) == 1 {
			return c, o.from
		}
		o.free = hours.Opens(s.machines[c].free)
		if setups != nil {
			o.cost = setups.Mean(s.machines[c].last, op.Job)
		}
		if op.Factors != nil {
			o.cost += float64(op.Mean * factor)
		}
		idle, better := !Before(hours.Opens(arrival), o.free), Before(o.free, chosen.free)
		// Setups alone are compared as they are given, but sums tie in spite of rounding.
		sameCost := o.cost == chosen.cost || op.Factors != nil && Compare(o.cost, chosen.cost) == 0
		if Compare(o.from, chosen.from) != 0 {
			better = o.from < chosen.from
		} else if idle && chosenIdle && !sameCost {
			better = o.cost < chosen.cost
		}
		if better {
			best, chosen, chosenIdle = c, o, idle
		}
	}
	return best, chosen.from
}
