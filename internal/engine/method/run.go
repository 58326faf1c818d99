package method

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/objective"
)

// run is one call of a method.
type run struct {
	Problem
	ctx   context.Context
	model *model.Model
	began time.Time
	banks score.Banks
	// blocks is how many blocks of the sampled bank a short simulation may take.
	blocks int
	news   news
}

func newRun(ctx context.Context, p Problem) (*run, error) {
	r := &run{Problem: p, ctx: ctx, model: p.Source.Model, began: time.Now()}
	r.Threads, r.banks.Kernels = max(p.Threads, 1), p.Kernels
	if p.Budget.Time > 0 {
		r.Threads = min(r.Threads, runtime.GOMAXPROCS(0))
	}
	var err error
	r.banks.Nominal, err = r.draw(0, 0)
	return r, err
}

func (r *run) param(name string) int { return int(r.Params[name]) }

// steps returns a count of generations or iterations, times the effort. A time
// budget replaces it.
func (r *run) steps(name string) int {
	if r.Budget.Time > 0 {
		return math.MaxInt
	}
	return int(min(math.Ceil(r.Params[name]*cmp.Or(r.Effort, 1)-1e-9), math.MaxInt32))
}

// liftWork leaves only the clock and the context to end the method early.
func (r *run) liftWork() { r.Budget.Work = math.Inf(1) }

// copies is how many independent copies of a serial method run: one, or with a
// time budget one on each thread, so that no core is idle in a comparison.
func (r *run) copies() int {
	if r.Budget.Time > 0 {
		return r.Threads
	}
	return 1
}

// nominal returns the objectives' measures at mean times.
func (r *run) nominal() (objectives []objective.Objective) {
	for _, o := range r.Objectives {
		objectives = append(objectives, objective.Nominal(o.Measure))
	}
	return objectives
}

// worker is one stream of a method, with its own budget and random numbers.
type worker struct {
	*run
	pace *budget.Pace
	rand *rand.Rand
	// atMeans scores the first measure at mean times, and simulator the objectives.
	atMeans, simulator *score.Scorer
	rest               []int32
}

// newWorker returns stream i of so many, which share a budget in work equally.
func (r *run) newWorker(i, streams int) *worker {
	part := budget.Budget{Work: r.Budget.Work / float64(streams), Time: r.Budget.Time}
	w := &worker{run: r, pace: budget.NewPace(r.ctx, part, r.began), rand: scenario.NewSeed(r.Seed, scenario.Moves).Child(i).Rand()}
	w.atMeans, w.simulator = score.New(r.banks, r.nominal()[:1], &w.pace.Work), score.New(r.banks, r.Objectives, &w.pace.Work)
	w.simulator.Use(0, r.blocks)
	w.simulator.Sharpen()
	if r.Progress != nil {
		w.pace.Tick = r.tell
	}
	return w
}

// each runs so many streams that share nothing, so that the threads decide no result.
func (r *run) each(streams int, do func(i int, w *worker)) {
	parallel.Each(r.Threads, streams, func(_, i int) {
		w := r.newWorker(i, streams)
		if r.Progress != nil && r.Budget.Time == 0 {
			waves := float64((streams-1)/r.Threads + 1)
			w.pace.Tick = func(spent float64) { r.tell((float64(i/r.Threads) + spent) / waves) }
		}
		do(i, w)
	})
}

func (w *worker) over() bool { return w.pace.Spent() >= 1 }

// spend counts work that is done outside the scorers.
func (w *worker) spend(work int) { w.pace.Work += float64(work) }

// twoPositions returns different positions, unless there is only one.
func (w *worker) twoPositions() (a, b int) {
	n := w.model.Jobs
	a = w.rand.IntN(n)
	return a, (a + 1 + w.rand.IntN(max(n-1, 1))) % n
}

// news is what Progress is told.
type news struct {
	sync.Mutex
	done, value float64
	order       []int32
}

// note offers an order, with its first objective, as the best so far.
func (r *run) note(order []int32, value float64) {
	if r.Progress == nil {
		return
	}
	n := &r.news
	n.Lock()
	defer n.Unlock()
	if n.order == nil || value < n.value {
		n.order, n.value = slices.Clone(order), value
	}
}

func (r *run) tell(done float64) {
	if r.Progress == nil {
		return
	}
	n := &r.news
	n.Lock()
	defer n.Unlock()
	n.done = min(max(n.done, done), 1)
	if n.order != nil {
		r.Progress(n.done, n.order, n.value)
		return
	}
	r.Progress(n.done, r.model.Listed(), r.firstValue(r.model.Listed()))
}

// conclude tells Progress of the first of the orders that the method returns.
func (r *run) conclude(orders [][]int32) {
	if r.Progress != nil {
		r.news.order, r.news.value = slices.Clone(orders[0]), r.firstValue(orders[0])
		r.tell(1)
	}
}

func (r *run) firstValue(order []int32) float64 {
	const glance = 1024 / kernel.Lanes
	scorer := score.New(r.banks, r.Objectives[:1], new(float64))
	scorer.Use(0, min(r.blocks, glance))
	return scorer.Value(order)
}
