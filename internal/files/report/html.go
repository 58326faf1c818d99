package report

import (
	"io"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
)

// WriteHTML writes the result as one page that needs nothing else.
func WriteHTML(w io.Writer, r *flowcast.Result, o Options) error {
	v, err := newView(r, o)
	if err != nil {
		return err
	}
	timetable, err := v.timetableHTML()
	if err != nil {
		return err
	}
	plans, err := v.plansHTML()
	if err != nil {
		return err
	}
	d := document.Document{Title: v.title(), Subtitle: v.subtitle(), Answer: v.answer(), Tiles: v.tiles(), Warnings: r.Warnings}
	d.Sections = slices.Concat(
		v.startsHTML(), v.curveHTML(), timetable, v.orderHTML(), v.listsHTML(), v.finishHTML(), v.onTimeHTML(),
		v.stagesHTML(), plans, v.figuresHTML(), v.jobsHTML(), v.basisHTML(),
	)
	return d.WriteHTML(w)
}
