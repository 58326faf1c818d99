package cli

import (
	"slices"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/shop"
)

// replanFlags say what a new plan keeps of an earlier one.
type replanFlags struct {
	freeze []string
	from   string
}

func (f *replanFlags) add(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.freeze, "freeze", nil, "keep this `LIST` of jobs first, in that order")
	flags.StringVar(&f.from, "from", "", "start from the plan in a saved `RESULT`, and say how many jobs moved")
}

// check takes the command's other inputs.
func (f *replanFlags) check(inputs ...string) error {
	if f.from == standardStream && slices.Contains(inputs, standardStream) {
		return badInput("standard input can be read only once; give --from a file")
	}
	return nil
}

func (f *replanFlags) apply(c *console, s *shop.Shop, options *flowcast.Options) error {
	for _, text := range f.freeze {
		names, err := parseJobList(text, jobNames(s))
		if err != nil {
			return badInput("--freeze %q: %w", text, err)
		}
		options.Freeze = append(options.Freeze, names...)
	}
	if f.from == "" {
		return nil
	}
	earlier, err := c.readResult(f.from)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(earlier.Warnings, saved.IsZoneWarning); i >= 0 {
		c.warn(inputName(f.from) + ": " + earlier.Warnings[i])
	}
	options.From = earlier.Best().Sequence
	return nil
}
