package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// readMetalShop reads the example in that folder as its guide does.
func readMetalShop(folder string) (*shop.Shop, error) {
	o := shopfile.Options{Unit: "minutes", Tables: []shopfile.Table{
		{Kind: "machines", Name: "machines.csv"}, {Kind: "stages", Name: "stages.csv"}, {Kind: "hours", Name: "hours.csv"},
		{Kind: "setups", Name: "colours.csv", Stage: "Paint"},
	}}
	for i, table := range o.Tables {
		var err error
		if o.Tables[i].Data, err = os.ReadFile(filepath.Join(folder, table.Name)); err != nil {
			return nil, err
		}
	}
	src, err := shopfile.Load(filepath.Join(folder, "orders.csv"), o)
	if err != nil {
		return nil, err
	}
	s := src.Shop
	s.Clock.Start, s.Clock.Unit, s.Calendar.Shifts, s.Laws.Times = "2027-03-01T06:00", "minutes", "Mon-Fri 06:00-22:00", lognormalLaw.Law
	return s, nil
}

// tenTimes returns the metal shop with its orders coming again in each of ten fortnights. For a year it
// has holidays, and its machines' maintenance every week.
func tenTimes(example *shop.Shop) *shop.Shop {
	const copies, fortnight, week, weeks = 10, 14, 7, 52
	s := *example
	s.Jobs, s.Stages = nil, slices.Clone(example.Stages)
	for i := range copies {
		for _, job := range example.Jobs {
			if job.ReleaseDate == "" {
				job.ReleaseDate = s.Clock.Start
			}
			job.Name = fmt.Sprintf("%s-%d", job.Name, i+1)
			job.ReleaseDate, job.DueDate = daysLater(job.ReleaseDate, i*fortnight), daysLater(job.DueDate, i*fortnight)
			s.Jobs = append(s.Jobs, job)
		}
	}
	weekly := func(periods []shop.Period) (all []shop.Period) {
		for w := range weeks {
			for _, p := range periods {
				all = append(all, shop.Period{FromDate: daysLater(p.FromDate, w*week), ToDate: daysLater(p.ToDate, w*week)})
			}
		}
		return all
	}
	for k := range s.Stages {
		stage := &s.Stages[k]
		stage.Hours.Closed, stage.Equipment = weekly(stage.Hours.Closed), slices.Clone(stage.Equipment)
		for c := range stage.Equipment {
			stage.Equipment[c].Hours.Closed = weekly(stage.Equipment[c].Hours.Closed)
		}
	}
	s.Calendar.Holidays = []string{
		"2027-03-26", "2027-03-29", "2027-05-03", "2027-05-31", "2027-08-02..2027-08-13", "2027-08-30", "2027-12-24..2028-01-03",
	}
	return &s
}

// daysLater moves a date and keeps its time of day. An empty one stays so.
func daysLater(d shop.Date, days int) shop.Date {
	length := min(len(d), len(time.DateOnly))
	day, err := time.Parse(time.DateOnly, string(d[:length]))
	if err != nil {
		return d
	}
	return shop.Date(day.AddDate(0, 0, days).Format(time.DateOnly)) + d[length:]
}
