package solver

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/deadline"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/reduce"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// startSearch looks for the order that can start latest, in a factory with releases, running jobs, or
// machines that are busy or that close. There the best order depends on the start. So each search is
// made at the latest start found so far, or a step beyond it.
type startSearch struct {
	// latest is the start of the order that is kept, at first that of the order of the releases.
	latest float64
	// step is how far beyond it the next search is made.
	step float64
	// lastArrival is the start from which the best order no longer depends on the start.
	lastArrival float64
	// runs is the number of scenarios on which orders' starts are compared, or 0 for mean times.
	runs int
}

// beginStartSearch sets s.start, unless the best order is the same for every start.
func (s *factorySearch) beginStartSearch(ctx context.Context) {
	if s.task.Deadline == nil {
		return
	}
	lastArrival := reduce.Settled(s.Model, s.reduceOptions(0))
	if lastArrival == 0 {
		return
	}
	s.start = &startSearch{lastArrival: lastArrival}
	byRelease := s.Model.Listed()
	slices.SortStableFunc(byRelease, func(a, b int32) int { return cmp.Compare(s.Model.Means.Releases[a], s.Model.Means.Releases[b]) })
	s.start.runs = s.startRuns(s.work(), s.trial(byRelease))
	first := search.WithFirst(s.Model.RunningJobs(), search.WithFirst(s.Frozen, byRelease, s.Model.Jobs), s.Model.Jobs)
	s.start.latest = s.startOf(ctx, s.trial(first))
	if s.task.Algorithm.Resumes {
		// Our own search keeps that order unless it finds a better one. A published method must give its own.
		s.latest.Finalists = [][]int32{first}
	}
	s.start.step = (s.Deadline - s.start.latest) / 8
}

// startRuns returns the number of scenarios on which to compare starts, in a search with so much work.
func (s *factorySearch) startRuns(work float64, trial *deadline.Factory) int {
	// Comparing two starts takes a small share of the budget, or a larger one to reach a far tail.
	const share, mostShare, leastRuns, mostRuns, tailRuns = 0.004, 0.015, 50, 50_000, 200
	afforded := work / deadline.Price([]*deadline.Factory{trial})
	// A real shop's timetables are slow, and even the fewest runs can leave nothing for the search.
	if s.Model.Uses.Has(model.RealShop) && afforded < 10*leastRuns {
		return 0
	}
	return int(max(min(share*afforded, mostRuns), min(mostShare*afforded, tailRuns/s.risk()), leastRuns))
}

// work returns about the work of all the factory's turns. A time is shared by all factories.
func (s *factorySearch) work() float64 {
	if s.whole.Time == 0 {
		return s.whole.Work
	}
	return s.whole.Estimate(s.problem.Kernels, s.task.Threads) / float64(len(s.task.Factories))
}

func (s *factorySearch) trial(order []int32) *deadline.Factory {
	return s.AgainstDeadline(model.Plan{Order: order}, task.ComparingStarts, s.problem.Threads)
}

// risk is the factory's chance of missing the deadline, where all share it equally.
func (s *factorySearch) risk() float64 { return 1 - s.task.EqualShare() }

// startOf estimates a plan's latest start, on the safe side. A plan whose releases alone
// make it late a little too often has no start at all, and luck on these runs must not hide that.
func (s *factorySearch) startOf(ctx context.Context, f *deadline.Factory) float64 {
	t := s.task
	if !s.sampled() || ctx.Err() != nil || s.start.runs == 0 {
		return f.NominalStart()
	}
	deadline.Simulate(ctx, []*deadline.Factory{f}, s.start.runs)
	if !t.ByRisk {
		return f.SafeMeanStart(ctx)
	}
	risk := s.risk()
	risk -= deadline.SafeErrors * math.Sqrt(risk*(1-risk)/float64(s.start.runs))
	return deadline.RoughStarts([]*deadline.Factory{f}, []float64{1 - risk})[0]
}

// searchForStart spends a turn. Short searches first close in on the start, and long ones improve the order there.
func (s *factorySearch) searchForStart(ctx context.Context, until float64) error {
	if done, err := s.enumerateStarts(ctx, until); done || err != nil {
		return err
	}
	parts := s.startParts(until)
	for _, part := range parts {
		if ctx.Err() != nil && s.latest.Finalists != nil {
			break
		}
		free, from := s.start.latest >= s.start.lastArrival, max(s.start.latest, 0)
		if free {
			part = 1
		} else if s.start.latest >= 0 {
			from = min(from+s.start.step, s.Deadline)
		}
		s.searchFrom(from)
		found, err := s.search(ctx, until, part)
		if err != nil {
			return err
		}
		if err := s.keepLater(ctx, found, ctx.Err() != nil); err != nil || free || s.latest.Optimal {
			return err
		}
		// A step that was reached may grow. One that was not shrinks.
		if s.start.latest < from-1e-3*s.start.step {
			s.start.step /= 4
		} else if from > 0 {
			s.start.step = min(2*s.start.step, (s.Deadline-s.start.latest)/4)
		}
	}
	return nil
}

// startParts returns, for each search of a turn, its part of what is left of the turn.
func (s *factorySearch) startParts(until float64) []float64 {
	// A search must be several times the work of drawing for it and of judging its finalists.
	const leastWork = 2e7
	parts := []float64{0.015, 0.015, 0.015, 0.015, 0.015, 0.015, 0.1, 0.3, 1}
	count := int((until - s.spent) * s.work() / max(leastWork, s.leastWork()))
	if !s.sampled() {
		count *= 8
	}
	switch {
	case !s.task.Algorithm.Resumes:
		parts, s.start.step = []float64{0.2, 1}, 0
	case s.turns > 0:
		parts = parts[len(parts)-2:]
	case count < len(parts)/2:
		// There is no work to spare for a step that goes too far.
		s.start.step = 0
	}
	return parts[len(parts)-min(max(count, 1), len(parts)):]
}

// enumerateStarts works out the start of every order, if times are fixed and the turn allows it.
func (s *factorySearch) enumerateStarts(ctx context.Context, until float64) (done bool, err error) {
	if s.sampled() || !s.task.Algorithm.Enumerates {
		return false, nil
	}
	spent := s.spent
	s.searchFrom(max(s.start.latest, 0))
	s.allot(until, 1)
	outcome, done, err := s.task.Algorithm.Enumerate(ctx, s.problem, s.trial(nil).NominalPrice(), s.newLeadJudge)
	if !done || err != nil {
		s.spent = spent
		return false, err
	}
	outcome.Finalists = append(outcome.Finalists, s.latest.Finalists...)
	s.latest = outcome
	s.keepLatestAtMeans(outcome.Finalists)
	// Where jobs overtake, a start between two that are too late can be in time.
	s.latest.Optimal = outcome.Optimal && (s.keepsOrder() || s.start.latest >= s.start.lastArrival || s.start.latest < 0)
	return true, nil
}

// keepsOrder says that no job can overtake, so that a later start never ends sooner.
func (s *factorySearch) keepsOrder() bool { return s.Model.Uses.Within(model.KeepOrder) }

// newLeadJudge returns a judge of an order's lead time at mean times.
func (s *factorySearch) newLeadJudge() search.Judge {
	startOf, lead := s.trial(nil).NominalStarts(), make([]float64, 1)
	return func(order []int32) []float64 {
		lead[0] = s.Deadline - startOf(order)
		return lead
	}
}

// keepLatestAtMeans keeps the one of the orders that can start latest.
func (s *factorySearch) keepLatestAtMeans(orders [][]int32) {
	judge, leads := s.newLeadJudge(), make([][]float64, len(orders))
	for i, order := range orders {
		leads[i] = slices.Clone(judge(order))
	}
	best := orders[search.Best(s.problem, orders, leads)]
	s.latest.Finalists, s.start.latest = [][]int32{best}, s.trial(best).NominalStart()
}

// keepLater keeps the best finalist of a search, unless the order kept so far can start later.
// After a stop there is no time to work out a start.
func (s *factorySearch) keepLater(ctx context.Context, found search.Outcome, stopped bool) error {
	// A start on a few runs is noisy, so the search's own verdict settles a near tie.
	const nearTie = 0.002
	p, before := s.problem, s.latest
	p.Budget, p.Progress = p.Budget.Share(search.SelectShare), nil
	orders := slices.Concat(before.Finalists, found.Finalists)
	values, err := search.Rescore(ctx, p, orders)
	if err != nil {
		return err
	}
	best := search.Best(p, orders, values)
	s.latest = found
	switch {
	case !s.sampled():
		s.keepLatestAtMeans(orders)
		s.latest.Optimal = found.Optimal && s.proven(values[best][0])
	case stopped:
		// The finalist is safe if it is in time from the start of its search, or if that was no step ahead.
		if before.Finalists != nil && p.Start > max(s.start.latest, 0) && p.Start+values[best][0] > s.Deadline {
			best = 0
		}
		s.latest.Finalists = [][]int32{orders[best]}
	default:
		start := s.startOf(ctx, s.trial(orders[best]))
		s.latest.Finalists = before.Finalists
		if before.Finalists == nil || start >= s.start.latest-nearTie*(s.Deadline-s.start.latest) {
			s.latest.Finalists, s.start.latest = [][]int32{orders[best]}, start
		}
	}
	if before.Finalists != nil && slices.Equal(before.Finalists[0], s.latest.Finalists[0]) {
		s.latest.Bracket = before.Bracket
	}
	s.problem.Known = s.latest.Finalists
	return nil
}

// proven says that no order can start later than the one kept, given the least finish from the start of the last search.
func (s *factorySearch) proven(finish float64) bool {
	from, latest, missed := s.problem.Start, s.start.latest, timetable.Before(s.Deadline, finish)
	switch {
	case from == 0 && missed:
		return true
	case min(from, latest) < s.start.lastArrival && !(missed && s.keepsOrder()):
		return false
	}
	// An earlier start gains no more than the time by which it is earlier.
	return latest >= from-(finish-s.Deadline)-1e-13*s.Deadline
}
