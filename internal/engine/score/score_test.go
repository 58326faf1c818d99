package score

import (
	"maps"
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
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

const testSeed scenario.Seed = 7

func banksOf(t *testing.T, s *shop.Shop, blocks int, set *kernel.Set) Banks {
	t.Helper()
	return banksOfModel(t, model.New(s), blocks, set)
}

func banksOfModel(t *testing.T, m *model.Model, blocks int, set *kernel.Set) Banks {
	t.Helper()
	src, banks := scenario.NewSource(m), Banks{Kernels: set}
	var err error
	if banks.Nominal, err = src.Draw(scenario.Spec{SetupTotal: true}); err != nil {
		t.Fatal(err)
	}
	if blocks > 0 {
		if banks.Sampled, err = src.Draw(scenario.Spec{Blocks: blocks, Seed: testSeed, SetupTotal: true}); err != nil {
			t.Fatal(err)
		}
	}
	return banks
}

// inTicks returns the bank's model with its dates and busy times rounded as the bank has them.
func inTicks(bank *scenario.Bank) *model.Model {
	return bank.Model.Edit(func(m *model.Model) {
		for j, due := range m.Due {
			m.Due[j] = float64(float32(due * bank.Scale))
		}
		for i, c := range m.Machines {
			if bank.Narrow != nil {
				m.Machines[i].Free = float64(bank.Narrow.Free[c.Stage][c.Number])
			} else {
				m.Machines[i].Free = float64(bank.Wide.Free[c.Stage][c.Number] >> bank.Bits)
			}
		}
	})
}

func near(a, b, size float64) bool { return a == b || math.Abs(a-b) <= 2e-5*max(size, math.Abs(b)) }

// agree holds every lane of the bank against the plain timetable on the same ticks.
func agree(t *testing.T, r *rand.Rand, bank *scenario.Bank, set *kernel.Set, orders int) {
	t.Helper()
	measures := slices.DeleteFunc(describe(objective.Measures()), func(m *measure.Measure) bool { return m.Vector == nil })
	n, costs := bank.Model.Jobs, make([]kernel.Costs, len(measures))
	e, units := newEngine(set, bank, measures, new(float64))
	table, order := timetable.NewTable(inTicks(bank)), shoptest.Order(r, n)
	for range orders {
		// Orders that begin alike make use of the kept prefixes.
		from := r.IntN(n)
		r.Shuffle(n-from, func(a, b int) { order[from+a], order[from+b] = order[from+b], order[from+a] })
		e.load(order, r.IntN(n+1))
		block := r.IntN(bank.Blocks)
		e.run(block, costs)
		for lane := range kernel.Lanes {
			table.Run(order, bank.Scenario(block, lane))
			for slot, m := range measures {
				got, want := float64(costs[slot][lane])+units.offset[slot]/units.unit[slot], m.Value(table)
				// Finishes are exact; a sum of them is rounded to float32.
				exact := m.Name == objective.Makespan || m.Name == objective.SetupTime || m.Name == objective.TardyJobs
				if exact && got != want || !near(got, want, table.Makespan()*units.unit[0]/units.unit[slot]) {
					t.Fatalf("%s: %s in lane %d is %v, and by the plain rules %v", set.Name, m.Name, lane, got, want)
				}
			}
		}
	}
}

func TestLanesEqualThePlainTimetable(t *testing.T) {
	r, kinds := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for i := range long.Or(600, 200) {
		s := shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(20), 1+r.IntN(5), shoptest.RandomFeatures(r)))
		set := kernel.Tiers()[i%len(kernel.Tiers())]
		banks := banksOf(t, s, 1<<r.IntN(3), set)
		agree(t, r, banks.Sampled, set, 4)
		switch {
		case !banks.Sampled.Line:
			kinds["hybrid"]++
		case banks.Sampled.Narrow != nil:
			kinds["narrow"]++
		default:
			kinds["wide"]++
		}
	}
	if len(kinds) != 3 {
		t.Errorf("not every engine was tried: %v", kinds)
	}
}

func TestLanesEqualThePlainTimetableOnHardShops(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	shops := shoptest.Hard(r)
	for _, name := range slices.Sorted(maps.Keys(shops)) {
		s := shops[name]
		t.Run(name, func(t *testing.T) { agree(t, r, banksOf(t, s, 2, kernel.Best()).Sampled, kernel.Best(), 2) })
	}
}

func TestFixedTimesAreScoredExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var objectives []objective.Objective
	for _, name := range objective.Measures() {
		objectives = append(objectives, objective.Nominal(name))
	}
	for range 300 {
		s := shoptest.Disturb(r, shoptest.Random(r, 1+r.IntN(45), 1+r.IntN(4), shoptest.RandomFeatures(r)))
		banks := banksOf(t, s, 0, kernel.Best())
		m, scorer := banks.Nominal.Model, New(banks, objectives, new(float64))
		move, table := randomMove(r, m.Jobs), timetable.NewTable(m)
		for i, values := range scorer.RoughInsert(move, 1) {
			order := withJob(nil, move.Order, move.Job, move.From+i)
			table.Run(order, &m.Means)
			for k, whole := range scorer.Values(order, r.IntN(m.Jobs)) {
				if want := measure.Of(objectives[k].Measure).Value(table); !near(values[k], want, 100) || !near(whole, want, 100) {
					t.Fatalf("%s at place %d is %v in its lane, %v alone, and %v by the plain rules",
						objectives[k], move.From+i, values[k], whole, want)
				}
			}
		}
	}
}

func randomMove(r *rand.Rand, jobs int) Move {
	order := shoptest.Order(r, jobs)
	m := Move{Order: order[1:], Job: order[0], To: jobs - 1}
	if r.IntN(2) == 0 {
		m.From = r.IntN(jobs)
		m.To = m.From + r.IntN(jobs-m.From)
	}
	m.Home = m.From + r.IntN(m.To-m.From+1)
	if r.IntN(4) == 0 {
		m.Home = -1
	}
	return m
}

func randomLine(r *rand.Rand) shoptest.Features {
	f := shoptest.RandomFeatures(r)
	f.Parallel, f.Skips, f.NeedJob = false, false, false
	return f
}

func TestHeadsAndTailsEqualWholeRuns(t *testing.T) {
	r, span := rand.New(rand.NewPCG(7, 8)), objective.Makespan
	goals := [][]objective.Objective{
		{objective.Nominal(span)}, {objective.Mean(span)}, {objective.SD(span)}, {objective.Percentile(90, span)},
		{objective.CVaR(80, span)}, {objective.Mean(span), objective.SD(span), objective.Nominal(span)},
	}
	for i := range long.Or(360, 180) {
		s := shoptest.Random(r, 1+r.IntN(20), 1+r.IntN(5), randomLine(r))
		scorer, move := New(banksOf(t, s, 4, kernel.Best()), goals[i%len(goals)], new(float64)), randomMove(r, len(s.Jobs))
		scorer.Use(2, 2)
		if !scorer.Joins() {
			t.Fatal("a line's makespan is not scored by heads and tails")
		}
		values := slices.Clone(scorer.Insert(move))
		for i, got := range values {
			dropped := math.IsInf(got, 1) && move.From+i != move.Home && slices.Min(values) < got
			if want := scorer.Value(withJob(nil, move.Order, move.Job, move.From+i)); !dropped && !near(got, want, 0) {
				t.Fatalf("%v at place %d is %v, want %v", goals[i%len(goals)], move.From+i, got, want)
			}
		}
	}
}

func TestDroppingPlacesEarlyLosesLittle(t *testing.T) {
	for _, o := range []objective.Objective{
		objective.Mean(objective.Tardiness), objective.Percentile(90, objective.Makespan), objective.CVaR(90, objective.Makespan),
	} {
		r := rand.New(rand.NewPCG(9, 10))
		lost, open := 0.0, 0.0
		for range 40 {
			s := shoptest.Random(r, 20, 5, shoptest.Features{Due: true})
			s.Laws.Times = dist.MustParse("lognormal:cv=0.3")
			scorer, order := New(banksOf(t, s, 16, kernel.Best()), []objective.Objective{o}, new(float64)), shoptest.Order(r, 20)
			move := Move{Order: order[1:], Job: order[0], To: 19}
			var all []float64
			for place := range 20 {
				all = append(all, scorer.Value(withJob(nil, move.Order, move.Job, place)))
			}
			values := scorer.Insert(move)
			lost += all[slices.Index(values, slices.Min(values))] - slices.Min(all)
			open += all[0] - slices.Min(all)
		}
		if lost > 0.03*open {
			t.Errorf("%s: %v of a possible gain of %v was lost", o, lost, open)
		}
	}
}

func TestASweepFindsTheBestMove(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	for range 150 {
		f := randomLine(r)
		// With both, a blank in first place may hide a gain.
		f.Busy = f.Busy && !f.Setups
		n := 2 + r.IntN(45)
		banks := banksOf(t, shoptest.Random(r, n, 1+r.IntN(4), f), 0, kernel.Best())
		scorer := New(banks, []objective.Objective{objective.Nominal(objective.Makespan)}, new(float64))
		sweeper, order := scorer.NewSweeper(1e9), shoptest.Order(r, n)[r.IntN(2):]
		frozen, group := r.IntN(2), r.IntN(sweeper.Groups)
		moved := func(from, to int) float64 {
			return scorer.Value(withJob(nil, slices.Delete(slices.Clone(order), from, from+1), order[from], to))
		}
		got := scorer.Value(order)
		want := got
		for from := frozen; from < len(order); from++ {
			for to := frozen; to < len(order) && int(order[from])%sweeper.Groups == group; to++ {
				want = min(want, moved(from, to))
			}
		}
		if from, to, found := sweeper.Sweep(order, frozen, group); found {
			if moved(from, to) >= got || min(from, to) < frozen {
				t.Fatalf("the move from %d to %d is no gain, or moves a frozen job", from, to)
			}
			got = moved(from, to)
		}
		if got != want {
			t.Fatalf("%+v: the sweep reaches %v, and the best move %v", f, got, want)
		}
	}
}
