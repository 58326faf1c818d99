package auto

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/objective"
)

// priorities returns the jobs in the order in which a construction takes them, for the goal's weightiest
// measure: by due date if it has to do with those, by release if releases are far apart, shortest first
// for the flow time, and otherwise longest first.
func priorities(m *model.Model, g goal) []int32 {
	work, total := make([]float64, m.Jobs), 0.0
	for j := range work {
		work[j] = m.Work(j)
		total += work[j]
	}
	leading := g.objectives[slices.Index(g.weights, slices.Max(g.weights))].Measure
	switch {
	case measure.Of(leading).Needs.Has(model.DueDates):
		return search.SortedBy(m, m.Due)
	case slices.Max(m.Means.Releases) > total/float64(m.Jobs):
		return search.SortedBy(m, m.Means.Releases)
	case leading == objective.Flowtime:
		return search.SortedBy(m, work)
	}
	return search.LongestFirst(m)
}

// construct inserts each job in turn at its best place in a begun order. To end within its part
// of the budget, it tries only the last places when it falls behind.
func (w *worker) construct(begun, jobs []int32) []int32 {
	order, from := append(make([]int32, 0, len(begun)+len(jobs)), begun...), w.Pace.Spent()
	defer func(reach int) { w.reach = reach }(w.reach)
	reach := float64(cap(order))
	for i, job := range jobs {
		spent := w.Pace.Spent()
		if spent >= 1 {
			return append(order, jobs[i:]...)
		}
		if spent-from > (1-from)*0.9*float64(i+1)/float64(len(jobs)) {
			reach = min(reach, float64(len(order))) * 0.9
		} else {
			reach = min(reach*1.1+0.1, float64(cap(order)))
		}
		w.reach = int(reach)
		if w.reach == 0 {
			order = append(order, job)
			continue
		}
		order = w.insert(order, job, len(order))
	}
	return order
}

// perturb swaps neighbours at random, so that constructions differ.
func (w *worker) perturb(jobs []int32) []int32 {
	jobs = slices.Clone(jobs)
	for range 2 * (len(jobs) - 1) {
		i := w.Rand.IntN(len(jobs) - 1)
		jobs[i], jobs[i+1] = jobs[i+1], jobs[i]
	}
	return jobs
}
