package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shopfile"
)

var basisNames = map[history.Basis]string{
	history.BasisPlanned: "as ratios of actual to planned",
	history.BasisOwnMean: "as ratios to each job's own mean",
	history.BasisRaw:     "as they are, whatever the job's size",
}

// WriteFit writes the laws that were fitted to a history, for a terminal.
func WriteFit(w io.Writer, f *history.Fit, o Options) error {
	var columns []shopfile.Column
	for _, c := range f.Columns {
		columns = append(columns, shopfile.Column{Name: c.Name, Role: strings.Replace(c.Role, "ignore", "not used", 1)})
	}
	sections := []section{{Title: cmp.Or(o.Input, "History") + ": " + prose.Count(len(f.Stages), "stage"), Fields: columnFields(columns)}}
	summary := document.NewTable("llrl", "Stage", "Law", "Actual/planned", "95 % interval")
	for _, s := range f.Stages {
		sections = append(sections, fittedText(s))
		row := summary.Add(s.Label(), cmp.Or(s.Law.String(), "none"))
		if b, p := s.Bias, precision(3); b != nil {
			row.Cells = append(row.Cells, p.format(b.Value), p.format(b.Low)+" to "+p.format(b.High))
		}
	}
	var key section
	key.Note("ΔAIC is a law's AIC less the best; under 2, the times cannot tell the two apart. "+
		"KS is the largest gap between the law's distribution and that of the times. "+
		"%s takes one of these laws, and %s gives each stage its own.", o.hint("laws.times", ""), o.hint("solve_history", ""))
	return document.WriteText(w, append(sections, section{Title: "Laws to use", Table: summary}, key))
}

func fittedText(stage history.Stage) section {
	leftOut := only(stage.LeftOut > 0, fmt.Sprintf(" (%d more left out)", stage.LeftOut))
	s := section{
		Title: fmt.Sprintf("%s: %s%s, %s", stage.Label(), prose.Count(stage.Used, "time"), leftOut, basisNames[stage.Basis]),
		Table: document.NewTable("lrrl", "Law", "ΔAIC", "KS"),
	}
	switch {
	case stage.Law.IsZero():
		s.Note("No law can be fitted.")
	case stage.Candidates == nil:
		s.Note("The times show no spread.")
	}
	for _, c := range stage.Candidates {
		chosen := only(c.Law.Equal(stage.Law), "chosen")
		s.Table.Add(c.Law.String(), precision(1).format(c.AIC-stage.Candidates[0].AIC), precision(3).format(c.KS), chosen)
	}
	return s
}
