// Package sheet turns the bytes of a CSV, TSV or XLSX file into rows of text
// cells that know their place, and reads numbers and durations from them. It
// also holds the limits on size that all readers share. It knows nothing of shops.
package sheet

import (
	"strings"
	"unicode"
)

// Sheet is a table without its empty rows. Rows may differ in length.
type Sheet struct {
	// Name is empty for a text file.
	Name string
	// File is for callers that read several files at once; Parse leaves it empty.
	File string
	Rows []Row
	// Separator is the mark between cells in a text file, and 0 in a workbook.
	Separator byte
	// Hidden is set for a sheet that the workbook does not show. HiddenRows and
	// HiddenColumns count, from 1, those that it does not show; they are read all the same.
	Hidden                    bool
	HiddenRows, HiddenColumns []int
	// Merges are a workbook's merged cells. Each row of one has its content, in the first column only.
	Merges []Merge
	// doubts are faults that only deserve a warning.
	doubts []error
}

// Doubts warn of what may have been misread. They matter only if the sheet is used.
func (s *Sheet) Doubts() (warnings []error) {
	for _, doubt := range s.doubts {
		warnings = append(warnings, s.Place(doubt))
	}
	return warnings
}

// Row is one row of cells, with no spaces around them. A workbook's dates are
// spelt 2027-03-01 or 2027-03-01 08:00:00, its times 1:30:00, its per cents 25%,
// and a formula with no stored result so that [IsBroken] knows it.
type Row struct {
	// Number is the row's place in the file, from 1.
	Number int
	Cells  []string
	// Stored marks the cells that a workbook holds as numbers, whose point is
	// beyond doubt. It may be shorter than Cells.
	Stored []bool
}

// Cell returns cell i, which is empty outside the row.
func (r Row) Cell(i int) string {
	if i >= 0 && i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// IsStored reports whether cell i is a workbook's number.
func (r Row) IsStored(i int) bool { return i >= 0 && i < len(r.Stored) && r.Stored[i] }

// Width is the number of cells up to the last that holds something.
func (r Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// Filled counts the cells that hold something.
func (r Row) Filled() (n int) {
	for _, cell := range r.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// Parse returns the sheets of a workbook, or the one sheet of a text file. The
// encoding is as for [Decode].
func Parse(data []byte, encoding string) (sheets []*Sheet, warnings []error, err error) {
	if IsWorkbook(data) {
		sheets, err = FromXLSX(data)
		return sheets, nil, err
	}
	text, warnings, err := Decode(data, encoding)
	if err != nil {
		return nil, nil, err
	}
	s, err := FromCSV(text)
	if err != nil {
		return nil, nil, err
	}
	return []*Sheet{s}, warnings, nil
}

// trim also drops the invisible marks that come with pasted text.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
	})
}
