package web

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/sheet"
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
	// Header is the number of the row of headings.
	Header      int      `json:"header"`
	Columns     []column `json:"columns"`
	Rows        []row    `json:"rows"`
	MoreRows    int      `json:"more_rows"`
	MoreColumns int      `json:"more_columns"`
	// FaultColumn is the place, from 1, of the column that the error names.
	FaultColumn int `json:"fault_column,omitempty"`
}

// column has no role where the file could not be read far enough to tell.
type column struct {
	Name string `json:"name"`
	Role string `json:"role"`
}

type row struct {
	Number int      `json:"number"`
	Cells  []string `json:"cells"`
}

// preview lays the roles that were read, and the fault, over the file's own cells.
func preview(sheets []*sheet.Sheet, f file, source *shopfile.Source, fault *problem) *table {
	fault = cmp.Or(fault, &problem{})
	roles := rolesRead(source)
	for name, role := range f.Roles {
		roles[name] = role
	}
	if _, known := roles[fault.Column]; !known && fault.Column != "" {
		roles[fault.Column] = ""
	}
	if i := slices.IndexFunc(sheets, func(s *sheet.Sheet) bool { return s.Name == cmp.Or(fault.Sheet, f.Sheet) }); i >= 0 {
		sheets = sheets[i : i+1]
	}
	s, top := findHeader(sheets, roles)
	header, wide := s.Rows[top], width(s.Rows)
	shown := min(wide, mostColumnsShown)
	t := &table{Sheet: s.Name, Header: header.Number, Columns: []column{}, MoreColumns: wide - shown}
	for i := range shown {
		name := header.Cell(i)
		t.Columns = append(t.Columns, column{name, roles[name]})
		if name != "" && name == fault.Column {
			t.FaultColumn = i + 1
		}
	}
	if n, err := strconv.Atoi(fault.Column); err == nil && t.FaultColumn == 0 {
		t.FaultColumn = n
	}
	for i, r := range s.Rows {
		if i <= top+mostRowsShown || r.Number == fault.Row {
			t.Rows = append(t.Rows, row{r.Number, r.Cells[:min(len(r.Cells), shown)]})
		}
	}
	t.MoreRows = len(s.Rows) - len(t.Rows)
	return t
}

func rolesRead(source *shopfile.Source) map[string]string {
	roles := map[string]string{}
	if source == nil {
		return roles
	}
	for _, f := range source.Shop.Split() {
		for _, stage := range f.Stages {
			roles[stage.Name] = "stage"
		}
	}
	for _, c := range source.Columns {
		roles[c.Name] = c.Role
	}
	delete(roles, "")
	return roles
}

// findHeader returns the first row that holds most of the known headings. With
// none known, that is the first row of more than one cell, as a title has one.
func findHeader(sheets []*sheet.Sheet, known map[string]string) (best *sheet.Sheet, top int) {
	most := -1
	for _, s := range sheets {
		for i, r := range s.Rows[:min(len(s.Rows), headerReach)] {
			score := min(r.Width()/2, 1)
			for _, cell := range r.Cells {
				if _, ok := known[cell]; ok {
					score += 2
				}
			}
			if score > most {
				best, top, most = s, i, score
			}
		}
	}
	return best, top
}
