// Package task checks a shop and its options against each other, and compiles them into
// what the solver and the forecast work on.
package task

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/method"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/roster"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// Task is a shop and options that have been checked, with the defaults filled in.
type Task struct {
	Options
	Roster    *roster.Roster
	Factories []*Factory
	Clock     Clock
	// Algorithm is the method that Options.Method names. A task that makes no search has none.
	Algorithm *method.Method
	// ByRisk says that there is a deadline, and that Confidence sets the starts.
	ByRisk bool
	// Weighing picks from a front.
	Weighing Weighing
	// Warnings are those given so far.
	Warnings []string

	given []Named
}

// Factory is one factory of a task, or the whole of a shop that has none.
type Factory struct {
	// Name is "" for a shop without factories.
	Name string
	// Shop gives the names and the dates that a result shows.
	Shop   *shop.Shop
	Model  *model.Model
	Source *scenario.Source
	Seed   uint64
	// Frozen and Earlier are its parts of Options.Freeze and Options.From.
	Frozen, Earlier []int32
	// EarlierLists is what is left of Options.FromLists. It lacks new work and work under way, and a list may have no machines.
	EarlierLists model.Plan
	// Calendar turns its numbers into dates, and is always open where they are calendar time. It is nil for a shop without a start.
	Calendar *calendar.Calendar
	// Horizon is the time up to which the model has the machines' closed periods, or +Inf.
	Horizon float64
	// Deadline is in its own numbers.
	Deadline float64

	hours        *worktime.Hours
	deadlineDate time.Time
}

// New returns the task of forecasting plans, which may be those given.
func New(s *shop.Shop, o Options, given ...Named) (*Task, error) { return newTask(s, o, nil, given) }

// NewSearch is New with the method, the limits and the defaults that only a search has.
func NewSearch(s *shop.Shop, o Options) (*Task, error) {
	m, err := method.Choose(o.Method, o.Params)
	if err != nil {
		return nil, err
	}
	o.Method = m.Name
	if len(o.Objectives) == 0 && o.Deadline == nil && o.DeadlineDate == "" {
		o.Objectives = m.Objectives
	}
	if n := len(o.Objectives); n > mostObjectives {
		return nil, problem.New(problem.Unsupported, "objectives",
			"a search takes up to %d objectives, and %d are given; leave some out, and evaluate the plan on the others", mostObjectives, n)
	} else if n > 1 {
		o.FrontSize = cmp.Or(o.FrontSize, usualFrontSize)
	}
	t, err := newTask(s, o, m, nil)
	if err != nil || len(t.Objectives) == 1 {
		return t, err
	}
	if len(t.Factories) > 1 {
		return nil, problem.New(problem.Unsupported, "objectives",
			"a front is for one factory, and the shop has %d; pick one (%s), or give one objective",
			len(t.Factories), problem.Setting{Field: "factory", Value: strconv.Quote(t.Factories[0].Name)})
	}
	if most := maxFrontRuns / min(o.FrontSize, largestFront); o.Runs > most {
		return nil, problem.New(problem.Invalid, "runs",
			"%d runs are too many to hold for a front of %d plans; give up to %d, or a smaller front size", o.Runs, o.FrontSize, most)
	}
	return t, nil
}

func newTask(s *shop.Shop, o Options, m *method.Method, given []Named) (*Task, error) {
	if err := s.Validate(); err != nil {
		return nil, problem.New("", "", "%w", err)
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	if o.Dispatch == "" && (m == nil || m.MakesLists) && model.PlansLists(s) {
		o.Dispatch = DispatchBest
	}
	t := &Task{Options: o.withDefaults(), Algorithm: m, Roster: roster.New(s), given: given}
	steps := []func() error{
		t.setClock, t.placeDeadline, t.compile, t.setObjectives, t.weigh, t.placeEarlierPlan, t.placeEarlierLists,
		t.checkMethod, t.checkData,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// compile makes the factories' models, with every date turned into a time.
func (t *Task) compile() error {
	named := t.given
	if t.WithLists() {
		named = append(slices.Clip(named), Named{Lists: t.FromLists})
	}
	for i, f := range t.Factories {
		numbers, horizon, err := f.hours.Numbers(max(f.Deadline, f.lastHold(named)))
		if err != nil {
			return t.inFactory(i, err)
		}
		f.Model, f.Horizon = model.New(withNamedMachines(numbers, f.Name, named)), horizon
		f.Source = scenario.NewSource(f.Model)
		if err := f.checkYears(); err != nil {
			return err
		}
	}
	return nil
}

func (t *Task) inFactory(i int, err error) error {
	if len(t.Roster.Shops) > 1 {
		return problem.New("", "", "factory %q: %w", t.Roster.Names[i], err)
	}
	return problem.New("", "", "%w", err)
}

func (t *Task) setObjectives() error {
	switch {
	case t.Deadline != nil:
		return t.aimAtDeadline()
	case t.Allocation != "":
		return problem.New(problem.Conflict, "allocation",
			"an allocation shares the risk of missing a deadline, and there is none; give one, or leave the allocation out")
	case len(t.Objectives) == 0:
		t.Objectives = []objective.Objective{objective.Mean(objective.Makespan)}
	}
	return nil
}

// checkMethod says whether the method suits each factory, and fills in its parameters.
func (t *Task) checkMethod() (err error) {
	if t.Algorithm == nil {
		return nil
	}
	if t.WithLists() && !t.Algorithm.MakesLists {
		return problem.New(problem.Unsupported, "dispatch", "the method %s plans one order, as it was published; use auto for %v",
			t.Method, problem.Setting{Field: "dispatch", Value: t.Dispatch})
	}
	for _, f := range t.Factories {
		t.Params, err = t.Algorithm.Check(f.Model, t.Objectives, t.Params)
		if err != nil && f.Name != "" {
			return fmt.Errorf("factory %q: %w", f.Name, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// checkData says whether some factory has the data that each objective needs.
func (t *Task) checkData() error {
	for _, aim := range t.Objectives {
		lacking := measure.Of(aim.Measure).Lacking
		if !slices.ContainsFunc(t.Factories, func(f *Factory) bool { return lacking(f.Model.Given) == "" }) {
			return problem.New(problem.Missing, "objectives", "the objective %s needs %s", aim, lacking(t.Factories[0].Model.Given))
		}
	}
	return nil
}

// Warn gives a warning once.
func (t *Task) Warn(warning string) {
	if !slices.Contains(t.Warnings, warning) {
		t.Warnings = append(t.Warnings, warning)
	}
}

// Fixed says that no time is uncertain.
func (t *Task) Fixed() bool {
	return !slices.ContainsFunc(t.Factories, func(f *Factory) bool { return !f.Source.Fixed() })
}

// LowerBound returns a makespan of the whole shop that no order beats at mean times,
// and no plan with lists either, if the task or the given plans allow those.
func (t *Task) LowerBound(given ...Plan) (bound float64) {
	boundOf := (*model.Model).LowerBoundFrom
	if t.WithLists() || slices.ContainsFunc(given, Plan.HasLists) {
		boundOf = (*model.Model).ListBoundFrom
	}
	for _, f := range t.Factories {
		bound = max(bound, t.Clock.Finish(f, boundOf(f.Model, 0)))
	}
	return round.Tidy(bound)
}
