package cli

import (
	"cmp"
	"errors"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/lab/generate"
)

type generator struct {
	generate.Options
	out, to string
}

func generateCommand(c *console) *cobra.Command {
	g := generator{Options: generate.Options{Seed: 1}}
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Make a random shop from a seed",
		Long: paragraphs(`Make a random shop in the style of Taillard's benchmarks. The same flags give the
same shop, and one of Taillard's time seeds with its size gives his.

The shop goes to standard output, as CSV where a table holds it and else as JSON.`, lawHelp),
		Example: `  flowcast generate --jobs 50 --stages 10 --seed 7 --out shop.csv
  flowcast generate --machines 2-4 --tardiness-factor 0.4 --release-range 0.3 --out shop.json
  flowcast generate --times exponential | flowcast solve -`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return badInput("generate takes only flags, and %q is none; name a file with --out", args[0])
			}
			return nil
		},
		RunE: func(*cobra.Command, []string) error { return g.run(c) },
	}
	g.add(cmd.Flags())
	return cmd
}

func (g *generator) add(flags *pflag.FlagSet) {
	parsed(flags, &g.Jobs, "jobs", wholeFrom(1, "such as 20"), "`N` jobs, in each factory (default 20)")
	parsed(flags, &g.Stages, "stages", wholeFrom(1, "such as 5"), "`N` stages (default 5)")
	parsed(flags, &g.Seed, "seed", parseSeed, "the `N` that picks the random numbers (default 1)")
	parsed(flags, &g.TimeRange, "time-range", generate.ParseRange, "the `RANGE` of mean times (default 1-99)")
	parsed(flags, &g.Machines, "machines", generate.ParseMachines, "machines at each stage: a number, a `LIST` as 3,2,3 or a range as 2-4")
	parsed(flags, &g.TardinessFactor, "tardiness-factor", parseOptionalShare, "add due dates of tightness `T`, from 0 to 1 (0.4 with --due-range alone)")
	parsed(flags, &g.DueRange, "due-range", parseOptionalShare, "add due dates of spread `R` (0.6 with --tardiness-factor alone)")
	parsed(flags, &g.ReleaseRange, "release-range", parseShare, "add releases, up to this `SHARE` of the estimated makespan")
	none := wholeFrom(0, "with 0 for none")
	parsed(flags, &g.MaxSetup, "max-setup", none, "add setups from 1 to `N` at each stage")
	parsed(flags, &g.Families, "families", none, "put the jobs in `N` families, with setups only between those")
	parsed(flags, &g.MaxWeight, "max-weight", none, "add weights from 1 to `N`")
	parsed(flags, &g.Levels, "levels", none, "add customer and product levels from 1 to `N`")
	parsed(flags, &g.Factories, "factories", wholeFrom(1, "such as 3"), "make `N` factories (default 1)")
	parsed(flags, &g.Times, "times", parseLaw, "the `LAW` of processing times, as lognormal:cv=0.25")
	parsed(flags, &g.Setups, "setups", parseLaw, "the `LAW` of the setups that --max-setup adds")
	parsed(flags, &g.Releases, "releases", parseLaw, "the `LAW` of the releases that --release-range adds")
	flags.StringVar(&g.out, "out", "", "write to `FILE`, in the format of its extension")
	flags.StringVar(&g.to, "to", "", "write this `FORMAT`, as convert does")
}

func parseShare(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(x >= 0) {
		return 0, errors.New("use a number from 0 up, such as 0.4")
	}
	return x, nil
}

func parseOptionalShare(text string) (*float64, error) {
	x, err := parseShare(text)
	return &x, err
}

func (g *generator) run(c *console) error {
	s, err := generate.Shop(g.Options)
	if err != nil {
		return inputError{err}
	}
	g.warn(c)
	out := cmp.Or(g.out, standardStream)
	if out == standardStream && g.to == "" {
		if err := c.writeShop(s, out, "csv"); !isBadInput(err) { // a refusal comes before any output
			return err
		}
		return c.writeShop(s, out, "json")
	}
	err = c.writeShop(s, out, g.to)
	if err == nil && out != standardStream {
		c.note("Saved %s.", g.out)
	}
	return err
}

func (g *generator) warn(c *console) {
	if g.Seed == 0 {
		c.warn("seeds count from 1, so --seed 0 gives the shop of --seed 1")
	}
	if g.MaxSetup == 0 && (g.Families > 0 || !g.Setups.IsZero()) {
		c.warn("the shop has no setups; add them with --max-setup, as in --max-setup 49")
	}
	if g.ReleaseRange == 0 && !g.Releases.IsZero() {
		c.warn("the shop has no releases; add them with --release-range, as in --release-range 0.3")
	}
}
