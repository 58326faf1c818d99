package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/report"
	"github.com/flowcast/flowcast/shop"
)

type fitting struct {
	request *request.Request
	json    bool
}

func fitCommand(c *console) *cobra.Command {
	f := fitting{request: c.newRequest(request.History)}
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
	cmd.Flags().StringArrayVar(&f.request.Files, "shop", nil,
		"take planned times from the jobs of the shop in `FILE`; repeat it for factories")
	addFlags(cmd.Flags(), f.request.Settings...)
	cmd.Flags().BoolVar(&f.json, "json", false, "print the fit as JSON")
	return cmd
}

func (f *fitting) run(ctx context.Context, c *console, file string) error {
	if err := f.request.CheckHistoryFile(file); err != nil {
		return err
	}
	var s *shop.Shop
	if f.request.Files != nil {
		b, err := f.request.Build(ctx)
		if err != nil {
			return err
		}
		s = b.Shop
	}
	h, err := f.request.ReadHistory(file, s)
	if err != nil {
		return err
	}
	fit, err := h.Fit(history.FitOptions{Shop: s})
	if err != nil {
		return err
	}
	if s != nil && fit.PlannedByShop == 0 {
		c.warn("--shop has no effect: the shop has no job and stage for which the history lacks a planned time")
	}
	name := request.InputName(file)
	fit.Warnings = f.request.WordHistory(fit.Problems())
	for _, warning := range fit.Warnings {
		c.warn(name + ": " + warning)
	}
	return report.WriteFit(c.stdout, fit, textOrJSON(f.json), report.Options{Input: name, Spell: spellInReports})
}
