package solver

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func threeJobTask(t *testing.T, o task.Options) *task.Task {
	t.Helper()
	job := shop.Job{Operations: []shop.Operation{{Mean: 1}}}
	o.Objectives = []objective.Objective{objective.Mean(objective.Makespan), objective.Mean(objective.Flowtime)}
	checked, err := task.NewSearch(&shop.Shop{Stages: make([]shop.Stage, 1), Jobs: []shop.Job{job, job, job}}, o)
	if err != nil {
		t.Fatal(err)
	}
	return checked
}

func TestSelectFront(t *testing.T) {
	plans := model.PlansOf([][]int32{{0}, {1}, {2}, {3}, {4}, {5}})
	values := [][]float64{{16, 13}, {24, 7}, {9, 40}, {12, 16}, {15, 8}, {9, 40}}
	checked := threeJobTask(t, task.Options{FrontSize: 3, Weights: []float64{3, 1}})
	got := selectFront(checked, plans, values)
	if !reflect.DeepEqual(got.Plans, []task.Plan{{plans[2]}, {plans[3]}, {plans[1]}}) ||
		!reflect.DeepEqual(got.Values, [][]float64{{9, 40}, {12, 16}, {24, 7}}) || got.Chosen != 0 {
		t.Errorf("got %+v", got)
	}
	// The four plans before thinning lie 41, 20, 17 and 25 from the origin.
	f := got.Front
	volume := 0.2*0.1 + 0.2*(1.1-9.0/33) + 0.6*(1.1-1.0/33) + 0.1*1.1
	if f.NPS != 4 || f.MID != 25.75 || math.Abs(f.Hypervolume-volume) > 1e-12 ||
		!reflect.DeepEqual(checked.Weighing.Weights, []float64{0.75, 0.25}) {
		t.Errorf("got %+v", f)
	}
}

func TestBrokenOrderIsAnInternalError(t *testing.T) {
	for _, finalists := range [][][]int32{nil, {{0, 1}}, {{0, 1, 2}, {0, 1, 1}}, {{1, 2, 3}}, {{-1, 0, 1}}} {
		checked := threeJobTask(t, task.Options{})
		_, err := selectFrom(t.Context(), checked, newFactorySearch(t.Context(), checked, checked.Factories[0], 1, nil).problem, finalists)
		if err == nil || errors.Is(err, problem.ErrInput) || !strings.HasPrefix(err.Error(), "internal error") {
			t.Errorf("%v: got %v", finalists, err)
		}
	}
}
