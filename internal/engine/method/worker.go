package method

import (
	"cmp"
	"context"
	"math"

	"github.com/flowcast/flowcast/internal/engine/method/auto"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
)

// run is the frame, with what the published methods and their baselines have in common.
type run struct{ *search.Run }

// published completes the entry of a published method or a baseline, which gets its whole budget in one piece.
// The finalists that solve returns are its own pick for one objective, and else its front.
func published(solve func(run) (search.Outcome, error), m Method) *Method {
	m.Share = 1
	m.solve = func(ctx context.Context, p search.Problem) (search.Outcome, error) {
		frame, err := search.NewRun(ctx, p)
		if err != nil {
			return search.Outcome{}, err
		}
		outcome, err := solve(run{frame})
		if err != nil {
			return search.Outcome{}, err
		}
		frame.Report(1, outcome.Finalists[0])
		return conclude(ctx, p, outcome)
	}
	return &m
}

// conclude adds what the papers do not deal with: times that the scorers round, and running jobs.
func conclude(ctx context.Context, p search.Problem, outcome search.Outcome) (search.Outcome, error) {
	if outcome.Enumerated && !outcome.Optimal && !search.Sampled(p.Whole(), p.Objectives) {
		// Every order was tried in rounded times, so every order is tried again in exact ones.
		p.Budget.Work = math.Inf(1)
		exact, _, err := auto.Enumerate(ctx, p, score.PlainPrice(p.Whole().Model), p.NewJudge)
		if err != nil {
			return search.Outcome{}, err
		}
		outcome.Optimal, outcome.Finalists = exact.Optimal, append(outcome.Finalists, exact.Finalists...)
	}
	for _, orders := range [][][]int32{outcome.Finalists, outcome.Bracket} {
		for i, order := range orders {
			orders[i] = search.RunningFirst(p, order)
		}
	}
	return outcome, nil
}

// param returns a parameter that is a whole number.
func (r run) param(name string) int { return int(r.Params[name]) }

// steps returns a count of generations or iterations, times the effort. A time
// budget replaces it.
func (r run) steps(name string) int {
	if r.Timed() {
		return math.MaxInt
	}
	return int(min(math.Ceil(r.Params[name]*cmp.Or(r.Effort, 1)-1e-9), math.MaxInt32))
}

// copies is how many independent copies of a serial method run: one, or with a
// time budget one on each thread, so that no core is idle in a comparison.
func (r run) copies() int {
	if r.Timed() {
		return r.Threads
	}
	return 1
}

// worker is one stream of a method, with its scorers.
type worker struct {
	run
	search.Stream
	// atMeans scores the first objective's measure at mean times.
	atMeans *score.Scorer
	// simulator scores the objectives by the short simulation.
	simulator *score.Scorer
	// rest is the buffer of shiftLeft.
	rest []int32
}

func (r run) newWorker(s search.Stream) *worker {
	w := &worker{run: r, Stream: s}
	w.atMeans = score.New(r.Banks, search.Nominal(r.Objectives[:1]), &s.Pace.Work)
	w.simulator = score.New(r.Banks, r.Objectives, &s.Pace.Work)
	w.simulator.Use(0, r.Blocks)
	w.simulator.KeepDefinitions()
	return w
}

// serial returns a worker that has the whole budget.
func (r run) serial() *worker { return r.newWorker(r.Serial()) }

// each spends the whole budget on so many workers.
func (r run) each(workers int, do func(i int, w *worker)) {
	r.Round(r.Moves(), 1, workers, func(i int, s search.Stream) { do(i, r.newWorker(s)) })
}

// twoPositions returns different positions, unless there is only one.
func (w *worker) twoPositions() (a, b int) {
	n := w.Model.Jobs
	a = w.Rand.IntN(n)
	return a, (a + 1 + w.Rand.IntN(max(n-1, 1))) % n
}
