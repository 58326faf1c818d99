package sheet

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Fault is an error at a place in a file.
type Fault struct {
	File   string // empty for the file being read
	Sheet  string // empty for a text file
	Row    int    // from 1; 0 for none
	Column string // a name or a number; empty for none
	Err    error
}

// At returns a Fault with a formatted cause.
func At(row int, column, format string, args ...any) error {
	return &Fault{Row: row, Column: column, Err: fmt.Errorf(format, args...)}
}

func (f *Fault) Error() string {
	place := strings.Trim(f.File+", "+Place(f.Sheet, f.Row, f.Column), ", ")
	return strings.TrimPrefix(place+": "+f.Err.Error(), ": ")
}

// Place puts an error in this sheet, unless it is already in one.
func (s *Sheet) Place(err error) error {
	f, ok := errors.AsType[*Fault](err)
	switch {
	case err == nil || ok && (f.Sheet != "" || f.File != ""):
		return err
	case ok:
		return &Fault{File: s.File, Sheet: s.Name, Row: f.Row, Column: f.Column, Err: f.Err}
	}
	return &Fault{File: s.File, Sheet: s.Name, Err: err}
}

// Place spells out a sheet, a row and a column, any of which may be missing.
func Place(sheet string, row int, column string) string {
	var parts []string
	if sheet != "" {
		parts = append(parts, "sheet "+Quote(sheet))
	}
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
