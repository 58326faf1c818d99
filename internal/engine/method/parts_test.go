package method

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func line(times ...[]float64) *shop.Shop {
	s := &shop.Shop{Stages: make([]shop.Stage, len(times[0]))}
	for _, row := range times {
		var job shop.Job
		for _, mean := range row {
			job.Operations = append(job.Operations, shop.Operation{Mean: mean})
		}
		s.Jobs = append(s.Jobs, job)
	}
	return s
}

func withDue(s *shop.Shop, due ...float64) *shop.Shop {
	for j := range due {
		s.Jobs[j].Due = &due[j]
	}
	return s
}

// workerFor returns a worker without a limit, with so many runs drawn.
func workerFor(t *testing.T, s *shop.Shop, params map[string]float64, runs int, objectives ...objective.Objective) *worker {
	t.Helper()
	p := problemOf(t, s, math.Inf(1), objectives...)
	p.Params = params
	frame, err := search.NewRun(t.Context(), p)
	r := run{frame}
	if err == nil {
		err = r.drawShortRuns(runs)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r.serial()
}

// pairs yields all positions a < b.
func pairs(n int) iter.Seq2[int, int] {
	return func(yield func(a, b int) bool) {
		for a := range n {
			for b := a + 1; b < n; b++ {
				if !yield(a, b) {
					return
				}
			}
		}
	}
}

func wantOrder(t *testing.T, what string, got []int32, want ...int32) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestCrossoverAndMutation(t *testing.T) {
	a, b, taken := []int32{0, 1, 2, 3, 4, 5, 6, 7}, []int32{4, 7, 0, 3, 1, 2, 6, 5}, make([]bool, 8)
	wantOrder(t, "first child", cross(a, b, 2, 6, taken), 0, 1, 4, 3, 2, 5, 6, 7)
	wantOrder(t, "second child", cross(b, a, 2, 6, taken), 4, 7, 0, 1, 2, 3, 6, 5)
	wantOrder(t, "no jobs between the points", cross(a, b, 0, 0, taken), a...)
	search.Shift(a, 5, 1)
	wantOrder(t, "shift to the left", a, 0, 5, 1, 2, 3, 4, 6, 7)
	search.Shift(a, 0, 3)
	wantOrder(t, "shift to the right", a, 5, 1, 2, 0, 3, 4, 6, 7)
}

func TestChildrenAreNew(t *testing.T) {
	w := workerFor(t, line(slices.Repeat([][]float64{{1}}, 9)...), map[string]float64{crossover: 0.8, mutation: 0.1}, 0, nominalMakespan)
	parents := []individual{{member: member{order: w.Model.Listed()}}}
	children := (&genetic{worker: w}).children(parents, 8)
	if len(search.Distinct(children)) != 8 || search.Holds(children, parents[0].order) {
		t.Errorf("got %v", children)
	}
}

func TestShiftLeft(t *testing.T) {
	w := workerFor(t, line([]float64{5, 2}, []float64{3, 4}, []float64{1, 6}), nil, 0, nominalMakespan)
	// With job 2 first, second and last the makespans are 13, 17 and 18.
	order := []int32{0, 1, 2}
	if !w.shiftLeft(order, 2) {
		t.Error("no gain was reported")
	}
	wantOrder(t, "the best place", order, 2, 0, 1)
	// Job 1 in the middle gives 13 too.
	if w.shiftLeft(order, 2) || w.shiftLeft(order, 0) {
		t.Error("a job moved without a gain")
	}
	// Job 0 would do better at the end, but that is to its right.
	order = []int32{1, 0, 2}
	w.shiftLeft(order, 1)
	wantOrder(t, "only to the left", order, 1, 0, 2)
	// The swap gives 0 1 2 (18). Then job 1 goes first (16), and job 2 before it (13).
	order = []int32{0, 2, 1}
	w.enhancedSwap(order, 1, 2)
	wantOrder(t, "enhanced swap", order, 2, 1, 0)
}

func TestDescentEndsAtALocalOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		s := shoptest.Random(random, 9, 3, shoptest.Features{Parallel: random.IntN(2) == 0, Setups: random.IntN(2) == 0})
		w, order := workerFor(t, s, nil, 0, nominalMakespan), shoptest.Order(random, 9)
		value := w.descend(order)
		if exact := atMeans(w.Model, order, objective.Makespan); math.Abs(exact-value) > 1e-6 {
			t.Fatalf("the descent says %v, the timetable %v", value, exact)
		}
		for to, from := range pairs(len(order)) {
			moved := slices.Clone(order)
			search.Shift(moved, from, to)
			if atMeans(w.Model, moved, objective.Makespan) < value-1e-6 {
				t.Fatalf("%v is better than %v", moved, order)
			}
		}
	}
}

func TestBiasedChoice(t *testing.T) {
	for _, n := range []int{1, 4, 500} {
		tickets := make([]int, n)
		for ticket := range n * (n + 1) / 2 {
			tickets[triangular(n, ticket)]++
		}
		for rank, got := range tickets {
			if got != n-rank {
				t.Fatalf("rank %d of %d has %d tickets", rank, n, got)
			}
		}
	}
	// On one stage all places tie, so the job that is drawn first ends last.
	w, firsts := workerFor(t, line([]float64{1}, []float64{3}, []float64{2}), nil, 0, nominalMakespan), [3]float64{}
	for range 6000 {
		firsts[w.biasedNEH(search.LongestFirst(w.Model))[2]]++
	}
	for job, want := range []float64{1000, 3000, 2000} {
		if math.Abs(firsts[job]-want) > 150 {
			t.Errorf("job %d came first %v times, want about %v", job, firsts[job], want)
		}
	}
}

func TestAcceptance(t *testing.T) {
	for _, c := range [][3]float64{{990, 1000, 1}, {0, 0, 1}, {1010, 1000, 1 / math.E}, {1005, 1000, math.Exp(-0.5)}, {1, 0, 0}} {
		if got := acceptance(c[0], c[1]); math.Abs(got-c[2]) > 1e-12 {
			t.Errorf("%v after %v: got %v, want %v", c[0], c[1], got, c[2])
		}
	}
}

func TestShortlist(t *testing.T) {
	l := shortlist{size: 3}
	var leads []bool
	for _, c := range [][2]int32{{0, 5}, {1, 7}, {0, 5}, {2, 5}, {3, 9}, {4, 1}} {
		leads = append(leads, l.offer(c[:1], float64(c[1])))
	}
	wantOrder(t, "the list", slices.Concat(l.orders...), 4, 0, 2)
	if !slices.Equal(leads, []bool{true, false, false, false, false, true}) {
		t.Errorf("took the lead: %v", leads)
	}
}

func TestCandidates(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		costs  []float64
		within float64
		want   []int
	}{
		{[]float64{110, 20, 10, 21}, 0.1, []int{1, 2}},
		{[]float64{-10, -2, -10}, 0, []int{0, 2}},
		{[]float64{inf, 3, 9}, 1, []int{1, 2}},
		{[]float64{inf, inf}, 0, []int{0, 1}},
	} {
		if got := candidates(nil, c.costs, c.within); !slices.Equal(got, c.want) {
			t.Errorf("%v within %v: got %v", c.costs, c.within, got)
		}
	}
}

func TestConstructionRules(t *testing.T) {
	s := withDue(line([]float64{1, 2}, []float64{4, 1}, []float64{5, 5}, []float64{2, 6}), 40, 30, 12, 20)
	for j, levels := range [][2]int{{2, 4}, {1, 3}, {4, 2}, {3, 1}} {
		s.Jobs[j].Customer, s.Jobs[j].Product = levels[0], levels[1]
	}
	w := workerFor(t, s, map[string]float64{alpha: 0}, 0, nominalMakespan)
	// Job 0 ends first, at 3. Job 2 is due first. Job 1 then adds 1 to the makespan and job 3 adds 6.
	p := newPartial(w.Model)
	wantOrder(t, "job by job", w.construct(p.alternate, 0, func(job int32) { p.finish(job, true) }), 0, 2, 1, 3)
	rules := wholeRules(w.Model)
	for i, want := range [][]int32{{2, 3, 1, 0}, {1, 0, 3, 2}, {3, 2, 1, 0}} {
		wantOrder(t, "a whole construction", w.construct(rules[i], 0, func(int32) {}), want...)
	}
}

func TestPartialIsExactOnALine(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 50 {
		f := shoptest.RandomFeatures(random)
		f.Parallel, f.Skips = false, false
		m, order := model.New(shoptest.Random(random, 6, 3, f)), shoptest.Order(random, 6)
		p, table := newPartial(m), timetable.NewTable(m)
		table.Run(order, &m.Means)
		for _, job := range order {
			if got := p.finish(job, true); math.Abs(got-table.Ends[job]) > 1e-9 {
				t.Fatalf("job %d ends at %v, want %v", job, got, table.Ends[job])
			}
		}
	}
}
