package flowcast_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func solved(t *testing.T, s *shop.Shop, o flowcast.Options) *flowcast.Result {
	t.Helper()
	result, err := flowcast.Solve(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestSmallAndOddShopsJustWork(t *testing.T) {
	for name, c := range map[string]struct {
		times [][]float64
		want  float64
	}{
		"one job":       {[][]float64{{1, 2, 3}}, 6},
		"one stage":     {[][]float64{{1}, {2}, {3}}, 6},
		"all zero":      {slices.Repeat([][]float64{{0, 0}}, 15), 0},
		"decimals":      {[][]float64{{0.2, 0.1}, {0.1, 0.2}}, 0.4},
		"a time of 0":   {[][]float64{{1, 10, 1}, {2, 0, 9}}, 14},
		"an empty cell": {[][]float64{{1, 10, 1}, {2, -1, 9}}, 13},
		"tiny times":    {[][]float64{{2e-200, 1e-200}, {1e-200, 2e-200}}, 4e-200},
	} {
		fixed := solved(t, shopOfTimes("fixed", c.times...), flowcast.Options{})
		if got := fixed.Best().Values[meanSpan].Value; got != c.want || fixed.Stopped != flowcast.StopOptimal {
			t.Errorf("%s: the makespan is %v and the stop %q, want an optimal %v", name, got, fixed.Stopped, c.want)
		}
		uncertain := solved(t, shopOfTimes("lognormal:cv=0.01", c.times...), flowcast.Options{Effort: 0.01, Runs: 500})
		if got := uncertain.Best().Values[meanSpan].Value; !(math.Abs(got-c.want) <= 0.01*c.want) {
			t.Errorf("%s: with a small spread the makespan is %v, want about %v", name, got, c.want)
		}
	}
}

func TestAnyShopGivesAFeasiblePlanThatEvaluateConfirms(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		s := shoptest.Random(r, 1+r.IntN(14), 1+r.IntN(4), shoptest.RandomFeatures(r))
		before, _ := json.Marshal(s)
		o := flowcast.Options{Effort: 0.002, Runs: 300, Seed: r.Uint64(),
			Objectives: []objective.Objective{objective.Mean(objective.Flowtime)}}
		result := solved(t, s, o)
		plan, again := result.Best(), evaluated(t, s, o, result.Best().Sequence).Best()
		if !reflect.DeepEqual(plan.Values, again.Values) || !reflect.DeepEqual(plan.Jobs, again.Jobs) {
			t.Fatalf("Solve reports %v, and Evaluate %v", plan.Values, again.Values)
		}
		if err := shoptest.Feasible(s, numbered(s, plan.Timetable)); err != nil {
			t.Fatal(err)
		}
		if plan.Values[nominalSpan].Value < result.LowerBound {
			t.Fatalf("the makespan is %v, below the bound %v", plan.Values[nominalSpan].Value, result.LowerBound)
		}
		if after, _ := json.Marshal(s); string(after) != string(before) {
			t.Fatal("the shop was changed")
		}
	}
}

func numbered(s *shop.Shop, timetable []flowcast.Slot) (slots []shoptest.Slot) {
	jobs, stages := map[string]int{}, map[string]int{}
	for j := range s.Jobs {
		jobs[s.JobName(j)] = j
	}
	for k := range s.Stages {
		stages[s.StageName(k)] = k
	}
	for _, slot := range timetable {
		slots = append(slots, shoptest.Slot{
			Job: jobs[slot.Job], Stage: stages[slot.Stage], Machine: slot.Machine - 1, Step: slot.Step,
			Setup: slot.Setup, Start: slot.Start, End: slot.End, Wait: slot.Wait,
		})
	}
	slices.SortStableFunc(slots, func(a, b shoptest.Slot) int {
		return slices.Compare([]float64{a.Start, a.End}, []float64{b.Start, b.End})
	})
	return slots
}

func TestTheUnitOfTimeDecidesNothing(t *testing.T) {
	for _, law := range []string{"fixed", "lognormal:cv=0.3"} {
		o := flowcast.Options{Effort: 0.02, Runs: 2000}
		want := solved(t, readShop(t, "taillard:21", law), o).Best().Values[meanSpan].Value
		for _, factor := range []float64{1. / 60, 1e-6, 1e7} {
			s := readShop(t, "taillard:21", law)
			for _, job := range s.Jobs {
				for k := range job.Operations {
					job.Operations[k].Mean *= factor
				}
			}
			if got := solved(t, s, o).Best().Values[meanSpan].Value / factor; math.Abs(got/want-1) > 1e-3 {
				t.Errorf("%s, times %v: the makespan scales back to %v, want %v", law, factor, got, want)
			}
		}
	}
}

func TestFiguresDoNotComeFromTheSelection(t *testing.T) {
	plan := solved(t, readShop(t, "taillard:1", "exponential"), flowcast.Options{Effort: 0.02, Runs: 5000}).Best()
	if shown := plan.Values[meanSpan].Value; shown == plan.Selection[0] || math.Abs(shown/plan.Selection[0]-1) > 0.01 || shown > 1790 {
		t.Errorf("the forecast is %v, and the selection value %v", shown, plan.Selection[0])
	}
}

func TestCancellingKeepsTheBestPlanSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reports []flowcast.Progress
	o := flowcast.Options{Runs: 500, Effort: 0.3, Progress: func(p flowcast.Progress) {
		if reports = append(reports, p); p.Done > 0.1 {
			cancel()
		}
	}}
	result, err := flowcast.Solve(ctx, readShop(t, "taillard:11", "exponential"), o)
	if err != nil || result.Stopped != flowcast.StopInterrupted || result.Best().Gains[meanSpan].Low <= 0 {
		t.Fatalf("the error is %v, and the result %+v", err, result)
	}
	if !slices.IsSortedFunc(reports, func(a, b flowcast.Progress) int { return int(math.Floor(a.Done - b.Done)) }) {
		t.Errorf("progress went backwards: %v", reports)
	}
	if last := reports[len(reports)-1]; last.Done >= 1 || len(last.Sequence) != 20 {
		t.Errorf("the last report is %+v", last)
	}
}

func TestATinyTimeStillGivesAPlan(t *testing.T) {
	result := solved(t, readShop(t, "taillard:31", "exponential"), flowcast.Options{Time: time.Nanosecond, Runs: 100})
	if result.Stopped != flowcast.StopTime || len(result.Best().Sequence) != 50 {
		t.Errorf("the stop is %q, with %d jobs", result.Stopped, len(result.Best().Sequence))
	}
}

func TestBadOptionsAreRefusedWithTheMend(t *testing.T) {
	aim := func(m objective.Measure) flowcast.Options {
		return flowcast.Options{Objectives: []objective.Objective{objective.Mean(m)}}
	}
	plain, dated := shopOfTimes("fixed", []float64{1}), shopOfTimes("fixed", []float64{1})
	dated.Jobs[0].Due = new(1.0)
	tooWide := shopOfTimes("fixed", []float64{1})
	tooWide.Laws.Times = dist.MustParse("uniform:sd=5")
	for _, c := range []struct {
		shop    *shop.Shop
		options flowcast.Options
		want    string
	}{
		{nil, flowcast.Options{}, "nil"},
		{tooWide, flowcast.Options{}, "0.577"},
		{plain, aim("speed"), "unknown measure"},
		{plain, aim(objective.Tardiness), `column "due"`},
		{plain, aim(objective.SetupTime), "setups"},
		{dated, aim(objective.WeightedTardiness), `column "weight"`},
		{dated, aim(objective.CustomerImportance), `column "customer"`},
		{dated, aim(objective.ProductImportance), `column "product"`},
		{plain, flowcast.Options{Objectives: []objective.Objective{meanSpan, meanSpan}}, "twice"},
		{plain, flowcast.Options{Effort: math.NaN()}, "effort"},
		{plain, flowcast.Options{Effort: 1, Time: time.Second}, "both"},
		{plain, flowcast.Options{Runs: 1}, "at least 2"},
		{plain, flowcast.Options{Confidence: 90}, "such as 0.9"},
		{plain, flowcast.Options{Threads: -1}, "threads"},
	} {
		_, err := flowcast.Solve(t.Context(), c.shop, c.options)
		for _, err := range []error{err, flowcast.Check(c.shop, c.options)} {
			if !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%+v: the error is %v, want one with %q", c.options, err, c.want)
			}
		}
	}
}
