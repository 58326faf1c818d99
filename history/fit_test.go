package history

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest/long"
)

// generated draws n times for jobs of very different sizes, each of which recurs so often.
func generated(law string, seed uint64, n, repeats int, basis Basis, bias float64) *stageTimes {
	random, past, size := rand.New(rand.NewPCG(seed, 7)), &stageTimes{Stage: "Cut"}, 40.0
	d, _ := dist.MustParse(law).At(bias)
	for i := range n {
		if i%repeats == 0 && basis != BasisRaw {
			size = 1 + 98*random.Float64()
		}
		t := record{Row: i + 2, Actual: size * d.Quantile(random.Float64()), Planned: math.NaN()}
		if basis == BasisPlanned {
			t.Planned = size
		} else if basis == BasisOwnMean {
			t.Job = strconv.Itoa(i / repeats)
		}
		past.Times = append(past.Times, t)
	}
	return past
}

func familyAndCV(law dist.Law) (string, float64) {
	family, _, _ := strings.Cut(law.String(), ":")
	d, _ := law.At(1)
	return family, d.SD()
}

func TestTellsLawsApartAndFindsTheCV(t *testing.T) {
	for _, law := range []string{"lognormal:cv=0.3", "lognormal:cv=1", "uniform:cv=0.3", "exponential"} {
		for _, basis := range []Basis{BasisPlanned, BasisOwnMean, BasisRaw} {
			t.Run(law+"/"+string(basis), func(t *testing.T) {
				t.Parallel()
				wantFamily, wantCV := familyAndCV(dist.MustParse(law))
				worst := 0.0
				for seed := range long.Or[uint64](5, 1) {
					s := fitStage(generated(law, seed, 2000, 10, basis, 1))
					family, cv := familyAndCV(s.Law)
					worst = max(worst, math.Abs(cv/wantCV-1))
					if s.Basis != basis || family != wantFamily || worst > 0.1 {
						t.Errorf("seed %d: got %s on the basis %s", seed, s.Law, s.Basis)
					}
					if w := fmt.Sprint(s.warnings); strings.Contains(w, "poorly") || strings.Contains(w, "thin") {
						t.Errorf("seed %d: warned %q", seed, w)
					}
				}
				t.Logf("the cv is off by at most %.1f %%", 100*worst)
			})
		}
	}
}

func TestEachFamilyRecoversItsOwnCV(t *testing.T) {
	for _, law := range []string{
		"gamma:cv=0.6", "gamma:cv=0.001", "weibull:cv=0.2", "weibull:cv=1.5", "normal:cv=0.1", "normal:cv=0.7", "triangular:cv=0.3",
	} {
		wantFamily, wantCV := familyAndCV(dist.MustParse(law))
		s := fitStage(generated(law, 1, 2000, 1, BasisPlanned, 1))
		c := s.Candidates[slices.IndexFunc(s.Candidates, func(c Candidate) bool { return c.family == wantFamily })]
		if math.Abs(c.CV/wantCV-1) > 0.05 || c.AIC > s.Candidates[0].AIC+4 || c.KS > 0.03 {
			t.Errorf("%s: got %+v, and the best AIC is %v", law, c, s.Candidates[0].AIC)
		}
	}
}

// Ratios to the mean of two are 1/√2 as wide as the law, and uniform where it is exponential.
func TestPairsKeepTheirSpread(t *testing.T) {
	for _, law := range []string{"lognormal:cv=0.3", "exponential"} {
		_, want := familyAndCV(dist.MustParse(law))
		s := fitStage(generated(law, 1, 2000, 2, BasisOwnMean, 1))
		_, fitted := familyAndCV(s.Law)
		_, empirical := familyAndCV(s.empirical)
		if s.Freedom != 1000 || math.Abs(fitted/want-1) > 0.1 || math.Abs(empirical/want-1) > 0.1 {
			t.Errorf("%s: got %s, an empirical cv of %v and %d degrees of freedom", law, s.Law, empirical, s.Freedom)
		}
	}
}

// The AICs compare only if each likelihood is a density. That of a pair (1 − u, 1 + u) has the measure 2 du.
func TestLikelihoodsIntegrateToOne(t *testing.T) {
	for name, likelihood := range map[string]func(*group) float64{
		"lognormal":  func(g *group) float64 { return g.lognormal(0.2) },
		"gamma":      func(g *group) float64 { return g.gamma(3) },
		"weibull":    func(g *group) float64 { return g.weibull(2) },
		"normal":     func(g *group) float64 { return g.normal(1.5) },
		"uniform":    func(g *group) float64 { return g.uniform(0.6) },
		"triangular": func(g *group) float64 { return g.triangular(0.6) },
	} {
		const steps = 2000
		total := 0.0
		for i := range steps {
			u := (float64(i)+0.5)*2/steps - 1
			g := newGroup([]float64{1 - u, 1 + u})
			total += math.Exp(likelihood(&g)) * 4 / steps
		}
		if math.Abs(total-1) > 0.005 {
			t.Errorf("%s: the total is %v", name, total)
		}
	}
}

func TestTheBiasIntervalCoversTheTruth(t *testing.T) {
	var covered []float64
	for seed := range uint64(1000) {
		var s Stage
		s.findBias(generated("lognormal:cv=0.3", seed, 50, 1, BasisPlanned, 1.2).Times)
		covered = append(covered, 0)
		if s.Bias.Low <= 1.2 && 1.2 <= s.Bias.High {
			covered[seed] = 1
		}
	}
	if share := stat.Mean(covered, nil); share < 0.92 || share > 0.97 {
		t.Errorf("covered in a share of %v", share)
	}
}

func TestWarnings(t *testing.T) {
	each := func(change func(i int, t *record)) *stageTimes {
		past := generated("lognormal:cv=0.2", 1, 200, 1, BasisPlanned, 1)
		for i := range past.Times {
			change(i, &past.Times[i])
		}
		return past
	}
	first := func(actual, planned float64) *stageTimes {
		return each(func(i int, t *record) {
			if i == 0 {
				t.Actual, t.Planned = actual, planned
			}
		})
	}
	for _, c := range []struct {
		past *stageTimes
		used int
		want string
	}{
		{first(0, 5), 199, "(row 2): it is 0"},
		{first(-3, 5), 199, "(row 2): it is negative"},
		{first(math.NaN(), 5), 199, "(row 2): it is blank"},
		{first(5, 0), 199, "(row 2): it is without a planned time"},
		{first(50, 5), 200, "kept: row 2; the rest have a cv of 0.2"},
		{first(0.05, 5), 200, "kept: row 2;"},
		{each(func(_ int, t *record) { t.Actual = t.Planned }), 200, "the law is fixed"},
		{each(func(_ int, t *record) { t.Actual *= 1.3 }), 200, "above the plan (95 % interval"},
		{each(func(_ int, t *record) { t.Actual *= 0.7 }), 200, "below the plan (95 % interval"},
		{each(func(_ int, t *record) { t.Actual *= 60 }), 200, "in one unit"},
		{each(func(i int, t *record) { t.Actual *= float64(1 + 5*(i%2)) }), 200, "fits poorly"},
		{generated("exponential", 1, 200, 1, BasisRaw, 1), 200, "sizes count as spread"},
		{generated("exponential", 1, 12, 1, BasisPlanned, 1), 12, "thin data"},
		{generated("exponential", 1, 4, 1, BasisPlanned, 1), 4, "too few times"},
		{generated("exponential", 1, 41, 4, BasisOwnMean, 1), 40, "(row 42): it is the only time of its job"},
	} {
		s := fitStage(c.past)
		got := fmt.Sprint(s.warnings)
		if s.Used != c.used || s.Used+s.LeftOut != len(c.past.Times) || !strings.Contains(got, c.want) {
			t.Errorf("want %d times and %q, got %d and %q", c.used, c.want, s.Used, got)
		}
	}
	if s := fitStage(each(func(int, *record) {})); s.warnings != nil {
		t.Errorf("sound times gave %q", s.warnings)
	}
}

func TestExtremeTimesGiveFiniteFigures(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{1e-15, 1e-9, 1, 1 + 1e-15, 1 + 1e-4, 2, 1e9, 1e15}
	for range 300 {
		past, few := &stageTimes{}, []float64{values[random.IntN(8)], values[random.IntN(8)], values[random.IntN(8)]}
		planned := random.IntN(2)
		for i := range 5 + random.IntN(8) {
			past.Times = append(past.Times, record{Row: i, Actual: few[random.IntN(3)], Planned: few[random.IntN(3)] * float64(planned)})
		}
		s := fitStage(past)
		if _, err := json.Marshal(s); err != nil || s.Law.IsZero() != s.empirical.IsZero() {
			t.Fatalf("%v: got %+v, %v", past.Times, s, err)
		}
	}
}
