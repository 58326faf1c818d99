package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/safefile"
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
