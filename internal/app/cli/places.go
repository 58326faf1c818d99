package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/shop"
)

// place is a stage or a job that a flag can name.
type place struct {
	shop          *shop.Shop
	index         int
	factory, name string
}

type places []place

func stagesOf(s *shop.Shop) (all places) {
	for i, f := range ownShops(s) {
		for k := range f.Stages {
			all = append(all, place{f, k, s.FactoryName(i), f.StageName(k)})
		}
	}
	return all
}

func jobsOf(s *shop.Shop) (all places) {
	for i, f := range ownShops(s) {
		for j := range f.Jobs {
			all = append(all, place{f, j, s.FactoryName(i), f.JobName(j)})
		}
	}
	return all
}

// called takes a name or factory/name, and ignores letter case where none is spelt exactly so.
func (all places) called(name string) (found places) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found = slices.DeleteFunc(slices.Clone(all), func(p place) bool { return !same(p.name, name) && !same(p.factory+"/"+p.name, name) })
		if len(found) > 0 {
			break
		}
	}
	return found
}

// withMachine finds the one place that text names, and the machine after the separator, or 0.
func (all places) withMachine(flag, kind, text, separator string) (_ place, machine int, err error) {
	found := all.called(text)
	if name, number := cutLast(text, separator); len(found) == 0 && name != "" {
		if machine, err = strconv.Atoi(number); err != nil || machine < 1 {
			return place{}, 0, badInput("%s names %q; after %q give the number of a machine, from 1", flag, text, separator)
		}
		found, text = all.called(name), name
	}
	switch {
	case len(found) == 0:
		return place{}, 0, all.unknown(flag, kind, text)
	case len(found) > 1:
		return place{}, 0, badInput("%s names %q, and there are %d such %ss; say which, as in %s/%s", flag, text, len(found), kind, found[0].factory, found[0].name)
	}
	return found[0], machine, nil
}

func (all places) unknown(flag, kind, name string) error {
	const mostListed = 12
	var names []string
	for _, p := range all {
		if len(names) == mostListed {
			names = append(names, "…")
			break
		}
		if !slices.Contains(names, p.name) {
			names = append(names, p.name)
		}
	}
	return badInput("%s names %q, and there is no such %s; use one of %s", flag, name, kind, strings.Join(names, ", "))
}
