package ahp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Parse reads a matrix of judgements as people write it; docs/reference/fronts.md lists the
// forms. names are the objectives, as STATISTIC:MEASURE. The matrix comes back
// whole and in their order.
func Parse(text string, names []string) ([][]float64, error) {
	text = normalise(text)
	// A comma may be a decimal sign, and tabs may only line cells up, so each
	// separator is tried. If all fail, the error is that of the first, which is the likeliest.
	var failure error
	for _, separator := range ";\t, " {
		rows := split(text, separator)
		if separator != ' ' && !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) > 1 }) {
			continue
		}
		matrix, err := (&sheet{rows: rows, names: names}).read()
		if err == nil {
			return matrix, nil
		}
		failure = cmp.Or(failure, err)
	}
	return nil, failure
}

// sheet is the cells of a file, as they are read into a matrix.
type sheet struct {
	rows  []row
	names []string
	// down and across give the objective of each row and column.
	down, across []int
}

func (s *sheet) read() ([][]float64, error) {
	for len(s.rows) > 0 && s.isTitle(s.rows[0]) {
		s.rows = s.rows[1:]
	}
	if err := s.takeHeader(); err != nil {
		return nil, err
	}
	n := len(s.names)
	if len(s.rows) != n {
		return nil, invalid("the matrix needs a row for each of the %d objectives (%s), and has %d", n, s.list(), len(s.rows))
	}
	if err := s.takeLabels(); err != nil {
		return nil, err
	}
	s.align()
	matrix, err := s.numbers()
	if err != nil {
		return nil, err
	}
	if err := s.complete(matrix); err != nil {
		return nil, err
	}
	return matrix, check(matrix, s.place)
}

func (s *sheet) list() string { return strings.Join(s.names, ", ") }

// isTitle reports whether a row is one word that names no objective. A spreadsheet's line sep=; is such a row.
func (s *sheet) isTitle(r row) bool {
	cells := r.filled()
	return len(cells) == 1 && isWord(cells[0]) && named(cells[0], s.names) < 0
}

func (s *sheet) takeHeader() (err error) {
	if len(s.rows) == 0 || slices.ContainsFunc(s.rows[0].cells, isNumber) {
		return nil
	}
	labels, line, n := s.rows[0].filled(), s.rows[0].line, len(s.names)
	if len(labels) == n+1 && named(labels[0], s.names) < 0 {
		labels = labels[1:] // the corner
	}
	if len(labels) != n {
		return invalid("line %d: the header needs a label for each of the %d objectives (%s), and has %d", line, n, s.list(), len(labels))
	}
	for _, label := range labels {
		if s.across, err = s.addLabel(s.across, label, line); err != nil {
			return err
		}
	}
	s.rows = s.rows[1:]
	return nil
}

// takeLabels reads the rows' labels. Rows or columns without any follow the others' order.
func (s *sheet) takeLabels() (err error) {
	if isWord(s.rows[0].filled()[0]) {
		for i, r := range s.rows {
			if s.down, err = s.addLabel(s.down, r.filled()[0], r.line); err != nil {
				return err
			}
			s.rows[i].cells = r.filled()[1:]
		}
	}
	if s.down == nil {
		s.down = s.across
	}
	for i := len(s.down); i < len(s.names); i++ {
		s.down = append(s.down, i)
	}
	if s.across == nil {
		s.across = s.down
	}
	return nil
}

func (s *sheet) addLabel(order []int, label string, line int) ([]int, error) {
	i := named(label, s.names)
	switch {
	case i < 0:
		return nil, invalid("line %d: the label %.40q does not name one objective; use %s", line, label, s.list())
	case slices.Contains(order, i):
		return nil, invalid("line %d: %s is named twice; name each of %s once", line, s.names[i], s.list())
	}
	return append(order, i), nil
}

// align drops an empty margin, and moves the rows of an upper triangle that was
// written without its empty cells to the right.
func (s *sheet) align() {
	n, margin, triangle := len(s.names), 0, true
	for i, r := range s.rows {
		margin, triangle = max(margin, len(r.cells)-n), triangle && len(r.cells) == n-i
	}
	for _, r := range s.rows {
		if len(r.cells) > 0 {
			margin = min(margin, len(r.cells)-len(r.filled()))
		}
	}
	for i, r := range s.rows {
		if triangle {
			s.rows[i].cells = append(make([]string, i), r.cells...)
		} else if len(r.cells) > 0 {
			s.rows[i].cells = r.cells[margin:]
		}
	}
}

// numbers returns the matrix with 0 for each blank.
func (s *sheet) numbers() ([][]float64, error) {
	n := len(s.names)
	matrix := make([][]float64, n)
	for r, i := range s.down {
		matrix[i] = make([]float64, n)
		cells := s.rows[r].cells
		if len(cells) > n {
			return nil, invalid("row %d (line %d) has %d values; give %d, one for each objective, "+
				"and with decimal commas put semicolons between them", r+1, s.rows[r].line, len(cells), n)
		}
		for c, cell := range cells {
			if isBlank(cell) {
				continue
			}
			j := s.across[c]
			x, ok := number(cell)
			if !ok {
				return nil, invalid("%s: %.40q is not a number; write it as 3, 1/3 or 0.33 (in a spreadsheet =1/3, or it becomes a date)",
					s.place(i, j), cell)
			}
			if err := onScale(x); err != nil {
				return nil, invalid("%s: %w", s.place(i, j), err)
			}
			matrix[i][j] = x
		}
	}
	return matrix, nil
}

// complete fills each blank from the cell that mirrors it.
func (s *sheet) complete(matrix [][]float64) error {
	for i, row := range matrix {
		for j, x := range row {
			switch {
			case x != 0:
			case i == j:
				row[j] = 1
			case matrix[j][i] == 0:
				return invalid("%s is empty; say how many times as much %s matters as %s", s.place(i, j), s.names[i], s.names[j])
			default:
				matrix[j][i] = unrounded(matrix[j][i])
				row[j] = 1 / matrix[j][i]
			}
		}
	}
	return nil
}

// place says where the file compares objective i with j, not counting the labels.
func (s *sheet) place(i, j int) string {
	r := slices.Index(s.down, i)
	return fmt.Sprintf("row %d, column %d (line %d)", r+1, slices.Index(s.across, j)+1, s.rows[r].line)
}
