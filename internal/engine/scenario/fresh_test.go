package scenario

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// columns returns each operation's times, in fresh draws and in a bank.
func columns(t *testing.T, s *shop.Shop) map[string][][]float64 {
	src := NewSource(model.New(s))
	fresh, bank := src.NewFresh(), draw(t, src, Spec{Blocks: 512})
	drawn, banked := make([][]float64, len(src.Model.Means.Times)), make([][]float64, len(src.Model.Means.Times))
	for run := range 60_000 {
		for op, time := range fresh.Draw(Seed(run)).Times {
			drawn[op] = append(drawn[op], time)
		}
	}
	for run := range bank.Blocks * kernel.Lanes {
		for op, time := range bank.Scenario(run/kernel.Lanes, run%kernel.Lanes).Times {
			banked[op] = append(banked[op], time/bank.Scale)
		}
	}
	return map[string][][]float64{"fresh": drawn, "bank": banked}
}

func TestBreakdownsLengthenAnOperation(t *testing.T) {
	for _, c := range []struct {
		law             string
		between, repair float64
		mean, sd        float64
	}{
		{"fixed", 50, 10, 120, 20},
		{"fixed", 2, 1, 150, 10},
		{"fixed", 1000, 50, 105, math.Sqrt(500)},
		{"lognormal:cv=0.25", 50, 10, 120, math.Hypot(30, 20)},
	} {
		s := &shop.Shop{
			Stages: []shop.Stage{{Law: dist.MustParse(c.law), Breakdowns: &shop.Breakdowns{Between: c.between, Repair: c.repair}}},
			Jobs:   []shop.Job{{Operations: []shop.Operation{{Mean: 100}}}},
		}
		for stream, times := range columns(t, s) {
			if mean, sd := stat.MeanStdDev(times[0], nil); math.Abs(mean-c.mean) > 0.4 || math.Abs(sd/c.sd-1) > 0.04 {
				t.Errorf("%+v, %s: the mean is %v and the sd %v", c, stream, mean, sd)
			}
		}
	}
}

func TestCorrelationKeepsEachLaw(t *testing.T) {
	laws := []string{"lognormal:cv=0.25", "lognormal:sd=20", "exponential", "uniform:cv=0.3"}
	job, s := shop.Job{Operations: slices.Repeat([]shop.Operation{{Mean: 40}}, len(laws))}, &shop.Shop{}
	for _, law := range laws {
		s.Stages = append(s.Stages, shop.Stage{Law: dist.MustParse(law)})
	}
	s.Jobs = []shop.Job{job, job}
	for _, s.Correlation = range []float64{0.2, 0.5, 0.9} {
		for stream, times := range columns(t, s) {
			for k, stage := range s.Stages {
				mean, sd := stat.MeanStdDev(times[k], nil)
				if math.Abs(mean/40-1) > 0.012 || math.Abs(sd/at(stage.Law, 40).SD()-1) > 0.02 {
					t.Errorf("%s, %s: the mean is %v and the sd %v", stream, stage.Law, mean, sd)
				}
			}
			for _, column := range times {
				for i, time := range column {
					column[i] = math.Log(time)
				}
			}
			// A bank ranks 32 scenarios at a time, which weakens the correlation a little.
			tolerance := map[string]float64{"fresh": 0.02, "bank": 0.04}[stream]
			within, between := stat.Correlation(times[0], times[1], nil), stat.Correlation(times[0], times[len(laws)], nil)
			if math.Abs(within-s.Correlation) > tolerance || math.Abs(between) > tolerance {
				t.Errorf("%s at %v: the logarithms' correlation is %v within a job, and %v between jobs",
					stream, s.Correlation, within, between)
			}
		}
	}
}
