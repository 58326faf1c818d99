package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// ErrNoNumber is wrapped by the error for a cell that holds no number.
var ErrNoNumber = errors.New("not a number")

var (
	// The forms with a comma or a point for decimals, and perhaps thousands marked.
	commaForm = regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([. '’\x{a0}\x{202f}\x{2009}]\d{3})+)(,\d+)?([eE][+-]?\d+)?$`)
	pointForm = regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([, '’\x{a0}\x{202f}\x{2009}]\d{3})+)(\.\d*)?([eE][+-]?\d+)?$`)
	// eitherForm is 1.234 or 1,234, which is a number under both.
	eitherForm = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)

	fromComma = strings.NewReplacer(",", ".", ".", "", " ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "", "\u2009", "")
	fromPoint = strings.NewReplacer(",", "", " ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "", "\u2009", "")
)

// plain spells a typeset minus and full-width digits in ASCII, and drops the
// apostrophe with which a spreadsheet marks a number as text.
func plain(cell string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '−':
			return '-'
		case r >= '＋' && r <= '：':
			return r - '０' + '0'
		}
		return r
	}, strings.TrimPrefix(cell, "'"))
}

func withPoint(cell string) (float64, bool) {
	if x, ok := Number(cell); ok {
		return x, ok
	}
	cell = plain(cell)
	if !pointForm.MatchString(cell) {
		return 0, false
	}
	return Number(fromPoint.Replace(cell))
}

func withComma(cell string) (float64, bool) {
	cell = plain(cell)
	if !strings.ContainsAny(cell, ".,") {
		return withPoint(cell)
	}
	if !commaForm.MatchString(cell) {
		return 0, false
	}
	return Number(fromComma.Replace(cell))
}

// IsNumber reports whether a cell is a number under either decimal mark.
func IsNumber(cell string) bool {
	_, ok := withPoint(cell)
	if !ok {
		_, ok = withComma(cell)
	}
	return ok
}

// Numbers reads cells under one decimal mark. Show it the numeric cells with
// Learn, and then read them.
type Numbers struct {
	// Mark is '.' or ',', or 0 until a cell or the user settles it.
	Mark byte
	// proof is the cell that showed the mark.
	proof string
}

// Learn takes the mark from cell i if that can be read in one way only. It
// reports whether the cell is like 1.234 or 1,234, and nothing has settled it so far.
func (n *Numbers) Learn(row Row, i int) (doubtful bool) {
	if n.Mark != 0 || row.IsStored(i) || !strings.ContainsAny(row.Cell(i), ".,") {
		return false
	}
	cell := strings.TrimRightFunc(plain(row.Cell(i)), func(r rune) bool { return r < '0' || r > '9' })
	if !strings.ContainsAny(cell, ".,") || !IsNumber(cell) {
		return false
	}
	if eitherForm.MatchString(cell) {
		return true
	}
	n.Mark, n.proof = ',', cell
	if _, point := withPoint(cell); point {
		n.Mark = '.'
	}
	return false
}

// Cell reads cell i of a row.
func (n Numbers) Cell(row Row, i int) (float64, error) {
	if row.IsStored(i) {
		n = Numbers{Mark: '.'}
	}
	return n.Read(row.Cell(i))
}

// Read reads a number. With no mark settled, a point is a decimal point and a comma is refused.
func (n Numbers) Read(cell string) (float64, error) {
	parse := withPoint
	if n.Mark == ',' {
		parse = withComma
	}
	x, ok := parse(cell)
	switch {
	case n.Mark == 0 && strings.Contains(cell, ",") && eitherForm.MatchString(plain(cell)):
		return 0, problem.New(problem.Ambiguous, "", "%s may have a decimal comma or mark thousands: write %s or %s, or give %v or %v",
			Quote(cell), fromComma.Replace(cell), fromPoint.Replace(cell), decimalOption.To("comma"), decimalOption.To("point"))
	case ok:
		return x, nil
	case IsBroken(cell):
		return 0, CheckCell(cell)
	case !IsNumber(cell):
		return 0, fmt.Errorf("%s is %w", Quote(cell), ErrNoNumber)
	case n.Mark == 0:
		return Numbers{Mark: ','}.Read(cell)
	case n.proof == "":
		return 0, problem.New(problem.Conflict, "",
			"%s does not have the decimal mark that %v gives: correct one of them", Quote(cell), decimalOption)
	}
	return 0, problem.New(problem.Conflict, "", "%s and %s have different decimal marks: use one throughout", Quote(cell), Quote(n.proof))
}

// CheckPoint gives the warning for a cell like 1.234 that nothing settled, or nil
// where there is no real doubt: a file with commas between its cells
// comes from a place with decimal points.
func (s *Sheet) CheckPoint(cell string) error {
	if s.Separator == ',' || strings.Contains(cell, ",") {
		return nil
	}
	return problem.New(problem.Ambiguous, "", "the point in %s was read as a decimal point: give %v if it marks thousands, or %v if not",
		cell, decimalOption.To("comma"), decimalOption.To("point"))
}
