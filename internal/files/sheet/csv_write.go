package sheet

import (
	"bytes"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// ByteOrderMark tells Excel that a CSV file is UTF-8. Without it Excel misreads all but ASCII.
const ByteOrderMark = "\ufeff"

// ToCSV writes rows with commas between the cells, and with a byte-order mark if they hold
// more than ASCII. Text that a spreadsheet could take for a formula gets an apostrophe
// before it, which [FromCSV] takes off again.
func ToCSV(rows [][]string) ([]byte, error) {
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	var record []string
	for _, row := range rows {
		record = record[:0]
		for _, cell := range row {
			record = append(record, guard(cell))
		}
		if err := w.Write(record); err != nil {
			return nil, err
		}
	}
	w.Flush()
	if bytes.ContainsFunc(b.Bytes(), func(r rune) bool { return r > unicode.MaxASCII }) {
		return slices.Concat([]byte(ByteOrderMark), b.Bytes()), w.Error()
	}
	return b.Bytes(), w.Error()
}

const (
	// formulaSigns begin a formula, also in their full-width forms.
	formulaSigns = "=+-@＝＋－＠"
	// cellBreaks can begin a new cell inside a text, for a spreadsheet that expects another separator.
	cellBreaks = ";\t\r\n"
)

var negativeNumber = regexp.MustCompile(`^-(0|[1-9]\d*)(\.\d+)?(e[+-]\d+)?$`)

// guard puts an apostrophe before each part of a cell that looks like a formula. A part that
// has apostrophes of its own there gets one more, so that unguard can tell the two apart.
func guard(cell string) string {
	if !strings.ContainsAny(cell, formulaSigns) || negativeNumber.MatchString(cell) {
		return cell
	}
	return mapFormulas(cell, func(part string) string { return "'" + part })
}

// unguardAll leaves the apostrophes in a table that has both =x and '=x, as there they tell two texts apart.
func unguardAll(rows []Row) {
	var guarded []*string
	texts := map[string]bool{}
	for _, row := range rows {
		for i, cell := range row.Cells {
			if text := unguard(cell); text != cell {
				guarded, texts[text] = append(guarded, &row.Cells[i]), true
			}
		}
	}
	// A lone - is typed for an empty cell.
	isTwin := func(cell string) bool {
		return texts[cell] && len(cell) > 1 && unguard(cell) == cell && guard(cell) != cell
	}
	if slices.ContainsFunc(rows, func(row Row) bool { return slices.ContainsFunc(row.Cells, isTwin) }) {
		return
	}
	for _, cell := range guarded {
		*cell = unguard(*cell)
	}
}

// unguard undoes guard. Any other apostrophe stays, as in 't Hooft.
func unguard(cell string) string {
	if !strings.Contains(cell, "'") {
		return cell
	}
	return trim(mapFormulas(cell, func(part string) string { return strings.TrimPrefix(part, "'") }))
}

// mapFormulas changes the parts of a cell that begin with a formula's sign, after any
// apostrophes and then any spaces and quotes.
func mapFormulas(cell string, change func(part string) string) string {
	var b strings.Builder
	for cell != "" {
		end := strings.IndexAny(cell, cellBreaks) + 1
		if end == 0 {
			end = len(cell)
		}
		part := cell[:end]
		rest := strings.TrimLeftFunc(strings.TrimLeft(part, "'"), func(r rune) bool { return unicode.IsSpace(r) || r == '"' })
		if strings.IndexAny(rest, formulaSigns) == 0 {
			part = change(part)
		}
		b.WriteString(part)
		cell = cell[end:]
	}
	return b.String()
}
