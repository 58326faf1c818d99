package sheet

import (
	"cmp"
	"strconv"

	"github.com/flowcast/flowcast/internal/problem"
)

// The options of a reader that messages name.
var (
	decimalOption  = problem.Setting{Field: "decimal"}
	encodingOption = problem.Setting{Field: "encoding"}
	unitOption     = problem.Setting{Field: "unit"}
)

// Quote quotes the user's text for a message, as [problem.Quote] does.
func Quote(text string) string { return problem.Quote(text) }

// At returns a problem at a row of a text, and at a column unless that is 0. Both count from 1.
func At(code problem.Code, row, column int, format string, args ...any) error {
	place := problem.Place{Row: row}
	if column > 0 {
		place.Column = strconv.Itoa(column)
	}
	return problem.At(place, problem.New(code, "", format, args...))
}

// At returns a problem in this sheet.
func (s *Sheet) At(row int, column, format string, args ...any) error {
	return problem.At(s.Cell(row, column), problem.Phrase(format, args...))
}

// Cell is the place of a cell of this sheet. Row 0 stands for a whole column, and no column for a whole row.
func (s *Sheet) Cell(row int, column string) problem.Place {
	return problem.Place{File: s.File, Sheet: s.Name, Row: row, Column: column}
}

// Place puts an error in this sheet, unless it is already in one. For nil it returns nil.
func (s *Sheet) Place(err error) error {
	place, cause := problem.Split(err)
	if place.File != "" || place.Sheet != "" {
		return err
	}
	return problem.At(s.Cell(place.Row, place.Column), cause)
}

// Fault puts an error at cell i of a row, whose column the header names.
func (s *Sheet) Fault(header, row Row, i int, err error) error {
	return problem.At(s.Cell(row.Number, cmp.Or(header.Cell(i), strconv.Itoa(i+1))), err)
}
