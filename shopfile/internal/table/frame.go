package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// frame is a header and the rows under it. One that was transposed, gathered from
// the long form or joined still knows where each cell was in its file.
type frame struct {
	sheet  *sheet.Sheet
	header sheet.Row
	rows   []sheet.Row
	// specs has an entry for each column.
	specs []spec
	// headless is set where the file has no header, and that here is empty.
	headless bool
	// doubtfulHeader is set where the header may as well be a job.
	doubtfulHeader bool
	// locate places column i of the row with that Number. Row 0 stands for the
	// whole column, and column −1 for the whole row.
	locate func(number, i int) problem.Place
	// warnings count only if the frame is used.
	warnings []error
}

// spec is what is known of a column from elsewhere than its header and cells.
type spec struct {
	role role
	// part and owner are set for a companion.
	part  part
	owner string
	unit  time.Duration
	// isDetail marks a column that holds a job's details, and so is no stage: one of a jobs table, or of the long form.
	isDetail bool
	// derived marks a column that no file has.
	derived bool
	// slot is that of a derived column.
	slot int
	// waits marks a wait of the long form, or a companion of one.
	waits bool
}

// fault puts an error at column i of the row with that number. For nil it returns nil.
func (f *frame) fault(number, i int, err error) error {
	if err == nil {
		return nil
	}
	return problem.At(f.locate(number, i), err)
}

func (f *frame) at(code problem.Code, number, i int, format string, args ...any) error {
	return f.fault(number, i, problem.New(code, "", format, args...))
}

// warn tells of something that was read in one way, and could be meant in another.
func (f *frame) warn(number, i int, format string, args ...any) {
	f.warnings = append(f.warnings, f.at(problem.Ambiguous, number, i, format, args...))
}

// warnUnused tells of something that has no part in the plan.
func (f *frame) warnUnused(number, i int, format string, args ...any) {
	f.warnings = append(f.warnings, f.at(problem.Unused, number, i, format, args...))
}

// where names the place of a row, as in "row 4".
func (f *frame) where(number int) string {
	place := f.locate(number, -1)
	return problem.Place{Row: place.Row, Column: place.Column}.String()
}

// find returns the first column with one of the names, or −1.
func (f *frame) find(names map[string]bool) int {
	return slices.IndexFunc(f.header.Cells, func(header string) bool { return names[word(withoutUnit(header))] })
}

// role is the one that was chosen for column i, or else the one that its header gives.
func (f *frame) role(i int) role { return cmp.Or(f.specs[i].role, roleOf(f.header.Cells[i])) }

// column returns the column that was given one of the roles, or else the first
// whose header has one, the earlier roles first; or −1.
func (f *frame) column(roles ...role) int {
	if i := slices.IndexFunc(f.specs, func(s spec) bool { return slices.Contains(roles, s.role) }); i >= 0 {
		return i
	}
	for _, wanted := range roles {
		for i := range f.specs {
			if f.role(i) == wanted {
				return i
			}
		}
	}
	return -1
}

// holdsTimes takes a broken cell, such as #N/A, for a time unless it stands among texts.
func (f *frame) holdsTimes(i int) bool {
	broken, text := false, false
	for _, row := range f.rows {
		switch cell := row.Cell(i); {
		case sheet.IsBroken(cell):
			broken = true
		case isTimeLike(cell):
			return true
		case cell != "" && !isPlaceholder(cell):
			text = true
		}
	}
	return broken && !text
}

// checkNames refuses a broken cell, such as #N/A, in any of the columns of a row.
func (f *frame) checkNames(row sheet.Row, columns ...int) error {
	for _, i := range columns {
		if err := sheet.CheckCell(row.Cell(i)); err != nil {
			return f.fault(row.Number, i, err)
		}
	}
	return nil
}

var errEmpty = problem.New(problem.Missing, "", "the table is empty: give a header, such as job,Cut,Paint, and a row for each job")

// newFrame finds the header of a sheet. hasHeader may settle whether there is one.
func newFrame(s *sheet.Sheet, hasHeader *bool) (*frame, error) {
	if len(s.Rows) == 0 {
		return nil, s.Place(errEmpty)
	}
	f := &frame{sheet: s}
	f.locate = func(number, i int) problem.Place {
		if i < 0 {
			return s.Cell(number, "")
		}
		return s.Cell(number, cmp.Or(f.header.Cell(i), strconv.Itoa(i+1)))
	}
	rows, width := s.Rows, 0
	top := titleRows(rows)
	rows = rows[top:]
	if top > 0 {
		f.warnUnused(rows[0].Number, -1, "the table was taken to begin here, and the text above for a title")
	}
	for _, row := range rows {
		width = max(width, row.Width())
	}
	if err := checkCells(len(rows), width); err != nil {
		return nil, s.Place(err)
	}
	if s.Separator != 0 {
		width = len(rows[0].Cells)
	}
	f.setRows(rows, width, hasHeader)
	return f, nil
}

func checkCells(rows, columns int) error {
	if int64(rows)*int64(columns) > sheet.MaxCells {
		return problem.New(problem.OverLimit, "",
			"%d rows of %d columns are past the limit of %d cells: split the shop", rows, columns, sheet.MaxCells)
	}
	return nil
}

func (f *frame) setRows(rows []sheet.Row, width int, hasHeader *bool) {
	f.header, f.rows, f.specs = sheet.Row{Cells: make([]string, width)}, rows, make([]spec, width)
	if hasHeader == nil {
		hasHeader = new(bool)
		*hasHeader, f.doubtfulHeader = isHeader(rows)
	}
	f.headless = !*hasHeader
	if f.headless {
		return
	}
	f.header.Number, f.rows = rows[0].Number, rows[1:]
	for i, cell := range rows[0].Cells[:min(width, len(rows[0].Cells))] {
		// pandas saves an index that it once read under this name.
		if !strings.HasPrefix(cell, "Unnamed: ") {
			f.header.Cells[i] = cell
		}
	}
	f.joinSecondHeader()
	f.nameRepeatedParts()
	f.nameRepeatedWaits()
}

// checkWidths refuses a text file's row whose cells may have slipped.
func (f *frame) checkWidths() error {
	if len(f.rows) == 0 {
		return f.at(problem.Missing, f.header.Number, -1, "there are no jobs under the header: add a row for each")
	}
	want, above := f.header.Width(), "the header"
	if f.headless {
		want, above = f.rows[0].Width(), "the first"
	}
	for _, row := range f.rows {
		switch {
		case f.sheet.Separator == 0:
		case len(row.Cells) < want:
			return f.at(problem.Invalid, row.Number, len(row.Cells),
				"the row has %d cells, and %s %d: give a cell for each column, leaving it empty to skip a stage",
				len(row.Cells), above, want)
		case row.Width() > len(f.specs):
			return f.at(problem.Invalid, row.Number, row.Width()-1,
				"the row has %d cells, and %s %d: remove the extra ones, or put quotes around a cell that holds the separator",
				row.Width(), above, want)
		}
	}
	return nil
}

// warnOfHidden tells of what a workbook holds otherwise than it shows.
func (f *frame) warnOfHidden() {
	if hidden := f.sheet.HiddenRows; len(hidden) > 0 {
		f.warn(hidden[0], -1, "hidden rows (%d in all) were read like the others: delete those that have no part in the plan", len(hidden))
	}
	for _, n := range f.sheet.HiddenColumns {
		if f.header.Cell(n-1) != "" {
			f.warn(0, n-1, "the column is hidden, and was read like the others: give %v to leave it out", ignoreOption)
		}
	}
	f.warnOfMerges()
}

// warnOfMerges tells of the first cell under the header that is merged across columns of their own.
func (f *frame) warnOfMerges() {
	for _, m := range f.sheet.Merges {
		j, found := slices.BinarySearchFunc(f.rows, m.Top, func(row sheet.Row, top int) int { return cmp.Compare(row.Number, top) })
		if !found || f.rows[j].Cell(m.Left) == "" || namesTotals(f.rows[j].Cell(m.Left)) {
			continue
		}
		for i := m.Left + 1; i <= min(m.Right, len(f.specs)-1); i++ {
			if f.rows[j].Cell(i) == "" && (f.header.Cell(i) != "" || f.headless) {
				f.warn(m.Top, i,
					"the cell is merged with the one to its left, and was read as empty: unmerge them if the value holds here too")
				return
			}
		}
	}
}
