package method

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

var (
	nominalMakespan  = objective.Nominal(objective.Makespan)
	nominalTardiness = objective.Nominal(objective.Tardiness)
	meanMakespan     = objective.Mean(objective.Makespan)
	meanTardiness    = objective.Mean(objective.Tardiness)
	// fromPapers is the catalogue without our own search, and simheuristics is that without the baselines.
	fromPapers    = catalogue[1:]
	simheuristics = fromPapers[:5]
)

func problemOf(t *testing.T, s *shop.Shop, work float64, objectives ...objective.Objective) search.Problem {
	t.Helper()
	if err := s.Validate(); err != nil {
		t.Fatal(err)
	}
	return search.Problem{
		Source: scenario.NewSource(model.New(s)), Objectives: objectives, Kernels: kernel.Best(),
		Budget: budget.Budget{Work: work}, Effort: 0.05, Seed: 1, Threads: 1,
	}
}

func find(t *testing.T, name string) *Method {
	t.Helper()
	m, err := Choose(name, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// solve runs a method and checks what holds of every outcome.
func solve(ctx context.Context, t *testing.T, name string, p search.Problem) search.Outcome {
	t.Helper()
	m := find(t, name)
	outcome, err := m.Solve(ctx, p)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	own := outcome.Finalists
	if outcome.Enumerated && !search.Sampled(p.Source, p.Objectives) {
		// The finalists of a second enumeration, in exact times, may follow the method's own.
		own = enumeratedInTicks(t, m, p)
	}
	n := len(own)
	if n == 0 || n > 1 && (m.oneObjective || len(p.Objectives) == 1) || len(search.Distinct(own)) != n {
		t.Fatalf("%s gives %v", name, own)
	}
	orders := outcome.Finalists
	if name == "sim-gneh" {
		orders = outcome.Bracket
		if !search.Holds(orders, outcome.Finalists[0]) {
			t.Fatalf("the pick is no finalist: %+v", outcome)
		}
	}
	for _, order := range orders {
		if !slices.Equal(slices.Sorted(slices.Values(order)), p.Source.Model.Listed()) {
			t.Fatalf("%s gives %v", name, order)
		}
	}
	return outcome
}

// enumeratedInTicks returns the orders that exhaustive itself finds.
func enumeratedInTicks(t *testing.T, m *Method, p search.Problem) [][]int32 {
	t.Helper()
	p.Progress = nil
	p, errCheck := m.admit(p)
	frame, errRun := search.NewRun(t.Context(), p)
	if err := errors.Join(errCheck, errRun); err != nil {
		t.Fatal(err)
	}
	outcome, err := exhaustive(run{frame})
	if err != nil {
		t.Fatal(err)
	}
	return outcome.Finalists
}

func atMeans(m *model.Model, order []int32, name objective.Measure) float64 {
	table := timetable.NewTable(m)
	table.Run(order, &m.Means)
	return measure.Of(name).Value(table)
}

// fullShop has the data that every method needs.
func fullShop(random *rand.Rand, jobs, stages int, f shoptest.Features) *shop.Shop {
	f.Due, f.Levels = true, true
	s := shoptest.Random(random, jobs, stages, f)
	s.Jobs[0].Customer, s.Jobs[0].Product = 1, 1
	return s
}

func nehMakespan(t *testing.T, instance int) float64 {
	t.Helper()
	s, err := shopfile.Read(fmt.Sprint("taillard:", instance))
	if err != nil {
		t.Fatal(err)
	}
	p := problemOf(t, s, 1)
	outcome := solve(t.Context(), t, "neh", p)
	if !outcome.Finished {
		t.Error("a budget in work cut NEH short")
	}
	return atMeans(p.Source.Model, outcome.Finalists[0], objective.Makespan)
}

func TestNEH(t *testing.T) {
	for instance, want := range map[int]float64{1: 1286, 2: 1365, 11: 1680} {
		if got := nehMakespan(t, instance); got != want {
			t.Errorf("ta%03d: got %v, want %v", instance, got, want)
		}
	}
}

func TestNEHOnAllOfTaillard(t *testing.T) {
	corpus := os.Getenv("FLOWCAST_CORPUS")
	text, err := os.ReadFile(filepath.Join(corpus, "..", "reference", "taillard.csv"))
	if corpus == "" || os.IsNotExist(err) {
		t.Skip("no reference figures beside FLOWCAST_CORPUS")
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) != 121 {
		t.Fatal(len(rows), err)
	}
	gap := 0.0
	for i, row := range rows[1:] {
		best, err := strconv.ParseFloat(row[slices.Index(rows[0], "best_makespan")], 64)
		if err != nil {
			t.Fatal(err)
		}
		gap += 100 * (nehMakespan(t, i+1)/best - 1) / 120
	}
	t.Logf("%.3f %% above the best known", gap)
	if math.Abs(gap-3.3) > 0.15 {
		t.Error("want about 3.3 %")
	}
}

func TestRules(t *testing.T) {
	s := withDue(line([]float64{1}, []float64{6}, []float64{2}, []float64{1}), 50, 4, 5)
	s.Jobs[0].Release, s.Jobs[2].Release = 1, 0.5
	// Job 2 before job 1 is late by 4.5 in all, and after it by 5.
	for name, want := range map[string][]int32{"edd": {1, 2, 0, 3}, "erd": {1, 3, 2, 0}, "neh-edd": {2, 1, 0, 3}} {
		wantOrder(t, name, solve(t.Context(), t, name, problemOf(t, s, 1)).Finalists[0], want...)
	}
}

func TestENS2EndsWhereNoSwapHelps(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 20 {
		p := problemOf(t, fullShop(random, 12, 3, shoptest.Features{Parallel: true, Releases: true}), 1e9)
		m, outcome := p.Source.Model, solve(t.Context(), t, "ens2", p)
		value := atMeans(m, outcome.Finalists[0], objective.Tardiness)
		if start := solve(t.Context(), t, "neh-edd", p).Finalists[0]; !outcome.Finished || value > atMeans(m, start, objective.Tardiness) {
			t.Fatalf("%+v is unfinished or worse than its start", outcome)
		}
		for a, b := range pairs(m.Jobs) {
			order := slices.Clone(outcome.Finalists[0])
			search.Swap(order, a, b)
			if atMeans(m, order, objective.Tardiness) < value-1e-6 {
				t.Fatalf("%v is better than %v", order, outcome.Finalists[0])
			}
		}
	}
}

// On five jobs, exhaustive equals the plain rules on every order, and each published
// method reaches an order that nothing dominates.
func TestAgainstEveryOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range long.Or(15, 4) {
		f := shoptest.RandomFeatures(random)
		f.Laws, f.Decimals = false, false
		p := problemOf(t, fullShop(random, 5, 3, f), 3e6, nominalMakespan, nominalTardiness)
		points := func(orders [][]int32) (points [][]float64) {
			for _, order := range orders {
				m := p.Source.Model
				points = append(points, []float64{atMeans(m, order, objective.Makespan), atMeans(m, order, objective.Tardiness)})
			}
			return points
		}
		var orders [][]int32
		for order := range shoptest.Orders(5) {
			orders = append(orders, slices.Clone(order))
		}
		want := points(pareto.At(orders, pareto.Front(points(orders))))
		slices.SortFunc(want, slices.Compare)
		outcome := solve(t.Context(), t, "exhaustive", p)
		if got := points(outcome.Finalists); !reflect.DeepEqual(got, want) || !outcome.Optimal || !outcome.Enumerated {
			t.Fatalf("got %v, want %v", got, want)
		}
		p.Effort, p.Params = 0.3, map[string]float64{mutation: 0.5}
		if got := points(solve(t.Context(), t, "nsga2", p).Finalists); !reflect.DeepEqual(got, want) {
			t.Errorf("nsga2: got %v, want %v", got, want)
		}
		for _, name := range []string{"grasp-paes", "mc-sim-grasp"} {
			p.Params = map[string]float64{alpha: 1}
			got := points(solve(t.Context(), t, name, p).Finalists)
			if !slices.ContainsFunc(want, func(point []float64) bool { return slices.Equal(point, got[0]) }) {
				t.Errorf("%s: got %v, want points of %v", name, got, want)
			}
		}
		p.Objectives, p.Params = p.Objectives[:1], nil
		for _, name := range []string{"exhaustive", "sim-ils", "sim-gneh"} {
			if got := points(solve(t.Context(), t, name, p).Finalists)[0][0]; got != want[0][0] {
				t.Errorf("%s: got %v, want %v", name, got, want[0][0])
			}
		}
	}
}

func someObjectives(random *rand.Rand, m *Method) (objectives []objective.Objective) {
	n := random.IntN(5)
	if m.oneObjective {
		n = min(n, 1)
	}
	for _, i := range random.Perm(len(objective.Measures()))[:n] {
		measure := objective.Measures()[i]
		choices := aims(objective.Nominal(measure), objective.Mean(measure), objective.Percentile(90, measure), objective.CVaR(80, measure))
		if !m.movesAtMeans {
			choices = append(choices, objective.SD(measure))
		}
		objectives = append(objectives, choices[random.IntN(len(choices))])
	}
	return objectives
}

func TestAnyShopOnAnyThreads(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	zeros := withDue(line([]float64{0, 0}, []float64{0, 0}, []float64{0, 0}), 0)
	zeros.Jobs[0].Customer, zeros.Jobs[0].Product = 1, 1
	shops := []*shop.Shop{zeros, zeros}
	for i := range long.Or(30, 12) {
		shops = append(shops, fullShop(random, []int{1, 2, 3, 5, 12, 35}[i%6], 1+random.IntN(4), shoptest.RandomFeatures(random)))
	}
	for i, s := range shops {
		for _, m := range fromPapers {
			if m.mostJobs > 0 && len(s.Jobs) > m.mostJobs {
				continue
			}
			p := problemOf(t, s, []float64{1, 1e6}[min(i%5, 1)], someObjectives(random, m)...)
			if _, err := m.Check(p.Source.Model, p.Objectives, map[string]float64{maxRuns: 100}); err == nil {
				p.Params = map[string]float64{maxRuns: 100}
			}
			alone, last := solve(t.Context(), t, m.Name, p), 0.0
			p.Threads, p.Progress = 3, func(done float64, order []int32, value float64) {
				if done < last || len(order) != len(s.Jobs) || math.IsNaN(value) {
					t.Errorf("%s: progress %v after %v, with %v at %v", m.Name, done, last, order, value)
				}
				last = done
			}
			if shared := solve(t.Context(), t, m.Name, p); !reflect.DeepEqual(alone, shared) || last != 1 {
				t.Fatalf("%s on shop %d for %v: one thread gives %+v, and three %+v at %v", m.Name, i, p.Objectives, alone, shared, last)
			}
		}
	}
}

func TestContextEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for _, m := range fromPapers {
		jobs := 300
		if m.mostJobs > 0 {
			jobs = m.mostJobs
		}
		p := problemOf(t, fullShop(random, jobs, 3, shoptest.Features{Parallel: true, Laws: true}), 1e15)
		p.Effort, p.Threads = 1e6, 2
		for _, after := range []time.Duration{0, 20 * time.Millisecond} {
			ctx, cancel := context.WithTimeout(t.Context(), after)
			outcome := solve(ctx, t, m.Name, p)
			cancel()
			if after == 0 && (outcome.Enumerated || outcome.Finished != (m.Name == "edd" || m.Name == "erd")) {
				t.Errorf("%s: %+v", m.Name, outcome)
			}
		}
	}
}

func TestTimeIsUsedUp(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	for _, m := range simheuristics {
		for _, jobs := range []int{1, 4} {
			p := problemOf(t, fullShop(random, jobs, 2, shoptest.Features{Laws: true}), 0)
			p.Budget.Time, p.Effort, p.Threads = 30*time.Millisecond, 0, 2
			began := time.Now()
			if outcome := solve(t.Context(), t, m.Name, p); time.Since(began) < p.Budget.Time || outcome.Finished {
				t.Errorf("%s ended after %v", m.Name, time.Since(began))
			}
		}
	}
}

func TestCountsReplaceTheWork(t *testing.T) {
	s := fullShop(rand.New(rand.NewPCG(11, 11)), 20, 5, shoptest.Features{Laws: true})
	for name, param := range map[string]string{"sim-gneh": iterations, "nsga2": generations} {
		found := func(work, effort, steps float64) search.Outcome {
			p := problemOf(t, s, work)
			p.Effort, p.Params = effort, map[string]float64{param: steps}
			return solve(t.Context(), t, name, p)
		}
		want := found(1, 1, 40)
		if !reflect.DeepEqual(found(1e8, 4, 10), want) {
			t.Errorf("%s does not go by %s times the effort", name, param)
		}
		if reflect.DeepEqual(found(1, 1, 1), want) {
			t.Errorf("%s finds the same in 1 and in 40 %s", name, param)
		}
	}
}
