package shopfile

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

// Error is a fault of the input: a file that is missing, cannot be understood
// or holds no valid shop, or a shop that the format asked for cannot hold.
type Error struct {
	// File is the path or name that was given, or that of the [Table] at fault.
	File string
	// Sheet is the name of a workbook's sheet; empty for any other file.
	Sheet string
	// Row is the row of a table or the line of a text, from 1; 0 if no one row is at fault.
	Row int
	// Column is the column's name, or else its number from 1; empty if no one column is at fault.
	Column string
	// Err gives the cause and the mend.
	Err error
}

// Error returns the place, the cause and the mend on one line.
func (e *Error) Error() string {
	place := sheet.Place(e.Sheet, e.Row, e.Column)
	switch {
	case e.File == "" && place == "":
		return fmt.Sprint(e.Err)
	case e.File == "" || place == "":
		return fmt.Sprintf("%s%s: %v", e.File, place, e.Err)
	}
	return fmt.Sprintf("%s, %s: %v", e.File, place, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

func inFile(name string, err error) error {
	if f, ok := errors.AsType[*sheet.Fault](err); ok {
		return &Error{File: cmp.Or(f.File, name), Sheet: f.Sheet, Row: f.Row, Column: f.Column, Err: f.Err}
	}
	return &Error{File: name, Err: err}
}
