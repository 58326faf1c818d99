package flowcast_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func TestFrozenJobsStayFirstAndTheRestAreBest(t *testing.T) {
	r, tardiness := rand.New(rand.NewPCG(1, 1)), objective.Mean(objective.Tardiness)
	for range 10 {
		s := shoptest.Random(r, 6, 3, shoptest.Features{Due: true, Parallel: r.IntN(2) == 0})
		s.Jobs[5].Name, s.Jobs[5].Due = "rush", new(0.0)
		o := flowcast.Options{Objectives: []objective.Objective{tardiness}, Freeze: []string{"4", "2"},
			From: []string{"4", "2", "1", "3", "5"}}
		rest, best := []string{"1", "3", "5", "rush"}, math.Inf(1)
		for order := range shoptest.Orders(len(rest)) {
			sequence := []string{"4", "2", rest[order[0]], rest[order[1]], rest[order[2]], rest[order[3]]}
			best = min(best, evaluated(t, s, o, sequence).Best().Values[tardiness].Value)
		}
		plan := solved(t, s, o).Best()
		if !slices.Equal(plan.Sequence[:2], o.Freeze) || plan.Values[tardiness].Value != best ||
			!slices.Equal(plan.Changes.Added, []string{"rush"}) {
			t.Errorf("the plan is %v with %v and %+v; the best is %v", plan.Sequence, plan.Values[tardiness].Value, plan.Changes, best)
		}
	}
}

func TestBadReplanningIsRefused(t *testing.T) {
	for want, o := range map[string]flowcast.Options{
		`no job "Z" to freeze`: {Freeze: []string{"1", "Z"}},
		"frozen twice":         {Freeze: []string{"1", "1"}},
		`job "2" twice`:        {From: []string{"2", "2"}},
		"from scratch":         {Freeze: []string{"1"}, Method: "neh"},
	} {
		_, err := flowcast.Solve(t.Context(), shopOfTimes("fixed", []float64{1}, []float64{2}), o)
		if !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}

func TestChangesCountTheFewestMoves(t *testing.T) {
	s := shopOfTimes("fixed", slices.Repeat([][]float64{{1}}, 6)...)
	got := evaluated(t, s, flowcast.Options{From: []string{"1", "gone", "2", "3", "4", "5"}},
		[]string{"6", "2", "3", "4", "1", "5"}).Best().Changes
	if !slices.Equal(got.Moved, []string{"1"}) || !slices.Equal(got.Added, []string{"6"}) || !slices.Equal(got.Removed, []string{"gone"}) {
		t.Errorf("got %+v", got)
	}
}

func TestJobsMoveOnlyForAGain(t *testing.T) {
	s, o := readShop(t, "taillard:31", "fixed"), flowcast.Options{Effort: 0.05}
	first := solved(t, s, o).Best()
	o.From, o.Seed = first.Sequence, 2
	if same := solved(t, s, o).Best(); len(same.Changes.Moved) > 0 {
		t.Errorf("with nothing new, %v moved", same.Changes.Moved)
	}
	s.Jobs[7] = shop.Job{Name: "rush", Operations: slices.Repeat([]shop.Operation{{Mean: 70}}, 5)}
	again := solved(t, s, o).Best()
	o.From = nil
	fresh := solved(t, s, o).Best()
	if len(again.Changes.Moved) > 10 || again.Values[meanSpan].Value > fresh.Values[meanSpan].Value {
		t.Errorf("%d jobs moved, for a makespan of %v; from scratch it is %v",
			len(again.Changes.Moved), again.Values[meanSpan].Value, fresh.Values[meanSpan].Value)
	}
}

func TestAnOperationWithBreakdownsTakesLonger(t *testing.T) {
	s := shopOfTimes("fixed", []float64{100})
	s.Stages[0].Breakdowns = &shop.Breakdowns{Between: 50, Repair: 10}
	if got := solved(t, s, flowcast.Options{}).Best().Values[meanSpan]; math.Abs(got.Value-120) > 2*(got.High-got.Value) ||
		got.High-got.Low > 0.3 {
		t.Errorf("it takes %+v", got)
	}
}
