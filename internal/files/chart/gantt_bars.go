package chart

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// box adds a bar to the outline of a path.
func (c *canvas) box(l layout, machine int, from, to float64) {
	y, h := l.bar(machine)
	for _, p := range l.pieces(machine, from, to) {
		c.put(`M%v %vH%vv%vH%[1]vz`, l.x.at(p.From), y, l.x.at(p.To), h)
	}
}

func (g *Gantt) earlierWork(c *canvas, l layout) {
	for i, m := range g.Machines {
		if y, h := l.bar(i); m.BusyUntil > l.x.Min {
			c.rect(0, y, l.x.at(m.BusyUntil), h, paleGrey)
		}
	}
}

func (g *Gantt) bars(c *canvas, l layout) {
	c.put(`<path fill="%v" d="M0 0`, darkGrey)
	for _, job := range g.Jobs {
		for _, op := range job.Operations {
			if op.Setup > 0 {
				c.box(l, op.Machine, op.Start-op.Setup, op.Start)
			}
		}
	}
	c.put(`"/>`)
	edge := 1
	if g.dense(l) {
		edge = 0
	}
	for i, job := range g.Jobs {
		c.put("\n"+`<g class="job" fill="%v" stroke="#fff" stroke-width="%v"><title>%v</title>`, job.fill(), edge, prose.Plain(job.Name))
		for k := range job.Operations {
			g.operation(c, l, &job.Operations[k], job.fill())
		}
		if g.Finishes {
			job.finish(c, l, l.jobsTop+(float64(i)+0.5)*l.jobRow)
		}
		c.put(`</g>`)
	}
}

// operation draws a bar for each piece of the work, and a line through its pauses.
func (g *Gantt) operation(c *canvas, l layout, op *Operation, fill string) {
	y, h := l.place(op)
	pieces := l.pieces(op.Machine, op.Start, op.End)
	if len(pieces) > 1 {
		c.put(`<path d="M%v %vH%v" stroke="%v" stroke-width="3"/>`, l.x.at(op.Start), y+h/2, l.x.at(op.End), fill)
	}
	for _, p := range pieces {
		x, w := l.x.at(p.From), l.x.at(p.To)-l.x.at(p.From)
		c.put(`<rect x="%v" y="%v" width="%v" height="%v"`, x, y, max(w, 0.01), h)
		if g.Zoomable {
			c.put(` data-tip="%v"`, op.Tip)
		}
		if !g.dense(l) && min(w, h) < 3 { // the edge would hide it
			c.put(` stroke="none"`)
		}
		c.put(`/>`)
	}
}

// finish draws a job's band, its expected finish and its due date, centred on y.
func (job *Job) finish(c *canvas, l layout, y float64) {
	fill, dark, h := paleBlue, blue, max(l.jobRow*0.6, min(l.jobRow, 2))
	if job.AtRisk {
		fill, dark = paleRed, red
	}
	c.put(`<g data-tip="%v">`, job.Tip)
	if job.Due != nil && l.jobRow >= 6 {
		c.put(`<path d="M%v %vH%v" stroke="%v" stroke-width="1"/>`, l.x.at(job.Finish), y, l.x.at(*job.Due), paleGrey)
	}
	c.put(`<path d="M%v %vH%vv%vH%[1]vz" fill="%[5]v" stroke="none"/>`, l.x.at(job.Early), y-h/2, l.x.at(job.Late), h, fill)
	c.put(`<path d="M%v %vv%v" stroke="%v" stroke-width="3"/>`, l.x.at(job.Finish), y-max(h, 2)/2, max(h, 2), dark)
	if job.Due != nil && *job.Due >= l.x.Min && *job.Due <= l.x.Max {
		// A line of no length stays a round dot when the chart is stretched.
		c.put(`<path d="M%v %vv.01" stroke="%v" stroke-width="%v" stroke-linecap="round"/>`,
			l.x.at(*job.Due), y, black, min(max(l.jobRow*0.45, 2.5), 8))
	}
	c.put(`</g>`)
}

// lowestNamed is the height of the lowest bar that has room for a name. The page's script has the same.
const lowestNamed = 9

// labels names the bars that have room.
func (g *Gantt) labels(c *canvas, l layout) {
	for _, job := range g.Jobs {
		for k, op := range job.Operations {
			y, h := l.place(&job.Operations[k])
			for _, p := range l.pieces(op.Machine, op.Start, op.End) {
				from, to := l.x.at(p.From), l.x.at(p.To)
				if room := to - from - 4; h >= lowestNamed && (textWidth(prose.Plain(job.Name)) <= room || room >= 44) {
					c.put(`<text x="%v" y="%v">%v</text>`, (from+to)/2, y+h/2+fontSize/3, shorten(job.Name, room))
				}
			}
		}
	}
}

// strokes draws all the bars of a colour and a height as one path of thick lines.
func (g *Gantt) strokes(c *canvas, l layout) {
	type pen struct {
		colour string
		height float64
	}
	paths := map[pen]*canvas{}
	add := func(colour string, op *Operation, from, to float64) {
		y, height := l.place(op)
		path := cmp.Or(paths[pen{colour, height}], &canvas{})
		paths[pen{colour, height}] = path
		for _, p := range l.pieces(op.Machine, from, to) {
			path.put("M%v %vH%v", math.Round(10*l.x.at(p.From))/10, y+height/2, math.Round(10*l.x.at(p.To))/10)
		}
	}
	for _, job := range g.Jobs {
		for k, op := range job.Operations {
			add(job.fill(), &job.Operations[k], op.Start, op.End)
			if op.Setup > 0 {
				add(darkGrey, &job.Operations[k], op.Start-op.Setup, op.Start)
			}
		}
	}
	inOrder := func(a, b pen) int { return cmp.Or(cmp.Compare(a.colour, b.colour), cmp.Compare(a.height, b.height)) }
	for _, p := range slices.SortedFunc(maps.Keys(paths), inOrder) {
		c.put(`<path stroke="%v" stroke-width="%v" d="%v"/>`, p.colour, p.height, paths[p].String())
	}
}

// outline joins a machine's setups and operations across gaps too small to see.
func (g *Gantt) outline(c *canvas, l layout) {
	var all []Operation
	for _, job := range g.Jobs {
		all = append(all, job.Operations...)
	}
	slices.SortFunc(all, func(a, b Operation) int { return cmp.Or(a.Machine-b.Machine, cmp.Compare(a.Start, b.Start)) })
	c.put(`<path fill="%v" d="M0 0`, jobColours[0])
	for i := 0; i < len(all); {
		first, end := all[i], all[i].End
		for i++; i < len(all) && all[i].Machine == first.Machine && l.x.at(all[i].Start-all[i].Setup)-l.x.at(end) < 1; i++ {
			end = max(end, all[i].End)
		}
		c.box(l, first.Machine, first.Start-first.Setup, end)
	}
	c.put(`"/>`)
}

// keys explains only what the chart holds.
func (g *Gantt) keys(l layout) (keys []key) {
	add := func(k key, when func(Job) bool) {
		if slices.ContainsFunc(g.Jobs, when) {
			keys = append(keys, k)
		}
	}
	add(key{jobColours[0], 16, "Busy"}, func(Job) bool { return g.Detail == Outline })
	add(key{darkGrey, 10, "Setup"}, func(j Job) bool {
		return g.Detail != Outline && slices.ContainsFunc(j.Operations, func(op Operation) bool { return op.Setup > 0 })
	})
	if slices.ContainsFunc(g.Machines, func(m Machine) bool { return m.BusyUntil > g.Time.Min }) {
		keys = append(keys, key{paleGrey, 16, "Earlier work"})
	}
	if slices.ContainsFunc(l.closed, func(periods []Period) bool { return len(periods) > 0 }) {
		keys = append(keys, key{closedGrey, 16, "Closed"})
	}
	if g.Finishes {
		finish, risk := "Finish", key{red, 3, "Late"}
		if slices.ContainsFunc(g.Jobs, func(j Job) bool { return j.Late > j.Early }) {
			keys, finish, risk = append(keys, key{paleBlue, 22, "Finish in 8 runs of 10"}), "Expected finish", key{paleRed, 22, "At risk"}
		}
		keys = append(keys, key{blue, 3, finish})
		add(key{black, dot, "Due date"}, func(j Job) bool { return j.Due != nil })
		add(risk, func(j Job) bool { return j.AtRisk })
	}
	for _, mark := range g.Marks {
		keys = append(keys, key{amber, 2, mark.Label})
	}
	return keys
}
