package task

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// List and Entry are those of the root package, which describes their fields.
type List struct {
	Factory, Stage string
	Machines       []int
	Rule           string
	Entries        []Entry
}

// Entry is one operation in a List.
type Entry struct {
	Job           string
	Step          int
	NotBefore     float64
	NotBeforeDate time.Time
}

// Lists names the lists of the factory's plan. A plan that is one order gets those that mean the same.
func (f *Factory) Lists(p model.Plan) (lists []List) {
	m := f.Model
	p = m.WithLists(p)
	for _, l := range p.Lists {
		named := List{Factory: f.Name, Stage: f.Shop.StageName(m.StageOf(l)), Rule: ruleNames[l.Rule]}
		named.Entries = make([]Entry, len(l.Operations))
		for _, c := range l.Machines {
			named.Machines = append(named.Machines, m.Machines[c].Number+1)
		}
		for i, op := range l.Operations {
			e := &named.Entries[i]
			e.Job = f.Shop.JobName(int(m.Operations[op].Job))
			if len(m.Visits(m.Operations[op].Job, m.StageOf(l))) > 1 {
				e.Step = int(m.Operations[op].Step) + 1
			}
			if p.NotBefore != nil && p.NotBefore[op] > 0 {
				e.NotBefore, e.NotBeforeDate = p.NotBefore[op], worktime.StartDate(f.Calendar, p.NotBefore[op])
			}
		}
		lists = append(lists, named)
	}
	return lists
}

// withNamedMachines keeps in the model every machine that the plans name. The model leaves
// out idle machines beyond the number of jobs, but none that is said to be free at some time.
func withNamedMachines(s *shop.Shop, factory string, plans []Named) *shop.Shop {
	out := *s
	out.Stages = slices.Clone(s.Stages)
	for _, plan := range plans {
		for _, l := range plan.Lists {
			if k := s.StageNamed(l.Stage); k >= 0 && l.Factory == factory && len(l.Machines) > 0 {
				stage := &out.Stages[k]
				spare := min(slices.Max(l.Machines), model.MachineCount(*stage)) - len(s.Jobs) - len(stage.BusyUntil)
				stage.BusyUntil = slices.Concat(stage.BusyUntil, make([]float64, max(spare, 0)))
			}
		}
	}
	return &out
}

// listReader turns a factory's named lists into a plan.
type listReader struct {
	*Factory
	warn func(string)
	plan model.Plan
	jobs map[string]int32
	// listed marks the operations, and used the machines, that the lists so far hold.
	listed, used []bool
}

func badList(code problem.Code, format string, args ...any) error {
	return problem.New(code, "lists", format, args...)
}

// newListReader returns a reader of lists that hold those jobs.
func newListReader(f *Factory, jobs []int32, warn func(string)) *listReader {
	m := f.Model
	r := &listReader{
		Factory: f, warn: warn, jobs: map[string]int32{}, listed: make([]bool, len(m.Operations)), used: make([]bool, len(m.Machines)),
	}
	for _, job := range jobs {
		r.jobs[f.Shop.JobName(int(job))] = job
	}
	return r
}

// readLists returns the factory's part of a plan. Lists that only say what its order says give a plan without lists.
func (t *Task) readLists(f *Factory, order []int32, lists []List) (model.Plan, error) {
	m, r := f.Model, newListReader(f, order, t.Warn)
	for i, l := range lists {
		var err error
		if l.Factory == f.Name {
			err = r.read(l)
		} else if !slices.Contains(t.Roster.Names, l.Factory) {
			err = badList(problem.Unknown, "the shop has no factory %q; give the shop that the plan was made for", l.Factory)
		}
		if err != nil {
			return model.Plan{}, fmt.Errorf("list %d: %w", i+1, err)
		}
	}
	if err := r.checkWhole(); err != nil {
		return model.Plan{}, err
	}
	for c, machine := range m.Machines {
		if !r.used[c] {
			t.Warn(fmt.Sprintf("the plan has no list for machine %d of %s, so that machine gets no work; solve again to use it",
				machine.Number+1, r.stageLabel(machine.Stage)))
			r.plan.Lists = append(r.plan.Lists, model.List{Rule: model.Strict, Machines: []int32{int32(c)}})
		}
	}
	for _, running := range slices.Backward(m.Running) {
		l := &r.plan.Lists[slices.IndexFunc(r.plan.Lists, func(l model.List) bool { return slices.Contains(l.Machines, running.Machine) })]
		l.Operations = slices.Insert(l.Operations, 0, running.Operation)
	}
	slices.SortFunc(r.plan.Lists, func(a, b model.List) int { return cmp.Compare(a.Machines[0], b.Machines[0]) })
	if r.plan.NotBefore == nil && slices.EqualFunc(r.plan.Lists, m.ListsOf(order, model.Arrival), model.List.Equal) {
		return model.Plan{Order: order}, nil
	}
	r.plan.Order = order
	if err := f.checkCircle(r.plan, "lists"); err != nil {
		return model.Plan{}, err
	}
	return timetable.WithSequence(m, r.plan), nil
}

func (f *Factory) stageName(k int) string {
	if f.Name == "" {
		return f.Shop.StageName(k)
	}
	return f.Name + "/" + f.Shop.StageName(k)
}

func (f *Factory) stageLabel(k int) string { return strconv.Quote(f.stageName(k)) }

// machineNumbered returns the machine with that number at a stage, counted from 1, or −1.
func (f *Factory) machineNumbered(stage, number int) int {
	return slices.IndexFunc(f.Model.Machines, func(c model.Machine) bool { return c.Stage == stage && c.Number == number-1 })
}

func (r *listReader) read(named List) error {
	k, rule := r.Shop.StageNamed(named.Stage), slices.Index(ruleNames, named.Rule)
	switch {
	case k < 0:
		return badList(problem.Unknown, "the shop has no stage %q; give the shop that the plan was made for", named.Stage)
	case rule < 0:
		return badList(problem.Unknown, "unknown rule %q; use one of %s", named.Rule, strings.Join(ruleNames, ", "))
	case len(named.Machines) == 0:
		return badList(problem.Missing, "it has no machines; give their numbers, from 1")
	}
	l := model.List{Rule: model.Rule(rule)}
	for _, number := range slices.Sorted(slices.Values(named.Machines)) {
		c := r.machineNumbered(k, number)
		if c < 0 {
			return badList(problem.Unknown, "%s has no machine %d; give the machines that the plan was made for, or solve again",
				r.stageLabel(k), number)
		} else if r.used[c] {
			return badList(problem.Conflict, "machine %d of %s is named twice; give each machine one list", number, r.stageLabel(k))
		}
		r.used[c], l.Machines = true, append(l.Machines, int32(c))
	}
	for _, e := range named.Entries {
		op, err := r.readEntry(e, k)
		if err != nil {
			return err
		}
		// An operation that is under way goes to the list of its machine, wherever it is named.
		if r.Model.IsRunning(op) {
			continue
		}
		if !r.Model.MayDo(&l, op) {
			return badList(problem.Conflict, "none of its machines may do %s; move that to another list, or solve again", r.describe(op))
		}
		l.Operations = append(l.Operations, op)
	}
	r.plan.Lists = append(r.plan.Lists, l)
	return nil
}

// readEntry returns an entry's operation at a stage, and notes how long it is held back.
func (r *listReader) readEntry(e Entry, stage int) (int32, error) {
	m := r.Model
	job, known := r.jobs[e.Job]
	if !known {
		return 0, badList(problem.Unknown, "there is no job %q; take it out of the list, or solve again", e.Job)
	}
	op, err := r.visitOf(job, stage, e.Step)
	if err != nil {
		return 0, err
	}
	notBefore := e.NotBefore
	switch {
	case r.listed[op]:
		return 0, badList(problem.Conflict, "job %q stands twice at %s; name it once", e.Job, r.stageLabel(stage))
	case !(notBefore >= 0 && notBefore <= latestTime):
		return 0, badList(problem.Invalid, "job %q is held until %v; give a time from 0 to %g", e.Job, notBefore, latestTime)
	case e.NotBeforeDate.IsZero():
	case r.Calendar == nil && notBefore == 0:
		return 0, badList(problem.Missing, "job %q is held until a date: %w", e.Job, calendar.ErrNoStart)
	case r.Calendar != nil && (notBefore == 0 || !worktime.StartDate(r.Calendar, notBefore).Equal(e.NotBeforeDate)):
		if notBefore > 0 {
			r.warn("some not_before times of the plan do not fit their dates on this shop's calendar, so the dates count; " +
				"if you changed a time by hand, change its not_before_date too, or remove that")
		}
		notBefore = r.Calendar.Working(e.NotBeforeDate)
	}
	r.listed[op] = true
	if notBefore > 0 && !m.IsRunning(op) {
		if r.plan.NotBefore == nil {
			r.plan.NotBefore = make([]float64, len(m.Operations))
		}
		r.plan.NotBefore[op] = notBefore
	}
	return op, nil
}

// checkWhole refuses lists that leave work out.
func (r *listReader) checkWhole() error {
	for job := range r.Model.Jobs {
		for _, op := range r.Model.Ahead(int32(job)) {
			if !r.listed[op] {
				return badList(problem.Missing, "no list of %s holds %s; add it to one, or solve again",
					r.stageLabel(int(r.Model.Operations[op].Stage)), r.jobAndStep(op))
			}
		}
	}
	return nil
}
