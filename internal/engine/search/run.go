package search

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/objective"
)

// run is one search. It goes in rounds of tasks that share nothing, each with its
// own part of the budget and its own random numbers, so that the outcome of a
// budget in work does not depend on the threads.
type run struct {
	Problem
	ctx context.Context
	// model is that of Source, and truth that of the shop itself.
	model, truth *model.Model
	banks        score.Banks
	// bound is a makespan that no order beats on model, and trueBound the same on truth.
	bound, trueBound float64
	// settled are the jobs that come first: those ahead, and then the frozen ones.
	settled []int32
	// work is the budget, or a guess at what its time allows.
	work float64
	// streams is the least number of tasks in a round.
	streams int

	began   time.Time
	done    float64
	rounds  int
	counted atomic.Int64
	// updated is the earlier plan with every job in it, if there is one.
	updated []int32
	news    news
}

// goal is a weighted sum of objectives.
type goal struct {
	objectives []objective.Objective
	weights    []float64
}

// nominal returns the goal at mean times, where a spread is 0 and says nothing.
func (g goal) nominal() goal {
	var out goal
	for i, o := range g.objectives {
		out.objectives, out.weights = append(out.objectives, objective.Nominal(o.Measure)), append(out.weights, g.weights[i])
	}
	return out
}

// found is an order with its goal.
type found struct {
	order []int32
	value float64
}

func rank(population []found) {
	slices.SortStableFunc(population, func(a, b found) int { return cmp.Compare(a.value, b.value) })
}

func ordersOf(population []found) (orders [][]int32) {
	for _, f := range population {
		orders = append(orders, f.order)
	}
	return orders
}

func newRun(ctx context.Context, p Problem) (*run, error) {
	r := &run{Problem: p, ctx: ctx, model: p.Source.Model, began: time.Now(), bound: p.Source.Model.LowerBound()}
	r.truth, r.trueBound, r.settled = p.truthSource().Model, r.bound, WithFirst(p.Ahead, p.Frozen, r.model.Jobs)
	if r.truth != r.model || p.Start > 0 {
		r.trueBound = r.truth.LowerBoundFrom(p.Start)
	}
	r.work = p.Budget.Estimate(p.Kernels, p.Threads)
	// A budget in work is cut into streams by its size alone. A stream of less than a
	// second's work does not pay, but two keep a second core busy.
	r.streams = int(min(max(r.work/budget.DefaultWork(r.model)*2, 2), 64))
	if p.Budget.Time > 0 {
		r.Threads = min(p.Threads, runtime.GOMAXPROCS(0))
		r.streams = r.Threads
	}
	var err error
	r.banks.Kernels = p.Kernels
	r.banks.Nominal, err = p.Source.Draw(r.spec(r.ctx, 0, 0))
	if err == nil && len(p.Earlier) > 0 {
		r.updateEarlier()
	}
	return r, err
}

func (p *Problem) spec(ctx context.Context, blocks int, stream scenario.Stream) scenario.Spec {
	return scenario.Spec{
		Blocks: blocks, Seed: scenario.NewSeed(p.Seed, stream), Threads: p.Threads, Stopped: func() bool { return ctx.Err() != nil },
		SetupTotal: slices.ContainsFunc(p.Objectives, func(o objective.Objective) bool { return o.Measure == objective.SetupTime }),
	}
}

func (r *run) sampled(g goal) bool { return Sampled(r.Source, g.objectives) }

// Sampled says whether any of the objectives depends on scenarios.
func Sampled(src *scenario.Source, objectives []objective.Objective) bool {
	return !src.Fixed() && slices.ContainsFunc(objectives, func(o objective.Objective) bool { return o.Statistic != objective.StatNominal })
}

// floor returns a value that no order beats, for a goal at fixed times.
func (r *run) floor(g goal) float64 { return g.floor(r.bound) }

func (g goal) floor(leastMakespan float64) (floor float64) {
	for i, o := range g.objectives {
		if o.Measure == objective.Makespan && o.Statistic != objective.StatSD {
			floor += g.weights[i] * leastMakespan
		}
	}
	return floor
}

// unbeatable says that an order meets the floor by the plain rules.
func (r *run) unbeatable(g goal, order []int32) bool {
	value := 0.0
	for i, exact := range plainJudge(r.truth, r.Start, g.objectives)(order) {
		value += g.weights[i] * exact
	}
	floor := g.floor(r.trueBound)
	return value <= floor || !differ(value, floor, r.truth.Typical())
}

func newScorer(banks score.Banks, g goal, work *float64) *score.Scorer {
	scorer := score.New(banks, g.objectives, work)
	scorer.Weigh(g.weights)
	return scorer
}

// round spends a share of the budget on so many tasks.
func (r *run) round(g goal, share float64, tasks int, do func(task int, w *walker)) {
	seed := scenario.NewSeed(r.Seed, scenario.Moves).Child(r.rounds)
	end := r.began.Add(time.Duration((r.done + share) * float64(r.Budget.Time)))
	from := r.done
	parallel.Each(r.Threads, tasks, func(_, task int) {
		part, now := budget.Budget{Work: r.work * share / float64(tasks)}, time.Now()
		if r.Budget.Time > 0 {
			waves := (tasks-1)/r.Threads - task/r.Threads + 1
			part = budget.Budget{Time: max(end.Sub(now)/time.Duration(waves), 1)}
		}
		w := &walker{pace: budget.NewPace(r.ctx, part, now), rand: seed.Child(task).Rand(), until: 1, reach: r.model.Jobs, frozen: len(r.settled)}
		w.scorer, w.work = newScorer(r.banks, g, &w.pace.Work), r.work*share/float64(tasks)
		w.longSetup = cmp.Or(r.LongSetup, math.Inf(1))
		if r.Progress != nil {
			w.pace.Tick = func(spent float64) {
				waves := math.Ceil(float64(tasks) / float64(r.Threads))
				r.tell(from+share*(float64(task/r.Threads)+spent)/waves, nil)
			}
		}
		do(task, w)
		r.counted.Add(int64(w.pace.Work))
	})
	r.done, r.rounds = r.done+share, r.rounds+1
}

// news is what Progress was last told.
type news struct {
	sync.Mutex
	done, value float64
	order       []int32
	scorer      *score.Scorer
}

// tell reports progress, with a new best order if there is one.
func (r *run) tell(done float64, best []int32) {
	if r.Progress == nil {
		return
	}
	n := &r.news
	n.Lock()
	defer n.Unlock()
	if n.order == nil && best == nil {
		best = append(slices.Clip(r.Known), r.settledFirst(r.model.Listed()))[0]
	}
	if best != nil {
		if n.scorer == nil {
			n.scorer = score.New(r.banks, r.Objectives[:1], new(float64))
			if r.banks.Sampled != nil {
				n.scorer.Use(0, min(r.banks.Sampled.Blocks, 32))
			}
		}
		n.order, n.value = slices.Clone(best), n.scorer.Value(best)
	}
	n.done = min(max(n.done, done), 1)
	r.Progress(n.done, n.order, n.value)
}

func distinct(orders [][]int32) (unique [][]int32) {
	for _, order := range orders {
		if !slices.ContainsFunc(unique, func(other []int32) bool { return slices.Equal(order, other) }) {
			unique = append(unique, order)
		}
	}
	return unique
}
