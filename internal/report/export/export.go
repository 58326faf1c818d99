// Package export writes tables for spreadsheets, as CSV or as a workbook.
package export

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Table is one sheet. A cell is nil, a string, an int, a float64, a Share or a
// time.Time. Strings must be free of control codes.
type Table struct {
	Name string
	// Lead holds sentences that stand above the header in a workbook.
	Lead   []string
	Header []string
	Rows   [][]any
}

// Share is a number from 0 to 1, which a workbook shows in per cent.
type Share float64

// Trimmed leaves out the columns that have nothing under their header.
func (t Table) Trimmed() Table {
	if len(t.Rows) == 0 {
		return t
	}
	out := Table{Name: t.Name, Lead: t.Lead, Rows: make([][]any, len(t.Rows))}
	for c, title := range t.Header {
		used := false
		for _, row := range t.Rows {
			used = used || row[c] != nil && row[c] != ""
		}
		if used {
			out.Header = append(out.Header, title)
			for r, row := range t.Rows {
				out.Rows[r] = append(out.Rows[r], row[c])
			}
		}
	}
	return out
}

// CSV writes the header and rows in UTF-8. Where there is more than ASCII, a
// byte-order mark comes first, without which Excel misreads it.
func CSV(w io.Writer, t Table) error {
	records := [][]string{make([]string, len(t.Header))}
	for c, title := range t.Header {
		records[0][c] = inert(title)
	}
	for _, row := range t.Rows {
		record := make([]string, len(row))
		for c, cell := range row {
			record[c] = csvCell(cell)
		}
		records = append(records, record)
	}
	var b strings.Builder
	if err := csv.NewWriter(&b).WriteAll(records); err != nil {
		return err
	}
	text := b.String()
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		text = "\ufeff" + text
	}
	_, err := io.WriteString(w, text)
	return err
}

func csvCell(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case string:
		return inert(v)
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case time.Time:
		return v.Format(time.RFC3339)
	}
	return fmt.Sprint(cell)
}

// inert puts an apostrophe before whatever a spreadsheet could take for a formula.
// Where semicolons separate cells, one can also begin inside the text.
func inert(text string) string {
	pieces := strings.Split(text, ";")
	for i, piece := range pieces {
		rest := strings.TrimLeftFunc(piece, func(r rune) bool { return unicode.IsSpace(r) || r == '"' })
		if strings.IndexAny(rest, "=+-@＝＋－＠") == 0 {
			pieces[i] = "'" + piece
		}
	}
	return strings.Join(pieces, ";")
}
