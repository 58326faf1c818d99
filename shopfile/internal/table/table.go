// Package table turns a grid with a row for each job into a shop, and back.
// Reading has three steps: find the header and the jobs' rows, give each column
// its role, and read the cells.
package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/sheet"
	"github.com/flowcast/flowcast/shop"
)

// Reading is a shop, and how it was read.
type Reading struct {
	Shop *shop.Shop
	// Columns are those that are not stages.
	Columns  []Column
	Warnings []string
}

// Column is a header and what it was taken for.
type Column struct{ Name, Role string }

type reader struct {
	Reading
	header  sheet.Row
	rows    []sheet.Row
	columns []*column
	single  map[role]*column // the roles that only one column can have
	stages  []*timing
	release *timing
	numbers numbers
	laws    map[string]dist.Law // by text, as a column often repeats one law
}

// Read makes a shop from a table.
func Read(g *sheet.Sheet) (*Reading, error) {
	r := &reader{single: map[role]*column{}, laws: map[string]dist.Law{}}
	if err := r.findRows(g.Rows); err != nil {
		return nil, err
	}
	if err := r.assignRoles(); err != nil {
		return nil, err
	}
	if err := sheet.CheckSize(len(r.rows), len(r.stages)); err != nil {
		return nil, err
	}
	r.findDecimalMark(g.Separator)
	if err := r.readShop(); err != nil {
		return nil, err
	}
	for _, c := range r.columns {
		if c.role != stage && (c.header != "" || c.role != unused) {
			r.Columns = append(r.Columns, Column{c.header, c.describe()})
		}
	}
	return &r.Reading, nil
}

func (r *reader) warn(row int, column, format string, args ...any) {
	r.Warnings = append(r.Warnings, sheet.At(row, column, format, args...).Error())
}

func (r *reader) findRows(rows []sheet.Row) error {
	if len(rows) == 0 {
		return errors.New("the table is empty: give a header, such as job,Cut,Paint, and a row for each job")
	}
	if top := titleRows(rows); top > 0 {
		r.warn(rows[top].Number, "", "this row was taken for the header, and the text above it for a title")
		rows = rows[top:]
	}
	r.header, r.rows = rows[0], rows[1:]
	// Stages may be numbered, but only where the row is plainly a header.
	if i := slices.IndexFunc(r.header.Cells, isNumber); i >= 0 && !slices.ContainsFunc(r.header.Cells, namesJobs) {
		return sheet.At(r.header.Number, strconv.Itoa(i+1),
			"the first row holds the number %s, so it is no header: add a row that names the columns, such as job,Cut,Paint", sheet.Quote(r.header.Cells[i]))
	}
	if len(r.rows) == 0 {
		return sheet.At(r.header.Number, "", "there are no jobs under the header: add a row for each")
	}
	for _, row := range r.rows {
		switch want := r.header.Width(); {
		case len(row.Cells) < want:
			return sheet.At(row.Number, r.header.Cells[len(row.Cells)],
				"the row has %d cells, and the header %d: give a cell for each column, leaving it empty to skip a stage", len(row.Cells), want)
		case row.Width() > len(r.header.Cells):
			return sheet.At(row.Number, strconv.Itoa(row.Width()),
				"the row has %d cells, and the header %d: remove the extra ones, or put quotes around a cell that holds the separator", row.Width(), want)
		}
	}
	return nil
}

func namesJobs(header string) bool { return roleOf(header) == job || roleOf(header) == label }

// titleRows counts the rows of one cell each that stand above a row of names.
func titleRows(rows []sheet.Row) int {
	for i, row := range rows {
		if slices.ContainsFunc(row.Cells[:row.Width()-1], func(cell string) bool { return cell != "" }) {
			if slices.ContainsFunc(row.Cells, isNumber) {
				return 0
			}
			return i
		}
		if isNumber(row.Cells[row.Width()-1]) {
			break
		}
	}
	return 0
}

var totalNames = []string{"total", "totals", "sum", "grand total", "subtotal"}

// dropTotals leaves out a last row that sums the others, and warns of one that
// is only named so.
func (r *reader) dropTotals(rows []sheet.Row, names *column) []sheet.Row {
	if names == nil || len(rows) < 2 {
		return rows
	}
	last := rows[len(rows)-1]
	named := namesTotals(names.in(last))
	unnamed := names.in(last) == "" && names.in(rows[0]) != "" && len(rows) > 2
	switch {
	case (named || unnamed) && r.sumsTheOthers(rows[:len(rows)-1], last):
		r.warn(last.Number, "", "the row holds the totals of the others, and was left out")
		return rows[:len(rows)-1]
	case named:
		r.warn(last.Number, "", "%s was read as a job, as its times are not the sums of the others: remove the row if it is none", sheet.Quote(names.in(last)))
	}
	return rows
}

func namesTotals(cell string) bool { return slices.Contains(totalNames, key(cell)) }

func (r *reader) sumsTheOthers(others []sheet.Row, last sheet.Row) bool {
	compared := false
	for _, t := range r.stages {
		c := t.main()
		if c.in(last) == "" {
			continue
		}
		total, _ := r.numbers.read(c.in(last))
		sum := 0.0
		for _, row := range others {
			x, _ := r.numbers.read(c.in(row))
			sum += x
		}
		// Cells are often saved rounded, and their total apart.
		if math.Abs(sum-total) > 0.005*sum {
			return false
		}
		compared = true
	}
	return compared
}

func (r *reader) readShop() (err error) {
	if r.single[factory] != nil {
		r.Shop, err = r.readFactories()
	} else {
		r.Shop, err = r.readJobs(r.rows)
	}
	return err
}

// readJobs makes a shop without factories from some of the rows.
func (r *reader) readJobs(rows []sheet.Row) (s *shop.Shop, err error) {
	rows = r.dropTotals(rows, r.single[job])
	s = &shop.Shop{Jobs: make([]shop.Job, len(rows))}
	for _, t := range r.stages {
		s.Stages = append(s.Stages, shop.Stage{Name: t.name})
	}
	rowOf := make(map[string]int, len(rows))
	for j, row := range rows {
		if err := r.readJob(row, &s.Jobs[j]); err != nil {
			return nil, err
		}
		name := s.JobName(j)
		if first, clash := rowOf[name]; clash {
			return nil, r.single[job].fault(row, fmt.Errorf("the job in row %d is also called %s: give each job a name of its own", first, sheet.Quote(name)))
		}
		rowOf[name] = row.Number
	}
	s.HoldingCost, err = r.holdingCost(rows)
	return s, err
}
