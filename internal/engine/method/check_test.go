package method

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
)

func TestRefusals(t *testing.T) {
	plain := model.New(line(slices.Repeat([][]float64{{1}}, 11)...))
	due := model.New(withDue(line([]float64{1}), 1))
	for _, c := range []struct {
		name       string
		model      *model.Model
		objectives []objective.Objective
		params     map[string]float64
		want       string
	}{
		{"exhaustive", plain, nil, nil, "up to 10 jobs, and the shop has 11"},
		{"edd", plain, aims(meanMakespan), nil, `needs due dates, and no job has any; add a column "due"`},
		{"nsga2", plain, nil, nil, `"due", or give other objectives`},
		{"mc-sim-grasp", due, nil, nil, "customer levels and product levels"},
		{"sim-ils", due, aims(meanMakespan, meanTardiness), nil, "takes one objective"},
		{"sim-gneh", due, aims(objective.SD(objective.Makespan)), nil, "it supports the nominal value"},
		{"nsga2", due, slices.Repeat(aims(meanMakespan), 5), nil, "up to 4 objectives"},
		{"neh", due, nil, map[string]float64{alpha: 1}, "no parameters"},
		{"sim-ils", due, nil, map[string]float64{alpha: 1}, "it has runs, final-runs, list"},
		{"nsga2", due, nil, map[string]float64{population: 2.5}, "a whole number from 2 to 10000"},
		{"grasp-paes", due, nil, map[string]float64{alpha: math.NaN()}, "a number from 0 to 1"},
		{"grasp-paes", due, nil, map[string]float64{maxRuns: 10}, "above max-runs"},
	} {
		if _, err := find(t, c.name).Check(c.model, c.objectives, c.params); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
	if _, err := Choose("tabu", nil); err == nil || !strings.Contains(err.Error(), "sim-gneh") {
		t.Errorf("an unknown method: %v", err)
	}
	filled, err := find(t, "sim-ils").Check(plain, nil, map[string]float64{listSize: 3})
	if want := (map[string]float64{shortRuns: 600, finalRuns: 1000, listSize: 3}); err != nil || !reflect.DeepEqual(filled, want) {
		t.Errorf("filled in %v, %v", filled, err)
	}
}

func TestParametersAtTheirLimits(t *testing.T) {
	s := fullShop(rand.New(rand.NewPCG(12, 12)), 4, 2, shoptest.Features{Laws: true})
	for _, m := range fromPapers {
		for _, param := range m.Params {
			for _, value := range []float64{param.Min, min(param.Max, long.Or(1000.0, 100))} {
				p := problemOf(t, s, 1e5)
				p.Params = map[string]float64{param.Name: value}
				if param.Name == maxRuns {
					p.Params[minRuns] = 1
				}
				solve(t.Context(), t, m.Name, p)
			}
		}
	}
}

func TestEveryMethodRefusesAFeatureThatItDoesNotName(t *testing.T) {
	p := problemOf(t, fullShop(rand.New(rand.NewPCG(13, 13)), 4, 2, shoptest.Features{Parallel: true}), 1e5)
	p.Source = scenario.NewSource(shoptest.WithUnknown(p.Source.Model))
	for _, m := range All() {
		_, errCheck := m.Check(p.Source.Model, nil, nil)
		_, errSolve := m.Solve(t.Context(), p)
		_, _, errEnumerate := m.Enumerate(t.Context(), p, 1, p.NewJudge)
		want := fmt.Sprintf("the method %s cannot plan with %v; leave that out of the shop", m.Name, shoptest.Unknown)
		for _, err := range []error{errCheck, errSolve, errEnumerate} {
			if got, _ := problem.Of(err); err == nil || got.Code != problem.Unsupported || err.Error() != want {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	onLines := *find(t, "neh")
	onLines.Supports = model.KeepOrder
	_, err := onLines.Check(&model.Model{Uses: model.ParallelMachines | model.Releases}, nil, nil)
	if want := "the method neh cannot plan with parallel machines; use auto"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestOnlyOurOwnSearchReplans(t *testing.T) {
	p := problemOf(t, fullShop(rand.New(rand.NewPCG(14, 14)), 5, 2, shoptest.Features{}), 1e5)
	p.Frozen = []int32{3, 1}
	for _, order := range solve(t.Context(), t, "", p).Finalists {
		wantOrder(t, "the frozen jobs", order[:2], p.Frozen...)
	}
	for _, m := range fromPapers {
		if _, err := m.Solve(t.Context(), p); err == nil || !strings.Contains(err.Error(), "plans from scratch") {
			t.Errorf("%s: %v", m.Name, err)
		}
	}
	if _, err := Choose("", map[string]float64{alpha: 1}); err == nil || !strings.Contains(err.Error(), "name the method") {
		t.Errorf("parameters without a method: %v", err)
	}
}

func TestEnumerateIsForMethodsThatTryEveryOrder(t *testing.T) {
	p := problemOf(t, fullShop(rand.New(rand.NewPCG(15, 15)), 6, 2, shoptest.Features{}), 1, nominalMakespan)
	for _, c := range []struct {
		name string
		work float64
		want bool
	}{{"auto", 719, false}, {"auto", 720, true}, {"exhaustive", 1, true}, {"neh", 1e9, false}} {
		p.Budget.Work = c.work
		outcome, ok, err := find(t, c.name).Enumerate(t.Context(), p, 1, p.NewJudge)
		if err != nil || ok != c.want || outcome.Optimal != c.want {
			t.Errorf("%+v: got %v, %+v, %v", c, ok, outcome, err)
		}
	}
}
