package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
)

// WriteText writes the result for a terminal. It leaves out the warnings, which belong on standard error.
func WriteText(w io.Writer, r *flowcast.Result, o Options) error {
	v, err := newView(r, o)
	if err != nil {
		return err
	}
	sections := slices.Concat(v.inputText(o), v.plansText(), v.jobsText(), v.stagesText(), v.listsText())
	if o.Timetable {
		sections = append(sections, v.timetableText())
	}
	return document.WriteText(w, append(sections, v.basisText()))
}

func (v *view) plansText() []section {
	switch {
	case v.searched():
		return slices.Concat(v.solutionText(), v.changesText(), v.forecastText(), v.gainsText(), v.bracketText())
	case len(v.Plans) == 1:
		return slices.Concat(v.deadlineText(0), v.orderText(v.orderTitle(), v.Best()), v.forecastText())
	}
	return v.comparisonText()
}

// solutionText gives the chosen order, after the front or the starts that led to it.
func (v *view) solutionText() []section {
	switch {
	case v.Front != nil:
		title := "Order of" + only(NeedsLists(v.Shop, v.Best()), " starts in")
		return append(v.frontText(), v.orderText(fmt.Sprintf("%s plan %d, the chosen one", title, v.Chosen+1), v.Best())...)
	case v.Best().Deadline != nil:
		return append(v.deadlineText(v.Chosen), v.orderText(v.orderTitle(), v.Best())...)
	}
	return v.orderText(v.orderTitle()+", to minimise "+v.aims(), v.Best())
}
