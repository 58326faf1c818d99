package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/experiment"
	"github.com/flowcast/flowcast/internal/lab/experiment/page"
)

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
