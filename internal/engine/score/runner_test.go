package score

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
)

func TestASampleHasTheBitsOfThePlainTimetable(t *testing.T) {
	r, inLanesCount := rand.New(rand.NewPCG(10, 10)), 0
	shops := long.Or(300, 120)
	for i := range shops {
		f := shoptest.RandomFeatures(r)
		if i%4 > 0 {
			f.Parallel, f.Skips, f.Setups = false, false, false
		}
		s := shoptest.Random(r, 1+r.IntN(30), 1+r.IntN(8), f)
		s.Laws.Times = s.Laws.Times.Or(dist.MustParse([]string{"exponential", "lognormal:vmr=2"}[r.IntN(2)]))
		if i%3 == 0 {
			s = shoptest.Disturb(r, s)
		}
		src := scenario.NewSource(model.New(s))
		if inLanes(src, nil, nil) {
			inLanesCount++
		}
		sample := Sample{
			Source: src, Seed: scenario.Seed(r.Uint64()), Threads: 1 + r.IntN(3), Detailed: r.IntN(2),
			Start:    float64(r.IntN(2)) * 300 * r.Float64(),
			Plans:    model.PlansOf([][]int32{shoptest.Order(r, len(s.Jobs)), shoptest.Order(r, len(s.Jobs))}),
			Measures: [][]objective.Measure{{objective.Makespan}, objective.Measures()}[r.IntN(2)],
		}
		for range 3 {
			sample.Grow(t.Context(), sample.runs+1+r.IntN(20))
		}
		checkSample(t, &sample, 0)
	}
	if inLanesCount < shops/2 {
		t.Errorf("only %d shops ran in lanes", inLanesCount)
	}
}

func TestASampleOfListsEqualsTheReference(t *testing.T) {
	r, inLanesCount := rand.New(rand.NewPCG(15, 10)), 0
	shops := long.Or(3000, 240)
	for i := range shops {
		s := shoptest.Random(r, 1+r.IntN(30), 1+r.IntN(5), shoptest.RandomFeatures(r))
		if i%3 == 0 {
			s = shoptest.Disturb(r, s)
		}
		// Fixed times in tenths, beside one that is uncertain, give arrivals that differ in the last bit.
		for _, job := range s.Jobs {
			for k := range job.Operations {
				job.Operations[k].Mean = math.Round(job.Operations[k].Mean/10) / 10
			}
		}
		s.Stages[len(s.Stages)-1].Law = dist.MustParse("exponential")
		if i%2 == 0 {
			s = shoptest.Real(r, s)
		}
		m := model.New(s)
		sample := Sample{
			Source: scenario.NewSource(m), Seed: scenario.Seed(r.Uint64()), Threads: 1 + r.IntN(3), Detailed: r.IntN(3),
			Start: float64(r.IntN(2)) * 3 * r.Float64(),
			Plans: []model.Plan{
				forLanes(r, m, shoptest.Lists(r, m, 10)), {Order: shoptest.Order(r, m.Jobs)}, forLanes(r, m, shoptest.Lists(r, m, 0)),
			},
			Measures: [][]objective.Measure{{objective.Makespan}, objective.Measures()}[r.IntN(2)],
		}
		if inLanes(sample.Source, describe(sample.Measures), sample.Plans) {
			inLanesCount++
		}
		for range 2 {
			sample.Grow(t.Context(), sample.runs+1+r.IntN(12))
		}
		checkSample(t, &sample, 1e-12)
	}
	if inLanesCount < shops/2 {
		t.Errorf("only %d of %d shops ran in lanes", inLanesCount, shops)
	}
}

// checkSample allows each figure to be off by so much of itself and of the makespan.
func checkSample(t *testing.T, s *Sample, slack float64) {
	t.Helper()
	fresh, table := s.Source.NewFresh(), timetable.NewReference(s.Source.Model)
	table.Start = s.Start
	for run := range s.runs {
		check := func(what any, series []float64, want float64) {
			if math.Float64bits(series[run]) != math.Float64bits(want) && !(math.Abs(series[run]-want) < slack*(want+table.Makespan())) {
				t.Fatalf("run %d, %v: got %v, want %v", run, what, series[run], want)
			}
		}
		for i, p := range s.Plans {
			table.RunPlan(p, fresh.Draw(s.Seed.Child(run)))
			for _, name := range s.Measures {
				check(name, s.Values(i, name), measure.Of(name).Value(table))
			}
			if i != s.Detailed {
				continue
			}
			for j, end := range table.Ends {
				check("a finish", s.Finishes[j], end)
			}
			for k, worked := range table.Worked {
				if span := table.Model.OpenTime(k, s.Start, table.Makespan()); span > 0 {
					check("a load", s.Loads[k], worked/span)
				}
			}
		}
	}
}
