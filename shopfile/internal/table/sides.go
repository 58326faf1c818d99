package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// Kind is what a sheet holds.
type Kind string

// The kinds of sheets beside the times.
const (
	Jobs      Kind = "jobs"
	Setups    Kind = "setups"
	Stages    Kind = "stages"
	Machines  Kind = "machines"
	Hours     Kind = "hours"
	Levels    Kind = "levels"
	Settings  Kind = "settings"
	Penalties Kind = "penalties"
	times     Kind = "times"
	other     Kind = ""
)

// guideSheet explains the template, and is not read.
const guideSheet = "flowcast guide"

// side is a sheet other than the times.
type side struct {
	*frame
	kind Kind
	// stage is the one to which setups were said to apply.
	stage string
	// given is set for a file of its own.
	given bool
	// guessed is set where only the content told the kind.
	guessed bool
	used    bool
	// reason says why a sheet that was guessed was not used.
	reason  error
	numbers sheet.Numbers
	// doubted is set once a warning has been given about its decimal mark.
	doubted bool
	// warned marks the columns of whose cells a warning has told.
	warned map[int]bool
	// claimed is set for setups that a stages sheet names.
	claimed bool
	// matrix is nil until the setups are read.
	matrix *matrix
}

func (b *book) of(kind Kind) (sides []*side) {
	for _, s := range b.sides {
		if s.kind == kind {
			sides = append(sides, s)
		}
	}
	return sides
}

var sheetNames = index(map[Kind]string{
	times:    timeWords + ", routing, routings, operations, arbeitsplan",
	Jobs:     "jobs, job, orders, trabajos, pedidos, ordenes, auftrage",
	Settings: "settings, setting, parameters, ajustes, configuracion, parametros, einstellungen, parameter",
	Stages:   "stages, etapas, stufen",
})

// hoursSheets name a sheet of closures and overtime. One called Hours may also hold the times.
var hoursSheets = set("hours, calendar, exceptions, closures, horas, calendario, stunden, kalender, ausnahmen")

func (b *book) newSide(s *sheet.Sheet) (*side, error) {
	f, err := newFrame(s, nil)
	if err != nil {
		return nil, err
	}
	side := &side{frame: f, numbers: b.plainNumbers(), warned: map[int]bool{}}
	for _, row := range f.rows {
		for i := range row.Cells {
			side.numbers.Learn(row, i)
		}
	}
	return side, nil
}

// classify goes by a sheet's columns, and then by its name.
func (s *side) classify() {
	named, noJobs := sheetNames[word(s.sheet.Name)], s.column(job) < 0
	switch {
	case named == Settings, s.find(settingColumn) >= 0 && s.find(valueColumn) >= 0:
		s.kind = Settings
	case noJobs && s.find(set("penalty")) >= 0 && s.find(set("position")) >= 0:
		s.kind = Penalties
	case noJobs && s.find(levelColumn) >= 0 && s.levelsOf() != nil:
		s.kind = Levels
	case noJobs && s.describesHours(hoursSheets[word(s.sheet.Name)]):
		s.kind = Hours
	case noJobs && named != Stages && s.describesMachines():
		s.kind, s.guessed = Machines, !machineHeadings[word(s.sheet.Name)]
	case noJobs && s.describesStages(named == Stages):
		s.kind, s.guessed = Stages, named != Stages && !stageNames[word(s.sheet.Name)]
	case namesSetups(s.sheet.Name):
		s.kind = Setups
	case named == other && (s.isMatrix() || s.asSetupList() != nil):
		s.kind, s.guessed = Setups, true
	case noJobs && s.find(beginHeadings) >= 0 && s.find(endHeadings) >= 0:
		// A week's working hours are no table of times, whatever the sheet is called.
	case named == times, named == Jobs:
		s.kind = named
	}
}

// hasStages reports whether the sheet could be the table of times.
func (s *side) hasStages() bool {
	names := s.names()
	for i, header := range s.header.Cells {
		if owner, _ := splitPart(header); i != names && s.role(i) == unknown && roleOf(owner) != release && s.holdsTimes(i) {
			return true
		}
	}
	return false
}

// sortSheets returns the sheet of times, and keeps the others as sides.
func (b *book) sortSheets(sheets []*sheet.Sheet) (*sheet.Sheet, error) {
	if len(sheets) == 1 && b.Sheet == "" {
		return sheets[0], nil
	}
	var names []string
	for _, s := range sheets {
		names = append(names, s.Name)
	}
	asked := newLookup(names).find(b.Sheet)
	if n, ok := sheet.Number(b.Sheet); ok && asked < 0 && n <= float64(len(sheets)) {
		asked = int(n) - 1
	}
	switch {
	case b.Sheet != "" && sheets[0].Separator != 0:
		return nil, problem.New(problem.Conflict, "", "it is no workbook, and has no sheets: leave %v out", sheetOption)
	case b.Sheet != "" && asked < 0:
		return nil, problem.New(problem.Unknown, "",
			"there is no sheet %s: give %v one of %s", sheet.Quote(b.Sheet), sheetOption, listNames(names))
	}
	for i, s := range sheets {
		if i == asked || len(s.Rows) == 0 || s.Name == guideSheet || b.ignores(s.Name) {
			continue
		}
		side, err := b.newSide(s)
		if err != nil {
			return nil, err
		}
		side.classify()
		b.sides = append(b.sides, side)
	}
	defer b.guessJobs()
	if asked >= 0 {
		return sheets[asked], nil
	}
	if len(b.sides) == 0 {
		return nil, errEmpty
	}
	main := slices.MaxFunc(b.sides, func(p, q *side) int { return cmp.Compare(p.timesScore(), q.timesScore()) })
	b.sides = slices.DeleteFunc(b.sides, func(s *side) bool { return s == main })
	return main.sheet, nil
}

// timesScore ranks the sheets for holding the times.
func (s *side) timesScore() (points int) {
	for _, has := range []bool{
		s.kind == times || s.kind == Jobs || s.kind == other, !s.sheet.Hidden, s.hasStages(),
		s.kind == times, s.kind == Jobs, s.names() >= 0 || s.jobsAreColumns(),
	} {
		points *= 2
		if has {
			points++
		}
	}
	return points
}

func (b *book) ignores(name string) (found bool) {
	for _, c := range b.choices {
		if c.option == ignoreOption && key(c.name) == key(name) {
			c.used, found = true, true
		}
	}
	return found
}

// guessJobs takes for a table of jobs any sheet that names jobs and has no stages.
func (b *book) guessJobs() {
	for _, s := range b.sides {
		if s.kind == other && !s.sheet.Hidden && s.column(job, label) >= 0 && !s.hasStages() {
			s.kind, s.guessed = Jobs, true
		} else if s.kind == Jobs {
			s.guessed = s.hasStages()
		}
	}
}

// addSides takes in the files beside the main one: each sheet of setups, or else a file's first sheet.
func (b *book) addSides() error {
	for _, file := range b.Sides {
		if !slices.Contains([]Kind{Jobs, Setups, Stages, Machines, Hours, Levels, Settings}, file.Kind) {
			return problem.New(problem.Unknown, "tables",
				"%s is no kind of table: give jobs, setups, stages, machines, hours, levels or settings", sheet.Quote(string(file.Kind)))
		}
		taken := 0
		for i, s := range file.Sheets {
			if len(s.Rows) == 0 && (taken > 0 || i < len(file.Sheets)-1) {
				continue
			}
			side, err := b.newSide(s)
			if err != nil {
				return err
			}
			taken++
			if taken == 1 || file.Kind == Setups && file.Stage == "" {
				side.kind, side.stage, side.given = file.Kind, file.Stage, true
			}
			b.sides = append(b.sides, side)
		}
	}
	return nil
}

func (b *book) warnOfSides() {
	for _, s := range b.sides {
		switch _, cause := problem.Split(s.reason); {
		case s.used:
			b.warnings = append(b.warnings, s.sheet.Doubts()...)
		case cause != nil:
			s.warnings = nil
			s.warnUnused(0, -1, "the sheet was not used, as it does not fit as a table of %s (%v)", s.kind, cause)
		default:
			s.warnings = nil
			s.warnUnused(0, -1, "the sheet was not used: give %v if it holds the times, or %v to silence this", sheetOption, ignoreOption)
		}
		b.warnings = append(b.warnings, s.warnings...)
	}
}

// entries splits a cell that holds a list.
func entries(cell string) []string {
	list := strings.Split(strings.NewReplacer("\n", ";", "|", ";").Replace(cell), ";")
	for i := range list {
		list[i] = strings.TrimSpace(list[i])
	}
	return list
}
