package document

import (
	"bufio"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
)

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
				cells = append(cells, Cell{prose.Plain(text), t.Align[c] == 'r'})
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
	return "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" +
		base64.StdEncoding.EncodeToString(hash[:]) + "'"
}

// WriteHTML lays the document out as a page that loads nothing.
func (d *Document) WriteHTML(w io.Writer) error {
	page, err := template.New("report").Funcs(template.FuncMap{
		"policy": Policy,
		"style":  func() template.CSS { return template.CSS(style) },
		"script": func() template.JS { return template.JS(script) },
		"draw":   func(c Chart) template.HTML { return template.HTML(c.SVG()) },
		"plain":  prose.Plain,
		"join":   strings.Join,
		// A number stays on one line with its per cent sign.
		"prose": func(s string) string { return strings.ReplaceAll(prose.Plain(s), " %", "\u00a0%") },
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
