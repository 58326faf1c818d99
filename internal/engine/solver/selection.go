package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/maths/round"
)

// Selection holds the plans of a result.
type Selection struct {
	Plans []task.Plan
	// Values holds each plan's objectives on the selection stream. Several factories have none.
	Values [][]float64
	Chosen int
	// Front is nil for one objective.
	Front   *Front
	Stopped Stop
	// Bracket holds the deterministic and the stochastic finalist of sim-gneh, or nothing.
	Bracket []task.Plan
}

// Front holds the indicators of a front before thinning, as in the root package.
type Front struct {
	NPS                   int
	MID, SNS, Hypervolume float64
	RAS                   *float64
}

// selectFrom scores the finalists on the selection stream, and keeps the best one
// or their front.
func selectFrom(ctx context.Context, t *task.Task, p search.Problem, finalists [][]int32) (Selection, error) {
	if err := checkOrders(finalists, p.Source.Model.Jobs); err != nil {
		return Selection{}, internalError(err)
	}
	values, err := search.Rescore(ctx, p, finalists)
	if err != nil {
		return Selection{}, refusal(err)
	}
	if len(t.Objectives) > 1 {
		return selectFront(t, model.PlansOf(finalists), values), nil
	}
	best := search.Best(p, finalists, values)
	return Selection{Plans: []task.Plan{{{Order: finalists[best]}}}, Values: [][]float64{round.All(values[best])}}, nil
}

func internalError(err error) error {
	return fmt.Errorf("internal error: %w; please report it, with the shop and the options", err)
}

// checkOrders keeps a fault in a search from reaching the user as a plan that
// looks good because it lacks a job.
func checkOrders(orders [][]int32, jobs int) error {
	if len(orders) == 0 {
		return errors.New("the search gave no order")
	}
	for _, order := range orders {
		whole := len(order) == jobs
		for j, job := range slices.Sorted(slices.Values(order)) {
			whole = whole && int(job) == j
		}
		if !whole {
			return errors.New("the search gave an order that does not hold each job once")
		}
	}
	return nil
}

func selectFront(t *task.Task, plans []model.Plan, values [][]float64) Selection {
	// The pick is made on the values as they are saved, so that Choose can repeat it.
	for _, point := range values {
		round.All(point)
	}
	front := pareto.Front(values)
	slices.SortFunc(front, func(a, b int) int { return slices.Compare(values[a], values[b]) })
	points := pareto.At(values, front)
	thinned := pareto.At(front, pareto.Thin(points, t.FrontSize))
	kept := Selection{Values: pareto.At(values, thinned), Front: indicators(points)}
	for _, i := range thinned {
		kept.Plans = append(kept.Plans, task.Plan{plans[i]})
	}
	kept.Chosen = t.Weighing.Pick(kept.Values)
	return kept
}

func indicators(points [][]float64) *Front {
	front := &Front{
		NPS: pareto.NPS(points), MID: round.Tidy(pareto.MID(points)), SNS: round.Tidy(pareto.SNS(points)),
		Hypervolume: round.Tidy(pareto.Hypervolumes(points)[0]),
	}
	if rate, defined := pareto.RAS(points); defined {
		front.RAS = new(round.Tidy(rate))
	}
	return front
}
