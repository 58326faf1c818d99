package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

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
			return s.at(problem.Missing, row.Number, max(between, repair), "breakdowns need both MTBF and MTTR: give both, or neither")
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
		return s.at(problem.Invalid, row.Number, i, "there are %d entries for %d machines: give at most one for each", len(list), machines)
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
	rule := setupRule{fault: s.at(problem.Missing, row.Number, max(at[setupLawColumn], at[needJobColumn]),
		"the stage has no setups: add a sheet of them, or empty the cell")}
	if rule.law, err = s.law(row, at[setupLawColumn], row.Cell(at[setupLawColumn])); err != nil {
		return err
	}
	if cell, known := row.Cell(at[needJobColumn]), false; cell != "" {
		if rule.needJob, known = answers[word(cell)]; !known {
			return s.fault(row.Number, at[needJobColumn], problem.New(problem.Invalid, "",
				"the cell is neither yes nor no: write one of them"))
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
		return s.at(problem.Unknown, row.Number, at[setupsColumn],
			"there is no sheet %s: name the sheet that holds the stage's setups, or empty the cell", sheet.Quote(name))
	}
	b.sides[i].kind, b.sides[i].claimed, b.ranks[stageOf{f, st.Name}] = Setups, true, rankOfStage
	st.Setups, err = b.readSetups(b.sides[i], f)
	return err
}
