package flowcast_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

const savedFrontFile = "testdata/result-v1.json"

func savedFront(t testing.TB) (r *flowcast.Result, text string) {
	t.Helper()
	data, err := os.ReadFile(savedFrontFile)
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r, string(data)
}

func resultText(t *testing.T, r *flowcast.Result) string {
	t.Helper()
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func ExampleChoose() {
	var saved flowcast.Result
	data, err := os.ReadFile("testdata/result-v1.json") // makespan, tardiness and flow time
	if err == nil {
		err = json.Unmarshal(data, &saved)
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := flowcast.Choose(context.Background(), &saved, flowcast.ChooseOptions{Weights: []float64{1, 0, 0}})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Chosen, result.Front.Weights)
	// Output: 0 [1 0 0]
}

func TestChooseEqualsSolve(t *testing.T) {
	fixture, _ := savedFront(t)
	solve := func(o flowcast.ChooseOptions) *flowcast.Result {
		r, err := flowcast.Solve(t.Context(), fixture.Shop, flowcast.Options{
			Objectives: fixture.Objectives, Effort: 0.01, FrontSize: 3, Runs: 500, Weights: o.Weights, Comparisons: o.Comparisons,
		})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	circle := flowcast.ChooseOptions{Comparisons: [][]float64{{1, 3, 0.33}, {0.33, 1, 3}, {3, 0.33, 1}}}
	first := resultText(t, solve(circle))
	var saved flowcast.Result
	if err := json.Unmarshal([]byte(first), &saved); err != nil {
		t.Fatal(err)
	}
	if len(saved.Warnings) != 1 || !strings.Contains(saved.Warnings[0], "mean:makespan matters 3 times as much as mean:tardiness") {
		t.Errorf("got the warnings %q", saved.Warnings)
	}
	picks := map[int]bool{}
	for _, o := range []flowcast.ChooseOptions{
		{}, {Weights: []float64{1, 0, 0}}, {Weights: []float64{0, 1e308, 1e308}, Threads: 1}, circle,
	} {
		got, err := flowcast.Choose(t.Context(), &saved, o)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := resultText(t, got), resultText(t, solve(o)); got != want {
			t.Errorf("%+v: got\n%s\nwant\n%s", o, got, want)
		}
		picks[got.Chosen] = true
	}
	if len(picks) < 2 {
		t.Error("all the weights pick one plan")
	}
	if resultText(t, &saved) != first {
		t.Error("Choose changed its argument")
	}
}

func TestRunsDoNotDependOnThePick(t *testing.T) {
	fixture, _ := savedFront(t)
	var chosen, runs []int
	for _, weights := range [][]float64{{1, 0}, {0, 1}} {
		r, err := flowcast.Solve(t.Context(), fixture.Shop, flowcast.Options{
			Objectives: []objective.Objective{objective.Mean(objective.Makespan), objective.Mean(objective.Flowtime)},
			Effort:     0.01, FrontSize: 2, Weights: weights,
		})
		if err != nil {
			t.Fatal(err)
		}
		chosen, runs = append(chosen, r.Chosen), append(runs, r.Runs)
	}
	if !slices.Equal(chosen, []int{0, 1}) || runs[0] != runs[1] {
		t.Errorf("plans %v were picked, on %v runs", chosen, runs)
	}
}

func TestFrontOptionsAreChecked(t *testing.T) {
	fixture, _ := savedFront(t)
	five := append(slices.Clone(fixture.Objectives), objective.SD(objective.Makespan), objective.SD(objective.Flowtime))
	for want, o := range map[string]flowcast.Options{
		"up to 4 objectives":       {Objectives: five},
		"one weight for each":      {Weights: []float64{1, 2}},
		"weight 2 is -1":           {Weights: []float64{1, -1, 1}},
		"weight 3 is NaN":          {Weights: []float64{1, 1, math.NaN()}},
		"all the weights are 0":    {Weights: []float64{0, 0, 0}},
		"both weights and":         {Weights: []float64{1, 1, 1}, Comparisons: [][]float64{{1}}},
		"a row for each objective": {Comparisons: [][]float64{{1}}},
		"row 2, column 1":          {Comparisons: [][]float64{{1, 3, 1}, {3, 1, 1}, {1, 1, 1}}},
		"front size is -1":         {FrontSize: -1},
		"too many to hold":         {Runs: 10_000_000},
	} {
		if o.Objectives == nil {
			o.Objectives = fixture.Objectives
		}
		if _, err := flowcast.Solve(t.Context(), fixture.Shop, o); !errors.Is(err, flowcast.ErrInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestVersion1KeepsEveryField(t *testing.T) {
	r, text := savedFront(t)
	var file, again any
	if err := errors.Join(json.Unmarshal([]byte(text), &file), json.Unmarshal([]byte(resultText(t, r)), &again)); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(file, again) {
		t.Errorf("the file is written back as\n%s", resultText(t, r))
	}
}

func TestDamagedResultIsRefused(t *testing.T) {
	type result = flowcast.Result
	for want, damage := range map[string]func(*result){
		"update flowcast":                  func(r *result) { r.Format = "flowcast-result/2" },
		"not a result":                     func(r *result) { r.Format = "flowcast-shop/1" },
		"shop: it is missing":              func(r *result) { r.Shop = nil },
		"chosen: -1":                       func(r *result) { r.Chosen = -1 },
		"chosen: 3":                        func(r *result) { r.Chosen = 3 },
		"plans: there are none":            func(r *result) { r.Plans = nil },
		"runs: 0":                          func(r *result) { r.Runs = 0 },
		"they differ":                      func(r *result) { r.Objectives = r.Objectives[:2] },
		"seed or the confidence":           func(r *result) { r.Options.Seed = 0 },
		"options: the confidence":          func(r *result) { r.Options.Confidence = 2 },
		"front.weights":                    func(r *result) { r.Front.Weights = nil },
		`plans[1].sequence: it has "X"`:    func(r *result) { r.Plans[1].Sequence[0] = "X" },
		"baseline.sequence: it lacks":      func(r *result) { r.Baseline.Sequence = nil },
		"plans[2].selection: its length":   func(r *result) { r.Plans[2].Selection = nil },
		"plans[0].selection: -1":           func(r *result) { r.Plans[0].Selection[1] = -1 },
		"values: mean:makespan is missing": func(r *result) { r.Plans[0].Values = nil },
		"not a front":                      func(r *result) { clear(r.Plans[0].Selection) },
		"far outside its interval":         func(r *result) { r.Plans[0].Values[r.Objectives[0]] = flowcast.Estimate{Low: 110, High: 112} },
		"jobs: they are not":               func(r *result) { r.Best().Jobs = r.Best().Jobs[1:] },
		"stages: its length":               func(r *result) { r.Best().Stages = r.Best().Stages[1:] },
		"timetable[0]":                     func(r *result) { r.Best().Timetable[0].Machine = 9 },
	} {
		r, _ := savedFront(t)
		damage(r)
		_, err := flowcast.Choose(t.Context(), r, flowcast.ChooseOptions{})
		for _, err := range []error{err, json.Unmarshal([]byte(resultText(t, r)), new(result))} {
			if !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestChooseNoticesAnEditedShop(t *testing.T) {
	r, _ := savedFront(t)
	r.Shop.Jobs[0].Operations[0].Mean *= 2
	got, err := flowcast.Choose(t.Context(), r, flowcast.ChooseOptions{})
	if err != nil || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "was edited") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzChoose(f *testing.F) {
	_, text := savedFront(f)
	f.Add([]byte(text))
	f.Fuzz(func(t *testing.T, data []byte) {
		var r flowcast.Result
		if json.Unmarshal(data, &r) != nil || r.Runs > 10_000 {
			return
		}
		got, err := flowcast.Choose(t.Context(), &r, flowcast.ChooseOptions{})
		if err == nil && len(got.Best().Jobs) != len(r.Shop.Jobs) || err != nil && !errors.Is(err, flowcast.ErrInput) {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}

func TestEachPlanOfAFrontHasTheTimetableThatEvaluateGives(t *testing.T) {
	r, _ := savedFront(t)
	for i, plan := range r.Plans {
		want, err := flowcast.Evaluate(t.Context(), r.Shop, [][]string{plan.Sequence}, flowcast.Options{Runs: 2})
		if err != nil {
			t.Fatal(err)
		}
		if got, err := r.Timetable(i); err != nil || !reflect.DeepEqual(got, want.Best().Timetable) {
			t.Errorf("plan %d: got %v, %v", i, got, err)
		}
	}
	for _, i := range []int{-1, len(r.Plans)} {
		if _, err := r.Timetable(i); !errors.Is(err, flowcast.ErrInput) {
			t.Errorf("plan %d: got %v", i, err)
		}
	}
}

func TestAResultWithoutAPlanHasNoValue(t *testing.T) {
	for _, r := range []*flowcast.Result{nil, {}, {Plans: make([]flowcast.Plan, 1), Chosen: -1}} {
		if _, ok := r.Best().Value(meanSpan); ok || r.Best() != nil {
			t.Errorf("%+v has a plan", r)
		}
	}
}
