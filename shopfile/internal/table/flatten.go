package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/internal/sheet"
	"github.com/flowcast/flowcast/shop"
)

// flatten lays the jobs of all factories on one route, each time with the law
// that it inherits. homes gives each job's factory. Job names may repeat.
func flatten(whole *shop.Shop) (flat *shop.Shop, homes []*shop.Shop, err error) {
	parts, jobs := whole.Split(), 0
	for _, f := range parts {
		jobs += len(f.Jobs)
		for k := range f.Stages {
			if len(whole.Factories) > 0 && !isVisited(f, k) {
				return nil, nil, fmt.Errorf("a table cannot hold the stage %s of factory %s, which no job visits", sheet.Quote(f.StageName(k)), sheet.Quote(f.Name))
			}
		}
	}
	route, err := commonRoute(parts)
	if err == nil {
		err = sheet.CheckSize(jobs, len(route))
	}
	if err != nil {
		return nil, nil, err
	}
	flat, place := new(shop.Shop), map[string]int{}
	for k, name := range route {
		flat.Stages, place[name] = append(flat.Stages, shop.Stage{Name: name}), k
	}
	for _, f := range parts {
		for j, job := range f.Jobs {
			job.Name, job.Operations = f.JobName(j), slices.Repeat([]shop.Operation{{Skip: true}}, len(route))
			if job.Release != 0 {
				job.ReleaseLaw = job.ReleaseLaw.Or(f.Laws.Releases)
			}
			for k, op := range f.Jobs[j].Operations {
				op.Law = op.Law.Or(f.Stages[k].Law).Or(f.Laws.Times)
				job.Operations[place[f.StageName(k)]] = op
			}
			flat.Jobs, homes = append(flat.Jobs, job), append(homes, f)
		}
	}
	return flat, homes, nil
}

// commonRoute orders the stages' names so that each factory's keep their order (Kahn 1962).
func commonRoute(factories []*shop.Shop) ([]string, error) {
	var names []string
	next, waitsFor := map[string][]string{}, map[string]int{}
	for _, f := range factories {
		for k := range f.Stages {
			name := f.StageName(k)
			if _, met := waitsFor[name]; !met {
				names, waitsFor[name] = append(names, name), 0
			}
			if k > 0 {
				before := f.StageName(k - 1)
				next[before] = append(next[before], name)
				waitsFor[name]++
			}
		}
	}
	route := slices.DeleteFunc(names, func(name string) bool { return waitsFor[name] > 0 })
	for i := 0; i < len(route); i++ {
		for _, name := range next[route[i]] {
			if waitsFor[name]--; waitsFor[name] == 0 {
				route = append(route, name)
			}
		}
	}
	if len(route) < len(waitsFor) {
		return nil, errors.New("the factories visit stages of the same name in different orders, and a table has one order of columns")
	}
	return route, nil
}
