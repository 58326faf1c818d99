package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/objective"
)

// uncertainLine is a shop that every fast engine takes.
func uncertainLine(r *rand.Rand) *model.Model {
	s := shoptest.Random(r, 8, 3, shoptest.Features{Due: true})
	s.Laws.Times = dist.MustParse("lognormal:cv=0.3")
	return model.New(s)
}

func TestEveryFastEngineStepsAsideForAnUnknownFeature(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	makespan := []objective.Objective{objective.Nominal(objective.Makespan)}
	parallel := model.New(shoptest.Random(r, 8, 3, shoptest.Features{Parallel: true, Skips: true}))
	for _, known := range []*model.Model{uncertainLine(r), parallel} {
		for _, m := range []*model.Model{known, shoptest.WithUnknown(known)} {
			banks := banksOfModel(t, m, 0, kernel.Best())
			scorer, line := New(banks, makespan, new(float64)), known != parallel
			_, isPlain := scorer.nominal.engine.(*plain)
			for what, c := range map[string]struct{ got, ifKnown bool }{
				"ticks":           {banks.Nominal.Narrow != nil || banks.Nominal.Wide != nil, true},
				"a vector engine": {!isPlain, true},
				"InVectors":       {InVectors(m, makespan), true},
				"an exact score":  {scorer.Exact(), true},
				"heads and tails": {scorer.Joins(), line},
				"a sweeper":       {scorer.NewSweeper(1e9) != nil, line},
				"runs in lanes":   {newRunner(banks.Nominal.Source, nil, nil).fresh == nil, line},
			} {
				if c.got != (c.ifKnown && m == known) {
					t.Errorf("with the features %q, %s: %v", m.Uses, what, c.got)
				}
			}
		}
	}
}

func TestAMeasureWithoutAVectorFormIsScoredByPlainTimetables(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	m := uncertainLine(r)
	worked := &measure.Measure{Value: func(t *timetable.Table) float64 { return t.Worked[1] }}
	measures := []*measure.Measure{measure.Of(objective.Makespan), worked}
	bank, order := banksOfModel(t, m, 2, kernel.Best()).Sampled, shoptest.Order(r, m.Jobs)

	e, units := newEngine(kernel.Best(), bank, measures, new(float64))
	costs := make([]kernel.Costs, len(measures))
	e.load(order, 0)
	e.run(1, costs)
	series := [][]float64{make([]float64, kernel.Lanes), make([]float64, kernel.Lanes)}
	runner := newRunner(bank.Source, measures, []model.Plan{{Order: order}})
	runner.each(testSeed, kernel.Lanes, 2*kernel.Lanes, func(_, run int) {
		runner.writeMeasures(series, run-kernel.Lanes)
	})

	table, fresh := timetable.NewReference(m), bank.Source.NewFresh()
	for lane := range kernel.Lanes {
		table.Run(order, fresh.Draw(testSeed.Child(kernel.Lanes+lane)))
		for slot, d := range measures {
			scored, want := float64(costs[slot][lane])*units.unit[slot], d.Value(table)
			if !near(scored, want, 0) || series[slot][lane] != want {
				t.Fatalf("measure %d in lane %d is scored %v and forecast %v, want %v", slot, lane, scored, series[slot][lane], want)
			}
		}
	}
}

// byReference returns an objective of an order in the bank's scenarios, as its definition gives it.
func byReference(bank *scenario.Bank, o objective.Objective, order []int32) float64 {
	m, d := bank.Model, measure.Of(o.Measure)
	if o.Statistic == objective.StatNominal {
		return d.Value(timetable.Nominal(m, order, 0))
	}
	table, fresh := timetable.NewReference(m), bank.Source.NewFresh()
	runs := make([]float64, bank.Blocks*kernel.Lanes)
	for run := range runs {
		table.Run(order, fresh.Draw(testSeed.Child(run)))
		runs[run] = d.Value(table)
	}
	return Estimate(o, runs).Value
}

func TestThePlainEngineServesEveryCallOfASearch(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for i, name := range slices.Repeat(objective.Measures(), 3) {
		f := shoptest.RandomFeatures(r)
		f.Laws, f.Due, f.Setups = true, true, true
		o := []objective.Objective{objective.Nominal(name), objective.Mean(name), objective.SD(name)}[i%3]
		jobs := 2 + r.IntN(8)
		if o.Statistic == objective.StatNominal {
			jobs += kernel.Lanes // more places than lanes
		}
		m := shoptest.WithUnknown(model.New(shoptest.Disturb(r, shoptest.Random(r, jobs, 1+r.IntN(3), f))))
		banks, work := banksOfModel(t, m, 2, kernel.Best()), 0.0
		scorer, move := New(banks, []objective.Objective{o}, &work), randomMove(r, jobs)
		inserted, rough := slices.Clone(scorer.Insert(move)), scorer.RoughInsert(move, 2)
		for i := range inserted {
			order := withJob(nil, move.Order, move.Job, move.From+i)
			want := byReference(banks.Sampled, o, order)
			if got := scorer.Value(order); !near(got, want, 100) || !near(rough[i][0], want, 100) {
				t.Fatalf("%s at place %d is %v alone and %v in a move, want %v", o, move.From+i, got, rough[i][0], want)
			}
			// A race may end on its first block, whose values are not those of the whole bank.
			if o.Statistic == objective.StatNominal && !near(inserted[i], want, 100) {
				t.Fatalf("%s is %v by insertion at place %d, want %v", o, inserted[i], move.From+i, want)
			}
		}
		work = 0
		scorer.Value(m.Listed())
		if price, _ := scorer.Price(jobs, 1); math.Abs(work/price-1) > 0.1 || math.IsInf(slices.Min(inserted), 1) {
			t.Errorf("%s: a value costs %v at a price of %v, and the places give %v", o, work, price, inserted)
		}
	}
}

func TestThePlainEngineTakesAnyUnitOfTime(t *testing.T) {
	for _, unit := range []float64{1e-60, 1e60} {
		m := shoptest.WithUnknown(uncertainLine(rand.New(rand.NewPCG(4, 4))).Edit(func(m *model.Model) {
			for i := range m.Operations {
				m.Operations[i].Mean *= unit
			}
		}))
		banks, o := banksOfModel(t, m, 1, kernel.Best()), objective.Mean(objective.Flowtime)
		got, want := New(banks, []objective.Objective{o}, new(float64)).Value(m.Listed()), byReference(banks.Sampled, o, m.Listed())
		if !near(got, want, 0) {
			t.Errorf("in units of %v the flow time is %v, want %v", unit, got, want)
		}
	}
}
