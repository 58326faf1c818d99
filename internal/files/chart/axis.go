package chart

import (
	"math"
	"strconv"
)

// Axis is a range of values.
type Axis struct {
	Min, Max float64
	Title    string
	// Ticks places up to about n ticks from low to high; nil means Numbers.
	Ticks func(low, high float64, n int) []Tick
}

// Tick is a labelled value.
type Tick struct {
	At    float64
	Label string
}

// Numbers places ticks at multiples of 1, 2 or 5 times a power of ten.
func Numbers(low, high float64, n int) (ticks []Tick) {
	least := (high - low) / float64(n)
	if !(least > 0) || math.IsInf(least, 1) {
		return nil
	}
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if factor*power >= least*(1-1e-9) {
			step = factor * power
		}
	}
	decimals, first := max(0, -int(math.Floor(math.Log10(step)+1e-9))), math.Ceil(low/step-1e-9)
	for i := range n + 1 {
		if at := (first + float64(i)) * step; at <= high+step*1e-9 {
			ticks = append(ticks, Tick{at, strconv.FormatFloat(at, 'f', decimals, 64)})
		}
	}
	return ticks
}

func percents(low, high float64, n int) []Tick {
	ticks := Numbers(100*low, 100*high, n)
	for i, tick := range ticks {
		ticks[i] = Tick{tick.At / 100, tick.Label + " %"}
	}
	return ticks
}

// around returns an axis that holds the values with a margin.
func around(title string, values []float64) Axis {
	a := Axis{Min: math.Inf(1), Max: math.Inf(-1), Title: title}
	for _, v := range values {
		a.Min, a.Max = min(a.Min, v), max(a.Max, v)
	}
	pad := (a.Max - a.Min) * 0.08
	if pad == 0 {
		pad = max(math.Abs(a.Max)*0.05, 1)
	}
	// No room below 0 is given to figures that cannot be negative, but for that of a dot.
	a.Min, a.Max = max(a.Min-pad, min(a.Min, 0)-pad/3), a.Max+pad
	return a
}

// scale maps an axis to the pixels from one place to another.
type scale struct {
	Axis
	from, to float64
}

func (a Axis) over(from, to float64) scale {
	if !(a.Max > a.Min) {
		a.Max = a.Min + max(1, math.Abs(a.Min)*1e-6)
	}
	if a.Ticks == nil {
		a.Ticks = Numbers
	}
	return scale{a, from, to}
}

func (s scale) at(v float64) float64 {
	return s.from + (min(max(v, s.Min), s.Max)-s.Min)/(s.Max-s.Min)*(s.to-s.from)
}

func (s scale) ticks(n int) []Tick { return s.Ticks(s.Min, s.Max, n) }

// across gives as many ticks as have room side by side, at a zoom.
func (s scale) across(zoom int) []Tick {
	const spacing = 72
	length := (s.to - s.from) * float64(zoom)
	ticks, widest := s.ticks(int(length/spacing)), 0.0
	for _, tick := range ticks {
		widest = max(widest, textWidth(tick.Label)+12)
	}
	if widest > spacing {
		return s.ticks(max(int(length/widest), 1))
	}
	return ticks
}

// inside moves the centre of a label so that none of it is cut off.
func inside(x float64, label string) float64 {
	half := textWidth(label)*0.54 + 2
	return min(max(x, half), width-half)
}

// bottomAxis draws a grid from top to bottom, and takes 44 pixels below it.
func (c *canvas) bottomAxis(x scale, top, bottom float64) {
	for _, tick := range x.across(1) {
		c.line(x.at(tick.At), top, x.at(tick.At), bottom+4, gridGrey)
		c.text(inside(x.at(tick.At), tick.Label), bottom+14, "middle", grey, tick.Label)
	}
	c.line(x.from, bottom, x.to, bottom, grey)
	c.text((x.from+x.to)/2, bottom+34, "middle", black, x.Title)
}

// frame draws two axes, the title of the upright one above it. It takes 44 pixels below bottom.
func (c *canvas) frame(across, up Axis, top, bottom float64) (x, y scale) {
	y = up.over(bottom, top)
	ticks, left := y.ticks(7), 0.0
	for _, tick := range ticks {
		left = max(left, textWidth(tick.Label))
	}
	x = across.over(max(left+14, 50), width-24)
	for _, tick := range ticks {
		c.line(x.from-4, y.at(tick.At), x.to, y.at(tick.At), gridGrey)
		c.text(x.from-8, y.at(tick.At), "end", grey, tick.Label)
	}
	c.text(2, 10, "start", black, y.Title)
	c.bottomAxis(x, top, bottom)
	return x, y
}
