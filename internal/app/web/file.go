package web

import (
	"bytes"
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// file is the content of a shop's file, as text or as data.
type file struct {
	// name only stands for it in messages.
	name string
	text string
	data []byte
	// sheets holds the cells of a table once load has seen them, even where they hold no shop.
	sheets []*sheet.Sheet
}

func (f *file) label() string { return cmp.Or(f.name, "the file") }

// load reads the shop, within the server's limits.
func (f *file) load(_ string, o shopfile.Options) (*shopfile.Source, error) {
	data := f.data
	if f.text != "" {
		if len(data) > 0 {
			return nil, refuse(http.StatusBadRequest, "the file has both text and data; send one")
		}
		data = []byte(f.text)
	}
	err := cmp.Or(
		checkFile(data),
		tooLarge(len(f.name), mostNameBytes, "bytes in the file's name"),
		tooLarge(len(o.Columns)+len(o.Stages)+len(o.Ignore), mostColumnsShown, "roles"),
	)
	if err != nil {
		return nil, err
	}
	sheets, err := cells(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	source, err := shopfile.Decode(bytes.NewReader(data), f.label(), o)
	if err != nil || source.Format == "csv" || source.Format == "xlsx" {
		f.sheets = sheets
	}
	return source, err
}

// cells returns a table's sheets, and refuses content that is too large to decode.
// Any other fault is left for the decoding to report.
func cells(data []byte, encoding string) ([]*sheet.Sheet, error) {
	if !sheet.IsWorkbook(data) {
		text, _, _ := sheet.Decode(data, encoding)
		if strings.HasPrefix(strings.TrimSpace(text), "{") {
			return nil, checkJSON(text)
		}
	}
	sheets, _, _ := sheet.Parse(data, encoding)
	return sheets, checkCells(sheets)
}

// reading says how a file was understood. A fault of the file is part of it, and no
// failure of the request, since the cells are most needed then.
type reading struct {
	Format   string   `json:"format,omitempty"`
	Sheets   []string `json:"sheets,omitempty"`
	Table    *table   `json:"table,omitempty"`
	Shop     *summary `json:"shop,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Error    *failure `json:"error,omitempty"`
}

func read(w http.ResponseWriter, r *http.Request) error {
	c := newCall(request.Reading)
	if err := c.decode(r); err != nil {
		return err
	}
	var answer reading
	source, err := c.ReadShop()
	if err == nil {
		answer.Format = source.Format
		answer.Warnings = problem.WordAll(source.Problems(), readFields.spell)
		err = checkShop(source.Shop)
	}
	if err == nil {
		answer.Shop = summarise(source.Shop)
	} else {
		answer.Error = failureOf(err, readFields)
		if answer.Error.status == http.StatusBadRequest {
			return err
		}
	}
	sheets := slices.DeleteFunc(c.file.sheets, func(s *sheet.Sheet) bool { return len(s.Rows) == 0 })
	for _, s := range sheets {
		if s.Name != "" {
			answer.Sheets = append(answer.Sheets, s.Name)
		}
	}
	if len(sheets) > 0 {
		answer.Table = preview(sheets, c.Read, source, answer.Error)
	}
	return writeJSON(w, http.StatusOK, answer)
}

// summary holds what a form needs to know of a shop.
type summary struct {
	// Factories has one entry for a shop that has none.
	Factories []factorySummary `json:"factories"`
	// Uncertain says that the file gives a law for some processing time.
	Uncertain bool `json:"uncertain"`
	// Dated says that the file has dates, which need a start and a unit.
	Dated bool `json:"dated"`
	calendar
}

type calendar struct {
	Start    shop.Date `json:"start,omitempty"`
	Unit     string    `json:"unit,omitempty"`
	Zone     string    `json:"zone,omitempty"`
	Shifts   string    `json:"shifts,omitempty"`
	Holidays []string  `json:"holidays,omitempty"`
}

type factorySummary struct {
	Name   string         `json:"name"`
	Jobs   int            `json:"jobs"`
	Stages []stageSummary `json:"stages"`
	// Measures are those that the factory has the data for.
	Measures []objective.Measure `json:"measures"`
	// calendar holds only the shifts and holidays that the factory has in place of the whole shop's.
	calendar
}

type stageSummary struct {
	Name     string `json:"name"`
	Machines int    `json:"machines"`
	// NoMachine says that the times at the stage are waits. Machines is then 1, which a request may repeat.
	NoMachine bool `json:"no_machine,omitempty"`
}

func summarise(s *shop.Shop) *summary {
	factories := s.Split()
	clock := factories[0].Clock
	all := &summary{calendar: calendar{clock.Start, clock.Unit, clock.Zone, s.Calendar.Shifts, s.Calendar.Holidays}}
	note := func(law dist.Law) { all.Uncertain = all.Uncertain || !law.IsZero() }
	for i, f := range factories {
		one := factorySummary{Name: s.FactoryName(i), Jobs: len(f.Jobs), Measures: measures(f)}
		if len(s.Factories) > 0 {
			one.Shifts, one.Holidays = s.Factories[i].Calendar.Shifts, s.Factories[i].Calendar.Holidays
		}
		note(f.Laws.Times)
		all.Dated = all.Dated || needsClock(shop.Hours{Closed: f.Calendar.Closed, Open: f.Calendar.Open})
		for k, stage := range f.Stages {
			one.Stages = append(one.Stages, stageSummary{f.StageName(k), max(stage.Machines, 1), stage.NoMachine})
			all.Dated = all.Dated || len(stage.BusyUntilDates) > 0 || needsClock(stage.Hours) ||
				slices.ContainsFunc(stage.Equipment, func(m shop.Machine) bool { return needsClock(m.Hours) })
			note(stage.Law)
		}
		for _, job := range f.Jobs {
			all.Dated = all.Dated || job.DueDate != "" || job.ReleaseDate != ""
			for _, operation := range job.Operations {
				note(operation.Law)
			}
			for _, step := range job.Route {
				note(step.Law)
			}
		}
		all.Factories = append(all.Factories, one)
	}
	return all
}

// needsClock reports whether the hours have shifts or dates.
func needsClock(h shop.Hours) bool {
	return h.Shifts != "" || slices.ContainsFunc(slices.Concat(h.Closed, h.Open), func(p shop.Period) bool { return p.FromDate != "" })
}

// measures lists those that the shop has the data for.
func measures(s *shop.Shop) []objective.Measure {
	data := model.DataOf(s)
	return slices.DeleteFunc(objective.Measures(), func(m objective.Measure) bool { return measure.Of(m).Lacking(data) != "" })
}
