package history

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// none stands for a column that is not there. Its cells are blank.
const none = sheet.MaxCells

// layout says where a sheet holds what.
type layout struct {
	*sheet.Sheet
	header sheet.Row
	rows   []sheet.Row
	// stage is none in the wide form.
	stage, job, factory int
	// series has one entry in the long form, and one for each stage in the wide.
	series []series
	// roles is indexed by column.
	roles map[int]string
	// named holds the columns that the user gave a role.
	named    map[int]bool
	warnings []error
}

// series is a column of actual times, with that of the planned ones. Its stage is empty in the long form.
type series struct {
	stage           string
	actual, planned int
}

// findLayout looks for the header below any title.
func findLayout(s *sheet.Sheet, o Options) (*layout, error) {
	const deepest = 20
	var first *layout
	var missing error
	for i := 0; i < min(len(s.Rows)-1, deepest); i++ {
		l := &layout{Sheet: s, header: s.Rows[i], rows: s.Rows[i+1:], roles: map[int]string{}, named: map[int]bool{}}
		if n := l.header.Width(); n > sheet.MaxStages {
			return nil, s.At(l.header.Number, "", "%d columns are past the limit of %d: check the file", n, sheet.MaxStages)
		}
		switch err := l.findRoles(o); {
		case err == nil && l.stage != none && l.series[0].actual != none:
			return l, nil
		case first == nil && l.looksLikeHeader():
			first, missing = l, err
		}
	}
	switch {
	case first == nil:
		return nil, s.At(0, "",
			"there is no header with times below it: start with a row such as stage,actual,planned,job, or with the stages' names")
	case missing != nil:
		return nil, missing
	}
	return first, first.readAsWide()
}

func (l *layout) looksLikeHeader() bool {
	if 2*l.header.Width() <= l.rows[0].Width() {
		return false
	}
	blank := func(row sheet.Row) bool { return !slices.ContainsFunc(row.Cells, isTime) }
	// A title may reach the last column, but a fuller row of names follows it.
	const reach = 3
	for _, row := range l.rows[:min(len(l.rows)-1, reach)] {
		if blank(row) && len(slices.DeleteFunc(slices.Clone(row.Cells), isBlank)) > l.header.Filled() && row.Cell(0) != "" {
			return false
		}
	}
	// Stages may be numbered, but then a job's column shows the header. A title has the header below it.
	spansNextRow := l.header.Width() >= l.rows[0].Width() && l.header.Width() > 1
	return (blank(l.header) || l.job != none) && (!blank(l.rows[0]) || spansNextRow)
}

func isTime(cell string) bool { return sheet.IsNumber(cell) || sheet.IsDuration(cell) }

// findRoles gives out the roles of the long form: first as the user names them, then by the usual names.
func (l *layout) findRoles(o Options) (err error) {
	at := map[string]int{}
	for _, c := range o.Columns {
		i := slices.IndexFunc(l.header.Cells, func(cell string) bool { return nameKey(cell) == nameKey(c.Name) })
		if i < 0 {
			i = slices.IndexFunc(l.header.Cells, func(cell string) bool { return stageKey(cell) == nameKey(c.Name) })
		}
		if i < 0 {
			err = problem.At(l.Cell(l.header.Number, ""), problem.New(problem.Unknown, "columns",
				"there is no column %s for the role %s: use one of %s", sheet.Quote(c.Name), c.Role, list(l.header.Cells)))
			continue
		}
		at[c.Role], l.roles[i], l.named[i] = i, c.Role, true
	}
	byKey := map[string]int{}
	for i, cell := range slices.Backward(l.header.Cells) {
		if name, _ := splitHeader(cell); !l.named[i] {
			byKey[headerKey(name)] = i
		}
	}
	find := func(role string) int {
		if i, ok := at[role]; ok {
			return i
		}
		for _, name := range usualNames[role] {
			if i, ok := byKey[name]; ok {
				l.roles[i] = role
				return i
			}
		}
		return none
	}
	l.stage, l.job, l.factory = find(roleStage), find(roleJob), find(roleFactory)
	if l.stage != none && !l.named[l.stage] && l.holdsTimes(l.stage) {
		// Of "Operation" with numbers and "Work centre" with names, the second is the stage, as in a shop's table.
		for _, name := range usualNames[roleStage] {
			if i, ok := byKey[name]; ok && l.rows[0].Cell(i) != "" && !l.holdsTimes(i) {
				delete(l.roles, l.stage)
				l.stage, l.roles[i] = i, roleStage
				break
			}
		}
	}
	l.series = []series{{actual: find(roleActual), planned: find(rolePlanned)}}
	return err
}

// readAsWide reads a header that lacks the long form's stage or time as a column for each stage.
func (l *layout) readAsWide() error {
	askFor := func(role string) error {
		setting := problem.Setting{Field: "columns", Value: role + "=NAME"}
		return problem.New(problem.Missing, "columns", "give %s, with one of %s", setting, list(l.header.Cells))
	}
	only := &l.series[0]
	switch {
	case l.stage != none && (l.named[l.stage] || !l.holdsTimes(l.stage)):
		return l.At(l.header.Number, "", "no column is known to hold the actual times: %w", askFor(roleActual))
	case only.actual != none && (l.named[only.actual] || only.planned != none || l.saysActual(only.actual) || l.timeColumns() == 1):
		only.stage = l.header.Cell(only.actual)
		l.warnings = append(l.warnings,
			problem.Phrase("no column is known to hold the stage, so all rows count as one: %v", askFor(roleStage)))
		return nil
	}
	maps.DeleteFunc(l.roles, func(i int, _ string) bool { return !l.named[i] && i != l.job && i != l.factory })
	l.stage, l.series = none, nil
	index := map[string]int{}
	for i, cell := range l.header.Cells {
		name, _ := cutUnit(cell)
		if l.roles[i] != "" || !l.holdsTimes(i) {
			continue
		}
		if err := sheet.CheckCell(cell); err != nil {
			return l.Fault(sheet.Row{}, l.header, i, err)
		}
		if name == "" || namesNoStage(name) || slices.Contains(usualNames[roleJob], headerKey(name)) {
			l.warnings = append(l.warnings, l.Fault(l.header, sheet.Row{}, i, errNoStage))
			continue
		}
		stage, role := cutRole(name)
		k, seen := index[nameKey(stage)]
		if !seen {
			k, index[nameKey(stage)] = len(l.series), len(l.series)
			l.series = append(l.series, series{stage, none, none})
		}
		slot := &l.series[k].actual
		if role == rolePlanned {
			slot = &l.series[k].planned
		}
		if *slot != none {
			return l.At(l.header.Number, cell, "it repeats column %d: rename or remove one", *slot+1)
		}
		*slot, l.roles[i] = i, role+" of "+stage
	}
	for k, s := range l.series {
		if s.actual == none { // so the word was part of a name, as in "Plan review"
			name, _ := cutUnit(l.header.Cell(s.planned))
			l.series[k], l.roles[s.planned] = series{name, s.planned, none}, roleActual+" of "+name
		}
	}
	if len(l.series) == 0 {
		return l.At(l.header.Number, "", "no column holds times: give the columns stage and actual, or a column for each stage")
	}
	return nil
}

// saysActual tells "actual" from a word like "time", which may head a wide table's dates.
func (l *layout) saysActual(i int) bool {
	name, _ := splitHeader(l.header.Cell(i))
	return slices.Contains(withTimeWords(actualWords), headerKey(name))
}

func (l *layout) timeColumns() (n int) {
	for i, cell := range l.header.Cells {
		if i != l.job && l.holdsTimes(i) && !namesNoStage(cell) {
			n++
		}
	}
	return n
}

// holdsTimes reports whether at least half of what a column begins with is times. Broken cells may be either.
func (l *layout) holdsTimes(i int) bool {
	const enough = 200
	times, others, broken := 0, 0, 0
	for _, row := range l.rows {
		switch cell := row.Cell(i); {
		case isBlank(cell):
		case sheet.IsBroken(cell):
			broken++
		case isTime(cell):
			times++
		default:
			others++
		}
		if times+others+broken == enough {
			break
		}
	}
	return times+broken > 0 && times >= others
}

func (l *layout) columns() (columns []Column) {
	for i, name := range l.header.Cells {
		if name != "" {
			columns = append(columns, Column{name, cmp.Or(l.roles[i], roleIgnore)})
		}
	}
	return columns
}

// isBlank also takes what people and programs write for a missing value.
func isBlank(cell string) bool {
	blanks := []string{"", "-", "–", "—", "?", "na", "n/a", "#n/a", "#nv", "#n/d", "nan", "null", "none"}
	return slices.Contains(blanks, strings.ToLower(cell))
}
