// Package report writes a result for people and for programs.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shopfile"
)

// Options are those of the public package report, which describes them.
type Options struct {
	Input     string
	Columns   []shopfile.Column
	Timetable bool
	Spell     func(setting, value string) string
}

// WriteText writes the result for a terminal. It leaves out the warnings, which belong on standard error.
func WriteText(w io.Writer, r *flowcast.Result, o Options) error {
	t := newTextReport(r, o)
	t.input()
	if t.searched() {
		t.solution()
	} else {
		t.evaluation()
	}
	t.jobs()
	t.stages()
	if o.Timetable {
		t.timetable()
	}
	t.basis()
	_, err := io.WriteString(w, t.String())
	return err
}

type textReport struct {
	page
	*flowcast.Result
	asked Options
	parts []part
	fixed bool // no time has a spread
}

func newTextReport(r *flowcast.Result, o Options) *textReport {
	t := &textReport{Result: r, asked: o, parts: partsOf(r.Shop)}
	// One run alone also tells of a law that has nothing to act on, as on a release that has passed.
	t.fixed = r.Runs == 1 || !t.hasRepairs() && !slices.ContainsFunc(t.parts, func(p part) bool { return !p.laws.fixed() })
	return t
}

func (t *textReport) searched() bool { return t.Stopped != "" }

// aims names the objectives in words and as --objective takes them.
func (t *textReport) aims() string {
	var names []string
	for _, o := range t.Objectives {
		names = append(names, fmt.Sprintf("the %s (%s)", t.name(o), o))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

func (t *textReport) solution() {
	switch {
	case t.Front != nil:
		t.front()
		t.heading("Order of plan %d, the chosen one", t.Chosen+1)
	case t.Best().Deadline != nil:
		t.deadline(t.Best(), "")
		t.heading("Order")
	default:
		t.heading("Order, to minimise %s", t.aims())
	}
	t.orders(t.Best())
	t.changes()
	t.forecast()
	t.dueDateHint()
	t.gains()
	t.bracket()
}

func (t *textReport) evaluation() {
	if len(t.Plans) == 1 {
		t.deadline(t.Best(), "")
		t.heading("Order")
		t.orders(t.Best())
		t.forecast()
		return
	}
	for i := range t.Plans {
		plan := &t.Plans[i]
		t.heading("Order %d", i+1)
		t.orders(plan)
		if plan.Deadline == nil {
			t.WriteByte('\n')
		} else {
			t.deadline(plan, fmt.Sprintf(" under order %d", i+1))
			t.heading("Forecast under order %d%s", i+1, t.whence(plan))
		}
		t.figures(t.forecastOf(plan))
	}
	for i := 1; i < len(t.Plans); i++ {
		t.differences(i)
	}
	if !slices.ContainsFunc(t.Plans, func(plan flowcast.Plan) bool { return !startsAtZero(&plan) }) {
		t.heading("Lower bound")
		t.say("No order has a makespan below %s at mean times.", number(t.LowerBound))
	}
}

// quoted writes an order as --sequence reads it.
func quoted(sequence []string) []string { return commas(saved.QuoteJobs(sequence)) }

// dueDateHint speaks up where the default objective leaves jobs late.
func (t *textReport) dueDateHint() {
	byDefault := slices.Equal(t.Objectives, []objective.Objective{objective.Mean(objective.Makespan)})
	if byDefault && t.Best().Deadline == nil && t.Best().Values[objective.Mean(objective.Tardiness)].Value > 0 {
		t.say("This order takes no account of the due dates.")
		t.say("To minimise the tardiness instead, add %s.", t.asked.hint("objectives", "tardiness"))
	}
}
