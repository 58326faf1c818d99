package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/flowcast/flowcast/internal/problem"
)

// ToXLSX writes a workbook whose sheets each have a header in their first row.
// A cell that [Format] could have written is stored as a number, and any other
// as text, which no spreadsheet takes for a formula.
func ToXLSX(sheets []*Sheet) (data []byte, err error) {
	f := excelize.NewFile()
	defer func() { err = cmp.Or(err, f.Close()) }()
	bold, err := f.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return nil, err
	}
	for i, s := range sheets {
		if i == 0 {
			err = f.SetSheetName(f.GetSheetName(0), s.Name)
		} else {
			_, err = f.NewSheet(s.Name)
		}
		if err == nil {
			err = writeSheet(f, s, bold)
		}
		if err != nil {
			return nil, problem.New(problem.Unsupported, "", "a workbook cannot hold the sheet %s (%w)", Quote(s.Name), err)
		}
	}
	return Pack(f)
}

// Pack returns a workbook's file. It sorts the parts, which excelize writes in an
// order of chance, so that the same workbook always has the same bytes.
func Pack(f *excelize.File) ([]byte, error) {
	unsorted, err := f.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(unsorted.Bytes()), int64(unsorted.Len()))
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	byName := func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) }
	for _, part := range slices.SortedFunc(slices.Values(archive.File), byName) {
		if err := w.Copy(part); err != nil {
			return nil, err
		}
	}
	err = w.Close()
	return b.Bytes(), err
}

// SetWidths gives each column its width in characters, or for 0 the default.
func SetWidths(w *excelize.StreamWriter, widths []int) error {
	// The writer lists the column that was set last first, and Excel wants them in rising order.
	for c, width := range slices.Backward(widths) {
		if width == 0 {
			continue
		}
		if err := w.SetColWidth(c+1, c+1, float64(width)); err != nil {
			return err
		}
	}
	return nil
}

// mostDigits is what a spreadsheet keeps of a number. A longer one is stored as text, and loses none.
const mostDigits = 15

func writeSheet(f *excelize.File, s *Sheet, headerStyle int) error {
	w, err := f.NewStreamWriter(s.Name)
	if err != nil {
		return err
	}
	if err := w.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	const narrow, wide, sample = 10, 110, 100
	widths := make([]int, len(s.Rows[0].Cells))
	for i := range widths {
		width := narrow
		for _, row := range s.Rows[:min(len(s.Rows), sample)] {
			width = max(width, utf8.RuneCountInString(row.Cell(i))+2)
		}
		if width > narrow {
			widths[i] = min(width, wide)
		}
	}
	if err := SetWidths(w, widths); err != nil {
		return err
	}
	for r, row := range s.Rows {
		values := make([]any, len(row.Cells))
		for i, cell := range row.Cells {
			switch x, ok := Number(cell); {
			case r == 0:
				values[i] = excelize.Cell{StyleID: headerStyle, Value: cell}
			case ok && Format(x) == cell && len(strings.Trim(strings.Replace(cell, ".", "", 1), "-0")) <= mostDigits:
				values[i] = x
			case cell != "":
				values[i] = cell
			}
		}
		if err := w.SetRow(fmt.Sprint("A", r+1), values); err != nil {
			return err
		}
	}
	return w.Flush()
}
