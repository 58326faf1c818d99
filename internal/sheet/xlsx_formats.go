package sheet

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// cellFormat is what a workbook's number stands for.
type cellFormat uint8

const (
	asNumber cellFormat = iota
	asPercent
	asDuration
	asDate
	asDateAndTime
)

// builtIn knows the formats that a workbook names by number alone, East Asian ones included.
func builtIn(id int) cellFormat {
	switch {
	case id == 9 || id == 10:
		return asPercent
	case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
		return asDuration
	case id == 22:
		return asDateAndTime
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return asDate
	}
	return asNumber
}

// literal is what a format shows as it is, or takes as a colour, a condition or a place.
var literal = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|standard`)

// digitPlaces finds the digits of a number, but not the fractions of a second.
var digitPlaces = regexp.MustCompile(`[#?]|(^|[^.,0])0`)

func formatOf(code string) cellFormat {
	code, _, _ = strings.Cut(literal.ReplaceAllString(strings.ToLower(code), ""), ";")
	timed := strings.ContainsAny(code, "hs") || strings.Contains(code, "[m")
	switch {
	case strings.Contains(code, "%"):
		return asPercent
	case digitPlaces.MatchString(code):
		return asNumber
	case timed && (strings.Contains(code, "y") || strings.Contains(code, "d") && strings.Count(code, "m") > 2):
		return asDateAndTime
	case timed:
		return asDuration
	case strings.ContainsAny(code, "ymd"):
		return asDate
	}
	return asNumber
}

func (w *workbook) readStyles(part string) error {
	own := map[int]cellFormat{}
	return w.walk(part, func(e element) error {
		id, _ := strconv.Atoi(e.attr("numFmtId"))
		switch {
		case e.name == "numFmt" && e.parent == "numFmts":
			own[id] = formatOf(e.attr("formatCode"))
		case e.name == "xf" && e.parent == "cellXfs":
			format, ok := own[id]
			if !ok {
				format = builtIn(id)
			}
			w.formats = append(w.formats, format)
		}
		return nil
	})
}

// spell writes a stored number as its format means it, with none of its digits hidden.
func (w *workbook) spell(x float64, style int) string {
	const lastDay = 2_957_003 // the year 9999 in either system
	format := asNumber
	if style >= 0 && style < len(w.formats) {
		format = w.formats[style]
	}
	switch {
	case math.IsInf(x, 0):
		return "#NUM!"
	case format == asNumber || x < 0 && format != asPercent || math.Abs(x) > lastDay:
		return Format(x)
	case format == asPercent:
		x, _ = Number(strconv.FormatFloat(100*x, 'g', 15, 64))
		return Format(x) + "%"
	case format == asDuration:
		ms := int64(math.Round(x * 86_400_000))
		return fmt.Sprintf("%d:%02d:%02d", ms/3_600_000, ms/60_000%60, ms/1000%60) + Format(float64(ms%1000) / 1000)[1:]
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
