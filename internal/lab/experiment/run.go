package experiment

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/maths/parallel"
)

// Batch is the runs that are still to do.
type Batch struct {
	Jobs []Job
	// Shops holds each job's shop as JSON, by Job.Shop.
	Shops map[string][]byte
	// Store puts outcomes on the disk, and passes over those that it has. It is
	// safe for concurrent use. After an error the runner should stop.
	Store func(...*Outcome) error
}

// Runner does a batch. It returns when all is stored or ctx has ended.
type Runner func(context.Context, Batch) error

// Local does the runs in this process, one on each of some threads.
func Local(threads int) Runner {
	return func(ctx context.Context, b Batch) error {
		ctx, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		parallel.Each(threads, len(b.Jobs), func(_, i int) {
			if ctx.Err() != nil {
				return
			}
			o, err := b.Jobs[i].Do(ctx, b.Shops[b.Jobs[i].Shop])
			if err == nil {
				err = b.Store(o)
			}
			if err != nil {
				stop(err)
			}
		})
		return context.Cause(ctx)
	}
}

// Progress is the state of a running experiment.
type Progress struct {
	// Ended counts the runs that succeeded or failed.
	Ended, Failed, Planned int
	// Left is the time to the end, or 0 while that is not known.
	Left time.Duration
	// Failure describes a run that has just failed, if one has.
	Failure string
}

// RunOptions say how to do what is left of an experiment.
type RunOptions struct {
	Runner Runner
	// RetryFailed also does the runs that failed before.
	RetryFailed bool
	// Progress is called before the first run and after each, never twice at once.
	Progress func(Progress)
}

// execution is one call of Run.
type execution struct {
	*Record
	mu       sync.Mutex
	progress Progress
	report   func(Progress)
	// waiting gives the place of each run to do in the plan.
	waiting    map[string]int
	pace       *pace
	nextTables time.Time
}

// Run does the runs that the record lacks. However it ends, it brings the CSV files up to date.
func (r *Record) Run(ctx context.Context, o RunOptions) (err error) {
	s := &execution{Record: r, report: o.Progress, waiting: map[string]int{}, pace: newPace(r.plan.Combinations, time.Now())}
	s.progress.Planned = len(r.plan.jobs)
	batch := Batch{Shops: r.plan.shops, Store: s.store}
	for i, job := range r.plan.jobs {
		if had := r.outcomes[job.ID]; had != nil && (had.Error == "" || !o.RetryFailed) {
			s.count(had)
			continue
		}
		job.Attempt = r.failures[job.ID]
		batch.Jobs, s.waiting[job.ID] = append(batch.Jobs, job), i
		s.pace.expect(r.plan.kind(i))
	}
	if err := r.writeTables(); err != nil {
		return err
	}
	s.report(s.progress)
	if len(batch.Jobs) == 0 {
		return nil
	}
	err = o.Runner(ctx, batch)
	if len(s.waiting) == 0 {
		err = nil // an interruption after the last run loses nothing
	}
	return cmp.Or(err, r.writeTables())
}

// kind returns a run's combination of levels, and its estimate in seconds.
func (p *Plan) kind(run int) (combination int, estimate float64) {
	return run / p.Seeds % p.Combinations, p.cells[run/p.Seeds].estimate.Seconds()
}

func (s *execution) count(o *Outcome) {
	s.progress.Ended++
	if o.Error != "" {
		s.progress.Failed++
	}
}

func (s *execution) store(outcomes ...*Outcome) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var fresh []*Outcome
	seen := map[string]bool{}
	for _, o := range outcomes {
		if _, wanted := s.waiting[o.ID]; !wanted || seen[o.ID] {
			continue
		} else if !o.whole() {
			o = &Outcome{ID: o.ID, Error: "its outcome arrived damaged"}
		}
		fresh, seen[o.ID] = append(fresh, o), true
	}
	if err := s.append(fresh); err != nil {
		return err
	}
	for _, o := range fresh {
		s.ended(o)
	}
	if now := time.Now(); now.After(s.nextTables) {
		_ = s.writeTables() // a spreadsheet may hold the file for now; Run reports the last attempt
		s.nextTables = now.Add(max(time.Second, 100*time.Since(now)))
	}
	return nil
}

func (s *execution) ended(o *Outcome) {
	i := s.waiting[o.ID]
	delete(s.waiting, o.ID)
	s.count(o)
	combination, estimate := s.plan.kind(i)
	s.pace.observe(combination, estimate, o.Seconds)
	progress := s.progress
	progress.Left = s.pace.left(time.Now())
	if o.Error != "" {
		m := &s.plan.manifest
		run := m.Runs[i]
		progress.Failure = fmt.Sprintf("%s, seed %d: %s", m.describe(run), run.Seed, o.Error)
	}
	s.report(progress)
}
