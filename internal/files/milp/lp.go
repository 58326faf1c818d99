package milp

import (
	"math"
	"strconv"
)

// width is far below the 255 characters that the strictest readers allow a line.
const width = 100

// term is a coefficient and its variable.
type term struct {
	factor float64
	name   string
}

// section is a part of an LP file.
type section struct {
	text   []byte
	column int
	// largest is the greatest size of a coefficient so far, other than 1.
	largest float64
}

// word adds text that must stay on one line.
func (s *section) word(text string) {
	if s.column > 0 && s.column+1+len(text) > width {
		s.text, s.column = append(s.text, "\n  "...), 2
	}
	s.text = append(append(s.text, ' '), text...)
	s.column += 1 + len(text)
}

func (s *section) endLine() {
	if s.column > 0 {
		s.text, s.column = append(s.text, '\n'), 0
	}
}

// comment takes ASCII without line ends, and folds it.
func (s *section) comment(text string) {
	for prefix := `\ `; text != ""; prefix = `\   ` {
		n := min(len(text), width-len(prefix))
		s.text, text = append(s.text, prefix+text[:n]+"\n"...), text[n:]
	}
}

func (s *section) add(t term) {
	sign, size := "+ ", math.Abs(t.factor)
	if t.factor < 0 {
		sign = "- "
	}
	if size != 1 {
		sign += number(size) + " "
		s.largest = max(s.largest, size)
	}
	s.word(sign + t.name)
}

// row writes a constraint; sense is "<=", "=" or ">=".
func (s *section) row(name string, terms []term, sense string, side float64) {
	s.word(name + ":")
	for _, t := range terms {
		s.add(t)
	}
	s.word(sense + " " + number(side))
	s.endLine()
}

// number keeps 15 digits, so that 0.1 + 0.2 reads 0.3.
func number(x float64) string {
	if x == 0 {
		return "0" // also for −0
	}
	return strconv.FormatFloat(x, 'g', 15, 64)
}

// file is an LP file in the making.
type file struct {
	head, objective, rows, bounds, binaries section
	warnings                                []string
}

func (f *file) bound(least float64, name string, most float64) {
	f.bounds.word(number(least) + " <= " + name + " <= " + number(most))
	f.bounds.endLine()
}

// binary declares a variable, and returns its name.
func (f *file) binary(name string) string {
	f.binaries.word(name)
	return name
}

func (f *file) bytes() []byte {
	text := f.head.text
	for _, part := range []struct {
		title string
		*section
	}{{"Minimize", &f.objective}, {"Subject To", &f.rows}, {"Bounds", &f.bounds}, {"Binaries", &f.binaries}} {
		if part.endLine(); len(part.text) > 0 {
			text = append(append(text, part.title+"\n"...), part.text...)
		}
	}
	return append(text, "End\n"...)
}
