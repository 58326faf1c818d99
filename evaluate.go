package flowcast

import (
	"context"

	"github.com/flowcast/flowcast/shop"
)

// Evaluate forecasts the given orders, each a list of all the jobs' names, on
// common scenarios. Without any it forecasts the shop's own order. The first is
// the chosen plan, and each later one's Gains are paired differences from it.
func Evaluate(ctx context.Context, s *shop.Shop, sequences [][]string, o Options) (*Result, error) {
	o.Method, o.Params, o.Freeze = "", nil, nil
	t, err := newTask(s, o)
	if err != nil {
		return nil, err
	}
	lineups := []lineup{t.listed()}
	if len(sequences) > 0 {
		if lineups, err = t.lineups(sequences); err != nil {
			return nil, err
		}
	}
	// The weights pick nothing here, so what is said about them does not apply.
	t.warnings = nil
	result := t.result()
	result.Plans, result.Runs = t.forecast(ctx, lineups, cast{leaders: 1, plans: len(lineups)})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result.Warnings = t.warnings
	return result, nil
}

func (t *task) lineups(sequences [][]string) ([]lineup, error) {
	var lineups []lineup
	for i, names := range sequences {
		l, err := t.roster.lineup(names)
		switch {
		case err != nil && len(sequences) == 1:
			return nil, refuse("the sequence %w", err)
		case err != nil:
			return nil, refuse("sequence %d %w", i+1, err)
		}
		lineups = append(lineups, l)
	}
	return lineups, nil
}
