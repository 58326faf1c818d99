package report

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

// savedMachines has named machines with speeds and hours of their own, a closure, overtime, a last family, an interrupted
// job, waits of both kinds, a second visit and a job after a job. Never write that file again.
func savedMachines(t *testing.T) *flowcast.Result { return savedResult(t, "result-with-machines.json") }

func TestSavedMachinesAreShown(t *testing.T) {
	r := savedMachines(t)
	golden(t, "machines.txt", []byte(render(t, r, Options{})))
	golden(t, "machines.csv", []byte(written(t, WriteCSV, r)))
	says(t, r, "text html xlsx", "calendar minutes", "!working minutes", "!--dispatch")
	says(t, r, "html svg", "Old mill", "Plating (no machine)", "Wait after Paint", "Closed", "Calendar time, from Friday 26 March")
	says(t, r, "html", "List for Saw ", "of its open hours", "!closed hours are left out")
	rows, err := workbook(t, r).GetRows("Lists")
	if err != nil || !slices.ContainsFunc(rows, func(row []string) bool {
		return strings.Contains(strings.Join(row, "|"), "|Shaft|4|Finish|New mill")
	}) {
		t.Errorf("the sheet is %q (%v)", rows, err)
	}
	if len(r.Warnings) > 0 {
		t.Errorf("it opens with the warnings %q", r.Warnings)
	}
	again, err := flowcast.EvaluatePlans(t.Context(), r.Shop, r.Plans, r.Options)
	if err != nil || written(t, WriteCSV, again) != written(t, WriteCSV, r) {
		t.Errorf("the saved lists now give another timetable (%v)", err)
	}
}

func TestASlotMustFitItsRoute(t *testing.T) {
	slot := func(r *flowcast.Result, job, stage string) *flowcast.Slot {
		slots := r.Best().Timetable
		return &slots[slices.IndexFunc(slots, func(s flowcast.Slot) bool { return s.Job == job && s.Stage == stage })]
	}
	for want, damages := range map[string][]func(*flowcast.Result){
		"no such job, stage or machine": {
			func(r *flowcast.Result) { slot(r, "Shaft", "Plating").Machine = 1 },
			func(r *flowcast.Result) { slot(r, "Shaft", "Plating").Stage = "Gilding" },
			func(r *flowcast.Result) { slot(r, "Shaft", "Mill").Machine = 0 },
		},
		"has no step": {
			func(r *flowcast.Result) { slot(r, "Shaft", "Mill").Step = 0 },
			func(r *flowcast.Result) { slot(r, "Shaft", "Mill").Step = 1 },
			func(r *flowcast.Result) { slot(r, "Shaft", "Mill").Step = 9 },
		},
		"its wait": {func(r *flowcast.Result) { slot(r, "Cover", "Paint").Wait = -1 }},
		"stages:":  {func(r *flowcast.Result) { r.Best().Stages[2].Stage = "Plating" }},
	} {
		for i, damage := range damages {
			r := savedMachines(t)
			damage(r)
			if err := r.Validate(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("damage %d: got %v, want %q", i, err, want)
			}
		}
	}
}

func TestASetupIsDrawnAcrossAClosure(t *testing.T) {
	s := oneJob(4, "fixed")
	s.Jobs[0].Family, s.Stages[0].Hours.Closed = "a", []shop.Period{{From: 2, To: 7}}
	s.Stages[0].Setups = &shop.Setups{Families: []string{"a"}, Times: [][]float64{{0}}, First: []float64{3}}
	r := evaluated(t, s, flowcast.Options{})
	v, err := newView(r, Options{})
	if err != nil {
		t.Fatal(err)
	}
	charts, err := v.chosenGantts()
	if err != nil {
		t.Fatal(err)
	}
	op, closed := charts[0].Jobs[0].Operations[0], charts[0].Machines[0].Closed
	if op.Setup != 8 || op.Start != 8 || op.End != 12 || !slices.Equal(closed, []chart.Period{{From: 2, To: 7}}) {
		t.Errorf("got %+v, closed in %v", op, closed)
	}
	says(t, r, "text html", "Closed Saw: 2 to 7", "!calendar", "!units of")
}

func TestASpreadOfWaitsAloneIsNotFixed(t *testing.T) {
	s := oneJob(4, "fixed")
	s.Stages[0].Wait, s.Laws.Waits = 10, dist.MustParse("gamma:cv=0.5")
	says(t, evaluated(t, s, flowcast.Options{Runs: 50}), "text html", "10 after Saw", "gamma:cv=0.5", "Promise", "!figures are exact")
}

func TestFactoriesSayWhichTimeEachCounts(t *testing.T) {
	north, south := withShifts(oneJob(600, "fixed")), withShifts(oneJob(600, "fixed"))
	north.Name, south.Name, south.Stages[0].Wait = "North", "South", 60
	r := evaluated(t, &shop.Shop{Factories: []*shop.Shop{north, south}}, flowcast.Options{})
	says(t, r, "text html", "working minutes (calendar minutes in South)")
	says(t, r, "svg", "Working time, from", "Calendar time, from")
}

func TestASafetyTimeBelow0IsExplained(t *testing.T) {
	r := evaluated(t, oneJob(100, "gamma:cv=0.2"), flowcast.Options{Deadline: new(900.0), Runs: 50})
	r.Shop.Stages[0].Hours.Closed = []shop.Period{{From: 1000, To: 2000}}
	says(t, r, "text html", "!can be below 0")
	r.Best().Factories[0].Safety.Value = -5
	says(t, r, "text html", "can be below 0")
}

// Whatever the library makes of a real shop must be read back and drawn.
func TestRandomRealShopsAreDrawn(t *testing.T) {
	dispatches := []flowcast.Dispatch{"", flowcast.DispatchArrival, flowcast.DispatchPriority, flowcast.DispatchStrict}
	for seed := range long.Or(400, 10) {
		random := rand.New(rand.NewPCG(uint64(seed), 16))
		features := shoptest.RandomFeatures(random)
		features.Due = true
		s := shoptest.Real(random, shoptest.Disturb(random, shoptest.Random(random, 1+random.IntN(6), 1+random.IntN(3), features)))
		o := flowcast.Options{Dispatch: dispatches[seed%4], Effort: 0.002, Runs: 20, Threads: 1}
		if seed/4%3 == 0 {
			o.Objectives, o.FrontSize = twoAims, 3
		}
		r, err := flowcast.Solve(t.Context(), s, o)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if err := json.Unmarshal([]byte(written(t, WriteJSON, r)), r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		listed := r.Options.Dispatch != "" && r.Options.Dispatch != flowcast.DispatchArrival
		if !listed && NeedsLists(s, r.Best()) {
			t.Errorf("seed %d: the reports and the engine differ on which plan is one order", seed)
		}
		page, _, _ := strings.Cut(written(t, WriteHTML, r), "<script")
		checkWording(t, page, listed)
		checkWording(t, render(t, r, Options{}), listed)
		if strings.Contains(page, "NaN") || strings.Contains(page, `width="-`) {
			t.Errorf("seed %d: a bar is out of place", seed)
		}
		svgTexts(t, written(t, WriteSVG, r))
		if rows := strings.Count(written(t, WriteCSV, r), "\n"); rows != 1+len(r.Best().Timetable) {
			t.Errorf("seed %d: the CSV has %d rows", seed, rows)
		}
	}
}
