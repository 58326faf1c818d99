package sheet

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/flowcast/flowcast/internal/problem"
)

// escaped is how a workbook spells characters that XML cannot hold, in units of UTF-16.
var escaped = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

func cellText(raw []byte) string {
	text := string(raw)
	if strings.Contains(text, "_x") {
		text = escaped.ReplaceAllStringFunc(text, func(codes string) string {
			var units []uint16
			for code := range slices.Chunk([]byte(codes), len("_x0000_")) {
				unit, _ := strconv.ParseUint(string(code[2:6]), 16, 16)
				units = append(units, uint16(unit))
			}
			return string(utf16.Decode(units))
		})
	}
	return trim(strings.ReplaceAll(text, "\r\n", "\n"))
}

func (e element) isText() bool { return e.name == "t" && !e.phonetic }

func (w *workbook) readStrings(part string) error {
	var text []byte
	return w.walk(part, func(e element) error {
		switch {
		case e.isText():
			text = append(text, e.text...)
		case e.name == "si":
			w.strings, text = append(w.strings, cellText(text)), text[:0]
			if len(w.strings) > MaxCells {
				return errCells
			}
		}
		return nil
	})
}

// sheetReader gathers the rows of one sheet.
type sheetReader struct {
	*workbook
	sheet *Sheet
	row   Row
	// next is the column of a cell that does not give its own.
	next int
	// last is the number of the row before.
	last int
	// These are the children of the open cell.
	value, inline, formula []byte
	hasValue, isFormula    bool
	// group numbers the cells that share the open cell's formula.
	group string
	// shared holds the first cell of each group.
	shared map[string]*formulaCell
	// formulas are those of the open row that wait for its number.
	formulas []*formulaCell
}

func (w *workbook) readSheet(s *Sheet, part string) error {
	f := &sheetReader{workbook: w, sheet: s, shared: map[string]*formulaCell{}}
	return w.walk(part, func(e element) error {
		switch {
		case e.name == "v" && e.parent == "c":
			f.value, f.hasValue = append(f.value[:0], e.text...), true
		case e.isText():
			f.inline, f.hasValue = append(f.inline, e.text...), true
		case e.name == "f" && e.parent == "c":
			f.formula, f.isFormula, f.group = append(f.formula[:0], e.text...), true, e.attr("si")
		case e.name == "c" && e.parent == "row":
			return f.endCell(e)
		case e.name == "row" && e.parent == "sheetData":
			return f.endRow(e)
		case e.name == "mergeCell":
			return f.addMerge(e.attr("ref"))
		case e.name == "sheetCalcPr":
			w.noteCalculation(e)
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

func (f *sheetReader) endCell(e element) error {
	column, _ := address(e.attr("r"))
	if column < 0 {
		column = f.next
	}
	text, stored, err := f.content(e)
	if err == nil && f.isFormula {
		text, err = f.result(e, column, text)
	}
	f.next, f.value, f.inline, f.hasValue, f.isFormula = column+1, f.value[:0], f.inline[:0], false, false
	if err != nil || text == "" {
		return err
	}
	return f.put(&f.row, column, text, stored)
}

func (f *sheetReader) content(e element) (text string, stored bool, err error) {
	kind := e.attr("t")
	text = cellText(f.value)
	switch {
	case len(f.inline) > 0 && (kind == "inlineStr" || text == ""):
		text = cellText(f.inline)
	case text == "":
	case kind == "e" && !isErrorValue(text):
		text = "#ERROR!"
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

func (f *sheetReader) endRow(e element) error {
	number, _ := strconv.ParseInt(e.attr("r"), 10, 32)
	f.last, f.next = max(int(number), f.last+1), 0
	f.placeFormulas()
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
		return problem.At(problem.Place{Row: f.last}, errRows)
	}
	return nil
}
