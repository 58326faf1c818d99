package page

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// outlined draws text that is not ASCII as shapes, since the PDF canvas would
// read its UTF-8 as another encoding. A letter that the font lacks is a box.
type outlined struct{ vg.Canvas }

func (c outlined) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, text)
		return
	}
	const em = 2048
	scale := face.Font.Size / vg.Length(fixed.I(em))
	var buffer sfnt.Buffer
	for _, r := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, r) // 0, the box, on an error
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		var path vg.Path
		var last vg.Point
		for _, s := range segments {
			var p [3]vg.Point
			for i, arg := range s.Args {
				p[i] = vg.Point{X: at.X + scale*vg.Length(arg.X), Y: at.Y - scale*vg.Length(arg.Y)}
			}
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
				last = p[0]
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
				last = p[0]
			case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
				control := p[0].Scale(2)
				p = [3]vg.Point{last.Add(control).Scale(1.0 / 3), p[1].Add(control).Scale(1.0 / 3), p[1]}
				fallthrough
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
				last = p[2]
			}
		}
		if len(path) > 0 {
			c.Fill(path)
		}
		at.X += face.Width(string(r))
	}
}
