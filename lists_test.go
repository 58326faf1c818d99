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

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

var (
	meanLate   = objective.Mean(objective.Tardiness)
	dispatches = []flowcast.Dispatch{flowcast.DispatchBest, flowcast.DispatchPriority, flowcast.DispatchStrict}
)

// rushShop has three long jobs that wait to be welded, and an urgent one that must be sawn first.
func rushShop() *shop.Shop {
	s := &shop.Shop{Stages: []shop.Stage{{Name: "Saw"}, {Name: "Weld"}}}
	for _, name := range []string{"A", "B", "C"} {
		s.Jobs = append(s.Jobs, shop.Job{Name: name, Operations: []shop.Operation{{Skip: true}, {Mean: 300}}, Due: new(5000.0)})
	}
	s.Jobs = append(s.Jobs, shop.Job{Name: "Rush", Operations: []shop.Operation{{Mean: 10}, {Mean: 30}}, Due: new(400.0)})
	return s
}

func evaluatedPlans(t *testing.T, s *shop.Shop, o flowcast.Options, plans ...flowcast.Plan) *flowcast.Result {
	t.Helper()
	result, err := flowcast.EvaluatePlans(t.Context(), s, plans, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func numberedLists(s *shop.Shop, lists []flowcast.List) (numberedLists []shoptest.List) {
	for _, l := range lists {
		n := shoptest.List{Rule: string(l.Rule), Stage: numbered(s, []flowcast.Slot{{Stage: l.Stage}})[0].Stage}
		for _, machine := range l.Machines {
			n.Machines = append(n.Machines, machine-1)
		}
		for _, e := range l.Entries {
			n.Jobs, n.NotBefore = append(n.Jobs, numbered(s, []flowcast.Slot{{Job: e.Job}})[0].Job), append(n.NotBefore, e.NotBefore)
			n.Steps = append(n.Steps, e.Step)
		}
		numberedLists = append(numberedLists, n)
	}
	return numberedLists
}

func TestEachRuleServesTheRushOrderInItsOwnWay(t *testing.T) {
	for dispatch, want := range map[flowcast.Dispatch]struct{ rush, span float64 }{
		"": {930, 930}, "arrival": {930, 930}, "priority": {330, 930}, "best": {330, 930}, "strict": {40, 940},
	} {
		plan := evaluated(t, rushShop(), flowcast.Options{Dispatch: dispatch}, []string{"Rush", "A", "B", "C"}).Best()
		rush := plan.Jobs[slices.IndexFunc(plan.Jobs, func(j flowcast.JobForecast) bool { return j.Job == "Rush" })]
		if rush.Finish.Value != want.rush || plan.Values[meanSpan].Value != want.span {
			t.Errorf("%s: the rush order ends at %v, and the last job at %v", dispatch, rush.Finish.Value, plan.Values[meanSpan].Value)
		}
	}
}

func TestAnyShopGivesListsThatCanBeWorkedAndReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 6))
	for i := range long.Or(300, 36) {
		if testing.Short() && i == 9 {
			break
		}
		features := shoptest.RandomFeatures(r)
		// The timetable does not say in which order a machine does operations of no length.
		features.Due, features.Zeros = true, false
		s := shoptest.Disturb(r, shoptest.Random(r, 2+r.IntN(10), 1+r.IntN(4), features))
		aim := objective.Objective{Statistic: objective.StatMean, Measure: objective.Measures()[r.IntN(len(objective.Measures()))]}
		o := flowcast.Options{Effort: 0.004, Runs: 100, Dispatch: dispatches[i%3], Objectives: []objective.Objective{aim}}
		if i%4 == 0 {
			o.Freeze, o.Objectives[0] = []string{s.JobName(1)}, objective.Percentile(80, aim.Measure)
		}
		if flowcast.Check(s, o) != nil {
			o.Objectives[0].Measure = objective.EarlinessTardiness
		}
		var saved flowcast.Result
		if err := json.Unmarshal([]byte(resultText(t, solved(t, s, o))), &saved); err != nil {
			t.Fatal(err)
		}
		plan := saved.Best()
		if err := shoptest.Feasible(s, numbered(s, plan.Timetable), numberedLists(s, plan.Lists)...); err != nil {
			t.Fatalf("shop %d: %v", i, err)
		}
		checkRulesAndFrozenJobs(t, s, o, plan.Lists)
		again := evaluatedPlans(t, s, flowcast.Options{Runs: o.Runs, Objectives: o.Objectives}, *plan).Best()
		if !reflect.DeepEqual(plan.Values, again.Values) || !reflect.DeepEqual(plan.Lists, again.Lists) ||
			!reflect.DeepEqual(plan.Timetable, again.Timetable) || plan.Values[nominalSpan].Value < saved.LowerBound*(1-1e-9) {
			t.Fatalf("shop %d: Solve gives %+v\nand EvaluatePlans %+v", i, plan, again)
		}
	}
}

func checkRulesAndFrozenJobs(t *testing.T, s *shop.Shop, o flowcast.Options, lists []flowcast.List) {
	t.Helper()
	for _, l := range lists {
		waiting := slices.DeleteFunc(slices.Clone(l.Entries), func(e flowcast.Entry) bool {
			slot := numbered(s, []flowcast.Slot{{Job: e.Job, Stage: l.Stage}})[0]
			first := slices.IndexFunc(s.Jobs[slot.Job].Operations, func(op shop.Operation) bool { return !op.Skip })
			return s.Jobs[slot.Job].OnMachine > 0 && (first == slot.Stage || !slices.Contains(o.Freeze, e.Job))
		})
		stage := s.Stages[numberedLists(s, []flowcast.List{l})[0].Stage]
		looksAhead := o.Dispatch == flowcast.DispatchStrict && len(l.Machines) > 1 && stage.Setups != nil
		frozen := slices.IndexFunc(waiting, func(e flowcast.Entry) bool { return slices.Contains(o.Freeze, e.Job) })
		if o.Dispatch != flowcast.DispatchBest && l.Rule != o.Dispatch || frozen > 0 || looksAhead {
			t.Fatalf("under %s with %v frozen: %+v", o.Dispatch, o.Freeze, l)
		}
	}
}

func TestAJobWaitsSoAsNotToBeEarly(t *testing.T) {
	aim := objective.Mean(objective.EarlinessTardiness)
	for _, far := range []float64{0, 1e7} {
		s := shopOfTimes("fixed", []float64{2, 3}, []float64{4, 1}, []float64{1, 2.5})
		for j, due := range []float64{20, 30, 32.5} {
			s.Jobs[j].Release, s.Jobs[j].Due = far, new(far+due)
		}
		for _, dispatch := range dispatches {
			r := solved(t, s, flowcast.Options{Objectives: []objective.Objective{aim}, Dispatch: dispatch, Effort: 0.02})
			if got := r.Best().Values[aim].Value; got != 0 || r.Stopped != flowcast.StopOptimal {
				t.Errorf("%s, from %v: the cost is %v, stopped as %s, with %+v", dispatch, far, got, r.Stopped, r.Best().Lists)
			}
		}
	}
}

func TestListsBeatTheBoundOfOneOrderAndLowerIt(t *testing.T) {
	// The textbook case in which the jobs should change places halfway.
	s := shopOfTimes("fixed", []float64{4, 1, 1, 4}, []float64{1, 4, 4, 1})
	order, lists := solved(t, s, flowcast.Options{}), solved(t, s, flowcast.Options{Dispatch: flowcast.DispatchBest, Effort: 0.01})
	if a, b := order.Best().Values[meanSpan].Value, lists.Best().Values[meanSpan].Value; a != 14 || b != 12 || lists.LowerBound > b {
		t.Errorf("one order takes %v, and lists %v with a bound of %v", a, b, lists.LowerBound)
	}
	if given := evaluatedPlans(t, s, flowcast.Options{}, *lists.Best()); given.LowerBound != lists.LowerBound {
		t.Errorf("the bound for the given lists is %v", given.LowerBound)
	}
}

func TestWhereListsGainNothingThePlanIsOneOrder(t *testing.T) {
	s := readShop(t, "taillard:1", "fixed")
	for j := range s.Jobs {
		s.Jobs[j].Operations = s.Jobs[j].Operations[:2]
	}
	s.Stages = s.Stages[:2]
	plan := solved(t, s, flowcast.Options{Dispatch: flowcast.DispatchBest, Effort: 0.02}).Best()
	if order := evaluated(t, s, flowcast.Options{}, plan.Sequence).Best(); !reflect.DeepEqual(plan.Lists, order.Lists) {
		t.Errorf("the lists are %+v", plan.Lists)
	}
}

func TestAFrozenJobNeedNotBeWaitedFor(t *testing.T) {
	s := rushShop()
	s.Jobs[3].Release, s.Jobs[0].Due = 500, new(300.0)
	o := flowcast.Options{Dispatch: flowcast.DispatchBest, Effort: 0.02, Freeze: []string{"Rush"},
		Objectives: []objective.Objective{meanLate}}
	s.Jobs = append(s.Jobs, shop.Job{Name: "Next", Operations: []shop.Operation{{Skip: true}, {Mean: 200}}, Release: 1, Due: new(500.0)})
	// A and Next fill the welder's time until the frozen job comes, at 510. Under arrival, B and C would go first.
	if got := solved(t, s, o).Best().Values[meanLate].Value; got > 500+300+30-400 {
		t.Errorf("the tardiness is %v", got)
	}
}

func TestListsAvoidAForbiddenPairBeforeTheLongestPath(t *testing.T) {
	s := shopOfTimes("fixed", []float64{7, 1}, []float64{1, 2}, []float64{3, 4})
	s.Stages[0].Machines, s.Jobs[1].OnMachine, s.Jobs[2].OnMachine = 2, 1, 2
	s.Stages[1].Setups = &shop.Setups{Times: [][]float64{{5, 0, 5}, {5, 5, 0}, {999999999, 2, 1}}, NeedJob: true}
	if got := solved(t, s, flowcast.Options{Dispatch: flowcast.DispatchBest, Effort: 0.02}).Best(); got.Values[meanSpan].Value != 15 {
		t.Errorf("the makespan is %v, with %+v", got.Values[meanSpan].Value, got.Lists)
	}
}

func TestListsRepeatOnAnyNumberOfThreads(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(15, 7)), 14, 3, shoptest.Features{Parallel: true, Due: true, Laws: true, Releases: true})
	o := flowcast.Options{Dispatch: flowcast.DispatchBest, Effort: 0.02, Runs: 200, Objectives: []objective.Objective{meanLate}, Threads: 1}
	want := resultText(t, solved(t, s, o))
	o.Threads, o.Progress = 3, func(flowcast.Progress) {}
	if got := resultText(t, solved(t, s, o)); got != want {
		t.Errorf("one thread gives\n%s\nand three\n%s", want, got)
	}
}

func TestAFrontOfListsCanBeChosenFromAgain(t *testing.T) {
	s := rushShop()
	s.Jobs[3].Due, s.Laws.Times = new(100.0), dist.Lognormal(dist.CV(0.1))
	o := flowcast.Options{Dispatch: flowcast.DispatchBest, Effort: 0.03, Runs: 500, Objectives: []objective.Objective{meanSpan, meanLate}}
	o.Weights = []float64{1, 0}
	r := solved(t, s, o)
	again, err := flowcast.Choose(t.Context(), r, flowcast.ChooseOptions{Weights: []float64{0, 1}})
	if err != nil {
		t.Fatal(err)
	}
	o.Weights = []float64{0, 1}
	if resultText(t, again) != resultText(t, solved(t, s, o)) {
		t.Error("Choose does not give what Solve gives")
	}
	// The welder waits 10 for the rush order, or takes a long job first.
	soon, punctual := r.Best().Values, again.Best().Values
	if punctual[meanLate].Value != 0 || math.Abs(punctual[meanSpan].Value-soon[meanSpan].Value-10) > 1 || soon[meanLate].Value > 260 {
		t.Errorf("the front's ends are %v and %v", soon, punctual)
	}
}

func TestListsLetAFactoryStartLater(t *testing.T) {
	skipIfShort(t)
	for _, release := range []float64{0, 50} {
		part := shopOfTimes("lognormal:cv=0.02", []float64{4, 1, 1, 4}, []float64{1, 4, 4, 1})
		part.Jobs[0].Release = release
		o := flowcast.Options{Deadline: new(100.0), Dispatch: flowcast.DispatchBest, Effort: 0.02, Runs: 2000, Confidence: 0.8}
		plan := solved(t, factories(part, shopOfTimes("fixed", []float64{5})), o).Best()
		if start := *plan.Factories[0].Start; start < 87.5 || start > 88 || math.Abs(*plan.Probability-0.8) > 0.04 {
			t.Errorf("the start is %v, with a chance of %v; lists take about 12, and one order 14", start, *plan.Probability)
		}
	}
}

func TestAStoppedSearchStillGivesLists(t *testing.T) {
	s := readShop(t, "taillard:31", "lognormal:cv=0.25")
	for _, at := range []float64{0, 0.7} {
		ctx, stop := context.WithCancel(t.Context())
		r, err := flowcast.Solve(ctx, s, flowcast.Options{
			Dispatch: flowcast.DispatchStrict, Effort: 0.1, Runs: 100, Progress: func(p flowcast.Progress) {
				if p.Done >= at {
					stop()
				}
			},
		})
		stop()
		if err != nil || r.Stopped != flowcast.StopInterrupted || len(r.Best().Lists) != 5 ||
			r.Best().Lists[4].Rule != flowcast.DispatchStrict {
			t.Errorf("stopped at %v: %+v, %v", at, r, err)
		}
	}
}

func TestBadListsAreRefusedWithTheMend(t *testing.T) {
	type list = flowcast.List
	for want, damage := range map[string]func(*list){
		`list 2: the shop has no stage "Paint"`: func(l *list) { l.Stage = "Paint" },
		`no factory "North"`:                    func(l *list) { l.Factory = "North" },
		`unknown rule "best"`:                   func(l *list) { l.Rule = flowcast.DispatchBest },
		"it has no machines":                    func(l *list) { l.Machines = nil },
		`"Weld" has no machine 2`:               func(l *list) { l.Machines = []int{2} },
		`"Weld" has no machine 0`:               func(l *list) { l.Machines = []int{0} },
		"is named twice":                        func(l *list) { l.Machines = []int{1, 1} },
		`there is no job "X"`:                   func(l *list) { l.Entries[0].Job = "X" },
		`job "B" stands twice`:                  func(l *list) { l.Entries[0].Job = "B" },
		`no list of "Weld" holds job "A"`:       func(l *list) { l.Entries = l.Entries[1:] },
		"held until -1":                         func(l *list) { l.Entries[0].NotBefore = -1 },
		"held until NaN":                        func(l *list) { l.Entries[0].NotBefore = math.NaN() },
	} {
		plan := evaluated(t, rushShop(), flowcast.Options{}).Best()
		damage(&plan.Lists[1])
		_, err := flowcast.EvaluatePlans(t.Context(), rushShop(), []flowcast.Plan{*plan}, flowcast.Options{})
		if !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, o := range map[string]flowcast.Options{
		"unknown dispatch": {Dispatch: "fifo"}, "one order": {Dispatch: "best", Method: "neh"},
	} {
		if err := flowcast.Check(rushShop(), o); !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestListsMayNameAnyMachineAndAnUnusedOneGetsAWarning(t *testing.T) {
	s := shopOfTimes("fixed", []float64{3})
	s.Stages[0].Machines = 3
	plan := flowcast.Plan{Sequence: []string{"1"}, Lists: []flowcast.List{
		{Stage: "M1", Machines: []int{3}, Rule: flowcast.DispatchStrict, Entries: []flowcast.Entry{{Job: "1", NotBefore: 4}}},
	}}
	r := evaluatedPlans(t, s, flowcast.Options{}, plan)
	if slot := r.Best().Timetable[0]; slot.Machine != 3 || slot.End != 7 || !strings.Contains(r.Warnings[0], "machine 1 of") {
		t.Errorf("got %+v, with %q", slot, r.Warnings)
	}
}

func TestAPlannedWaitKeepsItsDateUnderAnotherStart(t *testing.T) {
	s := &shop.Shop{
		Clock: shop.Clock{Start: "2027-03-01T08:00", Unit: "hours"}, Stages: make([]shop.Stage, 1),
		Jobs: []shop.Job{{Operations: []shop.Operation{{Mean: 2}}, DueDate: "2027-03-01T18:00"}},
	}
	aims := []objective.Objective{objective.Mean(objective.EarlinessTardiness)}
	plan := solved(t, s, flowcast.Options{Objectives: aims, Dispatch: flowcast.DispatchBest, Effort: 0.01}).Best()
	if same := evaluatedPlans(t, s, flowcast.Options{}, *plan); len(same.Warnings) > 0 {
		t.Errorf("under its own start: %q", same.Warnings)
	}
	s.Clock.Start = "2027-03-01T11:00"
	later := evaluatedPlans(t, s, flowcast.Options{}, *plan)
	if got := later.Best().Lists[0].Entries[0]; got.NotBefore != 5 || got.NotBeforeDate.Hour() != 16 || len(later.Warnings) != 1 {
		t.Errorf("the entry was %+v, and is %+v", plan.Lists[0].Entries[0], got)
	}
}
