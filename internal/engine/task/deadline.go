package task

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/deadline"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
)

// placeDeadline gives the deadline in the whole shop's time, and in each factory's.
func (t *Task) placeDeadline() error {
	if t.DeadlineDate != "" {
		return t.placeDeadlineDate()
	}
	if t.Deadline == nil {
		return nil
	}
	t.Deadline = new(*t.Deadline)
	c, at := &t.Clock, *t.Deadline
	if c.Calendar != nil {
		moment, ok := c.Calendar.Finish(at)
		if !ok && at >= 0 {
			return problem.New(problem.Invalid, "deadline", "the deadline %v is after the year 9999; give an earlier one", at)
		}
		c.Deadline = moment
	}
	for _, f := range t.Factories {
		f.Deadline, f.deadlineDate = at, c.Deadline
		if !c.isOwn(f) {
			f.Deadline = f.Calendar.Working(c.Deadline)
		}
	}
	return nil
}

func (t *Task) placeDeadlineDate() error {
	const field = "deadline_date"
	c := &t.Clock
	date, err := calendar.ParseISO(string(t.DeadlineDate))
	if err != nil {
		return problem.New(problem.Invalid, field, "the deadline %w", err)
	}
	if c.Calendar == nil {
		return problem.New(problem.Missing, field, "the deadline is a date: %w", calendar.ErrNoStart)
	}
	for i, f := range t.Factories {
		f.deadlineDate = f.hours.Own.End(date)
		f.Deadline = f.Calendar.Working(f.deadlineDate)
		if i == 0 || f.deadlineDate.After(c.Deadline) {
			c.Deadline = f.deadlineDate
		}
	}
	at := c.Calendar.Working(c.Deadline)
	switch {
	case c.Deadline.Before(c.Calendar.Origin()):
		return problem.New(problem.Conflict, field, "the deadline %s is before the start, %s; give a later deadline, or an earlier start",
			t.DeadlineDate, t.Factories[0].Shop.Clock.Start)
	case t.Deadline != nil && *t.Deadline != at:
		return problem.New(problem.Conflict, field,
			"the deadline is given both as the time %v and as the date %s, which is the time %v; leave one out",
			*t.Deadline, t.DeadlineDate, at)
	}
	t.Deadline = &at
	return nil
}

// latestTime is the latest that a deadline or a planned wait can be.
const latestTime = 1e15

// aimAtDeadline checks the options of a deadline, and fills in their defaults.
func (t *Task) aimAtDeadline() error {
	const leastRisk = 1e-5
	t.ByRisk, t.Allocation = len(t.Objectives) == 0, cmp.Or(t.Allocation, AllocateBest)
	share := t.EqualShare()
	plain := []objective.Objective{objective.Nominal(objective.Makespan), objective.Mean(objective.Makespan)}
	switch {
	case !(*t.Deadline >= 0 && *t.Deadline <= latestTime):
		return problem.New(problem.Invalid, "deadline",
			"the deadline is %v; give a time from 0 to %g, on the clock of the releases", *t.Deadline, latestTime)
	case t.Allocation != AllocateBest && t.Allocation != AllocateEqual:
		return problem.New(problem.Unknown, "allocation", "unknown allocation %q; use %s or %s", t.Allocation, AllocateBest, AllocateEqual)
	case 1-share < leastRisk*0.999:
		return problem.New(problem.Invalid, "confidence",
			"a confidence of %v leaves each factory a risk too small to simulate; give up to %.6g",
			t.Confidence, math.Pow(1-leastRisk, float64(len(t.Factories))))
	case t.ByRisk:
		t.Objectives = []objective.Objective{objective.Percentile(round.Significant(100*share, 6), objective.Makespan)}
	case len(t.Objectives) > 1 || !slices.Contains(plain, t.Objectives[0]):
		return problem.New(problem.Conflict, "objectives",
			"with a deadline the aim is the latest start, which only the makespan decides, so %s cannot be minimised; "+
				"leave the objective out to meet the deadline at the confidence given, or use %s or %s alone", t.aims(), plain[0], plain[1])
	}
	return nil
}

// EqualShare returns each factory's chance of meeting the deadline, where all share the risk equally.
func (t *Task) EqualShare() float64 { return deadline.Equal(len(t.Factories), t.Confidence)[0] }

// The parts of the selection stream that have a use of their own.
const (
	SettingStarts = -4 - iota
	ComparingStarts
	ComparingLists
)

// AgainstDeadline returns what works out a plan's latest start, on that part of the selection stream.
func (f *Factory) AgainstDeadline(p model.Plan, part, threads int) *deadline.Factory {
	return &deadline.Factory{
		Source: f.Source, Plan: p, Deadline: f.Deadline,
		Seed: scenario.NewSeed(f.Seed, scenario.Select).Child(part), Threads: threads,
	}
}
