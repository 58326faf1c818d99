package model

import (
	"cmp"
	"math"
	"slices"
)

// visit is an operation, with the least time before it, in it and after it.
type visit struct {
	job, operation   int32
	head, time, tail float64
}

// The features under which each bound is known to hold.
const (
	routeBoundFeatures = TextbookShop
	realBoundFeatures  = TextbookShop | RealShop
	lineBoundFeatures  = BusyMachines | Releases | SetupTimes
)

// LowerBound returns a makespan that no order beats at mean times: the largest of Taillard's (1993)
// bounds by job and by stage, extended to releases, busy and parallel machines, setups, and real machines and routes.
// A rule that they do not know might shorten a route, so under one the bound is 0.
func (m *Model) LowerBound() float64 { return m.LowerBoundFrom(0) }

// LowerBoundFrom is LowerBound where all work that has not begun is held back until a start.
func (m *Model) LowerBoundFrom(start float64) float64 {
	bound := m.ListBoundFrom(start)
	if g := m.Grid(lineBoundFeatures); g != nil {
		bound = max(bound, g.lineBound(start))
	}
	return bound
}

// ListBoundFrom is LowerBoundFrom for plans with lists, under which jobs can overtake on a line too.
func (m *Model) ListBoundFrom(start float64) float64 {
	if g := m.Grid(routeBoundFeatures); g != nil {
		return g.routeBound(start)
	}
	if m.Uses.Within(realBoundFeatures) {
		return m.realBound(start)
	}
	return 0
}

// routeBound returns the largest bound by job or by stage.
func (g *Grid) routeBound(start float64) (bound float64) {
	heads, tails := slices.Clone(g.Means.Releases), make([]float64, g.Jobs)
	for j := range tails {
		tails[j] = g.Work(j)
	}
	var visits []visit
	for k := range g.Stages {
		visits = visits[:0]
		free := max(slices.Min(g.Free[k]), start)
		for j := range g.Jobs {
			if g.Skipped(j, k) {
				continue
			}
			v := visit{job: int32(j), operation: int32(j*g.Stages + k), head: max(heads[j], free), time: g.Times(j)[k]}
			if start > 0 && g.IsRunning(v.operation) {
				v.head = 0
			}
			v.tail = max(0, tails[j]-v.time)
			heads[j], tails[j] = v.head+v.time, v.tail
			visits = append(visits, v)
		}
		bound = max(bound, stageBound(len(g.Free[k]), g.Setups[k], visits))
	}
	return max(bound, slices.Max(heads))
}

// stageBound holds where so many machines must do the visits. With setups, they must have no other work.
func stageBound(machines int, setups *Setups, visits []visit) float64 {
	if len(visits) == 0 {
		return 0
	}
	machines = min(machines, len(visits))
	slices.SortFunc(visits, func(a, b visit) int { return cmp.Compare(b.head, a.head) })
	// The jobs that cannot arrive before some time must all be done after it.
	bound, work, tail := 0.0, 0.0, math.Inf(1)
	for _, v := range visits {
		work, tail = work+v.time, min(tail, v.tail)
		bound = max(bound, v.head+work/float64(machines)+tail)
	}
	// Each machine waits for a first job, and a last job leaves it.
	byTail := slices.SortedFunc(slices.Values(visits), func(a, b visit) int { return cmp.Compare(a.tail, b.tail) })
	idle := 0.0
	for c := range machines {
		idle += visits[len(visits)-1-c].head + byTail[c].tail
	}
	if n := len(visits); machines == 1 && n > 1 {
		if visits[n-1].operation == byTail[0].operation {
			idle = min(visits[n-1].head+byTail[1].tail, visits[n-2].head+byTail[0].tail)
		}
		work += leastSetups(setups, visits)
	}
	return max(bound, (idle+work)/float64(machines))
}

// leastSetups bounds the setups between the jobs on one machine: each job but
// one has at least the shortest that leads to it.
func leastSetups(setups *Setups, visits []visit) float64 {
	if setups == nil {
		return 0
	}
	count := make([]int, len(setups.Times))
	for _, v := range visits {
		count[setups.Class[v.job]]++
	}
	sum, largest := 0.0, 0.0
	for to, jobs := range count {
		if jobs == 0 {
			continue
		}
		entering := math.Inf(1)
		for from, others := range count {
			if others > 0 && from != to {
				entering = min(entering, setups.Times[from][to])
			}
		}
		least := entering
		if jobs > 1 {
			least = min(least, setups.Times[to][to])
		}
		if math.IsInf(entering, 1) {
			entering = least
		}
		// The first job of a class follows another class, unless it is the first of all.
		sum += entering + float64(jobs-1)*least
		largest = max(largest, entering)
	}
	return sum - largest
}

// lineBound uses that on a line every other job runs before a job at the first
// stage or after it at the last.
func (g *Grid) lineBound(start float64) float64 {
	sum, longest := 0.0, 0.0
	for j := range g.Jobs {
		times := g.Times(j)
		outer := min(times[0], times[g.Stages-1])
		sum, longest = sum+outer, max(longest, g.Work(j)-outer)
	}
	return start + sum + longest
}
