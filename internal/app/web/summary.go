package web

import (
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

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
}

type stageSummary struct {
	Name     string `json:"name"`
	Machines int    `json:"machines"`
}

func summarise(s *shop.Shop) *summary {
	factories := s.Split()
	clock := factories[0].Clock
	all := &summary{calendar: calendar{clock.Start, clock.Unit, clock.Zone, s.Calendar.Shifts, s.Calendar.Holidays}}
	note := func(law dist.Law) { all.Uncertain = all.Uncertain || !law.IsZero() }
	for i, f := range factories {
		one := factorySummary{Name: s.FactoryName(i), Jobs: len(f.Jobs), Measures: measures(f)}
		note(f.Laws.Times)
		for k, stage := range f.Stages {
			one.Stages = append(one.Stages, stageSummary{f.StageName(k), model.MachineCount(stage)})
			all.Dated = all.Dated || len(stage.BusyUntilDates) > 0
			note(stage.Law)
		}
		for _, job := range f.Jobs {
			all.Dated = all.Dated || job.DueDate != "" || job.ReleaseDate != ""
			for _, operation := range job.Operations {
				note(operation.Law)
			}
		}
		all.Factories = append(all.Factories, one)
	}
	return all
}

// measures lists those that the shop has the data for.
func measures(s *shop.Shop) []objective.Measure {
	data := model.DataOf(s)
	return slices.DeleteFunc(objective.Measures(), func(m objective.Measure) bool { return measure.Of(m).Lacking(data) != "" })
}
