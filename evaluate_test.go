package flowcast_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

var (
	meanSpan    = objective.Mean(objective.Makespan)
	nominalSpan = objective.Nominal(objective.Makespan)
)

// shopOfTimes makes a shop from one row of times for each job. A time below 0 skips.
func shopOfTimes(law string, times ...[]float64) *shop.Shop {
	s := &shop.Shop{Stages: make([]shop.Stage, len(times[0])), Laws: shop.Laws{Times: dist.MustParse(law)}}
	for _, row := range times {
		var job shop.Job
		for _, time := range row {
			job.Operations = append(job.Operations, shop.Operation{Mean: max(time, 0), Skip: time < 0})
		}
		s.Jobs = append(s.Jobs, job)
	}
	return s
}

func readShop(t *testing.T, name, law string) *shop.Shop {
	t.Helper()
	s, err := shopfile.Read(name)
	if err != nil {
		t.Fatal(err)
	}
	s.Laws.Times = dist.MustParse(law)
	return s
}

func evaluated(t *testing.T, s *shop.Shop, o flowcast.Options, sequences ...[]string) *flowcast.Result {
	t.Helper()
	result, err := flowcast.Evaluate(t.Context(), s, sequences, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func holds(e flowcast.Estimate, truth float64) bool { return e.Low <= truth && truth <= e.High }

func TestAPublishedOrderOfTaillardsFirstShop(t *testing.T) {
	order := strings.Split("3,15,6,19,14,9,17,18,5,7,8,16,4,11,13,1,2,10,20,12", ",")
	fixed := evaluated(t, readShop(t, "taillard:1", "fixed"), flowcast.Options{}, order)
	if got := fixed.Best().Values[meanSpan]; got != (flowcast.Estimate{Value: 1279, Low: 1279, High: 1279}) || fixed.Runs != 1 {
		t.Errorf("at fixed times the makespan is %+v, from %d runs", got, fixed.Runs)
	}
	values := evaluated(t, readShop(t, "taillard:1", "exponential"), flowcast.Options{}, order).Best().Values
	if got := values[meanSpan]; math.Abs(got.Value-1796) > 3 || got.High-got.Value > 0.001*got.Value || values[nominalSpan].Value != 1279 {
		t.Errorf("under exponential times the makespan is %+v, and %v at mean times", got, values[nominalSpan].Value)
	}
}

func TestIntervalsCoverClosedForms(t *testing.T) {
	// Five exponential times of mean 2 on one machine add up to a gamma law.
	s := shopOfTimes("exponential", []float64{2}, []float64{2}, []float64{2}, []float64{2}, []float64{2})
	s.Jobs[0].Due = new(3.0)
	law, cvar := distuv.Gamma{Alpha: 5, Beta: 0.5}, objective.CVaR(90, objective.Makespan)
	truths := map[objective.Objective]float64{
		meanSpan: 10, objective.SD(objective.Makespan): law.StdDev(),
		objective.Percentile(50, objective.Makespan): law.Quantile(0.5), objective.Percentile(95, objective.Makespan): law.Quantile(0.95),
		cvar:                                10 * distuv.Gamma{Alpha: 6, Beta: 0.5}.Survival(law.Quantile(0.9)) / 0.1,
		objective.Mean(objective.Tardiness): 2 * math.Exp(-1.5),
	}
	const trials = 600
	covered := map[string]int{}
	count := func(name string, e flowcast.Estimate, truth float64) {
		hits := covered[name]
		if holds(e, truth) {
			hits++
		}
		covered[name] = hits
	}
	for seed := range uint64(trials) {
		plan := evaluated(t, s, flowcast.Options{Seed: seed + 1, Runs: 1500, Objectives: []objective.Objective{cvar}}).Best()
		for o, truth := range truths {
			count(o.String(), plan.Values[o], truth)
		}
		count("on time", *plan.Jobs[0].OnTime, 1-math.Exp(-1.5))
		count("finish", plan.Jobs[2].Finish, 6)
		count("promise", plan.Jobs[0].Promise, 2*math.Log(10))
	}
	for name, hits := range covered {
		if share := float64(hits) / trials; share < 0.92 || share > 0.98 {
			t.Errorf("%s: the 95 %% interval covers the truth %.1f times in 100", name, 100*share)
		}
	}
}

func TestTwoJobsOnTwoStagesHaveAClosedForm(t *testing.T) {
	// The makespan is a1 + max(b1, a2) + b2, and E max = x + y − xy/(x+y).
	s := shopOfTimes("exponential", []float64{1, 6}, []float64{4, 2})
	result := evaluated(t, s, flowcast.Options{Runs: 200_000}, []string{"1", "2"}, []string{"2", "1"})
	first, second := 13-6.0*4/10, 13-2.0*1/3
	if got := result.Plans[0].Values[meanSpan]; !holds(got, first) || result.Runs != 200_000 {
		t.Errorf("the mean is %+v from %d runs, want %v", got, result.Runs, first)
	}
	gain, alone := result.Plans[1].Gains[meanSpan], result.Plans[1].Values[meanSpan]
	if !holds(gain, first-second) || gain.High-gain.Low > (alone.High-alone.Low)/2 {
		t.Errorf("the paired gain is %+v, want a narrow interval around %v", gain, first-second)
	}
}

func TestSequencesThatAreNoOrdersAreRefused(t *testing.T) {
	s := shopOfTimes("fixed", []float64{1}, []float64{2}, []float64{3})
	for sequence, want := range map[string]string{"1,2": `lacks "3"`, "1,2,2": `"2" twice, at places 2 and 3`, "1,2,x": `"x" at place 3`} {
		_, err := flowcast.Evaluate(t.Context(), s, [][]string{strings.Split(sequence, ",")}, flowcast.Options{})
		if !errors.Is(err, flowcast.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, want one with %q", sequence, err, want)
		}
	}
}

func TestEvaluateEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := flowcast.Evaluate(ctx, shopOfTimes("exponential", []float64{1}), nil, flowcast.Options{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
