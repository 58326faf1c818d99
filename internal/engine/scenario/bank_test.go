package scenario

import (
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

func draw(t *testing.T, src *Source, spec Spec) *Bank {
	t.Helper()
	bank, err := src.Draw(spec)
	if err != nil {
		t.Fatal(err)
	}
	return bank
}

// unrounded returns the scenarios of a bank's first block as they are before rounding.
func unrounded(t *testing.T, src *Source, spec Spec) (scenarios [kernel.Lanes]model.Scenario) {
	d, err := src.newBuilder(src.Model.Grid(TickFeatures), spec)
	if err != nil {
		t.Fatal(err)
	}
	cells, sums := make([][kernel.Lanes]float64, len(src.means)), make([]float64, len(d.strata))
	for cell, mean := range src.means {
		cells[cell] = [kernel.Lanes]float64(slices.Repeat([]float64{mean}, kernel.Lanes))
	}
	for i, u := range d.uncertain {
		s, sample, before := u.variate, make([]float64, len(sums)), 0.0
		d.strata.cumulate(s.shape, sums)
		for i, sum := range sums {
			sample[i], before = s.floor+(s.mean-s.floor)*(sum-before), sum
		}
		subsamples := make([][kernel.Lanes]float64, spec.Blocks)
		split(subsamples, sample)
		fillCell(d.sampler, &d.uncertain[i], spec.Seed.Child(int(u.cell)), 0, subsamples, &cells[u.cell])
	}
	operations := src.Model.Jobs * src.Model.Stages
	for l := range scenarios {
		times := make([]float64, len(cells))
		for cell := range cells {
			times[cell] = cells[cell][l]
		}
		scenarios[l] = model.Scenario{Times: times[:operations], Releases: times[operations:]}
	}
	return scenarios
}

func TestRoundingBarelyMovesTheMeanMakespan(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	shops := shoptest.Hard(r)
	for i := range 40 {
		f := shoptest.RandomFeatures(r)
		f.Setups, f.Busy = false, false
		shops[string(rune('A'+i))] = shoptest.Random(r, 1+r.IntN(60), 1+r.IntN(10), f)
	}
	for _, name := range slices.Sorted(maps.Keys(shops)) {
		s := shops[name]
		src := NewSource(model.New(s))
		table, order := timetable.NewTable(src.Model), shoptest.Order(r, len(s.Jobs))
		rounded, exact := 0.0, 0.0
		for seed := range max(1, 2000/(len(s.Jobs)*len(s.Stages)+100)) {
			spec := Spec{Blocks: 2, Seed: Seed(seed)}
			bank := draw(t, src, spec)
			for lane, sc := range unrounded(t, src, spec) {
				table.Run(order, &sc)
				exact += table.Makespan()
				table.Run(order, bank.Scenario(0, lane))
				rounded += table.Makespan() / bank.Scale
			}
		}
		if math.Abs(rounded-exact) > 0.0005*exact {
			t.Errorf("%s: rounding moves the mean makespan by %.3f %%", name, 100*(rounded/exact-1))
		}
	}
}

func TestABankIsASampleOfTheSameShopAsFreshDraws(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range long.Or(30, 4) {
		f := shoptest.RandomFeatures(r)
		f.Laws, f.Busy = true, false
		src := NewSource(model.New(shoptest.Disturb(r, shoptest.Random(r, 2+r.IntN(8), 1+r.IntN(4), f))))
		bank, fresh := draw(t, src, Spec{Blocks: 128, Seed: Seed(r.Uint64()), SetupTotal: true}), src.NewFresh()
		table, order := timetable.NewTable(src.Model), shoptest.Order(r, src.Model.Jobs)
		var banked, drawn [2][]float64
		record := func(into *[2][]float64, sc *model.Scenario, scale float64) {
			table.Run(order, sc)
			into[0], into[1] = append(into[0], table.Makespan()/scale), append(into[1], table.SetupTime/scale)
		}
		for run := range bank.Blocks * kernel.Lanes {
			record(&banked, bank.Scenario(run/kernel.Lanes, run%kernel.Lanes), bank.Scale)
			// Independent draws need far more runs than stratified ones to show an sd.
			for again, seed := 0, Seed(r.Uint64()); again < 12; again++ {
				record(&drawn, fresh.Draw(seed.Child(again)), 1)
			}
		}
		for i := range banked {
			got, gotSD := stat.MeanStdDev(banked[i], nil)
			want, wantSD := stat.MeanStdDev(drawn[i], nil)
			if math.Abs(got-want) > 4*wantSD/64+1e-4*want || math.Abs(gotSD-wantSD) > 0.08*wantSD+1e-4*want {
				t.Errorf("%+v, measure %d: the bank gives %v ± %v, and fresh draws %v ± %v", f, i, got, gotSD, want, wantSD)
			}
		}
	}
}

func oneTime(mean float64, law string) *Source {
	return NewSource(model.New(&shop.Shop{
		Stages: []shop.Stage{{}}, Jobs: []shop.Job{{Operations: []shop.Operation{{Mean: mean}}}},
		Laws: shop.Laws{Times: dist.MustParse(law)},
	}))
}

func TestABankKeepsEachMeanAndSpread(t *testing.T) {
	for _, law := range []string{
		"exponential", "lognormal:cv=0.25", "lognormal:vmr=2", "gamma:sd=60", "weibull:cv=0.4", "normal:cv=0.8",
		"uniform:cv=0.5", "triangular:sd=3", "pert:min=2,likely=3,max=9", "empirical:1,2,2,7",
	} {
		bank := draw(t, oneTime(40, law), Spec{Blocks: 64})
		var times []float64
		for run := range bank.Blocks * kernel.Lanes {
			times = append(times, bank.Scenario(run/kernel.Lanes, run%kernel.Lanes).Times[0]/bank.Scale)
		}
		want := at(dist.MustParse(law), 40).SD()
		if mean, sd := stat.MeanStdDev(times, nil); math.Abs(mean-40) > 1e-4 || math.Abs(sd/want-1) > 0.04 {
			t.Errorf("%s: the bank has mean %v and sd %v, want 40 and %v", law, mean, sd, want)
		}
	}
}

func TestEachWindowIsStratified(t *testing.T) {
	const blocks = 16
	bank := draw(t, oneTime(1, "uniform:cv=0.5"), Spec{Blocks: blocks, Seed: 5})
	var times []float64
	for run := range blocks * kernel.Lanes {
		times = append(times, bank.Scenario(run/kernel.Lanes, run%kernel.Lanes).Times[0])
	}
	sorted := slices.Sorted(slices.Values(times))
	for size := kernel.Lanes; size <= len(times); size *= 2 {
		for window := range slices.Chunk(times, size) {
			for i, time := range slices.Sorted(slices.Values(window)) {
				if stratum := slices.Index(sorted, time) * size / len(times); stratum != i {
					t.Fatalf("value %d of a window of %d is in stratum %d", i, size, stratum)
				}
			}
		}
	}
}

func TestThreadsChangeNoBank(t *testing.T) {
	src := NewSource(model.New(shoptest.Random(rand.New(rand.NewPCG(3, 3)), 80, 6, shoptest.Features{Laws: true, Releases: true})))
	one, many := draw(t, src, Spec{Blocks: 4, Threads: 1}), draw(t, src, Spec{Blocks: 4, Threads: 8})
	if !reflect.DeepEqual(one, many) {
		t.Error("the banks differ")
	}
}

func TestSetupsTakeNoMemoryForEachPairAndScenario(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	s := shoptest.Random(r, 100, 4, shoptest.Features{})
	s.Laws.Setups = dist.MustParse("exponential")
	for k := range s.Stages {
		s.Stages[k].Setups = &shop.Setups{}
		for range s.Jobs {
			row := make([]float64, len(s.Jobs))
			for to := range row {
				row[to] = 1 + 99*r.Float64()
			}
			s.Stages[k].Setups.Times = append(s.Stages[k].Setups.Times, row)
		}
	}
	bank := draw(t, NewSource(model.New(s)), Spec{Blocks: 16})
	if got, most := len(bank.Wide.pool), (maxSampledLevels+2)*2*16*kernel.Lanes; got > most {
		t.Errorf("the pool holds %d setups, more than %d", got, most)
	}
	sum := 0.0
	for run := range 16 * kernel.Lanes {
		sum += bank.Scenario(run/kernel.Lanes, run%kernel.Lanes).Setup(5, 9*4+2) / bank.Scale / (16 * kernel.Lanes)
	}
	if want := s.Stages[2].Setups.Times[5][9]; math.Abs(sum/want-1) > 0.005 {
		t.Errorf("a setup of mean %v has mean %v in the bank", want, sum)
	}
}

func TestCommonUnit(t *testing.T) {
	for _, c := range []struct {
		times []float64
		want  float64
	}{
		{[]float64{6, 15, 99}, 3}, {[]float64{0.25, 1.1, 7}, 0.05}, {[]float64{20. / 60, 45. / 60, 2}, 5. / 60},
		{[]float64{14e-200, 49e-200}, 7e-200}, {[]float64{1, math.Pi, math.E}, 0}, {[]float64{1e-3, 1e9}, 0},
	} {
		if got := commonUnit(c.times); math.Abs(got-c.want) > 1e-12*c.want {
			t.Errorf("the unit of %v is %v, want %v", c.times, got, c.want)
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	s := shoptest.Random(rand.New(rand.NewPCG(1, 1)), 50, 20, shoptest.Features{})
	s.Laws.Times = dist.MustParse("lognormal:cv=0.25")
	src := NewSource(model.New(s))
	for b.Loop() {
		if _, err := src.Draw(Spec{Blocks: 256}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*50*20*256*kernel.Lanes), "ns/value")
}

func TestAStoppedDrawGivesOneWholeBlock(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(9, 9)), 100, 10, shoptest.Features{})
	s.Laws.Times = dist.MustParse("exponential")
	src := NewSource(model.New(s))
	want, err := src.Draw(Spec{Blocks: 1, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, patience := range []int{0, 1, 4, 20} {
		asked := 0
		got, err := src.Draw(Spec{Blocks: 64, Seed: 1, Stopped: func() bool { asked++; return asked > patience }})
		if err != nil || got.Blocks != 1 || !slices.Equal(got.Scenario(0, 5).Times, want.Scenario(0, 5).Times) {
			t.Errorf("stopped after %d looks, the error is %v and the bank differs", patience, err)
		}
	}
}

func TestSetupsForListsHaveTheirMeansAndTheirSpread(t *testing.T) {
	for _, law := range []string{"fixed", "lognormal:cv=0.4", "uniform:cv=0.4", "gamma:sd=8"} {
		s := &shop.Shop{Stages: []shop.Stage{{Setups: &shop.Setups{Times: [][]float64{{0, 20}, {20, 0}}}}}}
		s.Jobs = []shop.Job{{Operations: []shop.Operation{{Mean: 50}}}, {Operations: []shop.Operation{{Mean: 70}}}}
		s.Laws.Setups = dist.MustParse(law)
		bank, err := NewSource(model.New(s)).Draw(Spec{Blocks: 64, Seed: 15, ListsUntil: 400})
		if err != nil {
			t.Fatal(err)
		}
		var setups []float64
		for run := range bank.Blocks * kernel.Lanes {
			setups = append(setups, bank.Scenario(run/kernel.Lanes, run%kernel.Lanes).Setup(0, 1)/bank.Scale)
		}
		mean, sd := stat.MeanStdDev(setups, nil)
		if want := at(s.Laws.Setups, 20).SD(); math.Abs(mean-20) > 0.02 || math.Abs(sd-want) > 0.1 {
			t.Errorf("%s: the setup has a mean of %v and an sd of %v; want 20 and %v", law, mean, sd, want)
		}
	}
}
