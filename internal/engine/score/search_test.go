package score_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/method/auto"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
)

// The search sees a model with an unknown feature, and so only the reference simulation. The
// vector engines, which see the same model without it, then judge every order on other scenarios.
func TestASearchThroughTheReferenceFindsTheOptimum(t *testing.T) {
	if testing.Short() {
		t.Skip("the search takes minutes under emulation, and uses no vector loop")
	}
	r := rand.New(rand.NewPCG(1, 1))
	objectives := []objective.Objective{
		objective.Nominal(objective.Makespan), objective.Nominal(objective.WeightedTardiness), objective.Nominal(objective.SetupTime),
		objective.Nominal(objective.EarlinessTardiness), objective.Mean(objective.Flowtime), objective.Percentile(90, objective.Makespan),
		objective.CVaR(80, objective.Tardiness), objective.Nominal(objective.TardyJobs), objective.Mean(objective.MaxTardiness),
	}
	for i := range long.Or(2*len(objectives), 6) {
		o, f := objectives[i%len(objectives)], shoptest.RandomFeatures(r)
		f.Due, f.Weights, f.Setups, f.Laws = true, true, true, false
		// The work is too little to try every order.
		jobs, work, within := 8, 4e7, 1e-6
		if o.Statistic != objective.StatNominal {
			jobs, work, within = 7, 2e8, 0.01
		}
		s := shoptest.Random(r, jobs, 2, f)
		s.Laws.Times = dist.MustParse("lognormal:cv=0.2")
		m := model.New(s)
		outcome, err := auto.Solve(t.Context(), search.Problem{
			Source: scenario.NewSource(shoptest.WithUnknown(m)), Objectives: []objective.Objective{o},
			Kernels: kernel.Best(), Budget: budget.Budget{Work: work}, Seed: 1, Threads: 2,
		})
		if err != nil || outcome.Enumerated {
			t.Fatalf("%s: the error is %v, and every order was tried: %v", o, err, outcome.Enumerated)
		}
		judge, found, best := newJudge(t, m, o), math.Inf(1), math.Inf(1)
		for _, order := range outcome.Finalists {
			found = min(found, judge.Value(order))
		}
		for order := range shoptest.Orders(m.Jobs) {
			best = min(best, judge.Value(order))
		}
		if found > best*(1+within) {
			t.Errorf("%s with %v: the search finds %v, and the optimum is %v", o, m.Uses, found, best)
		}
	}
}

func newJudge(t *testing.T, m *model.Model, o objective.Objective) *score.Scorer {
	src, banks := scenario.NewSource(m), score.Banks{Kernels: kernel.Best()}
	var err error
	if banks.Nominal, err = src.Draw(scenario.Spec{SetupTotal: true}); err != nil {
		t.Fatal(err)
	}
	if banks.Sampled, err = src.Draw(scenario.Spec{Blocks: 16, Seed: 99, SetupTotal: true}); err != nil {
		t.Fatal(err)
	}
	return score.New(banks, []objective.Objective{o}, new(float64))
}
