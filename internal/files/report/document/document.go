// Package document lays out a report as one HTML file that loads nothing.
package document

import (
	"bufio"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"
)

// Document is a whole report. All its strings are plain text.
type Document struct {
	Title, Subtitle string
	// Answer is the opening sentences.
	Answer   []string
	Tiles    []Tile
	Warnings []string
	Sections []Section
}

// Tile is a headline figure.
type Tile struct {
	Label, Value, Note string
	Alarm              bool
}

// Section holds any of its parts, which are shown in this order.
type Section struct {
	ID, Title, Intro string
	Charts           []Chart
	Orders           []Order
	// Panels are shown one at a time: the Open one, or the one that a link leads to.
	Panels []Section
	Open   bool
	Table  *Table
	Notes  []string
}

// Chart draws itself as an svg element, with all its text escaped.
type Chart interface{ SVG() string }

// Order is a list of jobs, under a factory's name if it has one.
type Order struct {
	Name string
	Jobs []string
}

// Table has a letter in Align for each column: l for text, or r for numbers.
type Table struct {
	Align  string
	Header []string
	Rows   []Row
}

// Row is a line of a table. With a Link, its first cell leads to that panel.
type Row struct {
	Cells         []string
	Link          string
	Alarm, Strong bool
}

// Cell is a text with its side.
type Cell struct {
	Text  string
	Right bool
}

// Cells sets out a row, without the columns that are empty in every row.
func (t *Table) Cells(texts []string) (cells []Cell) {
	for c, text := range texts {
		for _, row := range t.Rows {
			if row.Cells[c] != "" {
				cells = append(cells, Cell{text, t.Align[c] == 'r'})
				break
			}
		}
	}
	return cells
}

var (
	//go:embed report.html
	layout string
	//go:embed report.css
	style string
	//go:embed report.js
	scriptFile string
)

// A browser drops carriage returns before it checks the script's hash.
var script = strings.ReplaceAll(scriptFile, "\r", "")

// Policy is the page's Content-Security-Policy, which lets only its own script run.
func Policy() string {
	hash := sha256.Sum256([]byte(script))
	return "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
}

// Write writes the page.
func (d *Document) Write(w io.Writer) error {
	page, err := template.New("report").Funcs(template.FuncMap{
		"policy": Policy,
		"style":  func() template.CSS { return template.CSS(style) },
		"script": func() template.JS { return template.JS(script) },
		"draw":   func(c Chart) template.HTML { return template.HTML(c.SVG()) },
		// A number stays on one line with its per cent sign.
		"prose": func(s string) string { return strings.ReplaceAll(s, " %", "\u00a0%") },
	}).Parse(layout)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if err := page.Execute(out, d); err != nil {
		return err
	}
	return out.Flush()
}
