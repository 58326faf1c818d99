package ahp

import (
	"encoding/csv"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// row is a line of the file that holds something, without its empty last cells.
type row struct {
	line  int
	cells []string
}

// comment matches from # to the end of a line. It does not match a spreadsheet's error, such as #N/A, which must be refused.
var comment = regexp.MustCompile(`(^\s*#|\s#\s).*`)

// split cuts the text into cells. The separator ' ' stands for any run of white space.
func split(text string, separator rune) []row {
	var rows []row
	for i, line := range strings.Split(text, "\n") {
		line = comment.ReplaceAllString(line, "")
		cells := strings.Fields(line)
		if separator != ' ' {
			reader := csv.NewReader(strings.NewReader(line))
			reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
			cells, _ = reader.Read() // with lazy quotes, only an empty line fails
		}
		for c, cell := range cells {
			cells[c] = strings.Trim(strings.TrimSpace(cell), `"' `)
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) > 0 {
			rows = append(rows, row{i + 1, cells})
		}
	}
	return rows
}

// normalise unifies line ends, and replaces such characters as ⅓ and the no-break space with plain ones.
func normalise(text string) string {
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "⁄", "/", "\ufeff", "", "\x1a", "").Replace(norm.NFKC.String(text))
}

// filled returns the cells from the first that is not empty.
func (r row) filled() []string {
	return r.cells[slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }):]
}

func isBlank(cell string) bool { return strings.Trim(cell, "-–—") == "" }

func isNumber(cell string) bool {
	_, ok := number(cell)
	return ok
}

// isWord tells a label from a number, even a mistyped one.
func isWord(cell string) bool {
	return !isBlank(cell) && !strings.ContainsAny(cell[:1], "0123456789+-.,=")
}

// number reads a decimal with a point or a comma, or a fraction of two, which a
// spreadsheet's = may lead.
func number(cell string) (float64, bool) {
	above, below, fraction := strings.Cut(strings.TrimPrefix(cell, "="), "/")
	x, ok := decimal(above)
	if ok && fraction {
		divisor, ok := decimal(below)
		return x / divisor, ok && divisor != 0
	}
	return x, ok
}

func decimal(text string) (float64, bool) {
	text = strings.Replace(strings.TrimSpace(text), ",", ".", 1)
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && strings.Trim(text, "0123456789+-.eE") == ""
}

// unrounded gives back the 1/3 that 0.33 stands for.
func unrounded(x float64) float64 {
	if exact := 1 / math.Round(1/x); x < 1 && math.Abs(x-exact) <= rounding {
		return max(exact, 1.0/strongest)
	}
	return x
}

// named returns the index of the objective that a label names, or −1. A bare
// measure names its mean, or else the one objective that has it.
func named(label string, names []string) int {
	key := func(text string) string {
		return strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return strings.ContainsRune(" :_-", r) }), " ")
	}
	for _, full := range []string{label, "mean:" + label} {
		if i := slices.IndexFunc(names, func(name string) bool { return key(name) == key(full) }); i >= 0 {
			return i
		}
	}
	found := -1
	for i, name := range names {
		if _, measure, _ := strings.Cut(name, ":"); key(measure) == key(label) {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	return found
}
