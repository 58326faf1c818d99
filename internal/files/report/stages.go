package report

import (
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/document"
)

func (v *view) stagesText() []section {
	t := document.NewTable("llrrl", "Factory", "Stage", "Utilisation", "95 % interval", "")
	for _, s := range v.Best().Stages {
		u := s.Utilisation
		t.Add(s.Factory, s.Stage, percent(u.Value), only(!isExact(u), plusMinus(100*margin(u))), only(s.Bottleneck, "bottleneck"))
	}
	key := only(v.countsClosedHours(), []string{"Utilisation counts only the hours in which a machine is open."})
	return only(t.Rows != nil, []section{{Title: "Stages" + v.underOrder(v.Chosen), Table: t, Notes: key}})
}

func (v *view) stagesHTML() []section {
	whole := v.ifClosedHours("the machines' open hours", "the plan's time")
	c := &chart.Shares{Title: "Share of " + whole + " spent on processing and setups"}
	for _, s := range v.Best().Stages {
		share := s.Utilisation.Value
		c.Bars = append(c.Bars, chart.Share{
			Name: v.label(s.Factory, s.Stage), Value: share,
			Label: percent(share) + only(s.Bottleneck, ", bottleneck"), Dark: s.Bottleneck,
		})
	}
	return only(c.Bars != nil, []section{{ID: "stages", Title: "How busy the stages are", Charts: []document.Chart{c}}})
}
