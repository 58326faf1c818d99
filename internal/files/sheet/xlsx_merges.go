package sheet

import (
	"cmp"
	"slices"
	"strings"
)

// Merge is a block of cells that a workbook shows as one. Top and Bottom are
// the rows' numbers, and Left and Right places in their Cells.
type Merge struct{ Top, Bottom, Left, Right int }

func (s *Sheet) findRow(number int) (i int, found bool) {
	return slices.BinarySearchFunc(s.Rows, number, func(r Row, number int) int { return cmp.Compare(r.Number, number) })
}

func (f *sheetReader) addMerge(ref string) error {
	first, last, _ := strings.Cut(strings.ReplaceAll(ref, "$", ""), ":")
	left, top := address(first)
	right, bottom := address(last)
	if left < 0 || right < left || bottom < top {
		return nil
	}
	f.sheet.Merges = append(f.sheet.Merges, Merge{top, bottom, left, right})
	f.cells++
	if f.cells > MaxCells {
		return errCells
	}
	return nil
}

// fillMerges repeats a merged cell in each row that it covers. It is not repeated
// across, as a title would then fill its row, and a time would count twice.
func (w *workbook) fillMerges(s *Sheet) error {
	for _, m := range s.Merges {
		i, found := s.findRow(m.Top)
		if !found || s.Rows[i].Cell(m.Left) == "" {
			continue
		}
		for j := i + 1; j < len(s.Rows) && s.Rows[j].Number <= m.Bottom; j++ {
			if err := w.put(&s.Rows[j], m.Left, s.Rows[i].Cells[m.Left], s.Rows[i].IsStored(m.Left)); err != nil {
				return err
			}
		}
	}
	return nil
}
