package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/report"
)

func chooseCommand(c *console) *cobra.Command {
	r, output := c.newRequest(request.Pick), new(outputFlags)
	cmd := &cobra.Command{
		Use:   "choose RESULT",
		Short: "Pick another plan from a saved front",
		Long: paragraphs(`Pick another plan from a saved front, without a new search. RESULT is the JSON
that solve saved for two to four objectives, or - for standard input.`, pickHelp),
		Example: `  flowcast solve jobs.csv --objective makespan,tardiness --out front.json
  flowcast choose front.json --weights 3,1
  flowcast choose front.json --ahp judgements.csv --timetable --out plan.json`,
		Args: arguments("a result: a file that solve saved, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error { return choose(cmd.Context(), c, r, args[0], output) },
	}
	addFlags(cmd.Flags(), append(r.Settings, request.Threads(&r.Options.Threads))...)
	output.add(cmd.Flags())
	return cmd
}

func choose(ctx context.Context, c *console, r *request.Request, file string, output *outputFlags) error {
	saved, err := readSaved(c, r, file, output)
	if err != nil {
		return err
	}
	options := flowcast.ChooseOptions{Weights: r.Options.Weights, Threads: r.Options.Threads}
	if saved.Front != nil { // or Choose has the better message
		if options.Comparisons, err = r.Comparisons(saved.Objectives); err != nil {
			return err
		}
	}
	result, err := flowcast.Choose(ctx, saved, options)
	if err != nil {
		return fmt.Errorf("%s: %w", request.InputName(file), err)
	}
	return output.deliver(ctx, c, result, report.Options{Input: request.InputName(file)})
}

func reportCommand(c *console) *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "report RESULT",
		Short: "Draw a saved result as a page, a chart or a workbook",
		Long: `Draw a saved result, with no new search or simulation. RESULT is the JSON that
solve, evaluate or choose saved, or - for standard input.

The extension of each --out picks the format:

  .html  the whole report in one file, which works offline and prints well
  .svg   the Gantt chart
  .xlsx  summary, order, any lists, timetable, risks and front, a sheet each
  .csv   the timetable

Without --out, the result is printed as solve prints it.`,
		Example: `  flowcast solve jobs.csv --out plan.json
  flowcast report plan.json --out plan.html --out plan.xlsx`,
		Args: arguments("a result: a file that solve saved, or - for standard input"),
		RunE: func(_ *cobra.Command, args []string) error { return drawResult(c, args[0], &output) },
	}
	output.add(cmd.Flags())
	return cmd
}

func drawResult(c *console, file string, output *outputFlags) error {
	result, err := readSaved(c, c.newRequest(), file, output)
	if err != nil {
		return err
	}
	return output.redraw(c, result, report.Options{Input: request.InputName(file)})
}

func readSaved(c *console, r *request.Request, file string, output *outputFlags) (*flowcast.Result, error) {
	if err := prepare(c, r, []string{file}, output); err != nil {
		return nil, err
	}
	return r.ReadResult(file)
}
