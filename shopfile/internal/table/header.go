package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

func hasTimes(row sheet.Row) bool { return slices.ContainsFunc(row.Cells, isTimeLike) }

// timedColumns are those that hold more times than texts near the top.
func timedColumns(rows []sheet.Row) (timed []int) {
	const sample = 12
	var lead []int
	for _, row := range rows[:min(len(rows), sample)] {
		lead = append(lead, make([]int, max(0, row.Width()-len(lead)))...)
		for i, cell := range row.Cells {
			if isTimeLike(cell) && !sheet.IsBroken(cell) {
				lead[i]++
			} else if isText(cell) {
				lead[i]--
			}
		}
	}
	for i, n := range lead {
		if n > 0 {
			timed = append(timed, i)
		}
	}
	return timed
}

func isKnownHeading(cell string) bool {
	return isText(cell) && (roleOf(cell) != unknown || stageNames[word(cell)] || timeNames[word(withoutUnit(cell))] ||
		namesTrade(cell) || stageLike.MatchString(key(cell)))
}

// isHeader reports whether the first row names the columns. Stages may be numbered, but only where
// something else shows that the row is a header, as a job with a slip in one time looks much the same.
// It is in doubt where the row holds times or what may be slips in them, and no known heading speaks for it.
func isHeader(rows []sheet.Row) (is, inDoubt bool) {
	first, timed := rows[0], timedColumns(rows[1:])
	cells := first.Cells[:first.Width()]
	corner := slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
	numbered := countsFrom(cells[1:], 0) || countsFrom(cells[1:], 1)
	switch {
	case headsNames(cells), countsFrom(cells, 0) && len(cells) > 2,
		numbered && (cells[0] == "" || strings.ContainsAny(cells[0], `\/`) && isText(cells[0])):
		return true, false
	case len(rows) > 1 && inSeries(corner, rows) && !slices.ContainsFunc(cells[corner+1:], isKnownHeading):
		return false, false
	}
	names, times, slips, stages := 0, 0, 0, 0
	for _, i := range timed {
		switch cell := first.Cell(i); {
		case isKnownHeading(cell) && roleOf(cell) == unknown:
			stages++
		case isKnownHeading(cell):
			return true, false
		case isText(cell) && (strings.ContainsFunc(cell, unicode.IsLetter) || strings.Trim(cell, "?.,0123456789 ") != ""):
			names++
			if slipInTime.MatchString(cell) && !ordinal.MatchString(cell) {
				slips++
			}
		case cell != "":
			times++
		}
	}
	switch {
	case stages > 0:
		// In "Gate,1,test" the word may as well stand for a time.
		return true, stages == 1 && names == 0 && times > 0
	case !hasTimes(first):
		return names > 0 || times == 0, slips > 0 && slips == names
	case names > times:
		return true, true
	case cells[0] == "":
		is = slices.ContainsFunc(rows[1:], func(row sheet.Row) bool { return isText(row.Cell(0)) })
		start, _ := strconv.Atoi(cells[1])
		return is, is && (len(cells) < 3 || !countsFrom(cells[1:], start))
	}
	// "Commande,10,20" may head jobs that are numbered.
	var below []string
	for _, row := range rows[1:] {
		below = append(below, row.Cell(corner))
	}
	is = names == 1 && strings.IndexFunc(cells[corner], unicode.IsLetter) == 0 && len(cells[corner]) > 2 && rises(below)
	return is, is
}

var (
	// slipInTime is a text that is more often a mistyped or missing time than a stage's name, unless it is an ordinal.
	slipInTime = regexp.MustCompile(`(?i)^(\d\S{0,4}|x+|tb[acd]|todo|unknown)$`)
	ordinal    = regexp.MustCompile(`(?i)^\d+(st|nd|rd|th|\.?[ºª°])$`)
)

// headsNames reports whether a row has the heading of a column of text. After a time, "note" may be a job's own note.
func headsNames(cells []string) bool {
	afterTime := false
	for _, cell := range cells {
		r := roleOf(cell)
		if r == job || r == label || r == family || stageNames[word(cell)] || (r == product || r == note) && !afterTime {
			return true
		}
		afterTime = afterTime || isTimeLike(cell)
	}
	return false
}

// inSeries reports whether column i holds names that differ only in a number, as J1 and J2 do.
func inSeries(i int, rows []sheet.Row) bool {
	stem := func(cell string) string { return strings.TrimRight(cell, "0123456789") }
	want := stem(rows[0].Cell(i))
	return !slices.ContainsFunc(rows, func(row sheet.Row) bool {
		cell := row.Cell(i)
		return !isText(cell) || stem(cell) == cell || stem(cell) != want
	})
}

// rises reports whether the cells are two or more whole numbers, each above the last.
func rises(cells []string) bool {
	last := -1
	for _, cell := range cells {
		n, err := strconv.Atoi(cell)
		if err != nil || n <= last {
			return false
		}
		last = n
	}
	return len(cells) > 1
}

func isText(cell string) bool { return cell != "" && !isTimeLike(cell) && !isPlaceholder(cell) }

func countsFrom(cells []string, first int) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(cells) > 0
}

// joinSecondHeader takes in a row of units, or one of names under cells that span several columns.
func (f *frame) joinSecondHeader() {
	if len(f.rows) < 2 || hasTimes(f.rows[0]) || !hasTimes(f.rows[1]) || f.rows[0].Width() > len(f.specs) {
		return
	}
	upper, lower := f.header.Cells, f.rows[0]
	const longestUnit = 12
	corner := lower.Cell(f.corner())
	unnamed := corner == "" || isPlaceholder(corner) || corner == upper[f.corner()] || strings.ContainsAny(corner[:1], "([") ||
		slices.Contains([]string{"unit", "units", "unidad", "einheit"}, key(corner))
	spans, onlyUnits := false, lower.Filled() > 0
	for i, cell := range lower.Cells[:lower.Width()] {
		spans = spans || i > 0 && cell != "" && upper[i] == "" && isTimeLike(f.rows[1].Cell(i))
		// Units of any kind, such as kg, stand under no job's name.
		isUnit := sheet.Unit(key(cell)) != 0 || unnamed && len(cell) <= longestUnit
		onlyUnits = onlyUnits && (cell == "" || cell == upper[i] || isUnit)
	}
	if !spans && !onlyUnits {
		return
	}
	over := ""
	for i, cell := range lower.Cells[:lower.Width()] {
		over = cmp.Or(upper[i], over)
		switch {
		case cell == "" || cell == upper[i]:
		case !spans || sheet.Unit(key(cell)) != 0 && partNames[word(lower.Cell(i+1))] != partLikely:
			if sheet.Unit(key(cell)) != 0 {
				upper[i] = over + " (" + key(cell) + ")"
			}
		case partNames[word(cell)] != "":
			upper[i] = over + " " + cell
		default:
			upper[i] = cell
		}
	}
	f.warn(lower.Number, -1, "the row was read as a part of the header")
	f.rows = f.rows[1:]
}

// nameRepeatedParts reads "Cut,sd,Weld,sd" as "Cut,Cut sd,Weld,Weld sd".
func (f *frame) nameRepeatedParts() {
	count := map[string]int{}
	for _, header := range f.header.Cells {
		count[header]++
	}
	owner := ""
	for i, header := range f.header.Cells {
		if partNames[word(header)] == "" {
			owner = withoutUnit(header)
		} else if count[header] > 1 && owner != "" && roleOf(owner) == unknown {
			f.header.Cells[i] = owner + " " + header
		}
	}
}

// dropMargins leaves out repeats of the header, and lines of text under the table.
func (f *frame) dropMargins() {
	if header := f.header.Cells[:f.header.Width()]; !hasTimes(f.header) {
		f.rows = slices.DeleteFunc(slices.Clone(f.rows), func(row sheet.Row) bool { return slices.Equal(row.Cells[:row.Width()], header) })
	}
	end := len(f.rows)
	for end > 1 && f.rows[end-1].Filled() == 1 && !hasTimes(f.rows[end-1]) {
		end--
	}
	// A lone name may be a job whose times were forgotten.
	for ; end < len(f.rows); end++ {
		row, before := f.rows[end], f.rows[end-1]
		text := row.Cells[row.Width()-1]
		isProse := len(strings.Fields(text)) > 2 || strings.ContainsAny(text[:1], "#`*")
		if isProse || row.Number > before.Number+1 || slices.ContainsFunc(before.Cells, namesTotals) {
			f.warnUnused(row.Number, -1, "the text from here on, %s, was taken for a footer and left out", sheet.Quote(text))
			f.rows = f.rows[:end]
		}
	}
}
