package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
)

type column struct {
	frame  *frame
	index  int
	header string
	role   role
	// isDetail and derived are as in spec.
	isDetail, derived bool
	// about describes the role. It is set once all roles are settled.
	about *jobColumn
	// chosen is set where the role is not a guess.
	chosen bool
	// marked is set where the header's prefix gives the role.
	marked bool
	// noteName is the header without notePrefix.
	noteName string
	// part and owner are set for a companion.
	part  part
	owner *timing
	// unit is that of the column's plain numbers, or 0.
	unit time.Duration
	// filled counts the cells that hold something.
	filled int
	// timeLike counts the cells that are numbers, or were meant as times.
	timeLike int
	// numbers is shared by the columns of one sheet.
	numbers *sheet.Numbers
	// doubted is set once a warning has been given about its cells.
	doubted bool
}

// in returns the column's cell in a row. A column that is not there is empty.
func (c *column) in(row sheet.Row) string {
	if c == nil {
		return ""
	}
	return row.Cell(c.index)
}

func (c *column) fault(row sheet.Row, err error) error {
	if err != nil && c.about != nil {
		err = problem.InField(firstField(c.about.fields), err)
	}
	return c.frame.fault(row.Number, c.index, err)
}

func (c *column) describe() string {
	if c.role == companion {
		return string(c.part) + " of " + strings.TrimPrefix(c.owner.name, stagePrefix)
	}
	return string(c.role)
}

// assignRoles goes by the headers first, and by the content where they say nothing.
func (r *reader) assignRoles() error {
	if err := r.readHeaders(); err != nil {
		return err
	}
	r.findJobColumn()
	r.findAfter()
	if err := r.findCompanions(); err != nil {
		return err
	}
	for _, c := range r.columns {
		if err := r.settleRole(c); err != nil {
			return c.fault(r.header, err)
		}
	}
	r.listStages()
	if err := r.findWaits(); err != nil {
		return err
	}
	if err := r.keepChosenStages(); err != nil {
		return err
	}
	r.listSlots()
	if len(r.stages) == 0 {
		return r.at(problem.Missing, r.header.Number, -1,
			"no column holds times: give a column of numbers for each stage, with commas, semicolons or tabs between the cells")
	}
	for _, t := range r.stages {
		if err := r.checkNames(r.header, t.first().index); err != nil {
			return err
		}
	}
	for _, c := range r.columns {
		c.about = c.role.description()
	}
	r.warnOfDoubts()
	return nil
}

func (r *reader) readHeaders() error {
	seen, listed := map[string]int{}, map[string]bool{}
	for name := range r.book.listed {
		listed[name[1]] = true
	}
	for i, header := range r.header.Cells {
		s := r.specs[i]
		c := &column{frame: r.frame, index: i, header: header, noteName: header}
		c.role, c.unit, c.isDetail, c.derived = s.role, s.unit, s.isDetail, s.derived
		if c.role == wait {
			c.role = stage // until its companions are found
		}
		if name, ok := cutPrefix(header, notePrefix); ok {
			c.role, c.noteName = cmp.Or(c.role, note), name
		} else if owner, p := splitPart(header); !c.derived && (c.role == unknown || c.role == stage) {
			// "stage:Paint sd" is a companion if there is a "stage:Paint".
			_, c.marked = cutPrefix(header, stagePrefix)
			isCompanion := p != "" && slices.Contains(r.header.Cells, owner)
			if c.marked && !isCompanion || listed[header] && header != "" && isGuess(roleOf(header)) {
				c.role = stage
			}
		}
		c.chosen = c.role != unknown
		if !c.chosen && !c.marked {
			c.role = roleOf(header)
		}
		if m, _ := r.book.listedAs("", header); m.stage != "" && !c.chosen && isGuess(c.role) {
			c.role = unknown
		}
		if c.role == companion {
			c.role = unknown // until it is tied to its owner
		}
		if header == "" {
			c.noteName = "column " + strconv.Itoa(i+1)
		}
		if first, clash := seen[header]; clash && header != "" && c.role != unused && r.columns[first].role != unused {
			return c.fault(r.header, problem.New(problem.Conflict, "",
				"columns %d and %d have the same name: rename one, or give %v with its number", first+1, i+1, ignoreOption))
		}
		seen[header] = i
		r.columns = append(r.columns, c)
	}
	// A role that was chosen for one column is taken from any other.
	chosen := map[role]bool{}
	for _, c := range r.columns {
		chosen[c.role] = chosen[c.role] || c.chosen
	}
	for _, c := range r.columns {
		if !c.chosen && chosen[c.role] && c.role != unknown {
			c.role = note
		}
	}
	r.countCells()
	return nil
}

func (r *reader) countCells() {
	broken := make([]int, len(r.columns))
	for _, row := range r.rows {
		for i, cell := range row.Cells[:row.Width()] {
			if cell == "" || isPlaceholder(cell) {
				continue
			}
			r.columns[i].filled++
			if sheet.IsBroken(cell) {
				broken[i]++
			} else if isTimeLike(cell) {
				r.columns[i].timeLike++
			}
		}
	}
	// Among texts alone, #N/A stands for a text.
	for i, c := range r.columns {
		if c.timeLike > 0 || broken[i] == c.filled {
			c.timeLike += broken[i]
		}
	}
}

// isGuess reports whether a role that a header gives may yield to a stages sheet that lists it.
func isGuess(r role) bool { return r == unknown || r == amount || r == quantity }

// settleRole gives a column its last role.
func (r *reader) settleRole(c *column) error {
	switch c.role {
	case factory:
		if c.filled == 0 {
			return r.settleByContent(c)
		}
	case unknown:
		return r.settleByContent(c)
	case label:
		c.role = note
	case amount, quantity:
		if c.role == quantity && c.timeLike > 0 && r.column(perUnit) < 0 {
			r.warnUnused(0, c.index,
				"the quantity was kept as a note, and has no part in the plan: give %v if the times are for one piece",
				perUnitOption.To(sheet.Quote(c.header)))
		} else if c.timeLike > 0 {
			r.warnUnused(0, c.index,
				"the column was kept as a note, and has no part in the plan: give it a role with %v, or %v if it is a stage",
				columnsOption, stagesOption)
		}
		c.role = note
	case customer, product:
		if c.filled > 0 && c.timeLike == 0 && r.book.levels[c.role] == nil && !c.chosen {
			r.warnUnused(0, c.index, "the column holds names, and was kept as a note: "+
				"to rank the jobs, give importance levels, 1 for the highest, or a table of levels")
			c.role = note
			return nil
		}
	case stageName, duration, step, machineName, stepLabel, stageOrder:
		return problem.New(problem.Missing, "", "the long form needs columns of jobs, stage names and times: give each with %v, as in %v",
			columnsOption, columnsOption.To("time=Minutes"))
	default:
	}
	if c.role.description().single {
		return r.claimRole(c)
	}
	return nil
}

func (r *reader) claimRole(c *column) error {
	if other := r.single[c.role]; other != nil {
		return problem.New(problem.Conflict, "",
			"this column and %s both give the %s: pick one with %v, or put %s before the other's name",
			sheet.Quote(other.header), c.role, columnsOption, notePrefix)
	}
	r.single[c.role] = c
	return nil
}

// settleByContent makes a stage of a column with even one time in it, so that
// a slip in a time is refused and does not turn the stage into a note.
func (r *reader) settleByContent(c *column) error {
	switch {
	case c.header == "" && (c.filled == 0 || !r.headless && c.index == r.corner() && r.countsUp(c)):
		c.role = unused
	case c.header == "" && c.timeLike == 0:
		c.role = note
	case c.header == "" && !r.headless && len(r.book.Stages) == 0:
		return problem.New(problem.Missing, "",
			"the column has no name: name it in the header, or give %v", ignoreOption.To(strconv.Itoa(c.index+1)))
	case c.isDetail && (c.timeLike > 0 || r.holdsJoinedTimes(c)):
		c.role = note
		r.warnUnused(0, c.index,
			"the column is not among the times, and was kept as a note: give it a role with %v if it has one", columnsOption)
	case c.filled == 0:
		c.role = unused
		r.warnUnused(0, c.index, "the column is empty, and was left out")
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
	if r.single[job] == nil && !first.chosen && first.index == r.corner() && len(r.stages) > 1 && len(r.rows) > 2 && r.countsUp(first) {
		r.warn(0, first.index, "the column counts up, but was read as a stage: call it job if it numbers the jobs")
	}
	for _, c := range r.columns {
		switch {
		case c.role == stage && !c.chosen && namesSetups(c.header):
			r.warn(0, c.index,
				"the column was read as a stage with a machine of its own: if it is a setup, add it to its stage's time, or give %v",
				setupTableOption)
		case c.role == note && !c.chosen && r.single[due] == nil && c.timeLike == 0 && calendar.IsDate(c.in(r.rows[0])):
			r.warnUnused(0, c.index, "the dates were kept as a note, and no job has a due date: give %v if they are due dates",
				columnsOption.To(sheet.Quote("due="+c.header)))
		case c.role != note || c.chosen || c.isDetail || len(r.book.Stages) > 0 || roleOf(c.header) != unknown || c.noteName != c.header:
		case first.index < c.index && c.index < last.index:
			r.warnUnused(0, c.index,
				"the column stands among the stages but holds no number, and was kept as a note: give times if it is a stage")
		case !slices.ContainsFunc(r.rows, func(row sheet.Row) bool { return beginsAsText(c.in(row)) }):
			r.warnUnused(0, c.index,
				"the cells begin with digits but are not numbers, and were kept as a note: give plain numbers if they are times")
		}
	}
}

func beginsAsText(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return cell != "" && !unicode.IsDigit(first)
}
