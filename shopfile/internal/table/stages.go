package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/calendar"
	"github.com/flowcast/flowcast/internal/sheet"
	"github.com/flowcast/flowcast/shop"
)

// The columns of a stages sheet, as the template heads them.
const (
	machinesColumn = "machines"
	lawColumn      = "law"
	cvColumn       = "cv"
	busyColumn     = "busy until"
	mtbfColumn     = "MTBF"
	mttrColumn     = "MTTR"
	setupsColumn   = "setups"
	setupLawColumn = "setup law"
	needJobColumn  = "setups need job"
)

// maxMachines is the bound that shop.Validate sets, checked here too for the sake of the place.
const maxMachines = 10_000

var stageColumns = index(map[string]string{
	machinesColumn:  "machines, number of machines, no of machines, machine count, parallel machines, count, maquinas, numero de maquinas, nº de maquinas, nº maquinas, maschinen, anzahl, anzahl maschinen, maschinenanzahl",
	lawColumn:       lawWords,
	cvColumn:        "cv, cv %",
	busyColumn:      "busy until, free from, free at, available from, ocupada hasta, ocupado hasta, belegt bis, frei ab",
	mtbfColumn:      "mtbf, mean time between failures, time between failures, tiempo medio entre fallos",
	mttrColumn:      "mttr, mean time to repair, repair time, tiempo medio de reparacion, reparaturzeit",
	setupsColumn:    "setups, setup sheet, setups sheet",
	setupLawColumn:  "setup law, setups law",
	needJobColumn:   "setups need job, setup needs job, need job",
	string(step):    stepWords,
	string(factory): factoryWords,
})

// stageLayout returns the column of names, or −1, and the others by what they hold.
func (s *side) stageLayout() (names int, at map[string]int) {
	names, at = -1, map[string]int{}
	for _, name := range stageColumns {
		at[name] = -1
	}
	for i, header := range s.header.Cells {
		w := word(withoutUnit(header))
		if name := stageColumns[w]; name != "" && at[name] < 0 && (name != machinesColumn || names >= 0 || s.holdsTimes(i)) {
			at[name] = i
		} else if names < 0 && (stageNames[w] || roleOf(header) == label || header == "" && i == s.corner()) {
			names = i
		}
	}
	return names, at
}

func (s *side) describesStages(named bool) bool {
	names, at := s.stageLayout()
	if names < 0 || s.asLong() != nil || !named && !stageNames[word(s.header.Cells[names])] && !stageNames[word(s.sheet.Name)] {
		return false
	}
	return named && !s.hasStages() || slices.ContainsFunc([]string{machinesColumn, lawColumn, cvColumn, busyColumn, mtbfColumn, setupsColumn}, func(name string) bool { return at[name] >= 0 })
}

// listStages notes which stages the sheets name, as those are stages even where no job visits them.
func (b *book) listStages() error {
	for _, s := range b.of(Stages) {
		names, at := s.stageLayout()
		if names < 0 {
			return s.at(s.header.Number, -1, "no column names the stages: call one stage")
		}
		s.dropMargins()
		if err := s.checkWidths(); err != nil {
			return err
		}
		for _, row := range s.rows {
			b.listed[[2]string{row.Cell(at[string(factory)]), row.Cell(names)}] = true
		}
	}
	return nil
}

func stageLookup(f *shop.Shop) lookup {
	names := make([]string, len(f.Stages))
	for k := range names {
		names[k] = f.StageName(k)
	}
	return newLookup(names)
}

func (b *book) addStages(whole *shop.Shop) error {
	for _, s := range b.of(Stages) {
		if err := b.addStageRows(whole, s); err != nil {
			return err
		}
	}
	return nil
}

func (b *book) addStageRows(whole *shop.Shop, s *side) error {
	names, at := s.stageLayout()
	if names < 0 {
		return s.at(s.header.Number, -1, "no column names the stages: call one stage")
	}
	if err := checkCells(len(s.rows), len(parts(whole))); err != nil && at[string(factory)] < 0 {
		return s.fault(0, -1, err)
	}
	homes, stagesOf := newHomes(whole), map[*shop.Shop]lookup{}
	for _, f := range parts(whole) {
		stagesOf[f] = stageLookup(f)
	}
	rowOf := map[*shop.Stage]sheet.Row{}
	for _, row := range s.rows {
		home, err := homes.of(s, row, at[string(factory)])
		if err != nil {
			return err
		}
		found := false
		for _, f := range parts(home) {
			k := stagesOf[f].find(row.Cell(names))
			if k < 0 {
				continue
			}
			if first, again := rowOf[&f.Stages[k]]; again {
				return s.at(row.Number, names, "%s is also about this stage: keep one row for each", s.where(first.Number))
			}
			found, rowOf[&f.Stages[k]] = true, row
			if err := b.readStage(s, row, at, f, &f.Stages[k]); err != nil {
				return err
			}
		}
		if !found {
			return s.at(row.Number, names, "the table of times has no stage %s: correct the name, or remove the row", sheet.Quote(row.Cell(names)))
		}
	}
	for i, header := range s.header.Cells {
		if name := stageColumns[word(withoutUnit(header))]; i != names && (name == "" || at[name] != i) && s.holdsTimes(i) {
			s.warn(0, i, "the column was not used: a sheet of stages takes machines, law, cv, busy until, MTBF, MTTR, step and setups")
		}
	}
	s.used = true
	for _, f := range parts(whole) {
		if err := s.orderStages(f, rowOf, at[string(step)]); err != nil {
			return err
		}
	}
	return nil
}

// orderStages follows the column of steps. Without one the order is that of the times.
func (s *side) orderStages(f *shop.Shop, rowOf map[*shop.Stage]sheet.Row, column int) (err error) {
	order, steps, numbered, last := make([]int, len(f.Stages)), make([]float64, len(f.Stages)), 0, 0
	for k := range f.Stages {
		row, listed := rowOf[&f.Stages[k]]
		switch order[k] = k; {
		case row.Cell(column) != "":
			if steps[k], err = s.number(row, column); err != nil {
				return err
			}
			numbered++
		case listed && row.Number < last:
			s.warn(row.Number, -1, "the stages are in another order here, and that of the times was kept: add a column step to set the route")
			last = -1
		}
		if last >= 0 {
			last = max(last, row.Number)
		}
	}
	switch {
	case numbered == 0:
		return nil
	case numbered < len(order):
		return s.at(0, column, "only %d of the %d stages have a step: give each a row and a step, or empty the column", numbered, len(order))
	}
	slices.SortStableFunc(order, func(p, q int) int { return cmp.Compare(steps[p], steps[q]) })
	f.Stages = permuted(f.Stages, order)
	for j := range f.Jobs {
		f.Jobs[j].Operations = permuted(f.Jobs[j].Operations, order)
	}
	return nil
}

func permuted[T any](list []T, order []int) []T {
	out := make([]T, len(order))
	for k, from := range order {
		out[k] = list[from]
	}
	return out
}

func (b *book) readStage(s *side, row sheet.Row, at map[string]int, f *shop.Shop, st *shop.Stage) (err error) {
	if i := at[machinesColumn]; row.Cell(i) != "" {
		if st.Machines, err = s.count(row, i, maxMachines); err != nil {
			return err
		}
	}
	if law, err := s.stageLaw(row, at[lawColumn], at[cvColumn]); err != nil {
		return err
	} else if !law.IsZero() {
		st.Law = law
	}
	if between, repair := at[mtbfColumn], at[mttrColumn]; row.Cell(between) != "" || row.Cell(repair) != "" {
		if row.Cell(between) == "" || row.Cell(repair) == "" {
			return s.at(row.Number, max(between, repair), "breakdowns need both MTBF and MTTR: give both, or neither")
		}
		x, errX := b.time(s, row, between, s.header.Cell(between))
		y, errY := b.time(s, row, repair, s.header.Cell(repair))
		if st.Breakdowns, err = (&shop.Breakdowns{Between: x, Repair: y}), cmp.Or(errX, errY); err != nil {
			return err
		}
	}
	return cmp.Or(b.readBusy(s, row, at[busyColumn], st), b.readStageSetups(s, row, at, f, st))
}

func (s *side) stageLaw(row sheet.Row, law, cv int) (dist.Law, error) {
	text := row.Cell(law)
	if row.Cell(cv) != "" {
		cell, percent := strings.CutSuffix(row.Cell(cv), "%")
		x, err := s.number(replaced(row, cv, strings.TrimSpace(cell)), cv)
		if err != nil {
			return dist.Law{}, err
		}
		if percent || strings.Contains(s.header.Cells[cv], "%") {
			x /= 100
		}
		if x >= doubtfulCV {
			s.warn(row.Number, cv, doubtfulCVText, x)
		}
		text, law = cmp.Or(text, "lognormal")+":cv="+sheet.Format(x), cv
	}
	return s.law(row, law, text)
}

func (s *side) law(row sheet.Row, i int, text string) (law dist.Law, err error) {
	if text != "" {
		law, err = dist.Parse(inEnglish(text))
	}
	return law, s.fault(row.Number, i, err)
}

// replaced is the row with another text in cell i.
func replaced(row sheet.Row, i int, text string) sheet.Row {
	row.Cells = slices.Clone(row.Cells)
	row.Cells[i] = text
	return row
}

// readBusy reads a time or a date for each machine from the first on, with semicolons between.
func (b *book) readBusy(s *side, row sheet.Row, i int, st *shop.Stage) error {
	if row.Cell(i) == "" {
		return nil
	}
	list := entries(row.Cell(i))
	switch machines := max(st.Machines, 1); {
	case len(list) > machines:
		return s.at(row.Number, i, "there are %d entries for %d machines: give at most one for each", len(list), machines)
	case len(list) == 1 && machines > 1:
		s.warn(row.Number, i, "only the first of %d machines was taken to be busy: give an entry for each, with ; between", machines)
	}
	st.BusyUntil, st.BusyUntilDates = nil, nil
	for m, text := range list {
		if calendar.IsDate(text) {
			date, err := calendar.ParseDate(text, b.order)
			if err != nil {
				return s.fault(row.Number, i, err)
			}
			st.BusyUntilDates = append(append(st.BusyUntilDates, make([]shop.Date, m-len(st.BusyUntilDates))...), shop.Date(date.String()))
		} else if text != "" {
			t, err := b.time(s, replaced(row, i, text), i, s.header.Cell(i))
			if err != nil {
				return err
			}
			st.BusyUntil = append(append(st.BusyUntil, make([]float64, m-len(st.BusyUntil))...), t)
		}
	}
	st.BusyUntil = trimZeros(st.BusyUntil)
	return nil
}

// readStageSetups reads the sheet that the row names, and notes the law and the rule for any other.
func (b *book) readStageSetups(s *side, row sheet.Row, at map[string]int, f *shop.Shop, st *shop.Stage) (err error) {
	rule := setupRule{fault: s.at(row.Number, max(at[setupLawColumn], at[needJobColumn]), "the stage has no setups: add a sheet of them, or empty the cell")}
	if rule.law, err = s.law(row, at[setupLawColumn], row.Cell(at[setupLawColumn])); err != nil {
		return err
	}
	if cell, known := row.Cell(at[needJobColumn]), false; cell != "" {
		if rule.needJob, known = answers[word(cell)]; !known {
			return s.fault(row.Number, at[needJobColumn], errors.New("the cell is neither yes nor no: write one of them"))
		}
	}
	if rule.needJob || !rule.law.IsZero() {
		b.rules[stageOf{f, st.Name}] = rule
	}
	name := row.Cell(at[setupsColumn])
	if name == "" {
		return nil
	}
	i := slices.IndexFunc(b.sides, func(other *side) bool { return strings.EqualFold(other.sheet.Name, name) })
	if i < 0 {
		return s.at(row.Number, at[setupsColumn], "there is no sheet %s: name the sheet that holds the stage's setups, or empty the cell", sheet.Quote(name))
	}
	b.sides[i].kind, b.sides[i].claimed, b.ranks[stageOf{f, st.Name}] = Setups, true, rankOfStage
	st.Setups, err = b.readSetups(b.sides[i], f)
	return err
}
