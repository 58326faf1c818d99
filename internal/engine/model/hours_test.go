package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
)

func TestClosedPeriodsAreSortedMergedAndCutAtZero(t *testing.T) {
	got := model.NewHours([]model.Period{{20, 30}, {-5, 2}, {22, 25}, {30, 31}, {10, 10}, {6, 8}, {7, 9}}).Closed
	if want := []model.Period{{0, 2}, {6, 9}, {20, 31}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	always := model.NewHours([]model.Period{{-5, 0}, {3, 3}})
	if always != nil || always.Opens(3) != 3 || always.Working(3) != 3 || always.Finish(3) != 3 || always.Add(3, 4) != 7 {
		t.Errorf("periods that take no time give the hours %v", always)
	}
}

// Tenths do not add up exactly, so this also shows that rounding carries no work over a closure.
func TestHoursAgreeWithAWalkInWholeSteps(t *testing.T) {
	r := rand.New(rand.NewPCG(16, 2))
	for i := range 600 {
		unit, closed, periods := []float64{1, 0.1, 1e-9}[i%3], map[int]bool{}, []model.Period(nil)
		for range 1 + r.IntN(6) {
			from, length := r.IntN(30), 1+r.IntN(5)
			periods = append(periods, model.Period{From: unit * float64(from), To: unit*float64(from) + unit*float64(length)})
			for step := range length {
				closed[from+step] = true
			}
		}
		h := model.NewHours(periods)
		expect := func(what string, from int, got float64, want int) {
			if !(math.Abs(got/unit-float64(want)) < 1e-6) {
				t.Fatalf("closed in %v, from step %d: %s gives step %v, want %d", periods, from, what, got/unit, want)
			}
		}
		worked := 0
		for from := range 40 {
			time, opens, end, work := unit*float64(from), from, from, r.IntN(12)
			for closed[opens] {
				opens++
			}
			for left := work; left > 0; end++ {
				if !closed[end] {
					left--
				}
			}
			expect("Opens", from, h.Opens(time), opens)
			expect("Working", from, h.Working(time), worked)
			expect("Add", from, h.Add(time, unit*float64(work)), end)
			if !closed[from] {
				worked++
				expect("Finish", from, h.Finish(unit*float64(worked)), from+1)
			}
		}
	}
}
