package report

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/maths/calendar"
)

// timeline writes times as dates, or without a calendar as numbers.
type timeline struct {
	view *view
	// calendar is nil where the shop has no start.
	calendar *calendar.Calendar
	digits   precision
}

// findTimelines gives each factory its timeline, and the whole shop that of the first or else one that is always open.
func (v *view) findTimelines() (err error) {
	length := 0.0
	for o, e := range v.Best().Values {
		if o.Measure == makespan {
			length = max(length, e.Value)
		}
	}
	digits := max(0, significant(length, 3))
	if v.fixed {
		digits = slotPrecision(v.Best().Timetable)
	}
	var all []*worktime.Hours
	for i := range v.factories {
		f := &v.factories[i]
		if f.hours, err = worktime.HoursOf(f.Shop); err != nil {
			return err
		}
		f.timeline, f.closed, f.reach = timeline{v, f.hours.Calendar, digits}, map[[2]int]*model.Hours{}, v.reach()
		all = append(all, f.hours)
	}
	v.whole = v.factories[0].timeline
	v.whole.calendar, _ = worktime.Whole(all)
	return nil
}

// reach is a time beyond the end of every chart.
func (v *view) reach() (last float64) {
	for _, plan := range v.Plans {
		for o, e := range plan.Values {
			last = max(last, only(o.Measure == makespan, e.Value))
		}
	}
	if deadline := v.Options.Deadline; deadline != nil {
		last += max(*deadline, 0)
	}
	return 2 * last
}

func (l timeline) startDate(t float64) (date time.Time) {
	if l.calendar != nil {
		date, _ = l.calendar.Start(t)
	}
	return date
}

func (l timeline) endDate(t float64) (date time.Time) {
	if l.calendar != nil {
		date, _ = l.calendar.Finish(t)
	}
	return date
}

// plain writes a time as a number, and length adds its unit.
func (l timeline) plain(t float64) string { return l.view.trim(l.digits.format(t)) }

func (l timeline) length(t float64) string { return l.plain(t) + l.view.inUnits() }

// trim drops the zeros at the end of an exact figure.
func (v *view) trim(number string) string { return v.ifFixed(trimmed(number), number) }

// end writes a finish, to the nearest.
func (l timeline) end(t float64) string { return l.view.endsAt(l.endDate(t), l.plain(t)) }

// by writes a finish and from a start, each rounded to the side that is safe to promise.
func (l timeline) by(t float64) string {
	return l.view.endsAt(l.endDate(t), l.view.trim(l.digits.up(t)))
}

func (l timeline) from(t float64) string {
	return l.view.startsAt(l.startDate(t), trimmed(l.digits.down(t)))
}

func (l timeline) axis(low, high float64) chart.Axis {
	if l.startDate(low).IsZero() || l.endDate(high).IsZero() {
		return chart.Axis{Min: low, Max: high, Title: "Time"}
	}
	title := "Time, from " + l.startDate(low).Format("Monday 2 January 2006")
	if !l.calendar.AlwaysOpen() {
		title = strings.Replace(title, "Time", "Working time", 1) + "; closed hours are left out"
	} else if l.view.countsClosedHours() {
		title = strings.Replace(title, "Time", "Calendar time", 1)
	}
	return chart.Axis{Min: low, Max: high, Title: title, Ticks: l.dateTicks}
}

// dateTicks marks where working days begin, and round hours between them where there is room.
func (l timeline) dateTicks(low, high float64, n int) (ticks []chart.Tick) {
	first, end, gap := l.startDate(low), l.endDate(high), (high-low)/float64(n)
	// A tick at the very end would put Monday's name on Friday's close.
	last := high - gap/2
	dayLayout := "Mon 02 Jan"
	if end.Sub(first) > 300*24*time.Hour {
		dayLayout = "02 Jan 2006"
	}
	// A moment at which the shop is closed stands for its next opening.
	add := func(moment time.Time, layout string) {
		at := l.calendar.Working(moment)
		i, _ := slices.BinarySearchFunc(ticks, at, func(t chart.Tick, at float64) int { return cmp.Compare(t.At, at) })
		crowded := i > 0 && at-ticks[i-1].At < gap*0.999 || i < len(ticks) && ticks[i].At-at < gap*0.999
		if date := l.startDate(at); at >= low && at <= last && !crowded && !date.IsZero() {
			ticks = slices.Insert(ticks, i, chart.Tick{At: at, Label: date.Format(layout)})
		}
	}
	year, month, day := first.Date()
	days := int((end.Unix()-first.Unix())/(24*3600)) + 1
	for d := 0; d <= days; d += max(days/(8*n), 1) {
		add(time.Date(year, month, day+d, 0, 0, 0, 0, first.Location()), dayLayout)
	}

	perSecond := l.calendar.Elapsed(l.calendar.Origin().Add(time.Hour)) / 3600
	steps := []int{1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 2 * 3600, 3 * 3600, 4 * 3600, 6 * 3600, 12 * 3600}
	i, _ := slices.BinarySearch(steps, int(math.Ceil(min(gap/perSecond, 1e6))))
	if i == len(steps) {
		return ticks
	}
	step, layout := steps[i], "Mon 15:04"
	if step < 60 {
		layout += ":05"
	}
	for k := range n + 1 {
		// Half steps, so that no round hour is passed over where shifts begin between them.
		for _, at := range []float64{float64(k), float64(k) + 0.5} {
			if date := l.startDate(low + at*gap); !date.IsZero() {
				hour, minute, second := date.Clock()
				round := (hour*3600 + minute*60 + second + step - 1) / step * step
				add(time.Date(date.Year(), date.Month(), date.Day(), 0, 0, round, 0, date.Location()), layout)
			}
		}
	}
	return ticks
}
