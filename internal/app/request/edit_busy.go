package request

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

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
		if err := r.reserve(c); err != nil {
			return err
		}
	}
	return nil
}

func (r *Request) busyMachines(s *shop.Shop) (list []reservation, err error) {
	stages, machines := stagesOf(s), machinesOf(s)
	kind := map[bool]string{false: "stage", true: "machine or stage"}[len(machines) > 0]
	for _, text := range r.edits.busy {
		name, until := cutLast(text, "=")
		time, isTime := parseAmount(until)
		if name == "" || !isTime && !calendar.IsDate(until) {
			return nil, refuse(problem.Invalid, `%v %q: name a stage, perhaps its machine, and a time from 0 up or a date, `+
				`as in Saw=30 or "Paint:2=2027-03-01 10:00"`, named("busy"), text)
		}
		known := slices.Concat(machines, stages)
		if found := r.machinesFirst("busy", known.called(name)); len(found) > 0 {
			known = found
		} else if stage, _ := cutLast(name, ":"); len(stages.called(stage)) > 0 {
			known = stages
		}
		p, machine, err := known.withMachine("busy", kind, name, ":")
		if err != nil {
			return nil, err
		}
		c := reservation{setting: "busy", shop: p.shop, stage: p.index, machine: p.machine, until: time}
		if err := c.setMachine(machine, name, ":"); err != nil {
			return nil, err
		}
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
		c := reservation{setting: "running", shop: p.shop, stage: stage, job: job}
		if err := c.setMachine(machine, strings.TrimSpace(name), "="); err != nil {
			return nil, err
		}
		list = append(list, c)
	}
	return list, nil
}

// setMachine takes the name or the number of one of the stage's machines, which stood after the separator in text.
func (c *reservation) setMachine(machine, text, separator string) error {
	if machine == "" {
		return nil
	}
	known := slices.DeleteFunc(machinesOf(c.shop), func(p place) bool { return p.index != c.stage })
	found := known.called(machine)
	switch number, err := strconv.Atoi(machine); {
	case len(found) > 0:
		c.machine = found[0].machine
	case err == nil && number > 0:
		c.machine = number
	case c.job != nil && len(machinesOf(c.shop).called(machine)) > 0:
		return refuse(problem.Conflict, "%v names %q, but that machine is not at %q, where the job's first step is; "+
			"take the steps that are done out of the file", named(c.setting), text, c.shop.StageName(c.stage))
	case len(known) > 0:
		return known.unknown(c.setting, "machine at stage "+strconv.Quote(c.shop.StageName(c.stage)), machine)
	default:
		return noMachineNumber(c.setting, text, separator)
	}
	return nil
}

// choices returns the machines, from 1, that the reservation may take.
func (c reservation) choices() (machines []int) {
	if c.job != nil && len(c.job.Route) > 0 && len(c.job.Route[0].Machines) > 0 {
		for _, on := range c.job.Route[0].Machines {
			machines = append(machines, on.Machine)
		}
		return machines
	}
	for i := range model.MachineCount(c.shop.Stages[c.stage]) {
		machines = append(machines, i+1)
	}
	return machines
}

func (r *Request) reserve(c reservation) error {
	stage, name := &c.shop.Stages[c.stage], c.shop.StageName(c.stage)
	machines := model.MachineCount(*stage)
	if c.machine == 0 && c.job != nil {
		c.machine = c.job.OnMachine
	}
	switch choices := c.choices(); {
	case stage.NoMachine:
		return refuse(problem.Conflict, "%v: stage %q needs no machine; leave it out, and give a job there the wait that it has left",
			named(c.setting), name)
	case c.machine > machines:
		return noSuchMachine(c.setting, c.machine, name, machines)
	case c.machine > 0:
	case len(choices) == 1:
		c.machine = choices[0]
	default:
		if c.machine = c.firstFree(choices); c.machine == 0 {
			return refuse(problem.Conflict, "%v: all %d machines of stage %q are taken; name one, or add machines with %v",
				named(c.setting), len(choices), name, named("machines"))
		}
		if len(stage.Equipment) > 0 || namesMachines(place{shop: c.shop, name: name}) {
			r.warn("%v names no machine of stage %q, and %s was taken; name another if that is wrong", named(c.setting), name,
				cmp.Or(c.shop.MachineName(c.stage, c.machine-1), "machine "+strconv.Itoa(c.machine)))
		}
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
func (c reservation) firstFree(choices []int) int {
	stage, taken := &c.shop.Stages[c.stage], map[int]bool{}
	for j, job := range c.shop.Jobs {
		if model.FirstStage(c.shop, j) == c.stage {
			taken[job.OnMachine] = true
		}
	}
	for _, machine := range choices {
		i := machine - 1
		busy := i < len(stage.BusyUntil) && stage.BusyUntil[i] > 0 || i < len(stage.BusyUntilDates) && stage.BusyUntilDates[i] != ""
		if !busy && !taken[machine] {
			return machine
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
