package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast"
)

// A list longer than mostJobs is cut to fewJobs.
const (
	mostJobs = 25
	fewJobs  = 10
)

// whose says which order a section is about, where several were given.
func (t *textReport) whose() string {
	if t.searched() || len(t.Plans) == 1 {
		return ""
	}
	return fmt.Sprintf(" under order %d", t.Chosen+1)
}

// jobRow is a job's forecast, with its place in its factory's order and its due date.
type jobRow struct {
	flowcast.JobForecast
	place int
	due   float64
}

// jobRows lists each factory's jobs in their order.
func (t *textReport) jobRows() [][]jobRow {
	forecasts := map[inFactory]flowcast.JobForecast{}
	for _, j := range t.Best().Jobs {
		forecasts[inFactory{j.Factory, j.Job}] = j
	}
	lists := make([][]jobRow, len(t.parts))
	for i, p := range t.parts {
		due := map[string]float64{}
		for j, job := range p.Jobs {
			if job.Due != nil {
				due[p.JobName(j)] = *job.Due
			}
		}
		for place, name := range orderOf(t.Best(), i) {
			row := jobRow{forecasts[inFactory{p.name, name}], place + 1, due[name]}
			if row.Due != nil { // only the result has a date's working time
				row.due = *row.Due
			}
			lists[i] = append(lists[i], row)
		}
	}
	return lists
}

func (t *textReport) jobs() {
	all := t.Best().Jobs
	if len(all) == 0 {
		return
	}
	lists, each := t.jobRows(), ""
	if len(lists) > 1 {
		each = " in each factory"
	}
	switch {
	case !slices.ContainsFunc(lists, func(jobs []jobRow) bool { return len(jobs) > mostJobs }):
		t.heading("Jobs%s%s", t.whose(), t.whence(t.Best()))
	case slices.ContainsFunc(all, func(j flowcast.JobForecast) bool { return j.OnTime != nil }):
		t.heading("The %d jobs most at risk%s%s%s", fewJobs, each, t.whose(), t.whence(t.Best()))
		for i, jobs := range lists {
			lists[i] = mostAtRisk(jobs)[:min(fewJobs, len(jobs))]
		}
	default:
		t.heading("The last %d jobs to finish%s%s%s", fewJobs, each, t.whose(), t.whence(t.Best()))
		for i, jobs := range lists {
			slices.SortStableFunc(jobs, func(a, b jobRow) int { return cmp.Compare(a.Finish.Value, b.Finish.Value) })
			lists[i] = jobs[max(0, len(jobs)-fewJobs):]
		}
	}
	shown := slices.Concat(lists...)
	t.jobTable(shown)
	if len(shown) < len(all) {
		t.say("For all %d jobs, add %s or %s.", len(all), t.asked.hint("json", ""), t.asked.hint("out", "plan.json"))
	}
}

// mostAtRisk sorts by the chance of being on time, then by the room before the due date.
func mostAtRisk(jobs []jobRow) []jobRow {
	risk := func(j jobRow) (onTime, slack float64) {
		if j.OnTime == nil {
			return 2, 0
		}
		return j.OnTime.Value, j.due - j.Promise.Value
	}
	slices.SortStableFunc(jobs, func(a, b jobRow) int {
		onTimeA, slackA := risk(a)
		onTimeB, slackB := risk(b)
		return cmp.Or(cmp.Compare(onTimeA, onTimeB), cmp.Compare(slackA, slackB))
	})
	return jobs
}

func (t *textReport) jobTable(jobs []jobRow) {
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

	var rows [][]string
	for _, j := range jobs {
		finish, promise, date, onTime := p.format(j.Finish.Value), p.up(j.Promise.Value), "", ""
		if j.OnTime != nil {
			date, onTime = t.dueAt(j.DueDate, number(j.due)), t.onTime(j.OnTime.Value)
		}
		if t.fixed {
			finish, promise = number(j.Finish.Value), ""
		}
		if promise != "" {
			promise = t.endsAt(j.PromiseDate, promise)
		}
		rows = append(rows, []string{j.Factory, strconv.Itoa(j.place), j.Job, t.endsAt(j.FinishDate, finish), promise, date, onTime})
	}
	if t.fixed {
		t.table("lrlrrrr", []string{"Factory", "#", "Job", "Finish", "", "Due", "On time"}, rows)
		return
	}
	t.table("lrlrrrr", []string{"Factory", "#", "Job", "Expected finish", "Promise", "Due", "On time"}, rows)
	t.say("A promise holds in %s of runs, for each job on its own.", t.confidence())
	if chanceMargin > 0 {
		t.say("The 95 %% intervals are within %s for times and %s points for chances.", plusMinus(timeMargin)+t.inUnits(), plusMinus(100*chanceMargin))
	} else if timeMargin > 0 {
		t.say("The 95 %% intervals are within %s.", plusMinus(timeMargin)+t.inUnits())
	}
}

func (t *textReport) onTime(p float64) string {
	switch {
	case !t.fixed:
		return chance(p, t.markFor(p))
	case p == 1:
		return "yes"
	}
	return "late"
}

func (t *textReport) stages() {
	var rows [][]string
	for _, s := range t.Best().Stages {
		u := s.Utilisation
		row := []string{s.Factory, s.Stage, percent(u.Value), "", ""}
		if !isExact(u) {
			row[3] = plusMinus(100 * margin(u))
		}
		if s.Bottleneck {
			row[4] = "bottleneck"
		}
		rows = append(rows, row)
	}
	if len(rows) > 0 {
		t.heading("Stages%s", t.whose())
		t.table("llrrl", []string{"Factory", "Stage", "Utilisation", "95 % interval", ""}, rows)
	}
}
