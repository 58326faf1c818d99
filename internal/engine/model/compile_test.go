package model_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

// notCompiled says, for each field that the model does without, who deals with it.
var notCompiled = map[string]string{
	"Shop.Name": "reports", "Stage.Name": "reports", "Job.Name": "reports", "Job.Notes": "reports",
	"Shop.Clock": "package worktime", "Stage.BusyUntilDates": "package worktime",
	"Job.ReleaseDate": "package worktime", "Job.DueDate": "package worktime",
	"Calendar.Shifts": "package worktime", "Calendar.Holidays": "package worktime", "Calendar.Open": "package worktime",
	"Hours.Shifts": "package worktime", "Hours.Open": "package worktime",
	"Period.FromDate": "package worktime", "Period.ToDate": "package worktime",
	"Machine.Name": "reports", "Step.Label": "reports",
	"Shop.Factories": "Shop.Split", "Shop.HoldingCost": "package deadline",
}

var gamma = dist.MustParse("gamma:cv=0.5")

// compiled holds, for each other field, a change to the example that must show in its model.
// It is nil for a field that only holds other fields.
var compiled = map[string]func(*shop.Shop){
	"Shop.Stages": nil, "Shop.Jobs": nil, "Shop.Laws": nil, "Stage.Setups": nil, "Stage.Breakdowns": nil, "Job.Operations": nil,
	"Shop.Calendar": nil, "Stage.Equipment": nil, "Stage.Hours": nil, "Machine.Hours": nil, "Job.Route": nil, "Step.Machines": nil,

	"Shop.Correlation":     func(s *shop.Shop) { s.Correlation = 0.5 },
	"Shop.Customers":       func(s *shop.Shop) { s.Customers.Levels = 9 },
	"Shop.Products":        func(s *shop.Shop) { s.Products.Levels = 9 },
	"Importance.Levels":    func(s *shop.Shop) { s.Customers.Levels = 8 },
	"Importance.Penalties": func(s *shop.Shop) { s.Customers.Penalties = slices.Repeat([][]float64{{1, 2}}, 5) },
	"Laws.Times":           func(s *shop.Shop) { s.Laws.Times = gamma },
	"Laws.Setups":          func(s *shop.Shop) { s.Laws.Setups = gamma },
	"Laws.Releases":        func(s *shop.Shop) { s.Laws.Releases = gamma },
	"Stage.Machines":       func(s *shop.Shop) { s.Stages[0].Machines = 2 },
	"Stage.BusyUntil":      func(s *shop.Shop) { s.Stages[0].BusyUntil = []float64{5} },
	"Stage.Law":            func(s *shop.Shop) { s.Stages[0].Law = gamma },
	"Breakdowns.Between":   func(s *shop.Shop) { s.Stages[1].Breakdowns.Between++ },
	"Breakdowns.Repair":    func(s *shop.Shop) { s.Stages[1].Breakdowns.Repair++ },
	"Setups.Families":      func(s *shop.Shop) { slices.Reverse(s.Stages[1].Setups.Families) },
	"Setups.Times":         func(s *shop.Shop) { s.Stages[1].Setups.Times[0][1]++ },
	"Setups.First":         func(s *shop.Shop) { s.Stages[1].Setups.First = []float64{1, 1} },
	"Setups.NeedJob":       func(s *shop.Shop) { s.Stages[1].Setups.NeedJob = true },
	"Setups.Law":           func(s *shop.Shop) { s.Stages[1].Setups.Law = gamma },
	"Job.OnMachine":        func(s *shop.Shop) { s.Jobs[0].OnMachine = 1 },
	"Job.Release":          func(s *shop.Shop) { s.Jobs[0].Release = 1 },
	"Job.ReleaseLaw":       func(s *shop.Shop) { s.Jobs[1].ReleaseLaw = gamma },
	"Job.Due":              func(s *shop.Shop) { s.Jobs[0].Due = new(9.0) },
	"Job.Weight":           func(s *shop.Shop) { s.Jobs[0].Weight = new(2.0) },
	"Job.Family":           func(s *shop.Shop) { s.Jobs[0].Family = "b" },
	"Job.Customer":         func(s *shop.Shop) { s.Jobs[0].Customer = 1 },
	"Job.Product":          func(s *shop.Shop) { s.Jobs[0].Product = 1 },
	"Operation.Mean":       func(s *shop.Shop) { s.Jobs[0].Operations[0].Mean++ },
	"Operation.Skip":       func(s *shop.Shop) { s.Jobs[0].Operations[0] = shop.Operation{Skip: true} },
	"Operation.Law":        func(s *shop.Shop) { s.Jobs[0].Operations[0].Law = gamma },
	"Job.After":            func(s *shop.Shop) { s.Jobs[0].After = []string{"2"} },
	"Stage.NoMachine":      func(s *shop.Shop) { s.Stages[0].NoMachine = true },
	"Stage.Speed":          func(s *shop.Shop) { s.Stages[0].Speed = 2 },
	"Stage.Wait":           func(s *shop.Shop) { s.Stages[0].Wait = 2 },
	"Machine.Speed":        func(s *shop.Shop) { s.Stages[0].Equipment = []shop.Machine{{Speed: 2}} },
	"Machine.LastFamily":   func(s *shop.Shop) { s.Stages[1].Equipment = []shop.Machine{{LastFamily: "b"}} },
	"Calendar.Closed":      func(s *shop.Shop) { s.Calendar.Closed = []shop.Period{{To: 5}} },
	"Hours.Closed":         func(s *shop.Shop) { s.Stages[0].Hours.Closed = []shop.Period{{To: 5}} },
}

// compiledInRealShops is the same for the fields that show only beside others, which realExample has.
var compiledInRealShops = map[string]func(*shop.Shop){
	"Laws.Waits":          func(s *shop.Shop) { s.Laws.Waits = gamma },
	"Stage.WaitLaw":       func(s *shop.Shop) { s.Stages[0].WaitLaw = gamma },
	"Period.From":         func(s *shop.Shop) { s.Stages[0].Equipment[0].Hours.Closed[0].From++ },
	"Period.To":           func(s *shop.Shop) { s.Stages[0].Equipment[0].Hours.Closed[0].To++ },
	"Step.Stage":          func(s *shop.Shop) { s.Jobs[0].Route[1].Stage = "M1" },
	"Step.Mean":           func(s *shop.Shop) { s.Jobs[0].Route[1].Mean++ },
	"Step.Law":            func(s *shop.Shop) { s.Jobs[0].Route[0].Law = gamma },
	"Step.Wait":           func(s *shop.Shop) { s.Jobs[0].Route[0].Wait = new(0.0) },
	"Step.WaitLaw":        func(s *shop.Shop) { s.Jobs[0].Route[0].WaitLaw = gamma },
	"MachineTime.Machine": func(s *shop.Shop) { s.Jobs[0].Route[0].Machines[0].Machine++ },
	"MachineTime.Mean":    func(s *shop.Shop) { s.Jobs[0].Route[0].Machines[0].Mean++ },
}

func realExample() *shop.Shop {
	s := example()
	s.Stages[0] = shop.Stage{Machines: 2, Wait: 1, Equipment: []shop.Machine{{Hours: shop.Hours{Closed: []shop.Period{{From: 1, To: 5}}}}}}
	s.Jobs[0].Operations = nil
	s.Jobs[0].Route = []shop.Step{{Stage: "M1", Machines: []shop.MachineTime{{Machine: 1, Mean: 2}}}, {Stage: "M2", Mean: 2}}
	return s
}

func example() *shop.Shop {
	return &shop.Shop{
		Stages: []shop.Stage{{}, {
			Setups:     &shop.Setups{Families: []string{"a", "b"}, Times: [][]float64{{0, 1}, {2, 0}}},
			Breakdowns: &shop.Breakdowns{Between: 50, Repair: 2},
		}},
		Jobs: []shop.Job{
			{Family: "a", Operations: []shop.Operation{{Mean: 1}, {Mean: 2}}},
			{Family: "b", Operations: []shop.Operation{{Mean: 3}, {Mean: 4}}, Release: 2},
		},
	}
}

// withoutFunc returns the model without its one function, which no comparison takes.
func withoutFunc(m *model.Model) model.Model {
	out := *m
	out.Means.Setup = nil
	return out
}

func TestEveryFieldOfAShopIsCompiledOrLeftToOthers(t *testing.T) {
	seen := map[string]bool{}
	var visit func(typ reflect.Type)
	visit = func(typ reflect.Type) {
		for slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map}, typ.Kind()) {
			typ = typ.Elem()
		}
		if typ.Kind() != reflect.Struct || typ.PkgPath() != reflect.TypeFor[shop.Shop]().PkgPath() {
			return
		}
		for field := range typ.Fields() {
			name := fmt.Sprint(typ.Name(), ".", field.Name)
			_, isCompiled := compiled[name]
			switch {
			case seen[name]:
			case isCompiled || compiledInRealShops[name] != nil:
				seen[name] = true
				visit(field.Type)
			case notCompiled[name] != "":
				seen[name] = true
			default:
				t.Errorf("shop.%s is new: compile it in model.New, with a feature if it changes a timetable, and list it here", name)
			}
		}
	}
	visit(reflect.TypeFor[shop.Shop]())
	if listed := len(compiled) + len(compiledInRealShops) + len(notCompiled); len(seen) != listed {
		t.Errorf("%d fields are listed, and %d of them exist", listed, len(seen))
	}
}

func TestEveryCompiledFieldReachesTheModel(t *testing.T) {
	checkChanges(t, example, compiled)
	checkChanges(t, realExample, compiledInRealShops)
}

func checkChanges(t *testing.T, example func() *shop.Shop, changes map[string]func(*shop.Shop)) {
	t.Helper()
	plain := withoutFunc(model.New(example()))
	if !reflect.DeepEqual(plain, withoutFunc(model.New(example()))) {
		t.Fatal("one shop gives two models")
	}
	for name, change := range changes {
		if change == nil {
			continue
		}
		s := example()
		change(s)
		if err := s.Validate(); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		m := model.New(s)
		if reflect.DeepEqual(plain, withoutFunc(m)) {
			t.Errorf("%s changes nothing in the model", name)
		}
		for _, order := range [][]int32{{0, 1}, {1, 0}} {
			fast, reference := timetable.NewTable(m), timetable.NewReference(m)
			fast.Run(order, &m.Means)
			reference.Run(order, &m.Means)
			if !slices.Equal(fast.Ends, reference.Ends) {
				t.Errorf("%s needs a feature: the jobs end at %v, but a faster engine gives %v", name, reference.Ends, fast.Ends)
			}
		}
	}
}

func TestOperationsMachinesAndFeatures(t *testing.T) {
	s := example()
	s.Stages[0] = shop.Stage{Machines: 1000, BusyUntil: []float64{7}, Law: gamma}
	s.Jobs[0].Operations[0], s.Jobs[0].OnMachine = shop.Operation{Skip: true}, 1
	m := model.New(s)
	for what, c := range map[string][2]any{
		"routes":      {m.Routes, [][]int32{{1}, {2, 3}}},
		"machines":    {m.Machines[:3], []model.Machine{{Free: 7, Last: -1}, {Number: 1, Last: -1}, {Number: 2, Last: -1}}},
		"running":     {m.Running, []model.Running{{Job: 0, Operation: 1, Machine: 3}}},
		"operation 2": {m.Operations[2], model.Operation{Job: 1, Machines: []int32{0, 1, 2}, Time: model.Time{Mean: 3, Law: gamma}}},
		"due dates":   {m.Due, []float64{math.Inf(1), math.Inf(1)}},
		"features":    {m.Uses.String(), "parallel machines, skipped stages, running jobs, busy machines, releases, setups"},
	} {
		if !reflect.DeepEqual(c[0], c[1]) {
			t.Errorf("%s: got %+v, want %+v", what, c[0], c[1])
		}
	}
}

func TestAJobThatComesBackMayNeedMoreMachinesThanThereAreJobs(t *testing.T) {
	// A fresh machine needs no setup.
	s := &shop.Shop{
		Stages: []shop.Stage{{Name: "Mix", Machines: 5, Setups: &shop.Setups{Times: [][]float64{{9}}}}},
		Jobs:   []shop.Job{{Route: slices.Repeat([]shop.Step{{Stage: "Mix", Mean: 1}}, 3)}},
	}
	if m := model.New(s); len(m.Machines) != 3 || timetable.Nominal(m, m.Listed(), 0).Makespan() != 3 {
		t.Errorf("the model has %d machines, want 3 and a makespan of 3", len(m.Machines))
	}
}

func TestAStageWithoutMachinesIsAFeatureEvenIfNoJobVisitsIt(t *testing.T) {
	s := example()
	s.Stages[0].NoMachine = true
	s.Jobs[0].Operations[0], s.Jobs[1].Operations[0] = shop.Operation{Skip: true}, shop.Operation{Skip: true}
	if m := model.New(s); !m.Uses.Has(model.Waits) || m.ListBoundFrom(0) > 7 {
		t.Errorf("the model uses %v, and has the bound %v", m.Uses, m.ListBoundFrom(0))
	}
}

func TestAnEditLeavesTheModelAndDerivesTheRest(t *testing.T) {
	m := model.New(example())
	edited := m.Edit(func(m *model.Model) {
		m.Operations[0].Mean, m.Releases[1].Mean, m.Machines[0].Free, m.Setups[1], m.Due[0] = 9, 0, 5, nil, 3
	})
	if edited.Means.Times[0] != 9 || edited.Uses != model.BusyMachines {
		t.Errorf("the edited model has the times %v, and uses %v", edited.Means.Times, edited.Uses)
	}
	if !reflect.DeepEqual(withoutFunc(m), withoutFunc(model.New(example()))) {
		t.Error("the model itself was changed")
	}
}

func TestAnUnknownFeatureHasNoGridAndNoBound(t *testing.T) {
	known := model.New(example())
	if known.Grid(known.Uses) == nil || known.Grid(model.Releases) != nil || known.LowerBound() < 9 {
		t.Fatalf("a known model has the bound %v, or a grid that does not follow its features", known.LowerBound())
	}
	m := shoptest.WithUnknown(known)
	if m.Grid(m.Uses) != nil || m.LowerBound() != 0 || m.LowerBoundFrom(5) != 0 {
		t.Errorf("the bound is %v, and the grid %v", m.LowerBound(), m.Grid(m.Uses))
	}
}
