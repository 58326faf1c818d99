package table

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// WriteXLSX writes a workbook that holds all of a shop and serves as a template.
// It reads the workbook back, and refuses one that would come back as another shop.
func WriteXLSX(s *shop.Shop) ([]byte, error) {
	want, err := spelledOut(s).MarshalJSON()
	if err != nil {
		return nil, err
	}
	return eitherWay(func(marked bool) ([]byte, error) {
		sheets, err := toSheets(s, marked)
		if err != nil {
			return nil, err
		}
		data, err := sheet.ToXLSX(sheets)
		if err != nil {
			return nil, err
		}
		back, err := readBack(data)
		var got []byte
		if err == nil {
			got, err = spelledOut(back).MarshalJSON()
		}
		if err != nil {
			return nil, problem.New(problem.Unsupported, "", "the workbook would not read back (%v)", err)
		}
		if !bytes.Equal(got, want) {
			return nil, problem.New(problem.Unsupported, "",
				"the workbook would read back as another shop, from %s on", firstDifference(want, got))
		}
		return data, nil
	})
}

func firstDifference(want, got []byte) string {
	i := 0
	for i < min(len(want), len(got)) && want[i] == got[i] {
		i++
	}
	return sheet.Quote(string(want[max(0, i-20):min(len(want), i+30)]))
}

// spelledOut is a copy with the defaults filled in, so that shops that mean the same are equal.
func spelledOut(s *shop.Shop) *shop.Shop {
	c := *s
	c.Stages, c.Jobs, c.Factories = slices.Clone(s.Stages), slices.Clone(s.Jobs), slices.Clone(s.Factories)
	c.Clock.Start = shop.Date(dateText(s.Clock.Start))
	for i, f := range s.Factories {
		c.Factories[i] = spelledOut(f)
		c.Factories[i].Name = s.FactoryName(i)
	}
	for k := range c.Stages {
		st := &c.Stages[k]
		st.Name, st.Machines = s.StageName(k), max(st.Machines, 1)
		busy, dates := make([]float64, st.Machines), make([]shop.Date, st.Machines)
		copy(busy, st.BusyUntil)
		for m, d := range st.BusyUntilDates[:min(len(st.BusyUntilDates), st.Machines)] {
			dates[m] = shop.Date(dateText(d))
		}
		st.BusyUntil, st.BusyUntilDates = trimZeros(busy), trimZeros(dates)
	}
	for j := range c.Jobs {
		job := &c.Jobs[j]
		job.Name, job.Operations, job.Notes = s.JobName(j), slices.Clone(job.Operations), maps.Clone(job.Notes)
		job.DueDate, job.ReleaseDate = shop.Date(dateText(job.DueDate)), shop.Date(dateText(job.ReleaseDate))
		job.Release = meanOf(shop.Operation{Mean: job.Release, Law: job.ReleaseLaw})
		maps.DeleteFunc(job.Notes, func(_, text string) bool { return text == "" })
		for k, op := range job.Operations {
			job.Operations[k].Mean = meanOf(op)
		}
	}
	return &c
}

func trimZeros[T comparable](list []T) []T {
	var zero T
	for len(list) > 0 && list[len(list)-1] == zero {
		list = list[:len(list)-1]
	}
	return list
}

// tab gathers a sheet. Its first column, that of the factory, is left out for a shop without any.
type tab struct {
	sheet.Sheet
	skip int
}

func (t *tab) add(cells ...string) {
	t.Rows = append(t.Rows, sheet.Row{Number: len(t.Rows) + 1, Cells: cells[t.skip:]})
}

func newTab(name string, whole *shop.Shop, header ...string) *tab {
	t := &tab{Sheet: sheet.Sheet{Name: name}}
	if len(whole.Factories) == 0 {
		t.skip = 1
	}
	t.add(append([]string{string(factory)}, header...)...)
	return t
}

func toSheets(s *shop.Shop, marked bool) ([]*sheet.Sheet, error) {
	columns, err := toColumns(s, false, marked)
	if err != nil {
		return nil, err
	}
	jobs := &tab{Sheet: sheet.Sheet{Name: "Jobs"}}
	for _, cells := range toRows(columns) {
		jobs.add(cells...)
	}
	s = spelledOut(s)
	stages, setups := stageTabs(s)
	sheets := append([]*sheet.Sheet{&jobs.Sheet, &stages.Sheet, &settingsTab(s).Sheet}, setups...)
	if penalties := penaltiesTab(s); len(penalties.Rows) > 1 {
		sheets = append(sheets, &penalties.Sheet)
	}
	guide := &tab{Sheet: sheet.Sheet{Name: guideSheet}}
	for line := range strings.Lines(guideText) {
		guide.add(strings.Split(strings.TrimSpace(line), " | ")...)
	}
	return append(sheets, &guide.Sheet), nil
}

const guideText = `Sheet | What to enter
Jobs | A row for each job, and a column of mean times for each stage. An empty cell skips the stage.
Jobs | due and release take a time since the start, or a date. running takes yes or a machine's number.
Jobs | For a spread, add a column such as Paint sd or Paint cv, or Paint min, Paint likely and Paint max.
Stages | A row for each stage of Jobs. step gives the route, and busy until has an entry for each machine, with ; between.
Stages | MTBF and MTTR are the mean working time between failures and the mean time to repair.
Stages | setups names a sheet with a matrix: jobs or families on both sides, each row being the one before.
Settings | What holds for the whole shop. Empty values are left out.
Levels | Add this sheet, with the columns customer and level, to rank the names in a customer column of Jobs. Likewise for product.
`

func stageTabs(s *shop.Shop) (stages *tab, setups []*sheet.Sheet) {
	stages = newTab("Stages", s, string(stage), string(step), machinesColumn, lawColumn, busyColumn, mtbfColumn, mttrColumn, setupsColumn, setupLawColumn, needJobColumn)
	for _, f := range parts(s) {
		for k, st := range f.Stages {
			var between, repair, name, law, needJob string
			if b := st.Breakdowns; b != nil {
				between, repair = sheet.Format(b.Between), sheet.Format(b.Repair)
			}
			if u := st.Setups; u != nil {
				// A stage's name may be too long for a sheet's, or hold marks that it cannot.
				name, law = "Setups "+strconv.Itoa(len(setups)+1), u.Law.String()
				if setups = append(setups, setupsTab(name, f, u)); u.NeedJob {
					needJob = "yes"
				}
			}
			stages.add(f.Name, st.Name, strconv.Itoa(k+1), strconv.Itoa(st.Machines), st.Law.String(), busyText(st), between, repair, name, law, needJob)
		}
	}
	return stages, setups
}

func busyText(st shop.Stage) string {
	list := make([]string, max(len(st.BusyUntil), len(st.BusyUntilDates)))
	for m := range list {
		if list[m] = "0"; m < len(st.BusyUntil) {
			list[m] = sheet.Format(st.BusyUntil[m])
		}
		if m < len(st.BusyUntilDates) {
			list[m] = cmp.Or(string(st.BusyUntilDates[m]), list[m])
		}
	}
	if len(list) == 1 && st.Machines > 1 {
		list = append(list, "0")
	}
	return strings.Join(list, "; ")
}

func setupsTab(name string, f *shop.Shop, u *shop.Setups) *sheet.Sheet {
	corner, labels := family, u.Families
	if labels == nil {
		corner = job
		for _, j := range f.Jobs {
			labels = append(labels, j.Name)
		}
	}
	t := &tab{Sheet: sheet.Sheet{Name: name}}
	t.add(append([]string{string(corner)}, labels...)...)
	row := func(label string, times []float64) {
		cells := []string{label}
		for _, x := range times {
			cells = append(cells, sheet.Format(x))
		}
		t.add(cells...)
	}
	for a, times := range u.Times {
		row(labels[a], times)
	}
	if taken := newLookup(labels); u.First != nil {
		free := slices.DeleteFunc([]string{firstRow, "start", "initial", "idle"}, func(label string) bool { return taken.find(label) >= 0 })
		row(append(free, firstRow)[0], u.First)
	}
	return &t.Sheet
}

func settingsTab(s *shop.Shop) *tab {
	t := newTab("Settings", s, "setting", "value", "meaning")
	for _, setting := range settings {
		t.add("", setting.name(), setting.get(s), setting.help)
	}
	for _, f := range s.Factories {
		for _, setting := range settings[1:] { // a factory's name is in the first column
			if value := setting.get(f); value != "" {
				t.add(f.Name, setting.name(), value)
			}
		}
	}
	return t
}

func penaltiesTab(s *shop.Shop) *tab {
	t := newTab("Penalties", s, "kind", "level", "position", "penalty")
	for i, f := range append([]*shop.Shop{s}, s.Factories...) {
		home := f.Name
		if i == 0 {
			home = ""
		}
		for k, table := range [][][]float64{f.Customers.Penalties, f.Products.Penalties} {
			for l, row := range table {
				for p, x := range row {
					t.add(home, string([]role{customer, product}[k]), strconv.Itoa(l+1), strconv.Itoa(p+1), sheet.Format(x))
				}
			}
		}
	}
	return t
}
