package milp

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// farTime is the time from which a finish is counted from an origin of its own, since
// solvers' absolute tolerances come too close to the rounding of larger numbers.
const farTime = 1e6

// rounding is a generous share for the rounding of sums of times.
const rounding = 1e-13

// setFinishes bounds each visit's start and finish. Some optimal timetable keeps all the bounds.
func (s *stage) setFinishes() {
	byStart := make([]*visit, len(s.visits))
	for i := range s.visits {
		v := &s.visits[i]
		v.start = max(v.enters.earliest, s.machines[0].free)
		v.leaves = arrival{name: s.name("C", v.tag), earliest: v.start + v.time, latest: s.latestUseful(v.job)}
		byStart[i] = v
	}
	if s.setups != nil {
		s.limitChains()
	} else {
		slices.SortStableFunc(byStart, func(a, b *visit) int { return cmp.Compare(a.start, b.start) })
		for len(byStart) > 0 {
			byStart = byStart[s.limitBusyPeriod(byStart):]
		}
	}
	for i := range s.visits {
		a := &s.visits[i].leaves
		a.latest = max(a.earliest, a.latest)
		if a.earliest > farTime {
			a.name, a.origin = s.name("D", s.visits[i].tag), math.Floor(a.earliest)
			a.latest = math.Ceil(a.latest * (1 + rounding))
		}
	}
}

// latestUseful is the finish at this stage past which the job is too late for any optimal timetable.
func (s *stage) latestUseful(job int) float64 {
	if !s.narrowed() {
		return math.Inf(1)
	}
	latest := s.lastFinish[job]
	for k := s.index + 1; k < s.Stages; k++ {
		latest -= s.Times(job)[k]
	}
	return latest
}

// limitBusyPeriod bounds the finishes of the first visits, at a stage without setups, and returns their
// number. It takes all, or in a narrowed model those that are done before the next can start: these
// lose nothing by going first, and then hold up no other.
//
// No job is delayed if, in the order of their starts, each takes the machine that is free first. Then none
// waits longer than the other jobs' work over q, from the time when all have arrived and q machines are free.
func (s *stage) limitBusyPeriod(byStart []*visit) (n int) {
	var arrived, work, longest float64
	finish := func(time float64) float64 {
		latest := math.Inf(1)
		for c, m := range s.machines {
			latest = min(latest, max(arrived, m.free)+(work-time)/float64(c+1)+time)
		}
		return latest
	}
	for _, v := range byStart {
		if n > 0 && s.narrowed() && finish(longest) <= v.start {
			break
		}
		arrived, work, longest = max(arrived, v.enters.latest), work+v.time, max(longest, v.time)
		n++
	}
	for _, v := range byStart[:n] {
		v.leaves.latest = min(v.leaves.latest, finish(v.time))
	}
	return n
}

// limitChains bounds the finishes at a stage with setups. There it may be best to use one machine,
// and any one, or to hold a job back for as long as it takes to save another job's setup.
func (s *stage) limitChains() {
	var ready, work float64
	for _, v := range s.visits {
		longest := 0.0
		for _, m := range s.machines {
			if s.canUse(v, m) {
				ready, longest = max(ready, m.free), s.setup(model.NoJob, v)
			}
		}
		for _, before := range s.visits {
			if before.job != v.job && s.canFollow(before, v) {
				longest = max(longest, s.setup(int32(before.job), v))
			}
		}
		ready, work = max(ready, v.enters.latest), work+v.time+longest
	}
	for i := range s.visits {
		s.visits[i].leaves.latest = min(s.visits[i].leaves.latest, ready+work)
	}
}

// canUse says whether the visit can keep its latest finish as the machine's first job.
func (s *stage) canUse(v visit, m machine) bool {
	return s.inTime(v, m.free, s.setup(model.NoJob, v))
}

// canFollow says whether b can keep its latest finish directly after a.
func (s *stage) canFollow(a, b visit) bool {
	return s.inTime(b, a.leaves.earliest, s.setup(int32(a.job), b))
}

func (s *stage) inTime(v visit, free, setup float64) bool {
	if s.setups != nil && s.setups.NeedJob {
		free = max(free, v.enters.earliest)
	}
	return !s.narrowed() || free+setup+v.time <= v.leaves.latest*(1+rounding)
}

// narrow gives each job the finish past which its own tardiness, with the least that the
// others can have, exceeds that of a known plan. The margin keeps that plan well inside the bounds.
func (f *factory) narrow(earliest []arrival, margin float64) {
	known := f.goodTardiness()
	spare := known - f.leastTardiness(earliest) + margin + known*rounding
	f.lastFinish, f.step = make([]float64, f.Jobs), math.Pow(10, math.Floor(math.Log10(margin)))
	for j, due := range f.Due {
		f.lastFinish[j] = f.roundUp((max(due, earliest[j].earliest) + spare) * (1 + rounding))
	}
}

// roundUp takes a narrowed model's bounds and constants up to a round number. Differences of far times
// are off in their last digits, and numbers that almost tie mislead a solver's presolve.
func (f *factory) roundUp(x float64) float64 {
	if !f.narrowed() {
		return x
	}
	return max(x, math.Ceil(x/f.step)*f.step)
}

// leastTardiness is the total tardiness if no job waited for another.
func (f *factory) leastTardiness(finishes []arrival) (sum float64) {
	for j, due := range f.Due {
		sum += max(0, finishes[j].earliest-due)
	}
	return sum
}

// goodTardiness returns the total tardiness of a good plan, which the optimum cannot exceed. It
// moves random jobs while that does no harm, and at times begins anew. The solver is not used,
// as it would be linked into every program that reads a shop.
func (f *factory) goodTardiness() float64 {
	const mostOperations, descents = 20_000_000, 20
	table := timetable.NewTable(f.Model)
	tardiness := func(order []int32) (sum float64) {
		table.Run(order, &f.Means)
		for j, due := range f.Due {
			sum += max(0, table.Ends[j]-due)
		}
		return sum
	}
	order := f.Listed()
	urgency := func(j int32) float64 { return max(f.Due[j], f.Means.Releases[j]) }
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(urgency(a), urgency(b)) })

	r, n := rand.New(rand.NewPCG(1, 1)), f.Jobs
	current := tardiness(order)
	best, moved, descent := current, make([]int32, n), 10*min(n, 1000)*min(n, 1000)
	for try := 1; try < min(descents*descent, mostOperations/(n*f.Stages)) && best > 0; try++ {
		if try%descent == 0 {
			r.Shuffle(n, func(a, b int) { order[a], order[b] = order[b], order[a] })
			current = math.Inf(1)
		}
		from := r.IntN(n)
		moved = append(append(moved[:0], order[:from]...), order[from+1:]...)
		moved = slices.Insert(moved, r.IntN(n), order[from])
		if value := tardiness(moved); value <= current {
			order, moved, current, best = moved, order, value, min(best, value)
		}
	}
	return best
}
