package report

import (
	"maps"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shopfile"
)

func sampleFront(objectives ...objective.Objective) *flowcast.Result {
	r := sample(fourJobs, 1)
	first := r.Plans[0]
	r.Objectives, r.Plans, r.Chosen = objectives, nil, 1
	r.Front = &flowcast.Front{ConsistencyRatio: new(0.0332), NPS: 41, MID: 1834.56, SNS: 12.345, Hypervolume: 0.98765}
	for i := range 3 {
		plan := first
		plan.Values = maps.Clone(first.Values)
		for k, o := range objectives {
			plan.Values[o] = about(1700.25/float64(1+k*(i+1))+float64(10*i), 1.2/float64(1+k))
		}
		r.Plans = append(r.Plans, plan)
	}
	for _, o := range objectives {
		r.Front.Weights, r.Baseline.Values[o] = append(r.Front.Weights, 1/float64(len(objectives))), about(1840.9, 1)
	}
	return r
}

func TestFrontGolden(t *testing.T) {
	r := sampleFront(meanMakespan, meanTardiness)
	r.Front.RAS, r.Stopped = new(1.5), flowcast.StopEnumerated
	r.Best().Timetable = []flowcast.Slot{
		{Job: "Frame", Stage: "Cut", Machine: 1, End: 10.0 / 3},
		{Job: "Frame", Stage: "Weld", Machine: 2, Setup: 1.5, Start: 10.0 / 3, End: 12},
		{Job: "Rail", Stage: "Cut", Machine: 1, Start: 10.0 / 3, End: 8},
		{Job: "Rail", Stage: "Weld", Machine: 1, Start: 8, End: 20},
	}
	source := Options{Columns: []shopfile.Column{
		{Name: "Cut sd", Role: "sd of Cut"}, {Name: "Weld min", Role: "min of Weld"}, {Name: "Weld max", Role: "max of Weld"},
		{Name: "due", Role: "due"}, {Name: "Paint sd", Role: "sd of Paint"},
	}}
	golden(t, "front.txt", []byte(render(t, r, source)))
}

func TestLongObjectivesFitThePage(t *testing.T) {
	text := render(t, sampleFront(
		objective.Mean(objective.EarlinessTardiness), objective.SD(objective.EarlinessTardiness),
		objective.Mean(objective.CustomerImportance), objective.Mean(objective.ProductImportance),
	), Options{})
	table, _, found := strings.Cut(text, "Front indicators")
	for line := range strings.SplitSeq(table, "\n") {
		if !found || len(line) > document.TextWidth {
			t.Fatalf("%q is too long in\n%s", line, text)
		}
	}
}
