package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/objective"
)

// priorities returns the jobs in the order in which a construction takes them:
// longest first for the makespan (Nawaz, Enscore and Ham 1983), shortest first for
// the flow time, and by due date otherwise. Where releases are far apart they
// lead instead.
func priorities(m *model.Model, g goal) []int32 {
	keys, total := make([]float64, m.Jobs), 0.0
	for j := range keys {
		keys[j] = m.Work(j)
		total += keys[j]
	}
	switch measure := g.objectives[slices.Index(g.weights, slices.Max(g.weights))].Measure; {
	case measure != objective.Makespan && measure != objective.Flowtime && measure != objective.SetupTime:
		keys = m.Due
	case slices.Max(m.Means.Releases) > total/float64(m.Jobs):
		keys = m.Means.Releases
	case measure != objective.Flowtime:
		for j := range keys {
			keys[j] = -keys[j]
		}
	}
	jobs := m.Listed()
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
	return jobs
}

// construct inserts each job in turn at its best place in a begun order. To end within its part
// of the budget, it tries only the last places when it falls behind.
func (w *walker) construct(begun, jobs []int32) []int32 {
	order, from := append(make([]int32, 0, len(begun)+len(jobs)), begun...), w.pace.Spent()
	defer func(reach int) { w.reach = reach }(w.reach)
	reach := float64(cap(order))
	for i, job := range jobs {
		spent := w.pace.Spent()
		if spent >= w.until {
			return append(order, jobs[i:]...)
		}
		if spent-from > (w.until-from)*0.9*float64(i+1)/float64(len(jobs)) {
			reach = min(reach, float64(len(order))) * 0.9
		} else {
			reach = min(reach*1.1+0.1, float64(cap(order)))
		}
		if w.reach = int(math.Floor(reach)); w.reach == 0 {
			order = append(order, job)
			continue
		}
		order = w.insert(order, job, len(order))
	}
	return order
}

// jostle swaps neighbours at random, so that constructions differ.
func (w *walker) jostle(jobs []int32) []int32 {
	jobs = slices.Clone(jobs)
	for range 2 * (len(jobs) - 1) {
		i := w.rand.IntN(len(jobs) - 1)
		jobs[i], jobs[i+1] = jobs[i+1], jobs[i]
	}
	return jobs
}
