package dist

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var spreadFamilies = []family{lognormal, uniform, triangular, gamma, weibull, normal}

func at(t testing.TB, law string, mean float64) Distribution {
	t.Helper()
	l, err := Parse(law)
	if err != nil {
		t.Fatal(err)
	}
	d, err := l.At(mean)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func draws(d Distribution, n int) []float64 {
	xs := make([]float64, n)
	d.Fill(xs, rand.New(rand.NewPCG(1, 2)))
	return xs
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

type lawCase struct {
	law      string
	mean, sd float64
}

func lawCases() []lawCase {
	cases := []lawCase{
		{"exponential", 20, 20},
		{"pert:min=2,likely=3,max=7", 3.5, math.Sqrt(1.5 * 3.5 / 7)},
		{"pert:min=0,likely=0,max=6", 10, 10 * math.Sqrt(5.0/7)},
		{"pert:min=0,likely=6,max=6", 5, math.Sqrt(5.0 / 7)},
		{"triangular:min=2,likely=3,max=7", 4, math.Sqrt(21.0 / 18)},
		{"triangular:min=0,likely=0,max=3", 2, 2 * math.Sqrt(0.5)},
		{"triangular:min=0,likely=3,max=3", 2, math.Sqrt(0.5)},
		{"empirical:7,3,4,4,0", 3.6, math.Sqrt(5.04)},
		{"empirical:1,3", 20, 10},
	}
	for _, f := range spreadFamilies {
		cases = append(cases, lawCase{f.String() + ":vmr=2", 50, 10}, lawCase{f.String() + ":sd=3", 8, 3})
		for _, cv := range []float64{1e-9, 0.0009, 0.002, 0.12, 0.25, 0.577, 0.7, 0.9, 0.97, 0.99999, 1.5} {
			if f.allows(cv) {
				cases = append(cases, lawCase{fmt.Sprintf("%s:cv=%v", f, cv), 20, 20 * cv})
			}
		}
	}
	return cases
}

func TestDrawsMomentsCDFAndQuantileAgree(t *testing.T) {
	for _, c := range lawCases() {
		t.Run(c.law, func(t *testing.T) {
			d := at(t, c.law, c.mean)
			if d.Mean() != c.mean || !near(d.SD(), c.sd, 1e-12*c.sd) {
				t.Errorf("mean %v and sd %v, want %v and %v", d.Mean(), d.SD(), c.mean, c.sd)
			}
			checkDraws(t, d, draws(d, 60_000))
			r, singles := rand.New(rand.NewPCG(3, 4)), make([]float64, 10_000)
			for i := range singles {
				singles[i] = d.Draw(r)
			}
			checkDraws(t, d, singles)
			if d.family != empirical {
				checkQuantile(t, d)
			}
		})
	}
}

// checkDraws allows each figure 4.5 standard errors.
func checkDraws(t *testing.T, d Distribution, xs []float64) {
	t.Helper()
	n := float64(len(xs))
	var first, second, fourth, neighbours, last float64
	for _, x := range xs {
		z := (x - d.Mean()) / d.SD()
		first += z / n
		second += z * z / n
		fourth += z * z * z * z / n
		neighbours += z * last / n
		last = z
	}
	allowed := 4.5 / math.Sqrt(n)
	if !near(first, 0, allowed) || !near(second, 1, allowed*math.Sqrt(fourth-1+1e-9)) || !near(neighbours, 0, allowed) {
		t.Errorf("standardised draws have mean %v, variance %v and correlation %v", first, second, neighbours)
	}
	if least, most := slices.Min(xs), slices.Max(xs); least < 0 || least < d.Quantile(0) || most > d.Quantile(1) {
		t.Errorf("draws run from %v to %v", least, most)
	}
	for _, p := range []float64{0.002, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.998} {
		q, count := d.Quantile(p), 0.0
		for _, x := range xs {
			if x <= q {
				count++
			}
		}
		if want := d.CDF(q); !near(count/n, want, allowed*math.Sqrt(want*(1-want))) {
			t.Errorf("%v of the draws are at or below %v, want %v", count/n, q, want)
		}
	}
}

// checkQuantile inverts the quantile function, and integrates it over normal scores for the moments.
func checkQuantile(t *testing.T, d Distribution) {
	t.Helper()
	const step = 1.0 / 64
	var first, second float64
	for score := -8.0; score <= 8; score += step {
		p := normalCDF(score)
		q := d.Quantile(p)
		if got := d.CDF(q); !near(got, p, 1e-9+1e-15/d.cv) {
			t.Fatalf("CDF(Quantile(%v)) = %v", p, got)
		}
		z, weight := (q-d.Mean())/d.SD(), step*math.Exp(-score*score/2)/math.Sqrt(2*math.Pi)
		first += weight * z
		second += weight * z * z
	}
	if !near(first, 0, 1e-6) || !near(second, 1, 1e-6) {
		t.Errorf("standardised quantiles have mean %v and variance %v", first, second)
	}
}

func TestExtremeSpreads(t *testing.T) {
	ps := []float64{0, 1e-300, 1e-17, 1e-6, 0.01, 0.5, 0.99, 1 - 1e-6, 1 - 1e-16, 1}
	for _, f := range spreadFamilies {
		cvs := []float64{f.widest(), 1e-300}
		for cv := 1e-18; f.allows(cv); cv *= 1.9 {
			cvs = append(cvs, cv)
		}
		for _, cv := range cvs {
			for _, mean := range []float64{1e-100, 1, 1e100} {
				d := at(t, fmt.Sprintf("%s:cv=%v", f, cv), mean)
				// IsSorted puts NaN first, so a leading 0 rules it out.
				quantiles, shares := []float64{0}, []float64{0}
				for _, p := range ps {
					quantiles = append(quantiles, d.Quantile(p))
				}
				for _, x := range []float64{-1, 0, 1e-300, mean / 2, mean, 2 * mean, 1e300, math.Inf(1)} {
					shares = append(shares, d.CDF(x))
				}
				if !slices.IsSorted(quantiles) || math.IsInf(quantiles[len(ps)-1], 0) || !slices.IsSorted(append(shares, 1)) {
					t.Errorf("%s with cv %v and mean %v: quantiles %v, CDF %v", f, cv, mean, quantiles[1:], shares[1:])
				}
				if xs := draws(d, 50); !(slices.Min(xs) >= 0 && slices.Max(xs) <= math.MaxFloat64) {
					t.Errorf("%s with cv %v and mean %v draws %v", f, cv, mean, xs)
				}
			}
		}
	}
}

func TestConstantTimes(t *testing.T) {
	constants := map[Distribution]float64{{}: 0}
	for _, c := range lawCases() {
		constants[at(t, c.law, 0)] = 0
	}
	for _, law := range []string{"", "fixed", "gamma:cv=0", "uniform:sd=0", "empirical:0,0", "empirical:4", "pert:min=2,likely=2,max=2"} {
		if !MustParse(law).IsFixed() {
			t.Errorf("%q is not fixed", law)
		}
		constants[at(t, law, 0.3)] = 0.3
	}
	for d, want := range constants {
		got := append(draws(d, 3), d.Mean(), d.Quantile(0), d.Quantile(1))
		if slices.Min(got) != want || slices.Max(got) != want || d.SD() != 0 || d.CDF(want) != 1 || d.CDF(want-1e-9) != 0 {
			t.Errorf("%+v is not always %v", d, want)
		}
	}
}

func TestEmpiricalGivesThePastTimes(t *testing.T) {
	past := []float64{0.7, 0.1, 0.3, 0.3, 1.9}
	law, err := Empirical(past)
	if err != nil || past[0] != 0.7 {
		t.Fatalf("error %v, input now %v", err, past)
	}
	past[0] = 100
	mean, _ := law.Mean()
	d := at(t, law.String(), mean)
	if got := slices.Compact(slices.Sorted(slices.Values(draws(d, 200)))); !slices.Equal(got, []float64{0.1, 0.3, 0.7, 1.9}) {
		t.Errorf("draws are %v", got)
	}
	for p, want := range map[float64]float64{-1: 0.1, 0.2: 0.1, 0.21: 0.3, 0.6: 0.3, 0.8: 0.7, 0.81: 1.9, 2: 1.9} {
		if got := d.Quantile(p); got != want {
			t.Errorf("Quantile(%v) = %v, want %v", p, got, want)
		}
	}
}

func TestScales(t *testing.T) {
	for _, c := range lawCases() {
		scales := near(at(t, c.law, 4*c.mean).Quantile(0.9), 4*at(t, c.law, c.mean).Quantile(0.9), 1e-12)
		if law := MustParse(c.law); law.Scales() != scales || law.IsFixed() {
			t.Errorf("%s: Scales %v, want %v; IsFixed %v", c.law, law.Scales(), scales, law.IsFixed())
		}
	}
}

func TestDrawingDoesNotAllocate(t *testing.T) {
	r, xs := rand.New(rand.NewPCG(1, 2)), make([]float64, 100)
	for _, c := range lawCases() {
		law := MustParse(c.law)
		if n := testing.AllocsPerRun(10, func() {
			d, _ := law.At(c.mean)
			d.Fill(xs, r)
			xs[0] = d.Draw(r)
		}); n != 0 {
			t.Errorf("%s allocates %v times", c.law, n)
		}
	}
}

func BenchmarkFill(b *testing.B) {
	r, xs := rand.New(rand.NewPCG(1, 2)), make([]float64, 256)
	run := func(name string, fill func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				fill()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(xs)), "ns/draw")
		})
	}
	run("standard-library-lognormal", func() {
		for i := range xs {
			xs[i] = math.Exp(3 + 0.25*r.NormFloat64())
		}
	})
	laws := []string{"exponential", "pert:min=2,likely=3,max=7", "empirical:3,4,7"}
	for _, f := range spreadFamilies {
		laws = append(laws, f.String()+":cv=0.25")
	}
	for _, law := range laws {
		d := at(b, law, 20)
		run(law, func() { d.Fill(xs, r) })
	}
}

func BenchmarkAt(b *testing.B) {
	for _, f := range spreadFamilies {
		law := MustParse(f.String() + ":sd=3")
		b.Run(law.String(), func(b *testing.B) {
			for b.Loop() {
				if _, err := law.At(10); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
