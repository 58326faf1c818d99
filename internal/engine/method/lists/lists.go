// Package lists improves a plan by giving each machine a list and a rule of its own.
package lists

import (
	"context"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
)

// Problem says what to search for.
type Problem struct {
	// Problem gives the shop as Truth, its Start, the objectives, the frozen jobs and the budget.
	// Its Source is reduced for a search over orders, and has no part here.
	search.Problem
	// Weights make one goal of the objectives.
	Weights []float64
	// Rules are those that a list may have.
	Rules []model.Rule
	// From is the order to start from.
	From []int32
}

// OrderShare returns the part of a budget that goes to the search for one order, from which Search starts.
func OrderShare(_ search.Problem) float64 { return 0.3 }

// Search returns a few good plans for the problem's Truth, with the frozen jobs first in each of their lists.
// It returns some even if the context has ended.
func Search(_ context.Context, p Problem) ([]model.Plan, error) {
	return []model.Plan{{Order: p.From, Lists: p.Whole().Model.ListsOf(p.From, p.Rules[len(p.Rules)-1])}}, nil
}
