package table

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// CSVFields lists the fields of a shop that [WriteCSV] holds, as in "Job.Due".
func CSVFields() (fields []string) {
	for _, c := range jobColumns {
		fields = append(fields, strings.Fields(c.fields)...)
	}
	return fields
}

// WriteCSV writes a shop's jobs, or those of its factories, giving each time
// the law that it inherits. It reads the table back, and refuses one that would
// come back as another shop, as with a name that begins with a space.
func WriteCSV(s *shop.Shop) ([]byte, error) {
	return plainOrMarked(func(marked bool) ([]byte, error) { return writeCSV(s, marked) })
}

// plainOrMarked writes plain headers if those read back, and else marks each stage and note as such.
func plainOrMarked(write func(marked bool) ([]byte, error)) ([]byte, error) {
	if data, err := write(false); err == nil {
		return data, nil
	}
	return write(true)
}

func writeCSV(s *shop.Shop, marked bool) ([]byte, error) {
	columns, err := toColumns(s, true, marked)
	if err != nil {
		return nil, err
	}
	data, err := sheet.ToCSV(toRows(columns))
	if err != nil {
		return nil, err
	}
	return data, readsBack(data, s, columns, marked)
}

func toRows(columns [][]string) [][]string {
	rows := make([][]string, len(columns[0]))
	for i := range rows {
		rows[i] = make([]string, len(columns))
		for c := range columns {
			rows[i][c] = columns[c][i]
		}
	}
	return rows
}

func readsBack(data []byte, s *shop.Shop, columns [][]string, marked bool) error {
	back, err := readBack(data)
	if err != nil {
		return problem.New(problem.Unsupported, "", "the table would not read back (%v)", err)
	}
	parts := back.Split()
	for i, f := range s.Split() {
		for k := range f.Stages {
			if i >= len(parts) || k >= len(parts[i].Stages) || parts[i].StageName(k) != f.StageName(k) {
				return problem.New(problem.Unsupported, "", "the column %s would not read back as that stage", sheet.Quote(f.StageName(k)))
			}
		}
		if err := checkMachines(f, parts[i]); err != nil {
			return err
		}
	}
	again, err := toColumns(back, true, marked)
	if err != nil {
		return err
	}
	for c, cells := range columns {
		for i, cell := range cells {
			if c >= len(again) || i >= len(again[c]) || again[c][i] != cell {
				return problem.New(problem.Unsupported, "",
					"%s in the column %s would not read back as it is", sheet.Quote(cell), sheet.Quote(cells[0]))
			}
		}
	}
	return nil
}

func readBack(data []byte) (*shop.Shop, error) {
	sheets, _, err := sheet.Parse(data, "")
	if err != nil {
		return nil, err
	}
	reading, err := Read(sheets, Options{})
	if err != nil {
		return nil, err
	}
	return reading.Shop, nil
}

// writer gathers columns, each a header and then a cell for each row.
type writer struct {
	jobs []shop.Job
	// plants holds each job's factory.
	plants []*shop.Shop
	// stages are those that head a column.
	stages  []string
	rows    int
	columns [][]string
	// marked puts a prefix before each stage and note.
	marked bool
	err    error
}

// add leaves out a column with nothing in it, unless it is needed. It reports
// whether there was something.
func (w *writer) add(header string, needed bool, cell func(row int) string) (filled bool) {
	cells := make([]string, 1, w.rows+1)
	cells[0] = header
	for i := range w.rows {
		cells = append(cells, cell(i))
		filled = filled || cells[i+1] != ""
	}
	if filled || needed {
		w.columns = append(w.columns, cells)
	}
	return filled
}

// toColumns lays out the jobs, as a CSV table or as the first sheet of a workbook, which has the usual
// columns even if they are empty. It has a row for each job or, if one has a route, for each operation.
func toColumns(whole *shop.Shop, forCSV, marked bool) ([][]string, error) {
	factories := simplified(whole)
	isLong := slices.ContainsFunc(factories, hasRoutes)
	jobs, plants, places := flatten(factories, forCSV)
	w := &writer{jobs: jobs, plants: plants, rows: len(jobs), marked: marked || isLong}
	if len(whole.Factories) > 0 {
		if err := checkVisited(factories); forCSV && err != nil {
			return nil, err
		}
		w.add(string(factory), true, func(j int) string { return plants[j].Name })
	}
	w.add(string(job), true, func(j int) string { return jobs[j].Name })
	naming := len(w.columns)
	if !isLong {
		if err := w.addStages(factories, forCSV); err != nil {
			return nil, err
		}
	}
	released := func(j int) shop.Operation {
		return shop.Operation{Mean: jobs[j].Release, Law: jobs[j].ReleaseLaw, Skip: jobs[j].Release == 0 && jobs[j].ReleaseLaw.IsZero()}
	}
	w.add(string(release), !forCSV, func(j int) string { return cmp.Or(dateText(jobs[j].ReleaseDate), timeText(released(j))) })
	w.addLaws(string(release), false, released, sameRow)
	for _, c := range jobColumns {
		if c.write != nil {
			w.add(string(c.role), c.inTemplate && !forCSV, func(j int) string { return c.write(&jobs[j]) })
		}
	}
	w.add(string(running), false, func(j int) string { return runningText(plants[j], places[j]) })
	if forCSV {
		w.add(string(holding), false, func(j int) string { return optional(plants[j].HoldingCost) })
	}
	w.addNotes()
	if isLong {
		if err := w.lengthen(factories, naming, forCSV); err != nil {
			return nil, err
		}
	}
	return w.columns, w.err
}

func sameRow(j int) int { return j }

func (w *writer) addLaws(name string, needed bool, get func(row int) shop.Operation, jobOf func(row int) int) {
	w.add(name+" "+string(partLaw), needed, func(i int) string {
		op := get(i)
		if op.Skip {
			return ""
		}
		if own, ok := op.Law.Mean(); ok && own != meanOf(op) {
			w.err = problem.New(problem.Unsupported, "",
				"a table cannot scale the law %v to the time of job %q at %q", op.Law, w.jobs[jobOf(i)].Name, name)
		}
		return op.Law.String()
	})
}

// meanOf prefers a law's own mean where the two differ by rounding alone.
func meanOf(op shop.Operation) float64 {
	if own, ok := op.Law.Mean(); ok && math.Abs(own-op.Mean) <= 1e-9*own {
		return own
	}
	return op.Mean
}

func (w *writer) addNotes() {
	// marked holds each note's name, and whether it could be taken for something else.
	marked := map[string]bool{}
	for j := range w.jobs {
		for name, text := range w.jobs[j].Notes {
			marked[name] = marked[name] || isTimeLike(text) || afterNames[word(name)]
		}
	}
	for _, name := range w.stages {
		if _, ok := marked[name]; ok {
			marked[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(marked)) {
		header := name
		if _, p := splitPart(name); w.marked || marked[name] || p != "" || roleOf(name) != unknown && roleOf(name) != note {
			header = notePrefix + name
		}
		w.add(header, false, func(j int) string { return w.jobs[j].Notes[name] })
	}
}

func optional(x *float64) string {
	if x == nil {
		return ""
	}
	return sheet.Format(*x)
}

func amountText(x float64) string {
	if x == 0 {
		return ""
	}
	return sheet.Format(x)
}

func countText(n int) string { return amountText(float64(n)) }

func timeText(op shop.Operation) string {
	if op.Skip {
		return ""
	}
	return sheet.Format(meanOf(op))
}

// dateText spells a valid date in the one way in which it reads back.
func dateText(d shop.Date) string {
	date, _ := calendar.ParseISO(string(d))
	return strings.Replace(date.String(), "T", " ", 1)
}
