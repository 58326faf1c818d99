package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/shopfile"
)

// outputFlags say where a result goes.
type outputFlags struct {
	json, timetable bool
	files           []outputFile
}

type outputFile struct {
	path  string
	write report.Writer
}

func (f *outputFlags) add(flags *pflag.FlagSet) {
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.BoolVar(&f.timetable, "timetable", false, "also print the timetable at mean times, machine by machine")
	usage := "also save the result to `FILE` (" + strings.Join(report.Extensions(), ", ") + "); may be repeated"
	flags.Func("out", usage, func(path string) error {
		if path == standardStream {
			return errors.New("it takes a file; use --json for standard output")
		}
		write, err := report.WriterFor(path)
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

func (f *outputFlags) print(c *console, result *flowcast.Result, source report.Source) (err error) {
	if f.json {
		err = report.JSON(c.stdout, result)
	} else {
		err = report.Text(c.stdout, result, source, report.Extras{Timetable: f.timetable})
	}
	if err != nil {
		return fmt.Errorf("printing the result: %w", err)
	}
	return nil
}

func describe(source *shopfile.Source) report.Source {
	d := report.Source{Name: source.Name}
	for _, column := range source.Columns {
		d.Columns = append(d.Columns, report.Column{Name: column.Name, Role: column.Role})
	}
	return d
}
