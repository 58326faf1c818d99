package flowcast

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/ahp"
	"github.com/flowcast/flowcast/internal/maths/pareto"
)

// selection holds the orders that become plans, with their values on the
// selection stream.
type selection struct {
	lineups []lineup
	values  [][]float64
	chosen  int
	// front is nil for one objective.
	front   *Front
	stopped Stop
	// bracket holds the deterministic and the stochastic finalist of sim-gneh.
	bracket []lineup
}

// selectFrom scores the finalists on the selection stream, and keeps the best one
// or their front.
func (t *task) selectFrom(ctx context.Context, p search.Problem, finalists [][]int32) (selection, error) {
	if err := checkOrders(finalists, p.Source.Model.Jobs); err != nil {
		return selection{}, fmt.Errorf("internal error: %w; please report it, with the shop and the options", err)
	}
	values, err := search.Rescore(ctx, p, finalists)
	if err != nil {
		return selection{}, inputError{err}
	}
	if len(t.options.Objectives) > 1 {
		return t.selectFront(finalists, values), nil
	}
	best := search.Best(p, finalists, values)
	return selection{lineups: []lineup{{finalists[best]}}, values: [][]float64{tidyAll(values[best])}}, nil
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

func (t *task) selectFront(orders [][]int32, values [][]float64) selection {
	// The pick is made on the values as they are saved, so that Choose can repeat it.
	for _, point := range values {
		tidyAll(point)
	}
	front := pareto.Front(values)
	slices.SortFunc(front, func(a, b int) int { return slices.Compare(values[a], values[b]) })
	points := pareto.At(values, front)
	thinned := pareto.At(front, pareto.Thin(points, t.options.FrontSize))
	kept := selection{values: pareto.At(values, thinned), front: indicators(points)}
	for _, i := range thinned {
		kept.lineups = append(kept.lineups, lineup{orders[i]})
	}
	kept.chosen = t.pick(kept.values, kept.front)
	return kept
}

// pick returns the index of the plan that the weights favour, and records them.
func (t *task) pick(values [][]float64, front *Front) int {
	front.Weights, front.ConsistencyRatio = t.weights, t.ratio
	return ahp.Pick(values, t.weights)
}

func indicators(points [][]float64) *Front {
	front := &Front{
		NPS: pareto.NPS(points), MID: tidy(pareto.MID(points)), SNS: tidy(pareto.SNS(points)),
		Hypervolume: tidy(pareto.Hypervolumes(points)[0]),
	}
	if rate, defined := pareto.RAS(points); defined {
		front.RAS = new(tidy(rate))
	}
	return front
}
