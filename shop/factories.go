package shop

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/flowcast/flowcast/internal/problem"
)

// FactoryName returns the name of factory i, or its default. A shop without
// factories is its own factory 0.
func (s *Shop) FactoryName(i int) string {
	name := s.Name
	if len(s.Factories) > 0 {
		name = s.Factories[i].Name
	}
	return cmp.Or(name, "F"+strconv.Itoa(i+1))
}

// Split returns each factory of a valid shop as a shop that stands alone, with
// its name and all that it inherits filled in. These are shallow copies, which
// share their stages and jobs with s. A shop without factories gives itself.
func (s *Shop) Split() []*Shop {
	if len(s.Factories) == 0 {
		return []*Shop{s}
	}
	parts := make([]*Shop, len(s.Factories))
	clock := s.sharedClock()
	for i, factory := range s.Factories {
		f := *factory
		f.Name = s.FactoryName(i)
		f.Laws = Laws{
			f.Laws.Times.Or(s.Laws.Times), f.Laws.Setups.Or(s.Laws.Setups), f.Laws.Releases.Or(s.Laws.Releases),
			f.Laws.Waits.Or(s.Laws.Waits),
		}
		f.Customers, f.Products = f.Customers.or(s.Customers), f.Products.or(s.Products)
		f.HoldingCost = cmp.Or(f.HoldingCost, s.HoldingCost)
		f.Correlation = cmp.Or(f.Correlation, s.Correlation)
		f.Clock, f.Calendar = clock, f.Calendar.or(s.Calendar)
		parts[i] = &f
	}
	return parts
}

func (im Importance) or(outer Importance) Importance {
	if im.Levels == 0 && im.Penalties == nil {
		return outer
	}
	return im
}

func (s *Shop) checkFactories() error {
	if len(s.Stages) > 0 || len(s.Jobs) > 0 {
		return problem.New(problem.Conflict, "shop.factories",
			"the shop has factories, and also stages or jobs of its own: move those into a factory")
	}
	for i, f := range s.Factories {
		switch {
		case f == nil:
			return problem.New(problem.Missing, "shop.factories", "factory %d is nil: give a shop with stages and jobs", i+1)
		case len(f.Factories) > 0:
			return problem.New(problem.Unsupported, "shop.factories",
				"factory %q: it has factories of its own: list them all in the outer shop", s.FactoryName(i))
		}
	}
	names := distinct("factory", "factories", len(s.Factories), s.FactoryName, func(i int) bool { return s.Factories[i].Name == "" })
	if err := cmp.Or(names, s.checkOneClock()); err != nil {
		return err
	}
	for _, f := range s.Split() {
		if err := f.Validate(); err != nil {
			return fmt.Errorf("factory %q: %w", f.Name, err)
		}
	}
	return nil
}

func checkHoldingCost(cost *float64) error {
	switch {
	case cost == nil:
		return nil
	case *cost <= 0:
		return problem.New(problem.Invalid, "shop.holding_cost", "the holding cost is %v: give more than 0, or leave it out for 1", *cost)
	case !isAmount(*cost):
		return badAmount("shop.holding_cost", "the holding cost", *cost)
	}
	return nil
}
