package table

import (
	"errors"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// readDates reads the due and release dates together, so that either column may settle the order of day and month.
func (r *reader) readDates() error {
	var spots []spot
	var texts []string
	for _, c := range []*column{r.single[due], r.single[release]} {
		serials, compact, numbers := 0, 0, 0
		for _, row := range r.rows {
			if x, ok := sheet.Number(c.in(row)); ok {
				// These count the days to the years 2020 to 2050.
				if numbers++; x > 43_830 && x < 55_154 {
					serials++
				} else if x > 2020_00_00 && x < 2051_00_00 {
					compact++
				}
			} else if calendar.IsDate(c.in(row)) {
				spots, texts = append(spots, spot{row, c}), append(texts, c.in(row))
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
		return spots[e.Index].c.fault(spots[e.Index].row, e.Err)
	}
	r.dates = make(map[string]shop.Date, len(dates))
	for i, date := range dates {
		r.dates[texts[i]] = shop.Date(date.String())
	}
	return err
}

// anyMachine stands for "yes" until seat has picked the machine.
const anyMachine = -1

func (r *reader) onMachine(row sheet.Row, c *column) (int, error) {
	if yes, known := answers[word(c.in(row))]; yes {
		return anyMachine, nil
	} else if known || isPlaceholder(c.in(row)) {
		return 0, nil
	}
	x, err := c.numbers.Cell(row, c.index)
	if err != nil || x < 1 || x > maxMachines || x != float64(int(x)) {
		return 0, r.at(problem.Invalid, row.Number, c.index,
			"%s does not say whether the job is on a machine: write yes, no, or the machine's number from 1", sheet.Quote(c.in(row)))
	}
	return int(x), nil
}

// seat puts each job that is only said to be running on the first free machine.
// A stage whose machines no sheet gives gets as many as its running jobs need.
func (b *book) seat(whole *shop.Shop) {
	for _, f := range parts(whole) {
		taken, next, needed := map[[2]int]bool{}, map[int]int{}, make([]int, len(f.Stages))
		for _, wanted := range []bool{true, false} {
			for j := range f.Jobs {
				job := &f.Jobs[j]
				if job.OnMachine == 0 || wanted != (job.OnMachine > 0) {
					continue
				}
				k := slices.IndexFunc(job.Operations, func(op shop.Operation) bool { return !op.Skip })
				for job.OnMachine == anyMachine {
					if next[k]++; !taken[[2]int{k, next[k]}] && !isBusy(&f.Stages[k], next[k]-1) {
						job.OnMachine = next[k]
					}
				}
				taken[[2]int{k, job.OnMachine}], needed[k] = true, max(needed[k], job.OnMachine)
			}
		}
		for k, n := range needed {
			if f.Stages[k].Machines == 1 {
				f.Stages[k].Machines = 0 // the default, as a shop that was written out had it
			} else if f.Stages[k].Machines == 0 && n > 1 {
				f.Stages[k].Machines = n
				b.warnings = append(b.warnings, problem.New(problem.Ambiguous, "",
					"the running jobs need %d machines at %s, and it was given that many unless %v says otherwise",
					n, sheet.Quote(f.StageName(k)), machinesOption))
			}
		}
	}
}

func isBusy(st *shop.Stage, m int) bool {
	return m < len(st.BusyUntil) && st.BusyUntil[m] > 0 || m < len(st.BusyUntilDates) && st.BusyUntilDates[m] != ""
}
