package cli

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/report"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

const (
	// standardStream is the argument that stands for standard input or output.
	standardStream = "-"
	shopArgument   = "a shop: a file, - for standard input, or taillard:N"
)

// shopFlags say how to read a shop, and what to change in it.
type shopFlags struct {
	read     shopfile.Options
	laws     lawFlags
	machines []int
}

func (f *shopFlags) add(flags *pflag.FlagSet) {
	f.laws.add(flags)
	parsed(flags, &f.machines, "machines", parseMachines, "machines at each stage, a `LIST` as 3,2,3 or one for all")
	flags.StringVar(&f.read.Format, "format", "", "read the shop in this `FORMAT` (default: detected)")
	flags.StringVar(&f.read.Instance, "instance", "", "the `N|NAME` of the shop in a file that holds several")
}

// load reads the shop that arg names, with the flags applied.
func (f *shopFlags) load(ctx context.Context, c *console, arg string) (source *shopfile.Source, err error) {
	if err := f.laws.check(); err != nil {
		return nil, err
	}
	if arg == standardStream {
		source, err = interruptible(ctx, func() (*shopfile.Source, error) { return shopfile.Decode(c.stdin, inputName(arg), f.read) })
	} else {
		source, err = shopfile.Load(arg, f.read)
	}
	if err != nil {
		return nil, err
	}
	c.warn(source.Warnings...)
	if err := f.setMachines(source.Shop); err != nil {
		return nil, err
	}
	c.warn(f.laws.apply(source.Shop)...)
	if err := source.Shop.Validate(); err != nil {
		return nil, badInput("%s, with the flags given: %w", source.Name, err)
	}
	return source, nil
}

func (f *shopFlags) setMachines(s *shop.Shop) error {
	n := len(f.machines)
	if n == 0 {
		return nil
	}
	if n != 1 && n != len(s.Stages) {
		return badInput("--machines gives %d numbers, but the shop has %s; give one for each stage, or one for all",
			n, report.Count(len(s.Stages), "stage"))
	}
	for k := range s.Stages {
		s.Stages[k].Machines = f.machines[k%n]
	}
	return nil
}
