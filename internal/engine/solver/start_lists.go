package solver

import (
	"context"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/method/lists"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/task"
)

// approachStart moves a search for lists to the start that lists allow. In a real shop that is often days after the
// start of one order, and the work then meets other closed hours and releases. It takes its part of the problem's
// budget, and returns the plan that can start latest, if it has found any.
func (s *factorySearch) approachStart(ctx context.Context, p *lists.Problem) (latest []model.Plan, err error) {
	const rounds, share, step = 3, 0.1, 1.0 / 256
	began, whole, given, done := time.Now(), p.Budget, p.Plans, 0
	for ; done < rounds && p.Start < s.start.lastArrival && ctx.Err() == nil; done++ {
		// From the latest start itself many plans tie, of which only some are in time a moment later.
		round := *p
		round.Budget = whole.Share(share)
		if s.start.latest >= 0 {
			round.Start += step * (s.Deadline - p.Start)
		}
		found, err := s.searchLists(ctx, round, nil)
		if err != nil {
			return nil, err
		}
		trial := s.AgainstDeadline(found[0], task.ComparingStarts, p.Threads)
		s.start.runs = s.startRuns(whole.Estimate(p.Kernels, p.Threads), trial)
		if start := s.startOf(ctx, trial); latest == nil || start > s.start.latest {
			latest, s.start.latest, p.Start = found[:1], start, max(start, 0)
		}
		p.Plans = slices.Concat(given, latest)
	}
	if p.Budget = whole.Share(1 - share*float64(done)); whole.Time > 0 {
		p.Budget.Time = max(whole.Time-time.Since(began), 1)
	}
	return latest, nil
}
