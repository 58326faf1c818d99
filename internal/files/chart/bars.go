package chart

// Shares is a bar chart of numbers from 0 to 1.
type Shares struct {
	Title string
	Bars  []Share
	// Target, if above 0, is drawn as a line.
	Target float64
}

// Share is one bar.
type Share struct {
	Name, Label string
	Value       float64
	// AtRisk makes the bar red.
	AtRisk bool
	// Dark makes it stand out.
	Dark bool
}

// SVG draws the chart.
func (s *Shares) SVG() string {
	const top = 4
	var c canvas
	var names, labels []string
	for _, bar := range s.Bars {
		names, labels = append(names, bar.Name), append(labels, bar.Label)
	}
	row := min(max(360/float64(len(s.Bars)), 16), 24)
	left, bottom := nameColumn(names), top+row*float64(len(s.Bars))+2
	x := Axis{Max: 1, Title: s.Title, Ticks: percents}.over(left, width-nameColumn(labels)-8)
	c.bottomAxis(x, top, bottom)
	for i, bar := range s.Bars {
		y, fill, colour := top+row*(float64(i)+0.5), paleBlue, black
		if bar.AtRisk {
			fill, colour = red, red
		} else if bar.Dark {
			fill = blue
		}
		c.name(left-8, y, left-12, bar.Name)
		c.rect(left, y-row*0.34, max(x.at(bar.Value)-left, 2), row*0.68, fill)
		c.text(x.to+10, y, "start", colour, bar.Label)
	}
	if s.Target > 0 {
		c.put(`<path d="M%v 0V%v" stroke="%v" stroke-dasharray="4 3"/>`, x.at(s.Target), bottom, black)
	}
	return c.svg(bottom+44, "img", s.Title)
}

// Starts shows how each factory's time up to a deadline is spent.
type Starts struct {
	Time      Axis
	Deadline  float64
	Factories []Start
}

// Start is a factory's latest start and the finish that is expected from it.
type Start struct {
	Name, Tip     string
	Start, Finish float64
}

// SVG draws the chart.
func (s *Starts) SVG() string {
	const top, row = 4, 32
	var c canvas
	var names []string
	for _, f := range s.Factories {
		names = append(names, f.Name)
	}
	left, bottom := nameColumn(names), top+row*float64(len(names))
	x := s.Time.over(left, width-34)
	keys := []key{{blue, 16, "Expected time"}, {paleBlue, 16, "Safety time"}, {amber, 2, "Deadline"}}
	if x.Min < 0 {
		c.rect(left, top, x.at(0)-left, bottom-top, paleRed)
		keys = append(keys, key{paleRed, 16, "Already past"})
	}
	c.bottomAxis(x, top, bottom)
	for i, f := range s.Factories {
		y := top + row*float64(i)
		c.name(left-8, y+row/2, left-12, f.Name)
		c.put(`<g><title>%v</title>`, f.Tip)
		c.rect(x.at(f.Start), y+6, x.at(f.Finish)-x.at(f.Start), row-12, blue)
		c.rect(x.at(f.Finish), y+6, x.at(s.Deadline)-x.at(f.Finish), row-12, paleBlue)
		c.put(`</g>`)
	}
	c.rect(x.at(s.Deadline)-1, 0, 2, bottom, amber)
	c.legend(left, bottom+56, keys)
	return c.svg(bottom+68, "img", "Each factory's start, expected time and safety time")
}
