package pareto

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func near(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-12 }

// sphere returns points on the unit sphere, of which none dominates another.
func sphere(n, objectives int) [][]float64 {
	random, points := rand.New(rand.NewPCG(1, 2)), make([][]float64, n)
	for i := range points {
		for range objectives {
			points[i] = append(points[i], math.Abs(random.NormFloat64()))
		}
		floats.Scale(1/floats.Norm(points[i], 2), points[i])
	}
	return points
}

func TestDominance(t *testing.T) {
	for _, c := range []struct {
		a, b              []float64
		covers, dominates bool
	}{
		{[]float64{1, 2}, []float64{1, 3}, true, true},
		{[]float64{0, 2}, []float64{0, 2}, true, false},
		{[]float64{1, 4}, []float64{2, 3}, false, false},
		{[]float64{1000, 2}, []float64{1000 + 1e-7, 2}, true, false},
		{[]float64{1000 + 1e-7, 1}, []float64{1000, 2}, true, true},
		{[]float64{1000 + 1e-5, 1}, []float64{1000, 2}, false, false},
		{[]float64{1, 1}, []float64{math.Inf(1), 1}, true, true},
	} {
		if covers, dominates := Covers(c.a, c.b), Dominates(c.a, c.b); covers != c.covers || dominates != c.dominates {
			t.Errorf("%v against %v: covers %v, dominates %v", c.a, c.b, covers, dominates)
		}
	}
}

func TestFront(t *testing.T) {
	if got := Front([][]float64{{3, 3}, {1, 5}, {2, 2}, {1, 5}, {5, 1}, {5, 2}}); !slices.Equal(got, []int{1, 2, 4}) {
		t.Errorf("got %v", got)
	}
}

func TestCrowding(t *testing.T) {
	got, end := Crowding([][]float64{{2, 6, 7}, {0, 10, 7}, {10, 0, 7}, {5, 5, 7}}), math.Inf(1)
	if want := []float64{0.5 + 0.5, end, end, 0.8 + 0.6}; !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinSpreadsEvenly(t *testing.T) {
	var line [][]float64
	for i := range 301 {
		line = append(line, []float64{float64(i), 1000 * float64(300-i)})
	}
	for _, size := range []int{2, 4, 7, 12, 20} {
		kept, step := Thin(line, size), 300/float64(size-1)
		if len(kept) != size || kept[0] != 0 || kept[size-1] != 300 {
			t.Fatalf("size %d: kept %v", size, kept)
		}
		for i := range size - 1 {
			if gap := float64(kept[i+1] - kept[i]); gap < 0.7*step || gap > 1.3*step {
				t.Errorf("size %d: kept %v, with a gap of %v", size, kept, gap)
			}
		}
	}
}

func TestThinKeepsTheBest(t *testing.T) {
	points := sphere(1000, 4)
	for _, size := range []int{0, 1, 3, 4, 20, 1000, 2000} {
		kept := Thin(points, size)
		if len(slices.Compact(slices.Clone(kept))) != min(size, len(points)) || !slices.IsSorted(kept) {
			t.Fatalf("size %d: kept %v", size, kept)
		}
		for k := range min(size, 4) {
			if slices.MinFunc(At(points, kept), byObjective(k))[k] != slices.MinFunc(points, byObjective(k))[k] {
				t.Errorf("size %d: the best of objective %d is lost", size, k)
			}
		}
	}
	if kept := Thin(slices.Repeat([][]float64{{1, 1}}, 5), 3); !slices.Equal(kept, []int{0, 1, 2}) {
		t.Errorf("of equal points it kept %v", kept)
	}
}

func TestHypervolume(t *testing.T) {
	for _, c := range []struct {
		points    [][]float64
		reference []float64
		want      float64
	}{
		{nil, []float64{1, 1}, 0},
		{[][]float64{{1, 3}, {2, 2}, {3, 1}, {3, 3}, {0, 5}}, []float64{4, 4}, 1 + 2 + 3},
		{[][]float64{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}, []float64{2, 2, 2}, 3*2 - 3 + 1},
		{[][]float64{{0, 0, 1, 1}, {1, 1, 0, 0}, {1, 1, 0, 0}}, []float64{2, 2, 2, 3}, 8 + 6 - 2},
	} {
		if got := Hypervolume(c.points, c.reference); !near(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.points, got, c.want)
		}
	}
	got := Hypervolumes([][]float64{{10, 300}, {30, 100}}, [][]float64{{20, 200}}, nil)
	if want := []float64{0.11 + 0.11 - 0.01, 0.6 * 0.6, 0}; !slices.EqualFunc(got, want, near) {
		t.Errorf("scaled: got %v, want %v", got, want)
	}
}

func TestHypervolumeAgreesWithSampling(t *testing.T) {
	const draws = 100_000
	random := rand.New(rand.NewPCG(3, 4))
	for objectives := 2; objectives <= 4; objectives++ {
		points, probe, share := sphere(60, objectives), make([]float64, objectives), 0.0
		for range draws {
			for k := range probe {
				probe[k] = random.Float64()
			}
			if slices.ContainsFunc(points, func(point []float64) bool { return Covers(point, probe) }) {
				share += 1.0 / draws
			}
		}
		got := Hypervolume(points, slices.Repeat([]float64{1}, objectives))
		if math.Abs(got-share) > 4*math.Sqrt(share*(1-share)/draws) {
			t.Errorf("%d objectives: got %v, sampled %v", objectives, got, share)
		}
	}
}

func TestIndicators(t *testing.T) {
	front := [][]float64{{5, 12}, {6, 8}, {15, 8}} // 13, 10 and 17 from the origin
	rate, defined := RAS(front)
	got := []float64{float64(NPS(front)), MID(front), SNS(front), rate, SNS(front[:1])}
	want := []float64{3, 40.0 / 3, math.Sqrt(37.0 / 3), (7.0/5 + 2.0/6 + 7.0/8) / 3, 0}
	if !defined || !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, front := range [][][]float64{nil, {{1, 2}, {3, 0}}, {{1, 2, 3}}} {
		if _, defined := RAS(front); defined {
			t.Errorf("RAS is defined for %v", front)
		}
	}
}

func BenchmarkThin(b *testing.B) {
	points := sphere(1000, 4)
	for b.Loop() {
		Thin(points, 20)
	}
}

func BenchmarkHypervolume(b *testing.B) {
	points := sphere(500, 4)
	for b.Loop() {
		Hypervolumes(points)
	}
}
