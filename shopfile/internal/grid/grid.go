// Package grid turns a file into rows of text cells that know their place. It
// knows nothing of shops.
package grid

import (
	"strings"
	"unicode"
)

// Grid is a sheet without its empty rows. Rows may differ in length.
type Grid struct {
	Rows []Row
	// Separator is the mark between cells in a text file.
	Separator byte
}

// Row is one row of cells, with no spaces around them.
type Row struct {
	// Number is the row's place in the file, from 1.
	Number int
	Cells  []string
}

// Cell returns cell i, which is empty past the row's end.
func (r Row) Cell(i int) string {
	if i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// Width is the number of cells up to the last that holds something.
func (r Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// trim also drops the invisible marks that come with pasted text.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
	})
}
