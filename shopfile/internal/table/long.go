package table

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// long is a table with a row for each operation.
type long struct {
	*frame
	// The columns; step and factory may be −1, and so may time beside a three-point estimate.
	job, stage, time, step, factory int
	// parts are the columns of the time and its companions.
	parts []int
	// details are the columns that belong to a job.
	details []int
}

// asLong returns nil unless the columns are those of the long form.
func (f *frame) asLong() *long {
	l := &long{frame: f, job: f.column(job, label, product), factory: f.column(factory)}
	pick := func(r role, names map[string]bool, skip int) int {
		found := f.column(r)
		for i, header := range f.header.Cells {
			bare, _ := splitUnit(header)
			// Of "Operation" with numbers and "Machine" with names, the second is the stage.
			if i != skip && f.specs[i].role == unknown && (names[word(withoutUnit(header))] || names[word(bare)]) &&
				(found < 0 || r == stageName && f.specs[found].role == unknown && f.holdsTimes(found)) {
				found = i
			}
		}
		return found
	}
	l.time, l.stage = pick(duration, timeNames, -1), pick(stageName, stageNames, -1)
	if i := f.column(stage); i >= 0 && f.column(stageName) < 0 && (f.column(duration) >= 0 || !f.holdsTimes(i)) {
		l.stage = i // the user gave the role stage to the column of stage names
	}
	l.step = pick(step, stepNames, l.stage)
	if i := pick(step, stageNames, l.stage); l.step < 0 && i >= 0 && f.holdsTimes(i) && word(f.header.Cells[i]) != "machines" {
		l.step = i
	}
	if l.stage < 0 {
		l.stage, l.step = l.step, -1
	}
	if i := f.corner(); l.job < 0 && f.specs[i].role == unknown && f.role(i) == note {
		l.job = i // a first column such as Description
	}
	if l.job < 0 || l.stage < 0 || l.time < 0 && f.find(set("likely, most likely, mode")) < 0 {
		return nil
	}
	// Numbers under "Machine" are times, unless some job has several rows.
	if f.specs[l.stage].role == unknown && f.holdsTimes(l.stage) && !l.repeatsJobs() {
		return nil
	}
	return l
}

// jobOf and stageOf are the same for names that look the same, however their accents are encoded.
func (l *long) jobOf(row sheet.Row) [2]string {
	return [2]string{row.Cell(l.factory), norm.NFC.String(row.Cell(l.job))}
}

func (l *long) stageOf(row sheet.Row) string { return foldCase(row.Cell(l.stage)) }

func foldCase(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// warnOfSpellings tells of the first job, and the first stage, that may have been split in two by its spelling.
func (l *long) warnOfSpellings(jobs [][]sheet.Row, route []string) {
	loosely := func(name string) string { return key(norm.NFKC.String(name)) }
	const text = "%s and %s were read as two %s: spell them alike if they are one"
	rowsOf := map[[2]string][]sheet.Row{}
	for _, rows := range jobs {
		name := rows[0].Cell(l.job)
		loose := [2]string{rows[0].Cell(l.factory), loosely(name)}
		// Two that both begin at the same stage are two indeed.
		if other := rowsOf[loose]; other != nil && l.stageOf(other[0]) != l.stageOf(rows[0]) {
			l.warn(rows[0].Number, l.job, text, sheet.Quote(name), sheet.Quote(other[0].Cell(l.job)), "jobs")
			break
		}
		rowsOf[loose] = rows
	}
	spelt := map[string]string{}
	for _, name := range route {
		if other, alike := spelt[loosely(name)]; alike {
			l.warn(0, l.stage, text, sheet.Quote(name), sheet.Quote(other), "stages")
			break
		}
		spelt[loosely(name)] = name
	}
}

func (l *long) repeatsJobs() bool {
	seen := map[[2]string]bool{}
	return slices.ContainsFunc(l.rows, func(row sheet.Row) bool {
		again := seen[l.jobOf(row)] || row.Cell(l.job) == ""
		seen[l.jobOf(row)] = true
		return again
	})
}

// sortColumns tells the time's companions from a job's details, and returns the
// columns that the wide table will not have.
func (l *long) sortColumns() (gone []Column) {
	for i, header := range l.header.Cells {
		s := &l.specs[i]
		owner, p := splitPart(header)
		switch {
		case i == l.stage:
			gone = append(gone, Column{header, string(stageName)})
		case i == l.step:
			gone = append(gone, Column{header, string(step)})
		case i == l.time:
			l.parts, gone = append(l.parts, i), append(gone, Column{header, string(duration)})
		case s.role == companion && roleOf(s.owner) != release, s.role == unknown && p != "" && (owner == "" || timeNames[word(owner)]):
			s.part = cmp.Or(s.part, p)
			l.parts, gone = append(l.parts, i), append(gone, Column{header, string(s.part) + " of time"})
		case header != "" || s.role != unknown:
			l.details = append(l.details, i)
		case l.holdsTimes(i) && i > l.corner():
			l.warnUnused(0, i, "the column has no name, and was left out")
		}
	}
	l.specs[l.job].role = job
	return gone
}

// group gathers each job's rows in the order of its steps. An empty job cell repeats the one above.
func (l *long) group(b *book) (jobs [][]sheet.Row, err error) {
	place, j := map[[2]string]int{}, -1
	for n, row := range l.rows {
		if err := l.checkNames(row, l.job, l.stage, l.factory); err != nil {
			return nil, err
		}
		name, known := l.jobOf(row), false
		switch {
		case row.Cell(l.stage) == "" && n == len(l.rows)-1 && slices.ContainsFunc(row.Cells, namesTotals):
			l.warnUnused(row.Number, -1, "the row holds totals, and was left out")
			continue
		case row.Cell(l.stage) == "":
			return nil, l.at(problem.Missing, row.Number, l.stage, "the row names no stage: name one, or remove the row")
		case name[1] == "" && j < 0:
			return nil, l.at(problem.Missing, row.Number, l.job, "the row names no job: name one")
		case name[1] != "":
			j, known = place[name]
			if !known {
				j, place[name], jobs = len(jobs), len(jobs), append(jobs, nil)
			}
		}
		if _, err := b.plainNumbers().Cell(row, l.step); l.step >= 0 && err != nil {
			return nil, l.at(problem.Invalid, row.Number, l.step,
				"%w: number the steps of each job, or give %v for the column", err, ignoreOption)
		}
		jobs[j] = append(jobs[j], row)
	}
	for _, rows := range jobs {
		slices.SortStableFunc(rows, func(p, q sheet.Row) int {
			x, _ := b.plainNumbers().Cell(p, l.step)
			y, _ := b.plainNumbers().Cell(q, l.step)
			return cmp.Compare(x, y)
		})
	}
	return jobs, nil
}

// route finds the order of the stages that all jobs follow, and gives the place in it of each name's key.
func (l *long) route(jobs [][]sheet.Row, chosen bool) (route []string, place map[string]int, err error) {
	spelt, routes := map[string]string{}, make([][]string, len(jobs))
	for j, rows := range jobs {
		rowOf := make(map[string]int, len(rows))
		for _, row := range rows {
			name := row.Cell(l.stage)
			k := l.stageOf(row)
			if first, again := rowOf[k]; again {
				return nil, nil, l.at(problem.Unsupported, row.Number, l.stage,
					"%s also gives the time of the job %s at %s: a job visits a stage once, so remove a row or add the times up",
					l.where(first), sheet.Quote(rows[0].Cell(l.job)), sheet.Quote(name))
			}
			rowOf[k], spelt[k] = row.Number, cmp.Or(spelt[k], name)
			routes[j] = append(routes[j], spelt[k])
		}
	}
	route, whole, only := commonRoute(routes)
	switch {
	case chosen:
	case !whole:
		return nil, nil, l.at(problem.Unsupported, 0, l.stage,
			"the jobs list their stages in different orders, and a flow shop has one route: give it with %v, or add a column step",
			stagesOption)
	case !only:
		l.warn(0, l.stage,
			"the rows do not settle the order of the stages, which was taken as %s: give %v for another", listNames(route), stagesOption)
	}
	place = map[string]int{}
	for k, name := range route {
		place[foldCase(name)] = k
	}
	return route, place, nil
}

// widen makes a row of each job, and a column of each stage and each of its companions.
func (l *long) widen(b *book) (*frame, error) {
	b.columns = append(b.columns, l.sortColumns()...)
	jobs, err := l.group(b)
	if err != nil {
		return nil, err
	}
	route, place, err := l.route(jobs, len(b.Stages) > 0)
	width := len(l.details) + len(route)*len(l.parts)
	if err = cmp.Or(err, l.fault(0, -1, cmp.Or(sheet.CheckSize(len(jobs), len(route)), checkCells(len(jobs), width)))); err != nil {
		return nil, err
	}
	l.warnOfSpellings(jobs, route)
	w, columnOf := l.wideHeader(route)
	rowOf := make(map[int][]int, len(jobs)) // by a job's first row, the row of each of its cells
	for _, rows := range jobs {
		wide, from := sheet.Row{Number: rows[0].Number, Cells: make([]string, width), Stored: make([]bool, width)}, make([]int, width)
		for _, row := range rows {
			if err := l.gatherDetails(row, wide, from); err != nil {
				return nil, err
			}
			for p, i := range l.parts {
				at := len(l.details) + place[l.stageOf(row)]*len(l.parts) + p
				wide.Cells[at], wide.Stored[at], from[at] = row.Cell(i), row.IsStored(i), row.Number
			}
		}
		w.rows, rowOf[wide.Number] = append(w.rows, wide), from
	}
	w.locate = func(number, i int) problem.Place {
		if i < 0 {
			return l.locate(number, i)
		}
		if from := rowOf[number]; from != nil {
			number = cmp.Or(from[i], number)
		}
		return l.locate(number, columnOf[i])
	}
	return w, nil
}

// wideHeader also returns the long form's column for each of the wide one's.
func (l *long) wideHeader(route []string) (w *frame, columnOf []int) {
	w = &frame{sheet: l.sheet, header: sheet.Row{Number: l.header.Number}, warnings: l.warnings}
	add := func(header string, s spec, i int) {
		w.header.Cells, w.specs, columnOf = append(w.header.Cells, header), append(w.specs, s), append(columnOf, i)
	}
	for _, i := range l.details {
		l.specs[i].isDetail = true
		add(l.header.Cells[i], l.specs[i], i)
	}
	for _, name := range route {
		for _, i := range l.parts {
			header, s := name, spec{role: stage, derived: true}
			if i != l.time {
				s.role, s.part, s.owner = companion, l.specs[i].part, name
				header += " " + string(s.part)
				if strings.Contains(l.header.Cells[i], "%") {
					header += " %"
				}
			}
			if s.part != partMin || withoutUnit(l.header.Cells[i]) != l.header.Cells[i] {
				_, s.unit = splitUnit(l.header.Cells[i])
			}
			add(header, s, i)
		}
	}
	return w, columnOf
}

// gatherDetails takes a job's details from any of its rows. Texts that differ are joined.
func (l *long) gatherDetails(row, wide sheet.Row, from []int) error {
	const longest = 1000
	for at, i := range l.details {
		cell, has := row.Cell(i), wide.Cells[at]
		switch {
		case cell == "" || cell == has || i == l.job && has != "":
		case has == "":
			wide.Cells[at], wide.Stored[at], from[at] = cell, row.IsStored(i), row.Number
		case !slices.Contains([]role{unknown, note, unused, label, amount, quantity}, l.role(i)):
			return l.at(problem.Conflict, row.Number, i,
				"the cell is %s, but %s gives %s for the same job: give one value for a job, or give %v for the column",
				sheet.Quote(cell), l.where(from[at]), sheet.Quote(has), ignoreOption)
		case len(has) < longest:
			wide.Cells[at], wide.Stored[at] = has+"; "+cell, false
		}
	}
	return nil
}
