package table

import (
	"bytes"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// WorkbookFields lists the fields of a shop that [WriteXLSX] holds, as in "Stage.Machines".
func WorkbookFields() []string {
	fields := append(CSVFields(), "Customers.Penalties", "Products.Penalties", "Stage.Equipment", "Calendar.Closed", "Calendar.Open")
	for _, c := range stageColumns {
		fields = append(fields, strings.Fields(c.fields)...)
	}
	for _, s := range settings {
		fields = append(fields, strings.Fields(s.fields)...)
	}
	return fields
}

// WriteXLSX writes a workbook that holds all of a shop and serves as a template.
// It reads the workbook back, and refuses one that would come back as another shop.
func WriteXLSX(s *shop.Shop) ([]byte, error) {
	want, err := spelledOut(s).MarshalJSON()
	if err != nil {
		return nil, err
	}
	return plainOrMarked(func(marked bool) ([]byte, error) {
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
	c.Calendar.Closed, c.Calendar.Open = spelledOutPeriods(s.Calendar.Closed), spelledOutPeriods(s.Calendar.Open)
	for i, f := range s.Factories {
		c.Factories[i] = spelledOut(f)
		c.Factories[i].Name = s.FactoryName(i)
	}
	for k := range c.Stages {
		st := &c.Stages[k]
		st.Name, st.Machines = s.StageName(k), model.MachineCount(*st)
		st.Equipment, st.Hours = spelledOutMachines(st.Equipment), spelledOutHours(st.Hours)
		busy, dates := make([]float64, st.Machines), make([]shop.Date, st.Machines)
		copy(busy, st.BusyUntil)
		for m, d := range st.BusyUntilDates[:min(len(st.BusyUntilDates), st.Machines)] {
			dates[m] = shop.Date(dateText(d))
		}
		st.BusyUntil, st.BusyUntilDates = trimZeros(busy), trimZeros(dates)
	}
	simplifyRoutes(&c)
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
	for n := len(list); n > 0; n-- {
		if list[n-1] != zero {
			return list[:n]
		}
	}
	return nil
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
	sheets := []*sheet.Sheet{&jobs.Sheet, &stages.Sheet, &settingsTab(s).Sheet, &machinesTab(s).Sheet, &hoursTab(s).Sheet}
	sheets = append(sheets, setups...)
	if penalties := penaltiesTab(s); len(penalties.Rows) > 1 {
		sheets = append(sheets, &penalties.Sheet)
	}
	return append(sheets, guideTab()), nil
}

func guideTab() *sheet.Sheet {
	t := &tab{Sheet: sheet.Sheet{Name: guideSheet}}
	t.add("Sheet", "What to enter")
	t.add("Jobs", "A row for each job, and a column of mean times for each stage. An empty cell skips the stage.")
	var helps []string
	for _, c := range jobColumns {
		if c.help != "" {
			helps = append(helps, c.help)
		}
	}
	t.add("Jobs", strings.Join(helps, " "))
	t.add("Jobs", "For routes of their own, give a row for each operation: job, step, stage, machine, time and wait. "+
		"Rows of one job and step are alternatives.")
	t.add("Jobs", "For a spread, add a column such as Paint sd or Paint cv, or Paint min, Paint likely and Paint max.")
	for _, c := range stageColumns {
		if c.help != "" {
			t.add("Stages", c.help)
		}
	}
	t.add("Settings", "What holds for the whole shop. Empty values are left out.")
	t.add("Machines", "A row for each machine of a stage whose machines differ. Jobs may then have a column of times for each machine.")
	t.add("Machines", "speed and shifts replace the stage's. last family is the one from which the machine's first setup starts.")
	t.add("Hours", "Maintenance and overtime: state is closed or open, from and to are dates, or numbers if there is no start.")
	t.add("Hours", "Name a machine or a stage, or neither for all. A day alone is that whole day, and closed wins over open.")
	t.add("Levels",
		"Add this sheet, with the columns customer and level, to rank the names in a customer column of Jobs. Likewise for product.")
	return &t.Sheet
}

// stageTabs returns the stages sheet, and a sheet for each stage's setups.
func stageTabs(s *shop.Shop) (stages *tab, setups []*sheet.Sheet) {
	columns := writtenColumns(stageColumns)
	header := []string{string(stage), string(step)}
	for _, c := range columns {
		header = append(header, c.name())
	}
	stages = newTab("Stages", s, header...)
	for _, f := range parts(s) {
		for k, st := range f.Stages {
			row := &stageRow{Stage: &st}
			if u := st.Setups; u != nil {
				// A stage's name may be too long for a sheet's, or hold marks that it cannot.
				row.setupsSheet, row.rule = "Setups "+strconv.Itoa(len(setups)+1), setupRule{law: u.Law, needJob: u.NeedJob}
				setups = append(setups, setupsTab(row.setupsSheet, f, u))
			}
			cells := []string{f.Name, st.Name, strconv.Itoa(k + 1)}
			for _, c := range columns {
				cells = append(cells, c.write(row))
			}
			stages.add(cells...)
		}
	}
	return stages, setups
}

func setupsTab(name string, f *shop.Shop, u *shop.Setups) *sheet.Sheet {
	corner, labels := family, setupLabels(f, u)
	if u.Families == nil {
		corner = job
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
		free := []string{firstRow, "start", "initial", "idle"}
		free = slices.DeleteFunc(free, func(label string) bool { return taken.find(label) >= 0 })
		row(append(free, firstRow)[0], u.First)
	}
	return &t.Sheet
}

func settingsTab(s *shop.Shop) *tab {
	t := newTab("Settings", s, "setting", "value", "meaning")
	for _, setting := range settings {
		t.add("", setting.name(), setting.write(s), setting.help)
	}
	for _, f := range s.Factories {
		for _, setting := range settings[1:] { // a factory's name is in the first column
			if value := setting.write(f); value != "" {
				t.add(f.Name, setting.name(), value)
			}
		}
	}
	return t
}

func penaltiesTab(s *shop.Shop) *tab {
	t := newTab("Penalties", s, "kind", "level", "position", "penalty")
	for i, f := range append([]*shop.Shop{s}, s.Factories...) {
		plant := f.Name
		if i == 0 {
			plant = ""
		}
		for k, table := range [][][]float64{f.Customers.Penalties, f.Products.Penalties} {
			for l, row := range table {
				for p, x := range row {
					t.add(plant, string([]role{customer, product}[k]), strconv.Itoa(l+1), strconv.Itoa(p+1), sheet.Format(x))
				}
			}
		}
	}
	return t
}
