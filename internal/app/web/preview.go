package web

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shopfile"
)

const (
	mostRowsShown    = 8
	mostColumnsShown = 200
	// headerReach is how many rows from the top may be the header.
	headerReach = 30
)

// table is the top of the sheet that was read, and the row at fault.
type table struct {
	Sheet string `json:"sheet,omitempty"`
	// Transposed says that the file's columns are shown as rows, so that each job is a row.
	Transposed bool `json:"transposed"`
	// Header is the number of the row of headings, or 0 for none.
	Header      int      `json:"header"`
	Columns     []column `json:"columns"`
	Rows        []row    `json:"rows"`
	MoreRows    int      `json:"more_rows"`
	MoreColumns int      `json:"more_columns"`
	// FaultRow is the number of the row that the error names, and FaultColumn its column's place from 1.
	FaultRow    int `json:"fault_row,omitempty"`
	FaultColumn int `json:"fault_column,omitempty"`
}

// column is named by its number if it has no heading. It has no role where
// the file could not be read far enough to tell.
type column struct {
	Name string `json:"name"`
	Role string `json:"role"`
}

type row struct {
	Number int      `json:"number"`
	Cells  []string `json:"cells"`
}

// preview lays the roles that were read, and the fault, over the file's own cells.
func preview(sheets []*sheet.Sheet, o shopfile.Options, source *shopfile.Source, fault *failure) *table {
	fault = cmp.Or(fault, &failure{})
	known := rolesRead(source)
	for _, c := range o.Columns {
		known[c.Name] = c.Role
	}
	if _, ok := known[fault.Column]; !ok {
		known[fault.Column] = ""
	}
	delete(known, "")
	if i := slices.IndexFunc(sheets, func(s *sheet.Sheet) bool { return s.Name == cmp.Or(fault.Sheet, o.Sheet) }); i >= 0 {
		sheets = sheets[i : i+1]
	}
	s, top := known.findHeader(sheets)
	rows := s.Rows
	t := &table{Sheet: s.Name, FaultRow: fault.Row, FaultColumn: place(rows[top], fault.Column)}

	first := slices.IndexFunc(rows, func(r sheet.Row) bool { return r.Width() > 1 })
	body := rows[max(first, 0):]
	turned := transpose(body)
	t.Transposed = *cmp.Or(o.Transpose, new(known.in(turned[0]) > known.in(rows[top])))
	if t.Transposed {
		t.FaultRow = place(body[0], fault.Column)
		t.FaultColumn = 1 + slices.IndexFunc(body, func(r sheet.Row) bool { return r.Number == fault.Row })
		rows, top = turned, 0
	}

	var header sheet.Row
	if *cmp.Or(o.Header, new(known.in(rows[top]) > 0 || !holdsTimes(rows[top]))) {
		header = rows[top]
	}
	t.Header = header.Number
	t.setColumns(header, width(rows), known, source != nil)
	for i, r := range rows {
		if i <= top+mostRowsShown || r.Number == t.FaultRow {
			t.Rows = append(t.Rows, row{r.Number, r.Cells[:min(len(r.Cells), len(t.Columns))]})
		}
	}
	t.MoreRows = len(rows) - len(t.Rows)
	return t
}

// setColumns relies on a source to name every column that holds something and is no stage.
func (t *table) setColumns(header sheet.Row, count int, known roles, wasRead bool) {
	t.Columns = make([]column, min(count, mostColumnsShown))
	t.MoreColumns = count - len(t.Columns)
	for i := range t.Columns {
		name := cmp.Or(header.Cell(i), strconv.Itoa(i+1))
		role := known.of(name)
		if wasRead && (header.Number == 0 || header.Cell(i) != "") {
			role = cmp.Or(role, "stage")
		}
		t.Columns[i] = column{name, role}
	}
}

// place counts, from 1, the column that has this heading or number. It is 0 for none.
func place(header sheet.Row, name string) int {
	if i := slices.Index(header.Cells, name); i >= 0 && name != "" && !holdsTimes(header) {
		return i + 1
	}
	n, _ := strconv.Atoi(name)
	return n
}

// holdsTimes passes over the first cell, which may be a job's name.
func holdsTimes(r sheet.Row) bool {
	return r.Width() > 1 && !slices.ContainsFunc(r.Cells[1:], func(cell string) bool { return cell != "" && !sheet.IsNumber(cell) })
}

func transpose(rows []sheet.Row) []sheet.Row {
	turned := make([]sheet.Row, max(width(rows), 1))
	for i := range turned {
		turned[i].Number = i + 1
		for _, r := range rows {
			turned[i].Cells = append(turned[i].Cells, r.Cell(i))
		}
	}
	return turned
}

// roles holds the headings that are known, each with its role if that is known too.
type roles map[string]string

func rolesRead(source *shopfile.Source) roles {
	known := roles{}
	if source == nil {
		return known
	}
	for _, c := range source.Columns {
		known[c.Name] = c.Role
	}
	// In the long form the stages' names run down a column, and are no headings.
	if slices.Contains(slices.Collect(maps.Values(known)), "stage name") {
		return known
	}
	for _, f := range source.Shop.Split() {
		for _, stage := range f.Stages {
			known[stage.Name] = cmp.Or(known[stage.Name], "stage")
			for _, m := range stage.Equipment {
				known[m.Name] = cmp.Or(known[m.Name], "stage")
			}
		}
	}
	return known
}

// of also knows a heading that was joined with a row of units, as in "Paint (h)".
func (known roles) of(heading string) string {
	if role, ok := known[heading]; ok {
		return role
	}
	for _, name := range slices.Sorted(maps.Keys(known)) {
		if strings.HasPrefix(name, heading+" (") {
			return known[name]
		}
	}
	return ""
}

// in counts the known headings in a row.
func (known roles) in(r sheet.Row) (count int) {
	for _, cell := range r.Cells {
		if _, ok := known[cell]; ok && !sheet.IsNumber(cell) {
			count++
		}
	}
	return count
}

// findHeader returns the first row that holds most of the known headings. With
// none known, that is the first row of more than one cell, as a title has one.
func (known roles) findHeader(sheets []*sheet.Sheet) (best *sheet.Sheet, top int) {
	most := -1
	for _, s := range sheets {
		for i, r := range s.Rows[:min(len(s.Rows), headerReach)] {
			if score := 2*known.in(r) + min(r.Width()/2, 1); score > most {
				best, top, most = s, i, score
			}
		}
	}
	return best, top
}
