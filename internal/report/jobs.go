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

func (t *textReport) jobs() {
	all := t.Best().Jobs
	if len(all) == 0 {
		return
	}
	due := map[string]float64{}
	for j, job := range t.Shop.Jobs {
		if job.Due != nil {
			due[t.Shop.JobName(j)] = *job.Due
		}
	}
	place := map[string]int{}
	for i, name := range t.Best().Sequence {
		place[name] = i + 1
	}
	jobs := slices.SortedFunc(slices.Values(all), func(a, b flowcast.JobForecast) int { return place[a.Job] - place[b.Job] })
	switch {
	case len(jobs) <= mostJobs:
		t.heading("Jobs%s", t.whose())
	case len(due) > 0:
		t.heading("The %d jobs most at risk%s", fewJobs, t.whose())
		jobs = mostAtRisk(jobs, due)[:fewJobs]
	default:
		t.heading("The last %d jobs to finish%s", fewJobs, t.whose())
		slices.SortStableFunc(jobs, func(a, b flowcast.JobForecast) int { return cmp.Compare(a.Finish.Value, b.Finish.Value) })
		jobs = jobs[len(jobs)-fewJobs:]
	}
	t.jobTable(jobs, place, due)
	if len(jobs) < len(all) {
		t.say("For all %d jobs, add --json or --out plan.json.", len(all))
	}
}

// mostAtRisk sorts by the chance of being on time, then by the room before the due date.
func mostAtRisk(jobs []flowcast.JobForecast, due map[string]float64) []flowcast.JobForecast {
	risk := func(j flowcast.JobForecast) (onTime, slack float64) {
		if j.OnTime == nil {
			return 2, 0
		}
		return j.OnTime.Value, due[j.Job] - j.Promise.Value
	}
	slices.SortStableFunc(jobs, func(a, b flowcast.JobForecast) int {
		onTimeA, slackA := risk(a)
		onTimeB, slackB := risk(b)
		return cmp.Or(cmp.Compare(onTimeA, onTimeB), cmp.Compare(slackA, slackB))
	})
	return jobs
}

func (t *textReport) jobTable(jobs []flowcast.JobForecast, place map[string]int, due map[string]float64) {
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
		finish, promise, date, onTime := p.format(j.Finish.Value), p.format(j.Promise.Value), "", ""
		if j.OnTime != nil {
			date, onTime = number(due[j.Job]), t.onTime(j.OnTime.Value)
		}
		if t.fixed {
			finish, promise = number(j.Finish.Value), ""
		}
		rows = append(rows, []string{strconv.Itoa(place[j.Job]), j.Job, finish, promise, date, onTime})
	}
	if t.fixed {
		t.table("rlrrrr", []string{"#", "Job", "Finish", "", "Due", "On time"}, rows)
		return
	}
	t.table("rlrrrr", []string{"#", "Job", "Expected finish", "Promise", "Due", "On time"}, rows)
	t.say("A promise holds in %s %% of runs, for each job on its own.", number(100*t.Options.Confidence))
	if chanceMargin > 0 {
		t.say("The 95 %% intervals are within %s for times and %s points for chances.", plusMinus(timeMargin), plusMinus(100*chanceMargin))
	} else if timeMargin > 0 {
		t.say("The 95 %% intervals are within %s.", plusMinus(timeMargin))
	}
}

func (t *textReport) onTime(p float64) string {
	switch {
	case !t.fixed:
		return chance(p)
	case p == 1:
		return "yes"
	}
	return "late"
}

func (t *textReport) stages() {
	var rows [][]string
	for _, s := range t.Best().Stages {
		u := s.Utilisation
		row := []string{s.Stage, percent(u.Value), "", ""}
		if !isExact(u) {
			row[2] = plusMinus(100 * margin(u))
		}
		if s.Bottleneck {
			row[3] = "bottleneck"
		}
		rows = append(rows, row)
	}
	if len(rows) > 0 {
		t.heading("Stages%s", t.whose())
		t.table("lrrl", []string{"Stage", "Utilisation", "95 % interval", ""}, rows)
	}
}
