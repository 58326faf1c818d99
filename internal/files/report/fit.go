package report

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shopfile"
)

var basisNames = map[history.Basis]string{
	history.BasisPlanned: "as ratios of actual to planned",
	history.BasisOwnMean: "as ratios to each job's own mean",
	history.BasisRaw:     "as they are, whatever the job's size",
}

// WriteFit writes the laws that were fitted to the history of that name.
func WriteFit(w io.Writer, r *history.Fit, o Options) error {
	var t textReport
	t.heading("%s: %s", cmp.Or(o.Input, "History"), prose.Count(len(r.Stages), "stage"))
	var columns []shopfile.Column
	for _, c := range r.Columns {
		columns = append(columns, shopfile.Column{Name: c.Name, Role: strings.Replace(c.Role, "ignore", "not used", 1)})
	}
	t.columns(columns)
	var summary [][]string
	for _, s := range r.Stages {
		t.fitted(s)
		row := []string{s.Label(), s.Law.String(), "", ""}
		if s.Law.IsZero() {
			row[1] = "none"
		}
		if b := s.Bias; b != nil {
			row[2], row[3] = precision(3).format(b.Value), precision(3).format(b.Low)+" to "+precision(3).format(b.High)
		}
		summary = append(summary, row)
	}
	t.heading("Laws to use")
	t.table("llrl", []string{"Stage", "Law", "Actual/planned", "95 % interval"}, summary)
	t.WriteByte('\n')
	t.say("ΔAIC is a law's AIC less the best; under 2, the times cannot tell the two apart. "+
		"KS is the largest gap between the law's distribution and that of the times. "+
		"%s takes one of these laws, and %s gives each stage its own.", o.hint("laws.times", ""), o.hint("solve_history", ""))
	_, err := io.WriteString(w, t.String())
	return err
}

func (p *page) fitted(s history.Stage) {
	leftOut := ""
	if s.LeftOut > 0 {
		leftOut = fmt.Sprintf(" (%d more left out)", s.LeftOut)
	}
	p.heading("%s: %s%s, %s", s.Label(), prose.Count(s.Used, "time"), leftOut, basisNames[s.Basis])
	switch {
	case s.Law.IsZero():
		p.say("No law can be fitted.")
	case s.Candidates == nil:
		p.say("The times show no spread.")
	}
	var rows [][]string
	for _, c := range s.Candidates {
		row := []string{c.Law.String(), precision(1).format(c.AIC - s.Candidates[0].AIC), precision(3).format(c.KS), ""}
		if c.Law.Equal(s.Law) {
			row[3] = "chosen"
		}
		rows = append(rows, row)
	}
	p.table("lrrl", []string{"Law", "ΔAIC", "KS"}, rows)
}

// WriteFitJSON writes the fit in the format flowcast-fit/1, laid out as [JSON] does.
func WriteFitJSON(w io.Writer, r *history.Fit) error {
	compact, err := json.Marshal(r)
	if err != nil {
		return fmt.Errorf("writing the fit as JSON: %w", err)
	}
	out := bufio.NewWriter(w)
	layOut(out, string(compact), "\n")
	fmt.Fprintln(out)
	return out.Flush()
}
