package method

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/maths/pareto"
)

func archiveOf(size int, points ...[]float64) *archive {
	a := &archive{front: front{work: new(float64)}, size: size, depth: 2, rand: rand.New(rand.NewPCG(3, 3))}
	for _, point := range points {
		a.members = append(a.members, member{point: point})
	}
	return a
}

func TestGrid(t *testing.T) {
	a := archiveOf(9, []float64{0, 100}, []float64{10, 90}, []float64{60, 30})
	g := a.fitGrid([]float64{100, 0})
	// Each objective has four parts of 25, and a cell is 4·part₁ + part₂.
	if !slices.Equal(a.cells, []uint64{3, 3, 9}) || a.counts[3] != 2 || g.cell([]float64{100, 0}) != 12 ||
		g.cell([]float64{-5, 500}) != 3 {
		t.Errorf("cells %v, counts %v", a.cells, a.counts)
	}
	a.fitGrid([]float64{400, 0})
	if !slices.Equal(a.cells, []uint64{3, 3, 1}) {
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
