package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/flowcast/flowcast/internal/sheet"
)

type column struct {
	index  int
	header string
	role   role
	// noteName is the header without notePrefix.
	noteName string
	// part and owner are set for a companion.
	part  part
	owner *timing
	// filled counts the cells that hold something, and timeLike those of them
	// that are numbers or were meant as times.
	filled, timeLike int
}

// in returns the column's cell in a row. A column that is not there is empty.
func (c *column) in(row sheet.Row) string {
	if c == nil {
		return ""
	}
	return row.Cell(c.index)
}

func (c *column) place() string {
	if c.header == "" {
		return strconv.Itoa(c.index + 1)
	}
	return c.header
}

func (c *column) fault(row sheet.Row, err error) error {
	return &sheet.Fault{Row: row.Number, Column: c.place(), Err: err}
}

func (c *column) describe() string {
	if c.role == companion {
		return string(c.part) + " of " + c.owner.name
	}
	return string(c.role)
}

// assignRoles goes by the headers first, and by the content where they say nothing.
func (r *reader) assignRoles() error {
	if err := r.readHeaders(); err != nil {
		return err
	}
	r.findJobColumn()
	if err := r.findCompanions(); err != nil {
		return err
	}
	for _, c := range r.columns {
		if err := r.settle(c); err != nil {
			return c.fault(r.header, err)
		}
	}
	r.listStages()
	if len(r.stages) == 0 {
		return sheet.At(r.header.Number, "", "no column holds times: give a column of numbers for each stage, with commas, semicolons or tabs between the cells")
	}
	r.warnOfDoubts()
	return nil
}

func (r *reader) readHeaders() error {
	seen := map[string]int{}
	for i, header := range r.header.Cells {
		c := &column{index: i, header: header, noteName: header, role: roleOf(header)}
		if n := len(notePrefix); len(header) > n && strings.EqualFold(header[:n], notePrefix) {
			c.role, c.noteName = note, strings.TrimSpace(header[n:])
		}
		if first, clash := seen[header]; clash && header != "" {
			return c.fault(r.header, fmt.Errorf("columns %d and %d have the same name: rename one", first+1, i+1))
		}
		seen[header] = i
		r.columns = append(r.columns, c)
	}
	for _, row := range r.rows {
		for i, cell := range row.Cells[:row.Width()] {
			if cell != "" {
				r.columns[i].filled++
				if isTimeLike(cell) {
					r.columns[i].timeLike++
				}
			}
		}
	}
	return nil
}

// findJobColumn takes the column called job, or else the first with a name such
// as order or id, or else a first column, the factory's aside, of text or without a header.
func (r *reader) findJobColumn() {
	for _, wanted := range []role{job, label} {
		if i := slices.IndexFunc(r.columns, func(c *column) bool { return c.role == wanted }); i >= 0 {
			for _, c := range r.columns {
				if c.role == job {
					c.role = label
				}
			}
			r.columns[i].role = job
			return
		}
	}
	first := slices.IndexFunc(r.columns, func(c *column) bool { return c.filled > 0 && c.role != factory })
	if first < 0 {
		return
	}
	c := r.columns[first]
	if _, p := splitPart(c.header); c.role == unknown && p == "" && (c.header == "" || c.timeLike == 0) {
		c.role = job
		if c.timeLike > 0 && !r.countsUp(c) {
			r.warn(0, c.place(), "the column has no name, and was read as the jobs' names: name it if it is a stage")
		}
	}
}

// countsUp reports whether a column holds consecutive whole numbers.
func (r *reader) countsUp(c *column) bool {
	first, err := strconv.Atoi(c.in(r.rows[0]))
	for i, row := range r.rows {
		if err != nil || c.in(row) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// settle gives a column its last role.
func (r *reader) settle(c *column) error {
	switch c.role {
	case factory:
		if c.filled == 0 {
			return r.settleByContent(c)
		}
		return r.claim(c)
	case unknown:
		return r.settleByContent(c)
	case label:
		c.role = note
	case amount:
		c.role = note
		if c.timeLike > 0 {
			r.warn(0, c.place(), "the column was kept as a note, and has no part in the plan: rename it if it is a stage")
		}
	case customer, product:
		if c.filled > 0 && c.timeLike == 0 {
			r.warn(0, c.place(), "the column holds names, and was kept as a note: to rank the jobs, give importance levels, 1 for the highest")
			c.role = note
			return nil
		}
		return r.claim(c)
	case job, due, release, weight, family, holding:
		return r.claim(c)
	case stage, note, unused, companion:
	}
	return nil
}

func (r *reader) claim(c *column) error {
	if other := r.single[c.role]; other != nil {
		return fmt.Errorf("this column and %s both give the %s: remove one, or put %s before its name", sheet.Quote(other.header), c.role, notePrefix)
	}
	r.single[c.role] = c
	return nil
}

// settleByContent makes a stage of a column with even one time in it, so that
// a slip in a time is refused and does not turn the stage into a note.
func (r *reader) settleByContent(c *column) error {
	switch {
	case c.header == "" && (c.filled == 0 || c.index == 0 && r.countsUp(c)):
		c.role = unused
	case c.header == "":
		return errors.New("the column has no name: name it in the header, or remove it")
	case c.filled == 0:
		c.role = unused
		r.warn(0, c.place(), "the column is empty, and was left out")
	case c.timeLike == 0:
		c.role = note
	default:
		c.role = stage
	}
	return nil
}

// listStages puts each stage where its own column is, or else its first companion.
func (r *reader) listStages() {
	for _, c := range r.columns {
		switch {
		case c.role == stage && c.owner == nil:
			r.stages = append(r.stages, &timing{name: c.header, mean: c})
		case c.role == release && r.release == nil:
			r.release = &timing{name: c.header, mean: c}
		case c.owner != nil && c.owner != r.release && c.owner.first() == c:
			r.stages = append(r.stages, c.owner)
		}
	}
}

func (r *reader) warnOfDoubts() {
	first, last := r.stages[0].first(), r.stages[len(r.stages)-1].first()
	if r.single[job] == nil && first.index == 0 && len(r.stages) > 1 && len(r.rows) > 2 && r.countsUp(first) {
		r.warn(0, first.place(), "the column counts up, but was read as a stage: call it job if it numbers the jobs")
	}
	for _, c := range r.columns {
		switch {
		case c.role != note || roleOf(c.header) != unknown || c.noteName != c.header:
		case first.index < c.index && c.index < last.index:
			r.warn(0, c.place(), "the column stands among the stages but holds no number, and was kept as a note: give times if it is a stage")
		case !slices.ContainsFunc(r.rows, func(row sheet.Row) bool { return beginsAsText(c.in(row)) }):
			r.warn(0, c.place(), "the cells begin with digits but are not numbers, and were kept as a note: give plain numbers if they are times")
		}
	}
}

func beginsAsText(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return cell != "" && !unicode.IsDigit(first)
}
