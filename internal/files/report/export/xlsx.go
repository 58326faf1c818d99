package export

import (
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/jedib0t/go-pretty/v6/text"
	"github.com/xuri/excelize/v2"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

// Widths are in characters, heights in points.
const (
	narrowest, widest = 9, 60
	lineHeight        = 15
	tallest           = 409
)

// XLSX writes a workbook with a sheet for each table. No cell is a formula.
func XLSX(w io.Writer, tables []Table) (err error) {
	b := &book{File: excelize.NewFile(), styles: map[string]int{}}
	defer func() { err = errors.Join(err, b.Close()) }()
	for i, t := range tables {
		if i == 0 {
			err = b.SetSheetName(b.GetSheetName(0), t.Name)
		} else {
			_, err = b.NewSheet(t.Name)
		}
		if err == nil {
			err = b.sheet(t.clean())
		}
		if err != nil {
			return fmt.Errorf("writing the sheet %s: %w", t.Name, err)
		}
	}
	data, err := sheet.Pack(b.File)
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

// book keeps the first error of the many small calls that lay out a sheet.
type book struct {
	*excelize.File
	styles map[string]int
	err    error
}

func (b *book) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *book) style(key string, s excelize.Style) int {
	if _, ok := b.styles[key]; !ok {
		id, err := b.NewStyle(&s)
		b.styles[key] = id
		b.check(err)
	}
	return b.styles[key]
}

func (b *book) format(code string) int { return b.style(code, excelize.Style{CustomNumFmt: &code}) }

func (b *book) at(column, row int) string {
	name, err := excelize.CoordinatesToCellName(column, row)
	b.check(err)
	return name
}

func (b *book) sheet(t Table) error {
	if len(t.Rows)+len(t.Lead)+2 > excelize.TotalRows {
		return fmt.Errorf("it has %d rows, more than a sheet holds; save it as .csv", len(t.Rows))
	}
	b.check(b.SetPageLayout(t.Name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}))
	if len(t.Lead) == 0 {
		b.check(b.AutoFilter(t.Name, "A1:"+b.at(len(t.Header), 1+len(t.Rows)), nil))
	}
	b.check(b.SetSheetProps(t.Name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.check(b.SetSheetDimension(t.Name, "A1:"+b.at(len(t.Header), len(t.Lead)+min(len(t.Lead), 1)+1+len(t.Rows))))
	out, err := b.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	widths, total := make([]int, len(t.Header)), 0.0
	for c := range widths {
		widths[c] = columnWidth(t, c)
		total += float64(widths[c])
	}
	b.check(sheet.SetWidths(out, widths))
	row := 1
	if len(t.Lead) == 0 {
		b.check(out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	} else {
		wrapped := b.style("lead", excelize.Style{Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}})
		for _, sentence := range t.Lead {
			height := min(tallest, 4+lineHeight*math.Ceil(float64(text.StringWidth(sentence))/total))
			b.check(out.SetRow(b.at(1, row), []any{excelize.Cell{StyleID: wrapped, Value: sentence}}, excelize.RowOpts{Height: height}))
			b.check(out.MergeCell(b.at(1, row), b.at(len(t.Header), row)))
			row++
		}
		row++
	}
	head := b.style("head", excelize.Style{
		Font: &excelize.Font{Bold: true, Color: "FFFFFF"}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"1F4E79"}},
	})
	cells := make([]any, len(t.Header))
	for c, title := range t.Header {
		cells[c] = excelize.Cell{StyleID: head, Value: title}
	}
	b.check(out.SetRow(b.at(1, row), cells))
	for r, values := range t.Rows {
		for c, value := range values {
			cells[c] = b.cell(value)
		}
		b.check(out.SetRow(b.at(1, row+1+r), cells))
	}
	b.check(out.Flush())
	return b.err
}

func (b *book) cell(value any) any {
	switch v := value.(type) {
	case string:
		// The text format keeps =1+1 text even after someone edits the cell.
		return excelize.Cell{StyleID: b.format("@"), Value: v}
	case Formatted:
		if t, ok := v.Value.(time.Time); ok {
			v.Value = time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, time.UTC)
		}
		return excelize.Cell{StyleID: b.format(v.Format), Value: v.Value}
	case float64:
		if v != 0 && math.Abs(v) < 0.1 {
			return v
		}
		return excelize.Cell{StyleID: b.format("0.00"), Value: v}
	}
	return value
}

func columnWidth(t Table, c int) int {
	width := text.StringWidth(t.Header[c]) + 2 // room for the filter's button
	for _, row := range t.Rows {
		switch v := row[c].(type) {
		case string:
			width = max(width, text.StringWidth(v))
		case float64:
			width = max(width, len(fmt.Sprintf("%.2f", v)))
		case Formatted:
			width = max(width, len(v.Format))
		}
	}
	return min(max(width+2, narrowest), widest)
}
