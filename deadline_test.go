package flowcast_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func factories(parts ...*shop.Shop) *shop.Shop { return &shop.Shop{Factories: parts} }

// plainFinish simulates one factory from a start, with none of the product's code.
// Times are exponential where cv is 1 and otherwise lognormal; releases are fixed.
func plainFinish(r *rand.Rand, s *shop.Shop, cv float64, plan flowcast.FactoryPlan) float64 {
	type waiting struct {
		job *shop.Job
		at  float64
	}
	queue := make([]waiting, len(plan.Sequence))
	for i, name := range plan.Sequence {
		queue[i].job = &s.Jobs[name[0]-'1']
		queue[i].at = queue[i].job.Release
	}
	sigma := math.Sqrt(math.Log1p(cv * cv))
	for k, stage := range s.Stages {
		free := slices.Repeat([]float64{*plan.Start}, max(stage.Machines, 1))
		for i, w := range queue {
			factor := r.ExpFloat64()
			if cv != 1 {
				factor = math.Exp(sigma*r.NormFloat64() - sigma*sigma/2)
			}
			machine := slices.Index(free, slices.Min(free))
			free[machine] = max(free[machine], w.at) + factor*w.job.Operations[k].Mean
			queue[i].at = free[machine]
		}
		slices.SortStableFunc(queue, func(a, b waiting) int { return int(math.Copysign(1, a.at-b.at)) })
	}
	return queue[len(queue)-1].at
}

func TestAPlainSimulationMeetsTheDeadlineAsPromised(t *testing.T) {
	const deadline, runs = 200.0, 150_000
	parts, cvs := []*shop.Shop{
		shopOfTimes("exponential", []float64{3, 6}, []float64{8, 2}, []float64{4, 4}),
		shopOfTimes("lognormal:cv=0.3", []float64{20, 5}, []float64{15, 9}, []float64{12, 7}),
		shopOfTimes("lognormal:cv=0.1", []float64{30, 25}, []float64{10, 40}),
		shopOfTimes("lognormal:cv=0.5", []float64{9, 3}, []float64{7, 8}),
	}, []float64{1, 0.3, 0.1, 0.5}
	// These releases bind in some runs, the first in a hybrid shop.
	parts[1].Stages[0].Machines, parts[1].Jobs[2].Release, parts[3].Jobs[0].Release = 2, 160, 150
	r := rand.New(rand.NewPCG(8, 8))
	for count := 1; count <= len(parts); count++ {
		for i, p := range []float64{0.8, 0.9, 0.95, 0.99} {
			if long.Or(testing.Short(), true) && (count != 3 || i > 0) {
				continue
			}
			o := flowcast.Options{Deadline: new(deadline), Confidence: p, Effort: 0.1, Runs: 50_000}
			if (count+i)%3 == 0 {
				o.Allocation = flowcast.AllocateEqual
			}
			plan, hits := solved(t, factories(parts[:count]...), o).Best(), 0.0
			for range runs {
				last := 0.0
				for k, f := range plan.Factories {
					last = max(last, plainFinish(r, parts[k], cvs[k], f))
				}
				if last <= deadline {
					hits++
				}
			}
			se := math.Sqrt(p * (1 - p) / runs)
			if !plan.Deadline.Met || math.Abs(hits/runs-p) > 3.5*se ||
				math.Abs(*plan.Probability-p) > 2*(*plan.ProbabilityHigh-*plan.Probability) {
				t.Errorf("%d factories at %v: the plan says %v, met %v, and a plain simulation %.4f",
					count, p, *plan.Probability, plan.Deadline.Met, hits/runs)
			}
		}
	}
}

func TestStartsOfExponentialJobsHaveAClosedForm(t *testing.T) {
	const deadline, p = 500.0, 0.9
	means, costs := []float64{2, 10, 40}, []float64{5, 1, 1}
	s := factories()
	for i, mean := range means {
		s.Factories = append(s.Factories, shopOfTimes("exponential", []float64{mean}))
		s.Factories[i].HoldingCost = &costs[i]
	}
	// A lead time is −mean·log(risk). At the least cost, each risk is w/(w + λ) with
	// w = cost·mean, and λ makes the product of the probabilities p.
	risk, low, high := func(i int, lambda float64) float64 { return 1 / (1 + lambda/(costs[i]*means[i])) }, 0.0, 1e6
	for range 60 {
		if mid := (low + high) / 2; (1-risk(0, mid))*(1-risk(1, mid))*(1-risk(2, mid)) < p {
			low = mid
		} else {
			high = mid
		}
	}
	for allocation, tolerance := range map[flowcast.Allocation]float64{flowcast.AllocateEqual: 0.007, flowcast.AllocateBest: 0.01} {
		result, cost := solved(t, s, flowcast.Options{Deadline: new(deadline), Allocation: allocation, Runs: 1000}), 0.0
		for i, f := range result.Best().Factories {
			want := -means[i] * math.Log(risk(i, low))
			if allocation == flowcast.AllocateEqual {
				want = -means[i] * math.Log(1-math.Cbrt(p))
			}
			if cost += costs[i] * want; math.Abs((deadline-*f.Start)/want-1) > tolerance {
				t.Errorf("%s: factory %d has a lead time of %v, want %v", allocation, i, deadline-*f.Start, want)
			}
		}
		if got := result.Best().Deadline.Cost; math.Abs(got/cost-1) > 0.005 || result.Objectives[0].String() != "p96.5489:makespan" {
			t.Errorf("%s: the cost is %v, want %v; the objective is %s", allocation, got, cost, result.Objectives[0])
		}
	}
}

func TestBestNeedsNoMoreLeadTimeThanEqual(t *testing.T) {
	long.Test(t)
	job := []float64{100}
	for name, c := range map[string]struct {
		shop          *shop.Shop
		least, saving float64
	}{
		"alike": {factories(shopOfTimes("lognormal:cv=0.3", job), shopOfTimes("lognormal:cv=0.3", job)), 0, 0.002},
		"unlike": {
			factories(shopOfTimes("lognormal:cv=0.02", job), shopOfTimes("fixed", job), shopOfTimes("exponential", job)), 0.15, 0.25,
		},
	} {
		o := flowcast.Options{Deadline: new(1000.0), Runs: 1000}
		best := solved(t, c.shop, o).Best().Deadline
		o.Allocation = flowcast.AllocateEqual
		equal := solved(t, c.shop, o).Best().Deadline
		if saving := 1 - best.LeadTime/equal.LeadTime; saving < c.least || saving > c.saving || best.EqualLeadTime != equal.LeadTime {
			t.Errorf("%s: best needs %v and says that equal needs %v, which needs %v",
				name, best.LeadTime, best.EqualLeadTime, equal.LeadTime)
		}
		for i, point := range best.Curve {
			if point.LeadTime > equal.Curve[i].LeadTime || i > 0 && point.LeadTime <= best.Curve[i-1].LeadTime ||
				point.Probability == 0.9 && math.Abs(point.LeadTime-best.LeadTime) > 1e-6 {
				t.Errorf("%s: the curve has %+v, and under equal %+v", name, point, equal.Curve[i])
			}
		}
	}
}

func TestBestKeepsStartsAfterTimeZeroWhereItCan(t *testing.T) {
	// The first factory has a chance of 0.92 if it starts now, which is less than √0.9.
	s := factories(shopOfTimes("exponential", []float64{-100 / math.Log(0.08)}), shopOfTimes("exponential", []float64{10}))
	s.Factories[1].HoldingCost = new(100.0)
	for allocation, met := range map[flowcast.Allocation]bool{flowcast.AllocateBest: true, flowcast.AllocateEqual: false} {
		plan := solved(t, s, flowcast.Options{Deadline: new(100.0), Allocation: allocation, Runs: 1000}).Best()
		if plan.Deadline.Met != met {
			t.Errorf("%s: the first start is %v", allocation, *plan.Factories[0].Start)
		}
	}
}

func TestStartsSetByTheNominalOrMeanMakespan(t *testing.T) {
	s := shopOfTimes("exponential", []float64{4, 4}, []float64{4, 4})
	for o, lead := range map[objective.Objective]float64{nominalSpan: 12, meanSpan: 14} {
		plan := solved(t, s, flowcast.Options{Deadline: new(50.0), Objectives: []objective.Objective{o}, Runs: 20_000}).Best()
		if got := 50 - *plan.Factories[0].Start; math.Abs(got-lead) > 0.05 || *plan.Probability > 0.6 || *plan.Probability < 0.4 {
			t.Errorf("%s: the lead time is %v, want %v; the probability is %v", o, got, lead, *plan.Probability)
		}
	}
}

func TestReleasesStayWhereTheyAre(t *testing.T) {
	s := shopOfTimes("fixed", []float64{10}, []float64{0.3})
	s.Jobs[1].Release = 90
	for deadline, start := range map[float64]float64{100: 89.7, 90.3: 80, 85: -5.3} {
		plan := solved(t, s, flowcast.Options{Deadline: &deadline}).Best()
		if got := *plan.Factories[0].Start; got != start || plan.Deadline.Met != (start >= 0) || plan.Deadline.Earliest.Value != 90.3 {
			t.Errorf("deadline %v: the start is %v, want %v; %+v", deadline, got, start, plan.Deadline)
		}
		if first := plan.Timetable[0].Start; first != max(start, 0) {
			t.Errorf("deadline %v: the timetable begins at %v", deadline, first)
		}
	}
}

func TestADeadlineThatCannotBeMet(t *testing.T) {
	d := solved(t, shopOfTimes("exponential", []float64{10}), flowcast.Options{Deadline: new(10.0)}).Best().Deadline
	if d.Met || math.Abs(d.ProbabilityNow.Value-(1-1/math.E)) > 0.003 || math.Abs(d.Earliest.Value-10*math.Ln10) > 0.15 {
		t.Errorf("got %+v", d)
	}
}

func TestFactoriesAddUp(t *testing.T) {
	s := factories(shopOfTimes("fixed", []float64{5, 1}, []float64{1, 5}), shopOfTimes("fixed", []float64{9}, []float64{2}, []float64{1}))
	s.Factories[0].Name = "North"
	flow := objective.Mean(objective.Flowtime)
	o := flowcast.Options{Objectives: []objective.Objective{flow}}
	result := solved(t, s, o)
	plan := result.Best()
	if got := strings.Join(plan.Sequence, " "); got != "North/2 North/1 3 F2/2 F2/1" || plan.Values[flow].Value != 13+16 ||
		plan.Values[meanSpan].Value != 12 {
		t.Errorf("the plan is %s, with %v", got, plan.Values)
	}
	if f := plan.Factories[0]; !slices.Equal(f.Sequence, []string{"2", "1"}) || f.Makespan.Value != 7 || f.Start != nil ||
		plan.Probability != nil {
		t.Errorf("the first factory is %+v", f)
	}
	again := evaluated(t, s, o, []string{"F2/3", "North/2", "F2/2", "North/1", "F2/1"}).Best()
	if !reflect.DeepEqual(again.Values, plan.Values) {
		t.Errorf("Evaluate gives %v", again.Values)
	}
}

func TestADeadlineResultRepeatsAndReadsBack(t *testing.T) {
	times := slices.Repeat([][]float64{{3, 5}, {6, 2}, {4, 4}}, 4)
	s := factories(shopOfTimes("exponential", times...), shopOfTimes("exponential", times...), shopOfTimes("fixed", times[0]))
	first, _ := json.Marshal(solved(t, s, flowcast.Options{Deadline: new(300.0), Effort: 0.005, Runs: 2000, Threads: 1, Confidence: 0.8}))
	var read flowcast.Result
	if err := json.Unmarshal(first, &read); err != nil {
		t.Fatal(err)
	}
	if f := read.Best().Factories; f[0].Makespan == f[1].Makespan {
		t.Error("two factories that are alike share their draws")
	}
	read.Options.Threads = 8
	if second, _ := json.Marshal(solved(t, read.Shop, read.Options)); string(first) != string(second) {
		t.Error("the saved shop and options give another result on 8 threads")
	}
}

func TestBadDeadlinesAreRefused(t *testing.T) {
	s := factories(shopOfTimes("fixed", []float64{1}), shopOfTimes("fixed", []float64{1}))
	for want, o := range map[string]flowcast.Options{
		"the latest start":     {Deadline: new(9.0), Objectives: []objective.Objective{objective.Percentile(90, objective.Makespan)}},
		"from 0":               {Deadline: new(math.NaN())},
		"best or equal":        {Deadline: new(9.0), Allocation: "fair"},
		"there is none":        {Allocation: flowcast.AllocateEqual},
		"too small":            {Deadline: new(9.0), Confidence: 0.9999999},
		"a front is for one f": {Objectives: []objective.Objective{meanSpan, nominalSpan}},
	} {
		if _, err := flowcast.Solve(t.Context(), s, o); !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}

func TestADeadlinesFiguresAreForItsStarts(t *testing.T) {
	s := shopOfTimes("lognormal:cv=0.2", []float64{3, 6}, []float64{8, 2}, []float64{4, 4})
	for j := range s.Jobs {
		s.Jobs[j].Due = new(50.0)
	}
	plan := solved(t, s, flowcast.Options{Deadline: new(100.0), Confidence: 0.975, Runs: 4000, Effort: 0.05}).Best()
	late, started, start := objective.Mean(objective.TardyJobs), plan.Deadline.Values, *plan.Factories[0].Start
	if plan.Values[late].Value != 0 || started[late].Value != 3 {
		t.Errorf("%v jobs are late from time 0, and %v from the start", plan.Values[late].Value, started[late].Value)
	}
	for _, o := range []objective.Objective{nominalSpan, meanSpan} {
		if math.Abs(started[o].Value-start-plan.Values[o].Value) > 1e-9 ||
			math.Abs(plan.Deadline.Gains[o].Value-plan.Gains[o].Value) > 1e-9 {
			t.Errorf("%s is %v from %v, and %v from time 0", o, started[o], start, plan.Values[o])
		}
	}
	if safe := started[objective.Percentile(97.5, objective.Makespan)]; math.Abs(safe.Value-100) > 0.3 {
		t.Errorf("the safe finish is %+v", safe)
	}
}
