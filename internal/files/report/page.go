package report

import (
	"fmt"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// The width is fixed so that a result prints the same bytes on every terminal.
const (
	pageWidth  = 80
	indent     = "  "
	labelWidth = 10
)

// page lays out text. Every method passes its text through Plain.
type page struct {
	strings.Builder
	// said and fields keep each paragraph and field whole, for the other formats.
	said   []string
	fields [][2]string
}

func (p *page) heading(format string, args ...any) {
	if p.Len() > 0 {
		p.WriteByte('\n')
	}
	p.fill("", indent, strings.Split(fmt.Sprintf(format, args...), " "))
}

// say writes an indented paragraph.
func (p *page) say(format string, args ...any) {
	p.said = append(p.said, prose.Plain(fmt.Sprintf(format, args...)))
	p.fill(indent, indent, words(fmt.Sprintf(format, args...)))
}

// words splits a sentence where a line may break, which is not before a per cent sign.
func words(sentence string) []string {
	var all []string
	for word := range strings.SplitSeq(sentence, " ") {
		if strings.HasPrefix(word, "%") && len(all) > 0 {
			all[len(all)-1] += " " + word
		} else {
			all = append(all, word)
		}
	}
	return all
}

// field writes a label with its pieces hanging beside it.
func (p *page) field(label string, pieces []string) {
	p.fields = append(p.fields, [2]string{label, prose.Plain(strings.Join(pieces, " "))})
	p.fill(indent+text.Pad(label, labelWidth, ' '), indent+strings.Repeat(" ", labelWidth), pieces)
}

// fill joins pieces by spaces, and breaks lines only between them.
func (p *page) fill(first, rest string, pieces []string) {
	p.WriteString(first)
	used := len(first)
	for i, piece := range pieces {
		piece = prose.Plain(piece)
		width := text.StringWidth(piece)
		switch {
		case i == 0:
		case used+1+width > pageWidth:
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

// commas puts a comma after each item but the last.
func commas(items []string) []string {
	pieces := make([]string, len(items))
	for i, item := range items {
		if i < len(items)-1 {
			item += ","
		}
		pieces[i] = item
	}
	return pieces
}

// table writes a header and rows. Each letter of align, l or r, sets one column
// flush left or right. A column with nothing under its header is left out.
func (p *page) table(align string, header []string, rows [][]string) {
	widths := make([]int, len(align))
	header = append(header, make([]string, len(align)-len(header))...)
	for _, row := range rows {
		for c, cell := range row {
			if cell != "" {
				widths[c] = max(widths[c], text.StringWidth(prose.Plain(cell)), text.StringWidth(header[c]))
			}
		}
	}
	for _, row := range append([][]string{header}, rows...) {
		var line strings.Builder
		for c, cell := range row {
			if widths[c] == 0 {
				continue
			}
			cell = prose.Plain(cell)
			gap := strings.Repeat(" ", max(0, widths[c]-text.StringWidth(cell)))
			if align[c] == 'r' {
				line.WriteString(indent + gap + cell)
			} else {
				line.WriteString(indent + cell + gap)
			}
		}
		if s := strings.TrimRight(line.String(), " "); s != "" {
			p.WriteString(s + "\n")
		}
	}
}
