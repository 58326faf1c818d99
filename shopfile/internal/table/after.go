package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// These find what people put between the names of jobs. A space alone does so only where no name holds one.
const jobSeparators = `(?i)\s*[;,|+&/\n]\s*((and|y|und)\s+)?|\s+(and|y|und)\s+`

var jobList, spacedJobList = regexp.MustCompile(jobSeparators), regexp.MustCompile(jobSeparators + `|\s+`)

// jobFinder finds the jobs that a cell names.
type jobFinder struct {
	names      lookup
	separators *regexp.Regexp
	// longest is the length of the longest name, with room for quotes and other spellings.
	longest int
	// words is the most words in a name.
	words int
}

func newJobFinder(names []string) jobFinder {
	d := jobFinder{names: newLookup(names), separators: spacedJobList}
	for _, name := range names {
		d.longest, d.words = max(d.longest, 2*len(name)+4), max(d.words, len(strings.Fields(name)))
	}
	if d.words > 1 {
		d.separators = jobList
	}
	return d
}

// one returns a negative number unless the text is one job's name, which may stand in quotes.
func (d jobFinder) one(text string) int {
	j := d.names.find(text)
	if bare, err := strconv.Unquote(text); j < 0 && err == nil {
		return d.names.find(bare)
	}
	return j
}

// find cuts a cell into names, the longest first, as a name may hold a separator. If it cannot, it returns the piece at fault.
func (d jobFinder) find(cell string) (jobs []int, unknown string) {
	gaps := slices.Concat([][]int{{0, 0}}, d.separators.FindAllStringIndex(cell, -1), [][]int{{len(cell), len(cell)}})
	piece := func(from, to int) string { return cell[gaps[from][1]:gaps[to][0]] }
	// next holds, for each gap from which the rest can be read, the gap at which its first name ends.
	last := len(gaps) - 1
	next := make([]int, last+1)
	next[last] = last
	for from := last - 1; from >= 0; from-- {
		for to := from + 1; to <= last && (to == from+1 || len(piece(from, to)) <= d.longest); to++ {
			if next[to] > 0 && (d.one(piece(from, to)) >= 0 || to == from+1 && isNo(piece(from, to))) {
				next[from] = to
			}
		}
	}
	if next[0] == 0 {
		to := slices.IndexFunc(next, func(to int) bool { return to > 0 })
		return nil, piece(to-1, to)
	}
	for from := 0; from < last; from = next[from] {
		if j := d.one(piece(from, next[from])); j >= 0 && !slices.Contains(jobs, j) {
			jobs = append(jobs, j)
		}
	}
	return jobs, ""
}

// isProse reports whether a cell, or the piece of it that names no job, has too many words to be a slip in a name.
func (d jobFinder) isProse(cell, unknown string) bool {
	if d.words == 1 && !jobList.MatchString(cell) {
		return len(strings.Fields(cell)) > 1
	}
	return len(strings.Fields(unknown)) > max(2, d.words)
}

// findAfter takes a column with such a heading for that of earlier jobs, unless its cells show it to be a stage or a note.
func (r *reader) findAfter() {
	i := slices.IndexFunc(r.columns, func(c *column) bool {
		return c.role == unknown && !c.chosen && !c.marked && c.filled > 0 && afterNames[word(c.header)]
	})
	if i < 0 || slices.ContainsFunc(r.columns, func(c *column) bool { return c.role == after }) {
		return
	}
	c, jobs := r.columns[i], slices.IndexFunc(r.columns, func(c *column) bool { return c.role == job })
	names, numbered := make([]string, len(r.rows)), jobs >= 0
	for j, row := range r.rows {
		if names[j] = row.Cell(jobs); names[j] == "" {
			names[j] = strconv.Itoa(j + 1)
		}
		numbered = numbered && sheet.IsNumber(names[j])
	}
	d, stages := newJobFinder(names), newLookup(r.header.Cells)
	found, missed, prose := 0, 0, false
	for _, row := range r.rows {
		cell := c.in(row)
		if jobs, unknown := d.find(cell); unknown != "" {
			missed++
			isProse := d.isProse(cell, unknown) || calendar.IsDate(cell) || stages.find(unknown) >= 0 || answers[word(cell)]
			isName := func(text string) bool {
				_, exact := d.names.exact[text]
				return exact || !isProse && d.one(text) >= 0
			}
			prose = prose || isProse
			if slices.ContainsFunc(d.separators.Split(cell, -1), isName) && !isTimeLike(cell) {
				found++
			}
		} else if len(jobs) > 0 {
			found++
		}
	}
	// Some job must be the first, so numbers in every row are times.
	everyRow := !slices.ContainsFunc(r.rows, func(row sheet.Row) bool { return isNo(c.in(row)) })
	switch numbers := c.timeLike == c.filled; {
	case numbers && c.isDetail && found == 0:
	case numbers && word(c.header) != string(after):
		c.role = after
	case numbers && everyRow && missed == 0:
		r.warn(0, i, "the column was read as a stage, as no job could start if it named earlier jobs: empty a cell if it does")
	case numbers && (everyRow || missed > 0 && !numbered || found+missed == 0):
	case found > 0 || missed > 0 && !prose && !everyRow:
		c.role = after
	}
}

// warnOfLateAfter tells of a later step that names a job which the first does not, as only that step may be meant to wait.
func (l *long) warnOfLateAfter(jobs [][]sheet.Row, routes [][]operation) {
	i := l.column(after)
	if i < 0 {
		i = l.free(afterNames)
	}
	if i < 0 {
		return
	}
	names := make([]string, len(jobs))
	for j, rows := range jobs {
		names[j] = rows[0].Cell(l.job)
	}
	d := newJobFinder(names)
	for _, route := range routes {
		atFirst, later := map[int]bool{}, false
		for n, op := range route {
			later = later || n > 0 && !op.joins
			earlier, _ := d.find(op.row.Cell(i))
			for _, j := range earlier {
				if later && !atFirst[j] {
					l.warn(op.row.Number, i, "the whole job was read as coming after %s, and not this step alone: "+
						"name it in the job's first row, or make a job of their own of the steps before", sheet.Quote(names[j]))
					return
				}
				atFirst[j] = true
			}
		}
	}
}

// readAfter needs all the jobs of a factory.
func (r *reader) readAfter(s *shop.Shop, rows []sheet.Row) error {
	c := r.single[after]
	if c == nil {
		return nil
	}
	names, earlier := make([]string, len(rows)), make([][]int, len(rows))
	for j := range names {
		names[j] = s.JobName(j)
	}
	d, among := newJobFinder(names), "the table"
	if r.single[factory] != nil {
		among = "this factory"
	}
	for j, row := range rows {
		unknown := ""
		earlier[j], unknown = d.find(c.in(row))
		switch {
		case unknown != "":
			return c.fault(row, problem.New(problem.Unknown, "",
				"%s has no job %s: correct the name, or remove it if that job is finished; "+
					"if the column names no jobs, put %s or %s before its name", among, sheet.Quote(unknown), notePrefix, stagePrefix))
		case len(earlier[j]) > 0 && s.Jobs[j].OnMachine != 0:
			return c.fault(row, problem.New(problem.Conflict, "",
				"the job is running, and so can wait for no other: empty one of the cells"))
		}
		for _, other := range earlier[j] {
			s.Jobs[j].After = append(s.Jobs[j].After, names[other])
		}
	}
	if circle := circleOf(earlier); circle != nil {
		var quoted []string
		for _, j := range circle {
			quoted = append(quoted, sheet.Quote(names[j]))
		}
		return c.fault(rows[circle[0]], problem.New(problem.Conflict, "", "%s comes after %s: no job in this circle could start, "+
			"so remove one of its links", quoted[0], strings.Join(append(quoted[1:], quoted[0]), ", which comes after ")))
	}
	return nil
}

// circleOf returns jobs of which each comes after the next, and the last after the first; or nil.
func circleOf(earlier [][]int) []int {
	tried, onPath := make([]int, len(earlier)), make([]bool, len(earlier))
	for first := range earlier {
		for path := []int{first}; len(path) > 0; {
			j := path[len(path)-1]
			if onPath[j] = tried[j] < len(earlier[j]); !onPath[j] {
				path = path[:len(path)-1]
				continue
			}
			other := earlier[j][tried[j]]
			if onPath[other] {
				return path[slices.Index(path, other):]
			}
			path = append(path, other)
			tried[j]++
		}
	}
	return nil
}

// afterText puts quotes round a name that holds a separator.
func afterText(j *shop.Job) string {
	names := slices.Clone(j.After)
	for i, name := range names {
		if jobList.MatchString(name) {
			names[i] = strconv.Quote(name)
		}
	}
	return strings.Join(names, "; ")
}
