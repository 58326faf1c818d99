package flowcast

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/parallel"
)

// find searches each factory on its own, and joins what they select. The budget is spent
// in turns of growing length. Each turn serves every factory and every objective, so a
// stop at any moment leaves a fair answer.
func (t *task) find(ctx context.Context) (selection, error) {
	began, progress := time.Now(), t.newProgress()
	searches := make([]*factorySearch, len(t.factories))
	for i, f := range t.factories {
		searches[i] = t.newFactorySearch(ctx, f, progress(i))
	}
	shares, spent := t.turnShares(searches), 0.0
	until := func(share float64) time.Time { return began.Add(time.Duration(share * float64(t.options.Time))) }
	for i, share := range shares {
		last := i == len(shares)-1
		wanting := slices.DeleteFunc(slices.Clone(searches), func(s *factorySearch) bool { return !s.wantsTurn(last) })
		spent += share
		if err := t.each(wanting, until(spent), t.options.Time > 0, func(s *factorySearch) error { return s.takeTurn(ctx, spent, last) }); err != nil {
			return selection{}, inputError{err}
		}
	}
	if err := t.catchUp(ctx, searches); err != nil {
		return selection{}, inputError{err}
	}
	err := t.each(searches, time.Now().Add(time.Duration(search.SelectShare*float64(t.options.Time))), t.options.Time > 0,
		func(s *factorySearch) error { return s.selectPlans(ctx) })
	if err != nil {
		return selection{}, err
	}
	for _, s := range searches {
		if s.kept.stopped != StopOptimal && s.problem.Source.Model.Range() > coarseRange {
			t.warn(coarseWarning)
		}
	}
	return join(searches), nil
}

// takesTurns says that the search has several parts, of which none may wait for the others to end.
func (t *task) takesTurns() bool {
	return len(t.factories) > 1 || len(t.options.Objectives) > 1 && t.method == nil
}

// turnShares returns each turn's share of the budget. The first takes a few tenths of a second.
func (t *task) turnShares(searches []*factorySearch) []float64 {
	const growth, leastWork = 8, 1e8
	shares := []float64{1 - search.SelectShare}
	if t.method != nil {
		// A published method gets its whole budget in one piece.
		return []float64{1}
	}
	work, least := 0.0, 0.0
	for _, s := range searches {
		work, least = work+s.whole.Work, least+s.leastWork()
	}
	if t.options.Time > 0 {
		work = searches[0].whole.Estimate(searches[0].problem.Kernels, t.options.Threads)
	}
	for t.takesTurns() && shares[0]/growth*work >= max(least, leastWork) {
		shares = append([]float64{shares[0] / growth, shares[0] - shares[0]/growth}, shares[1:]...)
	}
	return shares
}

// each works on the factories side by side. It gives each its threads and, if timed, its part of the time that is left.
func (t *task) each(searches []*factorySearch, end time.Time, timed bool, do func(*factorySearch) error) error {
	count, threads := len(searches), t.options.Threads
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
func (t *task) catchUp(ctx context.Context, searches []*factorySearch) error {
	const length = 150 * time.Millisecond
	if ctx.Err() == nil || !t.takesTurns() {
		return nil
	}
	ctx, release := budget.Grace(ctx, length+length/4)
	defer release()
	behind := slices.DeleteFunc(slices.Clone(searches), func(s *factorySearch) bool { return s.turns > 0 })
	return t.each(behind, time.Now().Add(length), true, func(s *factorySearch) error { return s.catchUp(ctx) })
}

// join puts the factories' selections together. The whole is as well searched as its weakest part.
func join(searches []*factorySearch) selection {
	if len(searches) == 1 {
		return searches[0].kept
	}
	whole := selection{lineups: make([]lineup, 1), stopped: StopOptimal}
	if bracket := searches[0].kept.bracket; bracket != nil {
		whole.bracket = make([]lineup, len(bracket))
	}
	weakness := []Stop{StopOptimal, StopEnumerated, StopFinished, StopEffort, StopTime, StopInterrupted}
	for _, s := range searches {
		whole.lineups[0] = append(whole.lineups[0], s.kept.lineups[0]...)
		for i, l := range s.kept.bracket {
			whole.bracket[i] = append(whole.bracket[i], l...)
		}
		whole.stopped = weakness[max(slices.Index(weakness, whole.stopped), slices.Index(weakness, s.kept.stopped))]
	}
	return whole
}

// newProgress returns, for each factory, the function that its search reports to.
func (t *task) newProgress() func(factory int) func(float64, []int32, float64) {
	var mu sync.Mutex
	shares := make([]float64, len(t.factories))
	return func(i int) func(float64, []int32, float64) {
		if t.options.Progress == nil {
			return nil
		}
		return func(done float64, order []int32, value float64) {
			mu.Lock()
			defer mu.Unlock()
			shares[i] = max(shares[i], done)
			news := Progress{Factory: t.factories[i].name, Sequence: jobNames(t.factories[i].shop, order), Value: value}
			for _, share := range shares {
				news.Done = min(news.Done+share/float64(len(shares)), 1)
			}
			t.options.Progress(news)
		}
	}
}
