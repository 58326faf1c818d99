package shopfile

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/bench"
)

// Readers and writers are listed apart, so that the linker leaves the writers out of a program that only reads.

const csvFormat, xlsxFormat, jsonFormat = "csv", "xlsx", "json"

// reader returns at least one shop, and adds its columns and warnings to src. A workbook's text is its bytes.
type reader func(src *Source, text string, o Options) ([]*shop.Shop, error)

// readerOf takes any other name for a layout of benchmark files, and no name for the layout that fits.
func readerOf(format string) reader {
	switch format {
	case csvFormat:
		return readCSV
	case xlsxFormat:
		return readXLSX
	case jsonFormat:
		return readJSON
	}
	return readBenchmark
}

// Formats returns the names that [Options.Format] takes: csv, xlsx, json, and then the
// layouts of benchmark files.
func Formats() []string {
	return append([]string{csvFormat, xlsxFormat, jsonFormat}, bench.Layouts()...)
}

// detect leaves a benchmark file's format unnamed, as only reading it tells the layout.
func detect(text string) string {
	switch {
	case isJSON(text):
		return jsonFormat
	case bench.Fits(text):
		return ""
	}
	return csvFormat
}

// findFormat returns the place of a format's name among some, without regard to letter case.
func findFormat(among []string, name string) (int, error) {
	if i := slices.Index(among, strings.ToLower(name)); i >= 0 {
		return i, nil
	}
	known := strings.Join(among, ", ")
	if slices.Contains(Formats(), strings.ToLower(name)) {
		return 0, problem.New(problem.Unsupported, "format", "the format %s is only read: use one of %s", sheet.Quote(name), known)
	}
	return 0, problem.New(problem.Unknown, "format", "unknown format %s: use one of %s", sheet.Quote(name), known)
}

// writer is a format that can be written.
type writer struct {
	name, extension string
	// write is given a valid shop.
	write func(s *shop.Shop) ([]byte, error)
}

const lpFormat = "lp" // a model for other solvers, which is not read back

var writers = []writer{
	{csvFormat, ".csv", writeCSV},
	{xlsxFormat, ".xlsx", writeXLSX},
	{jsonFormat, ".json", writeJSON},
	{bench.TaillardLayout, ".txt", writeTaillard},
	{lpFormat, ".lp", milp.Encode},
}

func writerNamed(name string) (writer, error) {
	var names []string
	for _, w := range writers {
		names = append(names, w.name)
	}
	i, err := findFormat(names, name)
	return writers[i], err
}

func writerOfPath(path string) (writer, error) {
	var known []string
	for _, w := range writers {
		if strings.EqualFold(w.extension, filepath.Ext(path)) {
			return w, nil
		}
		known = append(known, w.extension)
	}
	return writer{}, problem.New(problem.Unknown, "format",
		"the name's ending tells no format: use one of %s", strings.Join(known, ", "))
}
