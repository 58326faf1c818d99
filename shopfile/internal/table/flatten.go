package table

import (
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// flatten lists the jobs of all factories, whose names may repeat, and gives each one's factory and its place there.
// For a CSV table each release gets the law that it inherits.
func flatten(factories []*shop.Shop, forCSV bool) (jobs []shop.Job, plants []*shop.Shop, places []int) {
	for _, f := range factories {
		for j, job := range f.Jobs {
			job.Name = f.JobName(j)
			if forCSV && (job.Release != 0 || job.ReleaseDate != "") {
				job.ReleaseLaw = job.ReleaseLaw.Or(f.Laws.Releases)
			}
			jobs, plants, places = append(jobs, job), append(plants, f), append(places, j)
		}
	}
	return jobs, plants, places
}

// checkVisited refuses a factory's stage that a CSV table cannot show.
func checkVisited(factories []*shop.Shop) error {
	for _, f := range factories {
		if k := slices.Index(visitedStages(f), false); k >= 0 {
			return problem.New(problem.Unsupported, "",
				"a table cannot hold the stage %s of factory %s, which no job visits", sheet.Quote(f.StageName(k)), sheet.Quote(f.Name))
		}
	}
	return nil
}

// addStages lays the jobs of all factories on one route, with a column for each stage. For a CSV
// table each time gets the law that it inherits, and the table must show each factory's route by itself.
func (w *writer) addStages(factories []*shop.Shop, forCSV bool) error {
	routes, places := make([][]string, len(factories)), map[*shop.Shop]map[string]int{}
	for i, f := range factories {
		routes[i], places[f] = stageNamesOf(f), stagePlaces(f)
	}
	route, fits, _ := commonRoute(routes)
	if forCSV && !fits {
		return problem.New(problem.Unsupported, "",
			"the factories visit stages of the same name in different orders, and a table has one order of columns")
	}
	if err := sheet.CheckSize(len(w.jobs), len(route)); err != nil {
		return err
	}
	w.stages = route
	for _, name := range route {
		get := func(j int) shop.Operation {
			f := w.plants[j]
			k, has := places[f][name]
			if !has {
				return shop.Operation{Skip: true}
			}
			op := w.jobs[j].Operations[k]
			if forCSV {
				op.Law = op.Law.Or(f.Stages[k].Law).Or(f.Laws.Times)
			}
			return op
		}
		header := name
		if w.marked {
			header = stagePrefix + header
		}
		visited := w.add(header, true, func(j int) string { return timeText(get(j)) })
		// A companion is what marks an empty column as a stage.
		w.addLaws(header, forCSV && !visited, get, sameRow)
	}
	return nil
}
