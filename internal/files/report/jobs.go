package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/document"
)

// A list longer than mostJobs is cut to fewJobs.
const (
	mostJobs = 25
	fewJobs  = 10
)

// jobRow is a job's forecast, with its place in its factory's order and its due date.
type jobRow struct {
	flowcast.JobForecast
	place int
	due   float64
}

// findJobs gives each factory its jobs' forecasts.
func (v *view) findJobs() {
	if len(v.Best().Jobs) == 0 {
		return
	}
	forecasts := map[inFactory]flowcast.JobForecast{}
	for _, j := range v.Best().Jobs {
		forecasts[inFactory{j.Factory, j.Job}] = j
	}
	for i, f := range v.factories {
		given := map[string]*float64{}
		for j, job := range f.Jobs {
			given[f.JobName(j)] = job.Due
		}
		for place, name := range orderOf(v.Best(), i) {
			j := forecasts[inFactory{f.name, name}]
			// Only the result has a date's number. Where it has no due time, the shop's serves.
			due := cmp.Or(j.Due, given[name], new(0.0))
			v.factories[i].jobs = append(v.factories[i].jobs, jobRow{j, place + 1, *due})
		}
	}
}

// allJobs lists the jobs, factory after factory.
func (v *view) allJobs() (jobs []jobRow) {
	for _, f := range v.factories {
		jobs = append(jobs, f.jobs...)
	}
	return jobs
}

// dueJobs lists the jobs that have a due date, the least likely to meet it first.
func (v *view) dueJobs() []jobRow {
	return byRisk(slices.DeleteFunc(v.allJobs(), func(j jobRow) bool { return j.OnTime == nil }))
}

// atRisk says that a job's promise would fall after its due date.
func (v *view) atRisk(j jobRow) bool { return j.OnTime != nil && j.OnTime.Value < v.Options.Confidence }

func (v *view) jobsAtRisk(jobs []jobRow) []jobRow {
	return slices.DeleteFunc(slices.Clone(jobs), func(j jobRow) bool { return !v.atRisk(j) })
}

// byRisk returns the jobs sorted by the chance of being on time, then by the room before the due date.
func byRisk(jobs []jobRow) []jobRow {
	risk := func(j jobRow) (onTime, slack float64) {
		if j.OnTime == nil {
			return 2, 0
		}
		return j.OnTime.Value, j.due - j.Promise.Value
	}
	return slices.SortedStableFunc(slices.Values(jobs), func(a, b jobRow) int {
		onTimeA, slackA := risk(a)
		onTimeB, slackB := risk(b)
		return cmp.Or(cmp.Compare(onTimeA, onTimeB), cmp.Compare(slackA, slackB))
	})
}

// dueText and onTime are empty for a job without a due date.
func (v *view) dueText(j jobRow) string {
	return only(j.OnTime != nil, v.dueAt(j.DueDate, number(j.due)))
}

func (v *view) onTime(j jobRow) string {
	switch {
	case j.OnTime == nil:
		return ""
	case !v.fixed:
		return v.chance(j.OnTime.Value)
	case j.OnTime.Value == 1:
		return "yes"
	}
	return "late"
}

// promiseKey says what a promise is, where there are any.
func (v *view) promiseKey() []string {
	mean := only(v.countsClosedHours(), " An expected finish is a mean, and may fall in closed hours.")
	return only(!v.fixed, []string{"A promise holds in " + v.confidence() + " of runs, for each job on its own." + mean})
}

func (v *view) finishHeader() string { return v.ifFixed("Finish", "Expected finish") }

// jobsShown picks the jobs for the text, and gives the title that says which they are.
func (v *view) jobsShown() (title string, shown []jobRow) {
	if !v.anyFactory(func(f factory) bool { return len(f.jobs) > mostJobs }) {
		return "Jobs", v.allJobs()
	}
	each := v.oneOrAll("", " in each factory")
	if len(v.dueJobs()) > 0 {
		for _, f := range v.factories {
			shown = append(shown, byRisk(f.jobs)[:min(fewJobs, len(f.jobs))]...)
		}
		return fmt.Sprintf("The %d jobs most at risk%s", fewJobs, each), shown
	}
	byFinish := func(a, b jobRow) int { return cmp.Compare(a.Finish.Value, b.Finish.Value) }
	for _, f := range v.factories {
		jobs := slices.SortedStableFunc(slices.Values(f.jobs), byFinish)
		shown = append(shown, jobs[max(0, len(jobs)-fewJobs):]...)
	}
	return fmt.Sprintf("The last %d jobs to finish%s", fewJobs, each), shown
}

func (v *view) jobsText() []section {
	title, jobs := v.jobsShown()
	if len(jobs) == 0 {
		return nil
	}
	var timeMargin, chanceMargin, earliest, latest float64
	for _, j := range jobs {
		timeMargin = max(timeMargin, margin(j.Finish), margin(j.Promise))
		if j.OnTime != nil {
			chanceMargin = max(chanceMargin, margin(*j.OnTime))
		}
		if j.Finish.Value > 0 && (earliest == 0 || j.Finish.Value < earliest) {
			earliest = j.Finish.Value
		}
		latest = max(latest, j.Promise.Value)
	}
	// One precision serves the table, and leaves the earliest finish two digits.
	p := max(precisionOf(flowcast.Estimate{Value: latest, Low: latest - timeMargin, High: latest + timeMargin}), significant(earliest, 2))

	t := document.NewTable("lrlrrrr", "Factory", "#", "Job", v.finishHeader(), "Promise", "Due", "On time")
	for _, j := range jobs {
		finish := v.endsAt(j.FinishDate, v.ifFixed(number(j.Finish.Value), p.format(j.Finish.Value)))
		promise := v.ifFixed("", v.endsAt(j.PromiseDate, p.up(j.Promise.Value)))
		t.Add(j.Factory, strconv.Itoa(j.place), j.Job, finish, promise, v.dueText(j), v.onTime(j))
	}
	s := section{Title: title + v.underOrder(v.Chosen) + v.fromStarts(v.Best()), Table: t, Notes: v.promiseKey()}
	if !v.fixed && max(timeMargin, chanceMargin) > 0 {
		chances := only(chanceMargin > 0, " for times and "+plusMinus(100*chanceMargin)+" points for chances")
		s.Note("The 95 %% intervals are within %s%s.", plusMinus(timeMargin)+v.inUnits(), chances)
	}
	if all := len(v.Best().Jobs); len(jobs) < all {
		s.Note("For all %d jobs, add %s or %s.", all, v.hint("json", ""), v.hint("out", "plan.json"))
	}
	return []section{s}
}

func (v *view) jobsHTML() []section {
	t := document.NewTable("lrlrrrrr", "Factory", "#", "Job", v.finishHeader(), "In 8 runs of 10", "Promise", "Due", "On time")
	for _, f := range v.factories {
		for _, j := range f.jobs {
			finish, promise, band := v.ifFixed(f.by(j.Finish.Value), f.end(j.Finish.Value)), v.ifFixed("", f.by(j.Promise.Value)), ""
			// Four dates in a row would not fit a printed page.
			if j.Band != nil && !v.fixed && !v.dated() {
				band = f.end(j.Band.P10) + " to " + f.by(j.Band.P90)
			}
			row := t.Add(v.oneOrAll("", f.name), strconv.Itoa(j.place), j.Job, finish, band, promise, v.dueText(j), v.onTime(j))
			row.Alarm = v.atRisk(j)
		}
	}
	return only(t.Rows != nil, []section{{ID: "jobs", Title: "Job by job" + v.fromStarts(v.Best()), Intro: v.promiseKey(), Table: t}})
}

func (v *view) onTimeHTML() []section {
	jobs := v.dueJobs()
	if len(jobs) == 0 || v.fixed {
		return nil
	}
	intro := []string{"A job is at risk if its bar ends before the line at " + v.confidence() + "."}
	if len(jobs) > mostJobs {
		intro = append(intro, fmt.Sprintf("These are the %d least safe of %d; the table of jobs has them all.", mostJobs, len(jobs)))
	}
	c := &chart.Shares{Title: "Chance of finishing by the due date", Target: v.Options.Confidence}
	for _, j := range jobs[:min(len(jobs), mostJobs)] {
		bar := chart.Share{Name: v.label(j.Factory, j.Job), Value: j.OnTime.Value, Label: v.onTime(j), AtRisk: v.atRisk(j)}
		c.Bars = append(c.Bars, bar)
	}
	return []section{{ID: "on-time", Title: "Chance of being on time", Intro: intro, Charts: []document.Chart{c}}}
}
