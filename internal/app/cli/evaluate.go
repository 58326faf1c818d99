package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
)

type evaluate struct {
	sequences []string
	shop      shopFlags
	forecast  forecastFlags
	output    outputFlags
}

func evaluateCommand(c *console) *cobra.Command {
	var e evaluate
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
		RunE: func(cmd *cobra.Command, args []string) error { return e.run(cmd.Context(), c, args) },
	}
	cmd.Flags().StringArrayVar(&e.sequences, "sequence", nil, "an order, as a `LIST` of all the jobs; may be repeated")
	e.shop.add(cmd.Flags())
	e.forecast.add(cmd.Flags())
	e.output.add(cmd.Flags())
	return cmd
}

func (e *evaluate) run(ctx context.Context, c *console, files []string) error {
	options, err := e.forecast.options(c, &e.shop)
	if err != nil {
		return err
	}
	if err := e.output.check(c, e.shop.inputs(files)...); err != nil {
		return err
	}
	source, err := e.shop.load(ctx, c, files)
	if err != nil {
		return err
	}
	jobs := jobNames(source.Shop)
	var sequences [][]string
	for _, text := range e.sequences {
		names, err := parseJobList(text, jobs)
		if err != nil {
			return badInput("--sequence %q: %w", text, err)
		}
		sequences = append(sequences, names)
	}
	result, err := flowcast.Evaluate(ctx, source.Shop, sequences, options)
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name, err)
	}
	return e.output.deliver(ctx, c, result, describe(source))
}
