package shopfile_test

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

var someLaw = dist.MustParse("gamma:cv=0.3")

// withSetups gives the first stage setups, and returns them.
func withSetups(s *shop.Shop) *shop.Setups {
	s.Stages[0].Setups = &shop.Setups{Times: [][]float64{{0, 1}, {2, 0}}}
	return s.Stages[0].Setups
}

// uses has an entry for each field of a shop, which makes a plain shop of two jobs and three stages depend on that field.
var uses = map[string]func(s *shop.Shop){
	"Name":                func(s *shop.Shop) { s.Name = "North" },
	"Correlation":         func(s *shop.Shop) { s.Correlation = 0.5 },
	"HoldingCost":         func(s *shop.Shop) { s.HoldingCost = new(2.5) },
	"Factories":           func(s *shop.Shop) { *s = shop.Shop{Factories: []*shop.Shop{plainShop(), plainShop()}} },
	"Laws.Times":          func(s *shop.Shop) { s.Laws.Times = someLaw },
	"Laws.Setups":         func(s *shop.Shop) { s.Laws.Setups = someLaw; withSetups(s) },
	"Laws.Releases":       func(s *shop.Shop) { s.Laws.Releases, s.Jobs[0].Release = someLaw, 3 },
	"Clock.Start":         func(s *shop.Shop) { s.Clock.Start = "2027-03-01" },
	"Clock.Unit":          func(s *shop.Shop) { s.Clock.Unit = "hours" },
	"Clock.Zone":          func(s *shop.Shop) { s.Clock.Zone = "Europe/Berlin" },
	"Calendar.Shifts":     func(s *shop.Shop) { s.Calendar.Shifts = "Mon-Fri" },
	"Calendar.Holidays":   func(s *shop.Shop) { s.Calendar.Holidays = []string{"2027-03-26"} },
	"Customers.Levels":    func(s *shop.Shop) { s.Customers.Levels = 3 },
	"Customers.Penalties": func(s *shop.Shop) { s.Customers.Penalties = slices.Repeat([][]float64{{0, 0}}, 5) },
	"Products.Levels":     func(s *shop.Shop) { s.Products.Levels = 3 },
	"Products.Penalties":  func(s *shop.Shop) { s.Products.Penalties = slices.Repeat([][]float64{{1, 2}}, 5) },

	"Stages.Name":               func(s *shop.Shop) { s.Stages[1].Name = "Paint" },
	"Stages.Machines":           func(s *shop.Shop) { s.Stages[1].Machines = 2 },
	"Stages.BusyUntil":          func(s *shop.Shop) { s.Stages[1].BusyUntil = []float64{4} },
	"Stages.BusyUntilDates":     func(s *shop.Shop) { s.Stages[1].BusyUntilDates = []shop.Date{"2027-03-02"} },
	"Stages.Law":                func(s *shop.Shop) { s.Stages[1].Law = someLaw },
	"Stages.Breakdowns.Between": func(s *shop.Shop) { s.Stages[1].Breakdowns = &shop.Breakdowns{Between: 90} },
	"Stages.Breakdowns.Repair":  func(s *shop.Shop) { s.Stages[1].Breakdowns = &shop.Breakdowns{Between: 90, Repair: 2} },
	"Stages.Setups.Times":       func(s *shop.Shop) { withSetups(s) },
	"Stages.Setups.First":       func(s *shop.Shop) { withSetups(s).First = []float64{3, 4} },
	"Stages.Setups.NeedJob":     func(s *shop.Shop) { withSetups(s).NeedJob = true },
	"Stages.Setups.Law":         func(s *shop.Shop) { withSetups(s).Law = someLaw },
	"Stages.Setups.Families": func(s *shop.Shop) {
		withSetups(s).Families, s.Jobs[0].Family, s.Jobs[1].Family = []string{"red", "white"}, "white", "red"
	},

	"Jobs.Name":            func(s *shop.Shop) { s.Jobs[1].Name = "Gate" },
	"Jobs.OnMachine":       func(s *shop.Shop) { s.Jobs[1].OnMachine = 1 },
	"Jobs.Release":         func(s *shop.Shop) { s.Jobs[1].Release = 3 },
	"Jobs.ReleaseDate":     func(s *shop.Shop) { s.Jobs[1].ReleaseDate = "2027-03-02" },
	"Jobs.ReleaseLaw":      func(s *shop.Shop) { s.Jobs[1].Release, s.Jobs[1].ReleaseLaw = 3, someLaw },
	"Jobs.Due":             func(s *shop.Shop) { s.Jobs[1].Due = new(0.0) },
	"Jobs.DueDate":         func(s *shop.Shop) { s.Jobs[1].DueDate = "2027-03-02" },
	"Jobs.Weight":          func(s *shop.Shop) { s.Jobs[1].Weight = new(0.0) },
	"Jobs.Family":          func(s *shop.Shop) { s.Jobs[1].Family = "red" },
	"Jobs.Customer":        func(s *shop.Shop) { s.Jobs[1].Customer = 2 },
	"Jobs.Product":         func(s *shop.Shop) { s.Jobs[1].Product = 2 },
	"Jobs.Notes":           func(s *shop.Shop) { s.Jobs[1].Notes = map[string]string{"bin": "4"} },
	"Jobs.Operations.Mean": func(s *shop.Shop) { s.Jobs[1].Operations[1].Mean = 0.1 },
	"Jobs.Operations.Skip": func(s *shop.Shop) { s.Jobs[1].Operations[1] = shop.Operation{Skip: true} },
	"Jobs.Operations.Law":  func(s *shop.Shop) { s.Jobs[1].Operations[1].Law = someLaw },

	"Jobs.After":                  func(s *shop.Shop) { s.Jobs[0].After = []string{"2"} },
	"Jobs.Route.Stage":            func(s *shop.Shop) { withRoute(s).Stage = "M2" },
	"Jobs.Route.Label":            func(s *shop.Shop) { withRoute(s).Label = "Finish" },
	"Jobs.Route.Mean":             func(s *shop.Shop) { withRoute(s).Mean = 0.1 },
	"Jobs.Route.Law":              func(s *shop.Shop) { withRoute(s).Law = someLaw },
	"Jobs.Route.Wait":             func(s *shop.Shop) { withRoute(s).Wait = new(7.0) },
	"Jobs.Route.WaitLaw":          func(s *shop.Shop) { step := withRoute(s); step.Wait, step.WaitLaw = new(7.0), someLaw },
	"Jobs.Route.Machines.Machine": func(s *shop.Shop) { withMachines(s, shop.MachineTime{Machine: 2}) },
	"Jobs.Route.Machines.Mean": func(s *shop.Shop) {
		withMachines(s, shop.MachineTime{Machine: 1, Mean: 3}, shop.MachineTime{Machine: 2, Mean: 4.5})
	},
}

// withRoute sends the second job back to the first stage, and returns that step.
func withRoute(s *shop.Shop) *shop.Step {
	s.Jobs[1] = shop.Job{Route: []shop.Step{{Stage: "M3", Mean: 4}, {Stage: "M1", Mean: 6}}}
	return &s.Jobs[1].Route[1]
}

func withMachines(s *shop.Shop, machines ...shop.MachineTime) {
	s.Stages[0].Machines = 2
	*withRoute(s) = shop.Step{Stage: "M1", Machines: machines}
}

func plainShop() *shop.Shop {
	return &shop.Shop{Stages: make([]shop.Stage, 3), Jobs: []shop.Job{
		{Operations: []shop.Operation{{Mean: 1}, {Mean: 2}, {Mean: 3}}},
		{Operations: []shop.Operation{{Mean: 6}, {Mean: 5}, {Mean: 4}}},
	}}
}

// fieldsOf lists the paths to the fields of a struct, through its lists, pointers and inner structs.
func fieldsOf(t reflect.Type, prefix string) (paths []string) {
	for f := range t.Fields() {
		inner := f.Type
		for inner.Kind() == reflect.Pointer || inner.Kind() == reflect.Slice {
			inner = inner.Elem()
		}
		if inner.Kind() == reflect.Struct && inner.PkgPath() == t.PkgPath() && inner != reflect.TypeFor[shop.Shop]() {
			paths = append(paths, fieldsOf(inner, prefix+f.Name+".")...)
		} else {
			paths = append(paths, prefix+f.Name)
		}
	}
	return paths
}

// meaning copies each factory with its defaults spelt out, and each law moved to the times that take it.
// All other fields, known to this test or not, are kept as they are.
func meaning(s *shop.Shop) (factories []shop.Shop) {
	for _, part := range s.Split() {
		f := *part
		f.Stages, f.Jobs, f.Laws = slices.Clone(f.Stages), slices.Clone(f.Jobs), shop.Laws{}
		for k := range f.Stages {
			st := &f.Stages[k]
			st.Name, st.Machines, st.Law = part.StageName(k), max(st.Machines, 1), dist.Law{}
			if st.Setups != nil {
				st.Setups = new(*st.Setups)
				st.Setups.Law = st.Setups.Law.Or(part.Laws.Setups)
			}
		}
		for j := range f.Jobs {
			job := &f.Jobs[j]
			job.Name, job.Operations = part.JobName(j), slices.Clone(job.Operations)
			if job.Release != 0 {
				job.ReleaseLaw = job.ReleaseLaw.Or(part.Laws.Releases)
			}
			for k, op := range job.Operations {
				job.Operations[k].Law = op.Law.Or(part.Stages[k].Law).Or(part.Laws.Times)
			}
		}
		factories = append(factories, f)
	}
	return factories
}

func TestEveryFieldSurvivesEachFormatOrIsRefused(t *testing.T) {
	paths := slices.Sorted(slices.Values(fieldsOf(reflect.TypeFor[shop.Shop](), "")))
	if covered := slices.Sorted(maps.Keys(uses)); !slices.Equal(covered, paths) {
		t.Fatalf("give each field an entry in uses: the shop has\n%v, and uses has\n%v", paths, covered)
	}
	for _, path := range paths {
		lone := plainShop()
		uses[path](lone)
		if reflect.DeepEqual(meaning(lone), meaning(plainShop())) {
			t.Errorf("%s: its entry changes nothing", path)
		}
		shops := map[string]*shop.Shop{"alone": lone}
		if path != "Factories" {
			shops["in a factory"] = &shop.Shop{Factories: []*shop.Shop{plainShop(), lone}}
			outer, inner := *lone, &shop.Shop{Stages: lone.Stages, Jobs: lone.Jobs}
			outer.Stages, outer.Jobs, outer.Factories = nil, nil, []*shop.Shop{inner}
			shops["inherited"] = &outer
		}
		for where, s := range shops {
			for _, format := range []string{"json", "xlsx", "csv", "taillard"} {
				checkSurvival(t, path+" "+where+" as "+format, s, format)
			}
		}
	}
}

func checkSurvival(t *testing.T, name string, s *shop.Shop, format string) {
	t.Helper()
	holdsAll := format == "json" || format == "xlsx"
	back, err := roundTrip(t, s, format)
	if err != nil {
		if p, _ := problem.Of(err); holdsAll || p.Code != problem.Unsupported || p.Field == "" {
			t.Errorf("%s: got %v, with the code %q and the field %q", name, err, p.Code, p.Field)
		}
		return
	}
	if !holdsAll {
		back.Name = s.Name // Encode says that these formats leave out the shop's own name
	}
	if back.Name != s.Name || !reflect.DeepEqual(meaning(back), meaning(s)) {
		t.Errorf("%s:\n%+v came back as\n%+v", name, meaning(s), meaning(back))
	}
}
