package shopfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/bench"
)

// format is one way to store shops.
type format struct {
	name, extension string
	// read returns at least one shop, and adds its columns and warnings to src. A workbook's text is its bytes.
	read func(src *Source, text string, o Options) ([]*shop.Shop, error)
	// write is given a valid shop. It is nil for a format that is only read.
	write func(s *shop.Shop) ([]byte, error)
}

var (
	csvFormat  = format{"csv", ".csv", readCSV, writeCSV}
	xlsxFormat = format{"xlsx", ".xlsx", readXLSX, writeXLSX}
	jsonFormat = format{"json", ".json", readJSON, writeJSON}
	lpFormat   = format{name: "lp", extension: ".lp", write: milp.Encode} // a model, and only written

	writable = []format{csvFormat, xlsxFormat, jsonFormat, {bench.TaillardLayout, ".txt", readBenchmark, writeTaillard}, lpFormat}
	formats  = withLayouts(writable)
)

func withLayouts(written []format) []format {
	all := slices.DeleteFunc(slices.Clone(written), func(f format) bool { return f.read == nil })
	for _, name := range bench.Layouts() {
		if name != bench.TaillardLayout {
			all = append(all, format{name: name, read: readBenchmark})
		}
	}
	return all
}

// Formats returns the names that [Options.Format] takes: csv, xlsx, json, and then the
// layouts of benchmark files.
func Formats() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

// detect leaves a benchmark file's format unnamed, as only reading it tells the layout.
func detect(text string) format {
	switch {
	case isJSON(text):
		return jsonFormat
	case bench.Fits(text):
		return format{read: readBenchmark}
	}
	return csvFormat
}

func formatNamed(among []format, name string) (format, error) {
	code, cause := problem.Unknown, "unknown format "+sheet.Quote(name)
	if slices.Contains(Formats(), strings.ToLower(name)) {
		code, cause = problem.Unsupported, "the format "+sheet.Quote(name)+" is only read"
	}
	return findFormat(among, name, problem.New(code, "format", "%s", cause), func(f format) string { return f.name })
}

func formatOfPath(path string) (format, error) {
	return findFormat(writable, filepath.Ext(path), problem.New(problem.Unknown, "",
		"the name's ending tells no format"), func(f format) string { return f.extension })
}

func findFormat(among []format, want string, cause error, key func(format) string) (format, error) {
	var known []string
	for _, f := range among {
		if strings.EqualFold(key(f), want) {
			return f, nil
		}
		known = append(known, key(f))
	}
	return format{}, fmt.Errorf("%w: use one of %s", cause, strings.Join(known, ", "))
}
