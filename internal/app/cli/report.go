package cli

import (
	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/report"
)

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
  .xlsx  summary, order, timetable, risks and front, a sheet each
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
	if err := output.check(c, file); err != nil {
		return err
	}
	result, err := c.newRequest().ReadResult(file)
	if err != nil {
		return err
	}
	return output.redraw(c, result, report.Options{Input: request.InputName(file)})
}
