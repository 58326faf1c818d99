// Package report writes a result as text, a web page, JSON, a table, a chart or a workbook.
//
// A report shows what the result holds, and runs no search or simulation. So a result
// that was saved as JSON gives the same reports when it is read back.
package report

import (
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/history"
	render "github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shopfile"
)

// Format is a kind of report. For all but Text, it is also the extension of a file.
type Format string

// The formats.
const (
	// Text is for a terminal, 80 columns wide. It leaves out the result's warnings.
	Text Format = "text"
	// HTML is the whole report as one page, which loads nothing else.
	HTML Format = "html"
	// JSON is the format flowcast-result/1, which json.Unmarshal reads back into a Result.
	JSON Format = "json"
	// CSV is the chosen plan's timetable.
	CSV Format = "csv"
	// SVG is the chosen plan's Gantt chart.
	SVG Format = "svg"
	// XLSX is a workbook with the summary, order, any lists, timetable, risks and stages, a sheet each.
	XLSX Format = "xlsx"
)

var writers = map[Format]func(io.Writer, *flowcast.Result, render.Options) error{
	Text: render.WriteText,
	HTML: render.WriteHTML,
	JSON: render.WriteJSON,
	CSV:  render.WriteCSV,
	SVG:  render.WriteSVG,
	XLSX: render.WriteXLSX,
}

var errNoWriter = problem.New(problem.Missing, "", "the writer is nil; give one such as os.Stdout")

// Options add to a report what the result does not hold. The zero value does for most.
type Options struct {
	// Input names the file that was read, at the head of a text. Empty means the shop's name.
	Input string
	// Columns are listed at the head of a text, so that a misread shows. They come from [shopfile.Source].
	Columns []shopfile.Column
	// Timetable adds the timetable at mean times to a text, machine by machine.
	Timetable bool
	// Spell words the settings that a report recommends, for a program that has its own flags or controls for them.
	// It gets a name such as "effort" or "laws.times", and a value that may be empty. More names may be added:
	// where it returns "", or is nil, the report gives the name in Go.
	Spell func(setting, value string) string
}

// Write writes the result to w. If the format is unknown, or the result too damaged to
// be drawn, it writes nothing, and the error matches [flowcast.ErrInput].
// JSON is written without [flowcast.Result.Validate], so that a fault in one figure does not cost the whole result.
func Write(w io.Writer, r *flowcast.Result, format Format, o Options) error {
	write, ok := writers[format]
	if !ok {
		return problem.New(problem.Unknown, "format", "there is no format %q; use one of %q", format, slices.Sorted(maps.Keys(writers)))
	}
	if w == nil {
		return errNoWriter
	}
	if format != JSON || r == nil {
		if err := r.Validate(); err != nil {
			return err
		}
	}
	return write(w, r, render.Options(o))
}

// Save writes the result to the file at path, whole or not at all. The extension gives the format.
func Save(path string, r *flowcast.Result, o Options) error {
	format, err := FormatOf(path)
	if err != nil {
		return problem.At(problem.Place{File: path}, err)
	}
	return safefile.Write(path, func(w io.Writer) error { return Write(w, r, format, o) })
}

// Extensions lists the endings of the files that [Save] writes, such as ".html".
func Extensions() (extensions []string) {
	for _, format := range slices.Sorted(maps.Keys(writers)) {
		if format != Text {
			extensions = append(extensions, "."+string(format))
		}
	}
	return extensions
}

// FormatOf picks the format by the extension of path, in any letter case.
func FormatOf(path string) (Format, error) {
	extension := strings.ToLower(filepath.Ext(path))
	if !slices.Contains(Extensions(), extension) {
		return "", problem.New(problem.Unknown, "format",
			"the name does not tell the format; end it with one of %s", strings.Join(Extensions(), ", "))
	}
	return Format(extension[1:]), nil
}

// WriteFit writes the laws that were fitted to past times, as Text or as JSON in the format flowcast-fit/1.
// Of the options, it takes Input and Spell.
func WriteFit(w io.Writer, f *history.Fit, format Format, o Options) error {
	switch {
	case w == nil:
		return errNoWriter
	case f == nil:
		return problem.New(problem.Missing, "", "there is no fit; give one from History.Fit")
	case format == Text:
		return render.WriteFit(w, f, render.Options(o))
	case format == JSON:
		return render.WriteFitJSON(w, f)
	}
	return problem.New(problem.Unsupported, "format", "a fit cannot be written as %q; use %q or %q", format, Text, JSON)
}
