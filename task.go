package flowcast

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/method"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// task is a shop and options that have been checked, with the defaults filled in.
type task struct {
	shop      *shop.Shop
	roster    *roster
	factories []*factory
	options   Options
	// method is nil for our own search.
	method *method.Method
	// byRisk says that there is a deadline, and that Confidence sets the starts.
	byRisk bool
	// grace is how long each step of the forecast may go on after the context ends.
	grace time.Duration
	weighing
	clock
}

const (
	// maxRuns bounds memory: every run's values are kept, for the percentiles.
	maxRuns    = 10_000_000
	maxThreads = 1024
)

func newTask(s *shop.Shop, o Options) (*task, error) { return newTaskFor(nil, s, o) }

func newTaskFor(m *method.Method, s *shop.Shop, o Options) (*task, error) {
	if err := s.Validate(); err != nil {
		return nil, inputError{err}
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.Time == 0 {
		o.Effort = cmp.Or(o.Effort, 1)
	}
	o.Seed, o.Confidence = cmp.Or(o.Seed, 1), cmp.Or(o.Confidence, 0.9)
	o.Threads = min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), maxThreads)
	t := &task{shop: s, method: m, roster: newRoster(s)}
	if err := t.setUp(&o); err != nil {
		return nil, err
	}
	t.byRisk = o.Deadline != nil && len(o.Objectives) == 0
	if err := o.aimAtDeadline(len(t.roster.shops)); err != nil {
		return nil, err
	}
	if o.Objectives = slices.Clone(o.Objectives); len(o.Objectives) == 0 {
		o.Objectives = []objective.Objective{objective.Mean(objective.Makespan)}
	}
	w, err := o.weigh()
	if err != nil {
		return nil, err
	}
	o.Weights, o.Comparisons = slices.Clone(o.Weights), slices.Clone(o.Comparisons)
	for i, row := range o.Comparisons {
		o.Comparisons[i] = slices.Clone(row)
	}
	t.options, t.weighing = o, w
	if err := t.checkReplanning(); err != nil {
		return nil, err
	}
	if err := t.checkMethod(); err != nil {
		return nil, err
	}
	for _, aim := range o.Objectives {
		if !slices.ContainsFunc(t.factories, func(f *factory) bool { return lacking(f.model, aim.Measure) == "" }) {
			return nil, refuse("the objective %s needs %s", aim, lacking(t.factories[0].model, aim.Measure))
		}
	}
	return t, nil
}

// setUp makes the factories, and turns every date into a time.
func (t *task) setUp(o *Options) (err error) {
	if t.factories, err = newFactories(t.roster, o.Seed); err != nil {
		return err
	}
	if err := t.setClock(); err != nil {
		return err
	}
	return t.placeDeadline(o)
}

func (o *Options) check() error {
	for i, aim := range o.Objectives {
		if err := aim.Validate(); err != nil {
			return refuse("objective %d: %w", i+1, err)
		}
		if slices.Contains(o.Objectives[:i], aim) {
			return refuse("the objective %s is given twice; leave one out", aim)
		}
	}
	switch {
	case !(o.Effort >= 0) || math.IsInf(o.Effort, 1):
		return refuse("the effort is %v; give a number above 0, such as 2 for twice the usual work", o.Effort)
	case o.Time < 0:
		return refuse("the time is %v; give one above 0", o.Time)
	case o.Time > 0 && o.Effort > 0:
		return refuse("both an effort and a time are given; leave one out")
	case o.Runs < 0 || o.Runs == 1 || o.Runs > maxRuns:
		return refuse("the number of runs is %d; an interval needs at least 2, and the most is %d", o.Runs, maxRuns)
	case !(o.Confidence >= 0 && o.Confidence < 1):
		return refuse("the confidence is %v; give a probability between 0 and 1, such as 0.9", o.Confidence)
	case o.FrontSize < 0:
		return refuse("the front size is %d; give 1 or more, or 0 for %d", o.FrontSize, usualFrontSize)
	case o.Threads < 0:
		return refuse("the number of threads is %d; give 1 or more, or 0 for all cores", o.Threads)
	}
	return nil
}

// lacking names the data that a measure needs and the shop has not, if any.
func lacking(m *model.Model, measure objective.Measure) string {
	switch {
	case measure == objective.Makespan || measure == objective.Flowtime:
		return ""
	case measure == objective.SetupTime && m.HasSetups():
		return ""
	case measure == objective.SetupTime:
		return `setups, and the shop has none; add a "setups" matrix to a stage`
	case !m.HasDue():
		return `due dates, and no job has one; add a column "due"`
	case measure == objective.WeightedTardiness && !m.Weighted:
		return `weights, and no job has one; add a column "weight", or use tardiness`
	case measure == objective.CustomerImportance && !m.Customers.Given:
		return `customer levels, and no job has one; add a column "customer", with 1 for the most important`
	case measure == objective.ProductImportance && !m.Products.Given:
		return `product levels, and no job has one; add a column "product", with 1 for the most important`
	}
	return ""
}

// result returns a result without plans.
func (t *task) result() *Result {
	recorded := t.options
	recorded.Threads, recorded.Progress = 0, nil
	if t.byRisk {
		recorded.Objectives = nil
	}
	bound := 0.0
	for _, f := range t.factories {
		bound = max(bound, t.onClock(f, f.model.LowerBound()))
	}
	return &Result{
		Format: resultFormat, Objectives: t.options.Objectives, Options: recorded, Shop: t.shop, Version: Version(),
		LowerBound: tidy(bound), StartDate: finishDate(t.whole, 0), CalendarTime: t.apart,
	}
}

// fixed says that no time is uncertain.
func (t *task) fixed() bool {
	return !slices.ContainsFunc(t.factories, func(f *factory) bool { return !f.source.Fixed() })
}
