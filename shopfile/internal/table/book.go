// Package table turns sheets into a shop, and back. Reading sorts the sheets by
// what they hold, brings the times to a row for each job, gives each column its
// role, reads the cells, and then adds what the other sheets say.
package table

import (
	"cmp"
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// Options are as in package shopfile.
type Options struct {
	Columns              []Column
	Stages, Ignore       []string
	Transpose, Header    *bool
	PerUnit, Sheet       string
	Decimal, Unit, Dates string
	Sides                []Side
}

// The options that messages name.
var (
	columnsOption     = problem.Setting{Field: "columns"}
	stagesOption      = problem.Setting{Field: "stages"}
	ignoreOption      = problem.Setting{Field: "ignore"}
	transposeOption   = problem.Setting{Field: "transpose"}
	headerOption      = problem.Setting{Field: "header"}
	perUnitOption     = problem.Setting{Field: "per_unit"}
	sheetOption       = problem.Setting{Field: "sheet"}
	decimalOption     = problem.Setting{Field: "decimal"}
	unitOption        = problem.Setting{Field: "unit"}
	setupTableOption  = problem.Setting{Field: "setup_table"}
	stagesTableOption = problem.Setting{Field: "stages_table"}
	machinesOption    = problem.Setting{Field: "stage.machines"}
)

// Side is a file that is given beside the main one.
type Side struct {
	Kind Kind
	// Stage is the one stage to which setups apply, or empty.
	Stage  string
	Sheets []*sheet.Sheet
}

// Reading is a shop, and how it was read.
type Reading struct {
	Shop *shop.Shop
	// Columns are those that are not stages.
	Columns  []Column
	Warnings []error
}

// Column is a header and what it was taken for.
type Column struct{ Name, Role string }

// book is all the sheets of one shop.
type book struct {
	Options
	choices []*choice
	// chosenAt gives the column of each of Options.Stages, which may have no name.
	chosenAt map[*choice]int
	mark     byte
	order    calendar.Order
	// unit is that of the shop's times, or 0 if nothing states it.
	unit time.Duration
	// sides are the sheets other than the times, those of the main file first.
	sides  []*side
	levels map[role]*levels
	// listed holds the stages sheet's rows by factory and stage.
	listed map[[2]string]bool
	// waiting marks those of them that need no machine, as key spells the names.
	waiting map[[2]string]bool
	// machines holds the rows of the machines sheets.
	machines []listedMachine
	// busyCells marks the stages of which a machines sheet says when a machine is free.
	busyCells    map[stageOf]bool
	lastFamilies []lastFamily
	routing      routing
	// rules holds what the stages sheet says of each stage's setups.
	rules map[stageOf]setupRule
	// ranks holds the rank of the table that gave each stage its setups.
	ranks map[stageOf]int
	// setups counts the setup times of all stages.
	setups   int
	columns  []Column
	warnings []error
}

func newBook(o Options) (b *book, err error) {
	b = &book{
		Options: o, chosenAt: map[*choice]int{}, levels: map[role]*levels{}, listed: map[[2]string]bool{},
		rules: map[stageOf]setupRule{}, ranks: map[stageOf]int{}, busyCells: map[stageOf]bool{}, waiting: map[[2]string]bool{},
	}
	mark, known := map[string]byte{"": 0, "point": '.', ".": '.', "comma": ',', ",": ','}[cmp.Or(key(o.Decimal), o.Decimal)]
	b.mark = mark
	if !known {
		return nil, problem.New(problem.Invalid, "",
			"%s is no decimal mark: give %v or %v", sheet.Quote(o.Decimal), decimalOption.To("point"), decimalOption.To("comma"))
	}
	if b.order, err = calendar.ParseOrder(o.Dates); err != nil {
		return nil, err
	}
	if o.Unit != "" {
		if b.unit, err = calendar.ParseUnit(o.Unit); err != nil {
			return nil, problem.InField(unitOption.Field, err)
		}
	}
	return b, b.readChoices()
}

func (b *book) plainNumbers() sheet.Numbers { return sheet.Numbers{Mark: b.mark} }

// Read makes a shop from the sheets of a workbook, or the one of a text file.
func Read(sheets []*sheet.Sheet, o Options) (*Reading, error) {
	b, err := newBook(o)
	if err != nil {
		return nil, err
	}
	main, err := b.sortSheets(sheets)
	if err = cmp.Or(err, b.addSides()); err != nil {
		return nil, err
	}
	if err := cmp.Or(b.readUnit(), b.readLevels(), b.listStages(), b.listMachines()); err != nil {
		return nil, err
	}
	f, err := b.shape(main)
	if err != nil {
		return nil, err
	}
	s, err := b.readFrame(f)
	if err != nil {
		return nil, err
	}
	if err := b.apply(s); err != nil {
		return nil, err
	}
	if err := b.finishJobs(s); err != nil {
		return nil, err
	}
	return &Reading{s, b.columns, b.warnings}, nil
}

// Extend adds the side tables to a shop that came from elsewhere than a table.
func Extend(s *shop.Shop, o Options) (warnings []error, err error) {
	b, err := newBook(o)
	if err != nil {
		return nil, err
	}
	if len(b.choices) > 0 || o.Transpose != nil || o.Header != nil || o.Sheet != "" {
		b.warnings = append(b.warnings, problem.New(problem.Unused, "",
			"the file is no table, so the flags for columns and sheets had no effect"))
	}
	if slices.ContainsFunc(o.Sides, func(side Side) bool { return side.Kind == Jobs || side.Kind == Levels }) {
		return nil, problem.New(problem.Unsupported, "tables",
			"a table of jobs or levels goes with a table of times, and this file is none: convert it to CSV or XLSX first")
	}
	if unit := s.Split()[0].Clock.Unit; b.unit == 0 && unit != "" {
		b.unit, _ = calendar.ParseUnit(unit) // the shop is valid
	}
	if err := cmp.Or(b.addSides(), b.readUnit(), b.listMachines()); err != nil {
		return nil, err
	}
	err = b.apply(s)
	return b.warnings, err
}

// shape brings the times to a row for each job, with the details of the jobs table.
func (b *book) shape(main *sheet.Sheet) (*frame, error) {
	f, err := newFrame(main, b.Header)
	if err != nil {
		return nil, err
	}
	b.indexMachines()
	b.warnings = append(b.warnings, main.Doubts()...)
	f.dropMargins()
	f.warnOfHidden()
	if err := f.checkWidths(); err != nil {
		return nil, err
	}
	f = b.orient(f)
	if len(f.rows) == 0 {
		return nil, f.at(problem.Missing, 0, -1, "there are no jobs beside the stages' names: add a column for each")
	}
	if err := b.choose(f, true); err != nil {
		return nil, err
	}
	if l := f.asLong(); l != nil {
		if f, err = l.widen(b); err != nil {
			return nil, err
		}
		if err := b.choose(f, false); err != nil {
			return nil, err
		}
	}
	if f, err = b.joinJobs(f); err != nil {
		return nil, err
	}
	return f, b.checkChoices(f)
}

// orient transposes the frame if that is asked for or plain, and warns of what the labels leave open.
func (b *book) orient(f *frame) *frame {
	transpose := b.Transpose != nil && *b.Transpose
	if b.Transpose == nil && b.seemsTransposed(f) {
		transpose = true
		f.warn(0, -1, "by their labels, the columns were read as jobs and the rows as stages: give %v if the jobs are rows",
			transposeOption.To("false"))
	}
	if _, open := f.orientation(); open && b.Transpose == nil && len(b.Stages)+len(b.listed)+len(b.machines) == 0 && f.asLong() == nil {
		f.warn(0, -1, "the labels do not settle which are the jobs, and each row was read as one: "+
			"give %v if the jobs are columns, or %v to silence this", transposeOption.To("true"), transposeOption.To("false"))
	}
	switch names := f.header.Cells[:f.header.Width()]; {
	case b.Header != nil:
	case f.headless && b.Transpose == nil && !transpose:
		f.warn(f.rows[0].Number, -1,
			"the table has no header, and each row was read as a job: give %v if the jobs are columns, or %v if this row names the stages",
			transposeOption.To("true"), headerOption.To("true"))
	case f.headless:
		f.warn(f.rows[0].Number, -1, "the table has no header: give %v if this row is one", headerOption.To("true"))
	case f.doubtfulHeader:
		f.warn(f.header.Number, -1, "the row may be a job, but was taken for the header: give %v if it is one, or else %v",
			headerOption.To("false"), headerOption.To("true"))
	case countsFrom(names, 0):
		f.warn(f.header.Number, -1,
			"the row counts from 0, and was taken for the header: give %v if it holds times", headerOption.To("false"))
	}
	if transpose {
		return f.transposed()
	}
	return f
}

// seemsTransposed is false for a long form, and where a role was chosen for one of the columns as they stand.
func (b *book) seemsTransposed(f *frame) bool {
	headers := newLookup(f.header.Cells)
	isChosen := func(c Column) bool { return headers.find(c.Name) > f.corner() }
	return f.asLong() == nil && f.jobsAreColumns() && !slices.ContainsFunc(b.Columns, isChosen)
}

func (b *book) joinJobs(f *frame) (*frame, error) {
	for _, s := range b.of(Jobs) {
		s.dropMargins()
		p, err := (*pairing)(nil), cmp.Or(s.checkWidths(), b.choose(s.frame, false))
		if err == nil {
			p, err = pair(f, s.frame)
		}
		if err != nil && s.guessed {
			s.reason = err
			continue
		}
		if err != nil {
			return nil, err
		}
		s.warnOfHidden()
		if f, err = p.join(); err != nil {
			return nil, err
		}
		s.used, s.warnings = true, nil
	}
	return f, nil
}

// apply adds what the sheets of settings, machines, stages, setups, hours and penalties say.
func (b *book) apply(s *shop.Shop) error {
	if len(b.of(Stages))+len(b.of(Setups))+len(b.of(Machines))+len(b.of(Hours)) > 0 {
		// Stages are told apart by name from here on, and may change places.
		for _, f := range parts(s) {
			for k := range f.Stages {
				f.Stages[k].Name = f.StageName(k)
			}
		}
	}
	for _, add := range []func(*shop.Shop) error{
		b.addSettings, b.addMachines, b.addStages, b.addSetups, b.addLastFamilies, b.addHours, b.addPenalties,
	} {
		if err := add(s); err != nil {
			return err
		}
	}
	b.warnOfSides()
	return nil
}
