package milp_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

var farShops = flag.Int("far-shops", long.Or(60, 25), "the number of random shops with far times to solve")

const year = 31_536_000 // seconds

var coefficient = regexp.MustCompile(`[+-] (\d\S*) [A-Z]_`)

func largestCoefficient(model string) (largest float64) {
	for _, match := range coefficient.FindAllStringSubmatch(model, -1) {
		x, _ := strconv.ParseFloat(match[1], 64)
		largest = max(largest, x)
	}
	return largest
}

var highsOptimum = regexp.MustCompile(`(?is)status[ :]+Optimal.*?(?:Primal bound|Objective value)[ :]+(\S+)`)

// wantOptimumOfBoth also asks HiGHS, where that is installed. Its looser tolerances show a large constant sooner than CBC's.
func wantOptimumOfBoth(t *testing.T, s *shop.Shop, want float64) {
	t.Helper()
	if _, err := exec.LookPath("highs"); err == nil {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "model.lp"), []byte(encode(t, s)), 0o600); err != nil {
			t.Fatal(err)
		}
		cmd := exec.CommandContext(t.Context(), "highs", "model.lp")
		cmd.Dir = dir
		log, err := cmd.CombinedOutput()
		match := highsOptimum.FindSubmatch(log)
		if err != nil || match == nil {
			t.Fatalf("HiGHS found no optimum (%v):\n%s\n%s", err, log, encode(t, s))
		}
		const defaultGap = 1e-4
		if got, err := strconv.ParseFloat(string(match[1]), 64); err != nil || math.Abs(got-want) > tolerance+defaultGap*want {
			t.Errorf("HiGHS gives %v, want %v:\n%s", got, want, encode(t, s))
		}
	}
	wantOptimum(t, s, want)
}

// threeJobs has a least total tardiness of 75.
func threeJobs(more ...[]float64) *shop.Shop {
	return table(append([][]float64{{40, 30, 20}, {50, 25, 40}, {30, 10, 15}}, more...)...)
}

func releasedAt(s *shop.Shop, release float64) *shop.Shop {
	s.Jobs[len(s.Jobs)-1].Release = release
	return s
}

// forbid gives the first stage no setups but a huge one from job 1 to job 2.
func forbid(s *shop.Shop) *shop.Shop {
	u := &shop.Setups{}
	for range s.Jobs {
		u.Times = append(u.Times, make([]float64, len(s.Jobs)))
	}
	u.Times[0][1], s.Stages[0].Setups = 1e9, u
	return s
}

func TestFarTimesLeaveSmallConstants(t *testing.T) {
	type row = []float64
	undated, busy := releasedAt(threeJobs(row{year, 20, 20}), year), threeJobs()
	undated.Jobs[0].Due = nil
	busy.Stages[1] = shop.Stage{Machines: 2, BusyUntil: row{year, 0}}
	stamped := threeJobs()
	for j := range stamped.Jobs {
		stamped.Jobs[j].Release = 1.8e12
		*stamped.Jobs[j].Due += 1.8e12
	}
	for name, c := range map[string]struct {
		shop *shop.Shop
		want float64
	}{
		"a far release":            {releasedAt(threeJobs(row{year + 100, 20, 20}), year), 75},
		"a far release, late":      {releasedAt(threeJobs(row{year + 30, 20, 20}), year), 75 + 10},
		"a release not so far":     {releasedAt(threeJobs(row{40_100, 20, 20}), 40_000), 75},
		"a far due date":           {threeJobs(row{1e15, 20, 20}), 75},
		"and a job with no date":   {undated, 25 + 40},
		"a machine busy for long":  {busy, 75},
		"a huge setup":             {forbid(threeJobs()), bruteForce(forbid(threeJobs()))},
		"and a far release":        {releasedAt(forbid(threeJobs(row{year + 100, 20, 20})), year), bruteForce(forbid(threeJobs()))},
		"one huge time":            {threeJobs(row{2 * year, year, 20}), 75},
		"all times are timestamps": {stamped, 75},
	} {
		t.Run(name, func(t *testing.T) {
			if model := encode(t, c.shop); largestCoefficient(model) > 1000 || warningsOf(t, c.shop) != nil {
				t.Errorf("got a coefficient of %v in\n%s", largestCoefficient(model), model)
			}
			wantOptimumOfBoth(t, c.shop, c.want)
		})
	}
}

// stretch gives a shop one or two kinds of far times.
func stretch(r *rand.Rand, s *shop.Shop) {
	for range 1 + r.IntN(2) {
		far := []float64{2e4, 3e5, year, 1.8e9}[r.IntN(4)]
		job, stage := &s.Jobs[r.IntN(len(s.Jobs))], &s.Stages[r.IntN(len(s.Stages))]
		switch r.IntN(5) {
		case 0, 1:
			for j := range s.Jobs {
				if other := &s.Jobs[j]; other == job || r.IntN(4) == 0 {
					other.Release += far
					if other.Due != nil {
						*other.Due += far
					}
				}
			}
		case 2:
			job.Due = new(far)
		case 3:
			stage.Machines = max(stage.Machines, 1) + 1
			stage.BusyUntil = append([]float64{far}, stage.BusyUntil...)
		case 4:
			if u := stage.Setups; u != nil {
				for range 3 {
					if a, b := r.IntN(len(u.Times)), r.IntN(len(u.Times)); a != b {
						u.Times[a][b] = far
					}
				}
			} else if op := &job.Operations[r.IntN(len(s.Stages))]; !op.Skip && job.Due != nil {
				*op, *job.Due = shop.Operation{Mean: far}, *job.Due+far
			}
		}
	}
}

func TestFarShopsAreSolvedRightOrWarnedOf(t *testing.T) {
	warned := 0
	for seed := range *farShops {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		f := shoptest.RandomFeatures(r)
		f.Due = true
		size := [][2]int{{2, 3}, {3, 2}, {3, 3}, {4, 2}, {5, 1}}[seed%5]
		s := shoptest.Random(r, size[0], size[1], f)
		for _, job := range s.Jobs {
			if job.Due != nil {
				*job.Due = math.Floor(*job.Due/3) - 10
			}
		}
		stretch(r, s)
		if warningsOf(t, s) != nil {
			warned++
			continue
		}
		t.Run(strconv.Itoa(seed), func(t *testing.T) { wantOptimumOfBoth(t, s, bruteForce(s)) })
	}
	if t.Logf("%d of %d have a warning", warned, *farShops); warned > *farShops/4 {
		t.Error("want a warning for at most a quarter")
	}
}

func warningsOf(t *testing.T, s *shop.Shop) []string {
	t.Helper()
	_, warnings, err := milp.Build(s)
	if err != nil {
		t.Fatal(err)
	}
	return warnings
}

func TestWarnings(t *testing.T) {
	type row = []float64
	undated := forbid(threeJobs())
	undated.Jobs[1].Due = nil
	for want, s := range map[string]*shop.Shop{
		"constants of up to 1e+09":         undated,
		"set its relative gap to 0":        threeJobs(row{-year, 1, 1}),
		"use a smaller unit":               table(row{0, 1e-6}, row{0, 2e-6}),
		`in the factory "B", the model ha`: {Factories: []*shop.Shop{named("A", threeJobs()), named("B", undated)}},
	} {
		unfolded := strings.ReplaceAll(encode(t, s), "\n\\   ", "")
		if got := warningsOf(t, s); len(got) != 1 || !strings.Contains(got[0], want) || !strings.Contains(unfolded, "Warning: "+got[0]) {
			t.Errorf("got %q, want %q there and in the file", got, want)
		}
	}
}

func named(name string, s *shop.Shop) *shop.Shop {
	c := *s
	c.Name = name
	return &c
}

func TestOrdinaryShopsKeepThePlainModel(t *testing.T) {
	for _, o := range []generate.Options{
		{Jobs: 50, Stages: 5, ReleaseRange: 0.5},
		{Jobs: 20, Stages: 5, MaxSetup: 124},
		{Jobs: 20, Stages: 3, Machines: generate.Machines{{Low: 2, High: 3}}},
	} {
		s := generated(t, o)
		if warnings := warningsOf(t, s); warnings != nil || strings.Contains(encode(t, s), "narrowed") {
			t.Errorf("%+v: the model is narrowed, or has the warnings %q", o, warnings)
		}
	}
}
