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

// writer gathers columns, each a header and then a cell for each job.
type writer struct {
	*shop.Shop
	columns [][]string
	marked  bool
	err     error
}

// add leaves out a column with nothing in it, unless it is needed. It reports
// whether there was something.
func (w *writer) add(header string, needed bool, cell func(j int, job *shop.Job) string) (filled bool) {
	cells := make([]string, 1, len(w.Jobs)+1)
	cells[0] = header
	for j := range w.Jobs {
		cells = append(cells, cell(j, &w.Jobs[j]))
		filled = filled || cells[j+1] != ""
	}
	if filled || needed {
		w.columns = append(w.columns, cells)
	}
	return filled
}

// toColumns lays out the jobs, as a CSV table or as the first sheet of a
// workbook, which has the usual columns even if they are empty.
func toColumns(whole *shop.Shop, forCSV, marked bool) ([][]string, error) {
	s, plants, err := flatten(whole, forCSV)
	if err != nil {
		return nil, err
	}
	w := &writer{Shop: s, marked: marked}
	if len(whole.Factories) > 0 {
		w.add(string(factory), true, func(j int, _ *shop.Job) string { return plants[j].Name })
	}
	w.add(string(job), true, func(j int, _ *shop.Job) string { return s.JobName(j) })
	for k := range s.Stages {
		header := s.StageName(k)
		if marked {
			header = stagePrefix + header
		}
		get := func(j *shop.Job) shop.Operation { return j.Operations[k] }
		visited := w.add(header, true, func(_ int, j *shop.Job) string { return timeText(get(j)) })
		// A companion is what marks an empty column as a stage.
		w.addLaws(header, forCSV && !visited, get)
	}
	released := func(j *shop.Job) shop.Operation {
		return shop.Operation{Mean: j.Release, Law: j.ReleaseLaw, Skip: j.Release == 0 && j.ReleaseLaw.IsZero()}
	}
	w.add(string(release), !forCSV, func(_ int, j *shop.Job) string { return cmp.Or(dateText(j.ReleaseDate), timeText(released(j))) })
	w.addLaws(string(release), false, released)
	for _, c := range jobColumns {
		if c.write != nil {
			w.add(string(c.role), c.inTemplate && !forCSV, func(_ int, j *shop.Job) string { return c.write(j) })
		}
	}
	if forCSV {
		w.add(string(holding), false, func(j int, _ *shop.Job) string { return optional(plants[j].HoldingCost) })
	}
	w.addNotes()
	return w.columns, w.err
}

func (w *writer) addLaws(name string, needed bool, get func(*shop.Job) shop.Operation) {
	w.add(name+" "+string(partLaw), needed, func(j int, job *shop.Job) string {
		op := get(job)
		if op.Skip {
			return ""
		}
		if own, ok := op.Law.Mean(); ok && own != meanOf(op) {
			w.err = problem.New(problem.Unsupported, "",
				"a table cannot scale the law %v to the time of job %q at %q", op.Law, w.JobName(j), name)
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
	for j := range w.Jobs {
		for name, text := range w.Jobs[j].Notes {
			marked[name] = marked[name] || isTimeLike(text)
		}
	}
	for k := range w.Stages {
		if _, ok := marked[w.StageName(k)]; ok {
			marked[w.StageName(k)] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(marked)) {
		header := name
		if _, p := splitPart(name); w.marked || marked[name] || p != "" || roleOf(name) != unknown && roleOf(name) != note {
			header = notePrefix + name
		}
		w.add(header, false, func(_ int, j *shop.Job) string { return j.Notes[name] })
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
