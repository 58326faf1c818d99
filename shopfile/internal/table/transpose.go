package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// Numbered names, as key spells them.
var (
	jobLike   = regexp.MustCompile(`^(j|job|order|trabajo|pedido|orden|auftrag|工件) ?\d+$`)
	stageLike = regexp.MustCompile(
		`^(m|mc|机器) ?\d+$|\b(machine|stage|station|operation|maquina|etapa|estacion|maschine|stufe)( ?\d+| [a-z])$`)
)

// labelScore weighs what a line of labels shows: above 0 that they head a job's
// details and times, and below 0 that they name jobs.
func labelScore(labels []string) (sign int) {
	jobs, stages, details, names := 0, 0, false, map[string]bool{}
	for _, text := range labels {
		names[text] = true
	}
	for _, text := range labels {
		owner, p := splitPart(text)
		switch r := roleNames[word(withoutUnit(text))]; {
		case jobLike.MatchString(key(text)):
			jobs++
		case stageLike.MatchString(key(text)), strings.HasPrefix(text, stagePrefix):
			stages++
		case len(text) > 1 && (r == due || r == release || r == weight || r == family), p != "" && owner != "" && names[owner]:
			details = true
		case namesTrade(text):
			stages++
		}
	}
	switch {
	case details:
		return 2
	case 2*stages > len(labels):
		return 1
	case 2*jobs > len(labels):
		return -1
	}
	return 0
}

func namesTrade(label string) bool {
	return slices.ContainsFunc(strings.Fields(key(label)), func(w string) bool { return tradeNames[word(w)] })
}

// mayNameJob tells "Paint can" from "Paint", "Paint time" and "Machine 1".
func mayNameJob(label string) bool {
	label = key(withoutUnit(label))
	isOther := func(w string) bool { return !tradeNames[word(w)] && !timeNames[word(w)] }
	return !stageLike.MatchString(label) && slices.ContainsFunc(strings.Fields(label), isOther)
}

// areSerial reports whether the labels run 1, 2, 3 or A, B, C.
func areSerial(labels []string) bool {
	for i, label := range labels {
		if label != strconv.Itoa(i+1) && label != string(rune('A'+i)) {
			return false
		}
	}
	return len(labels) > 1
}

// corner is the first column that holds something.
func (f *frame) corner() int {
	first := len(f.specs) - 1
	for i := 0; i < len(f.rows) && first > 0; i++ {
		first = min(first, slices.IndexFunc(f.rows[i].Cells, func(cell string) bool { return cell != "" }))
	}
	return max(first, 0)
}

func (f *frame) jobsAreColumns() bool {
	columns, _ := f.orientation()
	return columns
}

// orientation goes by the labels: J1, M1 or Welding, a row called due, a corner that says machine.
// It is open where they leave the jobs as rows, but might as well be those of jobs as columns.
func (f *frame) orientation() (jobsAreColumns, open bool) {
	const most = 1000 // labels that are looked at
	at := f.corner()
	var down []string
	for _, row := range f.rows[:min(len(f.rows), most)] {
		down = append(down, row.Cell(at))
	}
	across := f.columnLabels()
	across = across[:min(len(across), most)]
	ofRows, ofColumns := labelScore(down), labelScore(across)
	lean := ofRows - ofColumns
	// "Machine\Job" names the rows first.
	corner, _, _ := strings.Cut(strings.ReplaceAll(f.header.Cell(at), `\`, "/"), "/")
	isArea := areaNames[word(corner)] && ofColumns <= 0 && !slices.ContainsFunc(down, isTimeLike) &&
		!slices.ContainsFunc(across, namesTrade)
	switch {
	case (stageNames[word(corner)] || isArea) && !slices.ContainsFunc(across, namesJobs):
		lean++
	case namesJobs(corner) && ofRows > 0 && areSerial(across) && !slices.ContainsFunc(down, mayNameJob):
		// The corner heads its row, as in the textbooks: "Job,1,2,3" above "Machine 1".
	case namesJobs(corner), roleOf(corner) == factory:
		lean--
	}
	if lean != 0 || f.headless || ofColumns > 0 {
		return lean > 0, false
	}
	// Shops have more jobs than stages as a rule, so a tall table is in no doubt.
	unsettled := len(down) > 1 && len(across) >= len(f.rows) && !slices.ContainsFunc(down, isTimeLike) &&
		!slices.ContainsFunc(across, func(label string) bool { return namesTrade(label) || roleOf(label) != unknown })
	return false, ofRows > 0 || unsettled
}

// transposed makes a row of each column.
func (f *frame) transposed() *frame {
	from := f.rows
	if !f.headless {
		from = append([]sheet.Row{f.header}, from...)
	}
	var rows []sheet.Row
	for i := range f.specs {
		row := sheet.Row{Number: i + 1, Cells: make([]string, len(from)), Stored: make([]bool, len(from))}
		for j, old := range from {
			row.Cells[j], row.Stored[j] = old.Cell(i), old.IsStored(i)
		}
		if row.Width() > 0 {
			rows = append(rows, row)
		}
	}
	t := &frame{sheet: f.sheet, warnings: f.warnings}
	t.locate = func(number, i int) problem.Place {
		place := f.sheet.Cell(0, "")
		if number > 0 {
			place.Column = strconv.Itoa(number)
		}
		if i >= 0 {
			place.Row = from[i].Number
			if number > 0 && i > 0 {
				place.Column = cmp.Or(f.header.Cell(number-1), place.Column)
			}
		}
		return place
	}
	t.setRows(rows, len(from), nil)
	if !f.headless && roleOf(t.header.Cells[0]) != factory {
		t.specs[0].role = job
	}
	return t
}
