package history

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// smallestTime keeps ratios and their squares within a float's range. Less counts as 0.
const smallestTime = 1e-15

var errNoStage = problem.New(problem.Unused, "", "it is left out, as it does not look like a stage: if it is one, rename it")

func parse(data []byte, o Options) (*History, error) {
	sheets, warnings, err := sheet.Parse(data, o.Encoding)
	if err != nil {
		return nil, problem.New("", "", "%w", err)
	}
	l, err := chooseSheet(sheets, o)
	if err != nil {
		return nil, err
	}
	h := &History{columns: l.columns(), warnings: slices.Concat(warnings, l.Doubts(), l.warnings)}
	for _, s := range sheets {
		if s != l.Sheet && len(s.Rows) > 0 && o.Sheet == "" {
			h.warn(problem.Unused, "sheet %s is not used; the times are those of %s", sheet.Quote(s.Name), sheet.Quote(l.Name))
		}
	}
	if err := h.fill(l, o); err != nil {
		return nil, err
	}
	return h, nil
}

func (h *History) warn(code problem.Code, format string, args ...any) {
	h.warnings = append(h.warnings, problem.New(code, "", format, args...))
}

// chooseSheet takes the first sheet in the long form, or else the first in the wide.
func chooseSheet(sheets []*sheet.Sheet, o Options) (chosen *layout, fault error) {
	var names []string
	for _, s := range sheets {
		names = append(names, sheet.Quote(s.Name))
		if o.Sheet != "" && s.Name != "" && nameKey(s.Name) != nameKey(o.Sheet) {
			continue
		}
		switch l, err := findLayout(s, o); {
		case err != nil:
			fault = cmp.Or(fault, err)
		case l.stage != none:
			return l, nil
		default:
			chosen = cmp.Or(chosen, l)
		}
	}
	if chosen != nil {
		return chosen, nil
	}
	return nil, cmp.Or(fault, problem.New(problem.Unknown, "sheet",
		"there is no sheet %s: use one of %s", sheet.Quote(o.Sheet), list(names)))
}

func (h *History) fill(l *layout, o Options) error {
	h.dropOtherRows(l)
	if len(l.rows)*len(l.series) > sheet.MaxCells {
		return l.At(0, "", "there are more than %d times, which is the limit: keep the recent ones", sheet.MaxCells)
	}
	cells := newCells(l, o)
	stages := map[[2]string]*stageTimes{}
	for _, s := range l.series {
		for _, row := range l.rows {
			factory, stage := row.Cell(l.factory), cmp.Or(s.stage, row.Cell(l.stage))
			actual, err := cells.time(row, s.actual)
			planned, errPlanned := cells.time(row, s.planned)
			if err := cmp.Or(err, errPlanned); err != nil {
				return err
			}
			key := [2]string{nameKey(factory), stageKey(stage)}
			if stages[key] == nil {
				stages[key] = &stageTimes{Factory: factory, Stage: stage}
				h.stages = append(h.stages, stages[key])
			}
			if len(h.stages) > sheet.MaxStages {
				return l.At(row.Number, "",
					"there are more than %d stages, which is the limit: check the columns' roles", sheet.MaxStages)
			}
			stages[key].Times = append(stages[key].Times, record{row.Number, row.Cell(l.job), actual, planned})
		}
	}
	if len(h.stages) == 0 {
		if err := l.checkNames(); err != nil {
			return err
		}
		return l.At(0, "", "there are no times below the header: add a row for each past operation")
	}
	if cells.numbers.Mark == 0 && cells.doubtful != nil {
		h.warnings = append(h.warnings, cells.doubtful)
	}
	if cells.unit == 0 && cells.timed != "" {
		h.warnings = append(h.warnings, sheet.InMinutes(cells.timed))
		cells.unit = time.Minute
	}
	if o.Unit == "" {
		h.fileUnit = cells.unit
	}
	return nil
}

// dropOtherRows takes out totals, repeats of the header, and rows without a stage or with a broken name.
func (h *History) dropOtherRows(l *layout) {
	var totals, unstaged, broken []int
	isTotal := func(cell string) bool { return slices.Contains(totalWords, headerKey(cell)) }
	l.rows = slices.DeleteFunc(slices.Clone(l.rows), func(row sheet.Row) bool {
		switch {
		case slices.Equal(row.Cells, l.header.Cells):
		case isTotal(row.Cell(0)) || isTotal(row.Cell(l.job)) || isTotal(row.Cell(l.stage)):
			totals = append(totals, row.Number)
		case l.stage != none && row.Cell(l.stage) == "":
			unstaged = append(unstaged, row.Number)
		case sheet.IsBroken(row.Cell(l.stage)) || sheet.IsBroken(row.Cell(l.factory)) || sheet.IsBroken(row.Cell(l.job)):
			broken = append(broken, row.Number)
		default:
			return false
		}
		return true
	})
	if totals != nil {
		h.warn(problem.Unused, "left out as a total or an average: %s", rowList(totals))
	}
	if unstaged != nil {
		h.warn(problem.Unused, "left out for want of a stage: %s", rowList(unstaged))
	}
	if broken != nil {
		h.warn(problem.Unused,
			"left out, as the job, the stage or the factory is an error value or a formula with no result: %s", rowList(broken))
	}
}

// checkNames refuses the first broken name under the header.
func (l *layout) checkNames() error {
	for _, row := range l.Rows {
		for _, i := range []int{l.job, l.stage, l.factory} {
			if err := sheet.CheckCell(row.Cell(i)); err != nil && row.Number > l.header.Number {
				return l.Fault(l.header, row, i, err)
			}
		}
	}
	return nil
}

// cells reads times under one decimal mark, and into one unit.
type cells struct {
	*layout
	numbers sheet.Numbers
	unit    time.Duration
	// units holds those that the headers give.
	units map[int]time.Duration
	// doubtful warns of a cell whose point may mark thousands.
	doubtful error
	// plain is a cell that holds a number without a unit.
	plain string
	// timed is a cell that holds a duration.
	timed string
}

func newCells(l *layout, o Options) *cells {
	c := &cells{layout: l, unit: sheet.UnitOrLength(o.Unit), units: map[int]time.Duration{}}
	c.numbers.Mark = decimalMarks[o.Decimal]
	for _, s := range l.series {
		for _, i := range []int{s.actual, s.planned} {
			_, c.units[i] = splitHeader(l.header.Cell(i))
			c.unit = cmp.Or(c.unit, c.units[i])
			for _, row := range l.rows {
				if c.numbers.Learn(row, i) {
					c.doubtful = cmp.Or(c.doubtful, l.CheckPoint(row.Cell(i)))
				}
			}
		}
	}
	return c
}

func (c *cells) time(row sheet.Row, i int) (float64, error) {
	cell := row.Cell(i)
	if isBlank(cell) {
		return math.NaN(), nil
	}
	x, err := c.numbers.Cell(row, i)
	switch {
	case errors.Is(err, sheet.ErrNoNumber):
		x, err = c.numbers.Seconds(cell)
		if errors.Is(err, sheet.ErrNoNumber) {
			err = problem.New(problem.Invalid, "", "%w: write a time such as 12.5 or 1:30, or leave the cell empty", err)
		}
		x, c.timed = x/cmp.Or(c.unit, time.Minute).Seconds(), cell
	case c.units[i] != 0:
		x *= c.units[i].Seconds() / c.unit.Seconds()
	case x != 0:
		c.plain = cell
	}
	err = cmp.Or(err, sheet.CheckRange(x, true))
	if err == nil && c.unit == 0 && c.plain != "" && c.timed != "" {
		err = sheet.MixedUnits(c.plain, c.timed)
	}
	if err != nil {
		return 0, c.Fault(c.header, row, i, err)
	}
	return x, nil
}
