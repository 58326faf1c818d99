package reduce

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

func ends(m *model.Model, order []int32, start float64) []float64 {
	return timetable.Nominal(m, order, start).Ends
}

// reduced also checks that the model, and the shop with which it shares its setups, are left as they were.
func reduced(t *testing.T, s *shop.Shop, o Options) (*model.Model, Reduced) {
	t.Helper()
	m := model.New(s)
	contents := func() string {
		text, err := json.Marshal([]any{s, m.Operations, m.Routes, m.Machines, m.Running, m.Setups, m.Releases, fmt.Sprint(m.Due)})
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	before := contents()
	r := Model(m, o)
	if contents() != before {
		t.Fatal("the shop or its model was changed")
	}
	return m, r
}

func TestAnUnknownFeatureIsLeftAlone(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(5, 5)), 3, 2, shoptest.Features{})
	s.Stages[0].Setups = &shop.Setups{Times: [][]float64{{0, 1e12, 5}, {2, 0, 7}, {1, 3, 0}}}
	s.Jobs[0].OnMachine, s.Jobs[1].Release = 1, 1e9
	m, known := reduced(t, s, Options{})
	if known.Model.LongestSetup() >= 1e12 || known.Model.Releases[1].Mean >= 1e9 || known.Model.Running != nil {
		t.Fatal("the shop does not call on every reduction")
	}
	m = shoptest.WithUnknown(m)
	if got := Model(m, Options{}); got.Model != m || got.Ahead != nil || !math.IsInf(Settled(m, Options{}), 1) {
		t.Errorf("the model is reduced to %+v, and settled at %v", got, Settled(m, Options{}))
	}
}

func TestAnUnknownFeatureIsStillSearchedFromTheStart(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for i := range 200 {
		m := shoptest.WithUnknown(model.New(shoptest.Disturb(r, shoptest.Random(r, 6, 3, shoptest.RandomFeatures(r)))))
		order, start := shoptest.Order(r, m.Jobs), float64(1+r.IntN(300))
		table := timetable.NewTable(Model(m, Options{Start: start}).Model)
		table.Run(order, &m.Means)
		for j, end := range ends(m, order, start) {
			if want := max(end-start, 0); table.Ends[j] != want {
				t.Fatalf("shop %d from %v: job %d ends after %v, want %v", i, start, j, table.Ends[j], want)
			}
		}
	}
}

func TestAnOrdinaryShopIsLeftAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 200 {
		s := shoptest.Random(r, 10+r.IntN(20), 2+r.IntN(4), shoptest.RandomFeatures(r))
		if m, got := reduced(t, s, Options{}); got.Model != m || got.Ahead != nil || !math.IsInf(got.LongSetup, 1) {
			t.Fatalf("shop %d is reduced to %+v", i, got)
		}
	}
}

func TestALineWithWorkUnderWayKeepsItsTimetable(t *testing.T) {
	r, lines := rand.New(rand.NewPCG(2, 2)), 0
	for i := range 600 {
		f := shoptest.RandomFeatures(r)
		f.Parallel, f.Skips, f.Laws = false, false, false
		s := shoptest.Random(r, 10, 4, f)
		jobs := r.Perm(len(s.Jobs))
		for k := range s.Stages {
			// At each stage one job may be running, and one waiting.
			for onMachine := range 2 {
				if job := &s.Jobs[jobs[2*k+onMachine]]; r.IntN(3) == 0 && (onMachine == 0 || s.Stages[k].BusyUntil == nil) {
					job.OnMachine, job.Release = onMachine, 0
					copy(job.Operations, slices.Repeat([]shop.Operation{{Skip: true}}, k))
				}
			}
		}
		start := float64(i % 2 * r.IntN(150))
		m, got := reduced(t, s, Options{Start: start, AtMeans: true})
		if m.Running == nil || !got.Model.Uses.Within(model.KeepOrder) {
			continue
		}
		lines++
		order := slices.DeleteFunc(shoptest.Order(r, len(s.Jobs)), func(j int32) bool { return slices.Contains(got.Ahead, j) })
		order = append(slices.Clone(got.Ahead), order...)
		want := ends(m, order, start)
		for j, end := range ends(got.Model, order, 0) {
			if math.Abs(start+end-max(want[j], start)) > 1e-9 {
				t.Fatalf("shop %d from %v: job %d ends at %v, want %v", i, start, j, start+end, want[j])
			}
		}
	}
	if lines < 150 {
		t.Errorf("only %d shops stayed lines", lines)
	}
}

func TestAStartBecomesTimeZero(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for i := range 200 {
		s, start := shoptest.Random(r, 8, 3, shoptest.RandomFeatures(r)), float64(1+r.IntN(300))
		order := shoptest.Order(r, 8)
		m, got := reduced(t, s, Options{Start: start, AtMeans: true})
		want := ends(m, order, start)
		for j, end := range ends(got.Model, order, 0) {
			if math.Abs(start+end-want[j]) > 1e-9 {
				t.Fatalf("shop %d from %v: job %d ends at %v, want %v", i, start, j, start+end, want[j])
			}
		}
	}
}

func TestAnUncertainReleaseKeepsWhatLiesAfterTheStart(t *testing.T) {
	s := &shop.Shop{Stages: make([]shop.Stage, 1), Laws: shop.Laws{Releases: dist.MustParse("exponential")}}
	for _, release := range []float64{100, 1} {
		s.Jobs = append(s.Jobs, shop.Job{Release: release, Operations: []shop.Operation{{Mean: 50}}})
	}
	_, got := reduced(t, s, Options{Start: 100})
	jobs := got.Model.Releases
	if want := 100 / math.E; math.Abs(jobs[0].Mean/want-1) > 0.01 || jobs[0].Law.IsFixed() || jobs[1].Mean != 0 {
		t.Errorf("the releases are %v and %v, want %v and 0", jobs[0].Mean, jobs[1].Mean, want)
	}
}

func TestProhibitiveSetupsKeepTheirRanksAndOutlastAPlan(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(4, 4)), 3, 2, shoptest.Features{})
	s.Stages[0].Setups = &shop.Setups{Times: [][]float64{{0, 1e7, 5}, {2e7, 0, 7}, {1e15, 3, 0}}}
	m, got := reduced(t, s, Options{})
	times, span := got.Model.Setups[0].Times, slices.Max(ends(m, []int32{0, 2, 1}, 0))
	rising := []float64{span, times[0][1], 0.6 * times[1][0], 0.2 * times[2][0], 1e6}
	if times[0][2] != 5 || times[0][1] != got.LongSetup || !slices.IsSorted(rising) {
		t.Errorf("the setups are %v, beside a makespan of %v", times, span)
	}
}
