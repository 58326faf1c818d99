package page

import (
	"bytes"
	"fmt"
	"html/template"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const figureWidth, figureHeight = 290, 210 // points

// figure is a plot with a caption. It keeps the first error of drawing it.
type figure struct {
	Caption string
	SVG     template.HTML

	name string // of its file
	plot *plot.Plot
	err  error
}

var (
	sans = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9.5}
	grey = color.Gray{Y: 0x70}
	// palette is Okabe and Ito's, which most colour-blind readers can tell apart.
	palette = []color.RGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
	}
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
)

func newFigure(name, caption, x, y string) *figure {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = short(x, 50), short(y, 36)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = font.From(sans, 10), sans
		axis.Color, axis.Tick.Color, axis.Label.Padding = grey, grey, 5
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	p.Legend.TextStyle.Font, p.Legend.Top, p.Legend.Padding = sans, true, 2
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 0xe4}
	p.Add(grid)
	return &figure{Caption: caption, name: name, plot: p}
}

// roundTicks puts three to eight marks at multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow10(int(math.Floor(math.Log10((high - low) / 3))))
	for _, times := range []float64{5, 2} {
		if (high-low)/(step*times) >= 3 {
			step *= times
			break
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step))))
	for i := range 10 {
		if x := (math.Ceil(low/step) + float64(i)) * step; x <= high {
			ticks = append(ticks, plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'f', decimals, 64)})
		}
	}
	return ticks
}

// levels names the places 0, 1, 2 and so on of the x axis. Names that would touch are slanted.
func (f *figure) levels(names []string) {
	const room, mostNames = figureWidth - 70, 20
	x := &f.plot.X
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += (len(names) + mostNames - 1) / mostNames {
		label := short(names[i], 24)
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label})
		if x.Tick.Label.Width(label) > room/vg.Length(len(names))-4 {
			x.Tick.Label.Rotation, x.Tick.Label.XAlign, x.Tick.Label.YAlign = math.Pi/6, draw.XRight, draw.YTop
		}
	}
	x.Tick.Marker, x.Min, x.Max = ticks, -0.5, float64(len(names))-0.5
}

// span sets the y axis, with a margin and with room above for the lines of a legend.
func (f *figure) span(low, high float64, legend int) {
	size := high - low
	if size <= 1e-9*math.Abs(high) {
		size = max(1, math.Abs(high))
	}
	f.plot.Y.Min, f.plot.Y.Max = low-0.08*size, high+(0.08+0.13*float64(legend))*size
}

// series draws joined points in the k-th style, and names them in the legend.
func (f *figure) series(points plotter.XYs, k int, name string) {
	line, dots, err := plotter.NewLinePoints(points)
	if f.failed(err) {
		return
	}
	line.Color, line.Width = palette[k%len(palette)], 1.2
	dots.Color, dots.Shape, dots.Radius = line.Color, shapes[k%len(shapes)], 3
	f.plot.Add(line, dots)
	if name != "" {
		f.plot.Legend.Add(name, line, dots)
	}
}

// scatter draws points, and a guide through the origin. Of points that would
// cover each other it draws one, which keeps the file small.
func (f *figure) scatter(xs, ys []float64, slope float64) {
	var points plotter.XYs
	for i, x := range xs {
		points = append(points, plotter.XY{X: x, Y: ys[i]})
	}
	left, right, low, high := plotter.XYRange(points)
	seen, kept := map[[2]int]bool{}, points[:0]
	for _, p := range points {
		at := [2]int{int(90 * (p.X - left) / max(right-left, 1e-300)), int(60 * (p.Y - low) / max(high-low, 1e-300))}
		if !seen[at] {
			seen[at], kept = true, append(kept, p)
		}
	}
	dots, err := plotter.NewScatter(kept)
	if f.failed(err) {
		return
	}
	dots.Color, dots.Shape, dots.Radius = palette[0], draw.CircleGlyph{}, 1.5
	guide := plotter.NewFunction(func(x float64) float64 { return slope * x })
	guide.Color, guide.Samples = palette[1], 2
	f.plot.Add(dots, guide)
	f.span(low, high, 0)
}

// failed keeps the first error, and reports whether err is one.
func (f *figure) failed(err error) bool {
	if f.err == nil {
		f.err = err
	}
	return err != nil
}

func (f *figure) write(w io.Writer, format string) error {
	canvas, err := draw.NewFormattedCanvas(figureWidth, figureHeight, format)
	f.failed(err)
	if f.err != nil {
		return fmt.Errorf("drawing %s: %w", f.name, f.err)
	}
	area := draw.Crop(draw.New(canvas), 4, -6, 4, -4)
	if format == "pdf" {
		area.Canvas = outlined{area.Canvas}
	}
	f.plot.Draw(area)
	_, err = canvas.WriteTo(w)
	return err
}

// inline drops the XML prologue, which has no place inside HTML.
func (f *figure) inline() error {
	var b bytes.Buffer
	if err := f.write(&b, "svg"); err != nil {
		return err
	}
	_, rest, _ := bytes.Cut(b.Bytes(), []byte("<svg"))
	opening := `<svg role="img" aria-label="` + template.HTMLEscapeString(f.Caption) + `"`
	f.SVG = template.HTML(opening + string(rest)) //nolint:gosec // the SVG canvas escapes all text
	return nil
}
