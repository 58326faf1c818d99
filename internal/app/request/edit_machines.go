package request

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// setMachines takes one number for all, one for each stage of every factory in
// turn, or one list for factories that have equally many stages.
func (r *Request) setMachines(source *shopfile.Source) error {
	counts, stages, setting := r.edits.machines, stagesOf(source.Shop), named("machines")
	n := len(counts)
	fitsEach := !slices.ContainsFunc(ownShops(source.Shop), func(f *shop.Shop) bool { return len(f.Stages) != n })
	switch {
	case n == 0:
		return nil
	case slices.Min(counts) < 1:
		return refuse(problem.Invalid, "%v gives a stage %d machines; give 1 or more", setting, slices.Min(counts))
	case n == 1 || n == len(stages) || fitsEach:
	case len(source.Shop.Factories) > 1:
		return refuse(problem.Invalid, "%v gives %d numbers, but the factories have %d stages in all; "+
			"give one for each, factory after factory, or one for all", setting, n, len(stages))
	default:
		return refuse(problem.Invalid, "%v gives %d numbers, but the shop has %s; give one for each stage, or one for all",
			setting, n, prose.Count(len(stages), "stage"))
	}
	for k, p := range stages {
		p.shop.Stages[p.index].Machines = counts[k%n]
	}
	return nil
}

// stageBreakdowns has no stage where it is for all.
type stageBreakdowns struct {
	stage string
	shop.Breakdowns
}

func parseBreakdowns(list []stageBreakdowns, text string) ([]stageBreakdowns, error) {
	mend := errors.New("use the mean working time between failures, above 0, and the mean time to repair, " +
		"as in Saw=500/20, or 500/20 for all stages")
	items, err := splitList(text)
	if err != nil || len(items) == 0 {
		return nil, mend
	}
	for _, item := range items {
		stage, times := cutLast(item, "=")
		first, second, _ := strings.Cut(times, "/")
		between, okBetween := parseAmount(first)
		repair, okRepair := parseAmount(second)
		if !okBetween || !okRepair || between == 0 {
			return nil, mend
		}
		list = append(list, stageBreakdowns{stage, shop.Breakdowns{Between: between, Repair: repair}})
	}
	return list, nil
}

// setDisturbances sets the correlation and the breakdowns. A stage's own win over those for all, in any order.
func (r *Request) setDisturbances(source *shopfile.Source) error {
	s, e := source.Shop, &r.edits
	if e.correlation != nil {
		for _, factory := range s.Factories {
			factory.Correlation = 0
		}
		s.Correlation = *e.correlation
	}
	slices.SortStableFunc(e.breakdowns, func(a, b stageBreakdowns) int { return min(len(a.stage), 1) - min(len(b.stage), 1) })
	all := stagesOf(s)
	for _, b := range e.breakdowns {
		stages := all
		if b.stage != "" {
			stages = all.called(b.stage)
		}
		if len(stages) == 0 {
			return all.unknown("breakdowns", "stage", b.stage)
		}
		for _, p := range stages {
			p.shop.Stages[p.index].Breakdowns = new(b.Breakdowns)
		}
	}
	return nil
}

// reservation takes a machine: for a running job, or else until a time or a date.
type reservation struct {
	setting string
	shop    *shop.Shop
	stage   int
	// machine counts from 1; 0 is the first that is free.
	machine int
	job     *shop.Job
	until   float64
	date    shop.Date
}

// reserveMachines marks the machines that are busy, and those on which jobs are running.
func (r *Request) reserveMachines(source *shopfile.Source) error {
	busy, err := r.busyMachines(source.Shop)
	if err != nil {
		return err
	}
	running, err := r.runningJobs(source.Shop)
	if err != nil {
		return err
	}
	all := slices.Concat(busy, running)
	// Machines that are named go first, so that the others take what is left.
	slices.SortStableFunc(all, func(a, b reservation) int { return min(b.machine, 1) - min(a.machine, 1) })
	for _, c := range all {
		if err := c.apply(); err != nil {
			return err
		}
	}
	return nil
}

func (r *Request) busyMachines(s *shop.Shop) (list []reservation, err error) {
	stages := stagesOf(s)
	for _, text := range r.edits.busy {
		name, until := cutLast(text, "=")
		time, isTime := parseAmount(until)
		if name == "" || !isTime && !calendar.IsDate(until) {
			return nil, refuse(problem.Invalid, `%v %q: name a stage, perhaps its machine, and a time from 0 up or a date, `+
				`as in Saw=30 or "Paint:2=2027-03-01 10:00"`, named("busy"), text)
		}
		p, machine, err := stages.withMachine("busy", "stage", name, ":")
		if err != nil {
			return nil, err
		}
		c := reservation{setting: "busy", shop: p.shop, stage: p.index, machine: machine, until: time}
		if !isTime {
			if c.date, err = r.date("busy", until); err != nil {
				return nil, err
			}
		}
		list = append(list, c)
	}
	return list, nil
}

func (r *Request) runningJobs(s *shop.Shop) (list []reservation, err error) {
	names, err := splitList(strings.Join(r.edits.running, "\n"))
	if err != nil {
		return nil, refuse(problem.Invalid, "%v: %w", named("running"), err)
	}
	jobs := jobsOf(s)
	for _, name := range names {
		p, machine, err := jobs.withMachine("running", "job", strings.TrimSpace(name), "=")
		if err != nil {
			return nil, err
		}
		job, stage := &p.shop.Jobs[p.index], model.FirstStage(p.shop, p.index)
		list = append(list, reservation{setting: "running", shop: p.shop, stage: stage, machine: machine, job: job})
	}
	return list, nil
}

func (c reservation) apply() error {
	stage, name := &c.shop.Stages[c.stage], c.shop.StageName(c.stage)
	machines := model.MachineCount(*stage)
	if c.machine == 0 && c.job != nil {
		c.machine = c.job.OnMachine
	}
	if c.machine == 0 && machines > 1 {
		c.machine = c.firstFree(machines)
		if c.machine == 0 {
			return refuse(problem.Conflict, "%v: all %d machines of stage %q are taken; name one, or add machines with %v",
				named(c.setting), machines, name, named("machines"))
		}
	}
	c.machine = cmp.Or(c.machine, 1)
	if c.machine > machines {
		return refuse(problem.Unknown, "%v names machine %d of stage %q, which has %d; count its machines from 1",
			named(c.setting), c.machine, name, machines)
	}
	if c.job != nil { // it has begun, so its release has passed
		c.job.OnMachine, c.job.Release, c.job.ReleaseDate, c.job.ReleaseLaw = c.machine, 0, "", dist.Law{}
		return nil
	}
	stage.BusyUntil = setAt(stage.BusyUntil, c.machine-1, c.until)
	stage.BusyUntilDates = setAt(stage.BusyUntilDates, c.machine-1, c.date)
	return nil
}

// firstFree returns 0 where every machine is taken.
func (c reservation) firstFree(machines int) int {
	stage, taken := &c.shop.Stages[c.stage], map[int]bool{}
	for j, job := range c.shop.Jobs {
		if model.FirstStage(c.shop, j) == c.stage {
			taken[job.OnMachine] = true
		}
	}
	for i := range machines {
		busy := i < len(stage.BusyUntil) && stage.BusyUntil[i] > 0 || i < len(stage.BusyUntilDates) && stage.BusyUntilDates[i] != ""
		if !busy && !taken[i+1] {
			return i + 1
		}
	}
	return 0
}

// setAt lengthens the list only for a value that is not zero.
func setAt[T comparable](list []T, i int, value T) []T {
	var zero T
	if i >= len(list) && value == zero {
		return list
	}
	list = append(list, make([]T, max(0, i+1-len(list)))...)
	list[i] = value
	return list
}
