package table

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// pairing finds each job's row of a jobs table in a table of times.
type pairing struct {
	times, jobs *frame
	// The columns of names and of factories, in times and then in jobs.
	name, plant [2]int
	// rowOf holds the jobs table's row by the Number of the row of times.
	rowOf map[int]sheet.Row
}

func pair(times, jobs *frame) (*pairing, error) {
	p := &pairing{times: times, jobs: jobs, rowOf: map[int]sheet.Row{}}
	p.name, p.plant = [2]int{times.names(), jobs.names()}, [2]int{times.column(factory), jobs.column(factory)}
	for side, f := range []*frame{times, jobs} {
		if p.name[side] < 0 {
			return nil, f.at(problem.Missing, f.header.Number, -1,
				"no column names the jobs, so the tables of jobs and of times cannot be joined: call it job, or give %v",
				columnsOption.To("job=NAME"))
		}
	}
	for side, f := range []*frame{times, jobs} {
		for _, row := range f.rows {
			if err := f.checkNames(row, p.name[side], p.plant[side]); err != nil {
				return nil, err
			}
		}
	}
	if min(p.plant[0], p.plant[1]) < 0 {
		p.plant = [2]int{-1, -1}
	}
	nameIn := func(side int, row sheet.Row) string { return row.Cell(p.plant[side]) + "\x00" + row.Cell(p.name[side]) }
	names := make([]string, len(times.rows))
	for j, row := range times.rows {
		names[j] = nameIn(0, row)
	}
	known := newLookup(names)
	for _, row := range jobs.rows {
		name, j := row.Cell(p.name[1]), known.find(nameIn(1, row))
		switch {
		case j < 0 && namesTotals(name):
			jobs.warnUnused(row.Number, -1, "the row holds totals, and was left out")
			continue
		case j < 0 || name == "":
			return nil, jobs.at(problem.Unknown, row.Number, p.name[1],
				"the table of times has no job %s: correct the name, add its times, or remove the row", sheet.Quote(name))
		}
		if first, again := p.rowOf[times.rows[j].Number]; again {
			return nil, jobs.at(problem.Conflict, row.Number, p.name[1],
				"%s is also about the job %s: keep one row for each job", jobs.where(first.Number), sheet.Quote(name))
		}
		p.rowOf[times.rows[j].Number] = row
	}
	return p, nil
}

// repeats reports whether column i of the jobs table says what column k of the times does.
func (p *pairing) repeats(i, k int) bool {
	return k >= 0 && !slices.ContainsFunc(p.times.rows, func(row sheet.Row) bool {
		cell := p.rowOf[row.Number].Cell(i)
		return cell != "" && cell != row.Cell(k)
	})
}

// join adds the columns of the jobs table to the times.
func (p *pairing) join() (*frame, error) {
	t, own := p.times, len(p.times.specs)
	w := &frame{sheet: t.sheet, headless: t.headless, specs: slices.Clone(t.specs), warnings: slices.Concat(t.warnings, p.jobs.warnings)}
	w.header, w.specs[p.name[0]].role = sheet.Row{Number: t.header.Number, Cells: slices.Clone(t.header.Cells)}, job
	var added []int
	headers := newLookup(t.header.Cells)
	for i, header := range p.jobs.header.Cells {
		s := p.jobs.specs[i]
		if i != p.name[1] && i != p.plant[1] && (header != "" || s.role != unknown) && !p.repeats(i, headers.find(header)) {
			s.isDetail = true
			added, w.header.Cells, w.specs = append(added, i), append(w.header.Cells, header), append(w.specs, s)
		}
	}
	if err := checkCells(len(t.rows), len(w.specs)); err != nil {
		return nil, t.fault(0, -1, err)
	}
	var alone []string
	for _, row := range t.rows {
		wide := sheet.Row{Number: row.Number, Cells: make([]string, len(w.specs)), Stored: make([]bool, len(w.specs))}
		copy(wide.Cells[:own], row.Cells)
		copy(wide.Stored[:own], row.Stored)
		other, found := p.rowOf[row.Number]
		for at, i := range added {
			wide.Cells[own+at], wide.Stored[own+at] = other.Cell(i), other.IsStored(i)
		}
		w.rows = append(w.rows, wide)
		if !found && !namesTotals(row.Cell(p.name[0])) {
			alone = append(alone, row.Cell(p.name[0]))
		}
	}
	w.locate = func(number, i int) problem.Place {
		switch {
		case i < own:
			return t.locate(number, i)
		case number == t.header.Number && number > 0:
			return p.jobs.locate(p.jobs.header.Number, added[i-own])
		}
		return p.jobs.locate(p.rowOf[number].Number, added[i-own])
	}
	if len(alone) > 0 {
		w.warn(0, -1,
			"the table of jobs has no row for %s, which will be planned with times alone",
			cmp.Or(listNames(alone), "a job without a name"))
	}
	return w, nil
}
