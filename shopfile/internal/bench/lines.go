package bench

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// lines hands out the lines of a text that hold more than a comment. Nothing is set
// aside for a size until the text has proved to hold it.
type lines struct {
	rest   string
	number int
	text   string // of the current line, without its comment; empty at the end
	whole  string // of the current line, with its comment
	// rowWidth counts the numbers in the last row of data.
	rowWidth int
	// fit counts the checks passed, to tell which layout a faulty file was meant to have.
	fit int
	Reading
}

func scan(text string) *lines {
	l := &lines{rest: strings.ReplaceAll(text, "\u00a0", " ")}
	l.next()
	return l
}

func (l *lines) next() {
	for l.text = ""; l.text == "" && l.rest != ""; l.number++ {
		l.whole, l.rest, _ = strings.Cut(l.rest, "\n")
		l.text = withoutComment(strings.TrimSpace(l.whole))
	}
}

func (l *lines) fault(code problem.Code, format string, args ...any) error {
	return sheet.At(code, l.number, 0, format, args...)
}

func (l *lines) warn(code problem.Code, format string, args ...any) {
	l.Warnings = append(l.Warnings, problem.New(code, "", format, args...))
}

// skip passes the current line if it begins with the label.
func (l *lines) skip(label string) bool {
	found := len(l.text) >= len(label) && strings.EqualFold(l.text[:len(label)], label)
	if found {
		l.fit++
		l.next()
	}
	return found
}

// keyword passes the current line if it is the word, perhaps with a colon.
func (l *lines) keyword(word string) bool {
	found := strings.EqualFold(strings.TrimRight(l.text, ": \t"), word)
	if found {
		l.fit++
		l.next()
	}
	return found
}

func (l *lines) expect(word, before string) error {
	l.skipBounds()
	switch {
	case l.keyword(word):
		return nil
	case l.text == "":
		return l.fault(problem.Missing, "the file ends before the line %s: add it and %s", word, before)
	}
	return l.fault(problem.Invalid,
		"%s stands where the line %s belongs, before %s: add that line, or correct the header's size", sheet.Quote(l.text), word, before)
}

// remarkMend ends the message about a line that no layout has.
const remarkMend = "; put # before a remark, and LB or UB before a bound"

// end refuses whatever follows the last part of a layout.
func (l *lines) end(last string) error {
	if l.text != "" {
		return l.fault(problem.Invalid, "there is more after %s: remove it, or correct the header's size%s", last, remarkMend)
	}
	return nil
}

// integers returns the line's words if they are up to five whole numbers, as in any header.
func (l *lines) integers() []int {
	var numbers []int
	for word := range strings.FieldsSeq(l.text) {
		n, err := strconv.Atoi(word)
		if err != nil && !errors.Is(err, strconv.ErrRange) || len(numbers) == 5 {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// size reads the numbers of jobs and of stages, on one line or on two.
func (l *lines) size() (jobs, stages int, err error) {
	numbers := l.integers()
	if len(numbers) == 1 {
		l.fit++
		l.next()
		numbers = append(numbers, l.integers()...)
	}
	if len(numbers) != 2 {
		return 0, 0, l.fault(problem.Missing, "the size is missing: give the number of jobs, then the number of stages")
	}
	return numbers[0], numbers[1], l.passSize(numbers[0], numbers[1])
}

func (l *lines) passSize(jobs, stages int) error {
	if jobs < 1 || stages < 1 {
		return l.fault(problem.Invalid, "the header gives %d jobs and %d stages: give at least one of each", jobs, stages)
	}
	if err := sheet.CheckSize(jobs, stages); err != nil {
		return l.fault(problem.OverLimit, "%w", err)
	}
	l.fit++
	l.next()
	return nil
}

func (l *lines) width() (words int) {
	for range strings.FieldsSeq(l.text) {
		words++
	}
	return words
}

// block is a run of rows of one width.
type block struct {
	rows, width int
	// name is what the rows give, and holds what one row has, both for messages.
	name, holds string
	// check judges the number at a row and a column, both from 0.
	check func(row, column int, x float64) error
}

// read returns the block's numbers, row after row.
func (l *lines) read(b block) ([]float64, error) {
	var numbers []float64
	for row := range b.rows {
		if l.text == "" {
			return nil, l.fault(problem.Missing,
				"the file ends after %d of the %d rows of %s: add the rest, or correct the header", row, b.rows, b.name)
		}
		if got := l.width(); got != b.width {
			return nil, l.fault(problem.Invalid,
				"the row needs %s, %d in all, and has %d: correct the row or the header", b.holds, b.width, got)
		}
		// A row of the right width tells of the layout even if a value is wrong.
		l.fit++
		column := 0
		for word := range strings.FieldsSeq(l.text) {
			x, ok := sheet.Number(word)
			if !ok {
				return nil, sheet.At(problem.Invalid, l.number, column+1,
					"%s is not a number: write one, with a point for decimals", sheet.Quote(word))
			}
			if err := b.check(row, column, x); err != nil {
				return nil, sheet.At(problem.Invalid, l.number, column+1, "%w", err)
			}
			numbers = append(numbers, x)
			column++
		}
		l.next()
	}
	l.rowWidth = b.width
	return numbers, nil
}

func inRange(what string, x float64, signed bool) error {
	if err := sheet.CheckRange(x, signed); err != nil {
		return fmt.Errorf("%s %w", what, err)
	}
	return nil
}

func isTime(_, _ int, x float64) error    { return inRange("the time", x, false) }
func isDue(_, _ int, x float64) error     { return inRange("the due date", x, true) }
func anyNumber(_, _ int, _ float64) error { return nil }

// withoutComment drops a comment, which runs from #, % or // to the end of the line.
// The mark begins the line or follows a space, so that 4#7 is still a faulty number.
// A semicolon counts only at the beginning, as it may also stand between numbers.
func withoutComment(line string) string {
	if strings.HasPrefix(line, ";") {
		return ""
	}
	for i := range len(line) {
		marked := line[i] == '#' || line[i] == '%' || strings.HasPrefix(line[i:], "//")
		if marked && (i == 0 || line[i-1] == ' ' || line[i-1] == '\t') {
			return strings.TrimSpace(line[:i])
		}
	}
	return line
}

// OpensWithComment reports whether the first line that holds something has a comment.
func OpensWithComment(text string) bool {
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return withoutComment(first) != first
}
