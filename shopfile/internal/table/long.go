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
	// wait is −1 unless a column gives the waits' means.
	wait int
	naming
	// numbered is set where the column of steps numbers each job's steps.
	numbered bool
	numbers  sheet.Numbers
	// parts are the columns of the time, the wait and their companions.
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
		l.stage = f.column(machineName)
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
		case i == l.place && l.group >= 0:
			gone = append(gone, Column{header, string(machineName)})
		case i == l.step && i != l.place:
			gone = append(gone, Column{header, string(step)})
		case i == l.place, i == l.group:
			gone = append(gone, Column{header, string(stageName)})
		case i == l.label:
			gone = append(gone, Column{header, string(stepLabel)})
		case l.role(i) == stageOrder:
			gone = append(gone, Column{header, string(stageOrder)})
		case i == l.wait:
			l.parts, gone = append(l.parts, i), append(gone, Column{header, string(wait)})
		case s.waits:
			l.parts, gone = append(l.parts, i), append(gone, Column{header, string(s.part) + " of wait"})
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

// gather collects each job's rows in the order of its steps. An empty job cell repeats the one above.
func (l *long) gather(b *book) (jobs [][]sheet.Row, err error) {
	place, j := map[[2]string]int{}, -1
	machines := max(l.column(machineName), l.free(machineNames))
	stages := l.free(centreNames, machines)
	for n, row := range l.rows {
		if err := l.checkNames(row, l.job, l.stage, l.factory, machines); err != nil {
			return nil, err
		}
		name, known := l.jobOf(row), false
		listed, _ := b.listedAs(row.Cell(l.factory), row.Cell(machines))
		switch {
		case row.Cell(l.stage) == "" && n == len(l.rows)-1 && slices.ContainsFunc(row.Cells, namesTotals):
			l.warnUnused(row.Number, -1, "the row holds totals, and was left out")
			continue
		case row.Cell(l.stage) == "" && listed.stage == "" && (l.stage != machines || row.Cell(stages) == ""):
			return nil, l.at(problem.Missing, row.Number, l.stage, "the row names no stage: name one, or remove the row")
		case name[1] == "" && j < 0:
			return nil, l.at(problem.Missing, row.Number, l.job, "the row names no job: name one")
		case name[1] != "":
			j, known = place[name]
			if !known {
				j, place[name], jobs = len(jobs), len(jobs), append(jobs, nil)
			}
		}
		if _, err := l.numbers.Cell(row, l.step); l.step >= 0 && err != nil {
			return nil, l.at(problem.Invalid, row.Number, l.step,
				"%w: number the steps of each job, or give %v for the column", err, ignoreOption)
		}
		jobs[j] = append(jobs[j], row)
	}
	for _, rows := range jobs {
		slices.SortStableFunc(rows, func(p, q sheet.Row) int { return cmp.Compare(l.stepOf(p), l.stepOf(q)) })
	}
	return jobs, nil
}
