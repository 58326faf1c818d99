// Package solver spends a task's budget on its factories, and selects the plans from what the method finds.
package solver

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/method/lists"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/internal/problem"
)

// Stop is the reason why a search ended. The root package describes each.
type Stop string

// The reasons, from that which promises most to that which promises least.
const (
	Optimal     Stop = "optimal"
	Enumerated  Stop = "enumerated"
	Finished    Stop = "finished"
	Effort      Stop = "effort"
	Time        Stop = "time"
	Interrupted Stop = "interrupted"
)

// Progress is the state of a running search, as in the root package.
type Progress struct {
	Done     float64
	Factory  string
	Sequence []string
	Value    float64
}

// Run searches each factory on its own, and joins what they select. It looks for one order,
// and then for lists if the task allows them. progress may be nil.
func Run(ctx context.Context, t *task.Task, progress func(Progress)) (Selection, error) {
	began, reportFor, orderShare := time.Now(), joinProgress(t, progress), 1.0
	if t.WithLists() {
		orderShare = lists.OrderShare(search.Problem{Source: t.Factories[0].Source, Objectives: t.Objectives})
	}
	searches := make([]*factorySearch, len(t.Factories))
	for i, f := range t.Factories {
		searches[i] = newFactorySearch(ctx, t, f, orderShare, reportFor(i, 0, orderShare))
	}
	if err := findOrders(ctx, t, searches, began); err != nil {
		return Selection{}, err
	}
	if t.WithLists() {
		err := each(searches, t.Threads, began.Add(t.Time), t.Time > 0, func(s *factorySearch) error {
			return s.improveLists(ctx, budgetOf(t, s.Factory, 1-orderShare), reportFor(slices.Index(searches, s), orderShare, 1))
		})
		if err != nil {
			return Selection{}, err
		}
	}
	for _, s := range searches {
		if s.kept.Stopped != Optimal {
			warnOfRounding(t, s.problem.Source.Model)
		}
	}
	return join(searches), nil
}

// warnOfRounding warns where a typical operation is only a few steps of the numbers that a search counts in.
func warnOfRounding(t *task.Task, m *model.Model) {
	const widest = 1e6
	const effect = " so long beside a typical operation that the search may not tell good orders from bad, " +
		"though the forecast is sound; check those times, or plan such jobs apart"
	switch {
	case m.Range() > widest:
		t.Warn("an operation, a release, a busy machine or the setups are" + effect)
	// Range knows nothing of the times that other rules add, so those are read from a timetable.
	case !m.Uses.Within(scenario.TickFeatures) && timetable.Nominal(m, m.Listed(), 0).Makespan() > widest*m.Typical():
		t.Warn("the jobs take" + effect)
	}
}

// budgetOf returns a share of a factory's budget. A time is that of all factories together.
func budgetOf(t *task.Task, f *task.Factory, share float64) budget.Budget {
	return budget.Budget{Work: t.Effort * budget.DefaultWork(f.Model), Time: t.Time}.Share(share)
}

// findOrders spends the budget for orders in turns of growing length. Each turn serves
// every factory and every objective, so a stop at any moment leaves a fair answer.
func findOrders(ctx context.Context, t *task.Task, searches []*factorySearch, began time.Time) error {
	part := func(share float64) time.Duration { return time.Duration(share * float64(searches[0].whole.Time)) }
	shares, spent := turnShares(t, searches), 0.0
	for i, share := range shares {
		last := i == len(shares)-1
		wanting := slices.DeleteFunc(slices.Clone(searches), func(s *factorySearch) bool { return !s.wantsTurn(last) })
		spent += share
		turn := func(s *factorySearch) error { return s.takeTurn(ctx, spent, last) }
		if err := each(wanting, t.Threads, began.Add(part(spent)), t.Time > 0, turn); err != nil {
			return refusal(err)
		}
	}
	if err := catchUp(ctx, t, searches); err != nil {
		return refusal(err)
	}
	selectPlans := func(s *factorySearch) error { return s.selectPlans(ctx) }
	return each(searches, t.Threads, time.Now().Add(part(search.SelectShare)), t.Time > 0, selectPlans)
}

// refusal is for an error of a search, which fails only on a shop that it cannot hold.
func refusal(err error) error { return problem.InField("shop", err) }

// takesTurns says that the search has several parts, of which none may wait for the others to end.
func takesTurns(t *task.Task) bool {
	return len(t.Factories) > 1 || len(t.Objectives) > 1 && t.Algorithm.Resumes
}

// turnShares returns each turn's share of the budget. The first takes a few tenths of a second.
func turnShares(t *task.Task, searches []*factorySearch) []float64 {
	const growth, leastWork = 8, 1e8
	shares := []float64{t.Algorithm.Share}
	if !t.Algorithm.Resumes {
		return shares
	}
	work, least := 0.0, 0.0
	for _, s := range searches {
		work, least = work+s.whole.Work, least+s.leastWork()
	}
	if t.Time > 0 {
		work = searches[0].whole.Estimate(searches[0].problem.Kernels, t.Threads)
	}
	for takesTurns(t) && shares[0]/growth*work >= max(least, leastWork) {
		shares = append([]float64{shares[0] / growth, shares[0] - shares[0]/growth}, shares[1:]...)
	}
	return shares
}

// each works on the factories side by side. It gives each its threads and, if timed, its part of the time that is left.
func each(searches []*factorySearch, threads int, end time.Time, timed bool, do func(*factorySearch) error) error {
	count := len(searches)
	errs := make([]error, count)
	parallel.Each(threads, count, func(_, i int) {
		// The factories of the last wave share all the threads.
		s, waves, wave := searches[i], (count-1)/threads+1, i/threads
		s.problem.Threads = threads / min(threads, count-wave*threads)
		if timed {
			s.end = time.Now().Add(time.Until(end) / time.Duration(waves-wave))
		}
		errs[i] = do(s)
	})
	return errors.Join(errs...)
}

// catchUp gives a short search to the factories that were stopped before they had ended a turn.
func catchUp(ctx context.Context, t *task.Task, searches []*factorySearch) error {
	const length = 150 * time.Millisecond
	if ctx.Err() == nil || !takesTurns(t) {
		return nil
	}
	ctx, release := budget.Grace(ctx, length+length/4)
	defer release()
	behind := slices.DeleteFunc(slices.Clone(searches), func(s *factorySearch) bool { return s.turns > 0 })
	return each(behind, t.Threads, time.Now().Add(length), true, func(s *factorySearch) error { return s.catchUp(ctx) })
}

// join puts the factories' selections together. The whole is as well searched as its weakest part.
func join(searches []*factorySearch) Selection {
	if len(searches) == 1 {
		return searches[0].kept
	}
	whole := Selection{Plans: make([]task.Plan, 1), Bracket: make([]task.Plan, len(searches[0].kept.Bracket)), Stopped: Optimal}
	weakness := []Stop{Optimal, Enumerated, Finished, Effort, Time, Interrupted}
	for _, s := range searches {
		whole.Plans[0] = append(whole.Plans[0], s.kept.Plans[0]...)
		for i, orders := range s.kept.Bracket {
			whole.Bracket[i] = append(whole.Bracket[i], orders...)
		}
		whole.Stopped = weakness[max(slices.Index(weakness, whole.Stopped), slices.Index(weakness, s.kept.Stopped))]
	}
	return whole
}

// joinProgress returns, for a factory and a part of its budget, the function that the search of that part reports to.
func joinProgress(t *task.Task, report func(Progress)) func(factory int, from, to float64) func(float64, []int32, float64) {
	var mu sync.Mutex
	shares := make([]float64, len(t.Factories))
	return func(i int, from, to float64) func(float64, []int32, float64) {
		if report == nil {
			return nil
		}
		return func(done float64, order []int32, value float64) {
			mu.Lock()
			defer mu.Unlock()
			shares[i] = max(shares[i], from+done*(to-from))
			progress := Progress{Factory: t.Factories[i].Name, Sequence: t.Roster.JobNames(i, order), Value: value}
			for _, share := range shares {
				progress.Done = min(progress.Done+share/float64(len(shares)), 1)
			}
			report(progress)
		}
	}
}
