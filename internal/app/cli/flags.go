package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/problem"
)

// newRequest returns the request of a command that takes these groups of settings.
func (c *console) newRequest(groups ...request.Group) *request.Request {
	return request.New(request.Door{
		Noun:  "flag",
		Spell: problem.Setting.Flag,
		Warn:  func(text string) { c.warn(text) },
		Note:  func(text string) { c.note("%s", text) },
		Stdin: c.stdin,
	}, groups...)
}

func addFlags(flags *pflag.FlagSet, settings ...*request.Setting) {
	for _, s := range settings {
		switch {
		case s.Parse == nil:
			continue
		case s.Switch:
			flags.BoolFunc(s.Name, s.Help, s.Set)
		default:
			flags.Func(s.Name, s.Help, s.Set)
		}
		flags.Lookup(s.Name).Hidden = s.Hidden
	}
}

// parsed adds a flag that is no part of a request.
func parsed[T any](flags *pflag.FlagSet, target *T, name string, parse func(string) (T, error), help string) {
	flags.Func(name, help, request.Parsed(target, parse).Parse)
}

// flagError puts the flag and its value before the mend that a parser gives.
func flagError(_ *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	return err
}

// spellInReports words the settings that a report recommends. Two of them stand for other commands.
func spellInReports(field, value string) string {
	switch field {
	case "choose":
		return "flowcast choose"
	case "solve_history":
		return "solve --history"
	}
	return problem.Setting{Field: field, Value: value}.Flag()
}
