package table

import (
	"cmp"
	"maps"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// stageLayout returns the column of names, or −1, and the others by what they hold.
func (s *side) stageLayout() (names int, at map[string]int) {
	names, at = -1, map[string]int{}
	for _, c := range stageColumns {
		at[c.name()] = -1
	}
	for i, header := range s.header.Cells {
		w := word(withoutUnit(header))
		k, known := stageColumnAt[w]
		if name := stageColumns[k].name(); known && at[name] < 0 && (name != "machines" || names >= 0 || s.holdsTimes(i)) {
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
	telling := []string{"machines", "law", "cv", "busy until", "MTBF", "setups", "speed", "efficiency", "shifts", "wait"}
	return named && !s.hasStages() || slices.ContainsFunc(telling, func(name string) bool { return at[name] >= 0 })
}

var errNoStageNames = problem.New(problem.Missing, "", "no column names the stages: call one stage")

// listStages notes which stages the sheets name, as those are stages even where no job visits them.
func (b *book) listStages() error {
	for _, s := range b.of(Stages) {
		names, at := s.stageLayout()
		if names < 0 {
			return s.fault(s.header.Number, -1, errNoStageNames)
		}
		s.dropMargins()
		if err := s.checkWidths(); err != nil && !s.guessed {
			return err
		}
		for _, row := range s.rows {
			b.listed[[2]string{row.Cell(at[string(factory)]), row.Cell(names)}] = true
			if noMachine[word(row.Cell(at["machines"]))] {
				b.waiting[[2]string{key(row.Cell(at[string(factory)])), key(row.Cell(names))}] = true
			}
		}
	}
	return nil
}

// needsNoMachine reports whether the sheets say so of a stage, before they are applied.
func (b *book) needsNoMachine(plant, stage string) bool {
	return len(b.waiting) > 0 && slices.ContainsFunc([]string{key(stage), key(withoutUnit(stage))}, func(name string) bool {
		return b.waiting[[2]string{"", name}] || b.waiting[[2]string{key(plant), name}]
	})
}

func stageNamesOf(f *shop.Shop) []string {
	names := make([]string, len(f.Stages))
	for k := range names {
		names[k] = f.StageName(k)
	}
	return names
}

// stageLookups finds the stages of each factory by name.
func stageLookups(whole *shop.Shop) map[*shop.Shop]lookup {
	lookups := map[*shop.Shop]lookup{}
	for _, f := range parts(whole) {
		lookups[f] = newLookup(stageNamesOf(f))
	}
	return lookups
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
		names = append(names, stageNamesOf(f)...)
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
		return s.fault(s.header.Number, -1, errNoStageNames)
	}
	if err := checkCells(len(s.rows), len(parts(whole))); err != nil && at[string(factory)] < 0 {
		return s.fault(0, -1, err)
	}
	plants, stagesOf := newFactoryLookup(whole), stageLookups(whole)
	rowOf := map[*shop.Stage]sheet.Row{}
	for _, row := range s.rows {
		plant, err := plants.of(s, row, at[string(factory)])
		if err != nil {
			return err
		}
		found := false
		for _, f := range parts(plant) {
			k := stagesOf[f].find(row.Cell(names))
			if k < 0 {
				continue
			}
			if first, again := rowOf[&f.Stages[k]]; again {
				return s.at(problem.Conflict, row.Number, names,
					"%s is also about this stage: keep one row for each", s.where(first.Number))
			}
			found, rowOf[&f.Stages[k]] = true, row
			if err := b.readStage(s, row, &stageRow{Stage: &f.Stages[k], factory: f, at: at}); err != nil {
				return err
			}
		}
		if !found {
			return s.at(problem.Unknown, row.Number, names,
				"the table of times has no stage %s: correct the name, or remove the row", sheet.Quote(row.Cell(names)))
		}
	}
	s.warnOfUnused("a sheet of stages takes step, "+readColumns(stageColumns), append(slices.Collect(maps.Values(at)), names)...)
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
		order[k] = k
		switch {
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
		if len(f.Jobs[j].Route) == 0 {
			f.Jobs[j].Operations = permuted(f.Jobs[j].Operations, order)
		}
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
