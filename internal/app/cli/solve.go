package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

type solve struct {
	shop      shopFlags
	forecast  forecastFlags
	search    searchFlags
	replan    replanFlags
	pick      pickFlags
	frontSize int
	output    outputFlags
}

func solveCommand(c *console) *cobra.Command { return new(solve).command(c) }

func (s *solve) command(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Find a good order of the jobs, and forecast it",
		Long: paragraphs(`Find a good order of the jobs, and forecast it on fresh simulated runs. The same
input, seed and effort give the same output. Ctrl-C ends the search and still
prints and saves the best plan so far.`, shopHelp, lawHelp, objectiveHelp(), methodHelp(), deadlineHelp, calendarHelp, replanHelp,
			"Two to four objectives give a front: plans of which none beats another on all.", pickHelp),
		Example: `  flowcast solve jobs.csv --times lognormal:cv=0.25
  flowcast solve jobs.csv --times exponential --objective p90:makespan
  flowcast solve jobs.csv --objective tardiness --machines 1,2,1 --out plan.json
  flowcast solve jobs.csv --objective makespan,tardiness --weights 3,1
  flowcast solve north.csv south.csv --times exponential --deadline 400
  flowcast solve jobs.csv --start "2027-03-01 08:00" --unit hours --shifts "Mon-Fri 8-16"
  flowcast solve jobs.csv --from plan.json --running A --freeze B,C
  flowcast solve taillard:51 --times exponential --time 5s --json`,
		Args: atLeast(shopArgument),
		RunE: func(cmd *cobra.Command, args []string) error { return s.run(cmd.Context(), c, args) },
	}
	s.shop.add(cmd.Flags())
	s.search.add(cmd.Flags())
	s.replan.add(cmd.Flags())
	s.forecast.add(cmd.Flags())
	s.pick.add(cmd.Flags())
	parsed(cmd.Flags(), &s.frontSize, "front-size", wholeFrom(1, "such as 20"), "thin a front to at most `N` plans (default 20)")
	s.output.add(cmd.Flags())
	return cmd
}

// prepare turns the flags into a shop and options. Experiments plan their runs by it too.
func (s *solve) prepare(ctx context.Context, c *console, files []string) (*shopfile.Source, flowcast.Options, error) {
	options, err := s.forecast.options(c, &s.shop)
	if err != nil {
		return nil, options, err
	}
	if err := s.search.apply(&options); err != nil {
		return nil, options, err
	}
	if err := s.replan.check(append([]string{s.pick.matrix}, files...)...); err != nil {
		return nil, options, err
	}
	if err := s.applyFront(c, files, &options); err != nil {
		return nil, options, err
	}
	if err := s.output.check(c, append(s.shop.inputs(files), s.pick.matrix, s.replan.from)...); err != nil {
		return nil, options, err
	}
	source, err := s.shop.load(ctx, c, files)
	if err != nil {
		return nil, options, err
	}
	if err := s.replan.apply(c, source.Shop, &options); err != nil {
		return nil, options, err
	}
	return source, options, nil
}

func (s *solve) run(ctx context.Context, c *console, files []string) error {
	source, options, err := s.prepare(ctx, c, files)
	if err != nil {
		return err
	}
	s.output.expectPlan(c)
	began := time.Now()
	result, err := solveWithProgress(ctx, c, source.Shop, options)
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name, err)
	}
	c.note("Solved in %.2f s.", time.Since(began).Seconds())
	return s.output.deliver(ctx, c, result, describe(source))
}

func (s *solve) applyFront(c *console, files []string, options *flowcast.Options) (err error) {
	if err := s.pick.check(files...); err != nil {
		return err
	}
	if len(aimsOf(options)) < 2 && (s.pick.weights != nil || s.pick.matrix != "" || s.frontSize != 0) {
		return badInput("--weights, --ahp and --front-size need a front; name two to four objectives, as in --objective makespan,tardiness")
	}
	options.Weights, options.FrontSize = s.pick.weights, s.frontSize
	options.Comparisons, err = s.pick.comparisons(c, aimsOf(options))
	return err
}

func solveWithProgress(ctx context.Context, c *console, s *shop.Shop, options flowcast.Options) (*flowcast.Result, error) {
	if isTerminal(c.stderr) {
		update, stop := showProgress(ctx, c.stderr)
		defer stop()
		options.Progress = update
	}
	return flowcast.Solve(ctx, s, options)
}
