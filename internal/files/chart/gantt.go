package chart

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// Gantt shows what each machine does, and under that when each job is finished.
type Gantt struct {
	Title    string
	Time     Axis
	Machines []Machine
	Jobs     []Job
	// Finishes adds the rows of the jobs.
	Finishes bool
	// Marks are moments such as a deadline.
	Marks  []Tick
	Detail Detail
	// Zoomable adds what a page's script needs to zoom and to tell an operation's times.
	Zoomable bool
}

// Detail says how much of a Gantt chart is drawn. Each level takes far fewer bytes than the one before.
type Detail int

// The levels of detail.
const (
	Named   Detail = iota // each bar is an element, with its job's name
	Colours               // each bar is seen, but has no name
	Outline               // only when each machine is busy
)

// Machine is one row of the chart.
type Machine struct {
	Name string
	// Stage is the same for machines that belong together.
	Stage     int
	BusyUntil float64
	// Closed is in rising order. Work pauses during these periods.
	Closed []Period
	// Waits says that the row is no machine. It holds waits, which may overlap.
	Waits bool
}

// Job is a job with its operations and its forecast.
type Job struct {
	Name string
	// Colour is any number from 0; jobs with near numbers look different.
	Colour     int
	Operations []Operation
	// Finish is the expected finish.
	Finish float64
	// Early to Late is the band in which the finish is likely to fall.
	Early, Late float64
	Due         *float64
	AtRisk      bool
	// Tip tells the forecast in words.
	Tip string
}

// Operation is one bar. Its setup ends at Start, and its length includes any pauses.
type Operation struct {
	Machine           int
	Setup, Start, End float64
	Tip               string
}

// Dark text can be read on each, and none looks like the red of a risk.
var jobColours = []string{
	"#8db9e2", "#f6c177", "#93cfa4", "#c3aee0", "#eadb7c", "#7fd0d0", "#e6b3cf", "#bcd485", "#d3b598", "#adb8f0", "#c2e3f2",
}

func (job *Job) fill() string { return jobColours[job.Colour%len(jobColours)] }

// SVG draws the chart.
func (g *Gantt) SVG() string { return Stack("", nil, g) }

// Stack draws several charts in one picture, one above the other, under a title and paragraphs that may be empty.
func Stack(title string, paragraphs []string, charts ...*Gantt) string {
	var c canvas
	y := 0.0
	if title != "" {
		c.put(`<title>%v</title><text x="8" y="24" font-size="16" font-weight="bold">%v</text>`,
			prose.Plain(title), shorten(title, width*0.66))
		y = 38
	}
	for _, paragraph := range paragraphs {
		for _, line := range wrap(paragraph, width-16) {
			c.text(8, y+8, "start", black, line)
			y += 16
		}
		y += 6
	}
	for _, g := range charts {
		y = g.draw(&c, y) + 6
	}
	return c.svg(y, "img", "Gantt chart by machine")
}

// layout places the parts of a Gantt chart. Its x counts from the plot's left edge.
type layout struct {
	x       scale
	left    float64 // the plot's edge, after the names
	top     float64 // of the first machine's row
	jobsTop float64 // of the first job's row
	bottom  float64
	row     float64 // the height of a machine's row
	jobRow  float64 // the height of a job's row
	// closed holds, for each machine, the closed periods that are drawn.
	closed [][]Period
	// lanes holds each wait's lane, and laneCounts each row's number of them, which is 0 for a machine.
	lanes      map[*Operation]int
	laneCounts []int
}

// namedEvery is 1 if each job's row has room for its name, 2 if every other has, and so on.
func (l layout) namedEvery() int { return int(math.Ceil(14 / l.jobRow)) }

// dense says that most bars are too thin for an edge or a name.
func (g *Gantt) dense(l layout) bool { return l.x.to < 8*float64(len(g.Jobs)) }

func (g *Gantt) layOut(y float64) layout {
	const machinesRoom, jobsRoom = 440, 480
	var names []string
	for _, m := range g.Machines {
		names = append(names, m.Name)
	}
	l := layout{top: y + 22, row: min(max(math.Floor(machinesRoom/float64(len(g.Machines))), 14), 30)}
	l.jobsTop = l.top + l.row*float64(len(g.Machines))
	l.bottom = l.jobsTop
	if g.Finishes {
		for _, job := range g.Jobs {
			names = append(names, job.Name)
		}
		l.jobRow = min(jobsRoom/float64(len(g.Jobs)), 20)
		if l.jobRow < 14 {
			l.jobRow *= 0.7 // not every name fits anyway
		}
		l.jobsTop += 30
		l.bottom = l.jobsTop + l.jobRow*float64(len(g.Jobs)) + 6
	}
	l.left = nameColumn(names) + 12
	l.x = g.Time.over(0, width-l.left-34)
	l.closed = g.closedInSight(l)
	l.lanes, l.laneCounts = g.lanes(l.row)
	return l
}

func (g *Gantt) draw(c *canvas, y float64) (end float64) {
	if g.Title != "" {
		c.put(`<text x="8" y="%v" font-size="14" font-weight="bold">%v</text>`, y+16, shorten(g.Title, width*0.75))
		y += 24
	}
	l := g.layOut(y)
	g.rows(c, l)
	c.put(`<g class="gantt" transform="translate(%v)"`, l.left)
	if g.Zoomable {
		c.put(` data-view="%v"`, g.view(l))
	}
	c.put(`><g class="ticks">`)
	for _, tick := range l.x.across(1) {
		x := l.x.at(tick.At)
		c.line(x, l.top-4, x, l.bottom+4, gridGrey)
		c.text(x, l.top-12, "middle", grey, tick.Label)
		c.text(x, l.bottom+14, "middle", grey, tick.Label)
	}
	c.put(`</g><svg width="%v" height="%v"><g class="plot">`, l.x.to, l.bottom)
	g.earlierWork(c, l)
	g.closedHours(c, l)
	switch g.Detail {
	case Named:
		g.bars(c, l)
	case Colours:
		g.strokes(c, l)
	case Outline:
		g.outline(c, l)
	}
	for _, mark := range g.Marks {
		c.put(`<path d="M%v %vV%v" stroke="%v" stroke-width="2"><title>%v</title></path>`,
			l.x.at(mark.At), l.top, l.bottom, amber, mark.Label)
	}
	c.put(`</g><g class="labels" text-anchor="middle" pointer-events="none">`)
	if g.Detail == Named && !g.dense(l) {
		g.labels(c, l)
	}
	c.put(`</g></svg></g>`)
	if g.Finishes {
		heading := "When each job is finished"
		if every := l.namedEvery(); every > 1 {
			heading += " (a line for each job; one in " + strconv.Itoa(every) + " is named)"
		}
		c.note(l.left+4, l.jobsTop-12, "start", black, heading)
	}
	c.text(l.left+l.x.to/2, l.bottom+33, "middle", black, g.Time.Title)
	keys := g.keys(l)
	c.legend(8, l.bottom+56, keys)
	if len(keys) == 0 {
		return l.bottom + 42
	}
	return l.bottom + 66
}

func (g *Gantt) deepestZoom() int {
	deepest := 8
	for deepest < min(len(g.Jobs)/2, 128) {
		deepest *= 2
	}
	return deepest
}

// view is what the script reads: the plot's size, and the ticks of each zoom.
func (g *Gantt) view(l layout) string {
	var levels [][][2]any
	for zoom := 1; zoom <= g.deepestZoom(); zoom *= 2 {
		ticks := [][2]any{}
		for _, tick := range l.x.across(zoom) {
			ticks = append(ticks, [2]any{math.Round(l.x.at(tick.At)*1000) / 1000, tick.Label})
		}
		levels = append(levels, ticks)
	}
	data, err := json.Marshal(map[string]any{"width": l.x.to, "top": l.top, "bottom": l.bottom, "ticks": levels})
	if err != nil { // times too large to place
		return ""
	}
	return string(data)
}

// rows draws the names, and shades every other stage and job.
func (g *Gantt) rows(c *canvas, l layout) {
	for i, m := range g.Machines {
		y := l.top + float64(i)*l.row
		if m.Stage%2 == 0 {
			c.rect(l.left, y, l.x.to, l.row, stripeGrey)
		}
		c.name(l.left-8, y+l.row/2, l.left-12, m.Name)
	}
	if !g.Finishes {
		return
	}
	every := l.namedEvery()
	for i := 0; i < len(g.Jobs); i += every {
		y := l.jobsTop + float64(i)*l.jobRow
		if every > 1 {
			c.line(l.left-4, y+l.jobRow/2, l.left+l.x.to, y+l.jobRow/2, stripeGrey)
		} else if i%2 == 0 {
			c.rect(l.left, y, l.x.to, l.jobRow, stripeGrey)
		}
		c.rect(l.left-15, y+l.jobRow/2-5, 10, 10, g.Jobs[i].fill())
		c.name(l.left-20, y+l.jobRow/2, l.left-24, g.Jobs[i].Name)
	}
}
