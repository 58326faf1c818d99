package report

import (
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/files/report/export"
)

// cellIf gives the value if the condition holds, and else an empty cell.
var cellIf = only[any]

// startCell, endCell and dueCell round a date as startsAt, endsAt and dueAt do.
func (v *view) startCell(date time.Time) any {
	return cellIf(!date.IsZero(), v.dateCell(v.roundDown(date), false))
}

func (v *view) endCell(date time.Time) any {
	return cellIf(!date.IsZero(), v.dateCell(v.roundUp(date), v.endsDay(v.roundUp(date))))
}

func (v *view) dueCell(date time.Time) any { return v.endCell(v.roundDown(date)) }

// dateCell shows the end of a day as 24:00. A workbook has no such time, and holds the day's last
// second in its place, so that it sorts and filters with that day.
func (v *view) dateCell(date time.Time, endsDay bool) export.Formatted {
	clock, midnight := "hh:mm", `"24:00"`
	if v.step < time.Minute {
		clock, midnight = "hh:mm:ss", `"24:00:00"`
	}
	if endsDay {
		return export.Formatted{Value: date.Add(-time.Second), Format: "yyyy-mm-dd " + midnight}
	}
	return export.Formatted{Value: date, Format: "yyyy-mm-dd " + clock}
}

// chanceCell holds a probability in full, and shows as many decimals as make it agree with its
// verdict. A measured 0 or 1 is no certainty, and shows as chance words it.
func (v *view) chanceCell(p float64) any {
	cell := shareCell(p, v.Options.Confidence)
	if !v.fixed && (p == 0 || p == 1) {
		// The condition lets the cell show any other number that is typed into it.
		words := strings.ReplaceAll(beyond(p, v.confidenceFor(p)), " ", "")
		cell.Format = "[=" + number(p) + `]"` + words + `";` + cell.Format
	}
	return cell
}

// shareCell shows a share in per cent, on its own side of the mark, and as 0 or 100 only if it is.
func shareCell(share, mark float64) export.Formatted {
	return export.Formatted{Value: share, Format: "0." + strings.Repeat("0", int(agreeing(share, mark, 1))) + "%"}
}
