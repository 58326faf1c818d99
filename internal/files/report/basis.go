package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/objective"
)

func (v *view) basisText() section {
	s := section{Title: "Basis", Notes: v.basis()}
	if v.listsMayGain() {
		s.Note("A list for each machine may do better: try %s.", v.hint("dispatch", string(flowcast.DispatchBest)))
	}
	if name := v.methodName(); name != "" && v.searched() {
		method := document.List{Name: "Method", Items: []string{name}}
		for _, param := range slices.Sorted(maps.Keys(v.Options.Params)) {
			method.Items = append(method.Items, param+"="+number(v.Options.Params[param]))
		}
		s.Lists = []document.List{method}
	}
	return s
}

func (v *view) basisHTML() []section {
	return []section{{ID: "basis", Title: "Basis", Table: v.inputTable(), Notes: []string{v.basisParagraph()}}}
}

// methodName is empty for flowcast's own search.
func (v *view) methodName() string { return only(v.Options.Method != "auto", v.Options.Method) }

// basisParagraph is the basis for a file, which must also say what made it.
func (v *view) basisParagraph() string {
	made := "Made by flowcast " + v.Version + only(v.methodName() != "", ", with the method "+v.methodName()) + "."
	return strings.Join(append(v.basis(), made), " ")
}

// basis says what stands behind the figures.
func (v *view) basis() (sentences []string) {
	if why := v.whyStopped(); why != "" {
		sentences = append(sentences, why)
	}
	if v.searched() && v.Best().Deadline != nil {
		sentences = append(sentences, "Each "+v.noun()+" was sought for the least "+v.name(v.Objectives[0])+".")
	}
	if v.hasRepairs() {
		sentences = append(sentences, "Figures at mean times, and the timetable, leave repairs out.")
	}
	runs := fmt.Sprintf("%s (seed %d)", prose.Count(v.Runs, "fresh run"), v.Options.Seed)
	switch {
	case v.fixed:
		return append(sentences, "Times are fixed, so the figures are exact.")
	case v.Best().Deadline != nil:
		return append(sentences, "The starts and lead times come from runs of their own. The other figures come from "+runs+".")
	}
	return append(sentences, "The figures come from "+runs+only(v.searched(), ", unseen by the search")+".")
}

func (v *view) whyStopped() string {
	found, order := v.noun(), v.noun()
	if v.Front != nil {
		found = "front"
	}
	if len(v.Options.Freeze) > 0 {
		order += " that keeps the frozen jobs first"
	}
	switch v.Stopped {
	case flowcast.StopEffort:
		return "The search did all its work; a larger " + v.hint("effort", "") + " may find a better " + found + "."
	case flowcast.StopTime:
		return "The search stopped when its time was up."
	case flowcast.StopOptimal:
		return "The search stopped because no " + order + " " + v.proven() + "."
	case flowcast.StopEnumerated:
		sampled := slices.ContainsFunc(v.Objectives, func(o objective.Objective) bool { return o.Statistic != objective.StatNominal })
		if sampled && !v.fixed {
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

// proven says what no other plan can do, after a search that stopped at an optimum.
func (v *view) proven() string {
	switch d := v.Best().Deadline; {
	case v.Front != nil:
		return "can add to the front"
	case d == nil:
		return "can be better"
	case d.Values == nil: // the versions that saved none also searched from time 0
		return "can finish sooner from " + v.zero() + "; another may still allow a later start"
	}
	return "can start later"
}

// warnings gives the result's warnings as sentences that can stand alone.
func (v *view) warnings() (sentences []string) {
	for _, warning := range v.Warnings {
		sentences = append(sentences, "Warning: "+warning)
	}
	return sentences
}
