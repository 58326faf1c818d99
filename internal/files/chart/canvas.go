// Package chart draws charts as SVG. Each is a whole svg element that needs no
// style sheet and no script, and may stand in a file or inside a page. Text is
// escaped here. Control codes in names and paragraphs are spelt out, and other text must be free of them.
package chart

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// Lengths are in pixels.
const (
	width    = 960.0
	fontSize = 12.0
)

// The colours.
const (
	black      = "#1d2733"
	grey       = "#566373"
	gridGrey   = "#dde2e8"
	stripeGrey = "#f4f6f9"
	blue       = "#1f5f9e"
	paleBlue   = "#a9c8e6"
	red        = "#c0392b"
	paleRed    = "#f0b5ad"
	amber      = "#e8a33d"
	darkGrey   = "#4a5563"
	paleGrey   = "#c5ccd4"
	closedGrey = "#e0ddd7"
)

// px is a length, written to two decimals.
type px float64

func (p px) String() string {
	return strconv.FormatFloat(math.Round(float64(p)*100)/100+0, 'f', -1, 64)
}

type canvas struct{ strings.Builder }

// put writes markup. It escapes every string among the arguments and rounds every float64.
func (c *canvas) put(format string, args ...any) {
	values := make([]any, len(args))
	for i, arg := range args {
		switch v := arg.(type) {
		case string:
			values[i] = html.EscapeString(strings.Map(forXML, v))
		case float64:
			values[i] = px(v)
		default:
			values[i] = arg
		}
	}
	fmt.Fprintf(c, format, values...)
}

// forXML replaces the two characters that are no control codes but that XML forbids.
func forXML(r rune) rune {
	if r == 0xFFFE || r == 0xFFFF {
		return '\uFFFD'
	}
	return r
}

// svg wraps what has been drawn. The description is for screen readers.
func (c *canvas) svg(height float64, role, description string) string {
	var out canvas
	out.put(`<svg xmlns="http://www.w3.org/2000/svg" width="%v" height="%v" viewBox="0 0 %[1]v %[2]v" role="%v" aria-label="%v" `+
		`font-family="Helvetica,Arial,'Liberation Sans',sans-serif" font-size="%v" fill="%v">`+
		`<rect width="%[1]v" height="%[2]v" fill="#fff"/>`,
		width, height, role, description, fontSize, black)
	return out.String() + c.String() + "</svg>\n"
}

func (c *canvas) rect(x, y, w, h float64, fill string) {
	c.put(`<rect x="%v" y="%v" width="%v" height="%v" fill="%v"/>`, x, y, max(w, 0), h, fill)
}

func (c *canvas) line(x1, y1, x2, y2 float64, stroke string) {
	c.put(`<path d="M%v %vL%v %v" stroke="%v"/>`, x1, y1, x2, y2, stroke)
}

// text centres a line on y. The anchor is start, middle or end.
func (c *canvas) text(x, y float64, anchor, fill, s string) {
	c.put(`<text x="%v" y="%v" text-anchor="%v" fill="%v">%v</text>`, x, y+fontSize/3, anchor, fill, s)
}

// note is a bold label with a white edge, which can be read over lines.
func (c *canvas) note(x, y float64, anchor, fill, s string) {
	c.put(`<text x="%v" y="%v" text-anchor="%v" fill="%v" font-weight="bold" `+
		`stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">%v</text>`,
		x, y+fontSize/3, anchor, fill, s)
}

// name writes a row's name so that it ends at x, cut to the room there is.
func (c *canvas) name(x, y, room float64, s string) {
	s = prose.Plain(s)
	if short := shorten(s, room); short != s {
		c.put(`<text x="%v" y="%v" text-anchor="end"><title>%v</title>%v</text>`, x, y+fontSize/3, s, short)
	} else {
		c.text(x, y, "end", black, s)
	}
}

// key is an entry of a legend: a swatch of some width, and what it means.
type key struct {
	fill  string
	width float64
	label string
}

// dot is the width that makes a swatch round.
const dot = 8

func (c *canvas) legend(x, y float64, keys []key) {
	for _, k := range keys {
		if k.width == dot {
			c.put(`<circle cx="%v" cy="%v" r="4" fill="%v"/>`, x+4, y, k.fill)
		} else {
			c.rect(x, y-6, k.width, 12, k.fill)
		}
		c.text(x+k.width+5, y, "start", grey, k.label)
		x += k.width + textWidth(k.label) + 20
	}
}

// textWidth estimates from above, as the reader's font is not known.
func textWidth(s string) (w float64) {
	for _, r := range s {
		switch {
		case strings.ContainsRune(" .,:;'!|()/-iljtfrI", r):
			w += 0.34
		case strings.ContainsRune("mwMW@%…", r), text.RuneWidth(r) > 1:
			w++
		case r >= 'A' && r <= 'Z', r > 0x24F:
			w += 0.73
		default:
			w += 0.58
		}
	}
	return w * fontSize
}

// shorten makes a name fit the room. It keeps a number at the end, by which names often differ.
func shorten(s string, room float64) string {
	s = prose.Plain(s)
	if textWidth(s) <= room {
		return s
	}
	head := strings.TrimRight(s, "0123456789")
	runes, tail := []rune(head), "…"+s[len(head):]
	if textWidth(tail) > room {
		runes, tail = []rune(s), "…"
	}
	keep := min(len(runes), int(room/3))
	for keep > 0 && textWidth(string(runes[:keep])+tail) > room {
		keep--
	}
	return strings.TrimRight(string(runes[:keep]), " ") + tail
}

// nameColumn is the room for a column of names.
func nameColumn(names []string) float64 {
	const least, most = 70, 210
	widest := 0.0
	for _, name := range names {
		widest = max(widest, textWidth(prose.Plain(name)))
	}
	return min(max(math.Ceil(widest), least), most) + 12
}

// wrap breaks text into lines between words.
func wrap(s string, room float64) (lines []string) {
	for word := range strings.FieldsSeq(prose.Plain(s)) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+word) <= room {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
