package table

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/flowcast/flowcast/internal/sheet"
)

var (
	// The forms with a comma or a point for decimals, and perhaps thousands marked.
	commaForm = regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([. '’\x{a0}\x{202f}]\d{3})+)(,\d+)?([eE][+-]?\d+)?$`)
	pointForm = regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([, '’\x{a0}\x{202f}]\d{3})+)(\.\d*)?([eE][+-]?\d+)?$`)
	// eitherForm is 1.234 or 1,234, which is a number under both.
	eitherForm = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	// nearTime is what is meant as a time but is no number: 1:30, 5 min, 3-4, NaN.
	nearTime   = regexp.MustCompile(`(?i)^([~<>−]? ?\d[\d.,]*( ?[-–] ?\d[\d.,]*)?|\d+(:\d\d){1,2}([.,]\d+)?|(\d[\d.,]* ?(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?)\.? ?)+\d*|[+-]?(nan|inf|infinity)|#[a-z/0]+[!?]|#n/a|=.+)$`)
	dottedDate = regexp.MustCompile(`^\d{1,4}\.\d\d?\.\d{1,4}$`)

	fromComma = strings.NewReplacer(",", ".", ".", "", " ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "")
	fromPoint = strings.NewReplacer(",", "", " ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "")
)

func withPoint(cell string) (float64, bool) {
	if x, ok := sheet.Number(cell); ok || !pointForm.MatchString(cell) {
		return x, ok
	}
	return sheet.Number(fromPoint.Replace(cell))
}

func withComma(cell string) (float64, bool) {
	if !strings.ContainsAny(cell, ".,") {
		return withPoint(cell)
	}
	if !commaForm.MatchString(cell) {
		return 0, false
	}
	return sheet.Number(fromComma.Replace(cell))
}

func isNumber(cell string) bool {
	_, ok := withPoint(cell)
	if !ok {
		_, ok = withComma(cell)
	}
	return ok
}

func isTimeLike(cell string) bool {
	return isNumber(cell) || nearTime.MatchString(cell) && !dottedDate.MatchString(cell)
}

// numbers reads cells under the table's one decimal mark.
type numbers struct {
	// proof is the first cell that shows the mark; empty if none does.
	proof string
	comma bool
}

func (n numbers) read(cell string) (float64, error) {
	parse := withPoint
	if n.comma {
		parse = withComma
	}
	x, ok := parse(cell)
	switch {
	case ok && n.proof == "" && strings.Contains(cell, ","):
		return 0, fmt.Errorf("%s may have a decimal comma or mark thousands: write %s or %s", sheet.Quote(cell), fromComma.Replace(cell), fromPoint.Replace(cell))
	case ok:
		return x, nil
	case isNumber(cell):
		return 0, fmt.Errorf("%s and %s have different decimal marks: use one throughout", sheet.Quote(cell), sheet.Quote(n.proof))
	}
	return 0, fmt.Errorf("%s is %w", sheet.Quote(cell), errNoNumber)
}

// findDecimalMark looks for a number that can be read in one way only.
func (r *reader) findDecimalMark(separator byte) {
	var doubt func()
	for _, row := range r.rows {
		for _, c := range r.columns[:row.Width()] {
			cell := strings.TrimRight(c.in(row), " %")
			if !c.isNumeric() || !strings.ContainsAny(cell, ".,") || !isNumber(cell) {
				continue
			}
			if !eitherForm.MatchString(cell) {
				_, point := withPoint(cell)
				r.numbers = numbers{proof: cell, comma: !point}
				return
			}
			// Semicolons come from places where a point marks thousands.
			if doubt == nil && separator == ';' {
				doubt = func() {
					r.warn(row.Number, c.place(), "the point in %s was read as a decimal point: remove it if it marks thousands", cell)
				}
			}
		}
	}
	if doubt != nil {
		doubt()
	}
}

func (c *column) isNumeric() bool {
	return c.role == stage || c.role == due || c.role == release || c.role == weight || c.role == holding || c.role == companion && c.part != partLaw
}
