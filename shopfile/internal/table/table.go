package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// reader reads a frame with a row for each job.
type reader struct {
	*frame
	book    *book
	columns []*column
	single  map[role]*column // the roles that only one column can have
	stages  []*timing
	// slots holds the times that visits refer to. Those that were left out are nil.
	slots   []*timing
	release *timing
	// warned holds the warnings of which one is enough.
	warned map[string]bool
	// These are by text, as a column often repeats one.
	laws  map[string]dist.Law
	dates map[string]shop.Date
}

func (b *book) readFrame(f *frame) (s *shop.Shop, err error) {
	r := &reader{frame: f, book: b, single: map[role]*column{}, laws: map[string]dist.Law{}, warned: map[string]bool{}}
	if err := r.assignRoles(); err != nil {
		return nil, err
	}
	if err := r.fault(0, -1, sheet.CheckSize(len(r.rows), len(r.stages))); err != nil {
		return nil, err
	}
	if err := cmp.Or(r.checkNameColumns(), r.inspectNumbers(), r.readDates()); err != nil {
		return nil, err
	}
	if r.single[factory] != nil {
		s, err = r.readFactories()
	} else {
		s, err = r.readJobs("", r.rows)
	}
	if err != nil {
		return nil, err
	}
	r.warnOfSums()
	r.warnOfNotes(s)
	for _, c := range r.columns {
		if c.role != stage && !c.derived && (c.header != "" || c.role != unused) {
			b.columns = append(b.columns, Column{cmp.Or(c.header, strconv.Itoa(c.index+1)), c.describe()})
		}
	}
	b.warnings = append(b.warnings, r.warnings...)
	return s, nil
}

// checkNameColumns refuses a broken cell, such as #N/A, that would else become a name.
func (r *reader) checkNameColumns() error {
	var columns []int
	for _, c := range r.columns {
		if c.about.cells == nameCells {
			columns = append(columns, c.index)
		}
	}
	for _, row := range r.rows {
		if err := r.checkNames(row, columns...); err != nil {
			return err
		}
	}
	return nil
}

func namesTotals(cell string) bool { return totalNames[word(cell)] }

// dropTotals leaves out the rows that sum or average those above them, and
// warns of one that is only named so.
func (r *reader) dropTotals(rows []sheet.Row, names *column) []sheet.Row {
	kept := make([]sheet.Row, 0, len(rows))
	// all and group sum the rows that were kept: all of them, and those since the last totals.
	all, group, since := make([]float64, len(r.stages)), make([]float64, len(r.stages)), 0
	values := make([]float64, len(r.stages))
	for j, row := range rows {
		for k, t := range r.stages {
			values[k] = 0
			if t.main().in(row) != "" {
				values[k], _ = r.number(row, t.main()) // a fault is met again with the job
			}
		}
		name := cmp.Or(names.in(row), r.totalsLabel(row))
		total, mean := namesTotals(name), meanNames[word(name)]
		unnamed := j == len(rows)-1 && j > 1 && name == "" && (names == nil && j > 2 && len(r.stages) > 1 || names.in(rows[0]) != "")
		switch {
		case summaryNames[word(name)]:
			r.warn(row.Number, -1, "%s was read as a job: remove the row if it is none, and give the stages' machines with %v or %v",
				sheet.Quote(name), machinesOption, stagesTableOption)
		case j == 0:
		case (total || unnamed) && (r.agrees(row, values, all, 1) || total && r.agrees(row, values, group, 1)):
			if names == nil && !total {
				r.warn(row.Number, -1,
					"the row was read as a job, though its times are the sums of the others: remove it if it holds totals")
				break
			}
			r.warnUnused(row.Number, -1, "the row holds the totals of the others, and was left out")
			clear(group)
			since = 0
			continue
		case mean && (r.agrees(row, values, all, len(kept)) || r.agrees(row, values, group, max(since, 1))):
			r.warnUnused(row.Number, -1, "the row holds the means of the others, and was left out")
			continue
		case j == len(rows)-1 && j > 2 && len(r.stages) > 1 && !slices.Contains(values, 0) && r.agrees(row, values, all, 1):
			r.warn(row.Number, -1, "the row was read as a job, though its times are the sums of the others: remove it if it holds totals")
		case total || mean:
			r.warn(row.Number, -1,
				"%s was read as a job, as its times do not follow from the others: remove the row if it is none", sheet.Quote(name))
		}
		for k, x := range values {
			all[k], group[k] = all[k]+x, group[k]+x
		}
		kept, since = append(kept, row), since+1
	}
	return kept
}

// totalsLabel is the word Total where it stands in another column than the names.
func (r *reader) totalsLabel(row sheet.Row) string {
	if i := slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }); i >= 0 && namesTotals(row.Cells[i]) {
		return row.Cells[i]
	}
	return ""
}

// agrees reports whether a row's values are the sums over a count. A totals row may leave some out.
func (r *reader) agrees(row sheet.Row, values, sums []float64, count int) bool {
	for k, t := range r.stages {
		// Cells are often saved rounded, and their total apart.
		slack, want := 0.005*sums[k], sums[k]/float64(count)
		if cell := t.main().in(row); isTimeLike(cell) && cell[0] != '=' && math.Abs(want-values[k]) > slack {
			return false
		}
	}
	return true
}

// warnOfSums tells of a last stage that is the sum of the others in each row.
func (r *reader) warnOfSums() {
	n := len(r.stages)
	if n < 3 || len(r.rows) < 3 || r.stages[n-1].main().chosen || r.stageOfTiming(r.stages[n-1]) != r.stages[n-1].name {
		return
	}
	for _, row := range r.rows {
		sum, last := 0.0, 0.0
		for _, t := range r.stages {
			sum += last
			last, _ = t.main().numbers.Cell(row, t.main().index)
		}
		if last == 0 || math.Abs(sum-last) > 0.005*sum {
			return
		}
	}
	r.warn(0, r.stages[n-1].main().index,
		"the column is the sum of the other stages, but was read as a stage: give %v if it is none", ignoreOption)
}

// readJobs makes a shop without factories from some of the rows.
func (r *reader) readJobs(plant string, rows []sheet.Row) (s *shop.Shop, err error) {
	rows = r.dropTotals(rows, r.single[job])
	f := r.newFloor(plant, len(rows))
	s = f.Shop
	rowOf := make(map[string]int, len(rows))
	for j, row := range rows {
		if err := r.readJob(f, row, j); err != nil {
			return nil, err
		}
		name := s.JobName(j)
		if first, clash := rowOf[name]; clash {
			return nil, r.single[job].fault(row, problem.New(problem.Conflict, "",
				"the job in %s is also called %s: give each job a name of its own, or another column with %v",
				r.where(first), sheet.Quote(name), columnsOption.To("job=NAME")))
		}
		rowOf[name] = row.Number
	}
	r.orderStages(f)
	for k := range s.Stages {
		s.Stages[k].Equipment = spelledOutMachines(s.Stages[k].Equipment)
	}
	s.HoldingCost, err = r.holdingCost(rows)
	return s, cmp.Or(err, r.readAfter(s, rows))
}

// nameOf drops from a stage's name a unit that its times no longer have.
func (r *reader) nameOf(t *timing) string {
	name, _ := cutPrefix(t.name, stagePrefix)
	if t.main().converts(r.book.unit) {
		name, _ = splitUnit(name)
	}
	return name
}
