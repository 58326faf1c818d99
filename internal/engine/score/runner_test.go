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
		checkSample(t, &sample)
	}
	if inLanesCount < shops/2 {
		t.Errorf("only %d shops ran in lanes", inLanesCount)
	}
}

func checkSample(t *testing.T, s *Sample) {
	t.Helper()
	fresh, table := s.Source.NewFresh(), timetable.NewReference(s.Source.Model)
	table.Start = s.Start
	for run := range s.runs {
		check := func(what any, series []float64, want float64) {
			if math.Float64bits(series[run]) != math.Float64bits(want) {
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
				if span := table.Makespan() - s.Start; span > 0 {
					check("a load", s.Loads[k], worked/span)
				}
			}
		}
	}
}
