package chart

import (
	"math"
	"slices"
)

// Front compares plans on two or more objectives, each of which is better low.
type Front struct {
	Objectives []string
	Plans      []Plan
	Chosen     int
	// Baseline, if there, is shown for comparison.
	Baseline *Plan
}

// Plan is one point or line of a front.
type Plan struct {
	// Label is short, such as the plan's number.
	Label string
	// Link is the id of the element to which a click leads.
	Link   string
	Tip    string
	Values []float64
}

// SVG draws a scatter plot for two objectives, and parallel coordinates for more.
func (f *Front) SVG() string {
	if len(f.Objectives) == 2 {
		return f.scatter()
	}
	return f.parallel()
}

// axes returns an axis for each objective, and whether they hold the baseline. It
// is left out where it is so far off that it would crowd the plans into a corner.
func (f *Front) axes() (axes []Axis, baseline bool) {
	columns, baseline := make([][]float64, len(f.Objectives)), f.Baseline != nil
	for k := range columns {
		for _, plan := range f.Plans {
			columns[k] = append(columns[k], plan.Values[k])
		}
		low, high := slices.Min(columns[k]), slices.Max(columns[k])
		baseline = baseline && (len(f.Plans) == 1 || f.Baseline.Values[k] <= high+(high-low))
	}
	for k, column := range columns {
		if baseline {
			column = append(column, f.Baseline.Values[k])
		}
		axes = append(axes, around(f.Objectives[k], column))
	}
	return axes, baseline
}

// each draws the plans as links, the chosen one on top.
func (f *Front) each(c *canvas, draw func(plan Plan, colour string)) {
	link := func(plan Plan, colour string) {
		c.put(`<a class="pick" href="#%v" aria-label="%v"><title>%[2]v</title>`, plan.Link, plan.Tip)
		draw(plan, colour)
		c.put(`</a>`)
	}
	for i, plan := range f.Plans {
		if i != f.Chosen {
			link(plan, blue)
		}
	}
	link(f.Plans[f.Chosen], amber)
}

func (f *Front) keys(baseline bool) []key {
	keys := []key{{amber, 12, "Chosen plan"}, {blue, 12, "Other plans"}}[:min(len(f.Plans), 2)]
	if baseline {
		keys = append(keys, key{paleGrey, 12, f.Baseline.Label})
	}
	return keys
}

func (f *Front) scatter() string {
	const top, bottom = 30, 330
	var c canvas
	axes, baseline := f.axes()
	x, y := c.frame(axes[0], axes[1], top, bottom)
	place := func(p Plan) (float64, float64) { return x.at(p.Values[0]), y.at(p.Values[1]) }
	if baseline {
		bx, by := place(*f.Baseline)
		c.put(`<rect x="%v" y="%v" width="12" height="12" fill="%v" stroke="%v"><title>%v</title></rect>`,
			bx-6, by-6, paleGrey, grey, f.Baseline.Tip)
	}
	// A number is written only where it covers no dot and no other number.
	var used [][2]float64
	for _, plan := range f.Plans {
		px, py := place(plan)
		used = append(used, [2]float64{px, py})
	}
	for _, plan := range slices.Concat(f.Plans[f.Chosen:], f.Plans[:f.Chosen]) {
		px, py := place(plan)
		px, py = px+11, py-14
		if !slices.ContainsFunc(used, func(u [2]float64) bool { return math.Abs(u[0]-px) < 16 && math.Abs(u[1]-py) < 12 }) {
			used = append(used, [2]float64{px, py})
			c.text(px, py, "middle", black, plan.Label)
		}
	}
	f.each(&c, func(plan Plan, colour string) {
		px, py := place(plan)
		c.put(`<circle cx="%v" cy="%v" r="7" fill="%v" stroke="#fff"/>`, px, py, colour)
	})
	c.legend(x.from, bottom+56, f.keys(baseline))
	return c.svg(bottom+68, "group", "The plans of the front")
}

func (f *Front) parallel() string {
	const top, bottom, margin = 52, 330, 110
	var c canvas
	axes, baseline := f.axes()
	at := func(k int) float64 { return margin + (width-2*margin)*float64(k)/float64(len(axes)-1) }
	points := func(plan Plan) {
		for k, axis := range axes {
			c.put("%v,%v ", at(k), axis.over(bottom, top).at(plan.Values[k]))
		}
	}
	if baseline {
		c.put(`<polyline fill="none" stroke="%v" stroke-width="3" stroke-dasharray="6 4" points="`, paleGrey)
		points(*f.Baseline)
		c.put(`"><title>%v</title></polyline>`, f.Baseline.Tip)
	}
	f.each(&c, func(plan Plan, colour string) {
		thickness, opacity := 1.5, 0.55
		if colour == amber {
			thickness, opacity = 4, 1
		}
		// The wide, unseen line is the easier one to hit.
		c.put(`<polyline fill="none" stroke="transparent" stroke-width="9" points="`)
		points(plan)
		c.put(`"/><polyline class="line" fill="none" stroke="%v" stroke-width="%v" stroke-opacity="%v" points="`,
			colour, thickness, opacity)
		points(plan)
		c.put(`"/>`)
	})
	c.put(`<g pointer-events="none">`)
	for k, axis := range axes {
		y := axis.over(bottom, top)
		c.line(at(k), top, at(k), bottom, black)
		lines := wrap(axis.Title, 2*margin-30)
		for i, line := range lines {
			c.note(at(k), top-14*float64(len(lines)-i), "middle", black, line)
		}
		side, anchor := -1.0, "end"
		if k == len(axes)-1 {
			side, anchor = 1, "start"
		}
		for _, tick := range y.ticks(7) {
			c.line(at(k), y.at(tick.At), at(k)+4*side, y.at(tick.At), black)
			c.note(at(k)+7*side, y.at(tick.At), anchor, grey, tick.Label)
		}
	}
	c.put(`</g>`)
	c.legend(margin, bottom+24, f.keys(baseline))
	return c.svg(bottom+36, "group", "The plans of the front, in parallel coordinates")
}
