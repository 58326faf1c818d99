package cli

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/problem"
)

type generator struct {
	request *request.Request
	out, to string
}

func generateCommand(c *console) *cobra.Command {
	g := generator{request: c.newRequest(request.Generator)}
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
	addFlags(cmd.Flags(), g.request.Settings...)
	cmd.Flags().StringVar(&g.out, "out", "", "write to `FILE`, in the format of its extension")
	cmd.Flags().StringVar(&g.to, "to", "", "write this `FORMAT`, as convert does")
	return cmd
}

func (g *generator) run(c *console) error {
	s, err := g.request.Generate()
	if err != nil {
		return err
	}
	out := cmp.Or(g.out, standardStream)
	if out == standardStream && g.to == "" {
		if err := c.writeShop(s, out, "csv"); !errors.Is(err, problem.ErrInput) { // a refusal comes before any output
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
