package report

import (
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
)

// figureTable sets a plan's figures beside those of the file's own order. It is nil where there are none.
func (v *view) figureTable(plan *flowcast.Plan) *document.Table {
	f := v.forecastOf(plan)
	if f.values == nil {
		return nil
	}
	t := &document.Table{Align: "lrrrr", Header: []string{"Figure", "This plan", "95 % interval", "Date", v.baselineTitle()}}
	for _, o := range v.shown(f.values) {
		e, before := f.values[o], ""
		if base, ok := v.baseline(plan, o); ok {
			before = value(base)
		}
		t.Rows = append(t.Rows, document.Row{
			Cells:  []string{capital(v.figureName(o)), value(e), interval(e), v.endsAt(f.dates[o], ""), before},
			Strong: slices.Contains(v.headline(), o),
		})
	}
	return t
}

func (v *view) baselineTitle() string {
	if v.Best().Deadline == nil {
		return "File's order"
	}
	return "File's order, same " + v.oneOrAll("start", "starts")
}

func (v *view) figureSection() *document.Section {
	s := &document.Section{ID: "figures", Title: "Figures" + v.whence(v.Best()), Table: v.figureTable(v.Best()), Intro: v.figureKey()}
	if gains := v.overheard(v.gains); len(gains) > 0 {
		s.Notes = []string{v.againstBaseline() + ": " + strings.ToLower(gains[0][:1]) + strings.Join(gains, " ")[1:]}
	}
	s.Notes = append(s.Notes, v.overheard(v.bound)...)
	return s
}

func (v *view) figureKey() string {
	key := "The makespan is the time until the last job is done"
	switch plan := v.Best(); {
	case v.forecastOf(plan).values == nil:
		return noForecast
	case plan.Deadline != nil:
		key = "The work runs" + strings.TrimPrefix(v.whence(plan), ",") +
			". The finish is when the last job is done, counted from " + v.zero()
	}
	if v.CalendarTime {
		return key + ". It is in calendar " + v.unit() + "; other times are in" + v.inUnits() + "."
	} else if v.dated() {
		return key + ". Times are in" + v.inUnits() + "."
	}
	return key + "."
}
