// Package export writes tables for spreadsheets, as CSV or as a workbook.
package export

import (
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

// Table is one sheet. A cell is nil, a string, an int, a float64, a Formatted or a
// time.Time. Strings must be free of control codes.
type Table struct {
	Name string
	// Lead holds sentences that stand above the header in a workbook.
	Lead   []string
	Header []string
	Rows   [][]any
}

// Formatted is a float64 or a time.Time for a workbook, with the number format that shows it.
type Formatted struct {
	Value  any
	Format string
}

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

// CSV writes the header and rows as [sheet.ToCSV] does.
func CSV(w io.Writer, t Table) error {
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
