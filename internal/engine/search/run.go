package search

import (
	"context"
	"math"
	"math/rand/v2"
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
)

// Run is one call of a method. It goes in rounds of streams that share nothing, each with
// its own part of the budget and its own random numbers, so that the outcome of a budget
// in work does not depend on the threads.
type Run struct {
	Problem
	// Model is that of Source.
	Model *model.Model
	// Banks holds the mean times and, after DrawBank, the scenarios to search on.
	Banks score.Banks
	// Blocks is how many blocks of those scenarios the method uses.
	Blocks int
	// Work is the budget, or an estimate of what its time allows.
	Work float64
	// Streams is how many streams suit the budget.
	Streams int
	// Done is the share of the budget that the rounds so far were given.
	Done float64

	ctx   context.Context
	began time.Time
	// toTheEnd says that RunToTheEnd was called.
	toTheEnd bool
	// counted is the work of the rounds so far.
	counted  atomic.Int64
	progress progress
}

// NewRun starts the problem's budget.
func NewRun(ctx context.Context, p Problem) (r *Run, err error) {
	const leastStreams, mostStreams = 2, 64
	r = &Run{Problem: p, Model: p.Source.Model, ctx: ctx, began: time.Now()}
	r.Threads = max(p.Threads, 1)
	r.Work = p.Budget.Estimate(p.Kernels, r.Threads)
	// A budget in work is cut into streams by its size alone. A stream of less than a
	// second's work does not pay, but two keep a second core busy.
	r.Streams = int(min(max(2*r.Work/budget.DefaultWork(r.Model), leastStreams), mostStreams))
	if r.Timed() {
		r.Threads = min(r.Threads, runtime.GOMAXPROCS(0))
		r.Streams = r.Threads
	}
	r.Banks.Kernels = p.Kernels
	r.Banks.Nominal, err = r.Draw(0, 0)
	return r, err
}

// Timed says that the budget is a time, and not an amount of work.
func (r *Run) Timed() bool { return r.Budget.Time > 0 }

// Stopped says that the context has ended.
func (r *Run) Stopped() bool { return r.ctx.Err() != nil }

// Counted returns the work of all rounds so far.
func (r *Run) Counted() float64 { return float64(r.counted.Load()) }

// RunToTheEnd is for a method that ends by its own rule. From here on, only the end
// of the whole time or of the context cuts a stream short.
func (r *Run) RunToTheEnd() {
	r.toTheEnd = true
	if !r.Timed() {
		r.Work = math.Inf(1)
	}
}

// KeepTime extends a time budget, if need be, so that this share of it is still left.
func (r *Run) KeepTime(share float64) {
	late := time.Since(r.began) - r.Budget.Share(1-share).Time
	if r.Timed() && late > 0 {
		r.began = r.began.Add(late)
	}
}

// Stream is a part of a run that one thread works on.
type Stream struct {
	// Pace holds the count of work, which the stream's scorers add to.
	Pace *budget.Pace
	Rand *rand.Rand
	// Allowed is about the work that the stream may do in all.
	Allowed float64
}

// Over says that the stream's budget is spent, or that the context has ended.
func (s *Stream) Over() bool { return s.Pace.Spent() >= 1 }

// Spend counts work that is done outside the scorers.
func (s *Stream) Spend(work int) { s.Pace.Work += float64(work) }

// Moves returns the seed of the run's random choices.
func (r *Run) Moves() scenario.Seed { return scenario.NewSeed(r.Seed, scenario.Moves) }

// Serial returns a stream that has the whole budget.
func (r *Run) Serial() Stream {
	whole := budget.Budget{Work: r.Work, Time: r.Budget.Time}
	return r.newStream(r.Moves().Child(0), whole, r.began, func(spent float64) float64 { return spent })
}

// newStream gives a stream a budget that began at that time. done turns the share of it that is spent into the run's.
func (r *Run) newStream(seed scenario.Seed, b budget.Budget, began time.Time, done func(spent float64) float64) Stream {
	s := Stream{Pace: budget.NewPace(r.ctx, b, began), Rand: seed.Rand(), Allowed: b.Work}
	if r.Progress != nil {
		s.Pace.Tick = func(spent float64) { r.Report(done(spent), nil) }
	}
	return s
}

// Round spends a share of the budget on so many streams, in equal parts. Where there
// are more streams than threads, they run in waves.
func (r *Run) Round(seed scenario.Seed, share float64, streams int, do func(i int, s Stream)) {
	from, waves := r.Done, (streams-1)/r.Threads+1
	end := r.began.Add(time.Duration((from + share) * float64(r.Budget.Time)))
	parallel.Each(r.Threads, streams, func(_, i int) {
		wave, began := i/r.Threads, time.Now()
		part := budget.Budget{Work: r.Work * share / float64(streams)}
		done := func(spent float64) float64 { return from + share*(float64(wave)+spent)/float64(waves) }
		if r.Timed() && r.toTheEnd {
			part.Time, began, done = r.Budget.Time, r.began, func(spent float64) float64 { return spent }
		} else if r.Timed() {
			part.Time = max(end.Sub(began)/time.Duration(waves-wave), 1)
		}
		s := r.newStream(seed.Child(i), part, began, done)
		do(i, s)
		r.counted.Add(int64(s.Pace.Work))
	})
	r.Done += share
}

// progress is what Problem.Progress was last told, or is to be told next.
type progress struct {
	sync.Mutex
	// done is the share of the budget that is spent. It never falls.
	done float64
	// order is the best order so far.
	order []int32
	// value is the order's first objective.
	value float64
	// found says that the order is the method's own, and does not just stand in until it has one.
	found bool
}

// Offer makes an order the best so far, if its first objective is the least yet. The next Report shows it.
func (r *Run) Offer(order []int32, value float64) {
	if r.Progress == nil {
		return
	}
	p := &r.progress
	p.Lock()
	defer p.Unlock()
	if !p.found || value < p.value {
		p.order, p.value, p.found = slices.Clone(order), value, true
	}
}

// Report calls Problem.Progress. Unless best is nil, it replaces the best order so far.
func (r *Run) Report(done float64, best []int32) {
	const mostBlocks = 32
	if r.Progress == nil {
		return
	}
	p := &r.progress
	p.Lock()
	defer p.Unlock()
	if best != nil {
		p.found = true
	} else if p.order == nil {
		best = append(slices.Clip(r.Known), r.SettledFirst(r.Model.Listed()))[0]
	}
	if best != nil {
		scorer := score.New(r.Banks, r.Objectives[:1], new(float64))
		scorer.Use(0, min(r.Blocks, mostBlocks))
		p.order, p.value = slices.Clone(best), scorer.Value(best)
	}
	p.done = min(max(p.done, done), 1)
	r.Progress(p.done, p.order, p.value)
}
