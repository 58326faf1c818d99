package sheet

import (
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// separators are in order of preference: a comma may also be a decimal mark.
const separators = "\t;,|"

// FromCSV splits text whose lines end in \n, finding the separator by itself.
// It takes off the apostrophes that [ToCSV] puts before formulas.
func FromCSV(text string) (*Sheet, error) {
	s := splitter{rest: text, line: 1}
	// Spreadsheets know a first line that states the separator.
	if first, rest, _ := strings.Cut(text, "\n"); len(first) == len("sep=;") && strings.EqualFold(first[:4], "sep=") {
		s = splitter{rest: rest, line: 2, separator: first[4]}
	} else {
		s.separator = findSeparator(text)
	}
	g := &Sheet{Separator: s.separator}
	for {
		row, err := s.row()
		if err != nil || row.Cells == nil {
			unguardAll(g.Rows)
			return g, err
		}
		g.Rows = append(g.Rows, row)
		if len(g.Rows) > MaxJobs+1 {
			return nil, problem.At(problem.Place{Row: row.Number}, errRows)
		}
	}
}

// findSeparator picks the mark that splits the most rows, and of those the one
// that splits them most evenly.
func findSeparator(text string) byte {
	const sample = 50
	best, bestSplit, bestEven := byte(','), 0, 0
	for _, separator := range []byte(separators) {
		s := splitter{rest: text, separator: separator}
		split, even, widths := 0, 0, map[int]int{}
		for range sample {
			row, err := s.row()
			if n := len(row.Cells); row.Width() > 1 {
				split++
				widths[n]++
				even = max(even, widths[n])
			}
			if err != nil || row.Cells == nil {
				break
			}
		}
		if split > bestSplit || split == bestSplit && even > bestEven {
			best, bestSplit, bestEven = separator, split, even
		}
	}
	return best
}

// splitter follows RFC 4180, but takes spaces around a quoted cell and a quote
// inside a plain one, as in 12" pipe. encoding/csv takes those only if it also
// lets an unclosed quote swallow the rows after it.
type splitter struct {
	rest      string
	separator byte
	line      int
	cells     int // read so far
	width     int // of the last row
}

// row returns the next row that holds something, or one with nil cells at the end.
func (s *splitter) row() (Row, error) {
	row := Row{Cells: make([]string, 0, s.width)}
	for s.rest != "" {
		row.Number, row.Cells = s.line, row.Cells[:0]
		for more := true; more; {
			cell, ok := s.cell()
			if !ok {
				return row, At(problem.Invalid, row.Number, len(row.Cells)+1,
					`a cell that opens with a quote does not end with one: close it, and write a quote inside it as ""`)
			}
			s.cells++
			if s.cells > MaxCells || len(row.Cells) == maxColumns {
				return row, problem.At(problem.Place{Row: row.Number}, errCells)
			}
			row.Cells = append(row.Cells, trim(cell))
			more = s.rest != "" && s.rest[0] == s.separator
			s.rest = s.rest[min(1, len(s.rest)):]
		}
		s.line++
		if row.Width() > 0 {
			s.width = len(row.Cells)
			return row, nil
		}
	}
	return Row{}, nil
}

// maxColumns is the width of a spreadsheet.
const maxColumns = 16_384

// cell reads up to the next separator or line end.
func (s *splitter) cell() (text string, ok bool) {
	text = s.rest[:s.end(0)]
	if !strings.HasPrefix(trim(text), `"`) {
		s.rest = s.rest[len(text):]
		return text, true
	}
	start := strings.IndexByte(text, '"') + 1
	for i := start; i < len(s.rest); i++ {
		if s.rest[i] != '"' {
			continue
		}
		if strings.HasPrefix(s.rest[i:], `""`) {
			i++
			continue
		}
		text = s.rest[start:i]
		end := s.end(i + 1)
		ok = trim(s.rest[i+1:end]) == ""
		s.rest = s.rest[end:]
		s.line += strings.Count(text, "\n")
		return strings.ReplaceAll(text, `""`, `"`), ok
	}
	return "", false
}

func (s *splitter) end(i int) int {
	for i < len(s.rest) && s.rest[i] != s.separator && s.rest[i] != '\n' {
		i++
	}
	return i
}

// SplitList reads names with commas between, as a CSV row has them, and drops empty ones.
func SplitList(text string) ([]string, error) {
	s := splitter{rest: strings.ReplaceAll(text, "\n", " "), separator: ','}
	row, err := s.row()
	return slices.DeleteFunc(row.Cells, func(name string) bool { return name == "" }), err
}

// QuoteNames quotes names as a CSV row does, so that [SplitList] reads them back.
func QuoteNames(names []string) []string {
	quoted := slices.Clone(names)
	for i, name := range quoted {
		if strings.ContainsAny(name, `,"`) || strings.TrimSpace(name) != name {
			quoted[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
	}
	return quoted
}
