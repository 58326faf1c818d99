package request

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// ownShops lists the factories themselves, where Split gives copies. A shop without factories gives itself.
func ownShops(s *shop.Shop) []*shop.Shop {
	if len(s.Factories) == 0 {
		return []*shop.Shop{s}
	}
	return s.Factories
}

func shopAndFactories(s *shop.Shop) []*shop.Shop { return append([]*shop.Shop{s}, s.Factories...) }

// findFactory returns a factory's place among ownShops. It ignores letter case where no name is spelt exactly so.
func findFactory(s *shop.Shop, setting, name string) (int, error) {
	var all places
	for i, f := range ownShops(s) {
		all = append(all, place{shop: f, index: i, name: s.FactoryName(i), fullName: s.FactoryName(i)})
	}
	switch found := all.called(name); {
	case len(found) > 0:
		return found[0].index, nil
	case len(s.Factories) == 0:
		return 0, refuse(problem.Unknown, "%v names %q, but the shop has no factories; add a column \"factory\", or give a file for each",
			named(setting), name)
	}
	return 0, all.unknown(setting, "factory", name)
}

// place is a factory, a stage, a machine or a job that a setting can name.
type place struct {
	shop  *shop.Shop
	index int
	name  string
	// fullName has the factory before it, as in North/Saw.
	fullName string
	// machine counts from 1 within the stage that index gives. It is 0 for what is no machine.
	machine int
}

type places []place

func stagesOf(s *shop.Shop) (all places) {
	for i, f := range ownShops(s) {
		for k := range f.Stages {
			all = append(all, place{f, k, f.StageName(k), s.FactoryName(i) + "/" + f.StageName(k), 0})
		}
	}
	return all
}

// machinesOf lists the machines that have names.
func machinesOf(s *shop.Shop) (all places) {
	for i, f := range ownShops(s) {
		for k, stage := range f.Stages {
			for m, machine := range stage.Equipment {
				if machine.Name != "" {
					all = append(all, place{f, k, machine.Name, s.FactoryName(i) + "/" + machine.Name, m + 1})
				}
			}
		}
	}
	return all
}

func jobsOf(s *shop.Shop) (all places) {
	for i, f := range ownShops(s) {
		for j := range f.Jobs {
			all = append(all, place{f, j, f.JobName(j), s.FactoryName(i) + "/" + f.JobName(j), 0})
		}
	}
	return all
}

// called takes a name or a full name, and ignores letter case where none is spelt exactly so.
func (all places) called(name string) (found places) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, p := range all {
			if same(p.name, name) || same(p.fullName, name) {
				found = append(found, p)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	return found
}

// withMachine finds the one place that text names, and the text after the separator, which is about its machine.
func (all places) withMachine(setting, kind, text, separator string) (_ place, machine string, err error) {
	found := all.called(text)
	if name, rest := cutLast(text, separator); len(found) == 0 && name != "" {
		if rest == "" {
			return place{}, "", noMachineNumber(setting, text, separator)
		}
		found, text, machine = all.called(name), name, rest
	}
	switch {
	case len(found) == 0:
		return place{}, "", all.unknown(setting, kind, text)
	case len(found) > 1:
		return place{}, "", refuse(problem.Ambiguous, "%v names %q, and there are %d such %ss; say which, as in %s",
			named(setting), text, len(found), kind, found[0].fullName)
	}
	return found[0], machine, nil
}

func noMachineNumber(setting, text, separator string) error {
	return refuse(problem.Invalid, "%v names %q; after %q give the number of a machine, from 1", named(setting), text, separator)
}

func noSuchMachine(setting string, machine int, stage string, machines int) error {
	return refuse(problem.Unknown, "%v names machine %d of stage %q, which has %d; count its machines from 1",
		named(setting), machine, stage, machines)
}

func (all places) unknown(setting, kind, name string) error {
	const mostListed = 12
	var known []string
	for _, p := range all {
		if len(known) <= mostListed && !slices.Contains(known, p.name) {
			known = append(known, p.name)
		}
	}
	if len(known) > mostListed {
		known[mostListed] = "…"
	}
	return refuse(problem.Unknown, "%v names %q, and there is no such %s; use one of %s",
		named(setting), name, kind, strings.Join(known, ", "))
}

// parseJobLists reads each value of a setting that lists jobs.
func parseJobLists(setting string, texts []string, s *shop.Shop) (lists [][]string, err error) {
	known := map[string]bool{}
	for _, p := range jobsOf(s) {
		known[p.name] = true
		if len(s.Factories) > 0 {
			known[p.fullName] = true
		}
	}
	for _, text := range texts {
		names, err := parseJobList(text, known)
		if err != nil {
			return nil, refuse(problem.Invalid, "%v %q: %w", named(setting), text, err)
		}
		lists = append(lists, names)
	}
	return lists, nil
}

// parseJobList reads names with commas between, quoted as in CSV. It takes an
// order as solve prints it, over several lines, and as papers print it, with
// only spaces between. The known names settle which spaces belong to one.
func parseJobList(text string, known map[string]bool) ([]string, error) {
	items, err := splitList(text)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, name := range items {
		if !known[name] {
			name = strings.TrimSpace(name)
		}
		words := strings.Fields(name)
		if known[name] || slices.ContainsFunc(words, func(w string) bool { return !known[w] }) {
			words = []string{name}
		}
		names = append(names, words...)
	}
	if len(names) == 0 {
		return nil, errors.New("it names no job; list the jobs with commas between")
	}
	return names, nil
}

// splitList cuts text at commas and line ends, outside quotes as in CSV.
func splitList(text string) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.TrimLeadingSpace, reader.LazyQuotes, reader.FieldsPerRecord = true, true, -1
	lines, err := reader.ReadAll()
	return slices.Concat(lines...), err
}
