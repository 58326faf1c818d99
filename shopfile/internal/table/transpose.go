package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/sheet"
)

// Numbered names, as key spells them.
var (
	jobLike   = regexp.MustCompile(`^(j|job|order|trabajo|pedido|orden|auftrag|工件) ?\d+$`)
	stageLike = regexp.MustCompile(`^(m|mc|machine|stage|station|operation|maquina|etapa|estacion|maschine|stufe|机器) ?\d+$`)
)

// signs weighs what a line of labels shows: above 0 that they head a job's
// details and times, and below 0 that they name jobs.
func signs(labels []string) (sign int) {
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

// corner is the first column that holds something.
func (f *frame) corner() int {
	first := len(f.specs) - 1
	for i := 0; i < len(f.rows) && first > 0; i++ {
		first = min(first, slices.IndexFunc(f.rows[i].Cells, func(cell string) bool { return cell != "" }))
	}
	return max(first, 0)
}

// jobsAreColumns goes by the labels: J1 or M1, a row called due, a corner that says machine.
func (f *frame) jobsAreColumns() bool {
	const most = 1000 // labels that are looked at
	at := f.corner()
	var down []string
	for _, row := range f.rows[:min(len(f.rows), most)] {
		down = append(down, row.Cell(at))
	}
	across := f.header.Cells[min(at+1, f.header.Width()):f.header.Width()]
	lean := signs(down) - signs(across[:min(len(across), most)])
	// "Machine\Job" names the rows first.
	corner, _, _ := strings.Cut(strings.ReplaceAll(f.header.Cell(at), `\`, "/"), "/")
	switch {
	case stageNames[word(corner)] && !slices.ContainsFunc(across, namesJobs):
		lean++
	case namesJobs(corner), roleOf(corner) == factory:
		lean--
	}
	return lean > 0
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
	t.locate = func(number, i int) sheet.Fault {
		place := f.place(0, "")
		if number > 0 {
			place.Column = strconv.Itoa(number)
		}
		if i >= 0 {
			if place.Row = from[i].Number; number > 0 && i > 0 {
				place.Column = cmp.Or(f.header.Cell(number-1), place.Column)
			}
		}
		return place
	}
	if t.setRows(rows, len(from), nil); !f.headless && roleOf(t.header.Cells[0]) != factory {
		t.specs[0].role = job
	}
	return t
}
