package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/shopfile"
)

type convert struct {
	request *request.Request
	to      string
}

func convertCommand(c *console) *cobra.Command {
	v := convert{request: c.newRequest(request.Shop)}
	cmd := &cobra.Command{
		Use:   "convert FILE... OUT",
		Short: "Write a shop in another format",
		Long: paragraphs(`Write a shop in another format, with the laws and machines that the flags give.
The extension of OUT picks the format, unless --to does. OUT may be - for
standard output.`, shopHelp, lawHelp),
		Example: `  flowcast convert jobs.csv shop.json --times lognormal:cv=0.25 --machines 1,2,1
  flowcast convert north.csv south.csv both.json
  flowcast convert taillard:1 - --to csv`,
		Args: atLeast(shopArgument, "a file to write, or - for standard output"),
		RunE: func(cmd *cobra.Command, args []string) error {
			last := len(args) - 1
			return v.run(cmd.Context(), c, args[:last], args[last])
		},
	}
	cmd.Flags().StringVar(&v.to, "to", "", "write this `FORMAT`: csv, xlsx, json, taillard or lp (the MILP)")
	addFlags(cmd.Flags(), v.request.Settings...)
	return cmd
}

func (v *convert) run(ctx context.Context, c *console, in []string, out string) error {
	v.request.Files = in
	if out != standardStream {
		if err := checkOutput(c, out, v.request.Inputs()...); err != nil {
			return err
		}
		if len(in) > 1 && holdsOneFactory(out) {
			return badInput("%s holds a shop without factories, so it may be meant as an input; "+
				"add the file to write after it, or remove it first", out)
		}
	} else if v.to == "" {
		return badInput("standard output has no extension to tell the format; add --to, as in --to json")
	}
	b, err := v.request.Build(ctx)
	if err != nil {
		return err
	}
	err = c.writeShop(b.Shop, out, v.to)
	if err == nil && out != standardStream {
		c.note("Saved %s: %s.", out, prose.Size(b.Shop))
	}
	return err
}

// holdsOneFactory guards the last of several inputs where OUT was forgotten.
func holdsOneFactory(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	s, err := shopfile.Read(path)
	return err == nil && len(s.Factories) == 0
}
