package cli

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/internal/saved"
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
	read      shopfile.Options
	tables    tableFlags
	laws      lawFlags
	machines  []int
	factories factoryFlags
	clock     clockFlags
	floor     floorFlags
	history   historyFlags
	// command holds all the flags of the command, or nil.
	command *pflag.FlagSet
}

func (f *shopFlags) add(flags *pflag.FlagSet) {
	f.command = flags
	f.laws.add(flags)
	f.history.add(flags)
	parsed(flags, &f.machines, "machines", parseMachines, "machines at each stage, a `LIST` as 3,2,3 or one for all")
	f.factories.add(flags)
	f.clock.add(flags)
	f.floor.add(flags)
	f.tables.add(flags, &f.read)
	flags.StringVar(&f.read.Format, "format", "", formatUsage())
	flags.StringVar(&f.read.Instance, "instance", "", "the `N|NAME` of the shop in a file that holds several")
}

// formatUsage lists the formats, a few to a line.
func formatUsage() string {
	var lines []string
	for names := range slices.Chunk(shopfile.Formats(), 3) {
		lines = append(lines, strings.Join(names, ", "))
	}
	return "read the shop in this `FORMAT` (default: detected), one of\n" + strings.Join(lines, ",\n")
}

// load reads the shop that args name, with the flags applied.
func (f *shopFlags) load(ctx context.Context, c *console, args []string) (*shopfile.Source, error) {
	if err := f.laws.check(); err != nil {
		return nil, err
	}
	source, err := f.join(c, args)
	// An interrupt also ends the program that feeds a pipe, so the shop may be cut short.
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	c.warn(saved.WithoutAnswered(source.Warnings, f.takes, f.given)...)
	if err := f.clock.apply(source.Shop); err != nil {
		return nil, err
	}
	if err := f.factories.apply(source); err != nil {
		return nil, err
	}
	if err := f.setMachines(source.Shop); err != nil {
		return nil, err
	}
	if err := f.floor.apply(source.Shop, &f.clock); err != nil {
		return nil, err
	}
	if err := f.applyLaws(c, source, args); err != nil {
		return nil, err
	}
	if err := source.Shop.Validate(); err != nil {
		return nil, badInput("%s, with the flags given: %w", source.Name, err)
	}
	return source, nil
}

func (f *shopFlags) takes(flag string) bool { return f.command != nil && f.command.Lookup(flag) != nil }

func (f *shopFlags) given(flag string) bool { return f.takes(flag) && f.command.Changed(flag) }

func (f *shopFlags) join(c *console, args []string) (_ *shopfile.Source, err error) {
	if i := slices.Index(args, standardStream); i >= 0 && slices.Contains(args[i+1:], standardStream) {
		return nil, badInput("standard input can be read only once; give the other factories as files")
	}
	if err := f.tables.complete(&f.read, &f.clock); err != nil {
		return nil, err
	}
	sources := make([]*shopfile.Source, len(args))
	for i, arg := range args {
		if arg == standardStream {
			sources[i], err = shopfile.Decode(c.stdin, inputName(arg), f.read)
		} else {
			sources[i], err = shopfile.Load(arg, f.read)
		}
		if err != nil {
			return nil, err
		}
	}
	return shopfile.Join(sources...)
}

// setMachines takes one number for all, one for each stage of every factory in
// turn, or one list for factories that have equally many stages.
func (f *shopFlags) setMachines(s *shop.Shop) error {
	n := len(f.machines)
	if n == 0 {
		return nil
	}
	var stages []*shop.Stage
	fitsEach := true
	for _, part := range s.Split() {
		fitsEach = fitsEach && len(part.Stages) == n
		for k := range part.Stages {
			stages = append(stages, &part.Stages[k])
		}
	}
	switch {
	case n == 1 || n == len(stages) || fitsEach:
	case len(s.Factories) > 1:
		return badInput("--machines gives %d numbers, but the factories have %d stages in all; give one for each, factory after factory, or one for all", n, len(stages))
	default:
		return badInput("--machines gives %d numbers, but the shop has %s; give one for each stage, or one for all", n, report.Count(len(stages), "stage"))
	}
	for k, stage := range stages {
		stage.Machines = f.machines[k%n]
	}
	return nil
}

// inputs lists the files that a shop is read from, which no output may overwrite.
func (f *shopFlags) inputs(files []string) []string {
	all := append([]string{f.history.file}, files...)
	for _, table := range f.tables.files {
		all = append(all, table.Name)
	}
	return all
}
