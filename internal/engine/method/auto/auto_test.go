package auto

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func problemOf(s *shop.Shop, work float64, objectives ...objective.Objective) search.Problem {
	return search.Problem{
		Source: scenario.NewSource(model.New(s)), Objectives: objectives, Kernels: kernel.Best(),
		Budget: budget.Budget{Work: work}, Seed: 1, Threads: 2,
	}
}

// solveWithoutEnumeration lets a test hold the search itself against enumeration.
func solveWithoutEnumeration(ctx context.Context, p search.Problem) (search.Outcome, error) {
	r, err := newRun(ctx, p)
	if err != nil {
		return search.Outcome{}, err
	}
	outcome, err := r.improve()
	return r.conclude(outcome), err
}

type solver func(context.Context, search.Problem) (search.Outcome, error)

// bothSolvers is for tests on small shops, where Solve tries every order.
var bothSolvers = []solver{solveWithoutEnumeration, Solve}

// solved returns the finalists, each checked to be an order, and their selection values.
func solved(ctx context.Context, t *testing.T, solve solver, p search.Problem) (search.Outcome, [][]float64) {
	t.Helper()
	outcome, err := solve(ctx, p)
	if err != nil {
		t.Fatal(err)
	}
	for _, order := range outcome.Finalists {
		if !slices.Equal(slices.Sorted(slices.Values(order)), p.Source.Model.Listed()) || !slices.Equal(order[:len(p.Frozen)], p.Frozen) {
			t.Fatalf("%v is no order of the jobs that begins with %v", order, p.Frozen)
		}
	}
	values, err := search.Rescore(t.Context(), p, outcome.Finalists)
	if err != nil {
		t.Fatal(err)
	}
	return outcome, values
}

// few scales a number of cases down, but for the long tests.
func few(full int) int {
	if testing.Short() {
		return full / 8
	}
	return long.Or(full, full/8)
}

func randomObjectives(r *rand.Rand, count int) (objectives []objective.Objective) {
	for len(objectives) < count {
		m := objective.Measures()[r.IntN(len(objective.Measures()))]
		o := []objective.Objective{
			objective.Nominal(m), objective.Mean(m), objective.SD(m), objective.Percentile(1+98*r.Float64(), m), objective.CVaR(90, m),
		}[r.IntN(5)]
		if !slices.Contains(objectives, o) {
			objectives = append(objectives, o)
		}
	}
	return objectives
}

func TestEveryShopAndObjectiveGivesTheSameOnAnyMachine(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range few(80) {
		s := shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(40), 1+r.IntN(4), shoptest.RandomFeatures(r)))
		p := problemOf(s, math.Pow(10, 2+4.5*r.Float64()), randomObjectives(r, 1+r.IntN(4))...)
		if n := len(s.Jobs); i%3 == 0 {
			p.Frozen, p.Earlier = shoptest.Order(r, n)[:r.IntN(n+1)], shoptest.Order(r, n)[:r.IntN(n+1)]
		}
		outcome, values := solved(t.Context(), t, Solve, p)
		p.Threads, p.Kernels = 1+7*(i%2), kernel.Tiers()[i/2%len(kernel.Tiers())]
		p.Progress = func(float64, []int32, float64) {}
		again, same := solved(t.Context(), t, Solve, p)
		if !reflect.DeepEqual(again, outcome) || !reflect.DeepEqual(same, values) {
			t.Fatalf("%v: %d threads on %s find something else", p.Objectives, p.Threads, p.Kernels.Name)
		}
	}
}

func everyOrder(jobs int) (orders [][]int32) {
	for order := range shoptest.Orders(jobs) {
		orders = append(orders, slices.Clone(order))
	}
	return orders
}

func frontOf(values [][]float64) (front [][]float64) {
	for _, i := range pareto.Front(values) {
		front = append(front, values[i])
	}
	slices.SortFunc(front, slices.Compare)
	return front
}

func TestFixedTimesMatchEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range few(64) {
		f := shoptest.RandomFeatures(r)
		f.Laws, f.Due = false, true
		objectives := []objective.Objective{objective.Nominal(objective.Makespan)}
		for _, m := range r.Perm(len(objective.Measures()) - 1)[:4] {
			objectives = append(objectives, objective.Nominal(objective.Measures()[1+m]))
		}
		p := problemOf(shoptest.Random(r, 7, 2+r.IntN(3), f), 1e8, objectives[r.IntN(2):][:1+i/2%4]...)
		all, err := search.Rescore(t.Context(), p, everyOrder(7))
		if err != nil {
			t.Fatal(err)
		}
		outcome, values := solved(t.Context(), t, bothSolvers[i%2], p)
		got, want := frontOf(values), frontOf(all)
		missing := slices.DeleteFunc(slices.Clone(want), func(w []float64) bool {
			return slices.ContainsFunc(got, func(g []float64) bool { return pareto.Covers(g, w) })
		})
		if len(missing) > 0 || len(got) != len(want) || i%2 == 1 && !outcome.Optimal {
			t.Errorf("shop %d, %v: %d plans found, of %d; missing %v", i, p.Objectives, len(got), len(want), missing)
		}
	}
}

// truth scores orders on a large bank that neither search nor selection has seen.
func truth(t *testing.T, p search.Problem, orders [][]int32, blocks int) (values [][]float64) {
	bank, err := p.Source.Draw(scenario.Spec{Blocks: blocks, Seed: 12345})
	if err != nil {
		t.Fatal(err)
	}
	scorer := score.New(score.Banks{Kernels: kernel.Best(), Sampled: bank}, p.Objectives, new(float64))
	scorer.KeepDefinitions()
	for _, order := range orders {
		values = append(values, slices.Clone(scorer.Values(order, 4)))
	}
	return values
}

func needVectors(t *testing.T) {
	if testing.Short() || kernel.Best().Name == "go" {
		t.Skip("slow without vector code")
	}
}

func TestUncertainTimesMatchEnumeration(t *testing.T) {
	needVectors(t)
	r, span := rand.New(rand.NewPCG(3, 3)), objective.Makespan
	for i, o := range slices.Repeat([]objective.Objective{
		objective.Mean(span), objective.SD(span), objective.Percentile(90, span), objective.CVaR(90, span),
		objective.Mean(objective.Tardiness),
	}, 2)[long.Or(0, 3):long.Or(10, 5)] {
		s := shoptest.Random(r, 7, 3, shoptest.Features{Due: true})
		s.Laws.Times = dist.MustParse([]string{"exponential", "lognormal:cv=0.25", "lognormal:vmr=1"}[i%3])
		p := problemOf(s, 4e8, o)
		outcome, values := solved(t.Context(), t, bothSolvers[i%2], p)
		orders := everyOrder(7)
		rival := orders[search.Best(p, orders, truth(t, p, orders, 256))]
		sample := score.Sample{
			Source: p.Source, Seed: 99, Threads: 2, Measures: []objective.Measure{o.Measure}, Detailed: -1,
			Plans: model.PlansOf([][]int32{outcome.Finalists[search.Best(p, outcome.Finalists, values)], rival}),
		}
		sample.Grow(t.Context(), 20_000)
		if loss := score.Difference(o, sample.Values(0, o.Measure), sample.Values(1, o.Measure)); loss.Low > 0 {
			t.Errorf("%s, shop %d: the plan is worse than the best by enumeration, by %+v", o, i, loss)
		}
	}
}

func TestAnUncertainFrontHasTheHypervolumeOfEnumeration(t *testing.T) {
	needVectors(t)
	r := rand.New(rand.NewPCG(4, 4))
	objectives := []objective.Objective{
		objective.Mean(objective.Makespan), objective.Mean(objective.Tardiness),
		objective.SD(objective.Tardiness), objective.Mean(objective.Earliness),
	}
	for i := range long.Or(6, 2) {
		s := shoptest.Random(r, 7, 3, shoptest.Features{Due: true, Releases: i%2 == 1})
		s.Laws.Times = dist.MustParse("lognormal:cv=0.3")
		p := problemOf(s, 5e8, objectives[:2+i/2]...)
		outcome, values := solved(t.Context(), t, bothSolvers[i%2], p)
		var kept [][]int32
		for _, k := range pareto.Front(values) {
			kept = append(kept, outcome.Finalists[k])
		}
		volumes := pareto.Hypervolumes(frontOf(truth(t, p, kept, 256)), frontOf(truth(t, p, everyOrder(7), 256)))
		if volumes[0] < 0.99*volumes[1] {
			t.Errorf("shop %d: the hypervolume is %v, and by enumeration %v", i, volumes[0], volumes[1])
		}
	}
}

func TestASearchStopsAtTheLowerBound(t *testing.T) {
	p := problemOf(shoptest.Random(rand.New(rand.NewPCG(5, 5)), 60, 2, shoptest.Features{}), 0, objective.Mean(objective.Makespan))
	p.Budget = budget.Budget{Time: 24 * time.Hour}
	outcome, values := solved(t.Context(), t, Solve, p)
	best := values[search.Best(p, outcome.Finalists, values)][0]
	if !outcome.Optimal || best != p.Source.Model.LowerBound() {
		t.Errorf("optimal is %v at %v", outcome.Optimal, best)
	}
}

func TestAnEndedContextStillGivesOrders(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for i := range long.Or(16, 6) {
		s := shoptest.Random(r, 5+25*(i%2), 3, shoptest.RandomFeatures(r))
		if outcome, _ := solved(ctx, t, Solve, problemOf(s, 1e9, randomObjectives(r, 1+i%3)...)); outcome.Enumerated {
			t.Error("the search claims to have tried every order")
		}
	}
}

// A feature that a special path does not name leaves the search to the plain timetable, and proves nothing.
func TestAnUnknownFeatureGivesNoOptimum(t *testing.T) {
	for _, o := range []objective.Objective{objective.Nominal(objective.Flowtime), objective.Mean(objective.Makespan)} {
		for _, jobs := range []int{4, 12} {
			s := shoptest.Random(rand.New(rand.NewPCG(7, 7)), jobs, 2, shoptest.Features{})
			s.Laws.Times = dist.MustParse("lognormal:cv=0.25")
			p := problemOf(s, 1e7, o)
			known, _ := solved(t.Context(), t, Solve, p)
			p.Source = scenario.NewSource(shoptest.WithUnknown(p.Source.Model))
			unknown, values := solved(t.Context(), t, Solve, p)
			provable := jobs == 4 && o.Statistic == objective.StatNominal
			if known.Optimal != provable || unknown.Optimal || provable && !unknown.Enumerated {
				t.Errorf("%s on %d jobs: %+v, and with an unknown feature %+v", o, jobs, known, unknown)
			}
			// The first finalist is the shop's own order.
			if search.Best(p, unknown.Finalists, values) == 0 {
				t.Errorf("%s on %d jobs: nothing beats the shop's own order", o, jobs)
			}
		}
	}
}

// A block of scenarios takes a plain timetable for each lane, where the mean times take one.
func TestTheSearchKeepsToItsBudgetOnPlainTimetables(t *testing.T) {
	const work = 5e7
	s := shoptest.Random(rand.New(rand.NewPCG(8, 8)), 5, 3, shoptest.Features{})
	s.Laws.Times = dist.MustParse("lognormal:cv=0.25")
	p := problemOf(s, work, objective.Mean(objective.Makespan))
	p.Source = scenario.NewSource(shoptest.WithUnknown(p.Source.Model))
	if outcome, _ := solved(t.Context(), t, Solve, p); outcome.Work > 1.5*work {
		t.Errorf("the search did %.3g of work, for a budget of %.3g", outcome.Work, work)
	}
}
