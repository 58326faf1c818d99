package table

import (
	"errors"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
)

// isSerialDate reports whether x counts the days to the years 2020 to 2050, as a spreadsheet's date does.
func isSerialDate(x float64) bool { return x > 43_830 && x < 55_154 }

// readDates reads the due and release dates together, so that either column may settle the order of day and month.
func (r *reader) readDates() error {
	var cells []jobCell
	var texts []string
	for _, c := range []*column{r.single[due], r.single[release]} {
		serials, compact, numbers := 0, 0, 0
		for _, row := range r.rows {
			if x, ok := sheet.Number(c.in(row)); ok {
				numbers++
				if isSerialDate(x) {
					serials++
				} else if x > 2020_00_00 && x < 2051_00_00 {
					compact++
				}
			} else if calendar.IsDate(c.in(row)) {
				cells, texts = append(cells, jobCell{r, row, c}), append(texts, c.in(row))
			}
		}
		if serials > 0 && serials == numbers {
			r.warn(0, c.index,
				"the numbers were read as times since the plan's start: if they are a spreadsheet's dates, give the cells a date format")
		} else if compact > 0 && compact == numbers {
			r.warn(0, c.index, "the numbers were read as times since the plan's start: if they are dates, write them as in 2027-03-15")
		}
	}
	dates, err := calendar.ParseDates(texts, r.book.order)
	if e, ok := errors.AsType[*calendar.ColumnError](err); ok {
		return cells[e.Index].fault(cells[e.Index].row, e.Err)
	}
	r.dates = make(map[string]shop.Date, len(dates))
	for i, date := range dates {
		r.dates[texts[i]] = shop.Date(date.String())
	}
	return err
}
