package chart

import "slices"

// Point is a place in a chart, with what to tell on hovering over it.
type Point struct {
	X, Y float64
	Tip  string
}

// Bin is a bar of a histogram.
type Bin struct {
	From, To, Share float64
	Tip             string
}

// Distribution is a histogram under its cumulative curve, whose Y is a probability.
type Distribution struct {
	Time  Axis
	Bins  []Bin
	Curve []Point
	// Notes are points of the curve whose Tip is always shown.
	Notes []Point
	Marks []Tick
}

// SVG draws the chart.
func (d *Distribution) SVG() string {
	const top, bottom = 34, 270
	var c canvas
	x, y := c.frame(d.Time, Axis{Max: 1, Title: "Chance of being done by then", Ticks: percents}, top, bottom)
	tallest := 1e-9
	for _, bin := range d.Bins {
		tallest = max(tallest, bin.Share)
	}
	for _, bin := range d.Bins {
		if height := y.at(0.7 * bin.Share / tallest); bin.From < x.Max {
			c.put(`<rect x="%v" y="%v" width="%v" height="%v" fill="%v" stroke="#fff"><title>%v</title></rect>`,
				x.at(bin.From), height, max(x.at(bin.To)-x.at(bin.From), 0), bottom-height, paleBlue, bin.Tip)
		}
	}
	keys := []key{{paleBlue, 16, "How often it ends then (relative heights)"}, {blue, 3, "Chance of being done"}}
	for _, mark := range d.Marks {
		if mark.At >= x.Min && mark.At <= x.Max {
			c.rect(x.at(mark.At)-1, top, 2, bottom-top, amber)
			keys = append(keys, key{amber, 2, mark.Label})
		}
	}
	c.curve(x, y, d.Curve, "transparent")
	c.notes(x, y, d.Notes)
	c.legend(x.from, bottom+56, keys)
	return c.svg(bottom+68, "img", "Distribution of the finish, with its cumulative curve")
}

func (c *canvas) curve(x, y scale, points []Point, dots string) {
	c.put(`<polyline fill="none" stroke="%v" stroke-width="2.5" stroke-linejoin="round" points="`, blue)
	for _, p := range points {
		c.put("%v,%v ", x.at(p.X), y.at(p.Y))
	}
	c.put(`"/>`)
	for _, p := range points {
		c.put(`<circle class="dot" cx="%v" cy="%v" r="4" fill="%v"><title>%v</title></circle>`, x.at(p.X), y.at(p.Y), dots, p.Tip)
	}
}

// notes labels points of a rising curve, above and to the left where there is room.
func (c *canvas) notes(x, y scale, points []Point) {
	for _, p := range points {
		px, py := x.at(p.X), y.at(p.Y)
		c.put(`<path d="M%v %vV%v" stroke="%v" stroke-dasharray="3 3"/>`, px, py, y.from, black)
		c.put(`<circle cx="%v" cy="%v" r="5" stroke="#fff" pointer-events="none"/>`, px, py)
		if px-1.1*textWidth(p.Tip) > x.from+10 {
			c.note(px-9, py-11, "end", black, p.Tip)
		} else {
			c.note(px+10, min(py+13, y.from-9), "start", black, p.Tip)
		}
	}
}

// Curve is a figure that rises with a probability, which is X.
type Curve struct {
	XTitle, YTitle string
	Points         []Point
	// Notes are points whose Tip is always shown.
	Notes []Point
}

// SVG draws the chart.
func (cu *Curve) SVG() string {
	const top, bottom = 30, 230
	var c canvas
	var heights []float64
	across := Axis{Min: 1, Max: 1, Title: cu.XTitle, Ticks: percents}
	for _, p := range slices.Concat(cu.Notes, cu.Points) {
		heights, across.Min = append(heights, p.Y), min(across.Min, p.X-0.01)
	}
	x, y := c.frame(across, around(cu.YTitle, heights), top, bottom)
	c.curve(x, y, cu.Points, blue)
	c.notes(x, y, cu.Notes)
	return c.svg(bottom+46, "img", cu.YTitle+" against probability")
}
