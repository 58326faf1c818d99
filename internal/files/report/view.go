package report

import (
	"slices"
	"strconv"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
)

// view is a result made ready for a page, a chart or a workbook. It borrows the
// text's words and rounding, so that all formats say the same.
type view struct {
	*textReport
	// sites has an entry for each of parts.
	sites []site
	// whole is the time in which the shop's finish is measured.
	whole timeline
}

type site struct {
	part
	timeline
	model *model.Model
	// jobs holds the chosen plan's forecasts, in its order.
	jobs []jobRow
}

// timeline writes times as dates, or without a calendar as numbers.
type timeline struct {
	text     *textReport
	calendar *calendar.Calendar
	digits   precision
}

func newView(r *flowcast.Result, o Options) (*view, error) {
	v := &view{textReport: newTextReport(r, o)}
	v.whole = timeline{text: v.textReport, digits: max(0, significant(v.horizon(r.Best()), 3))}
	if v.fixed {
		v.whole.digits = slotPrecision(r.Best().Timetable)
	}
	rows := v.jobRows()
	for i, p := range v.parts {
		numbers, hours, err := worktime.Resolve(p.Shop)
		if err != nil {
			return nil, err
		}
		s := site{part: p, timeline: v.whole, model: model.New(numbers)}
		if s.calendar = hours; len(r.Best().Jobs) > 0 {
			s.jobs = rows[i]
		}
		v.sites = append(v.sites, s)
	}
	var err error
	if v.whole.calendar = v.sites[0].calendar; r.CalendarTime && v.whole.calendar != nil {
		v.whole.calendar, err = worktime.Calendar(v.parts[0].Clock, shop.Calendar{})
	}
	return v, err
}

// horizon is the length of a plan's work, which sets how finely times are written.
func (v *view) horizon(plan *flowcast.Plan) (length float64) {
	for o, e := range plan.Values {
		if o.Measure == makespan {
			length = max(length, e.Value)
		}
	}
	return length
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

func (l timeline) length(t float64) string { return l.plain(t) + l.text.inUnits() }

func (l timeline) plain(t float64) string {
	if l.text.fixed {
		return trimmed(l.digits.format(t))
	}
	return l.digits.format(t)
}

func (l timeline) end(t float64) string { return l.text.endsAt(l.endDate(t), l.plain(t)) }

// by and from round to the side that is safe to promise.
func (l timeline) by(t float64) string {
	if l.text.fixed {
		return l.text.endsAt(l.endDate(t), trimmed(l.digits.up(t)))
	}
	return l.text.endsAt(l.endDate(t), l.digits.up(t))
}

func (l timeline) from(t float64) string {
	return l.text.startsAt(l.startDate(t), trimmed(l.digits.down(t)))
}

// overheard returns the sentences that parts of the text report say.
func (v *view) overheard(parts ...func()) []string {
	v.said, v.fields = nil, nil
	for _, part := range parts {
		part()
	}
	return v.said
}

func (v *view) title() string {
	if v.Shop.Name == "" {
		return "Production plan"
	}
	return "Production plan: " + prose.Plain(v.Shop.Name)
}

// label names a job or a stage, with its factory where there are several.
func (v *view) label(factory, name string) string {
	if len(v.parts) > 1 {
		name = factory + ": " + name
	}
	return prose.Plain(name)
}

// risks lists the jobs that have a due date, the least likely to meet it first.
func (v *view) risks() (jobs []jobRow) {
	for _, s := range v.sites {
		jobs = append(jobs, s.jobs...)
	}
	return mostAtRisk(slices.DeleteFunc(jobs, func(j jobRow) bool { return j.OnTime == nil }))
}

// atRisk says that a job's promise would fall after its due date.
func (v *view) atRisk(j jobRow) bool { return j.OnTime != nil && j.OnTime.Value < v.Options.Confidence }

func (v *view) dueText(j jobRow) string {
	if j.OnTime == nil {
		return ""
	}
	return v.dueAt(j.DueDate, number(j.due))
}

// deadlineIn gives the deadline in a factory's own working time.
func deadlineIn(f flowcast.FactoryPlan) float64 { return *f.Start + f.Makespan.Value + f.Safety.Value }

// distribution is nil at fixed times, and in a result that was saved without one.
func (v *view) distribution() *flowcast.Distribution {
	if d := v.Best().Distribution; !v.fixed && d != nil && len(d.Percentiles) == 101 && slices.IsSorted(d.Percentiles) {
		return d
	}
	return nil
}

// planName is what the text calls plan i.
func (v *view) planName(i int) string {
	if v.searched() {
		return "Plan " + strconv.Itoa(i+1)
	}
	return "Order " + strconv.Itoa(i+1)
}
