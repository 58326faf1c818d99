package document

import (
	"io"
	"slices"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// TextWidth is fixed, so that a result prints the same bytes on every terminal.
const TextWidth = 80

const (
	indent     = "  "
	labelWidth = 10
)

// WriteText lays the sections out for a terminal, with a blank line between them.
func WriteText(w io.Writer, sections []Section) error {
	var p textPage
	for i, s := range sections {
		if i > 0 {
			p.WriteByte('\n')
		}
		p.section(s)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

type textPage struct{ strings.Builder }

func (p *textPage) section(s Section) {
	if s.Title != "" {
		p.fill("", indent, strings.Split(s.Title, " "))
	}
	for _, f := range s.Fields {
		pieces := commas(f.Items)
		if f.Items == nil {
			pieces = words(f.Text)
		}
		p.fill(indent+text.Pad(f.Label, labelWidth, ' '), indent+strings.Repeat(" ", labelWidth), pieces)
	}
	p.paragraphs(s.Intro)
	for _, list := range s.Lists {
		if list.Name == "" {
			p.fill(indent, indent, commas(list.Items))
		} else {
			p.fill(indent, indent+indent, append([]string{list.Name + ":"}, commas(list.Items)...))
		}
	}
	if s.Table != nil {
		p.table(s.Table)
	}
	p.paragraphs(s.Notes)
}

func (p *textPage) paragraphs(all []string) {
	for _, paragraph := range all {
		p.fill(indent, indent, words(paragraph))
	}
}

// words splits a sentence where a line may break, which is not before a per cent sign.
func words(sentence string) (all []string) {
	for word := range strings.SplitSeq(sentence, " ") {
		if strings.HasPrefix(word, "%") && len(all) > 0 {
			all[len(all)-1] += " " + word
		} else {
			all = append(all, word)
		}
	}
	return all
}

// commas puts a comma after each item but the last.
func commas(items []string) []string {
	pieces := slices.Clone(items)
	for i := range len(items) - 1 {
		pieces[i] += ","
	}
	return pieces
}

// fill joins pieces by spaces, and breaks lines only between them. The first line begins with first, and the others with rest.
func (p *textPage) fill(first, rest string, pieces []string) {
	p.WriteString(first)
	used := len(first)
	for i, piece := range prose.PlainAll(pieces) {
		width := text.StringWidth(piece)
		switch {
		case i == 0:
		case used+1+width > TextWidth:
			p.WriteString("\n" + rest)
			used = len(rest)
		default:
			p.WriteByte(' ')
			used++
		}
		p.WriteString(piece)
		used += width
	}
	p.WriteByte('\n')
}

// table allows a header or a row to be short of cells, and leaves out a line that is empty.
func (p *textPage) table(t *Table) {
	widths := make([]int, len(t.Align))
	header := slices.Concat(t.Header, make([]string, len(t.Align)-len(t.Header)))
	lines := [][]string{header}
	for _, row := range t.Rows {
		cells := prose.PlainAll(row.Cells)
		lines = append(lines, cells)
		for c, cell := range cells {
			if cell != "" {
				widths[c] = max(widths[c], text.StringWidth(cell), text.StringWidth(header[c]))
			}
		}
	}
	for _, cells := range lines {
		var line strings.Builder
		for c, cell := range cells {
			gap := strings.Repeat(" ", max(0, widths[c]-text.StringWidth(cell)))
			switch {
			case widths[c] == 0:
			case t.Align[c] == 'r':
				line.WriteString(indent + gap + cell)
			default:
				line.WriteString(indent + cell + gap)
			}
		}
		if s := strings.TrimRight(line.String(), " "); s != "" {
			p.WriteString(s + "\n")
		}
	}
}
