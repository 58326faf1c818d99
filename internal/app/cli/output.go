package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/report"
)

// outputFlags say where a result goes.
type outputFlags struct {
	json, timetable bool
	files           []outputFile
}

type outputFile struct {
	path  string
	write func(io.Writer, *flowcast.Result) error
}

func (f *outputFlags) add(flags *pflag.FlagSet) {
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.BoolVar(&f.timetable, "timetable", false, "also print the timetable at mean times, machine by machine")
	usage := "also save the result to `FILE` (" + strings.Join(report.Extensions(), ", ") + "); may be repeated"
	flags.Func("out", usage, func(path string) error {
		if path == standardStream {
			return errors.New("it takes a file; use --json for standard output")
		}
		format, err := report.FormatOf(path)
		write := func(w io.Writer, r *flowcast.Result) error {
			return report.Write(w, r, format, report.Options{Spell: spellInReports})
		}
		f.files = append(f.files, outputFile{path, write})
		return err
	})
}

// check finds out, before any work is done, whether the files can be written.
func (f *outputFlags) check(c *console, inputs ...string) error {
	for _, file := range f.files {
		if err := checkOutput(c, file.path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

func checkOutput(c *console, path string, inputs ...string) error {
	if existing, err := os.Stat(path); err == nil {
		for _, input := range inputs {
			if info, err := c.stat(input); err == nil && os.SameFile(info, existing) {
				return badInput("%s is the input, and would be overwritten; choose another name for the output", path)
			}
		}
	}
	return safefile.Check(path)
}

// stat describes the file behind an argument, also one that is redirected to standard input.
func (c *console) stat(arg string) (fs.FileInfo, error) {
	if file, ok := c.stdin.(*os.File); ok && arg == standardStream {
		return file.Stat()
	}
	return os.Stat(arg)
}

func (f *outputFlags) print(c *console, result *flowcast.Result, o report.Options) error {
	o.Timetable, o.Spell = f.timetable, spellInReports
	if err := report.Write(c.stdout, result, textOrJSON(f.json), o); err != nil {
		return fmt.Errorf("printing the result: %w", err)
	}
	return nil
}

func textOrJSON(json bool) report.Format {
	if json {
		return report.JSON
	}
	return report.Text
}

// expectPlan says that from here on an interrupt must not lose the command's plan.
func (f *outputFlags) expectPlan(c *console) {
	c.interrupts.handled.Store(true)
	c.interrupts.unsaved.Store(len(f.files) > 0)
}

// deliver saves and prints a new result. Files come first, because printing may
// block. One failure does not stop the rest, and if it would lose the result, that
// goes to a temporary file.
func (f *outputFlags) deliver(ctx context.Context, c *console, result *flowcast.Result, o report.Options) error {
	f.expectPlan(c)
	c.warn(result.Warnings...)
	// The interrupt that ended a search asks for its output. One that comes later asks to stop.
	endedSearch := ctx.Err() != nil
	var errs []error
	kept := false
	for _, file := range f.inSavingOrder() {
		if ctx.Err() != nil && !c.interrupts.unsaved.Load() {
			c.note("Writing %s; Ctrl-C again quits.", file.path)
		}
		err := file.save(c, result)
		switch {
		case err != nil && !kept:
			err, kept = saveElsewhere(result, err), true
		case err == nil && file.isJSON():
			kept = true
			c.interrupts.handled.Store(endedSearch)
		}
		c.interrupts.unsaved.Store(false)
		errs = append(errs, err)
	}
	err := f.print(c, result, o)
	// Ctrl-C ends the rest of a pipeline too, and then nobody has left on purpose.
	left := errors.Is(err, errReaderGone)
	if err != nil && len(f.files) == 0 && (!left || ctx.Err() != nil) {
		err = saveElsewhere(result, errors.New(err.Error())) // unwrapped, so that it gets its message
	}
	return withPrinting(errors.Join(errs...), err)
}

// redraw saves a result that is in a file already, and prints it if asked or if there are no files.
func (f *outputFlags) redraw(c *console, result *flowcast.Result, o report.Options) error {
	c.warn(result.Warnings...)
	var errs []error
	for _, file := range f.inSavingOrder() {
		errs = append(errs, file.save(c, result))
	}
	if len(f.files) > 0 && !f.json && !f.timetable {
		return errors.Join(errs...)
	}
	return withPrinting(errors.Join(errs...), f.print(c, result, o))
}

// withPrinting keeps errReaderGone, which gets no message, from silencing a failed save.
func withPrinting(saving, printing error) error {
	if saving != nil && errors.Is(printing, errReaderGone) {
		return saving
	}
	return errors.Join(saving, printing)
}

// inSavingOrder puts JSON first, from which the other formats can be drawn, and
// pipes and devices last, which may block.
func (f *outputFlags) inSavingOrder() []outputFile {
	rank := func(file outputFile) int {
		if info, err := os.Stat(file.path); err == nil && !info.Mode().IsRegular() {
			return 2
		}
		if file.isJSON() {
			return 0
		}
		return 1
	}
	return slices.SortedStableFunc(slices.Values(f.files), func(a, b outputFile) int { return cmp.Compare(rank(a), rank(b)) })
}

func (file outputFile) isJSON() bool { return strings.EqualFold(filepath.Ext(file.path), ".json") }

// save turns a panic in drawing into an error, so that the other files are still written.
func (file outputFile) save(c *console, result *flowcast.Result) error {
	err := safefile.Write(file.path, func(w io.Writer) error {
		if err := parallel.Catch(func() error { return file.write(w, result) }); err != nil {
			return fmt.Errorf("cannot write %s: %w", file.path, err)
		}
		return nil
	})
	if err == nil {
		c.note("Saved %s.", file.path)
	}
	return err
}

// saveElsewhere saves the result in the folder for temporary files, and adds to the failure where it is.
func saveElsewhere(result *flowcast.Result, failure error) error {
	file, err := os.CreateTemp("", "flowcast-plan-*.json")
	if err != nil {
		return failure
	}
	if err := errors.Join(report.Write(file, result, report.JSON, report.Options{}), file.Close()); err != nil {
		_ = os.Remove(file.Name())
		return failure
	}
	return fmt.Errorf("%w\nthe result is kept in %s; flowcast report prints it, or saves it with --out", failure, file.Name())
}
