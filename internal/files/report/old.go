package report

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/files/fit"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shopfile"
)

// Writer writes a result in one file format.
type Writer func(io.Writer, *flowcast.Result) error

var writers = map[string]Writer{
	".csv":  CSV,
	".html": HTML,
	".json": JSON,
	".svg":  SVG,
	".xlsx": XLSX,
}

// Extensions lists the endings of the files that a result can be saved as.
func Extensions() []string { return slices.Sorted(maps.Keys(writers)) }

// WriterFor picks the format by the extension of path.
func WriterFor(path string) (Writer, error) {
	if write, ok := writers[strings.ToLower(filepath.Ext(path))]; ok {
		return write, nil
	}
	return nil, fmt.Errorf("the name does not tell the format; end it with one of %s", strings.Join(Extensions(), ", "))
}

// These names forward to the public package's and to prose's, for callers that have not moved.
type (
	Column = shopfile.Column
	Extras struct{ Timetable bool }
	Source struct {
		Name    string
		Columns []Column
	}
)

var (
	Plain, PlainLines, Count, Size = prose.Plain, prose.PlainLines, prose.Count, prose.Size
	HTML, SVG, CSV, XLSX           = withFlags(WriteHTML), withFlags(WriteSVG), withFlags(WriteCSV), withFlags(WriteXLSX)
	JSON                           = withFlags(WriteJSON)
)

func asFlag(setting, value string) string {
	if words, ok := map[string]string{"choose": "flowcast choose", "solve_history": "solve --history"}[setting]; ok {
		return words
	}
	return problem.Setting{Field: setting, Value: value}.Flag()
}

func withFlags(write func(io.Writer, *flowcast.Result, Options) error) Writer {
	return func(w io.Writer, r *flowcast.Result) error { return write(w, r, Options{Spell: asFlag}) }
}

func Text(w io.Writer, r *flowcast.Result, source Source, extras Extras) error {
	return WriteText(w, r, Options{source.Name, source.Columns, extras.Timetable, asFlag})
}

func asFit(r *fit.Report) (f *history.Fit) {
	data, _ := json.Marshal(r)
	_ = json.Unmarshal(data, &f)
	return f
}

func FitText(w io.Writer, r *fit.Report, name string) error {
	return WriteFit(w, asFit(r), Options{Input: name, Spell: asFlag})
}

func FitJSON(w io.Writer, r *fit.Report) error { return WriteFitJSON(w, asFit(r)) }

func FitChange(c fit.Change) string {
	return history.Change{Stage: c.Stage, Law: c.Law, Factor: c.Factor, Used: c.Fit.Used}.String()
}
