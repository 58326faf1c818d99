package solver

import (
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/shop"
)

// judgeFrom judges plans from a start, for two jobs of which the one that should go first is released last.
func judgeFrom(t *testing.T, start float64, law dist.Law) (*judge, *model.Model) {
	t.Helper()
	s := &shop.Shop{Stages: make([]shop.Stage, 2), Jobs: []shop.Job{
		{Operations: []shop.Operation{{Mean: 1}, {Mean: 50}}, Release: 2},
		{Operations: []shop.Operation{{Mean: 50}, {Mean: 1}}},
	}}
	s.Laws.Times = law
	job, err := task.NewSearch(s, task.Options{Dispatch: task.DispatchBest})
	if err != nil {
		t.Fatal(err)
	}
	f := job.Factories[0]
	p := search.Problem{Source: f.Source, Objectives: job.Objectives, Start: start, Seed: 1, Threads: 1}
	return newJudge(p, budget.Budget{Work: 1}), f.Model
}

func TestAPlanThatIsLateFromAnEarlierStartIsWorse(t *testing.T) {
	j, m := judgeFrom(t, 5, dist.Law{})
	order := model.Plan{Order: m.Listed()}
	byArrival := model.Plan{Order: order.Order, Lists: m.ListsOf(order.Order, model.Strict)}
	byArrival.Lists[0].Rule = model.Arrival
	// Both end at 57 from the start at 5. From 0 the long job is taken first, and the end is at 102.
	if got := j.values(t.Context(), []model.Plan{order, byArrival}, 1); got[0][0] != 52 || got[1][0] != 97 {
		t.Errorf("the lead times are %v", got)
	}
}

func TestALossCountsBesideAFarStart(t *testing.T) {
	j, _ := judgeFrom(t, 1e6, dist.Lognormal(dist.CV(0.1)))
	if j.noWorse(t.Context(), model.Plan{Order: []int32{0, 1}}, model.Plan{Order: []int32{1, 0}}, 1) {
		t.Error("twice the lead time passes as no worse")
	}
}
