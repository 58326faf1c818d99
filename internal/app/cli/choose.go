package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report"
)

type choose struct {
	pick    pickFlags
	threads int
	output  outputFlags
}

func chooseCommand(c *console) *cobra.Command {
	var ch choose
	cmd := &cobra.Command{
		Use:   "choose RESULT",
		Short: "Pick another plan from a saved front",
		Long: paragraphs(`Pick another plan from a saved front, without a new search. RESULT is the JSON
that solve saved for two to four objectives, or - for standard input.`, pickHelp),
		Example: `  flowcast solve jobs.csv --objective makespan,tardiness --out front.json
  flowcast choose front.json --weights 3,1
  flowcast choose front.json --ahp judgements.csv --timetable --out plan.json`,
		Args: arguments("a result: a file that solve saved, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error { return ch.run(cmd.Context(), c, args[0]) },
	}
	ch.pick.add(cmd.Flags())
	addThreads(cmd.Flags(), &ch.threads)
	ch.output.add(cmd.Flags())
	return cmd
}

func (ch *choose) run(ctx context.Context, c *console, file string) error {
	if err := ch.pick.check(file); err != nil {
		return err
	}
	if err := ch.output.check(c, file, ch.pick.matrix); err != nil {
		return err
	}
	saved, err := c.readResult(file)
	if err != nil {
		return err
	}
	options := flowcast.ChooseOptions{Weights: ch.pick.weights, Threads: ch.threads}
	if saved.Front != nil { // or Choose has the better message
		if options.Comparisons, err = ch.pick.comparisons(c, saved.Objectives); err != nil {
			return err
		}
	}
	result, err := flowcast.Choose(ctx, saved, options)
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(file), err)
	}
	return ch.output.deliver(ctx, c, result, report.Source{Name: inputName(file)})
}

func (c *console) readResult(arg string) (*flowcast.Result, error) {
	const mostBytes = 1 << 30
	text, err := c.readText(arg, mostBytes)
	if err != nil {
		return nil, err
	}
	var result flowcast.Result
	err = json.Unmarshal(text, &result)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n"))
		return nil, badInput("%s, line %d: it is not whole JSON (%w); give a result that solve saved with --out or --json", inputName(arg), line, err)
	}
	if err != nil {
		return nil, badInput("%s: %w", inputName(arg), err)
	}
	return &result, nil
}
