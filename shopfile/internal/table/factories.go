package table

import (
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// readFactories reads the rows of each factory as a shop, in the order first met.
func (r *reader) readFactories() (*shop.Shop, error) {
	c, rows := r.single[factory], r.rows
	switch last := c.in(rows[len(rows)-1]); {
	case last == "":
		rows = r.dropTotals(rows, r.single[job])
	case namesTotals(last):
		rows = r.dropTotals(rows, c)
	}
	var names []string
	rowsOf, spelt := map[string][]sheet.Row{}, map[string]string{}
	for _, row := range rows {
		name := c.in(row)
		if name == "" {
			return nil, c.fault(row, problem.New(problem.Missing, "", "the job has no factory: name one in every row"))
		}
		if rowsOf[name] == nil {
			if other, alike := spelt[key(name)]; alike {
				r.warn(row.Number, c.index,
					"%s and %s were read as two factories: spell them alike if they are one", sheet.Quote(name), sheet.Quote(other))
			}
			names, spelt[key(name)] = append(names, name), name
		}
		rowsOf[name] = append(rowsOf[name], row)
	}
	whole := new(shop.Shop)
	for _, name := range names {
		f, err := r.readJobs(name, rowsOf[name])
		if err != nil {
			return nil, err
		}
		f.Name = name
		r.dropUnvisited(f)
		whole.Factories = append(whole.Factories, f)
	}
	return whole, nil
}

// dropUnvisited keeps a stage that a stages sheet lists for the factory.
func (r *reader) dropUnvisited(s *shop.Shop) {
	var kept []int
	for k, visited := range visitedStages(s) {
		if visited || r.book.listed[[2]string{s.Name, s.Stages[k].Name}] {
			kept = append(kept, k)
		}
	}
	s.Stages = permuted(s.Stages, kept)
	for j, job := range s.Jobs {
		if job.Operations != nil {
			s.Jobs[j].Operations = permuted(job.Operations, kept)
		}
	}
}

func visitedStages(s *shop.Shop) []bool {
	visited, place := make([]bool, len(s.Stages)), stagePlaces(s)
	for _, job := range s.Jobs {
		for k, op := range job.Operations {
			visited[k] = visited[k] || !op.Skip
		}
		for _, step := range job.Route {
			visited[place[step.Stage]] = true
		}
	}
	return visited
}

// holdingCost returns the one cost that a factory's rows give, or nil.
func (r *reader) holdingCost(rows []sheet.Row) (cost *float64, err error) {
	c, from := r.single[holding], 0
	for _, row := range rows {
		if c.in(row) == "" {
			continue
		}
		switch x, err := r.number(row, c); {
		case err != nil:
			return nil, err
		case x == 0:
			return nil, c.fault(row, problem.New(problem.Invalid, "", "the cost is 0: give more than 0, or leave the cell empty for 1"))
		case cost == nil:
			cost, from = &x, row.Number
		case x != *cost:
			return nil, c.fault(row, problem.New(problem.Conflict, "",
				"the cost is %v, but %s gives %v: give one cost for a whole factory, or put %s before the column's name",
				x, r.where(from), *cost, notePrefix))
		}
	}
	return cost, nil
}

// factoryLookup finds a shop's factories by name.
type factoryLookup struct {
	whole *shop.Shop
	names lookup
}

func newFactoryLookup(s *shop.Shop) factoryLookup {
	var names []string
	for i := range s.Factories {
		names = append(names, s.FactoryName(i))
	}
	return factoryLookup{s, newLookup(names)}
}

// of returns the factory that cell i names, or the whole shop if it is empty.
func (l factoryLookup) of(s *side, row sheet.Row, i int) (*shop.Shop, error) {
	name := row.Cell(i)
	if name == "" {
		return l.whole, nil
	}
	if at := l.names.find(name); at >= 0 {
		return l.whole.Factories[at], nil
	}
	return nil, s.at(problem.Unknown, row.Number, i,
		"no job is made in a factory %s: correct the name, or empty the cell", sheet.Quote(name))
}

// checkUnusedFactories refuses a sheet that names factories under another heading, as its rows would hold for all of them.
func (s *side) checkUnusedFactories(plants factoryLookup, factory int, used ...int) error {
	if factory >= 0 || len(plants.whole.Factories) < 2 {
		return nil
	}
	for _, i := range s.unusedColumns(used...) {
		if !slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return row.Cell(i) != "" && plants.names.find(row.Cell(i)) < 0 }) {
			return s.at(problem.Ambiguous, s.header.Number, i, "the column names factories, but its heading is not known: "+
				"call it factory, or put %s before its name if the rows hold for all", notePrefix)
		}
	}
	return nil
}

// parts returns the shops that have the stages: the factories, or else the shop.
func parts(s *shop.Shop) []*shop.Shop {
	if len(s.Factories) > 0 {
		return s.Factories
	}
	return []*shop.Shop{s}
}
