package sheet

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// longestDuration is in days, and as a date falls in 1927. A larger number that
// is shown as a time, as in hh:mm or ddd hh:mm, is a date with its day left out.
const longestDuration = 10_000

// formatFor tells what x stands for in a style. It settles a date or a duration by the size.
func (w *workbook) formatFor(x float64, style int) cellFormat {
	if style < 0 || style >= len(w.formats) {
		return asNumber
	}
	sections := w.formats[style]
	switch format := sections[slices.IndexFunc(sections, func(s section) bool { return s.fits(x) })].format; {
	case format != asDuration && format != asDateOrDuration:
		return format
	case x < longestDuration:
		return asDuration
	case format == asDuration:
		return asDateAndTime
	}
	return asDate
}

// spell writes a stored number as its format means it, with none of its digits hidden.
func (w *workbook) spell(x float64, style int) string {
	const lastDay = 2_957_003 // the year 9999 in either system
	format := w.formatFor(x, style)
	switch {
	case math.IsInf(x, 0):
		return "#NUM!"
	case format == asNumber || math.Abs(x) > lastDay:
		return Format(x)
	case format == asPercent:
		x, _ = Number(strconv.FormatFloat(100*x, 'g', 15, 64))
		return Format(x) + "%"
	case format == asDuration:
		return spellDuration(int64(math.Round(x * 86_400_000)))
	case x < 0:
		return Format(x)
	case x == 0 && format == asDate:
		return "" // what a formula makes of an empty cell
	}
	zero := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		zero = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if x < 60 {
		x++ // spreadsheets count a 29 February 1900
	}
	seconds := int64(math.Round(x * 86_400))
	date := time.Unix(zero.Unix()+seconds, 0).UTC()
	if format == asDate && seconds%86_400 == 0 {
		return date.Format(time.DateOnly)
	}
	return date.Format(time.DateTime)
}

func spellDuration(ms int64) string {
	if ms < 0 {
		return "-" + spellDuration(-ms)
	}
	return fmt.Sprintf("%d:%02d:%02d", ms/3_600_000, ms/60_000%60, ms/1000%60) + Format(float64(ms%1000) / 1000)[1:]
}
