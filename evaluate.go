package flowcast

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/shop"
)

// Evaluate forecasts the given orders, each a list of all the jobs' names, on
// common scenarios. Without any it forecasts the shop's own order. The first is
// the chosen plan, and each later one's Gains are paired differences from it.
func Evaluate(ctx context.Context, s *shop.Shop, sequences [][]string, o Options) (*Result, error) {
	t, err := newTask(s, o)
	if err != nil {
		return nil, err
	}
	orders := [][]int32{t.source.Model.Listed()}
	if len(sequences) > 0 {
		if orders, err = t.orders(sequences); err != nil {
			return nil, err
		}
	}
	result := t.result()
	result.Plans, result.Runs = t.forecast(ctx, orders, 1, 0, 0)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return result, nil
}

func (t *task) orders(sequences [][]string) ([][]int32, error) {
	var orders [][]int32
	for i, names := range sequences {
		order, err := orderOf(t.shop, names)
		switch {
		case err != nil && len(sequences) == 1:
			return nil, refuse("the sequence %w", err)
		case err != nil:
			return nil, refuse("sequence %d %w", i+1, err)
		}
		orders = append(orders, order)
	}
	return orders, nil
}

// orderOf turns names into an order. Its errors read on from "the sequence".
func orderOf(s *shop.Shop, names []string) ([]int32, error) {
	all, jobs := make([]string, len(s.Jobs)), make(map[string]int32, len(s.Jobs))
	for j := range all {
		all[j] = s.JobName(j)
		jobs[all[j]] = int32(j)
	}
	order, places := make([]int32, len(names)), make([]int, len(all))
	for i, name := range names {
		job, known := jobs[name]
		if !known {
			return nil, fmt.Errorf("has %q at place %d, and there is no such job; the jobs are %s", name, i+1, some(all))
		}
		if places[job] > 0 {
			return nil, fmt.Errorf("has job %q twice, at places %d and %d; name each job once", name, places[job], i+1)
		}
		order[i], places[job] = job, i+1
	}
	var missing []string
	for j, place := range places {
		if place == 0 {
			missing = append(missing, all[j])
		}
	}
	if missing != nil {
		return nil, fmt.Errorf("lacks %s; name each of the %d jobs once", some(missing), len(all))
	}
	return order, nil
}

// some quotes the first few names.
func some(names []string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, strconv.Quote(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
