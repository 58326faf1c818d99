package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/objective"
)

// runOf starts a run on a line of 10 jobs and 3 stages.
func runOf(ctx context.Context, t *testing.T, p Problem) *Run {
	t.Helper()
	p.Source = scenario.NewSource(model.New(shoptest.Random(rand.New(rand.NewPCG(1, 1)), 10, 3, shoptest.Features{})))
	p.Objectives, p.Kernels = []objective.Objective{objective.Mean(objective.Makespan)}, kernel.Best()
	r, err := NewRun(ctx, p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestOrderMoves(t *testing.T) {
	want := func(what string, got []int32, want ...int32) {
		t.Helper()
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", what, got, want)
		}
	}
	order := []int32{0, 1, 2, 3, 4, 5}
	Shift(order, 4, 1)
	want("a shift to the left", order, 0, 4, 1, 2, 3, 5)
	Shift(order, 0, 3)
	want("a shift to the right", order, 4, 1, 2, 0, 3, 5)
	want("the jobs that moved", Moved([]int32{0, 1, 2, 3, 4}, order), 4, 0)
	p := runOf(t.Context(), t, Problem{Ahead: []int32{3, 5}, Frozen: []int32{2, 5}})
	want("ahead, then frozen", p.SettledFirst(order), 3, 5, 2, 4, 1, 0)
	want("distinct orders", slices.Concat(Distinct([][]int32{{1, 0}, {0, 1}, {1, 0}})...), 1, 0, 0, 1)
}

func TestABankFitsTheMemoryAndTheWork(t *testing.T) {
	m := runOf(t.Context(), t, Problem{}).Model
	const times = 10 * (3 + 1) * kernel.Lanes
	for _, c := range []struct {
		bytes, work float64
		want        int
	}{
		{1e9, 1e9, 64}, {4 * times * 8, 1e9, 8}, {4*times*8 - 1, 1e9, 4}, {1e9, 3 * times * 16, 16}, {1e9, 3*times*16 - 1, 8}, {0, 0, 1},
	} {
		if got := (Sizing{Bytes: c.bytes, WorkPerTime: 3}).Fit(m, 64, c.work); got != c.want {
			t.Errorf("%v bytes and %v of work: %d blocks, want %d", c.bytes, c.work, got, c.want)
		}
	}
}

func TestARoundOfWorkDoesNotDependOnTheThreads(t *testing.T) {
	const work, share, streams = 4e6, 0.5, 5
	var draws [2][streams]uint64
	for k, threads := range []int{1, 3} {
		r := runOf(t.Context(), t, Problem{Budget: budget.Budget{Work: work}, Threads: threads})
		r.Round(r.Moves(), share, streams, func(i int, s Stream) {
			for !s.Over() {
				s.Spend(100)
				draws[k][i] += s.Rand.Uint64()
			}
		})
		if r.Done != share || math.Abs(r.Counted()/(share*work)-1) > 0.02 {
			t.Errorf("%d threads: %v of the budget is done, with %v of work", threads, r.Done, r.Counted())
		}
	}
	if draws[0] != draws[1] || draws[0][0] == draws[0][1] {
		t.Errorf("the streams drew %v on one thread, and %v on three", draws[0], draws[1])
	}
}

func TestOnlyAStopEndsARunToTheEnd(t *testing.T) {
	for _, b := range []budget.Budget{{Work: 1}, {Time: 24 * time.Hour}} {
		ctx, stop := context.WithCancel(t.Context())
		r := runOf(ctx, t, Problem{Budget: b})
		r.RunToTheEnd()
		r.Round(r.Moves(), 1e-15, 1, func(_ int, s Stream) {
			s.Spend(1e9)
			before := s.Over()
			stop()
			s.Spend(1e9)
			if before || !s.Over() {
				t.Errorf("%+v: over is %v before the stop, and %v after it", b, before, s.Over())
			}
		})
		stop()
	}
}

func TestProgressShowsTheBestOrderAndNeverFalls(t *testing.T) {
	var done, value float64
	var order []int32
	record := func(d float64, o []int32, v float64) { done, order, value = d, o, v }
	r := runOf(t.Context(), t, Problem{Frozen: []int32{7}, Progress: record})
	r.Report(0.5, nil)
	if order[0] != 7 || value != r.NewJudge()(order)[0] {
		t.Errorf("before any offer: %v at %v", order, value)
	}
	r.Offer([]int32{1}, 1e9)
	r.Offer([]int32{2}, 2e9)
	r.Report(0.25, nil)
	if done != 0.5 || order[0] != 1 || value != 1e9 {
		t.Errorf("after two offers: %v at %v, with %v done", order, value, done)
	}
}
