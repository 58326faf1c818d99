// Package page writes the report of an experiment: one HTML file that needs no
// network and runs no script.
package page

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/lab/experiment"
	"github.com/flowcast/flowcast/internal/problem"
)

// File is the report, and FigureDir holds the figures, in the experiment's folder.
const (
	File      = "report.html"
	FigureDir = "figures"
)

// Options asks for more than the report alone.
type Options struct {
	// Figures lists the formats, "svg" or "pdf", in which each figure is also saved.
	Figures []string
}

// Check reports an unknown format.
func (o Options) Check() error {
	for _, format := range o.Figures {
		if format != "svg" && format != "pdf" {
			return problem.New(problem.Unknown, "figures", "figures cannot be saved as %q; use svg or pdf", format)
		}
	}
	return nil
}

//go:embed report.html.tmpl
var layoutText string

var layout = template.Must(template.New(File).Parse(layoutText))

// document is what the layout shows. All of its text is escaped there.
type document struct {
	Title, Summary string
	Warnings       []string
	Parts          []part
	Sections       []*section
}

// part is a table or some figures, under a heading and with notes.
type part struct {
	Heading string
	Head    []string
	Words   int // how many columns on the left hold words and not numbers
	Rows    []row
	Figures []*figure
	Notes   []string
}

type row struct {
	Cells  []string
	Strong bool
	Reason string // fills the rest of a short row
}

// Span is the number of columns that r leaves empty.
func (p part) Span(r row) int { return len(p.Head) - len(r.Cells) }

func (p *part) add(strong bool, cells ...string) {
	p.Rows = append(p.Rows, row{Cells: cells, Strong: strong})
}

func (p *part) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

// Write puts the report of t, which may be unfinished, into dir.
func Write(dir string, t *experiment.Tables, o Options) error {
	if err := o.Check(); err != nil {
		return err
	}
	doc := newDocument(t)
	var figures []*figure
	for _, s := range doc.Sections {
		for _, p := range s.Parts {
			figures = append(figures, p.Figures...)
		}
	}
	for _, f := range figures {
		if err := f.inline(); err != nil {
			return err
		}
	}
	if err := safefile.Write(filepath.Join(dir, File), func(w io.Writer) error { return layout.Execute(w, doc) }); err != nil {
		return err
	}
	for _, format := range slices.Compact(slices.Sorted(slices.Values(o.Figures))) {
		if err := os.MkdirAll(filepath.Join(dir, FigureDir), 0o777); err != nil {
			return safefile.CannotWrite(filepath.Join(dir, FigureDir), err)
		}
		for _, f := range figures {
			path := filepath.Join(dir, FigureDir, f.name+"."+format)
			if err := safefile.Write(path, func(w io.Writer) error { return f.write(w, format) }); err != nil {
				return err
			}
		}
	}
	return nil
}
