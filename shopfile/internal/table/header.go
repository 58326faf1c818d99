package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/sheet"
)

func filled(row sheet.Row) (n int) {
	for _, cell := range row.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

func hasTimes(row sheet.Row) bool { return slices.ContainsFunc(row.Cells, isTimeLike) }

// titleRows counts the rows above the table: those of one cell, comments, and
// narrower ones, such as "Week:,12", above a row of names.
func titleRows(rows []sheet.Row) int {
	const most = 30
	rows = rows[:min(len(rows), most)]
	span := func(row sheet.Row) int {
		if filled(row) == 1 || strings.HasPrefix(row.Cells[0], "# ") {
			return 1
		}
		return row.Width()
	}
	first := slices.IndexFunc(rows, func(row sheet.Row) bool { return span(row) > 1 })
	if first < 0 { // a table of one column
		return max(slices.IndexFunc(rows, hasTimes)-1, 0)
	}
	// ",Cut" over "A,1" is the header of one stage.
	if first > 0 && rows[first].Width() == 2 && rows[first-1].Width() == 2 && hasTimes(rows[first]) && !hasTimes(rows[first-1]) {
		return first - 1
	}
	above, belowNames := 0, false
	for i := first; i < len(rows)-1; i++ {
		row := rows[i]
		if !hasTimes(row) && span(row) > 1 {
			named := slices.ContainsFunc(row.Cells, namesJobs)
			switch {
			case span(row) < above || span(row) == above && !(named && hasTimes(rows[i+1])):
			case named && (span(rows[i+1]) <= span(row) || hasTimes(rows[i+1]) || filled(row) < row.Width() || slices.Contains([]string{"", row.Cell(0)}, rows[i+1].Cell(0))),
				hasTimes(rows[i+1]) && !belowNames && span(rows[i+1]) <= span(row):
				return i
			}
			belowNames = rows[i+1].Number == row.Number+1 && (span(row) >= span(rows[i+1]) || filled(row) < row.Width())
		}
		above = max(above, span(row))
	}
	// A row of one name above numbers is a header that lacks its separators, unless it reads as a title.
	if first > 0 && !isHeader(rows[first:]) && rows[first-1].Number+1 == rows[first].Number && strings.ContainsAny(rows[first-1].Cell(0), ",;\t|") {
		return first - 1
	}
	return first
}

// isHeader reports whether the first row names the columns. Stages may be
// numbered, but only where something else shows that the row is a header.
func isHeader(rows []sheet.Row) bool {
	first := rows[0]
	if !hasTimes(first) || countsFrom(first.Cells[:first.Width()], 0) && first.Width() > 2 {
		return true
	}
	for i, cell := range first.Cells {
		below := func(is func(string) bool) bool {
			return slices.ContainsFunc(rows[1:], func(row sheet.Row) bool { return is(row.Cell(i)) })
		}
		switch {
		case isTimeLike(cell), isPlaceholder(cell):
		case cell == "":
			if rest := first.Cells[min(i+1, first.Width()):first.Width()]; i == 0 && (countsFrom(rest, 0) || countsFrom(rest, 1) || below(isText)) {
				return true
			}
		case namesJobs(cell), stageNames[word(cell)], roleOf(cell) == family, strings.ContainsAny(cell, `\/`) && i == 0 && countsFrom(first.Cells[1:first.Width()], 1), below(isTimeLike) && !below(isText):
			return true
		}
	}
	return false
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
	unnamed := corner == "" || isPlaceholder(corner) || corner == upper[f.corner()] || strings.ContainsAny(corner[:1], "([") || slices.Contains([]string{"unit", "units", "unidad", "einheit"}, key(corner))
	spans, onlyUnits := false, filled(lower) > 0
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
		switch over = cmp.Or(upper[i], over); {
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
	for end > 1 && filled(f.rows[end-1]) == 1 && !hasTimes(f.rows[end-1]) {
		end--
	}
	// A lone name may be a job whose times were forgotten.
	for ; end < len(f.rows); end++ {
		row, before := f.rows[end], f.rows[end-1]
		text := row.Cells[row.Width()-1]
		if row.Number > before.Number+1 || len(strings.Fields(text)) > 2 || strings.ContainsAny(text[:1], "#`*") || slices.ContainsFunc(before.Cells, namesTotals) {
			f.warn(row.Number, -1, "the text from here on, %s, was taken for a footer and left out", sheet.Quote(text))
			f.rows = f.rows[:end]
		}
	}
}
