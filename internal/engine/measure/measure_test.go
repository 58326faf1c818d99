package measure

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// shopOf returns a shop of one stage, with a job for each time.
func shopOf(times ...float64) *shop.Shop {
	s := &shop.Shop{Stages: make([]shop.Stage, 1)}
	for _, time := range times {
		s.Jobs = append(s.Jobs, shop.Job{Operations: []shop.Operation{{Mean: time}}})
	}
	return s
}

func run(s *shop.Shop, order ...int32) *timetable.Table {
	return timetable.Nominal(model.New(s), order, 0)
}

func TestEveryMeasureIsDescribed(t *testing.T) {
	for _, name := range objective.Measures() {
		if m := Of(name); m == nil || m.Words == "" || m.Value == nil {
			t.Errorf("%s has the entry %+v", name, m)
		}
	}
	if len(catalogue) != len(objective.Measures()) {
		t.Errorf("there are %d entries for %d measures", len(catalogue), len(objective.Measures()))
	}
}

func TestMeasures(t *testing.T) {
	// In the order 4, 1, 2, 3 the jobs end at 1, 5, 7 and 10.
	s := shopOf(4, 2, 3, 1)
	s.Jobs[0].Due, s.Jobs[1].Due, s.Jobs[2].Due = new(3.0), new(12.0), new(4.0)
	s.Jobs[0].Weight, s.Jobs[1].Release = new(2.5), 2
	s.Jobs[0].Customer, s.Jobs[1].Customer, s.Jobs[2].Customer, s.Jobs[3].Customer = 4, 1, 2, 1
	s.Jobs[0].Product = 1
	s.Products.Penalties = [][]float64{{1, 20, 3, 4}, {5, 6, 7, 300}}
	table := run(s, 3, 0, 1, 2)
	for name, want := range map[objective.Measure]float64{
		objective.Makespan: 10, objective.Flowtime: 21, objective.Tardiness: 8, objective.WeightedTardiness: 11,
		objective.MaxTardiness: 6, objective.TardyJobs: 2, objective.Earliness: 5, objective.EarlinessTardiness: 13,
		objective.SetupTime: 0, objective.CustomerImportance: (4 + 3) + (8 + 0), objective.ProductImportance: 320,
	} {
		if got := Of(name).Value(table); got != want {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestAJobThatEndsOnItsDueDateIsOnTime(t *testing.T) {
	s := shopOf(0.1, 0.2)
	s.Jobs[1].Due = new(0.3)
	if got := Of(objective.TardyJobs).Value(run(s, 0, 1)); got != 0 {
		t.Errorf("%v jobs are late", got)
	}
}

// The marks of each entry are held against what its Value does.
func TestMarksAreTrue(t *testing.T) {
	r, fell := rand.New(rand.NewPCG(1, 1)), map[objective.Measure]bool{}
	for range 300 {
		m := model.New(shoptest.Random(r, 2+r.IntN(8), 1+r.IntN(3), shoptest.RandomFeatures(r)))
		order := shoptest.Order(r, m.Jobs)
		table, later := timetable.Nominal(m, order, 0), timetable.Nominal(m, order, 0)
		later.Ends[r.IntN(m.Jobs)] += 20
		forecast := timetable.NewTable(m)
		forecast.Run(order, &m.Means)
		for i := range catalogue {
			d := &catalogue[i]
			value := d.Value(table)
			if value < 0 || value > d.Limit(m.Jobs) || d.AlwaysZero(m.Given) && value != 0 {
				t.Fatalf("%s is %v for %d jobs with the data %b", d.Name, value, m.Jobs, m.Given)
			}
			if got := d.Value(forecast); got != value {
				t.Fatalf("%s is %v, but %v in the table of a forecast, which has no Slots", d.Name, value, got)
			}
			fell[d.Name] = fell[d.Name] || d.Value(later) < value
		}
	}
	for _, d := range catalogue {
		if fell[d.Name] != d.Irregular {
			t.Errorf("%s: a later finish lowers it: %v", d.Name, fell[d.Name])
		}
	}
}

func TestFactoriesCombineAsJobsDo(t *testing.T) {
	both := shopOf(4, 7)
	both.Stages[0].Machines, both.Jobs[0].Due, both.Jobs[1].Due = 2, new(1.0), new(2.0)
	one, other := shopOf(4), shopOf(7)
	one.Jobs[0].Due, other.Jobs[0].Due = new(1.0), new(2.0)
	for _, d := range catalogue {
		if got, want := d.Combine(d.Value(run(one, 0)), d.Value(run(other, 0))), d.Value(run(both, 0, 1)); got != want {
			t.Errorf("%s of two factories is %v, and of their jobs in one shop %v", d.Name, got, want)
		}
	}
}

func TestLackingNamesTheFirstThingToGive(t *testing.T) {
	for _, c := range []struct {
		name  objective.Measure
		given model.Data
		want  string
	}{
		{objective.Flowtime, 0, ""},
		{objective.SetupTime, model.DueDates, "setups"},
		{objective.SetupTime, model.SetupMatrix, ""},
		{objective.WeightedTardiness, 0, "due dates"},
		{objective.WeightedTardiness, model.DueDates, "weights"},
		{objective.CustomerImportance, model.DueDates | model.ProductLevels, "customer levels"},
		{objective.ProductImportance, model.DueDates | model.CustomerLevels, "product levels"},
		{objective.ProductImportance, model.DueDates | model.ProductLevels, ""},
	} {
		if got, _, _ := strings.Cut(Of(c.name).Lacking(c.given), ","); got != c.want {
			t.Errorf("%s with the data %b lacks %q, want %q", c.name, c.given, got, c.want)
		}
	}
	for _, d := range catalogue {
		for kind := model.Data(1); kind != 0; kind <<= 1 {
			if d.Needs.Has(kind) && d.Lacking(^kind) == "" {
				t.Errorf("%s needs the data %b, and nothing says how to give it", d.Name, kind)
			}
		}
	}
}

func TestInObjectivesListsEachMeasureOnce(t *testing.T) {
	got := InObjectives([]objective.Objective{
		objective.Mean(objective.Tardiness), objective.Mean(objective.Makespan), objective.SD(objective.Tardiness),
	})
	if !slices.Equal(got, []objective.Measure{objective.Tardiness, objective.Makespan}) {
		t.Errorf("the measures are %v", got)
	}
}
