package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/experiment"
	"github.com/flowcast/flowcast/internal/lab/experiment/page"
)

func experimentCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "experiment",
		Short: "Run a factorial experiment, and report its statistics",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("experiment has no command %q; use run DESIGN or report DIR", args[0])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(experimentRunCommand(c), experimentReportCommand(c))
	return cmd
}

type experimentRun struct {
	dir                 string
	dryRun, retryFailed bool
	threads             int
	cluster             coordinatorFlags
}

func experimentRunCommand(c *console) *cobra.Command {
	var e experimentRun
	cmd := &cobra.Command{
		Use:   "run DESIGN --dir DIR",
		Short: "Solve every instance at every combination of levels",
		Long: `Solve every instance of a design at every combination of its factors' levels, with
every seed. Each run is stored in DIR as it ends, and the same command resumes.
DIR/results.csv has a row for each run, and DIR/report.html the statistics.

A design is YAML. Options and factors are named as the flags of solve:

  format: flowcast-design/1
  instances: [taillard:1-10]
  options: {effort: 0.5}
  factors:
    method: [auto, sim-ils]
    times: [exponential, "lognormal:cv=0.25"]
  seeds: 1-3
  responses: [mean:makespan, seconds]

Without --listen or --nats it uses this machine's cores, and opens no socket.`,
		Example: `  flowcast experiment run design.yaml --dry-run
  flowcast experiment run design.yaml --dir study
  FLOWCAST_NATS_TOKEN=SECRET flowcast experiment run design.yaml --dir study --listen :4222`,
		Args: arguments("a design file"),
		RunE: func(cmd *cobra.Command, args []string) error { return e.run(cmd.Context(), c, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&e.dir, "dir", "", "keep the record in the folder `DIR`")
	flags.BoolVar(&e.dryRun, "dry-run", false, "only check the design, and estimate the time")
	flags.BoolVar(&e.retryFailed, "retry-failed", false, "also do again the runs that failed before")
	addFlags(flags, request.Threads(&e.threads))
	e.cluster.add(flags)
	return cmd
}

// slots is how many runs go at once. More than there are cores would rob those with a time budget.
func slots(c *console, threads int) int {
	cores := runtime.GOMAXPROCS(0)
	if threads > cores {
		c.warn(fmt.Sprintf("--threads %d is more than the %s here, so that many are used", threads, prose.Count(cores, "core")))
	}
	return min(cmp.Or(threads, cores), cores)
}

func (e *experimentRun) run(ctx context.Context, c *console, design string) error {
	if e.dir == "" && !e.dryRun {
		return badInput("the results need a folder; add --dir DIR, or --dry-run to check the design only")
	}
	if err := e.cluster.check(c); err != nil {
		return err
	}
	plan, err := experiment.NewPlan(ctx, design, request.FromDesign)
	if err != nil {
		return err
	}
	c.warn(plan.Warnings...)
	e.threads = slots(c, e.threads)
	if e.dryRun {
		_, err := fmt.Fprintln(c.stdout, prose.PlainLines(describePlan(plan, e.threads)))
		return err
	}
	record, err := experiment.Open(e.dir, plan)
	if err != nil {
		return err
	}
	defer record.Close()
	c.warn(record.Warnings...)
	c.note("%s", planSize(plan))

	c.interrupts.handled.Store(true)
	display := newRunDisplay(c)
	runner := experiment.Local(e.threads)
	if e.cluster.wanted() {
		runner = e.cluster.runner(e.dir, record.Key(), e.threads, display.note)
	}
	err = record.Run(ctx, experiment.RunOptions{Runner: runner, RetryFailed: e.retryFailed, Progress: display.update})
	display.stop()
	t := record.Tables()
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("interrupted with %d of %d runs stored; run the same command to resume", t.Done+len(t.Failed), t.Planned)
	} else if err != nil {
		return err
	}
	c.interrupts.handled.Store(false) // the report can be written again from the stored runs
	return e.conclude(c, t)
}

func (e *experimentRun) conclude(c *console, t *experiment.Tables) error {
	if t.Done > 0 {
		if err := page.Write(e.dir, t, page.Options{}); err != nil {
			return fmt.Errorf("the runs are stored, but the report is not: %w", err)
		}
	}
	results := filepath.Join(e.dir, "results.csv")
	lines := []string{fmt.Sprintf("%d of %s done.", t.Done, prose.Count(t.Planned, "run")), "Results: " + results}
	if len(t.Fronts.Responses) > 0 {
		lines = append(lines, "Fronts:  "+filepath.Join(e.dir, "fronts.csv"))
	}
	if t.Done > 0 {
		lines = append(lines, "Report:  "+filepath.Join(e.dir, page.File))
	}
	if _, err := fmt.Fprintln(c.stdout, prose.PlainLines(strings.Join(lines, "\n"))); err != nil || len(t.Failed) == 0 {
		return err
	}
	return fmt.Errorf("%s failed, and %s says why; add --retry-failed to try again", prose.Count(len(t.Failed), "run"), results)
}

func planSize(p *experiment.Plan) string {
	t := p.Tables()
	return fmt.Sprintf("%s: %s = %s × %s × %s", t.Name, prose.Count(t.Planned, "run"),
		prose.Count(p.Instances, "instance"), prose.Count(p.Combinations, "combination"), prose.Count(p.Seeds, "seed"))
}

func describePlan(p *experiment.Plan, threads int) string {
	t := p.Tables()
	lines := []string{planSize(p)}
	for i, name := range t.Runs.Factors {
		lines = append(lines, fmt.Sprintf("Factor %s: %s", name, strings.Join(t.Runs.Levels[i], " | ")))
	}
	lines = append(lines, "Responses: "+strings.Join(t.Runs.Responses, ", "))
	for _, picks := range t.Fronts.Levels[min(len(t.Runs.Factors), len(t.Fronts.Levels)):] {
		lines = append(lines, "Picks from each front: "+strings.Join(picks, " | "))
	}
	if len(t.Fronts.Responses) > 0 {
		lines = append(lines, "Responses of fronts: "+strings.Join(t.Fronts.Responses, ", "))
	}
	estimate := "Estimated time: " + roughTime(p.Estimate()) + " on one core"
	threads = min(threads, t.Planned)
	if threads > 1 {
		estimate += fmt.Sprintf(", %s on %d", roughTime(p.Estimate()/float64(threads)), threads)
	}
	return strings.Join(append(lines, estimate+", if each search uses its whole budget."), "\n")
}

func experimentReportCommand(c *console) *cobra.Command {
	var o page.Options
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write an experiment's statistics and plots",
		Long: `Write DIR/report.html from the runs that DIR holds so far: the findings, means
and gaps, the analysis of variance and its checks, rank tests and plots.
The experiment may be unfinished or still running.`,
		Example: `  flowcast experiment report quick
  flowcast experiment report quick --figures svg,pdf`,
		Args: arguments("the folder of an experiment"),
		RunE: func(_ *cobra.Command, args []string) error { return reportExperiment(c, args[0], o) },
	}
	cmd.Flags().StringSliceVar(&o.Figures, "figures", nil, "also save each plot in DIR/figures, in these `FORMATS`: svg, pdf")
	return cmd
}

func reportExperiment(c *console, dir string, o page.Options) error {
	if err := o.Check(); err != nil {
		return badInput("--figures: %w", err)
	}
	t, err := experiment.Load(dir)
	if err != nil {
		return err
	}
	if err := page.Write(dir, t, o); err != nil {
		return err
	}
	if t.Done < t.Planned {
		failed, unfinished := prose.Count(len(t.Failed), "run"), prose.Count(t.Planned-t.Done-len(t.Failed), "run")
		c.warn(failed + " failed and " + unfinished + " did not end; the report leaves them out")
	}
	c.note("Saved %s: %d of %s.", filepath.Join(dir, page.File), t.Done, prose.Count(t.Planned, "run"))
	if len(o.Figures) > 0 {
		c.note("Its plots are in %s.", filepath.Join(dir, page.FigureDir))
	}
	return nil
}
