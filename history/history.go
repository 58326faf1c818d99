// Package history finds the laws of a shop's times from past times, and gives them to a shop.
//
// [Read] takes a CSV, TSV or XLSX file. It has a row for each past operation, with the columns stage and
// actual, and if known planned, job and factory; or a row for each past job, with a column for each stage.
// Every fault of the input matches flowcast.ErrInput. docs/reference/history.md describes the method.
package history

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// History holds past times by stage. Its methods do not change it, so it can serve several shops.
type History struct {
	columns  []Column
	stages   []*stageTimes // in the order of the file
	warnings []error
	// fileUnit is the unit of the times where the file settled it, and not Options.Unit; else 0.
	fileUnit time.Duration
}

// stageTimes holds the past times of one stage.
type stageTimes struct {
	Factory, Stage string
	Times          []record
}

// record is one past operation. Actual and Planned are NaN where they are blank.
type record struct {
	Row             int
	Job             string
	Actual, Planned float64
}

// Column is a column of the file with its role.
type Column struct {
	// Name is the header as the file has it.
	Name string `json:"name"`
	// Role is one of [Roles]. In a fit of a file with a column for each stage, it may also be as in "actual of Paint".
	Role string `json:"role"`
}

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Columns gives roles to columns, by their headers.
	Columns []Column
	// Sheet names the sheet of a workbook. Empty means the first with a row for each operation, or else for each job.
	Sheet string
	// Encoding is that of a text with no byte-order mark, as "windows-1251". Empty means UTF-8, or else Windows-1252.
	Encoding string
	// Decimal is the decimal mark, "point" or "comma". Empty means found from the content.
	Decimal string
	// Unit is that of the shop's times, as "hours" or "8h". Durations such as 1:30, and columns such as "actual (h)",
	// are converted to it. Empty means the first unit that a header gives, or else minutes.
	Unit string
}

var decimalMarks = map[string]byte{"": 0, "point": '.', "comma": ','}

func (o Options) check() error {
	if _, ok := decimalMarks[o.Decimal]; !ok {
		return problem.New(problem.Invalid, "decimal", "the decimal mark %q is unknown; use point or comma", o.Decimal)
	}
	if o.Unit != "" && sheet.UnitOrLength(o.Unit) == 0 {
		return problem.New(problem.Invalid, "unit", "%q is no unit; use seconds, minutes, hours, days or a length such as 8h", o.Unit)
	}
	for i, c := range o.Columns {
		if !slices.Contains(Roles(), c.Role) {
			return problem.New(problem.Unknown, "columns", "the role %q is unknown; use one of %s", c.Role, list(Roles()))
		}
		for _, other := range o.Columns[:i] {
			if strings.EqualFold(other.Name, c.Name) || other.Role == c.Role && c.Role != roleIgnore {
				return problem.New(problem.Conflict, "columns", "%s=%s is given already; keep one of the two", other.Role, other.Name)
			}
		}
	}
	return nil
}

// Read reads the past times in the file at path.
func Read(path string, o Options) (*History, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, problem.At(problem.SplitIn(path, unreadable(err)))
	}
	defer file.Close()
	h, err := Decode(file, o)
	if err != nil {
		return nil, problem.At(problem.SplitIn(path, err))
	}
	return h, nil
}

// Decode reads past times from r. The format is found from the content.
func Decode(r io.Reader, o Options) (*History, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if r == nil {
		return nil, problem.New(problem.Missing, "", "the reader is nil; give one such as os.Stdin")
	}
	data, err := io.ReadAll(io.LimitReader(r, sheet.MaxBytes+1))
	switch {
	case err != nil:
		return nil, unreadable(err)
	case len(data) > sheet.MaxBytes:
		return nil, problem.New(problem.OverLimit, "", "it is past the limit of %d MiB; keep the recent times", sheet.MaxBytes>>20)
	}
	return parse(data, o)
}

func unreadable(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return problem.New(problem.Unreadable, "", "%w; name a file that can be read", err)
}
