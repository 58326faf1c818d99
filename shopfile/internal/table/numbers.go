package table

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

var (
	// nearTime is what is meant as a time but cannot be read: 3-4, ~5, 1h30, NaN, #REF!, a formula.
	nearTime = regexp.MustCompile(
		`(?i)^([~<>−]? ?\d[\d.,]*( ?[-–] ?\d[\d.,]*)?|-?\d+(:\d\d?){1,2}([.,]\d+)?|-?(\d[\d.,]* ` +
			`?(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?)\.? ` +
			`?)+\d*|[+-]?(nan|inf|infinity)|#[a-z/0¡¿]+[!?]|#n/a|#{3,}|=.+)$`)
	dottedDate = regexp.MustCompile(`^\d{1,4}\.\d\d?\.\d{1,4}$`)
)

func isTimeLike(cell string) bool {
	return cell != "" &&
		(sheet.IsNumber(cell) || nearTime.MatchString(cell) && !dottedDate.MatchString(cell) || sheet.IsDuration(cell) ||
			sheet.IsBroken(cell))
}

// isPlaceholder knows what people type for "nothing here".
func isPlaceholder(cell string) bool {
	return len(cell) <= 4 && slices.Contains([]string{"-", "--", "–", "—", "n/a", "na", "n.a.", "null", "none"}, strings.ToLower(cell))
}

func (c *column) isNumeric() bool {
	return c.isTime() || c.about.cells == numberCells || c.role == companion && c.part == partCV
}

func (c *column) isTime() bool {
	return c.about.cells == timeCells || c.role == companion && c.part != partLaw && c.part != partCV
}

// inspectNumbers finds the decimal mark, empties placeholders, and settles the unit of the times.
func (r *reader) inspectNumbers() error {
	bySheet := map[problem.Place]*sheet.Numbers{}
	for _, c := range r.columns {
		from := r.locate(0, c.index)
		from.Row, from.Column = 0, ""
		bySheet[from] = cmp.Or(bySheet[from], new(r.book.plainNumbers()))
		c.numbers = bySheet[from]
	}
	// These are the first placeholder, the first duration, and the first stage time without a unit.
	var placeholder, timed, plain jobCell
	var doubts []jobCell // the first of each sheet
	r.findUnits()
	for _, row := range r.rows {
		for _, c := range r.columns[:row.Width()] {
			here := jobCell{r, row, c}
			switch cell := c.in(row); {
			case cell == "" || !c.isNumeric():
			case isPlaceholder(cell):
				row.Cells[c.index], placeholder = "", placeholder.or(here)
			case c.numbers.Learn(row, c.index) && !slices.ContainsFunc(doubts, func(d jobCell) bool { return d.numbers == c.numbers }):
				doubts = append(doubts, here)
				fallthrough
			default:
				isPlain := (c.role == stage || c.role == wait) && c.unit == 0
				if number := sheet.IsNumber(cell); number && isPlain && strings.ContainsAny(cell, "123456789") {
					plain = plain.or(here)
				} else if !number && c.isTime() && sheet.IsDuration(cell) {
					timed = timed.or(here)
					r.warnOfClockTime(here)
				}
			}
		}
	}
	if placeholder.column != nil {
		placeholder.warn("dashes and n/a were read as empty cells, which skip a stage: write 0 where the job visits it")
	}
	for _, d := range doubts {
		from := r.sheet
		if d.numbers != r.columns[0].numbers {
			from = new(sheet.Sheet) // the separator of the times says nothing of a jobs table
		}
		if doubt := from.CheckPoint(d.text()); d.numbers.Mark == 0 && doubt != nil {
			d.warn("%w", doubt)
		}
	}
	return r.settleUnit(timed, plain)
}

// or returns c, or other if c is no cell.
func (c jobCell) or(other jobCell) jobCell {
	if c.column != nil {
		return c
	}
	return other
}

// findUnits reads the units in the headers. A companion without one has its owner's.
func (r *reader) findUnits() {
	for _, c := range r.columns {
		// In "Paint min" beside "Paint max", min is no unit.
		inBrackets := withoutUnit(c.header) != c.header && !strings.HasSuffix(c.header, "(std)")
		if c.isTime() && !c.marked && !c.derived && (c.role != companion || inBrackets) {
			_, c.unit = splitUnit(c.header)
		}
	}
	for _, c := range r.columns {
		if c.role == companion && c.isTime() {
			c.unit = cmp.Or(c.unit, c.owner.main().unit)
		}
	}
}

// inMinutes reports whether the header makes 1:30 a minute and a half.
func (c *column) inMinutes(cell string) bool {
	header := strings.ToLower(c.header)
	return strings.Count(cell, ":") == 1 && (c.unit == time.Minute || strings.Contains(header, "m:ss") && !strings.Contains(header, "h:m"))
}

// warnOfClockTime warns once for a column where 1:30 may well mean something else.
func (r *reader) warnOfClockTime(at jobCell) {
	switch c := at.column; {
	case c.doubted || !strings.Contains(at.text(), ":"):
		return
	case c.unit == time.Minute && c.inMinutes(at.text()):
		at.warn("%s was read as minutes and seconds, as the header says minutes: add :00 to hours and minutes", at.text())
	case c.role == due || c.role == release:
		at.warn("%s was read as the time since the plan's start: put the date before it if it is a time of day", at.text())
	}
	at.doubted = true
}

// settleUnit picks the shop's unit where none is given: the least that a header states, or else minutes.
func (r *reader) settleUnit(timed, plain jobCell) error {
	var least, most *column
	for _, c := range r.columns {
		if c.unit == 0 || !c.isTime() {
			continue
		}
		if least == nil || c.unit < least.unit {
			least = c
		}
		if most == nil || c.unit > most.unit {
			most = c
		}
	}
	b := r.book
	switch {
	case b.unit != 0, least == nil && timed.column == nil:
	case timed.column != nil && plain.column != nil:
		return timed.fault(timed.row, sheet.MixedUnits(plain.text(), timed.text()))
	case least == nil:
		b.unit = time.Minute
		x, _ := r.number(timed.row, timed.column)
		timed.warn("%s was read as %.6g minutes, and all times are in minutes: give %v for another unit",
			sheet.Quote(timed.text()), x, unitOption)
	case plain.column != nil && least.unit != most.unit:
		return r.at(problem.Ambiguous, r.header.Number, plain.column.index,
			"the column has no unit, and the others have several: add it in brackets, or give %v", unitOption)
	case plain.column != nil:
		b.unit = least.unit
		r.warn(0, least.index, "this column is in %s, and those with no unit were taken to be so too: give %v if they are not",
			sheet.UnitName(b.unit), unitOption)
	default:
		b.unit = least.unit
		if least.unit != most.unit || timed.column != nil {
			r.warn(0, -1,
				"the times have several units, and all were converted to %s: give %v for another", sheet.UnitName(b.unit), unitOption)
		}
	}
	if most != nil && most.unit == sheet.Day && b.unit != sheet.Day {
		r.warn(0, most.index, "a day was taken for 24 hours of working time: give dates or hours if the working day is shorter")
	}
	return nil
}

// number reads a cell, and brings a time to the shop's unit.
func (r *reader) number(row sheet.Row, c *column) (float64, error) {
	cell, percent := c.in(row), false
	if c.part == partCV {
		cell, percent = strings.CutSuffix(cell, "%")
		if percent {
			row = replaced(row, c.index, strings.TrimSpace(cell))
		}
		percent = percent || strings.Contains(c.header, "%")
	}
	x, err := c.numbers.Cell(row, c.index)
	switch unit := r.book.unit; {
	case errors.Is(err, sheet.ErrNoNumber) && c.isTime() && unit != 0:
		x, err = c.numbers.Seconds(cell)
		if c.inMinutes(cell) {
			x /= 60
		}
		x /= unit.Seconds()
	case c.converts(unit):
		x = x * c.unit.Seconds() / unit.Seconds()
	case percent:
		x /= 100
	}
	switch {
	case errors.Is(err, sheet.ErrNoNumber):
		err = problem.Phrase("%w: %v", err, c.mend(row))
	case err == nil:
		err = sheet.CheckRange(x, c.role == due)
	}
	return x, c.fault(row, err)
}

func (c *column) converts(unit time.Duration) bool {
	return c != nil && c.isTime() && c.unit != 0 && c.unit != unit
}

// mend says what to do about a cell that holds no number.
func (c *column) mend(row sheet.Row) error {
	switch f := c.frame; {
	case strings.HasPrefix(c.in(row), "="):
		return problem.Phrase("the formula has no stored value, so open the file in a spreadsheet program and save it again")
	case f.headless && row.Number == f.rows[0].Number:
		return problem.Phrase("write the time in digits, or give %v if this row names the columns", headerOption.To("true"))
	case c.role == stage:
		return problem.Phrase("write the time in digits, or as in 1:30 or 90 min, or leave the cell empty to skip the stage; "+
			"if the column is no stage, give %v, or put %s before its name", ignoreOption, notePrefix)
	case c.role == wait:
		return problem.Phrase("write the wait in digits, or as in 1:30 or 90 min, or leave the cell empty")
	case c.role == due || c.role == release:
		return problem.Phrase("write a date, or the time since the plan's start in the unit of the stages, or leave the cell empty")
	}
	return problem.Phrase("write it in digits with no unit, or leave the cell empty")
}
