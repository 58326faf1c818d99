package table

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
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
	machinesColumn: "machines, number of machines, no of machines, machine count, parallel machines, count, maquinas, " +
		"numero de maquinas, nº de maquinas, nº maquinas, maschinen, anzahl, anzahl maschinen, maschinenanzahl",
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
			return s.at(problem.Missing, s.header.Number, -1, "no column names the stages: call one stage")
		}
		s.dropMargins()
		if err := s.checkWidths(); err != nil && !s.guessed {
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
		if s.guessed && !s.namesStageOf(whole) {
			s.reason = s.at(problem.Missing, 0, -1, "it names none of the shop's stages")
			continue
		}
		if err := b.addStageRows(whole, s); err != nil {
			return err
		}
	}
	return nil
}

func (s *side) namesStageOf(whole *shop.Shop) bool {
	column, _ := s.stageLayout()
	var names []string
	for _, f := range parts(whole) {
		for k := range f.Stages {
			names = append(names, f.StageName(k))
		}
	}
	known := newLookup(names)
	return slices.ContainsFunc(s.rows, func(row sheet.Row) bool {
		_, alike := known.loose[key(row.Cell(column))]
		return alike
	})
}

func (b *book) addStageRows(whole *shop.Shop, s *side) error {
	names, at := s.stageLayout()
	if names < 0 {
		return s.at(problem.Missing, s.header.Number, -1, "no column names the stages: call one stage")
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
				return s.at(problem.Conflict, row.Number, names,
					"%s is also about this stage: keep one row for each", s.where(first.Number))
			}
			found, rowOf[&f.Stages[k]] = true, row
			if err := b.readStage(s, row, at, f, &f.Stages[k]); err != nil {
				return err
			}
		}
		if !found {
			return s.at(problem.Unknown, row.Number, names,
				"the table of times has no stage %s: correct the name, or remove the row", sheet.Quote(row.Cell(names)))
		}
	}
	for i, header := range s.header.Cells {
		if name := stageColumns[word(withoutUnit(header))]; i != names && (name == "" || at[name] != i) && s.holdsTimes(i) {
			s.warnUnused(0, i,
				"the column was not used: a sheet of stages takes machines, law, cv, busy until, MTBF, MTTR, step and setups")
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
			s.warn(row.Number, -1,
				"the stages are in another order here, and that of the times was kept: add a column step to set the route")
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
		return s.at(problem.Missing, 0, column,
			"only %d of the %d stages have a step: give each a row and a step, or empty the column", numbered, len(order))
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
