package milp_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
)

func TestTheBestListsOfATinyShopReachTheOptimum(t *testing.T) {
	tardiness := objective.Nominal(objective.Tardiness)
	for seed := range long.Or(60, 8) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(uint64(seed), 15))
			f := shoptest.RandomFeatures(r)
			f.Due = true
			s := shoptest.Random(r, 4-r.IntN(2)*r.IntN(3), 3-r.IntN(2)*r.IntN(3), f)
			for _, job := range s.Jobs {
				if job.Due != nil { // tight, so that an optimum of 0 is rare
					*job.Due = math.Floor(*job.Due / 3)
				}
			}
			o := flowcast.Options{Objectives: []objective.Objective{tardiness}, Dispatch: flowcast.DispatchBest, Effort: 0.05, Runs: 2}
			result, err := flowcast.Solve(t.Context(), s, o)
			if err != nil {
				t.Fatal(err)
			}
			wantOptimum(t, s, result.Best().Values[tardiness].Value)
		})
	}
}
