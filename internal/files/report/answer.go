package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/objective"
)

func (v *view) subtitle() string {
	pieces := []string{prose.Size(v.Shop)}
	if v.dated() {
		pieces = append(pieces, "from "+v.StartDate.Format("Monday 2 January 2006, 15:04"))
	}
	if v.searched() && v.Best().Deadline == nil {
		var names []string
		for _, o := range v.Objectives {
			names = append(names, v.name(o))
		}
		pieces = append(pieces, "planned for the least "+prose.And(names))
	}
	if v.Stopped == flowcast.StopInterrupted {
		pieces = append(pieces, "search stopped early")
	}
	return strings.Join(pieces, " · ")
}

// answer is the few sentences with which a report opens.
func (v *view) answer() []string {
	sentences := []string{v.orderSentence(), v.finishSentence()}
	if v.Best().Deadline != nil {
		sentences = v.deadlineSentences()
	}
	if due := v.dueJobs(); len(due) > 0 {
		sentences = append(sentences, v.riskSentence(v.jobsAtRisk(due)))
	}
	return sentences
}

func (v *view) orderSentence() string {
	const mostNamed, fewNamed = 8, 3
	names, verb := v.Best().Sequence, "Run"
	switch {
	case NeedsLists(v.Shop, v.Best()):
		return "Each machine works from its list" + v.underOrder(v.Chosen) + "."
	case len(v.factories) > 1:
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
	var names []string
	for _, j := range risks[:min(len(risks), mostNamed)] {
		name := j.Job
		if strings.Trim(name, "0123456789") == "" {
			name = "job " + name
		}
		names = append(names, name+v.oneOrAll("", " in "+j.Factory)+v.ifFixed("", " ("+v.onTime(j)+" on time)"))
	}
	state, list := v.ifFixed(" late", " at risk of being late"), ": "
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
		return append([]string{v.verdict(plan.Deadline, "of "+due) + "."}, v.missed(plan.Deadline)...)
	}
	var starts []string
	for i, f := range plan.Factories {
		starts = append(starts, strings.TrimSpace(prose.Plain(v.factories[i].name)+" by "+v.timeWord()+v.factories[i].from(*f.Start)))
	}
	if len(starts) > mostNamed {
		starts = []string{"each factory by the time given below"}
	}
	sentences := []string{"To finish by " + due + ", start " + prose.And(starts) + "."}
	if len(v.factories) == 1 {
		sentences = append(sentences, v.orderSentence())
	}
	if !v.fixed {
		sentences = append(sentences, "The chance of meeting the deadline is then "+v.chance(*plan.Probability)+".")
	}
	return sentences
}

func (v *view) chanceTile() document.Tile {
	plan, tile := v.Best(), document.Tile{Label: "Chance of meeting it"}
	p := *plan.Probability
	tile.Note = strings.TrimPrefix(v.fromStarts(plan), ", ")
	if !plan.Deadline.Met {
		p, tile.Note = plan.Deadline.ProbabilityNow.Value, v.oneOrAll("if the shop starts now", "if all factories start now")
		tile.Alarm = p < v.Options.Confidence
	}
	tile.Value = v.chance(p)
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
		note := cmp.Or(strings.TrimSpace(v.inCalendarUnits()), "from start to deadline")
		tiles = append(tiles, document.Tile{Label: v.leadHeader(), Value: v.whole.plain(d.LeadTime), Note: note})
	case v.fixed || !known || often == "":
		tiles = append(tiles, document.Tile{Label: "Finish", Value: v.whole.by(finish)})
	default:
		tiles = append(tiles,
			document.Tile{Label: "Safe finish", Value: v.whole.by(finish), Note: "holds " + often},
			document.Tile{Label: "Expected finish", Value: v.whole.end(mean.Value), Note: "the mean of all runs"})
	}
	if due := v.dueJobs(); len(due) > 0 {
		tile := document.Tile{Label: "Jobs at risk", Note: "under " + v.confidence() + " likely to be on time"}
		if v.fixed {
			tile = document.Tile{Label: "Late jobs"}
		}
		n := len(v.jobsAtRisk(due))
		tile.Value, tile.Alarm = fmt.Sprintf("%d of %d", n, len(due)), n > 0
		tiles = append(tiles, tile)
	}
	for _, s := range plan.Stages {
		if s.Bottleneck && len(v.factories) == 1 {
			busy := "busy " + percent(s.Utilisation.Value) + " of " + v.ifClosedHours("its open hours", "the time")
			tiles = append(tiles, document.Tile{Label: "Bottleneck", Value: s.Stage, Note: busy})
		}
	}
	return tiles
}
