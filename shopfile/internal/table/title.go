package table

import (
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

// titleRows counts the rows above the table: those of one cell, comments, and
// others, such as "Week:,12", above a row of names.
func titleRows(rows []sheet.Row) int {
	const most = 30
	rows = rows[:min(len(rows), most)]
	span := func(row sheet.Row) int {
		if row.Filled() == 1 || strings.HasPrefix(row.Cells[0], "# ") {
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
	const tallest = 8 // of a wide title, as each try reads the rows above and some below
	for i := first + 1; i < min(len(rows)-1, first+1+tallest); i++ {
		if isUnderWideTitle(rows, i) {
			return i
		}
	}
	above, belowNames := 0, false
	for i := first; i < len(rows)-1; i++ {
		row := rows[i]
		if !hasTimes(row) && span(row) > 1 {
			named := slices.ContainsFunc(row.Cells, namesJobs)
			switch {
			case span(row) < above || span(row) == above && !(named && hasTimes(rows[i+1])):
			case named && (span(rows[i+1]) <= span(row) || hasTimes(rows[i+1]) || row.Filled() < row.Width() ||
				slices.Contains([]string{"", row.Cell(0)}, rows[i+1].Cell(0))),
				hasTimes(rows[i+1]) && !belowNames && span(rows[i+1]) <= span(row):
				return i
			}
			belowNames = rows[i+1].Number == row.Number+1 && (span(row) >= span(rows[i+1]) || row.Filled() < row.Width())
		}
		above = max(above, span(row))
	}
	// A row of one name above numbers is a header that lacks its separators, unless it reads as a title.
	headed, _ := isHeader(rows[first:])
	if first > 0 && !headed && rows[first-1].Number+1 == rows[first].Number && strings.ContainsAny(rows[first-1].Cell(0), ",;\t|") {
		return first - 1
	}
	return first
}

// isUnderWideTitle reports whether row i heads a table, under a title that reaches its last column or beyond.
// The row must have a name of its own over each column of times, and each row above must be neither a header nor a job.
func isUnderWideTitle(rows []sheet.Row, i int) bool {
	header, body := rows[i], rows[i+1:]
	if hasTimes(header) || !slices.ContainsFunc(rows[:i], func(row sheet.Row) bool { return row.Width() >= header.Width() }) {
		return false
	}
	timed, seen := timedColumns(body), map[string]bool{}
	for _, k := range timed {
		cell := header.Cell(k)
		if (!isText(cell) || seen[cell] && partNames[word(cell)] == "" || sheet.Unit(key(cell)) != 0) && (k > 0 || cell != "") {
			return false
		}
		seen[cell] = true
	}
	if len(timed) == 0 || len(timed) == 1 && knownHeadings(header) == 0 && header.Number == rows[i-1].Number+1 {
		return false // one text among times is more likely a slip
	}
	if slices.ContainsFunc(header.Cells, func(cell string) bool { return partNames[word(cell)] != "" }) && !hasTimes(rows[i-1]) {
		return false // the second row of a header
	}
	apart := header.Number > rows[i-1].Number+1
	for j, row := range rows[:i] {
		if !isTitle(row, header, timed, apart && (j == i-1 || row.Number+1 == rows[j+1].Number && hasTimes(row))) {
			return false
		}
	}
	return true
}

// isTitle judges a row above a header. timed are the table's columns of times, and apart is set if an empty row lies between.
func isTitle(row, header sheet.Row, timed []int, apart bool) bool {
	texts, gaps := 0, 0
	for _, k := range timed {
		if isText(row.Cell(k)) {
			texts++
		}
	}
	for k, cell := range header.Cells {
		if cell != "" && row.Cell(k) == "" && k > 0 {
			gaps++
		}
	}
	switch {
	case row.Filled() == 1, strings.HasPrefix(row.Cells[0], "# "):
		return true
	case header.Cell(0) == "" && row.Cell(0) != "" && !hasTimes(row) && !apart:
		return false // the first row of a header
	case slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.HasSuffix(cell, ":") }) && (hasTimes(row) || gaps > 0):
		return true
	case slices.ContainsFunc(row.Cells, namesJobs) && !hasTimes(row):
		return false
	case apart, knownHeadings(header) > knownHeadings(row):
		return true
	case hasTimes(row):
		return texts > 0 || row.Width() > header.Width() || 2*gaps > len(timed)
	}
	return gaps > 0
}

func knownHeadings(row sheet.Row) (n int) {
	for _, cell := range row.Cells {
		if isKnownHeading(cell) {
			n++
		}
	}
	return n
}
