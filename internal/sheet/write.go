package sheet

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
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
			return nil, fmt.Errorf("a workbook cannot hold the sheet %s (%w)", Quote(s.Name), err)
		}
	}
	b, err := f.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return b.Bytes(), nil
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
	for i := range s.Rows[0].Cells {
		width := narrow
		for _, row := range s.Rows[:min(len(s.Rows), sample)] {
			width = max(width, utf8.RuneCountInString(row.Cell(i))+2)
		}
		if width > narrow {
			if err := w.SetColWidth(i+1, i+1, float64(min(width, wide))); err != nil {
				return err
			}
		}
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
