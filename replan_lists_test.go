package flowcast_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func from(o flowcast.Options, plan *flowcast.Plan) flowcast.Options {
	o.From, o.FromLists = plan.Sequence, plan.Lists
	return o
}

func listOf(stage string, rule flowcast.Dispatch, machine int, jobs ...string) flowcast.List {
	l := flowcast.List{Stage: stage, Machines: []int{machine}, Rule: rule}
	for _, job := range jobs {
		l.Entries = append(l.Entries, flowcast.Entry{Job: job})
	}
	return l
}

func TestAnUnchangedShopKeepsItsListsOrGains(t *testing.T) {
	r, kept, shops := rand.New(rand.NewPCG(15, 8)), 0, long.Or(60, 9)
	for i := range shops {
		features := shoptest.RandomFeatures(r)
		features.Due = true
		s := shoptest.Random(r, 12, 3, features)
		aim := objective.Mean([]objective.Measure{objective.Tardiness, objective.EarlinessTardiness}[i%2])
		o := flowcast.Options{Effort: 0.03, Runs: 2000, Dispatch: dispatches[i%3], Objectives: []objective.Objective{aim}}
		first := solved(t, s, o).Best()
		o = from(o, first)
		o.Effort = 0.0005
		result := solved(t, s, o)
		again := result.Best()
		same, quiet := reflect.DeepEqual(again.Lists, first.Lists), len(again.Changes.Moved)+len(again.Changes.Stages) == 0
		if same != quiet || !same && again.Values[aim].Value >= first.Values[aim].Value {
			t.Errorf("shop %d: %v became %v, with %+v", i, first.Values[aim], again.Values[aim], again.Changes)
		}
		if same {
			kept++
		}
		var saved flowcast.Result
		if err := json.Unmarshal([]byte(resultText(t, result)), &saved); err != nil {
			t.Fatal(err)
		}
		if resultText(t, solved(t, saved.Shop, saved.Options)) != resultText(t, result) {
			t.Errorf("shop %d: the saved options give another result", i)
		}
	}
	if kept < shops*2/3 {
		t.Errorf("%d plans of %d were kept", kept, shops)
	}
}

// The earlier plan is that of another random shop, so jobs, stages, skips, machines, waits and rules all differ.
func TestAnyEarlierListsGiveAPlanThatCanBeWorked(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 9))
	var earlier flowcast.Plan
	for i := range long.Or(400, 40) {
		features := shoptest.RandomFeatures(r)
		features.Due, features.Zeros = true, false
		s := shoptest.Disturb(r, shoptest.Random(r, 2+r.IntN(10), 1+r.IntN(4), features))
		aim := objective.Mean([]objective.Measure{objective.Makespan, objective.Tardiness, objective.EarlinessTardiness}[r.IntN(3)])
		o := flowcast.Options{Effort: 0.0005, Runs: 50, Dispatch: dispatches[r.IntN(3)], Objectives: []objective.Objective{aim}}
		o = from(o, &earlier)
		switch i % 4 {
		case 0:
			o.Freeze = []string{s.JobName(1)}
		case 1:
			o.Objectives = append(o.Objectives, objective.Mean(objective.TardyJobs))
		}
		result := solved(t, s, o)
		earlier = *result.Best()
		if err := shoptest.Feasible(s, numbered(s, earlier.Timetable), numberedLists(s, earlier.Lists)...); err != nil {
			t.Fatalf("shop %d: %v", i, err)
		}
		for _, plan := range result.Plans {
			checkRulesAndFrozenJobs(t, s, o, plan.Lists)
		}
		again := evaluatedPlans(t, s, flowcast.Options{Runs: o.Runs, Objectives: o.Objectives}, earlier).Best()
		if !reflect.DeepEqual(earlier.Values, again.Values) {
			t.Fatalf("shop %d: Solve gives %+v\nand EvaluatePlans %+v", i, earlier, again)
		}
	}
}

func TestARushOrderJoinsTheListsAndMovesNoOtherJob(t *testing.T) {
	o := from(flowcast.Options{Dispatch: flowcast.DispatchBest, Effort: 0.01, Objectives: []objective.Objective{meanLate}}, &flowcast.Plan{
		Sequence: []string{"C", "Done", "A", "B"},
		Lists:    []flowcast.List{listOf("Saw", "strict", 1, "Done", "A"), listOf("Weld", "priority", 1, "C", "Done", "A", "B")},
	})
	r := solved(t, rushShop(), o)
	want := flowcast.Changes{Moved: []string{}, Added: []string{"Rush"}, Removed: []string{"Done"}}
	if plan := r.Best(); plan.Values[meanLate].Value != 0 || !reflect.DeepEqual(*plan.Changes, want) || len(r.Warnings) > 0 {
		t.Errorf("the lists are %+v, with %+v and %q", plan.Lists, plan.Changes, r.Warnings)
	}
}

func TestChangesToListsAreCounted(t *testing.T) {
	s := shopOfTimes("fixed", slices.Repeat([][]float64{{1, 1}}, 3)...)
	s.Stages[1].Machines = 2
	plan := func(change func([]flowcast.List)) *flowcast.Plan {
		lists := []flowcast.List{
			listOf("M1", "strict", 1, "1", "2", "3"), listOf("M2", "strict", 1, "1", "2", "3"), listOf("M2", "strict", 2),
		}
		change(lists)
		return &flowcast.Plan{Sequence: []string{"1", "2", "3"}, Lists: lists}
	}
	o := from(flowcast.Options{}, plan(func([]flowcast.List) {}))
	for want, change := range map[string]func([]flowcast.List){
		"":   func([]flowcast.List) {},
		"1":  func(l []flowcast.List) { l[1] = listOf("M2", "strict", 1, "2", "3", "1") },
		"3":  func(l []flowcast.List) { l[1].Entries, l[2].Entries = l[1].Entries[:2], l[1].Entries[2:] },
		"M1": func(l []flowcast.List) { l[0].Rule = flowcast.DispatchPriority },
		"M2": func(l []flowcast.List) { l[1].Entries[2].NotBefore = 9 },
	} {
		if c := evaluatedPlans(t, s, o, *plan(change)).Best().Changes; strings.Join(slices.Concat(c.Moved, c.Stages), " ") != want {
			t.Errorf("got %+v, want %q", c, want)
		}
	}
}

func TestEarlierWaitsKeepTheirDatesOrPass(t *testing.T) {
	s := &shop.Shop{Clock: shop.Clock{Start: "2027-03-01T08:00", Unit: "hours"}, Stages: make([]shop.Stage, 1), Jobs: []shop.Job{
		{Operations: []shop.Operation{{Mean: 2}}, DueDate: "2027-03-01T12:00"},
		{Operations: []shop.Operation{{Mean: 2}}, DueDate: "2027-03-01T18:00"},
	}}
	o := flowcast.Options{Objectives: []objective.Objective{objective.Mean(objective.EarlinessTardiness)}, Dispatch: "best", Effort: 0.01}
	o = from(o, solved(t, s, o).Best())
	s.Clock.Start = "2027-03-01T11:00"
	r := solved(t, s, o)
	entries, c := r.Best().Lists[0].Entries, r.Best().Changes
	if entries[0].NotBefore != 0 || entries[1].NotBefore != 5 || len(c.Moved)+len(c.Stages)+len(r.Warnings) > 0 {
		t.Errorf("the entries are %+v, with %+v and %q", entries, c, r.Warnings)
	}
}

func TestEarlierListsThatCannotBeUsedGetAWarning(t *testing.T) {
	for want, damage := range map[string]func(*flowcast.Options){
		`no list that fits "Weld"`:  func(o *flowcast.Options) { o.FromLists[1].Stage = "Paint" },
		"no machine or rule":        func(o *flowcast.Options) { o.FromLists[1].Machines = []int{2} },
		"jobs go to other lists":    func(o *flowcast.Options) { o.FromLists[1].Rule = "fifo" },
		"so they are left out":      func(o *flowcast.Options) { o.FromLists[1].Entries[0].NotBefore = -1 },
		"set the dispatch to best":  func(o *flowcast.Options) { o.Dispatch = "" },
		"none of this shop's jobs,": func(o *flowcast.Options) { o.From = []string{"X"} },
	} {
		o := flowcast.Options{Dispatch: flowcast.DispatchPriority, Effort: 0.001}
		o = from(o, evaluated(t, rushShop(), o).Best())
		damage(&o)
		if got := solved(t, rushShop(), o).Warnings; !strings.Contains(strings.Join(got, "\n"), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if err := flowcast.Check(rushShop(), flowcast.Options{FromLists: make([]flowcast.List, 1)}); !errors.Is(err, flowcast.ErrInput) {
		t.Errorf("lists without a sequence give %v", err)
	}
}
