package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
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

// writeShop writes a shop to a file or to standard output. For a file the format may be
// empty, and is then that of its extension.
func (c *console) writeShop(s *shop.Shop, out, format string) (err error) {
	switch {
	case out == standardStream:
		err = c.printShop(s, format)
	case format == "":
		err = shopfile.Write(out, s)
		format = strings.TrimPrefix(filepath.Ext(out), ".")
	default:
		err = safefile.Write(out, func(w io.Writer) error { return shopfile.Encode(w, s, format) })
	}
	if err == nil && strings.EqualFold(format, "lp") {
		_, warnings, _ := milp.Build(s) // shopfile has written this model, but passes on no warnings
		c.warn(warnings...)
	}
	return err
}

// printShop spells out control codes for a terminal. It keeps a table's byte-order mark only where
// standard output is a file, since a program that reads a pipe would take it for a part of the first heading.
func (c *console) printShop(s *shop.Shop, format string) error {
	var b bytes.Buffer
	if err := shopfile.Encode(&b, s, format); err != nil {
		return err
	}
	text := b.String()
	if !isRegularFile(c.stdout) {
		text = strings.TrimPrefix(text, sheet.ByteOrderMark)
	}
	if isTerminal(c.stdout) {
		if strings.EqualFold(format, "xlsx") {
			return badInput("a workbook cannot be shown on a terminal; name a file, as in shop.xlsx")
		}
		text = prose.PlainLines(text)
	}
	_, err := io.WriteString(c.stdout, text)
	return safefile.CannotWrite("standard output", err)
}

func isRegularFile(w io.Writer) bool {
	if s, ok := w.(resultStream); ok {
		w = s.out
	}
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}
