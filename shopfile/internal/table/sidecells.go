package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// sideColumn describes a column of the stages or machines sheet, or a row of the settings sheet, which is read into a T.
type sideColumn[T any] struct {
	// headings begins with the one that is written, and has commas between.
	headings string
	// fields are those of the shop that it holds, as in "Stage.Machines". The first is the one that its faults name.
	fields string
	// help explains it in the workbook.
	help string
	// read is given a cell that is not empty. It is nil for a column that is read elsewhere.
	read func(c cell, into *T) error
	// write is nil for a column that is only read.
	write func(from *T) string
}

func (c sideColumn[T]) name() string {
	name, _, _ := strings.Cut(c.headings, ",")
	return name
}

func (c sideColumn[T]) readInto(at cell, into *T) error {
	if c.read == nil || at.text() == "" {
		return nil
	}
	return problem.InField(firstField(c.fields), c.read(at, into))
}

func writtenColumns[T any](columns []sideColumn[T]) []sideColumn[T] {
	return slices.DeleteFunc(slices.Clone(columns), func(c sideColumn[T]) bool { return c.write == nil })
}

// readColumns lists the names of the columns that their own entries read.
func readColumns[T any](columns []sideColumn[T]) string {
	var names []string
	for _, c := range columns {
		if c.read != nil {
			names = append(names, c.name())
		}
	}
	return strings.Join(names, ", ")
}

// noteHeadings are those of side tables' notes, beside the usual ones.
var noteHeadings = set("meaning, reason, why, explanation, motivo, significado, grund, bedeutung")

// unusedColumns returns each column that holds something, unless it is used or is plainly a note.
func (s *side) unusedColumns(used ...int) (unused []int) {
	width := s.header.Width()
	for _, row := range s.rows {
		width = max(width, row.Width())
	}
	for i := range width {
		header := s.header.Cell(i)
		_, marked := cutPrefix(header, notePrefix)
		isNote := marked || roleOf(header) == note || noteHeadings[word(header)]
		isFilled := func(row sheet.Row) bool { return row.Number > s.header.Number && row.Cell(i) != "" }
		if !isNote && !slices.Contains(used, i) && slices.ContainsFunc(s.rows, isFilled) {
			unused = append(unused, i)
		}
	}
	return unused
}

// warnOfUnused names the unused columns. takes says what the sheet takes.
func (s *side) warnOfUnused(takes string, used ...int) {
	for _, i := range s.unusedColumns(used...) {
		s.warnUnused(0, i, "the column was not used: %s; put %s before its name if it is a note", takes, notePrefix)
	}
}

// checkRows leaves out the margins of a table that may have no rows, and refuses a row whose cells may have slipped.
func (s *side) checkRows() error {
	if s.dropMargins(); len(s.rows) == 0 {
		return nil
	}
	s.warnOfHidden()
	return s.checkWidths()
}

// byHeading gives the place among the columns of each heading, as word spells it.
func byHeading[T any](columns []sideColumn[T]) map[string]int {
	lists := map[int]string{}
	for i, c := range columns {
		lists[i] = c.headings
	}
	return index(lists)
}

// firstField spells the first of a column's fields as a problem names it.
func firstField(fields string) string {
	first, _, _ := strings.Cut(fields, " ")
	return problem.FieldOf(first)
}

// cell is a cell of a side table. Column −1 stands for one that the table lacks, and is empty.
type cell struct {
	book *book
	*side
	row sheet.Row
	i   int
}

func (c cell) text() string { return c.row.Cell(c.i) }

func (c cell) wrong(err error) error { return c.fault(c.row.Number, c.i, err) }

func (c cell) refuse(code problem.Code, format string, args ...any) error {
	return c.at(code, c.row.Number, c.i, format, args...)
}

// warnOnce warns of the first such cell in a column.
func (c cell) warnOnce(format string, args ...any) {
	if !c.warned[c.i] {
		c.warned[c.i] = true
		c.warn(c.row.Number, c.i, format, args...)
	}
}

// with returns the cell with another text in it.
func (c cell) with(text string) cell {
	c.row = replaced(c.row, c.i, text)
	return c
}

func (c cell) time() (float64, error) { return c.book.time(c.side, c.row, c.i, c.header.Cell(c.i)) }

// moment reads a time since the plan's start, and warns of one that may be a spreadsheet's date.
func (c cell) moment() (float64, error) {
	x, err := c.time()
	if isSerialDate(x) && sheet.IsNumber(c.text()) {
		c.warnOnce("%s was read as a time since the plan's start: if it is a spreadsheet's date, give the cells a date format", c.text())
	}
	return x, err
}

func (c cell) law() (dist.Law, error) {
	law, err := dist.Parse(inEnglish(c.text()))
	return law, c.wrong(err)
}

// replaced is the row with another text in cell i.
func replaced(row sheet.Row, i int, text string) sheet.Row {
	row.Cells = slices.Clone(row.Cells)
	row.Cells[i] = text
	return row
}

// number reads a cell of a side table that is 0 or more.
func (s *side) number(row sheet.Row, i int) (float64, error) {
	if !s.doubted && s.numbers.Learn(row, i) && s.sheet.CheckPoint(row.Cell(i)) != nil {
		s.doubted = true
		s.warn(row.Number, i, "%w", s.sheet.CheckPoint(row.Cell(i)))
	}
	x, err := s.numbers.Cell(row, i)
	if errors.Is(err, sheet.ErrNoNumber) {
		err = fmt.Errorf("%w: write it in digits", err)
	}
	return x, s.fault(row.Number, i, cmp.Or(err, sheet.CheckRange(x, false)))
}

func (s *side) count(row sheet.Row, i, most int) (int, error) {
	x, err := s.number(row, i)
	if sheet.IsBroken(row.Cell(i)) {
		return 0, err
	}
	if err != nil || x != math.Trunc(x) || x < 1 || x > float64(most) {
		return 0, s.at(problem.Invalid, row.Number, i,
			"%s does not fit: write a whole number from 1 to %d", sheet.Quote(row.Cell(i)), most)
	}
	return int(x), nil
}

// time reads a cell in the shop's unit. A plain number is in the unit that the heading gives, if any.
func (b *book) time(s *side, row sheet.Row, i int, heading string) (float64, error) {
	cell := row.Cell(i)
	if !sheet.IsNumber(cell) && sheet.IsDuration(cell) {
		seconds, err := s.numbers.Seconds(cell)
		if b.unit == 0 {
			err = problem.New(problem.Missing, "", "%s is a duration, but the jobs' times have no unit: give %v, as in %v",
				sheet.Quote(cell), unitOption, unitOption.To("minutes"))
		}
		return seconds / b.unit.Seconds(), s.fault(row.Number, i, cmp.Or(err, sheet.CheckRange(seconds/max(b.unit.Seconds(), 1), false)))
	}
	x, err := s.number(row, i)
	if heading == "" || err != nil {
		return x, err
	}
	switch _, unit := splitUnit(heading); {
	case unit != 0 && b.unit == 0:
		return 0, s.at(problem.Missing, row.Number, i,
			"the time is in %s, but the jobs' times have no unit: give theirs with %v", sheet.UnitName(unit), unitOption)
	case unit != 0 && unit != b.unit:
		return x * unit.Seconds() / b.unit.Seconds(), nil
	}
	return x, nil
}
