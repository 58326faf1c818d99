package report

import (
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/report/export"
)

func slotTable(r *flowcast.Result) export.Table {
	t := export.Table{Name: "Timetable", Header: []string{"factory", "job", "stage", "machine", "setup", "start", "end"}}
	for _, s := range r.Best().Timetable {
		t.Rows = append(t.Rows, []any{Plain(s.Factory), Plain(s.Job), Plain(s.Stage), s.Machine, s.Setup, s.Start, s.End})
	}
	return t.Trimmed()
}

// CSV writes the chosen plan's timetable.
func CSV(w io.Writer, r *flowcast.Result) error { return export.CSV(w, slotTable(r)) }

// XLSX writes the result as a workbook.
func XLSX(w io.Writer, r *flowcast.Result) error {
	return export.XLSX(w, []export.Table{slotTable(r)})
}

// SVG writes the chosen plan's Gantt chart.
func SVG(w io.Writer, r *flowcast.Result) error {
	var bars strings.Builder
	rows, end := map[string]int{}, 0.0
	for _, s := range r.Best().Timetable {
		key := fmt.Sprint(s.Factory, s.Stage, s.Machine)
		if _, ok := rows[key]; !ok {
			rows[key] = len(rows)
		}
		end = max(end, s.End)
		fmt.Fprintf(&bars, `<rect x="%g" y="%d" width="%g" height="0.8"><title>%s</title></rect>`, s.Start, rows[key], s.End-s.Start, html.EscapeString(Plain(s.Job)))
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="900" height="%d" viewBox="0 0 %g %d" preserveAspectRatio="none" fill="steelblue">%s</svg>`, 24*len(rows), end, len(rows), &bars)
	return err
}

// HTML writes the result as one page that needs nothing else.
func HTML(w io.Writer, r *flowcast.Result) error {
	var text, picture strings.Builder
	if err := Text(&text, r, Source{}, Extras{}); err != nil {
		return err
	}
	if err := SVG(&picture, r); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, `<!doctype html><meta charset="utf-8"><title>Plan</title>%s<pre>%s</pre>`, &picture, html.EscapeString(text.String()))
	return err
}
