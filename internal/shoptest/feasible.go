package shoptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// Slot is one step in a timetable. Jobs, stages and machines are numbered from 0, and Machine is −1 at a stage that has none.
type Slot struct {
	Job, Stage, Machine int
	// Step counts from 1. 0 means the job's first visit to the stage.
	Step              int
	Setup, Start, End float64
	// Wait is the length of the wait that follows End.
	Wait float64
}

// Outcome says how a shop's times turned out. Its steps count from 1. The zero value has every time at its mean.
type Outcome struct {
	// Start holds back all work that has not begun.
	Start    float64
	Releases []float64
	// Scale multiplies a step's mean time, on whichever machine.
	Scale func(job, step int) float64
	Wait  func(job, step int) float64
	// Setup gives that of a slot after a job, which is −1 for the first slot on a machine.
	Setup func(before int, slot Slot) float64
}

// Feasible checks a timetable at mean times against a shop without a clock, and shares no
// code with what made it. Each machine's slots are in the order in which it works.
// Given lists, it also checks that the timetable keeps their rules.
func Feasible(s *shop.Shop, slots []Slot, lists ...List) error {
	return Outcome{}.Feasible(s, slots, lists...)
}

// Feasible is the function of that name for any outcome.
func (o Outcome) Feasible(s *shop.Shop, slots []Slot, lists ...List) error {
	c := newChecker(s, o)
	if err := c.enter(slots); err != nil {
		return err
	}
	if err := c.enterLists(lists); err != nil {
		return err
	}
	for _, check := range []func(*visit) error{c.checkRoute, c.checkMachine, c.checkRule} {
		for _, v := range c.visits {
			if err := check(v); err != nil {
				return fmt.Errorf("%+v: %w", v.Slot, err)
			}
		}
	}
	return nil
}

type checker struct {
	*shop.Shop
	outcome Outcome
	// visits are in the order of the slots, and routes holds the same by job and step.
	visits []*visit
	routes [][]*visit
	// machines are keyed by stage and number.
	machines map[[2]int]*machine
	// flowsBack says that work at some stage can wait for work at the same, or at a later one.
	flowsBack bool
}

// visit is a step of a job's route, and what the timetable says of it.
type visit struct {
	Slot
	given   shop.Step
	done    bool
	running bool
	// list is nil where the plan has none, and place is the visit's place in it.
	list  *List
	place int
	// arrival is when the job counts as being there.
	arrival float64
	// turn counts the visits that its machine did earlier, and free is when those were over.
	turn int
	free float64
}

// slack is the least gap between two moments that are not the same.
const slack = 1e-8

func before(a, b float64) bool { return a < b-slack }

// same is false where a time is not a number.
func same(a, b float64) bool { return a >= b-slack && a <= b+slack }

func newChecker(s *shop.Shop, o Outcome) *checker {
	c := &checker{Shop: s, outcome: o, routes: make([][]*visit, len(s.Jobs)), machines: map[[2]int]*machine{}}
	for j, job := range c.Jobs {
		c.flowsBack = c.flowsBack || len(job.After) > 0
		reached := -1
		for i, step := range c.Route(j) {
			k := c.StageNamed(step.Stage)
			v := &visit{Slot: Slot{Job: j, Stage: k, Step: i + 1}, given: step, running: i == 0 && job.OnMachine > 0}
			c.routes[j] = append(c.routes[j], v)
			if !c.Stages[k].NoMachine {
				c.flowsBack, reached = c.flowsBack || k <= reached, k
			}
		}
	}
	return c
}

// enter matches the slots with the steps of the jobs' routes.
func (c *checker) enter(slots []Slot) error {
	for _, slot := range slots {
		v := c.find(slot.Job, slot.Stage, slot.Step)
		switch {
		case v == nil:
			return fmt.Errorf("%+v: the job has no such step", slot)
		case v.done:
			return fmt.Errorf("%+v: the step is done twice", slot)
		}
		slot.Step = v.Step
		v.Slot, v.done, c.visits = slot, true, append(c.visits, v)
	}
	for _, v := range slices.Concat(c.routes...) {
		if !v.done {
			return fmt.Errorf("step %d of job %d is not done", v.Step, v.Job)
		}
	}
	return nil
}

func (c *checker) find(job, stage, step int) *visit {
	for _, v := range c.routes[job] {
		if v.Stage == stage && (step == 0 || step == v.Step) {
			return v
		}
	}
	return nil
}

// checkRoute works out when the job arrives, and holds the step's start and its waits against that.
func (c *checker) checkRoute(v *visit) error {
	v.arrival = max(v.arrival, c.ready(v))
	stage := c.Stages[v.Stage]
	wait := *cmp.Or(v.given.Wait, &stage.Wait)
	if c.outcome.Wait != nil && wait > 0 {
		wait = c.outcome.Wait(v.Job, v.Step)
	}
	switch time := v.given.Mean * c.scale(v); {
	case before(v.Start, v.arrival):
		return fmt.Errorf("the job arrives only at %v", v.arrival)
	case !same(v.Wait, wait):
		return fmt.Errorf("the wait after it takes %v", wait)
	case stage.NoMachine && !(v.Machine == -1 && v.Setup == 0 && same(v.Start, v.arrival) && same(v.End, v.Start+time)):
		return fmt.Errorf("it needs no machine, and lasts %v from %v", time, v.arrival)
	}
	return nil
}

// ready returns when all that comes before a step is over.
func (c *checker) ready(v *visit) float64 {
	job := c.Jobs[v.Job]
	switch {
	case v.running:
		return 0
	case v.Step > 1:
		earlier := c.routes[v.Job][v.Step-2]
		return earlier.End + earlier.Wait
	case c.outcome.Releases != nil:
		job.Release = c.outcome.Releases[v.Job]
	}
	ready := max(job.Release, c.outcome.Start)
	for j, route := range c.routes {
		if last := route[len(route)-1]; len(job.After) > 0 && slices.Contains(job.After, c.JobName(j)) {
			ready = max(ready, last.End+last.Wait)
		}
	}
	return ready
}

func (c *checker) scale(v *visit) float64 {
	if c.outcome.Scale == nil {
		return 1
	}
	return c.outcome.Scale(v.Job, v.Step)
}
