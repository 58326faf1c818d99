package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/lab/experiment"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// buildRun gives a design's settings to the flags of generate and solve, so every
// flag that those gain is an option of designs too.
func buildRun(ctx context.Context, r experiment.Request) (_ *shop.Shop, options flowcast.Options, warnings []string, err error) {
	var in, notes bytes.Buffer
	c, files := &console{stdin: &in, stdout: &notes, stderr: &notes}, r.Files
	if files == nil {
		if files, err = []string{standardStream}, generateInto(&in, c, r); err != nil {
			return nil, options, nil, err
		}
	}
	s := new(solve)
	if err := setFlags(s.command(c).Flags(), r.Solve, r.Folder, ""); err != nil {
		return nil, options, nil, err
	}
	source, options, err := s.prepare(ctx, c, files)
	if err != nil {
		return nil, options, nil, errors.New(strings.ReplaceAll(err.Error(), inputName(standardStream), "the shop"))
	}
	for line := range strings.Lines(notes.String()) {
		if warning, ok := strings.CutPrefix(strings.TrimSpace(line), "warning: "); ok {
			warnings = append(warnings, warning)
		}
	}
	return source.Shop, options, warnings, nil
}

func generateInto(out *bytes.Buffer, c *console, r experiment.Request) error {
	g, flags := generator{Options: generate.Options{Seed: r.Seed}}, pflag.NewFlagSet("", pflag.ContinueOnError)
	g.add(flags)
	if err := setFlags(flags, r.Generate, r.Folder, "generate."); err != nil {
		return err
	}
	s, err := generate.Shop(g.Options)
	if err != nil {
		return err
	}
	g.warn(c)
	return shopfile.Encode(out, s, "json")
}

// notForDesigns says why a design cannot set a flag, if it cannot.
func notForDesigns(name string) string {
	output := pflag.NewFlagSet("", pflag.ContinueOnError)
	new(outputFlags).add(output)
	switch {
	case name == "seed":
		return "give seeds under the key seeds"
	case name == "threads":
		return "each run takes one core, and the command's --threads says how many run at once"
	case name == "to" || output.Lookup(name) != nil:
		return "the results go to the experiment's folder"
	}
	return ""
}

// setFlags takes the setting FLAG.KEY for the flag's KEY=VALUE.
func setFlags(flags *pflag.FlagSet, settings []experiment.Setting, folder, prefix string) error {
	for _, s := range settings {
		name, key, hasKey := strings.Cut(s.Name, ".")
		flag := flags.Lookup(name)
		if flag == nil {
			return fmt.Errorf("there is no option %s%s; use one of %s", prefix, name, optionNames(flags, prefix))
		} else if reason := notForDesigns(name); reason != "" {
			return fmt.Errorf("a design cannot set %s%s; %s", prefix, name, reason)
		}
		kind, usage := pflag.UnquoteUsage(flag)
		isPath, values := kind == "FILE" || kind == "RESULT", s.Values
		if !isPath && !strings.Contains(usage, "may be repeated") {
			values = []string{strings.Join(values, ",")}
		}
		for _, value := range values {
			if isPath {
				value = fromFolder(folder, value)
			}
			if hasKey {
				value = key + "=" + value
			}
			if err := flag.Value.Set(value); err != nil {
				return fmt.Errorf("%s%s %q: %w", prefix, name, value, err)
			}
			flag.Changed = true
		}
	}
	return nil
}

func optionNames(flags *pflag.FlagSet, prefix string) string {
	var names []string
	flags.VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden && notForDesigns(flag.Name) == "" {
			names = append(names, prefix+flag.Name)
		}
	})
	if prefix == "" {
		names = append(names, "or generate.NAME for a flag of the generator")
	}
	return strings.Join(names, ", ")
}

// fromFolder makes a path, or that in KEY=PATH, start from the folder.
func fromFolder(folder, value string) string {
	if filepath.IsAbs(value) {
		return value
	}
	if _, err := os.Stat(filepath.Join(folder, value)); err != nil {
		if key, path, ok := strings.Cut(value, "="); ok {
			return key + "=" + fromFolder(folder, path)
		}
	}
	return filepath.Join(folder, value)
}
