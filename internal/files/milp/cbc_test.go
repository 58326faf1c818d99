package milp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// tolerance allows for a solver's own, times the big M.
const tolerance = 1e-3

func encode(t *testing.T, s *shop.Shop) string {
	t.Helper()
	if err := s.Validate(); err != nil {
		t.Fatal(err)
	}
	model, err := milp.Encode(s)
	if err != nil {
		t.Fatal(err)
	}
	return string(model)
}

// optimum solves the shop's model with CBC. CBC exits with 0 whatever happens,
// so only its solution file and its log tell.
func optimum(t *testing.T, s *shop.Shop) float64 {
	t.Helper()
	if _, err := exec.LookPath("cbc"); err != nil {
		t.Skip("cbc is not installed (Debian's package is coinor-cbc)")
	}
	dir, model := t.TempDir(), encode(t, s)
	if err := os.WriteFile(filepath.Join(dir, "model.lp"), []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "cbc", "model.lp", "cuts", "off", "heuristics", "off", "solve", "solution", "solution.txt")
	cmd.Dir = dir
	log, err := cmd.CombinedOutput()
	solution, _ := os.ReadFile(filepath.Join(dir, "solution.txt"))
	var value float64
	_, unsolved := fmt.Sscanf(string(solution), "Optimal - objective value %g", &value)
	if err != nil || unsolved != nil || strings.Contains(string(log), "###") {
		t.Fatalf("CBC complained, or found no optimum (%v):\n%s\n%s", err, log, model)
	}
	return value
}

func wantOptimum(t *testing.T, s *shop.Shop, want float64) {
	t.Helper()
	if got := optimum(t, s); math.Abs(got-want) > tolerance {
		t.Errorf("the optimum is %v, want %v:\n%s", got, want, encode(t, s))
	}
}

func TestOptimumEqualsBruteForce(t *testing.T) {
	for seed := range long.Or(100, 30) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(uint64(seed), 1))
			f := shoptest.RandomFeatures(r)
			f.Due = true
			size := [][2]int{{1, 2}, {2, 4}, {3, 2}, {3, 3}, {4, 2}, {5, 1}}[seed%6]
			s := shoptest.Random(r, size[0], size[1], f)
			for _, job := range s.Jobs {
				if job.Due != nil { // tight, so that an optimum of 0 is rare
					*job.Due = math.Floor(*job.Due/3) - 10
				}
			}
			wantOptimum(t, s, bruteForce(s))
		})
	}
}

const skip = -1

// table makes a shop from rows of a due date and times.
func table(rows ...[]float64) *shop.Shop {
	s := &shop.Shop{Stages: make([]shop.Stage, len(rows[0])-1)}
	for _, row := range rows {
		job := shop.Job{Due: new(row[0])}
		for _, time := range row[1:] {
			job.Operations = append(job.Operations, shop.Operation{Mean: max(time, 0), Skip: time == skip})
		}
		s.Jobs = append(s.Jobs, job)
	}
	return s
}

func TestWorkedOptima(t *testing.T) {
	type row = []float64
	with := func(s *shop.Shop, first shop.Stage) *shop.Shop {
		s.Stages[0] = first
		return s
	}
	setups := func(first row, times ...row) shop.Stage {
		return shop.Stage{Setups: &shop.Setups{First: first, Times: times}}
	}
	for name, c := range map[string]struct {
		shop *shop.Shop
		want float64
	}{
		// Either order on all stages ends at 14; changing it half way ends at 12.
		"stages differ in order": {table(row{12, 1, 4, 4, 1}, row{12, 4, 1, 1, 4}), 0},
		// Job 2 reaches the middle stage at 3, while job 1 holds it from 1 to 11.
		"a zero time needs the machine": {table(row{13, 1, 10, 1}, row{12, 2, 0, 9}), 1},
		"a skip does not":               {table(row{13, 1, 10, 1}, row{12, 2, skip, 9}), 0},
		"a stage that no job visits":    {table(row{0, 2, skip}, row{0, 3, skip}), 2 + 5},
		"all times are zero":            {table(row{-1, 0}, row{-2, 0}), 3},
		"the last machine is free first": {
			with(table(row{0, 2}, row{0, 3}), shop.Stage{Machines: 3, BusyUntil: row{50, 4, 3}}), 5 + 7,
		},
		"setups count between neighbours only": {
			with(table(row{0, 1}, row{0, 1}, row{0, 1}), setups(nil, row{0, 1, 90}, row{90, 0, 1}, row{90, 90, 0})), 1 + 3 + 5,
		},
		"a ring of zero times still needs a first setup": {
			with(table(row{0, 0}, row{0, 0}), setups(row{7, 9}, row{0, 0}, row{0, 0})), 7 + 7,
		},
		"factories add up": {&shop.Shop{Factories: []*shop.Shop{
			table(row{0, 2}, row{0, 3}),
			{Stages: make([]shop.Stage, 1), Jobs: []shop.Job{{Operations: []shop.Operation{{Mean: 5}}}}},
			table(row{1, 4, 6}),
		}}, 7 + 0 + 9},
		"awkward names":   {awkward(), 1 + 2 + 3 + 4 + 5},
		"extreme numbers": {table(row{0, 1e-5}, row{1e15, 2}, row{-1e6, 1}), 1e6 + 1},
	} {
		t.Run(name, func(t *testing.T) { wantOptimum(t, c.shop, c.want) })
	}
}

func TestOptimumIsNeverAboveTheBestPlan(t *testing.T) {
	tardiness, err := objective.Parse("nominal:tardiness")
	if err != nil {
		t.Fatal(err)
	}
	for i, o := range []generate.Options{
		{Jobs: 6, Stages: 2},
		{Jobs: 6, Stages: 3, ReleaseRange: 0.3},
		{Jobs: 5, Stages: 2, Machines: generate.Machines{{Low: 2, High: 2}}, ReleaseRange: 0.2},
		{Jobs: 5, Stages: 3, Machines: generate.Machines{{Low: 1, High: 3}}},
		{Jobs: 5, Stages: 2, MaxSetup: 49},
		{Jobs: 4, Stages: 2, MaxSetup: 124, Families: 3, Machines: generate.Machines{{Low: 2, High: 2}}},
	} {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			if i%2 == 1 {
				long.Test(t)
			}
			o.Seed, o.TardinessFactor = uint64(i+1), new(0.6)
			s, err := generate.Shop(o)
			if err != nil {
				t.Fatal(err)
			}
			least := optimum(t, s)
			result, err := flowcast.Solve(t.Context(), s, flowcast.Options{Objectives: []objective.Objective{tardiness}, Effort: 0.1})
			if err != nil {
				t.Fatal(err)
			}
			plan := result.Best().Values[tardiness].Value
			if t.Logf("optimum %v, best plan %v", least, plan); least <= 0 || least > plan+tolerance {
				t.Error("want an optimum above 0, and at most the plan's tardiness")
			}
		})
	}
}
