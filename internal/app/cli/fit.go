package cli

import (
	"context"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/files/fit"
	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/shop"
)

type fitting struct {
	shops  []string
	reader historyReader
	json   bool
}

func fitCommand(c *console) *cobra.Command {
	var f fitting
	cmd := &cobra.Command{
		Use:   "fit HISTORY",
		Short: "Find the law of each stage from past times",
		Long: `Fit the laws to each stage's past times, rank them, and say how far actual times
lie from planned ones. solve --history plans with the result.

HISTORY is a CSV, TSV or XLSX file, or - for standard input. It has a row for
each past operation, in which planned and job are optional:

  job,stage,planned,actual
  Gate,Weld,30,34.5

Or it has a row for each past job, and a column for each stage.`,
		Example: `  flowcast fit history.csv
  flowcast fit history.csv --shop jobs.csv --json
  flowcast fit export.xlsx --column stage=Cell --column actual=Booked`,
		Args: arguments("a file of past times, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), c, args[0]) },
	}
	cmd.Flags().StringArrayVar(&f.shops, "shop", nil, "take planned times from the jobs of the shop in `FILE`; repeat it for factories")
	f.reader.add(cmd.Flags(), "")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the fit as JSON")
	return cmd
}

func (f *fitting) run(ctx context.Context, c *console, file string) error {
	s, err := f.loadShop(ctx, c, file)
	if err != nil {
		return err
	}
	h, err := f.reader.read(c, file, s)
	if err != nil {
		return err
	}
	if s != nil && h.PlanFrom(s) == 0 {
		c.warn("--shop has no effect: the shop has no job and stage for which the history lacks a planned time")
	}
	r := fit.Fit(h, runtime.GOMAXPROCS(0))
	f.reader.warn(c, file, r.Warnings)
	if f.json {
		return report.FitJSON(c.stdout, r)
	}
	return report.FitText(c.stdout, r, inputName(file))
}

// loadShop returns nil where none is named.
func (f *fitting) loadShop(ctx context.Context, c *console, history string) (*shop.Shop, error) {
	if f.shops == nil {
		return nil, nil
	}
	if history == standardStream && slices.Contains(f.shops, standardStream) {
		return nil, errTwoStreams
	}
	source, err := new(shopFlags).load(ctx, c, f.shops)
	if err != nil {
		return nil, err
	}
	return source.Shop, nil
}
