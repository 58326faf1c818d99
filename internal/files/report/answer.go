package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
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

func (v *view) orderSentence() string {
	const mostNamed, fewNamed = 8, 3
	names, verb := prose.PlainAll(v.Best().Sequence), "Run"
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

// timeWord makes a bare number read as a moment.
func (v *view) timeWord() string {
	if v.dated() {
		return ""
	}
	return "time "
}

func (v *view) finishSentence() string {
	finish, often := v.safeFinish()
	done := "all is done by " + v.timeWord() + v.whole.by(finish) + "."
	if v.fixed {
		return capital(done)
	}
	return capital(cmp.Or(often, "at mean times")) + ", " + done
}

func (v *view) riskSentence(risks []jobRow) string {
	const mostNamed = 3
	risks = slices.DeleteFunc(risks, func(j jobRow) bool { return !v.atRisk(j) })
	var names []string
	for _, j := range risks[:min(len(risks), mostNamed)] {
		name := prose.Plain(j.Job)
		if strings.Trim(name, "0123456789") == "" {
			name = "job " + name
		}
		if len(v.parts) > 1 {
			name += " in " + prose.Plain(j.Factory)
		}
		if !v.fixed {
			name += " (" + v.onTime(j.OnTime.Value) + " on time)"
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
	return fmt.Sprintf("Of the jobs, %d are%s%s%s.", len(risks), state, list, prose.And(names))
}

func (v *view) deadlineSentences() []string {
	const mostNamed = 4
	plan, due := v.Best(), v.timeWord()+v.due()
	if !plan.Deadline.Met {
		return append([]string{v.verdict(plan.Deadline, "of "+due) + "."}, v.overheard(func() { v.missed(plan.Deadline) })...)
	}
	var starts []string
	for i, f := range plan.Factories {
		starts = append(starts, strings.TrimSpace(prose.Plain(v.sites[i].name)+" by "+v.timeWord()+v.sites[i].from(*f.Start)))
	}
	if len(starts) > mostNamed {
		starts = []string{"each factory by the time given below"}
	}
	sentences := []string{"To finish by " + due + ", start " + prose.And(starts) + "."}
	if len(v.parts) == 1 {
		sentences = append(sentences, v.orderSentence())
	}
	if !v.fixed {
		p := *plan.Probability
		sentences = append(sentences, "The chance of meeting the deadline is then "+chance(p, v.markFor(p))+".")
	}
	return sentences
}

func (v *view) chanceTile() document.Tile {
	plan, tile := v.Best(), document.Tile{Label: "Chance of meeting it"}
	p := *plan.Probability
	tile.Note = strings.TrimPrefix(v.whence(plan), ", ")
	if !plan.Deadline.Met {
		p, tile.Note = plan.Deadline.ProbabilityNow.Value, v.oneOrAll("if the shop starts now", "if all factories start now")
		tile.Alarm = p < v.Options.Confidence
	}
	tile.Value = chance(p, v.markFor(p))
	return tile
}

// tiles are the headline figures.
func (v *view) tiles() (tiles []document.Tile) {
	plan := v.Best()
	mean, known := v.forecastOf(plan).values[objective.Mean(makespan)]
	finish, often := v.safeFinish()
	switch d := plan.Deadline; {
	case d != nil:
		tiles = append(tiles, document.Tile{Label: "Deadline", Value: v.due()})
		if !v.fixed {
			tiles = append(tiles, v.chanceTile())
		}
		lead := document.Tile{Label: v.oneOrAll("Lead time", "Lead times, summed"), Value: v.whole.plain(d.LeadTime), Note: "from start to deadline"}
		if v.dated() {
			lead.Note = strings.TrimSpace(v.inCalendarUnits())
		}
		tiles = append(tiles, lead)
	case v.fixed || !known || often == "":
		tiles = append(tiles, document.Tile{Label: "Finish", Value: v.whole.by(finish)})
	default:
		tiles = append(tiles,
			document.Tile{Label: "Safe finish", Value: v.whole.by(finish), Note: "holds " + often},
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
			tiles = append(tiles, document.Tile{Label: "Bottleneck", Value: prose.Plain(s.Stage), Note: "busy " + percent(s.Utilisation.Value) + " of the time"})
		}
	}
	return tiles
}
