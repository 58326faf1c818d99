package request

import (
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// holdingCost has no factory in a plain list.
type holdingCost struct {
	factory string
	cost    float64
}

func parseHoldingCosts(list []holdingCost, text string) ([]holdingCost, error) {
	const mend = "use a number above 0 for each factory, as in North=2,South=1 or 2,1"
	items, err := splitList(text)
	if err != nil || len(items) == 0 {
		return nil, errors.New(mend)
	}
	for _, item := range items {
		name, digits := cutLast(item, "=")
		cost, err := number(mend, positive)(digits)
		if err != nil || name == "" && strings.Contains(item, "=") {
			return nil, errors.New(mend)
		}
		list = append(list, holdingCost{name, cost})
		if (name == "") != (list[0].factory == "") {
			return nil, errors.New("name the factory of every cost, or of none")
		}
	}
	return list, nil
}

func (r *Request) setHoldingCosts(source *shopfile.Source) (err error) {
	s, costs, setting := source.Shop, r.edits.holdingCosts, named("holding-cost")
	if n := len(costs); n > 0 && costs[0].factory == "" && n != len(ownShops(s)) {
		return refuse(problem.Invalid, "%v gives %s for %s; give one for each, or name them, as in %s=2",
			setting, prose.Count(n, "number"), prose.Count(len(ownShops(s)), "factory"), s.FactoryName(0))
	}
	given := map[int]bool{}
	for i, c := range costs {
		if c.factory != "" {
			if i, err = findFactory(s, "holding-cost", c.factory); err != nil {
				return err
			}
		}
		if given[i] {
			return refuse(problem.Conflict, "%v gives %q two costs; keep one", setting, s.FactoryName(i))
		}
		ownShops(s)[i].HoldingCost, given[i] = &c.cost, true
	}
	return nil
}

// keepFactory leaves out all factories but the one that the request names, if it names one.
func (r *Request) keepFactory(source *shopfile.Source) error {
	if r.edits.factory == "" {
		return nil
	}
	i, err := findFactory(source.Shop, "factory", r.edits.factory)
	if err != nil {
		return err
	}
	r.dropPeriodsOutside(source.Shop, i)
	source.Name += ", factory " + source.Shop.FactoryName(i)
	source.Shop = source.Shop.Split()[i]
	return nil
}

// dropPeriodsOutside leaves out the periods that name only what other factories than the kept one have.
func (r *Request) dropPeriodsOutside(s *shop.Shop, kept int) {
	known := slices.Concat(machinesOf(s), stagesOf(s))
	r.edits.periods = slices.DeleteFunc(r.edits.periods, func(e periodEdit) bool {
		stage, _ := cutLast(e.name, ":")
		if found := append(known.called(e.name), known.called(stage)...); len(found) > 0 {
			return !slices.ContainsFunc(found, func(p place) bool { return p.shop == ownShops(s)[kept] })
		}
		i, err := findFactory(s, string(e.state), e.name)
		return err == nil && i != kept
	})
}
