package shopfile

import (
	"cmp"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shopfile/internal/table"
)

// Options settle what a file leaves open. The zero value suits most files. No
// field names a file to open, so they may all come from a stranger.
//
// A column is given by its header, without regard to letter case, or by its number from 1.
type Options struct {
	// Format is one of [Formats]. Empty means found from the content.
	Format string
	// Instance picks one of several shops in a file, by its number from 1 or by
	// its name. Empty means the first, with a warning if there are more.
	Instance string
	// Encoding is that of a text with no byte-order mark, as "windows-1251" or
	// "shift_jis". Empty means UTF-8, or else Windows-1252 with a warning.
	Encoding string

	// Sheet is the name or number of the workbook's sheet that holds the times.
	Sheet string
	// Columns sets roles, spelt as in [Source.Columns], or "stage".
	Columns []Column
	// Stages gives all the stages, in route order. Other columns of numbers become notes.
	Stages []string
	// Ignore leaves out columns and sheets.
	Ignore []string
	// Transpose says whether the jobs are columns, and Header whether the table
	// has one. Nil means found from the content.
	Transpose, Header *bool
	// PerUnit is the column of quantities by which each job's times are multiplied.
	PerUnit string
	// Decimal is the decimal mark, "point" or "comma". Empty means found from the content.
	Decimal string
	// Unit is that of the shop's times, as in [shop.Clock]. A table's durations,
	// such as 1:30, and its columns with a unit, such as "Paint (h)", are converted to it.
	Unit string
	// Dates is "day-first" or "month-first", for dates that do not settle it themselves.
	Dates string
	// Tables are read beside the file, as further sheets of a workbook would be.
	Tables []Table
}

// Table is a CSV, TSV or XLSX file that adds to a shop.
type Table struct {
	// Kind is "jobs" (details, joined to the times by the job's name), "setups",
	// "stages", "machines", "hours", "levels" or "settings".
	Kind string
	// Stage is the one stage to which setups apply. Empty means all.
	Stage string
	// Name stands for the file in messages, and is never opened.
	Name string
	// Data is the file's content.
	Data []byte
}

// forTables reads the side tables, and adds their warnings to src.
func (o Options) forTables(src *Source) (table.Options, error) {
	t := table.Options{
		Stages: o.Stages, Ignore: o.Ignore, Transpose: o.Transpose, Header: o.Header,
		PerUnit: o.PerUnit, Sheet: o.Sheet, Decimal: o.Decimal, Unit: o.Unit, Dates: o.Dates,
	}
	for _, c := range o.Columns {
		t.Columns = append(t.Columns, table.Column(c))
	}
	for _, side := range o.Tables {
		name := cmp.Or(side.Name, "the table of "+side.Kind)
		if len(side.Data) > sheet.MaxBytes {
			return t, problem.At(problem.Place{File: name}, errTooLarge)
		}
		sheets, warnings, err := sheet.Parse(side.Data, o.Encoding)
		if err != nil {
			return t, problem.At(problem.SplitIn(name, err))
		}
		for _, s := range sheets {
			s.File = name
		}
		for _, w := range warnings {
			src.warn(problem.At(problem.Place{File: name}, w))
		}
		t.Sides = append(t.Sides, table.Side{Kind: table.Kind(side.Kind), Stage: side.Stage, Sheets: sheets})
	}
	return t, nil
}
