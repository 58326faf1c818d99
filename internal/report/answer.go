package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/report/document"
	"github.com/flowcast/flowcast/objective"
)

const makespan = objective.Makespan

// answer is the few sentences with which a report opens.
func (v *view) answer() []string {
	sentences := []string{v.orderSentence(), v.finishSentence()}
	if v.Best().Deadline != nil {
		sentences = v.deadlineSentences()
	}
	if risks := v.risks(); len(risks) > 0 {
		sentences = append(sentences, v.riskSentence(risks))
	}
	return sentences
}

// inWords joins items as in "A, B and C".
func inWords(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func (v *view) orderSentence() string {
	const mostNamed, fewNamed = 8, 3
	names, verb := plainAll(v.Best().Sequence), "Run"
	switch {
	case len(v.parts) > 1:
		return "Each factory runs its jobs in the order given below."
	case !v.searched() && len(v.Plans) > 1:
		verb = v.planName(v.Chosen) + " runs"
	case !v.searched():
		verb = "This plan runs"
	}
	switch n := len(names); {
	case n == 1:
		return fmt.Sprintf("%s the one job, %s.", verb, names[0])
	case n > mostNamed:
		return fmt.Sprintf("%s the %d jobs in the order %s … %s.", verb, n, strings.Join(names[:fewNamed], " → "), names[n-1])
	}
	return fmt.Sprintf("%s the jobs in the order %s.", verb, strings.Join(names, " → "))
}

func plainAll(texts []string) []string {
	plain := make([]string, len(texts))
	for i, text := range texts {
		plain[i] = Plain(text)
	}
	return plain
}

// finish is the one that holds 9 times in 10, for a start at time 0.
func (v *view) finish() string {
	values := v.Best().Values
	e, ok := values[objective.Percentile(90, makespan)]
	if !ok {
		e = values[objective.Nominal(makespan)]
	}
	return v.whole.by(e.Value)
}

// timeWord makes a bare number read as a moment.
func (v *view) timeWord() string {
	if v.dated() {
		return ""
	}
	return "time "
}

func (v *view) finishSentence() string {
	if v.fixed {
		return "All is done by " + v.timeWord() + v.finish() + "."
	}
	return "Nine times in ten, all is done by " + v.timeWord() + v.finish() + "."
}

func (v *view) riskSentence(risks []jobRow) string {
	const mostNamed = 3
	risks = slices.DeleteFunc(risks, func(j jobRow) bool { return !v.atRisk(j) })
	var names []string
	for _, j := range risks[:min(len(risks), mostNamed)] {
		name := Plain(j.Job)
		if strings.Trim(name, "0123456789") == "" {
			name = "job " + name
		}
		if len(v.parts) > 1 {
			name += " in " + Plain(j.Factory)
		}
		if !v.fixed {
			name += " (" + chance(j.OnTime.Value) + " on time)"
		}
		names = append(names, name)
	}
	state, list := " at risk of being late", ": "
	if v.fixed {
		state = " late"
	}
	switch n := len(risks); {
	case n == 0:
		return "No job is" + state + "."
	case n == 1:
		return "One job is" + state + list + names[0] + "."
	case n > mostNamed:
		list = ", most of all "
	}
	return fmt.Sprintf("Of the jobs, %d are%s%s%s.", len(risks), state, list, inWords(names))
}

func (v *view) deadlineSentences() []string {
	const mostNamed = 4
	plan, due := v.Best(), v.timeWord()+v.due()
	if !plan.Deadline.Met {
		aim := ""
		if !v.fixed && v.byRisk() {
			aim = " at " + v.confidence() + " confidence"
		}
		verdict := "The deadline, " + due + ", cannot be met" + aim + "."
		if v.unfairShares(plan.Deadline) {
			verdict = strings.TrimSuffix(verdict, ".") + " with equal shares of the risk."
		}
		return append([]string{verdict}, v.overheard(func() { v.missed(plan.Deadline, aim) })...)
	}
	var starts []string
	for i, f := range plan.Factories {
		starts = append(starts, strings.TrimSpace(Plain(v.sites[i].name)+" by "+v.timeWord()+v.sites[i].from(*f.Start)))
	}
	if len(starts) > mostNamed {
		starts = []string{"each factory by the time given below"}
	}
	sentences := []string{"To finish by " + due + ", start " + inWords(starts) + "."}
	if len(v.parts) == 1 {
		sentences = append(sentences, v.orderSentence())
	}
	if !v.fixed {
		sentences = append(sentences, "The chance of meeting the deadline is then "+chance(*plan.Probability)+".")
	}
	return sentences
}

// tiles are the headline figures.
func (v *view) tiles() (tiles []document.Tile) {
	plan := v.Best()
	mean, known := plan.Values[objective.Mean(makespan)]
	switch d := plan.Deadline; {
	case d != nil:
		tiles = append(tiles, document.Tile{Label: "Deadline", Value: v.due()})
		if !v.fixed && d.Met {
			tiles = append(tiles, document.Tile{Label: "Chance of meeting it", Value: chance(*plan.Probability), Note: strings.TrimPrefix(v.whence(), ", ")})
		} else if !v.fixed {
			tiles = append(tiles, document.Tile{Label: "Chance of meeting it", Value: chance(d.ProbabilityNow.Value), Note: "for a start at " + v.zero(), Alarm: true})
		}
		lead := document.Tile{Label: v.oneOrAll("Lead time", "Lead times, summed"), Value: v.whole.plain(d.LeadTime), Note: "from start to deadline"}
		if v.dated() {
			lead.Note = strings.TrimSpace(v.inCalendarUnits())
		}
		tiles = append(tiles, lead)
	case v.fixed || !known:
		tiles = append(tiles, document.Tile{Label: "Finish", Value: v.finish()})
	default:
		tiles = append(tiles,
			document.Tile{Label: "Safe finish", Value: v.finish(), Note: "holds 9 times in 10"},
			document.Tile{Label: "Expected finish", Value: v.whole.end(mean.Value), Note: "the mean of all runs"})
	}
	if risks := v.risks(); len(risks) > 0 {
		tile := document.Tile{Label: "Jobs at risk", Note: "under " + v.confidence() + " likely to be on time"}
		if v.fixed {
			tile = document.Tile{Label: "Late jobs"}
		}
		n := len(slices.DeleteFunc(slices.Clone(risks), func(j jobRow) bool { return !v.atRisk(j) }))
		tile.Value, tile.Alarm = fmt.Sprintf("%d of %d", n, len(risks)), n > 0
		tiles = append(tiles, tile)
	}
	for _, s := range plan.Stages {
		if s.Bottleneck && len(v.parts) == 1 {
			tiles = append(tiles, document.Tile{Label: "Bottleneck", Value: Plain(s.Stage), Note: "busy " + percent(s.Utilisation.Value) + " of the time"})
		}
	}
	return tiles
}
