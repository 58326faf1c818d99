package table

import (
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// flatten lays the jobs of all factories on one route. plants gives each job's
// factory, and job names may repeat. For a CSV table each time gets the law
// that it inherits, and the table must show each factory's route by itself.
func flatten(whole *shop.Shop, forCSV bool) (flat *shop.Shop, plants []*shop.Shop, err error) {
	parts, jobs := whole.Split(), 0
	routes := make([][]string, len(parts))
	for i, f := range parts {
		jobs += len(f.Jobs)
		for k := range f.Stages {
			routes[i] = append(routes[i], f.StageName(k))
			if forCSV && len(whole.Factories) > 0 && !isVisited(f, k) {
				return nil, nil, problem.New(problem.Unsupported, "",
					"a table cannot hold the stage %s of factory %s, which no job visits",
					sheet.Quote(f.StageName(k)), sheet.Quote(f.Name))
			}
		}
	}
	route, fits, _ := commonRoute(routes)
	if forCSV && !fits {
		return nil, nil, problem.New(problem.Unsupported, "",
			"the factories visit stages of the same name in different orders, and a table has one order of columns")
	}
	if err := sheet.CheckSize(jobs, len(route)); err != nil {
		return nil, nil, err
	}
	flat, place := new(shop.Shop), map[string]int{}
	for k, name := range route {
		flat.Stages, place[name] = append(flat.Stages, shop.Stage{Name: name}), k
	}
	for _, f := range parts {
		for j, job := range f.Jobs {
			job.Name, job.Operations = f.JobName(j), slices.Repeat([]shop.Operation{{Skip: true}}, len(route))
			if forCSV && (job.Release != 0 || job.ReleaseDate != "") {
				job.ReleaseLaw = job.ReleaseLaw.Or(f.Laws.Releases)
			}
			for k, op := range f.Jobs[j].Operations {
				if forCSV {
					op.Law = op.Law.Or(f.Stages[k].Law).Or(f.Laws.Times)
				}
				job.Operations[place[f.StageName(k)]] = op
			}
			flat.Jobs, plants = append(flat.Jobs, job), append(plants, f)
		}
	}
	return flat, plants, nil
}

// commonRoute orders the stages' names so that each route keeps its order (Kahn
// 1962). It reports whether such an order exists, and whether it is the only one.
func commonRoute(routes [][]string) (route []string, fits, only bool) {
	var names []string
	next, waitsFor := map[string][]string{}, map[string]int{}
	for _, own := range routes {
		for k, name := range own {
			if _, met := waitsFor[name]; !met {
				names, waitsFor[name] = append(names, name), 0
			}
			if k > 0 {
				next[own[k-1]] = append(next[own[k-1]], name)
				waitsFor[name]++
			}
		}
	}
	route, only = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return waitsFor[name] > 0 }), true
	for i := 0; i < len(route); i++ {
		only = only && len(route) == i+1
		for _, name := range next[route[i]] {
			waitsFor[name]--
			if waitsFor[name] == 0 {
				route = append(route, name)
			}
		}
	}
	if len(route) < len(names) {
		return names, false, false
	}
	return route, true, only
}
