// Package report writes a result for people and for programs.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

// Source describes where the shop came from. Any part of it may be empty.
type Source struct {
	Name string
	// Columns are the table's columns other than its stages.
	Columns []Column
}

// Column is a column of the input with the role in which it was read.
type Column struct{ Name, Role string }

// Extras are the parts of the text that are given only on request.
type Extras struct{ Timetable bool }

// Text writes the result for a terminal.
func Text(w io.Writer, r *flowcast.Result, source Source, extras Extras) error {
	t := newTextReport(r)
	t.input(source)
	if t.searched() {
		t.solution()
	} else {
		t.evaluation()
	}
	t.jobs()
	t.stages()
	if extras.Timetable {
		t.timetable()
	}
	t.basis()
	_, err := io.WriteString(w, t.String())
	return err
}

type textReport struct {
	page
	*flowcast.Result
	parts []part
	fixed bool // no time has a spread
}

func newTextReport(r *flowcast.Result) *textReport {
	t := &textReport{Result: r, parts: partsOf(r.Shop)}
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
		t.heading("Order %d", i+1)
		t.orders(&t.Plans[i])
		t.WriteByte('\n')
		t.figures(&t.Plans[i])
		t.deadline(&t.Plans[i], fmt.Sprintf(" under order %d", i+1))
	}
	for i := 1; i < len(t.Plans); i++ {
		t.differences(i)
	}
	t.heading("Lower bound")
	t.say("No order has a makespan below %s at mean times.", number(t.LowerBound))
}

func (t *textReport) forecast() {
	switch {
	case t.Best().Deadline != nil:
		t.curve(t.Best().Deadline.Curve)
		t.heading("Forecast for a start at %s", t.zero())
	case len(t.parts) > 1:
		t.heading("Forecast for all factories together")
	default:
		t.heading("Forecast")
	}
	t.figures(t.Best())
	t.bound()
}

// quoted writes an order as --sequence reads it.
func quoted(sequence []string) []string {
	names := slices.Clone(sequence)
	for i, name := range names {
		if strings.ContainsAny(name, `,"`) || name != strings.TrimSpace(name) {
			names[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
	}
	return commas(names)
}

func (t *textReport) figures(plan *flowcast.Plan) {
	var rows [][]string
	for _, o := range t.shown(plan.Values) {
		e := plan.Values[o]
		rows = append(rows, []string{capital(t.name(o)), value(e), interval(e)})
	}
	t.table("lrl", []string{"", "", "95 % interval"}, rows)
	t.finishDates(plan)
}

func (t *textReport) bound() {
	nominal := t.Best().Values[objective.Nominal(objective.Makespan)].Value
	if t.LowerBound <= 0 && nominal > 0 {
		return
	}
	at := " at mean times"
	if t.fixed {
		at = ""
	}
	gap := "This order reaches it"
	if nominal > t.LowerBound*(1+1e-9) {
		gap = "This order is " + percent(nominal/t.LowerBound-1) + " above"
	}
	t.WriteByte('\n')
	t.say("Lower bound on the makespan%s: %s. %s.", at, number(t.LowerBound), gap)
}

// dueDateHint speaks up where the default objective leaves jobs late.
func (t *textReport) dueDateHint() {
	byDefault := slices.Equal(t.Objectives, []objective.Objective{objective.Mean(objective.Makespan)})
	if byDefault && t.Best().Deadline == nil && t.Best().Values[objective.Mean(objective.Tardiness)].Value > 0 {
		t.say("This order takes no account of the due dates.")
		t.say("To minimise the tardiness instead, add --objective tardiness.")
	}
}

// basis says what stands behind the figures.
func (t *textReport) basis() {
	t.heading("Basis")
	t.method()
	if why := t.whyStopped(); why != "" {
		t.say("%s", why)
	}
	if t.searched() && t.Best().Deadline != nil {
		t.say("Each order was sought for the least %s.", t.name(t.Objectives[0]))
	}
	if t.hasRepairs() {
		t.say("Figures at mean times, and the timetable, leave repairs out.")
	}
	switch {
	case t.fixed:
		t.say("Times are fixed, so the figures are exact.")
	case t.Best().Deadline != nil:
		t.say("The starts and lead times come from runs of their own. The other figures come from %s (seed %d).", Count(t.Runs, "fresh run"), t.Options.Seed)
	case t.searched():
		t.say("The figures come from %s (seed %d), unseen by the search.", Count(t.Runs, "fresh run"), t.Options.Seed)
	default:
		t.say("The figures come from %s (seed %d).", Count(t.Runs, "fresh run"), t.Options.Seed)
	}
}

func (t *textReport) whyStopped() string {
	found, complete := "order", "no order can be better"
	if t.Front != nil {
		found, complete = "front", "no order can add to the front"
	}
	switch t.Stopped {
	case flowcast.StopEffort:
		return "The search did all its work; a larger --effort may find a better " + found + "."
	case flowcast.StopTime:
		return "The search stopped when its time was up."
	case flowcast.StopOptimal:
		return "The search stopped because " + complete + "."
	case flowcast.StopEnumerated:
		if t.fixed {
			return "The search tried every order."
		}
		return "The search tried every order, on a sample of scenarios."
	case flowcast.StopFinished:
		return "The method ended by its own rule; a larger budget would change nothing."
	case flowcast.StopInterrupted:
		return "The search was interrupted; this is the best " + found + " that it had found."
	}
	return ""
}
