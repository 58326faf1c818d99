package report

import (
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/report/export"
)

// CSV writes the chosen plan's timetable. Its columns have the names of the JSON fields.
func CSV(w io.Writer, r *flowcast.Result) error {
	v, err := newView(r)
	if err != nil {
		return err
	}
	t := v.timetableSheet()
	for c, title := range t.Header {
		t.Header[c] = strings.ReplaceAll(strings.ToLower(title), " ", "_")
	}
	return export.CSV(w, t)
}

// XLSX writes the result as a workbook.
func XLSX(w io.Writer, r *flowcast.Result) error {
	v, err := newView(r)
	if err != nil {
		return err
	}
	sheets := []export.Table{v.summarySheet(), v.orderSheet(), v.timetableSheet(), v.riskSheet(), v.stageSheet()}
	if len(r.Plans) > 1 || r.Front != nil {
		sheets = append(sheets, v.frontSheet())
	}
	if r.Best().Deadline != nil {
		sheets = append(sheets, v.startSheet())
	}
	return export.XLSX(w, sheets)
}

// when gives the value if the condition holds, and else an empty cell.
func when(condition bool, value any) any {
	if condition {
		return value
	}
	return nil
}

func dateCell(date time.Time) any { return when(!date.IsZero(), date) }

func (v *view) summarySheet() export.Table {
	t := export.Table{
		Name: "Summary", Header: []string{"Figure", "This plan", "95 % interval from", "95 % interval to", "Date", "File's order"},
		Lead: slices.Concat([]string{v.title(), v.subtitle()}, v.answer(), plainAll(v.Warnings), []string{v.figureKey(), strings.Join(v.basisSentences(), " ")}),
	}
	plan := v.Best()
	for _, o := range v.shown(plan.Values) {
		e := plan.Values[o]
		row := []any{capital(v.name(o)), e.Value, when(!isExact(e), e.Low), when(!isExact(e), e.High), dateCell(plan.Dates[o]), nil}
		if v.Baseline != nil {
			row[5] = v.Baseline.Values[o].Value
		}
		t.Rows = append(t.Rows, row)
	}
	return t.Trimmed()
}

// orderSheet also carries the notes that came with the jobs.
func (v *view) orderSheet() export.Table {
	notes, columns := map[inFactory]map[string]string{}, map[string]bool{}
	for _, s := range v.sites {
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
	}, plainAll(names)...)}
	for i, s := range v.sites {
		for place, job := range orderOf(v.Best(), i) {
			row := []any{Plain(s.name), place + 1, Plain(job), nil, nil, nil, nil}
			if len(s.jobs) > 0 {
				j := s.jobs[place]
				copy(row[3:], []any{j.Finish.Value, dateCell(j.FinishDate), when(!v.fixed, j.Promise.Value), when(!v.fixed, dateCell(j.PromiseDate))})
			}
			for _, name := range names {
				row = append(row, PlainLines(strings.ReplaceAll(notes[inFactory{s.name, job}][name], "\r\n", "\n")))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t.Trimmed()
}

func (v *view) timetableSheet() export.Table {
	t := export.Table{Name: "Timetable", Header: []string{"Factory", "Job", "Stage", "Machine", "Setup", "Start", "End", "Start date", "End date"}}
	for i := range v.sites {
		for _, s := range v.slotsOf(v.Best(), i) {
			t.Rows = append(t.Rows, []any{Plain(s.Factory), Plain(s.Job), Plain(s.Stage), s.Machine, s.Setup, s.Start, s.End, dateCell(s.StartDate), dateCell(s.EndDate)})
		}
	}
	return t.Trimmed()
}

// riskSheet lists every job, the least likely to be on time first.
func (v *view) riskSheet() export.Table {
	t := export.Table{Name: "Risks", Header: []string{
		"Factory", "Job", "Chance on time", "At risk", "Due", "Due date", "Early finish (10 %)", "Expected finish", "Late finish (90 %)", "Promise date",
	}}
	var jobs []jobRow
	for _, s := range v.sites {
		jobs = append(jobs, s.jobs...)
	}
	for _, j := range mostAtRisk(jobs) {
		row := []any{Plain(j.Factory), Plain(j.Job), nil, when(v.atRisk(j), "yes"), nil, dateCell(j.DueDate), nil, j.Finish.Value, nil, dateCell(j.PromiseDate)}
		if j.OnTime != nil {
			row[2], row[4] = export.Share(j.OnTime.Value), j.due
		}
		if j.Band != nil && !v.fixed {
			row[6], row[8] = j.Band.P10, j.Band.P90
		}
		t.Rows = append(t.Rows, row)
	}
	return t.Trimmed()
}

func (v *view) stageSheet() export.Table {
	t := export.Table{Name: "Stages", Header: []string{"Factory", "Stage", "Utilisation", "Bottleneck"}}
	for _, s := range v.Best().Stages {
		t.Rows = append(t.Rows, []any{Plain(s.Factory), Plain(s.Stage), export.Share(s.Utilisation.Value), when(s.Bottleneck, "yes")})
	}
	return t.Trimmed()
}

// frontSheet gives each job of an order a cell, as one cell could not hold a long order.
func (v *view) frontSheet() export.Table {
	const mostPlaces = 16000 // a sheet has 16,384 columns
	t := export.Table{Name: "Front", Header: []string{"Plan", "Chosen"}}
	if v.Front == nil {
		t.Name = "Orders compared"
	}
	for _, o := range v.Objectives {
		t.Header = append(t.Header, capital(v.name(o)), "± (95 %)")
	}
	places := min(len(v.Best().Sequence), mostPlaces)
	for place := range places {
		t.Header = append(t.Header, "Place "+number(float64(place+1)))
	}
	for i, plan := range v.Plans {
		row := []any{i + 1, when(i == v.Chosen && v.searched(), "yes")}
		for _, o := range v.Objectives {
			row = append(row, plan.Values[o].Value, when(!v.fixed, margin(plan.Values[o])))
		}
		for _, job := range plan.Sequence[:places] {
			row = append(row, Plain(job))
		}
		t.Rows = append(t.Rows, row)
	}
	return t.Trimmed()
}

func (v *view) startSheet() export.Table {
	t := export.Table{Name: "Starts", Header: []string{"Factory", "Latest start", "Latest start date", "Expected time", "Safety time", "Chance"}}
	for i, f := range v.Best().Factories {
		t.Rows = append(t.Rows, []any{Plain(v.sites[i].name), *f.Start, dateCell(f.StartDate), f.Makespan.Value, f.Safety.Value, export.Share(*f.Probability)})
	}
	return t.Trimmed()
}
