// Package input holds what all readers share: decoding bytes to text, reading
// numbers, the limits on size, and faults that know their place.
package input

import (
	"fmt"
	"strconv"
	"strings"
)

// Fault is an error at a place in a file.
type Fault struct {
	Row    int    // from 1; 0 for none
	Column string // a name or a number; empty for none
	Err    error
}

// At returns a Fault with a formatted cause.
func At(row int, column, format string, args ...any) error {
	return &Fault{Row: row, Column: column, Err: fmt.Errorf(format, args...)}
}

func (f *Fault) Error() string {
	return strings.TrimPrefix(Place(f.Row, f.Column)+": "+f.Err.Error(), ": ")
}

// Place spells out a row and a column, either of which may be missing.
func Place(row int, column string) string {
	var parts []string
	if row > 0 {
		parts = append(parts, "row "+strconv.Itoa(row))
	}
	if _, err := strconv.Atoi(column); err == nil {
		parts = append(parts, "column "+column)
	} else if column != "" {
		parts = append(parts, "column "+Quote(column))
	}
	return strings.Join(parts, ", ")
}

// Quote quotes the user's text for a message, cut to a length that can be read.
func Quote(text string) string {
	const most = 60
	seen := 0
	for i := range text {
		if seen++; seen > most {
			return strconv.Quote(text[:i] + "…")
		}
	}
	return strconv.Quote(text)
}
