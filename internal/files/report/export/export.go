// Package export writes tables for spreadsheets, as CSV or as a workbook.
package export

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/files/sheet"
)

// Table is one sheet. A cell is nil, a string, Lines, an int, a float64, a Formatted or, in a CSV, a time.Time.
// A column with nothing under its header is not written, and control codes are spelt out.
type Table struct {
	Name string
	// Lead holds sentences that stand above the header in a workbook.
	Lead   []string
	Header []string
	Rows   [][]any
}

// Lines is a text that keeps its line breaks.
type Lines string

// Formatted is a float64 or a time.Time for a workbook, with the number format that shows it.
type Formatted struct {
	Value  any
	Format string
}

// clean returns the table as it is written.
func (t Table) clean() Table {
	out := Table{Name: t.Name, Lead: prose.PlainAll(t.Lead), Rows: make([][]any, len(t.Rows))}
	for c, title := range t.Header {
		if len(t.Rows) == 0 || slices.ContainsFunc(t.Rows, func(row []any) bool { return row[c] != nil && plain(row[c]) != "" }) {
			out.Header = append(out.Header, prose.Plain(title))
			for r, row := range t.Rows {
				out.Rows[r] = append(out.Rows[r], plain(row[c]))
			}
		}
	}
	return out
}

func plain(cell any) any {
	switch text := cell.(type) {
	case string:
		return prose.Plain(text)
	case Lines:
		return prose.PlainLines(strings.ReplaceAll(string(text), "\r\n", "\n"))
	}
	return cell
}

// CSV writes the header and rows as [sheet.ToCSV] does.
func CSV(w io.Writer, t Table) error {
	t = t.clean()
	records := [][]string{t.Header}
	for _, row := range t.Rows {
		record := make([]string, len(row))
		for c, cell := range row {
			record[c] = csvCell(cell)
		}
		records = append(records, record)
	}
	data, err := sheet.ToCSV(records)
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

func csvCell(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case time.Time:
		return v.Format(time.RFC3339)
	}
	return fmt.Sprint(cell)
}
