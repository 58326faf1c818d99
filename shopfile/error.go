package shopfile

import (
	"cmp"
	"fmt"

	"github.com/flowcast/flowcast/internal/problem"
)

// Error is a fault of the input: a file that is missing, cannot be understood
// or holds no valid shop, or a shop that the format asked for cannot hold.
// Every Error that this package returns matches flowcast.ErrInput through [errors.Is].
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
	place := problem.Place{File: e.File, Sheet: e.Sheet, Row: e.Row, Column: e.Column}
	if place == (problem.Place{}) {
		return fmt.Sprint(e.Err)
	}
	return fmt.Sprintf("%v: %v", place, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// inFile makes the Error of a fault in the file of that name, or in a side table that the fault names.
func inFile(name string, err error) error {
	place, cause := problem.SplitIn(name, err)
	return &Error{File: place.File, Sheet: place.Sheet, Row: place.Row, Column: place.Column, Err: problem.Within(place, cause)}
}

// warn adds warnings to the source.
func (src *Source) warn(warnings ...error) {
	for _, warning := range warnings {
		if src.problems == nil {
			src.problems = map[string]error{}
		}
		src.Warnings = append(src.Warnings, warning.Error())
		src.problems[warning.Error()] = warning
	}
}

// Problems returns each of Warnings as an error with the same text, from which
// flowcast.ProblemOf gives its code, its place and its field.
func (src *Source) Problems() []error {
	if src == nil {
		return nil
	}
	var problems []error
	for _, text := range src.Warnings {
		problems = append(problems, cmp.Or(src.problems[text], problem.Phrase("%s", text)))
	}
	return problems
}
