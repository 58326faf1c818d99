package web

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

// changes are what a request sets in a shop, over what its file says.
type changes struct {
	Factory string `json:"factory"`
	// Times is the law of the processing times that have none, or of all with Override.
	Times    dist.Law `json:"times"`
	Override bool     `json:"override"`
	// Machines has a number for each stage, factory after factory.
	Machines []int `json:"machines"`
	calendar
}

type calendar struct {
	Start    shop.Date `json:"start,omitempty"`
	Unit     string    `json:"unit,omitempty"`
	Zone     string    `json:"zone,omitempty"`
	Shifts   string    `json:"shifts,omitempty"`
	Holidays []string  `json:"holidays,omitempty"`
}

// apply changes s, and returns it or the factory asked for.
func (c changes) apply(s *shop.Shop) (*shop.Shop, error) {
	if c.Factory != "" {
		factories := s.Split()
		i := slices.IndexFunc(factories, func(f *shop.Shop) bool { return f.Name == c.Factory })
		if i < 0 {
			return nil, badInput("there is no factory %q; name one that the file has, or none for all", c.Factory)
		}
		s = factories[i]
	}
	if c.Override && c.Times.IsZero() {
		return nil, badInput("shop.override has no law to apply; give shop.times too")
	}
	var stages []*shop.Stage
	for _, part := range append([]*shop.Shop{s}, s.Factories...) {
		c.setLaw(part)
		for k := range part.Stages {
			stages = append(stages, &part.Stages[k])
		}
	}
	if err := c.setMachines(stages); err != nil {
		return nil, err
	}
	c.setCalendar(s)
	if err := s.Validate(); err != nil {
		return nil, badInput("%v", err)
	}
	return s, checkShop(s)
}

func (c changes) setLaw(s *shop.Shop) {
	if !c.Times.IsZero() {
		s.Laws.Times = c.Times
	}
	if !c.Override {
		return
	}
	for k := range s.Stages {
		s.Stages[k].Law = dist.Law{}
		for _, job := range s.Jobs {
			job.Operations[k].Law = dist.Law{}
		}
	}
}

func (c changes) setMachines(stages []*shop.Stage) error {
	if n := len(c.Machines); n > 0 && n != len(stages) {
		return badInput("shop.machines has %d numbers for %d stages; give one for each stage", n, len(stages))
	}
	for k, n := range c.Machines {
		if n < 1 {
			return badInput("stage %d is given %d machines; give 1 or more", k+1, n)
		}
		stages[k].Machines = n
	}
	return nil
}

// setCalendar leaves a factory its own shifts, but the clock is one for all.
func (c calendar) setCalendar(s *shop.Shop) {
	for _, part := range append([]*shop.Shop{s}, s.Factories...) {
		part.Clock = shop.Clock{
			Start: cmp.Or(c.Start, part.Clock.Start), Unit: cmp.Or(c.Unit, part.Clock.Unit), Zone: cmp.Or(c.Zone, part.Clock.Zone),
		}
	}
	s.Calendar.Shifts = cmp.Or(c.Shifts, s.Calendar.Shifts)
	if len(c.Holidays) > 0 {
		s.Calendar.Holidays = c.Holidays
	}
}
