package table

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
)

// findJobColumn takes the column called job, or else the first with a name such
// as order or id, or else one that goes by its place and content.
func (r *reader) findJobColumn() {
	for _, wanted := range []role{job, label} {
		if i := slices.IndexFunc(r.columns, func(c *column) bool { return c.role == wanted }); i >= 0 {
			for _, c := range r.columns {
				if c.role == job {
					c.role = label
				}
			}
			r.columns[i].role = job
			return
		}
	}
	r.tryFirstColumn()
	if slices.ContainsFunc(r.columns, func(c *column) bool { return c.role == job }) {
		return
	}
	switch i, distinct := r.describingColumn(); {
	case i < 0 || r.columns[i].chosen || r.setupsNumberJobs(i):
	case r.book.levels[r.columns[i].role] != nil:
		r.warn(0, i, "the column gives levels, and the jobs were numbered from 1: add a column job to name them")
	case distinct && r.mixesUpNumbers(i):
		r.warn(0, i, "the column holds numbers that are other jobs' places, and the jobs were numbered from 1: give %v if it names them",
			columnsOption.To(sheet.Quote("job="+r.columns[i].header)))
	case distinct:
		r.columns[i].role = job
	default:
		r.warn(0, i,
			"the column does not give each job a name of its own, so the jobs were numbered from 1: add a column job to name them")
	}
}

// setupsNumberJobs reports whether a table of setups calls the jobs 1, 2, 3, and not by the texts in column i.
func (r *reader) setupsNumberJobs(i int) bool {
	return slices.ContainsFunc(r.book.of(Setups), func(s *side) bool {
		labels := newLookup(s.labels())
		// Families may be numbered too, and are fewer than the jobs.
		ofFamilies := r.frame.column(family) >= 0 && labels.find(strconv.Itoa(len(r.rows))) < 0
		unlisted := func(row sheet.Row) bool { return labels.find(row.Cell(i)) < 0 }
		return labels.find("1") >= 0 && !ofFamilies && slices.ContainsFunc(r.rows, unlisted)
	})
}

// mixesUpNumbers reports whether column i would give one job the number of another, so that 1,2,3 could mean two orders.
func (f *frame) mixesUpNumbers(i int) bool {
	for j, row := range f.rows {
		if n, err := strconv.Atoi(row.Cell(i)); err == nil && n >= 1 && n <= len(f.rows) && n != j+1 {
			return true
		}
	}
	return false
}

// tryFirstColumn takes a first column, the factory's aside, of text or without a header.
func (r *reader) tryFirstColumn() {
	first := slices.IndexFunc(r.columns, func(c *column) bool { return c.filled > 0 && c.role != factory && c.role != unused })
	if first < 0 {
		return
	}
	c := r.columns[first]
	if _, p := splitPart(c.header); c.role != unknown || c.chosen || p != "" && c.timeLike > 0 {
		return
	}
	// A job called 7 among names is no slip in a time.
	switch numbered := r.countsUp(c); {
	case 2*c.timeLike < c.filled && (c.timeLike == 0 || c.header == "" || c.filled == len(r.rows) && len(r.columns) > first+1):
		c.role = job
		if c.timeLike > 0 && c.header != "" {
			r.warn(0, c.index, "the column is mostly text, and was read as the jobs' names: give %v if it is a stage", stagesOption)
		}
	case c.header != "":
	case !r.headless:
		c.role = job
		if !numbered {
			r.warn(0, c.index, "the column has no name, and was read as the jobs' names: name it if it is a stage")
		}
	case numbered && len(r.rows) > 2 && len(r.columns) > first+1:
		c.role = job
		r.warn(0, c.index, "the column counts up, and was read as the jobs' numbers: give %v if it holds times",
			columnsOption.To("stage="+strconv.Itoa(c.index+1)))
	}
}

// countsUp reports whether a column holds consecutive whole numbers.
func (r *reader) countsUp(c *column) bool {
	first, err := strconv.Atoi(c.in(r.rows[0]))
	for i, row := range r.rows {
		if err != nil || c.in(row) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// names is the column that names a frame's jobs, or −1.
func (f *frame) names() int {
	if i := f.column(job, label); i >= 0 {
		return i
	}
	if i := f.corner(); f.role(i) == unknown && (f.header.Cells[i] == "" && !f.headless || !f.holdsTimes(i)) {
		return i
	}
	if i, distinct := f.describingColumn(); distinct {
		return i
	}
	return -1
}

// describingColumn returns the column of text before the stages that best tells the jobs apart, such as
// Product or Description, or −1. It is distinct if each job has a text of its own there.
func (f *frame) describingColumn() (best int, distinct bool) {
	var candidates []int
	for i, header := range f.header.Cells {
		r := f.role(i)
		if f.specs[i].role == stage || r == unknown && f.holdsTimes(i) {
			break
		}
		// A heading such as "Drawing no" may be over names, but "Status" is not.
		isCode := r == amount && roleNames[word(withoutUnit(header))] == unknown
		_, isNote := cutPrefix(header, notePrefix)
		_, p := splitPart(header)
		if f.specs[i].role != unknown || isNote || p != "" || remarkNames[word(header)] && !f.opensEachRow(i) {
			continue
		}
		// Numbers under Product are levels, but under Description they can only be names.
		if (r == product || r == note || r == customer || r == unknown || isCode) && f.holdsNames(i) || r == note && f.holdsTimes(i) {
			candidates = append(candidates, i)
		}
	}
	if len(candidates) == 0 {
		return -1, false
	}
	rank := map[role]int{product: -1, customer: 1}
	slices.SortStableFunc(candidates, func(p, q int) int { return cmp.Compare(rank[f.role(p)], rank[f.role(q)]) })
	if at := slices.IndexFunc(candidates, f.isDistinct); at >= 0 {
		return candidates[at], true
	}
	return candidates[0], false
}

// opensEachRow reports whether column i is the first, and has no empty cell.
func (f *frame) opensEachRow(i int) bool {
	return i == f.corner() && !slices.ContainsFunc(f.rows, func(row sheet.Row) bool { return row.Cell(i) == "" })
}

// holdsNames reports whether most of a column's cells are texts other than dates.
func (f *frame) holdsNames(i int) bool {
	lead := 0
	for _, row := range f.rows {
		switch cell := row.Cell(i); {
		case cell == "" || isPlaceholder(cell):
		case sheet.IsBroken(cell), isText(cell) && !calendar.IsDate(cell):
			lead++
		default:
			lead--
		}
	}
	return lead > 0
}

// isDistinct reports whether column i is filled, and repeats nothing within a factory. Totals and broken cells are dealt with later.
func (f *frame) isDistinct(i int) bool {
	plant, seen := f.column(factory), make(map[[2]string]bool, len(f.rows))
	for j, row := range f.rows {
		name := [2]string{row.Cell(plant), row.Cell(i)}
		if seen[name] || name[1] == "" && j < len(f.rows)-1 {
			return false
		}
		seen[name] = !namesTotals(name[1]) && !sheet.IsBroken(name[1])
	}
	return true
}
