package flowcast

import (
	"slices"
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// clock is the time in which the whole shop is measured: the factories' working
// time where they all have the same, and otherwise calendar time.
type clock struct {
	// whole is nil for a shop without a start.
	whole *calendar.Calendar
	// apart says that the calendars differ, so that whole is always open.
	apart        bool
	deadlineDate time.Time
	// converting guards the calendars while plans are forecast side by side.
	converting sync.Mutex
}

func (t *task) setClock() (err error) {
	first := t.factories[0]
	if t.whole = first.calendar; t.whole == nil {
		return nil
	}
	if t.apart = slices.ContainsFunc(t.factories, func(f *factory) bool { return !f.calendar.SameHours(t.whole) }); t.apart {
		if t.whole, err = worktime.Calendar(first.shop.Clock, shop.Calendar{}); err != nil {
			return inputError{err}
		}
	}
	for _, f := range t.factories {
		if _, ok := f.calendar.Finish(f.model.LowerBound()); !ok {
			return refuse("the work would not be done by the year 9999; check that the times are in %s, and check the shifts and holidays", f.shop.Clock.Unit)
		}
	}
	return nil
}

// onClock turns a factory's finish into the whole shop's time.
func (t *task) onClock(f *factory, finish float64) float64 {
	if !t.apart || f.calendar.AlwaysOpen() {
		return finish
	}
	moment, ok := f.calendar.Finish(finish)
	if !ok { // a run far out in a tail: past the last date, time counts as it is
		moment = time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC)
		return t.whole.Elapsed(moment) + finish - f.calendar.Working(moment)
	}
	return t.whole.Elapsed(moment)
}

// measures gives the whole shop's measures in each run. values is Values or
// Nominal of score.Samples.
func (t *task) measures(samples score.Samples, lineup int, values func(score.Samples, int) map[objective.Measure][]float64) map[objective.Measure][]float64 {
	all := values(samples, lineup)
	if !t.apart {
		return all
	}
	t.converting.Lock()
	defer t.converting.Unlock()
	latest := make([]float64, len(all[objective.Makespan]))
	for i, f := range t.factories {
		for run, finish := range values(samples[i:i+1], lineup)[objective.Makespan][:len(latest)] {
			latest[run] = max(latest[run], t.onClock(f, finish))
		}
	}
	all[objective.Makespan] = latest
	return all
}

// leadTime is the calendar time from a start to the factory's deadline.
func (f *factory) leadTime(start float64) float64 {
	if f.calendar != nil && !f.calendar.AlwaysOpen() {
		if moment, ok := f.calendar.Start(start); ok {
			return max(f.calendar.Elapsed(f.deadlineDate)-f.calendar.Elapsed(moment), 0)
		}
		// Before the first date, time counts as it is.
		first := time.Date(1900, time.January, 1, 0, 0, 0, 0, time.UTC)
		return f.calendar.Elapsed(f.deadlineDate) - f.calendar.Elapsed(first) + f.calendar.Working(first) - start
	}
	return f.deadline - start
}

// startDate rounds down to the second, and finishDate up. Both give the zero time
// without a calendar, or outside its years.
func startDate(c *calendar.Calendar, t float64) time.Time {
	if c == nil {
		return time.Time{}
	}
	moment, _ := c.Start(t)
	return moment.Truncate(time.Second)
}

func finishDate(c *calendar.Calendar, t float64) time.Time {
	if c == nil {
		return time.Time{}
	}
	moment, _ := c.Finish(t)
	return wholeSecond(moment)
}

// wholeSecond rounds up, and drops a moment that RFC 3339 cannot hold.
func wholeSecond(moment time.Time) time.Time {
	if moment = moment.Add(time.Second - 1).Truncate(time.Second); moment.Year() > 9999 {
		return time.Time{}
	}
	return moment
}

// dates gives the moment of each figure of the makespan.
func (t *task) dates(values map[objective.Objective]Estimate) map[objective.Objective]time.Time {
	if t.whole == nil {
		return nil
	}
	dates := map[objective.Objective]time.Time{}
	for o, e := range values {
		if o.Measure != objective.Makespan || o.Statistic == objective.StatSD {
			continue
		}
		if date := finishDate(t.whole, e.Value); !date.IsZero() {
			dates[o] = date
		}
	}
	return dates
}

// dueDate is for a job that has a due date, as a date or as a time.
func (f *factory) dueDate(job int32) time.Time {
	if given := f.shop.Jobs[job].DueDate; given != "" {
		return wholeSecond(f.calendar.End(worktime.Read(given)))
	}
	return finishDate(f.calendar, f.model.Due[job])
}

// dateSlots takes each job's operations together, in the order of the route.
func (f *factory) dateSlots(slots []Slot) {
	for i := range slots {
		s := &slots[i]
		s.StartDate, s.EndDate = startDate(f.calendar, s.Start), finishDate(f.calendar, s.End)
		if s.Start < s.End {
			continue
		}
		// An operation of no length need not wait for the next shift, unless it is the job's first.
		if i == 0 || slots[i-1].Job != s.Job {
			s.EndDate = s.StartDate
		} else if s.EndDate.Before(slots[i-1].EndDate) {
			s.EndDate = slots[i-1].EndDate
		}
		s.StartDate = s.EndDate
	}
}

// placeDeadline gives the deadline in the whole shop's time, and in each factory's.
func (t *task) placeDeadline(o *Options) error {
	if o.DeadlineDate != "" {
		return t.placeDeadlineDate(o)
	}
	if o.Deadline == nil {
		return nil
	}
	if t.whole != nil {
		var ok bool
		if t.deadlineDate, ok = t.whole.Finish(*o.Deadline); !ok && *o.Deadline >= 0 {
			return refuse("the deadline %v is after the year 9999; give an earlier one", *o.Deadline)
		}
	}
	for _, f := range t.factories {
		if f.deadline, f.deadlineDate = *o.Deadline, t.deadlineDate; t.apart && !f.calendar.AlwaysOpen() {
			f.deadline = f.calendar.Working(t.deadlineDate)
		}
	}
	return nil
}

func (t *task) placeDeadlineDate(o *Options) error {
	date, err := calendar.ParseISO(string(o.DeadlineDate))
	if err != nil {
		return refuse("the deadline %w", err)
	}
	if t.whole == nil {
		return refuse("the deadline is a date: %w", calendar.ErrNoStart)
	}
	for i, f := range t.factories {
		f.deadlineDate = f.calendar.End(date)
		if f.deadline = f.calendar.Working(f.deadlineDate); i == 0 || f.deadlineDate.After(t.deadlineDate) {
			t.deadlineDate = f.deadlineDate
		}
	}
	deadline := t.whole.Working(t.deadlineDate)
	switch {
	case t.deadlineDate.Before(t.whole.Origin()):
		return refuse("the deadline %s is before the start, %s; give a later deadline, or an earlier start", o.DeadlineDate, t.factories[0].shop.Clock.Start)
	case o.Deadline != nil && *o.Deadline != deadline:
		return refuse("the deadline is given both as the time %v and as the date %s, which is the time %v; leave one out", *o.Deadline, o.DeadlineDate, deadline)
	}
	o.Deadline = &deadline
	return nil
}
