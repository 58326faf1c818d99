package report

import (
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/export"
)

// WriteCSV writes the chosen plan's timetable. Its columns have the names of the JSON fields.
func WriteCSV(w io.Writer, r *flowcast.Result, _ Options) error {
	slots, err := r.Timetable(r.Chosen)
	if err != nil {
		return err
	}
	// Programs read it, so its dates are not rounded.
	exact := func(date time.Time) any { return cellIf(!date.IsZero(), date) }
	t := timetableSheet(slots, exact, exact)
	for c, title := range t.Header {
		t.Header[c] = strings.ReplaceAll(strings.ToLower(title), " ", "_")
	}
	return export.CSV(w, t)
}

// WriteXLSX writes the result as a workbook.
func WriteXLSX(w io.Writer, r *flowcast.Result, o Options) error {
	v, err := newView(r, o)
	if err != nil {
		return err
	}
	slots, err := r.Timetable(r.Chosen)
	if err != nil {
		return err
	}
	timetable := timetableSheet(v.roundSlots(slots), v.startCell, v.endCell)
	sheets := []export.Table{v.summarySheet(), v.orderSheet(), timetable, v.riskSheet(), v.stageSheet()}
	if len(v.shownPlans()) > 0 {
		sheets = slices.Insert(sheets, 2, v.listSheet())
	}
	if len(r.Plans) > 1 || r.Front != nil {
		sheets = append(sheets, v.frontSheet())
	}
	if r.Best().Deadline != nil {
		sheets = append(sheets, v.startSheet())
	}
	return export.XLSX(w, sheets)
}

func (v *view) summarySheet() export.Table {
	t := export.Table{
		Name: "Summary", Header: []string{"Figure", "This plan", "95 % interval from", "95 % interval to", "Date", v.baselineHeader()},
		Lead: slices.Concat(
			[]string{v.title(), v.subtitle()}, v.answer(), v.warnings(), []string{v.figureKey(), v.basisParagraph()}),
	}
	f := v.forecastOf(v.Best())
	for _, o := range v.shown(f.values) {
		e := f.values[o]
		base, known := v.baseline(v.Best(), o)
		t.Rows = append(t.Rows, []any{
			capital(v.figureName(o)), e.Value, cellIf(!isExact(e), e.Low), cellIf(!isExact(e), e.High),
			v.endCell(f.dates[o]), cellIf(known, base.Value),
		})
	}
	return t
}

// orderSheet also carries the notes that came with the jobs.
func (v *view) orderSheet() export.Table {
	notes, columns := map[inFactory]map[string]string{}, map[string]bool{}
	for _, s := range v.factories {
		for j, job := range s.Jobs {
			notes[inFactory{s.name, s.JobName(j)}] = job.Notes
			for column := range job.Notes {
				columns[column] = true
			}
		}
	}
	names := slices.Sorted(maps.Keys(columns))
	t := export.Table{Name: "Order", Header: append([]string{
		"Factory", "Place", "Job", "Expected finish", "Expected finish date", "Promise (" + v.confidence() + ")", "Promise date",
	}, names...)}
	if NeedsLists(v.Shop, v.Best()) {
		t.Header[1] = "Place in the order of starts"
	}
	for i, s := range v.factories {
		for place, job := range orderOf(v.Best(), i) {
			row := []any{s.name, place + 1, job, nil, nil, nil, nil}
			if len(s.jobs) > 0 {
				j := s.jobs[place]
				copy(row[3:], []any{
					j.Finish.Value, v.endCell(j.FinishDate), cellIf(!v.fixed, j.Promise.Value), cellIf(!v.fixed, v.endCell(j.PromiseDate)),
				})
			}
			for _, name := range names {
				row = append(row, export.Lines(notes[inFactory{s.name, job}][name]))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

func timetableSheet(slots []flowcast.Slot, startCell, endCell func(time.Time) any) export.Table {
	t := export.Table{
		Name: "Timetable", Header: []string{
			"Factory", "Job", "Step", "Label", "Stage", "Machine", "Machine name", "Setup", "Start", "End", "Wait",
			"Start date", "End date",
		},
	}
	for _, s := range slots {
		t.Rows = append(t.Rows, []any{
			s.Factory, s.Job, cellIf(s.Step > 0, s.Step), s.Label, s.Stage, cellIf(s.Machine > 0, s.Machine), s.MachineName,
			s.Setup, s.Start, s.End, cellIf(s.Wait > 0, s.Wait), startCell(s.StartDate), endCell(s.EndDate),
		})
	}
	return t
}

// riskSheet lists every job, the least likely to be on time first.
func (v *view) riskSheet() export.Table {
	t := export.Table{Name: "Risks", Header: []string{
		"Factory", "Job", "Chance on time", "At risk", "Due", "Due date", "Early finish (10 %)", "Expected finish", "Late finish (90 %)",
		"Promise (" + v.confidence() + ")", "Promise date",
	}}
	for _, j := range byRisk(v.allJobs()) {
		row := []any{
			j.Factory, j.Job, nil, cellIf(v.atRisk(j), "yes"), nil, v.dueCell(j.DueDate), nil, j.Finish.Value, nil,
			j.Promise.Value, v.endCell(j.PromiseDate),
		}
		if j.OnTime != nil {
			row[2], row[4] = v.chanceCell(j.OnTime.Value), j.due
		}
		if j.Band != nil && !v.fixed {
			row[6], row[8] = j.Band.P10, j.Band.P90
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (v *view) stageSheet() export.Table {
	t := export.Table{Name: "Stages", Header: []string{"Factory", "Stage", "Utilisation", "Bottleneck"}}
	for _, s := range v.Best().Stages {
		t.Rows = append(t.Rows, []any{s.Factory, s.Stage, shareCell(s.Utilisation.Value, 0), cellIf(s.Bottleneck, "yes")})
	}
	return t
}

// frontSheet gives each job of an order a cell, as one cell could not hold a long order.
func (v *view) frontSheet() export.Table {
	mostPlaces := max(16000-2*len(v.factories), 0) // a sheet has 16,384 columns
	t := export.Table{Name: "Front", Header: []string{"Plan", "Chosen"}}
	if v.Front == nil {
		t.Name = capital(v.noun()) + "s compared"
	}
	if v.Best().Deadline != nil {
		for _, s := range v.factories {
			title := v.label(s.name, "Latest start")
			t.Header = append(t.Header, title, title+" date")
		}
		t.Header = append(t.Header, "Lead time")
	}
	for _, o := range v.compared() {
		t.Header = append(t.Header, capital(v.figureName(o)), "± (95 %)")
	}
	places := min(len(v.Best().Sequence), mostPlaces)
	for place := range places {
		t.Header = append(t.Header, "Place "+strconv.Itoa(place+1))
	}
	if v.listed {
		t.Lead = []string{"The places give only the order in which the jobs start; a plan's lists say what each machine does."}
	}
	for i, plan := range v.Plans {
		row := []any{i + 1, cellIf(i == v.Chosen && v.searched(), "yes")}
		if plan.Deadline != nil {
			for _, f := range plan.Factories {
				row = append(row, *f.Start, v.startCell(f.StartDate))
			}
			row = append(row, plan.Deadline.LeadTime)
		}
		for _, o := range v.compared() {
			e := v.forecastOf(&plan).values[o]
			row = append(row, e.Value, cellIf(!v.fixed, margin(e)))
		}
		for _, job := range plan.Sequence[:places] {
			row = append(row, job)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// startSheet gives no chance for a start that has passed.
func (v *view) startSheet() export.Table {
	t := export.Table{Name: "Starts", Header: []string{
		"Factory", "Latest start", "Latest start date", "Expected time", "Safety time", "Chance", "Already past",
	}}
	for i, f := range v.Best().Factories {
		past := *f.Start < 0
		t.Rows = append(t.Rows, []any{
			v.factories[i].name, *f.Start, v.startCell(f.StartDate), f.Makespan.Value, f.Safety.Value,
			cellIf(!past, v.chanceCell(*f.Probability)), cellIf(past, "yes"),
		})
	}
	return t
}
