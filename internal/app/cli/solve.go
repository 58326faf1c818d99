package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/report"
	"github.com/flowcast/flowcast/shop"
)

func solveCommand(c *console) *cobra.Command {
	r, output := c.newRequest(request.Solve), new(outputFlags)
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Find a good order of the jobs, and forecast it",
		Long: paragraphs(`Find a good order of the jobs, and forecast it on fresh simulated runs. The same
input, seed and effort give the same output. Ctrl-C ends the search and still
prints and saves the best plan so far.`, shopHelp, lawHelp, objectiveHelp(), methodHelp(), dispatchHelp,
			deadlineHelp, calendarHelp, machinesHelp, replanHelp,
			"Two to four objectives give a front: plans of which none beats another on all.", pickHelp),
		Example: `  flowcast solve jobs.csv --times lognormal:cv=0.25
  flowcast solve jobs.csv --times exponential --objective p90:makespan
  flowcast solve jobs.csv --objective tardiness --machines 1,2,1 --out plan.json
  flowcast solve jobs.csv --objective tardiness --dispatch best
  flowcast solve jobs.csv --objective makespan,tardiness --weights 3,1
  flowcast solve north.csv south.csv --times exponential --deadline 400
  flowcast solve jobs.csv --start "2027-03-01 08:00" --unit hours --shifts "Mon-Fri 8-16"
  flowcast solve jobs.csv --from plan.json --running A --freeze B,C
  flowcast solve taillard:51 --times exponential --time 5s --json`,
		Args: atLeast(shopArgument),
		RunE: func(cmd *cobra.Command, files []string) error { return solve(cmd.Context(), c, r, files, output) },
	}
	addFlags(cmd.Flags(), r.Settings...)
	output.add(cmd.Flags())
	return cmd
}

// prepare gives the request its files, and finds the faults that show before any is read.
func prepare(c *console, r *request.Request, files []string, output *outputFlags) error {
	r.Files = files
	if err := r.Check(); err != nil {
		return err
	}
	return output.check(c, r.Inputs()...)
}

func build(ctx context.Context, c *console, r *request.Request, files []string, output *outputFlags) (request.Built, error) {
	if err := prepare(c, r, files, output); err != nil {
		return request.Built{}, err
	}
	return r.Build(ctx)
}

func solve(ctx context.Context, c *console, r *request.Request, files []string, output *outputFlags) error {
	b, err := build(ctx, c, r, files, output)
	if err != nil {
		return err
	}
	output.expectPlan(c)
	began := time.Now()
	result, err := solveWithProgress(ctx, c, b.Shop, b.Options)
	if err != nil {
		return fmt.Errorf("%s: %w", b.Name, err)
	}
	c.note("Solved in %.2f s.", time.Since(began).Seconds())
	return output.deliver(ctx, c, result, report.Options{Input: b.Name, Columns: b.Columns})
}

func solveWithProgress(ctx context.Context, c *console, s *shop.Shop, options flowcast.Options) (*flowcast.Result, error) {
	if isTerminal(c.stderr) {
		update, stop := showProgress(ctx, c.stderr)
		defer stop()
		options.Progress = update
	}
	return flowcast.Solve(ctx, s, options)
}

func evaluateCommand(c *console) *cobra.Command {
	r, output := c.newRequest(request.Evaluate), new(outputFlags)
	cmd := &cobra.Command{
		Use:   "evaluate FILE...",
		Short: "Forecast an order of the jobs or a saved plan, or compare several",
		Long: paragraphs(`Forecast an order of the jobs or a saved plan; without --sequence or --plan, the
order in the file. Without FILE, the shop is that of the first --plan.
Several plans meet the same simulated runs, and each is compared with the first.
In a sequence, a name that holds a comma goes in double quotes, as in CSV, and a
name that several factories have is written as North/3.`, shopHelp, lawHelp, objectiveHelp(), dispatchHelp,
			`A sequence stands in every list, and best is taken as priority. A saved plan
keeps its own lists and rules.`, deadlineHelp, calendarHelp, machinesHelp),
		Example: `  flowcast evaluate jobs.csv --times lognormal:cv=0.25
  flowcast evaluate jobs.csv --sequence A,B,C --sequence C,A,B
  flowcast evaluate jobs.csv --plan plan.json --sequence A,B,C --dispatch priority
  flowcast evaluate jobs.csv --sequence '"Gate, large",Rail' --objective cvar95:makespan`,
		Args: func(cmd *cobra.Command, files []string) error {
			return atLeast(shopArgument)(cmd, append(r.PlanFiles(), files...))
		},
		RunE: func(cmd *cobra.Command, files []string) error { return evaluate(cmd.Context(), c, r, files, output) },
	}
	addFlags(cmd.Flags(), r.Settings...)
	output.add(cmd.Flags())
	return cmd
}

func evaluate(ctx context.Context, c *console, r *request.Request, files []string, output *outputFlags) error {
	if len(files) == 0 {
		files = r.PlanFiles()[:1]
	}
	b, err := build(ctx, c, r, files, output)
	if err != nil {
		return err
	}
	result, err := flowcast.EvaluatePlans(ctx, b.Shop, b.Plans, b.Options)
	if err != nil {
		return fmt.Errorf("%s: %w", b.Name, err)
	}
	return output.deliver(ctx, c, result, report.Options{Input: b.Name, Columns: b.Columns})
}
