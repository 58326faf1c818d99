package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// cellFormat is what a workbook's number stands for.
type cellFormat uint8

const (
	asNumber cellFormat = iota
	asPercent
	asDuration
	asDate
	asDateAndTime
	// asDateOrDuration is a date in Japan and Korea, and a time in China.
	asDateOrDuration
)

// builtIn knows the formats that a workbook names by number alone (ECMA-376 part 1, 18.8.30).
// Those from 27 to 36 and from 50 to 58 are East Asian, and those from 59 Thai.
func builtIn(id int) cellFormat {
	switch id {
	case 9, 10, 67, 68:
		return asPercent
	case 18, 19, 20, 21, 32, 33, 45, 46, 47, 75, 76, 78, 79, 80:
		return asDuration
	case 22, 77:
		return asDateAndTime
	case 14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 81:
		return asDate
	case 34, 35, 52, 53, 55, 56:
		return asDateOrDuration
	}
	return asNumber
}

var (
	// literal is what a format shows as it is, or has in brackets: a colour, a condition, a locale or elapsed time.
	literal   = regexp.MustCompile(`(?s)"[^"]*"|[\\_*].|\[[^\]]*\]`)
	elapsed   = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	condition = regexp.MustCompile(`^\[ *(<=|>=|<>|<|>|=) *([^\] ]+) *\]$`)
	general   = regexp.MustCompile(`general|standaa?rd|est[aá]ndar`)
	// clockPlaces leave no doubt of a time, whatever digits stand beside them.
	clockPlaces = regexp.MustCompile(`\[[hms]|h:m|m:s`)
	// digitPlaces finds the digits of a number, but not the fractions of a second.
	digitPlaces = regexp.MustCompile(`[#?]|(^|[^.,0])0`)
	// datePlaces include the East Asian weekday and era, and the Buddhist year.
	datePlaces = regexp.MustCompile(`[ymd]|aaa|bb|\bg*e+\b`)
	// thaiPlaces respells the Thai day, month, year, hour, minute and second.
	thaiPlaces = strings.NewReplacer("ว", "d", "ด", "m", "ป", "y", "ช", "h", "น", "m", "ท", "s")
)

// places keeps of one section of a format what stands for the value.
func places(code string) string {
	return literal.ReplaceAllStringFunc(thaiPlaces.Replace(strings.ToLower(code)), elapsed.FindString)
}

// formatOf reads one section of a format.
func formatOf(code string) cellFormat {
	code = strings.ReplaceAll(general.ReplaceAllString(places(code), "0"), "am/pm", "")
	timed := strings.ContainsAny(code, "hs") || strings.Contains(code, "[m")
	switch {
	case strings.Contains(code, "%"):
		return asPercent
	case digitPlaces.MatchString(code) && !clockPlaces.MatchString(code):
		return asNumber
	case timed && (strings.Contains(code, "y") || strings.Contains(code, "d") && strings.Count(code, "m") > 2):
		return asDateAndTime
	case timed:
		return asDuration
	case datePlaces.MatchString(code):
		return asDate
	}
	return asNumber
}

// section is the part of a format for the numbers that compare so with a bound.
type section struct {
	format     cellFormat
	comparison string // such as <=, or empty for all numbers
	bound      float64
}

func (s section) fits(x float64) bool {
	return s.comparison == "" || compares(x, s.comparison, s.bound)
}

// splitSections returns the sections for numbers, of which there are at most three.
func splitSections(code string) (codes []string) {
	masked := literal.ReplaceAllStringFunc(code, func(text string) string { return strings.Repeat(" ", len(text)) })
	for part := range strings.SplitSeq(masked, ";") {
		if len(codes) == 3 || len(codes) > 0 && strings.Contains(part, "@") {
			break
		}
		codes, code = append(codes, code[:len(part)]), code[min(len(part)+1, len(code)):]
	}
	return codes
}

// sectionsOf reads a whole format. The first section that fits a number applies to it, and the last fits all.
func sectionsOf(code string) []section {
	codes := splitSections(code)
	comparisons := [][]string{{""}, {">=", ""}, {">", "<", ""}}[len(codes)-1]
	showsValue := func(code string) bool { return strings.Trim(places(code), " -–—+()") != "" }
	usual := asNumber
	if i := slices.IndexFunc(codes, showsValue); i >= 0 {
		usual = formatOf(codes[i])
	}
	timed := slices.ContainsFunc(codes, func(code string) bool { return formatOf(code) == asDuration })
	sections := make([]section, len(codes))
	for i, code := range codes {
		s := section{format: usual, comparison: comparisons[i]}
		if showsValue(code) {
			s.format = formatOf(code)
		}
		for _, text := range literal.FindAllString(code, -1) {
			if m := condition.FindStringSubmatch(text); m != nil && i < len(codes)-1 {
				s.comparison = m[1]
				s.bound, _ = Number(m[2])
			} else if timed && s.format == asNumber && Unit(strings.Trim(text, `"\ `)) == Day {
				s.format = asDuration // as in [<1]h:mm;0.0 "days"
			}
		}
		sections[i] = s
	}
	return sections
}

func (w *workbook) readStyles(part string) error {
	own := map[int][]section{}
	return w.walk(part, func(e element) error {
		id, _ := strconv.Atoi(e.attr("numFmtId"))
		switch {
		case e.name == "numFmt" && e.parent == "numFmts":
			own[id] = sectionsOf(e.attr("formatCode"))
		case e.name == "xf" && e.parent == "cellXfs":
			if own[id] == nil {
				own[id] = []section{{format: builtIn(id)}}
			}
			w.formats = append(w.formats, own[id])
		}
		return nil
	})
}
