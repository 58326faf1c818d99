// Package document holds a report as data, and lays it out as text or as one HTML file.
//
// All strings are plain text, and may come from a user: the layouts escape them, and spell out control codes.
package document

import (
	"fmt"
	"strings"
)

// Document is a whole report.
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
	// ID is what a link names.
	ID string
	// Title may be empty in text, where the section then goes on from the one before.
	Title string
	// Fields are for text alone.
	Fields []Field
	// Intro is a paragraph in HTML. In text each of its strings begins a line.
	Intro []string
	// Charts are for HTML alone.
	Charts []Chart
	Lists  []List
	// Panels are for HTML alone. They are shown one at a time: the Open one, or the one that a link leads to.
	Panels []Section
	Open   bool
	Table  *Table
	// Notes are a paragraph each.
	Notes []string
}

// Note adds a paragraph after the section's table.
func (s *Section) Note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// Field is a label with a text or with items. One without a label goes on from the field before.
type Field struct {
	Label, Text string
	Items       []string
}

// Value is the text, or the items with commas between.
func (f Field) Value() string { return f.Text + strings.Join(f.Items, ", ") }

// Chart draws itself as an svg element, with all its text escaped.
type Chart interface{ SVG() string }

// List is items in order, such as jobs, under a name if it has one.
type List struct {
	Name string
	// Intro is for HTML alone.
	Intro string
	Items []string
}

// Table is a header with rows. A column with nothing under its header is not shown.
type Table struct {
	// Align has a letter for each column: l for text, or r for numbers.
	Align  string
	Header []string
	Rows   []Row
}

// Row is a line of a table. Text shows only its cells.
type Row struct {
	Cells []string
	// Link is the ID of the panel to which the first cell leads.
	Link          string
	Alarm, Strong bool
}

// NewTable returns a table without rows.
func NewTable(align string, header ...string) *Table { return &Table{Align: align, Header: header} }

// Add adds a row, and returns it for marking.
func (t *Table) Add(cells ...string) *Row {
	t.Rows = append(t.Rows, Row{Cells: cells})
	return &t.Rows[len(t.Rows)-1]
}

// AddColumn adds a column to the rows that the table has.
func (t *Table) AddColumn(align, title string, cell func(row int) string) {
	t.Align, t.Header = t.Align+align, append(t.Header, title)
	for i := range t.Rows {
		t.Rows[i].Cells = append(t.Rows[i].Cells, cell(i))
	}
}
