package report

import (
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/objective"
)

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
	switch runs := prose.Count(t.Runs, "fresh run"); {
	case t.fixed:
		t.say("Times are fixed, so the figures are exact.")
	case t.Best().Deadline != nil:
		t.say("The starts and lead times come from runs of their own. The other figures come from %s (seed %d).", runs, t.Options.Seed)
	case t.searched():
		t.say("The figures come from %s (seed %d), unseen by the search.", runs, t.Options.Seed)
	default:
		t.say("The figures come from %s (seed %d).", runs, t.Options.Seed)
	}
}

func (t *textReport) whyStopped() string {
	found, order := "order", "order"
	if t.Front != nil {
		found = "front"
	}
	if len(t.Options.Freeze) > 0 {
		order = "order that keeps the frozen jobs first"
	}
	switch t.Stopped {
	case flowcast.StopEffort:
		return "The search did all its work; a larger " + t.asked.hint("effort", "") + " may find a better " + found + "."
	case flowcast.StopTime:
		return "The search stopped when its time was up."
	case flowcast.StopOptimal:
		return "The search stopped because no " + order + " " + t.proven() + "."
	case flowcast.StopEnumerated:
		sampled := slices.ContainsFunc(t.Objectives, func(o objective.Objective) bool { return o.Statistic != objective.StatNominal })
		if sampled && !t.fixed {
			return "The search tried every " + order + ", on a sample of scenarios."
		}
		return "The search tried every " + order + ", but in rounded times, so this " + found + " is not proven to be the best."
	case flowcast.StopFinished:
		return "The method ended by its own rule, which does not prove this " + found + " to be the best."
	case flowcast.StopInterrupted:
		return "The search was interrupted; this is the best " + found + " that it had found."
	}
	return ""
}

// proven says what no other order can do, after a search that stopped at an optimum.
func (t *textReport) proven() string {
	switch d := t.Best().Deadline; {
	case t.Front != nil:
		return "can add to the front"
	case d == nil:
		return "can be better"
	case d.Values == nil: // the versions that saved none also searched from time 0
		return "can finish sooner from " + t.zero() + "; another may still allow a later start"
	}
	return "can start later"
}

// warnings gives the result's warnings as sentences that can stand alone.
func (v *view) warnings() (sentences []string) {
	for _, warning := range v.Warnings {
		sentences = append(sentences, "Warning: "+prose.Plain(warning))
	}
	return sentences
}
