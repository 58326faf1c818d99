package request

import (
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
	for _, item := range items {
		factory, name := cutLast(item, "=")
		s := r.Find(strings.ReplaceAll(strings.ToLower(name), "_", "-"))
		if s == nil || s.Clear == nil {
			return nil, r.notClearable()
		}
		if factory != "" && s.By != ByFactory {
			return nil, fmt.Errorf("%s cannot be cleared in one factory alone; leave out %s=", s.Name, factory)
		}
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
	all := factoriesOf(s)
	for _, c := range r.edits.clear {
		targets := shopAndFactories(s)
		if c.factory != "" {
			i, err := all.find("clear", c.factory)
			if err != nil {
				return err
			}
			handDown(s)
			targets = ownShops(s)[i : i+1]
		}
		for _, target := range targets {
			c.setting.Clear(target)
		}
	}
	return nil
}

// handDown moves to each factory what it inherits of the settings that go by factory, so that one can do without.
func handDown(s *shop.Shop) {
	inherits := s.Calendar.Shifts != "" || len(s.Calendar.Holidays) > 0 || s.HoldingCost != nil
	if len(s.Factories) == 0 || !inherits {
		return
	}
	for i, part := range s.Split() {
		s.Factories[i].Calendar, s.Factories[i].HoldingCost = part.Calendar, part.HoldingCost
	}
	s.Calendar, s.HoldingCost = shop.Calendar{}, nil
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
