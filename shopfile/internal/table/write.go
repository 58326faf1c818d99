package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/sheet"
	"github.com/flowcast/flowcast/shop"
)

// WriteCSV writes a shop's jobs, or those of its factories, giving each time
// the law that it inherits. It reads the table back, and refuses one that would
// come back as another shop, as with a stage called "due".
func WriteCSV(s *shop.Shop) ([]byte, error) {
	columns, err := toColumns(s)
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	record := make([]string, len(columns))
	for i := range columns[0] {
		for c := range columns {
			record[c] = columns[c][i]
		}
		if err := w.Write(record); err != nil {
			return nil, err
		}
	}
	w.Flush()
	return b.Bytes(), readsBack(b.Bytes(), s, columns)
}

func readsBack(data []byte, s *shop.Shop, columns [][]string) error {
	back, err := readCSV(data)
	if err != nil {
		return fmt.Errorf("the table would not read back (%s)", err.Error())
	}
	parts := back.Split()
	for i, f := range s.Split() {
		for k := range f.Stages {
			if i >= len(parts) || k >= len(parts[i].Stages) || parts[i].StageName(k) != f.StageName(k) {
				return fmt.Errorf("the column %s would not read back as that stage", sheet.Quote(f.StageName(k)))
			}
		}
	}
	again, err := toColumns(back)
	if err != nil {
		return err
	}
	for c, cells := range columns {
		for i, cell := range cells {
			if c >= len(again) || i >= len(again[c]) || again[c][i] != cell {
				return fmt.Errorf("%s in the column %s would not read back as it is", sheet.Quote(cell), sheet.Quote(cells[0]))
			}
		}
	}
	return nil
}

func readCSV(data []byte) (*shop.Shop, error) {
	text, _, err := sheet.Text(data, "")
	if err != nil {
		return nil, err
	}
	g, err := sheet.FromCSV(text)
	if err != nil {
		return nil, err
	}
	reading, err := Read(g)
	if err != nil {
		return nil, err
	}
	return reading.Shop, nil
}

// writer gathers columns, each a header and then a cell for each job.
type writer struct {
	*shop.Shop
	columns [][]string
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

func toColumns(whole *shop.Shop) ([][]string, error) {
	s, homes, err := flatten(whole)
	if err != nil {
		return nil, err
	}
	w := &writer{Shop: s}
	if len(whole.Factories) > 0 {
		w.add(string(factory), true, func(j int, _ *shop.Job) string { return homes[j].Name })
	}
	w.add(string(job), true, func(j int, _ *shop.Job) string { return s.JobName(j) })
	for k := range s.Stages {
		w.addTime(s.StageName(k), true, func(j *shop.Job) shop.Operation {
			return j.Operations[k]
		})
	}
	w.addTime(string(release), false, func(j *shop.Job) shop.Operation {
		return shop.Operation{Mean: j.Release, Law: j.ReleaseLaw, Skip: j.Release == 0 && j.ReleaseLaw.IsZero()}
	})
	w.add(string(due), false, func(_ int, j *shop.Job) string { return optional(j.Due) })
	w.add(string(weight), false, func(_ int, j *shop.Job) string { return optional(j.Weight) })
	w.add(string(customer), false, func(_ int, j *shop.Job) string { return levelText(j.Customer) })
	w.add(string(product), false, func(_ int, j *shop.Job) string { return levelText(j.Product) })
	w.add(string(family), false, func(_ int, j *shop.Job) string { return j.Family })
	w.add(string(holding), false, func(j int, _ *shop.Job) string { return optional(homes[j].HoldingCost) })
	w.addNotes()
	return w.columns, w.err
}

func (w *writer) addTime(name string, isStage bool, get func(*shop.Job) shop.Operation) {
	visited := w.add(name, isStage, func(_ int, j *shop.Job) string {
		if op := get(j); !op.Skip {
			return sheet.Format(meanOf(op))
		}
		return ""
	})
	// A companion is what marks an empty column as a stage.
	w.add(name+" "+string(partLaw), isStage && !visited, func(j int, job *shop.Job) string {
		op := get(job)
		if op.Skip {
			return ""
		}
		if own, ok := op.Law.Mean(); ok && own != meanOf(op) {
			w.err = fmt.Errorf("a table cannot scale the law %v to the time of job %q at %q", op.Law, w.JobName(j), name)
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
		if _, p := splitPart(name); marked[name] || p != "" || roleOf(name) != unknown && roleOf(name) != note {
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

func levelText(level int) string {
	if level == 0 {
		return ""
	}
	return strconv.Itoa(level)
}
