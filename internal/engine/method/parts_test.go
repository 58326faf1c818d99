package method

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/maths/stats"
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
	r, err := newRun(t.Context(), p)
	if err == nil {
		err = r.prepare(runs)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r.newWorker(0, 1)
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
	shift(a, 5, 1)
	wantOrder(t, "shift to the left", a, 0, 5, 1, 2, 3, 4, 6, 7)
	shift(a, 0, 3)
	wantOrder(t, "shift to the right", a, 5, 1, 2, 0, 3, 4, 6, 7)
}

func TestChildrenAreNew(t *testing.T) {
	w := workerFor(t, line(slices.Repeat([][]float64{{1}}, 9)...), map[string]float64{crossover: 0.8, mutation: 0.1}, 0, nominalMakespan)
	parents := []individual{{member: member{order: w.model.Listed()}}}
	if children := (&breeder{worker: w}).children(parents, 8); len(distinct(children)) != 8 || holds(children, parents[0].order) {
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
		if exact := atMeans(w.model, order, objective.Makespan); math.Abs(exact-value) > 1e-6 {
			t.Fatalf("the descent says %v, the timetable %v", value, exact)
		}
		for to, from := range pairs(len(order)) {
			moved := slices.Clone(order)
			if shift(moved, from, to); atMeans(w.model, moved, objective.Makespan) < value-1e-6 {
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
		firsts[w.biasedNEH(longestFirst(w.model))[2]]++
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
	p := newPartial(w.model)
	wantOrder(t, "job by job", w.construct(p.alternate, 0, func(job int32) { p.finish(job, true) }), 0, 2, 1, 3)
	rules := wholeRules(w.model)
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

func archiveOf(size int, points ...[]float64) *archive {
	a := &archive{front: front{work: new(float64)}, size: size, depth: 2, rand: rand.New(rand.NewPCG(3, 3))}
	for _, point := range points {
		a.members = append(a.members, member{point: point})
	}
	return a
}

func TestGrid(t *testing.T) {
	a := archiveOf(9, []float64{0, 100}, []float64{10, 90}, []float64{60, 30})
	g := a.survey([]float64{100, 0})
	// Each objective has four parts of 25, and a cell is 4·part₁ + part₂.
	if !slices.Equal(a.cells, []uint64{3, 3, 9}) || a.crowds[3] != 2 || g.cell([]float64{100, 0}) != 12 || g.cell([]float64{-5, 500}) != 3 {
		t.Errorf("cells %v, crowds %v", a.cells, a.crowds)
	}
	if a.survey([]float64{400, 0}); !slices.Equal(a.cells, []uint64{3, 3, 1}) {
		t.Errorf("after the range grew: cells %v", a.cells)
	}
}

func TestPAESAcceptance(t *testing.T) {
	crowded, alone, behind := []float64{10, 90}, []float64{100, 0}, []float64{70, 99}
	for _, c := range []struct {
		name               string
		size               int
		candidate, current []float64
		entered, accepted  bool
		members            int
	}{
		{"dominated by the current one", 9, []float64{11, 91}, crowded, false, false, 3},
		{"equal to the current one", 9, crowded, crowded, false, false, 3},
		{"dominates the current one", 9, []float64{9, 89}, crowded, true, true, 3},
		{"dominated by a member", 9, []float64{101, 1}, crowded, false, false, 3},
		{"dominates two members", 9, []float64{0, 80}, alone, true, true, 2},
		{"better than the current one alone", 9, []float64{60, 95}, behind, false, true, 3},
		{"enters beside one left behind", 9, []float64{80, 20}, behind, true, true, 4},
		{"in an emptier cell", 9, []float64{50, 50}, crowded, true, true, 4},
		{"in a fuller cell", 9, []float64{5, 95}, alone, true, false, 4},
		{"full, in an emptier cell", 3, []float64{50, 50}, alone, true, true, 3},
		{"full, in the fullest cell", 3, []float64{5, 95}, alone, false, false, 3},
		{"a new construction", 9, []float64{50, 50}, nil, true, true, 4},
	} {
		a := archiveOf(c.size, []float64{0, 100}, crowded, alone)
		entered, accepted := a.judge(member{point: c.candidate}, c.current)
		if entered != c.entered || accepted != c.accepted || len(a.members) != c.members || !a.covers(alone) {
			t.Errorf("%s: entered %v, accepted %v, archive %v", c.name, entered, accepted, pointsOf(a.members))
		}
	}
}

func TestScreenSparesTheSimulation(t *testing.T) {
	s := withDue(line([]float64{5, 2}, []float64{1, 6}), 9, 9)
	params := map[string]float64{archiveSize: 9, gridDepth: 2}
	for _, screens := range []bool{true, false} {
		sw := workerFor(t, s, params, 0, meanMakespan, meanTardiness).newSwapper(screens)
		sw.archive.members = []member{{point: []float64{99, 99}, nominal: []float64{0, 0}}}
		if entered, _ := sw.try([]int32{1, 0}, 0, []float64{99, 99}); entered == screens {
			t.Errorf("with the screen %v: entered %v", screens, entered)
		}
	}
}

func TestSortingAndCrowding(t *testing.T) {
	points := [][]float64{{5, 5}, {1, 9}, {9, 1}, {2, 6}, {6, 6}, {3, 9}, {7, 7}, {4, 5}}
	if got := sortFronts(points); !reflect.DeepEqual(got, [][]int{{1, 3, 7, 2}, {5, 0}, {4}, {6}}) {
		t.Errorf("fronts %v", got)
	}
	var members []member
	for i, point := range points {
		members = append(members, member{order: []int32{int32(i)}, point: point})
	}
	// The ends are infinitely far from others; (4, 5) has 7/8 + 5/8, and (2, 6) has 3/8 + 4/8.
	kept := survivors(members, 3)
	wantOrder(t, "survivors", slices.Concat(kept[0].order, kept[1].order, kept[2].order), 1, 2, 7)
	if kept[2].distance != 1.5 {
		t.Errorf("distance %v", kept[2].distance)
	}
	// The worse of two wins only against itself.
	random, losses := rand.New(rand.NewPCG(4, 4)), 0.0
	for range 4000 {
		if tournament(random, kept[1:])[0] == 7 {
			losses++
		}
	}
	if math.Abs(losses-1000) > 100 {
		t.Errorf("the more crowded one won %v of 4000 tournaments", losses)
	}
}

func TestSortingPeelsFronts(t *testing.T) {
	random, points := rand.New(rand.NewPCG(5, 5)), make([][]float64, 200)
	for i := range points {
		points[i] = []float64{float64(random.IntN(6)), float64(random.IntN(6)), float64(random.IntN(6))}
	}
	fronts := sortFronts(points)
	for rank, front := range fronts {
		for _, i := range front {
			beats := func(j int) bool { return pareto.Dominates(points[j], points[i]) }
			if slices.ContainsFunc(slices.Concat(fronts[rank:]...), beats) || rank > 0 && !slices.ContainsFunc(fronts[rank-1], beats) {
				t.Fatalf("%v has rank %d", points[i], rank)
			}
		}
	}
}

func TestStoppingRule(t *testing.T) {
	for _, freedom := range []int{31, 63, 4999} {
		if got, want := student(freedom), (distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}).Quantile(0.975); math.Abs(got-want) > 1e-5 {
			t.Errorf("t with %d degrees: got %v, want %v", freedom, got, want)
		}
	}
	// With sd 10 the interval reaches 1.0035 after 384 runs, and 0.9638 after 416.
	tally := func(runs int, mean, sd float64) score.Tally {
		return score.Tally{Runs: runs, Mean: mean, Variance: sd * sd}
	}
	for _, c := range []struct {
		tallies []score.Tally
		least   int
		want    bool
	}{
		{[]score.Tally{tally(384, 100, 10)}, 30, false},
		{[]score.Tally{tally(416, 100, 10)}, 30, true},
		{[]score.Tally{tally(416, 100, 10), tally(416, 50, 10)}, 30, false},
		{[]score.Tally{tally(416, 100, 10)}, 500, false},
		{[]score.Tally{tally(32, 0, 0)}, 30, true},
	} {
		if got := precise(c.tallies, c.least, 0.01); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSequentialSampling(t *testing.T) {
	s := line([]float64{100})
	s.Laws.Times = dist.MustParse("lognormal:cv=0.1")
	objectives := aims(meanMakespan, objective.SD(objective.Makespan), objective.Percentile(90, objective.Makespan), nominalMakespan)
	// The runs needed are about (1.96·cv / precision)², in blocks and up to the limit.
	for within, want := range map[float64][2]int{0.05: {32, 32}, 0.01: {352, 416}, 0.005: {1472, 1600}, 0: {5024, 5024}} {
		w := workerFor(t, s, map[string]float64{minRuns: 30, precision: within}, 5000, objectives...)
		got, order := slices.Clone(w.sampler().Values([]int32{0}, 0)), []int32{0}
		runs, n := w.simulator.AppendRuns(nil, order), kernel.Lanes
		for m := stats.Mean(runs[:n]); n < len(runs) && m.High-m.Value > within*m.Value; m = stats.Mean(runs[:n]) {
			n += kernel.Lanes
		}
		if n < want[0] || n > want[1] {
			t.Errorf("within %v: %d runs", within, n)
		}
		w.simulator.Use(0, n/kernel.Lanes)
		for k, value := range w.simulator.Values(order, 0) {
			if math.Abs(got[k]-value) > 1e-7*value {
				t.Errorf("within %v: %s is %v, and on %d runs %v", within, objectives[k], got[k], n, value)
			}
		}
	}
}

func TestLongSimulationPicks(t *testing.T) {
	// Both orders take 30 at mean times; the wait for the uncertain time costs only 0 1.
	s := line([]float64{10, 10}, []float64{10, 10})
	s.Jobs[0].Operations[1].Law = dist.MustParse("exponential")
	w := workerFor(t, s, map[string]float64{finalRuns: 1000}, 32, meanMakespan)
	for _, finalists := range [][][]int32{{{0, 1}, {1, 0}}, {{1, 0}, {0, 1}}} {
		got, err := w.pick(finalists)
		if err != nil {
			t.Fatal(err)
		}
		wantOrder(t, "the pick", got, 1, 0)
	}
}
