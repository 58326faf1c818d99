package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/shoptest/long"
)

// randomList has ties where longest is small, and in ticks passes Latest where it is large.
// In float64 its times are tenths, whose sums differ in the last bit.
func randomList[T Time, V Row[T]](r *rand.Rand) *List[T, V] {
	var row V
	jobs, machines, longest := 1+r.IntN(30), 1+r.IntN(2)*r.IntN(9), []int{1, 3, 200, 9000, Latest}[r.IntN(5)]
	if r.IntN(100) == 0 {
		jobs = 400
	}
	unit, whole := 1.0, float64(WholeFactor)
	if len(row) == ExactLanes {
		unit, whole = 0.1, 1
	}
	time := func(longest int) T { return T(unit * float64(r.IntN(longest+1))) }
	rows := func(count, longest int) []V {
		rows := MakeRows[V](count)
		for i := range rows {
			for lane := range len(row) {
				rows[i][lane] = time(longest)
			}
		}
		return rows
	}
	horizon, classes := min(longest*(1+r.IntN(jobs)), Latest), []int{1, 3, 9, 40, 130}[r.IntN(5)]
	if r.IntN(50) == 0 {
		classes = MostLookedUp + r.IntN(2)
	}
	l := &List[T, V]{Rule: model.Rule(r.IntN(3)), Times: rows(jobs, longest), Ready: rows(jobs, horizon), Start: time(r.IntN(2) * longest)}
	free := rows(machines, longest)
	l.GoesOn = l.Rule == model.Strict && r.IntN(2) == 0
	if r.IntN(2) == 0 {
		stride := (classes + Lanes - 1) / Lanes * Lanes
		l.Changeovers = Changeovers[T]{Stride: stride, Classes: classes, NeedJob: r.IntN(2) == 0}
		for range classes * stride {
			l.Means = append(l.Means, time(longest))
		}
		for spread := []float64{0, 1, 14}[r.IntN(3)]; len(l.Factors) < 3*Lanes; {
			l.Factors = append(l.Factors, T(whole*(1+spread*r.Float64())))
		}
	} else {
		for c := 1; c < machines; c++ {
			for lane := range len(row) {
				free[c][lane] = max(free[c][lane], free[c-1][lane])
			}
		}
	}
	for c := range free {
		l.Before = append(l.Before, NewMachine[T](&free[c], r.Int32N(int32(classes))))
	}
	for _, job := range r.Perm(jobs) {
		hold := time(r.IntN(2) * r.IntN(2) * horizon)
		l.Entries = append(l.Entries, Entry[T]{int32(job), r.Int32N(int32(classes)), r.Int32N(2 * Lanes), [2]T{hold, hold}})
	}
	for _, op := range r.Perm(jobs)[r.IntN(jobs):] {
		l.Operations = append(l.Operations, int32(op))
	}
	return l
}

func listLoopsEqualTheLanes[T Time, V interface {
	Row[T]
	comparable
}](t *testing.T, loops *ListLoops[T, V]) {
	r, inVectors, gaveUp := rand.New(rand.NewPCG(15, 15)), 0, 0
	lists := long.Or(3000, 500)
	for i := range lists {
		l := randomList[T, V](r)
		want := *l
		want.Ready, want.Before = slices.Clone(l.Ready), slices.Clone(l.Before)
		new(ListLoops[T, V]).Serve(&want)
		loops.Serve(l)
		sameSpent := func(a, b Machine[V]) bool { return a.Spent == b.Spent }
		if !slices.Equal(l.Ready, want.Ready) || !slices.Equal(l.Before, want.Before) ||
			!slices.EqualFunc(l.Machines, want.Machines, sameSpent) {
			t.Fatalf("list %d under rule %d, on %d machines with %d classes:\ngot  %v\nwant %v",
				i, l.Rule, len(l.Machines), l.Classes, l.Ready, want.Ready)
		}
		if l.groups > 0 {
			inVectors++
		} else if l.scratch != nil {
			gaveUp++
		}
	}
	if loops[model.Priority] != nil && (inVectors < lists/2 || gaveUp > lists/100) {
		t.Errorf("the passes served %d lists, and gave up on %d", inVectors, gaveUp)
	}
}

func TestTheLoopsForListsEqualThePortableOnes(t *testing.T) {
	onEveryTier(t, func(t *testing.T, set *Set) {
		listLoopsEqualTheLanes(t, &set.TickLists)
		listLoopsEqualTheLanes(t, &set.ExactLists)
	})
}

func TestPassesGiveUpOnAListThatComesInReverse(t *testing.T) {
	const jobs = 2000
	onEveryTier(t, func(t *testing.T, set *Set) {
		l := &TickList{Rule: model.Priority, Times: Make[uint16](jobs), Ready: Make[uint16](jobs), Before: make([]Machine[Vec[uint16]], 1)}
		for job := range int32(jobs) {
			l.Operations, l.Entries = append(l.Operations, job), append(l.Entries, Entry[uint16]{Job: job})
			l.Times[job], l.Ready[job] = Same[uint16](2), Same(uint16(3*(jobs-job)))
		}
		set.TickLists.Serve(l)
		for job, ends := range l.Ready {
			if want := uint16(3*(jobs-job) + 2); ends != Same(want) || l.groups != 0 {
				t.Fatalf("job %d ends at %v, and should at %d; %d groups are left", job, ends, want, l.groups)
			}
		}
	})
}
