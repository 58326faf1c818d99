package request

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// clearing empties a setting in the shop that was read.
type clearing struct {
	setting *Setting
	// factory is empty where it is for all.
	factory string
}

func (r *Request) parseClear(list []clearing, text string) ([]clearing, error) {
	items, err := splitList(text)
	if err != nil || len(items) == 0 {
		return nil, r.notClearable()
	}
	lastFactory := ""
	for _, item := range items {
		factory, name := cutLast(item, "=")
		s := r.Find(strings.ReplaceAll(strings.ToLower(name), "_", "-"))
		if s == nil || s.Clear == nil {
			return nil, r.notClearable()
		}
		if factory != "" && s.By != ByFactory {
			return nil, fmt.Errorf("%s cannot be cleared in one factory alone; leave out %s=", s.Name, factory)
		}
		if factory == "" && lastFactory != "" && s.By == ByFactory {
			return nil, fmt.Errorf("write %s=%s for that factory alone, or put %[2]s first for all", lastFactory, s.Name)
		}
		lastFactory = cmp.Or(factory, lastFactory)
		if c := (clearing{s, factory}); !slices.Contains(list, c) {
			list = append(list, c)
		}
	}
	return list, nil
}

func (r *Request) notClearable() error {
	var names []string
	for _, s := range r.Settings {
		if s.Clear != nil {
			names = append(names, s.Name)
		}
	}
	return fmt.Errorf("use one or more of %s", strings.Join(names, ", "))
}

func (r *Request) clearSettings(source *shopfile.Source) error {
	s := source.Shop
	for _, c := range r.edits.clear {
		targets := shopAndFactories(s)
		if c.factory != "" {
			i, err := findFactory(s, "clear", c.factory)
			if err != nil {
				return err
			}
			r.handDown(s, c.setting)
			targets = ownShops(s)[i : i+1]
		}
		for _, target := range targets {
			c.setting.Clear(target)
		}
	}
	return nil
}

// handDown moves a setting from the whole shop to the factories that inherit it, so that one can do without.
// One that the request replaces for all is dropped, or the factories would seem to have their own.
func (r *Request) handDown(s *shop.Shop, setting *Setting) {
	parts := s.Split()
	for i, factory := range s.Factories {
		switch {
		case setting.Name == "shifts" && !slices.ContainsFunc(r.edits.shifts, calendarEdit.replacesAll):
			factory.Calendar.Shifts = parts[i].Calendar.Shifts
		case setting.Name == "holidays" && !slices.ContainsFunc(r.edits.holidays, calendarEdit.replacesAll):
			factory.Calendar.Holidays = parts[i].Calendar.Holidays
		case setting.Name == string(closed):
			factory.Calendar.Closed = parts[i].Calendar.Closed
		case setting.Name == string(opened):
			factory.Calendar.Open = parts[i].Calendar.Open
		case setting.Name == "holding-cost":
			factory.HoldingCost = parts[i].HoldingCost
		}
	}
	setting.Clear(s)
}

func eachStage(change func(*shop.Stage)) func(*shop.Shop) {
	return func(s *shop.Shop) {
		for k := range s.Stages {
			change(&s.Stages[k])
		}
	}
}

func eachJob(change func(*shop.Job)) func(*shop.Shop) {
	return func(s *shop.Shop) {
		for j := range s.Jobs {
			change(&s.Jobs[j])
		}
	}
}
