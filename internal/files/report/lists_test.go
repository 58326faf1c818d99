package report

import (
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// savedLists reads a kept result that has all three rules, a planned wait and a job under way. Never write that file again.
func savedLists(t *testing.T) *flowcast.Result { return savedResult(t, "result-with-lists.json") }

func savedResult(t *testing.T, name string) (r *flowcast.Result) {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestSavedListsAreShown(t *testing.T) {
	r := savedLists(t)
	golden(t, "lists.txt", []byte(render(t, r, Options{})))
	page := written(t, WriteHTML, r)
	for _, want := range []string{
		"Each machine works from its list.", "Order of starts", "List for Weld, machines 1 and 2", "Of the jobs that are waiting",
		"Gate (not before Tue 02 Mar 10:00)", "Gate (under way)",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	rows, err := workbook(t, r).GetRows("Lists")
	if err != nil || len(rows) != 12 || !strings.HasPrefix(strings.Join(rows[6], "|"), "Weld|machines 1 and 2|priority|3|Gate||10") {
		t.Errorf("the sheet is %q (%v)", rows, err)
	}
	again, err := flowcast.EvaluatePlans(t.Context(), r.Shop, r.Plans, r.Options)
	if err != nil || written(t, WriteCSV, again) != written(t, WriteCSV, r) {
		t.Errorf("the saved lists now give another timetable (%v)", err)
	}
}

func TestDamagedListsAreNotDrawn(t *testing.T) {
	for want, damage := range map[string]func(*flowcast.Result, []flowcast.List){
		`no stage "Mill"`:           func(_ *flowcast.Result, l []flowcast.List) { l[0].Stage = "Mill" },
		`no factory "North"`:        func(_ *flowcast.Result, l []flowcast.List) { l[0].Factory = "North" },
		`unknown rule "best"`:       func(_ *flowcast.Result, l []flowcast.List) { l[0].Rule = flowcast.DispatchBest },
		"it has no machines":        func(_ *flowcast.Result, l []flowcast.List) { l[1].Machines = nil },
		"has no machine 4":          func(_ *flowcast.Result, l []flowcast.List) { l[2].Machines[0] = 4 },
		"is named twice":            func(_ *flowcast.Result, l []flowcast.List) { l[2].Machines[0] = 1 },
		`no job "Fence"`:            func(_ *flowcast.Result, l []flowcast.List) { l[3].Entries[0].Job = "Fence" },
		"stands twice":              func(_ *flowcast.Result, l []flowcast.List) { l[3].Entries[0].Job = "Gate" },
		`holds job "Rush"`:          func(_ *flowcast.Result, l []flowcast.List) { l[3].Entries = l[3].Entries[1:] },
		"held until -1":             func(_ *flowcast.Result, l []flowcast.List) { l[3].Entries[0].NotBefore = -1 },
		"do not give its timetable": func(_ *flowcast.Result, l []flowcast.List) { slices.Reverse(l[0].Entries[1:]) },
		"differ from its sequence":  func(r *flowcast.Result, _ []flowcast.List) { r.Stopped = flowcast.StopEffort },
		"they are missing": func(r *flowcast.Result, _ []flowcast.List) {
			r.Options.Dispatch, r.Best().Lists = flowcast.DispatchBest, nil
		},
		"do not give its makespan": func(r *flowcast.Result, l []flowcast.List) {
			r.Best().Timetable, l[1].Entries[2] = nil, flowcast.Entry{Job: "Gate"}
		},
	} {
		r := savedLists(t)
		damage(r, r.Best().Lists)
		// It still opens, so that a program can mend the lists or forecast them.
		if err := json.Unmarshal([]byte(written(t, WriteJSON, r)), r); err != nil {
			t.Fatal(err)
		}
		for _, write := range []writer{WriteText, WriteHTML, WriteSVG, WriteXLSX} {
			err := write(io.Discard, r, Options{})
			if !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), "plans[0].lists") ||
				!strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

// Whatever the library makes must be read back and drawn, and only lists that say more than an order may be shown under arrival.
func TestResultsWithListsAreDrawn(t *testing.T) {
	dispatches := []flowcast.Dispatch{"", flowcast.DispatchPriority, flowcast.DispatchStrict, flowcast.DispatchBest}
	for seed := range long.Or(200, 20) {
		random := rand.New(rand.NewPCG(uint64(seed), 15))
		draw := func() *shop.Shop {
			features := shoptest.RandomFeatures(random)
			features.Due = true
			return shoptest.Disturb(random, shoptest.Random(random, 1+random.IntN(6), 1+random.IntN(3), features))
		}
		s, o := draw(), flowcast.Options{Dispatch: dispatches[seed%4], Effort: 0.002, Runs: 20, Threads: 1}
		switch seed / 4 % 5 {
		case 0:
			o.Objectives, o.FrontSize = twoAims, 3
		case 1:
			// At fixed times, as the starts would otherwise take many runs of their own.
			s = shoptest.Random(random, 5, 3, shoptest.Features{Parallel: true, Skips: true, Releases: true, Decimals: true})
			o.Deadline = new(700.3)
		case 2:
			s = &shop.Shop{Factories: []*shop.Shop{withShifts(s), draw()}}
		case 3:
			s, o.Objectives = withShifts(s), []objective.Objective{objective.Mean(objective.EarlinessTardiness)}
		}
		solved, err := flowcast.Solve(t.Context(), s, o)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		o.Dispatch = ""
		compared, err := flowcast.EvaluatePlans(t.Context(), s, []flowcast.Plan{{Sequence: solved.Baseline.Sequence}, *solved.Best()}, o)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		// Under arrival, a plan that is not chosen keeps its lists only if they say more.
		more := compared.Plans[1].Lists != nil
		if NeedsLists(s, compared.Best()) || NeedsLists(s, solved.Best()) != more {
			t.Errorf("seed %d: the reports and the engine differ on which plan is one order", seed)
		}
		for r, shown := range map[*flowcast.Result]bool{solved: seed%4 > 0, compared: more} {
			if err := json.Unmarshal([]byte(written(t, WriteJSON, r)), new(flowcast.Result)); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			for _, write := range []writer{WriteText, WriteHTML} {
				checkWording(t, written(t, write, r), shown)
			}
		}
	}
}

func checkWording(t *testing.T, report string, hasLists bool) {
	t.Helper()
	report, _, _ = strings.Cut(strings.Join(strings.Fields(report), " "), "<script")
	if strings.Contains(report, "List for ") != hasLists {
		t.Errorf("lists are wanted: %v, in %.2000s", hasLists, report)
	}
	for _, wrong := range []string{
		"This order", "o order", "other order", "every order", "Each order", "less order", "Against order", "under order",
		"--dispatch", "%!",
	} {
		if at := strings.Index(report, wrong); hasLists && at >= 0 {
			t.Errorf("a report on lists says %.80q", report[max(at-20, 0):])
		}
	}
}

func TestLongListsAreGivenOnce(t *testing.T) {
	r, err := flowcast.Evaluate(t.Context(), drawnShop(t, 500, 3), nil, flowcast.Options{Dispatch: flowcast.DispatchPriority, Runs: 2})
	if err != nil {
		t.Fatal(err)
	}
	_, lists, _ := strings.Cut(written(t, WriteText, r), "List for ")
	if strings.Count(lists, "Order 1499") != 1 || strings.Count(lists, "are as in the list for") != 2 {
		t.Errorf("got %s", lists)
	}
	for line := range strings.Lines(lists) {
		if len(line) > document.TextWidth+1 {
			t.Errorf("too wide: %s", line)
		}
	}
}

func TestListsAreRecommendedWhereTheyMayGain(t *testing.T) {
	line := func(r *flowcast.Result) { r.Shop.Stages[1].Machines = 1 }
	alone := func(r *flowcast.Result) { r.Shop.Stages = r.Shop.Stages[:1] }
	aim := func(m objective.Measure, value float64) func(*flowcast.Result) {
		return func(r *flowcast.Result) {
			r.Objectives[0], r.Best().Values[objective.Mean(m)] = objective.Mean(m), about(value, 0)
		}
	}
	type changes = []func(*flowcast.Result)
	for name, c := range map[string]struct {
		changes
		want bool
	}{
		"parallel machines":       {nil, true},
		"a line's makespan":       {changes{line}, false},
		"a release":               {changes{line, func(r *flowcast.Result) { r.Shop.Jobs[1].Release = 5 }}, true},
		"a skip":                  {changes{line, func(r *flowcast.Result) { r.Shop.Jobs[1].Operations[0].Skip = true }}, true},
		"a line's tardiness":      {changes{line, aim(objective.Tardiness, 5)}, true},
		"nothing late":            {changes{aim(objective.Tardiness, 0)}, false},
		"the bound is reached":    {changes{func(r *flowcast.Result) { r.LowerBound = 1700 }}, false},
		"one machine":             {changes{alone, aim(objective.Tardiness, 5)}, false},
		"one machine's earliness": {changes{alone, aim(objective.Earliness, 5)}, true},
		"a published method":      {changes{func(r *flowcast.Result) { r.Options.Method = "neh" }}, false},
		"an evaluation":           {changes{func(r *flowcast.Result) { r.Stopped = "" }}, false},
	} {
		r := sample(fourJobs, 0)
		for _, change := range c.changes {
			change(r)
		}
		if got := strings.Contains(render(t, r, Options{}), "try --dispatch best"); got != c.want {
			t.Errorf("%s: the hint is given: %v", name, got)
		}
	}
	r := quickly(t, drawnShop(t, 6, 3), flowcast.Options{Objectives: twoAims})
	if !strings.Contains(written(t, WriteText, r), "--dispatch") || strings.Contains(written(t, WriteHTML, r), "dispatch") {
		t.Error("the hint belongs in the text alone, as the server's page shows the HTML and has no such control")
	}
}

func TestAListSaysWhereItsSetupsMustBeDoneAhead(t *testing.T) {
	for rule, want := range map[flowcast.Dispatch]bool{"arrival": true, "strict": true, "priority": false} {
		l := flowcast.List{Machines: []int{1}, Rule: rule, Entries: []flowcast.Entry{{Job: "Gate"}}}
		says := func(setups *shop.Setups) bool {
			return strings.Contains(howToWork(l, setups, differences{}), "done ahead")
		}
		if says(&shop.Setups{}) != want || says(&shop.Setups{NeedJob: true}) || says(nil) {
			t.Errorf("%s: %s", rule, howToWork(l, &shop.Setups{}, differences{}))
		}
	}
}
