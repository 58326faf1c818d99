package cli

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// factoryFlags pick one of a shop's factories, and set their holding costs.
type factoryFlags struct {
	only  string
	costs []holdingCost
}

// holdingCost has no factory in a plain list.
type holdingCost struct {
	factory string
	cost    float64
}

func (f *factoryFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.only, "factory", func(name string) (string, error) {
		if name == "" {
			return "", errors.New("name a factory, or leave the flag out for all")
		}
		return name, nil
	}, "take only the factory of this `NAME`")
	parsed(flags, &f.costs, "holding-cost", func(text string) ([]holdingCost, error) {
		return parseHoldingCosts(f.costs, text)
	}, "the factories' costs for a unit of lead time, a `LIST` as North=2,South=1 or 2,1")
}

// parseHoldingCosts adds those in text to list, so that the flag can be repeated.
func parseHoldingCosts(list []holdingCost, text string) ([]holdingCost, error) {
	mend := errors.New("use a number above 0 for each factory, as in North=2,South=1 or 2,1")
	items, err := splitList(text)
	if err != nil || len(items) == 0 {
		return nil, mend
	}
	for _, item := range items {
		equals := strings.LastIndex(item, "=")
		name := strings.TrimSpace(item[:max(equals, 0)])
		cost, err := strconv.ParseFloat(strings.TrimSpace(item[equals+1:]), 64)
		if err != nil || !(cost > 0) || math.IsInf(cost, 0) || equals >= 0 && name == "" {
			return nil, mend
		}
		if list = append(list, holdingCost{name, cost}); (name == "") != (list[0].factory == "") {
			return nil, errors.New("name the factory of every cost, or of none")
		}
	}
	return list, nil
}

// apply sets the costs first, so that they may name the factories that are left out.
func (f *factoryFlags) apply(source *shopfile.Source) error {
	if err := f.setCosts(source.Shop); err != nil || f.only == "" {
		return err
	}
	i, err := findFactory(source.Shop, "--factory", f.only)
	if err == nil {
		source.Name += ", factory " + source.Shop.FactoryName(i)
		source.Shop = source.Shop.Split()[i]
	}
	return err
}

func (f *factoryFlags) setCosts(s *shop.Shop) (err error) {
	factories := ownShops(s)
	if n := len(f.costs); n > 0 && f.costs[0].factory == "" && n != len(factories) {
		return badInput("--holding-cost gives %s for %s; give one for each, or name them, as in %s=2",
			report.Count(n, "number"), report.Count(len(factories), "factory"), s.FactoryName(0))
	}
	given := map[int]bool{}
	for i, c := range f.costs {
		if c.factory != "" {
			if i, err = findFactory(s, "--holding-cost", c.factory); err != nil {
				return err
			}
		}
		if given[i] {
			return badInput("--holding-cost gives %q two costs; keep one", s.FactoryName(i))
		}
		factories[i].HoldingCost, given[i] = &c.cost, true
	}
	return nil
}

// findFactory ignores letter case where no name is spelt exactly so.
func findFactory(s *shop.Shop, flag, name string) (int, error) {
	const mostListed = 12
	names := make([]string, max(len(s.Factories), 1))
	for i := range names {
		names[i] = s.FactoryName(i)
	}
	i := slices.Index(names, name)
	if i < 0 {
		i = slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	}
	switch {
	case i >= 0:
		return i, nil
	case len(s.Factories) == 0:
		return 0, badInput("%s names %q, but the shop has no factories; add a column \"factory\", or give a file for each", flag, name)
	case len(names) > mostListed:
		names = append(names[:mostListed], "…")
	}
	return 0, badInput("%s names %q, and there is no such factory; use one of %s", flag, name, strings.Join(names, ", "))
}
