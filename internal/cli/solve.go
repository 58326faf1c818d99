package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/shop"
)

type solve struct {
	shop     shopFlags
	forecast forecastFlags
	search   searchFlags
	output   outputFlags
}

func solveCommand(c *console) *cobra.Command {
	var s solve
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find a good order of the jobs, and forecast it",
		Long: paragraphs(`Find a good order of the jobs, and forecast it on fresh simulated runs. The same
input, seed and effort give the same output. Ctrl-C ends the search and still
prints and saves the best plan so far.`, shopHelp, lawHelp, objectiveHelp()),
		Example: `  flowcast solve jobs.csv --times lognormal:cv=0.25
  flowcast solve jobs.csv --times exponential --objective p90:makespan
  flowcast solve jobs.csv --objective tardiness --machines 1,2,1 --out plan.json
  flowcast solve taillard:51 --times exponential --time 5s --json`,
		Args: arguments(shopArgument),
		RunE: func(cmd *cobra.Command, args []string) error { return s.run(cmd.Context(), c, args[0]) },
	}
	s.shop.add(cmd.Flags())
	s.search.add(cmd.Flags())
	s.forecast.add(cmd.Flags())
	s.output.add(cmd.Flags())
	return cmd
}

func (s *solve) run(ctx context.Context, c *console, file string) error {
	options := s.forecast.options(c)
	if err := s.search.apply(&options); err != nil {
		return err
	}
	if err := s.output.check(c, file); err != nil {
		return err
	}
	source, err := s.shop.load(ctx, c, file)
	if err != nil {
		return err
	}
	began := time.Now()
	result, err := solveWithProgress(ctx, c, source.Shop, options)
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name, err)
	}
	c.note("Solved in %.2f s.", time.Since(began).Seconds())
	return s.output.write(c, result, source)
}

func solveWithProgress(ctx context.Context, c *console, s *shop.Shop, options flowcast.Options) (*flowcast.Result, error) {
	if isTerminal(c.stderr) {
		update, stop := showProgress(ctx, c.stderr)
		defer stop()
		options.Progress = update
	}
	return flowcast.Solve(ctx, s, options)
}
