package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var errCells = fmt.Errorf("the table is past the limits of %d columns and %d cells: split the shop", maxColumns, MaxCells)

// escaped is how a workbook spells a character that XML cannot hold.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func cellText(raw []byte) string {
	text := string(raw)
	if strings.Contains(text, "_x") {
		text = escaped.ReplaceAllStringFunc(text, func(code string) string {
			r, _ := strconv.ParseInt(code[2:6], 16, 32)
			return string(rune(r))
		})
	}
	return trim(strings.ReplaceAll(text, "\r\n", "\n"))
}

// isText is false for a phonetic reading, which a cell does not show.
func (e element) isText() bool { return e.name == "t" && e.parent != "rPh" }

func (w *workbook) readStrings(part string) error {
	var text []byte
	return w.walk(part, func(e element) error {
		switch {
		case e.isText():
			text = append(text, e.text...)
		case e.name == "si":
			if w.strings, text = append(w.strings, cellText(text)), text[:0]; len(w.strings) > MaxCells {
				return errCells
			}
		}
		return nil
	})
}

// filler gathers the rows of one sheet.
type filler struct {
	*workbook
	sheet *Sheet
	row   Row
	// next is the column of a cell that does not give its own, and last the row before.
	next, last          int
	value, formula      []byte
	hasValue, isFormula bool
}

func (w *workbook) readSheet(s *Sheet, part string) error {
	f := &filler{workbook: w, sheet: s}
	return w.walk(part, func(e element) error {
		switch {
		case e.name == "v" && e.parent == "c", e.isText():
			f.value, f.hasValue = append(f.value, e.text...), true
		case e.name == "f" && e.parent == "c":
			f.formula, f.isFormula = append(f.formula[:0], e.text...), true
		case e.name == "c" && e.parent == "row":
			return f.endCell(e)
		case e.name == "row" && e.parent == "sheetData":
			return f.endRow(e)
		case e.name == "mergeCell":
			return f.merge(e.attr("ref"))
		case e.name == "col" && e.is("hidden"):
			from, _ := strconv.Atoi(e.attr("min"))
			to, _ := strconv.Atoi(e.attr("max"))
			for i := max(from, 1); i <= min(to, maxColumns) && len(s.HiddenColumns) < maxColumns; i++ {
				s.HiddenColumns = append(s.HiddenColumns, i)
				w.cells++
			}
		}
		return nil
	})
}

// address takes B7 apart into column 1 and row 7. The column is −1 if it is none.
func address(ref string) (column, row int) {
	i := 0
	for ; i < min(len(ref), 4) && ref[i] >= 'A' && ref[i] <= 'Z'; i++ {
		column = column*26 + int(ref[i]-'A') + 1
	}
	row, _ = strconv.Atoi(ref[i:])
	return column - 1, row
}

func (f *filler) endCell(e element) error {
	column, _ := address(e.attr("r"))
	if column < 0 {
		column = f.next
	}
	text, stored, err := f.content(e)
	f.next, f.value, f.hasValue, f.isFormula = column+1, f.value[:0], false, false
	if err != nil || text == "" {
		return err
	}
	return f.put(&f.row, column, text, stored)
}

func (f *filler) content(e element) (text string, stored bool, err error) {
	kind := e.attr("t")
	switch text = cellText(f.value); {
	case f.isFormula && (!f.hasValue || text == "" && kind != "str"):
		return "=" + cmp.Or(cellText(f.formula), "…"), false, nil
	case text == "":
	case kind == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(f.strings) {
			return "", false, damaged(errors.New("a cell's text is missing"))
		}
		text = f.strings[i]
	case kind == "b" && text == "0":
		text = "FALSE"
	case kind == "b":
		text = "TRUE"
	case kind == "" || kind == "n":
		if x, ok := Number(text); ok {
			style, _ := strconv.Atoi(cmp.Or(e.attr("s"), "0"))
			return f.spell(x, style), true, nil
		}
	}
	return text, false, nil
}

func (w *workbook) put(row *Row, column int, text string, stored bool) error {
	more := max(0, column+1-len(row.Cells))
	w.cells, w.text = w.cells+max(more, 1), w.text+len(text)
	switch {
	case column >= maxColumns || w.cells > MaxCells:
		return errCells
	case w.text > MaxUnpacked:
		return errUnpacked
	}
	row.Cells, row.Stored = append(row.Cells, make([]string, more)...), append(row.Stored, make([]bool, more)...)
	row.Cells[column], row.Stored[column] = text, stored
	return nil
}

func (f *filler) endRow(e element) error {
	number, _ := strconv.ParseInt(e.attr("r"), 10, 32)
	f.last, f.next = max(int(number), f.last+1), 0
	if len(f.row.Cells) == 0 {
		return nil
	}
	s := f.sheet
	s.Rows = append(s.Rows, Row{Number: f.last, Cells: slices.Clone(f.row.Cells), Stored: slices.Clone(f.row.Stored)})
	f.row.Cells, f.row.Stored = f.row.Cells[:0], f.row.Stored[:0]
	if e.is("hidden") {
		s.HiddenRows = append(s.HiddenRows, f.last)
	}
	if len(s.Rows) > MaxJobs+1 {
		return At(f.last, "", "the table is past the limit of %d rows: split the shop", MaxJobs)
	}
	return nil
}

// merge repeats a cell that is merged down one column in each row that it covers.
func (f *filler) merge(ref string) error {
	first, last, _ := strings.Cut(ref, ":")
	column, top := address(first)
	right, bottom := address(last)
	rows := f.sheet.Rows
	i, found := slices.BinarySearchFunc(rows, top, func(r Row, number int) int { return cmp.Compare(r.Number, number) })
	if !found || column < 0 || column != right || rows[i].Cell(column) == "" {
		return nil
	}
	for j := i + 1; j < len(rows) && rows[j].Number <= bottom; j++ {
		if err := f.put(&rows[j], column, rows[i].Cells[column], rows[i].Stored[column]); err != nil {
			return err
		}
	}
	return nil
}
