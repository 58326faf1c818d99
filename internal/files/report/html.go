package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/chart"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/prose"
)

// WriteHTML writes the result as one page that needs nothing else.
func WriteHTML(w io.Writer, r *flowcast.Result, o Options) error {
	v, err := newView(r, o)
	if err != nil {
		return err
	}
	d := document.Document{Title: v.title(), Subtitle: v.subtitle(), Answer: v.answer(), Tiles: v.tiles(), Warnings: prose.PlainAll(r.Warnings)}
	for _, s := range []*document.Section{
		v.deadlineSection(), v.curveSection(), v.timetableSection(), v.orderSection(), v.finishSection(), v.onTimeSection(), v.stageSection(),
		v.plansSection(), v.figureSection(), v.jobSection(), v.basisSection(),
	} {
		if s != nil {
			d.Sections = append(d.Sections, *s)
		}
	}
	return d.Write(w)
}

func (v *view) subtitle() string {
	pieces := []string{prose.Size(v.Shop)}
	if v.dated() {
		pieces = append(pieces, "from "+v.StartDate.Format("Monday 2 January 2006, 15:04"))
	}
	if v.searched() && v.Best().Deadline == nil {
		var names []string
		for _, o := range v.Objectives {
			names = append(names, v.name(o))
		}
		pieces = append(pieces, "planned for the least "+prose.And(names))
	}
	if v.Stopped == flowcast.StopInterrupted {
		pieces = append(pieces, "search stopped early")
	}
	return strings.Join(pieces, " · ")
}

func (v *view) timetableSection() *document.Section {
	whence := v.whence(v.Best())
	s := &document.Section{ID: "timetable", Title: "Timetable" + v.whose(), Intro: "What each machine does, and when" + whence + "."}
	if !v.fixed {
		s.Intro = "The bars show each machine's work if every time is at its mean" + whence + ". The bands under them allow for chance."
	}
	beyond := 0
	for _, g := range v.chosenGantts() {
		g.Zoomable = true
		s.Charts = append(s.Charts, g)
		for _, job := range g.Jobs {
			if job.Due != nil && (*job.Due > g.Time.Max || *job.Due < g.Time.Min) {
				beyond++
			}
		}
	}
	if beyond > 0 {
		s.Notes = []string{"Outside the chart: " + prose.Count(beyond, "due date") + "."}
	}
	return s
}

func (v *view) ordersOf(plan *flowcast.Plan) (orders []document.Order) {
	for i, p := range v.parts {
		orders = append(orders, document.Order{Name: v.oneOrAll("", prose.Plain(p.name)), Jobs: prose.PlainAll(orderOf(plan, i))})
	}
	return orders
}

func (v *view) orderSection() *document.Section {
	s := &document.Section{ID: "order", Title: "Order of the jobs", Orders: v.ordersOf(v.Best())}
	if c := v.Best().Changes; c != nil {
		s.Intro = fmt.Sprintf("Against the earlier plan: %s moved, %d added, %d removed.", prose.Count(len(c.Moved), "job"), len(c.Added), len(c.Removed))
		v.overheard(v.changes)
		for _, field := range v.fields {
			s.Notes = append(s.Notes, field[0]+": "+field[1]+".")
		}
	}
	return s
}

func (v *view) finishSection() *document.Section {
	d := v.distribution()
	if d == nil || len(d.Histogram) == 0 {
		return nil
	}
	// The last half per cent of a long tail would take most of the width.
	low, high := d.Percentiles[0], min(d.Histogram[len(d.Histogram)-1].To, d.Percentiles[99]+(d.Percentiles[99]-d.Percentiles[0])/4)
	safe, often := v.safeFinish()
	high = max(high, safe)
	c := &chart.Distribution{}
	if v.Best().Deadline != nil {
		due, span := *v.Options.Deadline, high-low
		if c.Marks = []chart.Tick{{At: due, Label: "Deadline"}}; due > low-span && due < high+span {
			low, high = min(low, due), max(high, due)
		}
	}
	c.Time = v.whole.axis(max(low-(high-low)/50, 0), high+(high-low)/50)
	for _, bin := range d.Histogram {
		c.Bins = append(c.Bins, chart.Bin{From: bin.From, To: bin.To, Share: bin.Share,
			Tip: fmt.Sprintf("%s of runs end from %s to %s", percent(bin.Share), v.whole.end(bin.From), v.whole.end(bin.To))})
	}
	for k, finish := range d.Percentiles {
		tip := fmt.Sprintf("%d %% of runs end by ", k)
		switch k {
		case 0:
			tip = "The earliest run ends by "
		case 100:
			tip = "The latest run ends by "
		}
		if finish <= c.Time.Max {
			c.Curve = append(c.Curve, chart.Point{X: finish, Y: float64(k) / 100, Tip: tip + v.whole.by(finish)})
		}
	}
	c.Notes = []chart.Point{{X: safe, Y: v.Options.Confidence, Tip: capital(often) + " by " + v.whole.by(safe)}}
	if last := len(c.Curve) - 1; last >= 0 && safe > c.Curve[last].X {
		c.Curve = append(c.Curve, c.Notes[0])
	}
	// Two labels at about one height would cover each other.
	if math.Abs(v.Options.Confidence-0.5) > 0.2 {
		c.Notes = append(c.Notes, chart.Point{X: d.Percentiles[50], Y: 0.5, Tip: "Half by " + v.whole.by(d.Percentiles[50])})
	}
	return &document.Section{
		ID: "finish", Title: "When all will be done", Charts: []document.Chart{c},
		Intro: fmt.Sprintf("The last job's finish in %s of this plan%s. Eight in ten fall between %s and %s.",
			prose.Count(v.Runs, "simulated run"), v.whence(v.Best()), v.whole.end(d.Percentiles[10]), v.whole.by(d.Percentiles[90])),
	}
}

func (v *view) onTimeSection() *document.Section {
	risks := v.risks()
	if len(risks) == 0 || v.fixed {
		return nil
	}
	s := &document.Section{ID: "on-time", Title: "Chance of being on time", Intro: "A job is at risk if its bar ends before the line at " + v.confidence() + "."}
	if len(risks) > mostJobs {
		s.Intro += fmt.Sprintf(" These are the %d least safe of %d; the table of jobs has them all.", mostJobs, len(risks))
	}
	c := &chart.Shares{Title: "Chance of finishing by the due date", Target: v.Options.Confidence}
	for _, j := range risks[:min(len(risks), mostJobs)] {
		c.Bars = append(c.Bars, chart.Share{
			Name: v.label(j.Factory, j.Job), Value: j.OnTime.Value, Label: v.onTime(j.OnTime.Value), AtRisk: v.atRisk(j),
		})
	}
	s.Charts = []document.Chart{c}
	return s
}

func (v *view) stageSection() *document.Section {
	c := &chart.Shares{Title: "Share of the plan's time spent on processing and setups"}
	for _, s := range v.Best().Stages {
		bar := chart.Share{Name: v.label(s.Factory, s.Stage), Value: s.Utilisation.Value, Label: percent(s.Utilisation.Value), Stressed: s.Bottleneck}
		if s.Bottleneck {
			bar.Label += ", bottleneck"
		}
		c.Bars = append(c.Bars, bar)
	}
	if len(c.Bars) == 0 {
		return nil
	}
	return &document.Section{ID: "stages", Title: "How busy the stages are", Charts: []document.Chart{c}}
}

func (v *view) jobSection() *document.Section {
	t := &document.Table{Align: "lrlrrrrr", Header: []string{"Factory", "#", "Job", "Expected finish", "In 8 runs of 10", "Promise", "Due", "On time"}}
	s := &document.Section{ID: "jobs", Title: "Job by job" + v.whence(v.Best()), Table: t}
	if v.fixed {
		t.Header[3] = "Finish"
	} else {
		s.Intro = "A promise holds in " + v.confidence() + " of runs, for each job on its own."
	}
	for _, site := range v.sites {
		for _, j := range site.jobs {
			var band, promise, onTime string
			finish := site.by(j.Finish.Value)
			if !v.fixed {
				finish, promise = site.end(j.Finish.Value), site.by(j.Promise.Value)
			}
			// Four dates in a row would not fit a printed page.
			if j.Band != nil && !v.fixed && !v.dated() {
				band = site.end(j.Band.P10) + " to " + site.by(j.Band.P90)
			}
			if j.OnTime != nil {
				onTime = v.onTime(j.OnTime.Value)
			}
			t.Rows = append(t.Rows, document.Row{Alarm: v.atRisk(j), Cells: []string{
				v.oneOrAll("", prose.Plain(site.name)), strconv.Itoa(j.place), prose.Plain(j.Job), finish, band, promise, v.dueText(j), onTime,
			}})
		}
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return s
}

// basisSection says what was assumed, and what stands behind the figures.
func (v *view) basisSection() *document.Section {
	t := &document.Table{Align: "lll", Header: []string{"Factory", "Input", "Assumed"}}
	add := func(factory string, part func()) {
		v.overheard(part)
		for _, field := range v.fields {
			if field[0] == "" && len(t.Rows) > 0 { // it goes on from the one before
				t.Rows[len(t.Rows)-1].Cells[2] += "; " + field[1]
				continue
			}
			t.Rows = append(t.Rows, document.Row{Cells: []string{factory, field[0], field[1]}})
			factory = ""
		}
	}
	if len(v.Shop.Factories) > 0 {
		add("", v.clock)
	}
	for _, p := range v.parts {
		add(v.oneOrAll("", prose.Plain(p.name)), func() { v.describe(p, nil) })
	}
	return &document.Section{ID: "basis", Title: "Basis", Table: t, Notes: []string{strings.Join(v.basisSentences(), " ")}}
}

func (v *view) basisSentences() []string {
	made := "Made by flowcast " + v.Version
	if method := v.Options.Method; method != "" && method != "auto" {
		made += ", with the method " + method
	}
	return append(v.overheard(v.basis), prose.Plain(made)+".")
}
