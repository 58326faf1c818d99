package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func near(a, b Interval, tolerance float64) bool {
	return math.Abs(a.Value-b.Value) <= tolerance && math.Abs(a.Low-b.Low) <= tolerance && math.Abs(a.High-b.High) <= tolerance
}

func sample(seed uint64, n int) []float64 {
	r, xs := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range xs {
		xs[i] = r.ExpFloat64()
	}
	return xs
}

func TestKnownValues(t *testing.T) {
	ten := []float64{3, 10, 1, 8, 5, 2, 9, 4, 7, 6}
	for name, c := range map[string][2]float64{
		"sd":              {SD(ten).Value, math.Sqrt(55.0 / 6)},
		"p90":             {Percentile(ten, 90).Value, 9},
		"p90.1":           {Percentile(ten, 90.1).Value, 10},
		"p1":              {Percentile(ten, 1).Value, 1},
		"cvar80":          {CVaR(ten, 80).Value, 9.5},
		"cvar75":          {CVaR(ten, 75).Value, (10 + 9 + 8*0.5) / 2.5},
		"cvar99":          {CVaR(ten, 99).Value, 10},
		"cvar0":           {CVaR(ten, 0).Value, 5.5},
		"mean difference": {MeanDiff(ten, []float64{1, 2}).Value, 5},
	} {
		if math.Abs(c[0]-c[1]) > 1e-12 {
			t.Errorf("%s = %v, want %v", name, c[0], c[1])
		}
	}
	if got := Mean(ten); !near(got, Interval{5.5, 3.33415, 7.66585}, 1e-5) {
		t.Errorf("mean = %v", got)
	}
	if got := Proportion(81, 263); !near(got, Interval{0.3080, 0.2553, 0.3662}, 1e-4) {
		t.Errorf("proportion = %v", got)
	}
	if none, all := Proportion(0, 7), Proportion(7, 7); none.Low != 0 || none.High < 0.3 || all.High != 1 || all.Low > 0.7 {
		t.Errorf("0 of 7 = %v, 7 of 7 = %v", none, all)
	}
	hundred := make([]float64, 100)
	for i := range hundred {
		hundred[i] = float64(100 - i)
	}
	if got := Percentile(hundred, 50); got != (Interval{50, 40, 61}) {
		t.Errorf("median of 1 to 100 = %v", got)
	}
}

func TestStudentQuantile(t *testing.T) {
	for _, n := range []int{2, 30, 31, 100, 5000} {
		if want := (distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}).Quantile(0.975); math.Abs(t95(n)-want) > 1e-5 {
			t.Errorf("t95(%d) = %v, want %v", n, t95(n), want)
		}
	}
}

func TestRankMatchesWholeNumberArithmetic(t *testing.T) {
	for _, n := range []int{1, 2, 10, 100, 256, 1000, 3000, 100_000, 10_000_000} {
		for hundredths := 1; hundredths <= 10_000; hundredths++ {
			want := int((int64(n)*int64(hundredths)+9999)/10_000) - 1
			for _, level := range []float64{float64(hundredths) / 100, float64(hundredths) * 0.0001 * 100} {
				if got := Rank(n, level); got != want {
					t.Fatalf("Rank(%d, %v) = %d, want %d", n, level, got, want)
				}
			}
		}
	}
}

func TestEqualRunsHaveNoWidth(t *testing.T) {
	for _, s := range statistics {
		for _, x := range []float64{0, 0.1, -1279.3, 1e100, math.MaxFloat64, 5e-324} {
			for _, n := range []int{1, 2, 3, 1000} {
				want := Interval{x, x, x}
				if s.name == "sd" {
					want = Interval{}
				}
				if got := s.alone(slices.Repeat([]float64{x}, n)); got != want {
					t.Errorf("%s of %d times %v = %v", s.name, n, x, got)
				}
			}
		}
		for _, n := range []int{0, 1, 2, 64, 777} {
			if got := s.diff(sample(1, n), sample(1, n)); got != (Interval{}) {
				t.Errorf("%s of %d runs differs from itself by %v", s.name, n, got)
			}
		}
		if got := s.alone(nil); got != (Interval{}) {
			t.Errorf("%s of no runs = %v", s.name, got)
		}
	}
}

func TestUnequalRunsHaveWidth(t *testing.T) {
	for _, s := range statistics {
		for n := 3; n < 12; n++ {
			a, b := sample(1, n), sample(2, n)
			if v, d := s.alone(a[:n-1]), s.diff(a, b); v.Low == v.High || d.Low == d.High {
				t.Errorf("%s claims certainty from %d runs: %v, difference %v", s.name, n, v, d)
			}
		}
	}
}

func TestFiguresAreFiniteOrderedAndLeaveTheInput(t *testing.T) {
	values := []float64{0, 0, 1, 1, 2, -3, 0.1, 1e-200, 1e-160, 5e-324, 1e100, -1e100, math.MaxFloat64, -math.MaxFloat64}
	all := append(slices.Clone(statistics), percentileAt("p0", 0), percentileAt("p100", 100), cvarAt("cvar0", 0), cvarAt("cvar100", 100))
	r := rand.New(rand.NewPCG(5, 6))
	for range 1000 {
		n, kinds := 1+r.IntN(1+r.IntN(80)), 1+r.IntN(len(values))
		a, b := make([]float64, n), make([]float64, n)
		for i := range a {
			a[i], b[i] = values[r.IntN(kinds)], values[r.IntN(kinds)]
		}
		before := slices.Concat(a, b)
		for _, s := range all {
			diff, back := s.diff(a, b), s.diff(b, a)
			for _, v := range []Interval{s.alone(a), diff} {
				if !slices.IsSorted([]float64{-math.MaxFloat64, v.Low, v.Value, v.High, math.MaxFloat64}) {
					t.Fatalf("%s of %v and %v gives %v", s.name, a, b, v)
				}
			}
			if diff != (Interval{-back.Value, -back.High, -back.Low}) {
				t.Fatalf("%s: a − b is %v but b − a is %v", s.name, diff, back)
			}
		}
		if !slices.Equal(before, slices.Concat(a, b)) {
			t.Fatal("the input changed")
		}
	}
}

func TestUnitAndOriginDoNotMatter(t *testing.T) {
	a, b := sample(1, 500), sample(2, 500)
	for _, s := range statistics {
		for _, exp := range []int{-700, 333, 900} {
			x, y := inUnits(a, -exp), inUnits(b, -exp)
			if s.alone(x) != s.alone(a).ldexp(exp) || s.diff(x, y) != s.diff(a, b).ldexp(exp) {
				t.Errorf("%s changes in units of 2^%d", s.name, exp)
			}
		}
		far := slices.Clone(a)
		for i := range far {
			far[i] += 1e9
		}
		if got, want := s.alone(far), s.alone(a); math.Abs(got.High-got.Low-(want.High-want.Low)) > 1e-6 {
			t.Errorf("%s is %v, but %v when moved by 1e9", s.name, want, got)
		}
	}
}

// The unit of the sums changes at the first run that is not 0, and again at the large one.
func TestMeanDoesNotDependOnTheOrder(t *testing.T) {
	xs := sample(1, 100)
	xs[0], xs[70] = 0, 500
	for cut := range len(xs) {
		if got := Mean(slices.Concat(xs[cut:], xs[:cut])); !near(got, Mean(xs), 1e-10) {
			t.Errorf("from run %d on: %v, want %v", cut, got, Mean(xs))
		}
	}
}

func TestSelectPartitions(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for trial := range 3000 {
		xs, kinds := make([]int, 1+r.IntN(300)), 1<<r.IntN(12)
		for i := range xs {
			xs[i] = r.IntN(kinds)
		}
		sorted := slices.Sorted(slices.Values(xs))
		if trial%5 == 0 {
			copy(xs, sorted)
		}
		k := r.IntN(len(xs))
		got := Select(xs, k)
		if got != sorted[k] || xs[k] != got || slices.Max(xs[:k+1]) != got || slices.Min(xs[k:]) != got {
			t.Fatalf("Select at %d gave %d, want %d, and left %v", k, got, sorted[k], xs)
		}
		if slices.Sort(xs); !slices.Equal(xs, sorted) {
			t.Fatal("Select changed the values")
		}
	}
}

func BenchmarkSelect(b *testing.B) {
	const n = 1 << 16
	random := sample(1, n)
	for name, source := range map[string][]float64{
		"random": random, "sorted": slices.Sorted(slices.Values(random)), "equal": make([]float64, n),
	} {
		b.Run(name, func(b *testing.B) {
			xs := make([]float64, n)
			for b.Loop() {
				copy(xs, source)
				Select(xs, Rank(n, 90))
			}
		})
	}
}

func BenchmarkStatistics(b *testing.B) {
	x, y := sample(1, 100_000), sample(2, 100_000)
	for _, s := range statistics {
		b.Run(s.name, func(b *testing.B) {
			for b.Loop() {
				s.alone(x)
			}
		})
		b.Run(s.name+"-diff", func(b *testing.B) {
			for b.Loop() {
				s.diff(x, y)
			}
		})
	}
}
