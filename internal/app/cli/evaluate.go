package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/report"
)

func evaluateCommand(c *console) *cobra.Command {
	r, output := c.newRequest(request.Evaluate), new(outputFlags)
	cmd := &cobra.Command{
		Use:   "evaluate FILE...",
		Short: "Forecast an order of the jobs, or compare several",
		Long: paragraphs(`Forecast an order of the jobs; without --sequence, the order in the file.
Several orders meet the same simulated runs, and each is compared with the first.
In a sequence, a name that holds a comma goes in double quotes, as in CSV, and a
name that several factories have is written as North/3.`, shopHelp, lawHelp, objectiveHelp(), deadlineHelp, calendarHelp),
		Example: `  flowcast evaluate jobs.csv --times lognormal:cv=0.25
  flowcast evaluate jobs.csv --sequence A,B,C --sequence C,A,B
  flowcast evaluate jobs.csv --sequence '"Gate, large",Rail' --objective cvar95:makespan`,
		Args: atLeast(shopArgument),
		RunE: func(cmd *cobra.Command, files []string) error { return evaluate(cmd.Context(), c, r, files, output) },
	}
	addFlags(cmd.Flags(), r.Settings...)
	output.add(cmd.Flags())
	return cmd
}

func evaluate(ctx context.Context, c *console, r *request.Request, files []string, output *outputFlags) error {
	b, err := build(ctx, c, r, files, output)
	if err != nil {
		return err
	}
	result, err := flowcast.Evaluate(ctx, b.Shop, b.Sequences, b.Options)
	if err != nil {
		return fmt.Errorf("%s: %w", b.Name, err)
	}
	return output.deliver(ctx, c, result, report.Options{Input: b.Name, Columns: b.Columns})
}
