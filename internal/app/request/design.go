package request

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/lab/experiment"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shopfile"
)

// FromDesign builds the request of one cell of a design. It is an [experiment.Builder].
func FromDesign(ctx context.Context, cell experiment.Request) (built experiment.Built, err error) {
	door := Door{Noun: "option", Spell: experiment.Spell, Warn: func(text string) { built.Warnings = append(built.Warnings, text) }}
	r := New(door, Solve)
	r.Files = cell.Files
	if r.Files == nil {
		text, err := generated(door, cell)
		if err != nil {
			return built, err
		}
		r.Files = []string{"the shop"}
		r.Load = func(name string, o shopfile.Options) (*shopfile.Source, error) { return shopfile.Decode(text, name, o) }
	}
	if err := r.setKeys(cell.Solve, cell.Folder, ""); err != nil {
		return built, err
	}
	if err := r.Check(); err != nil {
		return built, err
	}
	b, err := r.Build(ctx)
	if err != nil {
		return built, err
	}
	built.Shop, built.Options = b.Shop, b.Options
	return built, nil
}

// generated returns the cell's random shop as a file, so that it is read as one from the command generate would be.
func generated(door Door, cell experiment.Request) (*bytes.Buffer, error) {
	door.Spell = func(s problem.Setting) string { return experiment.SpellIn(experiment.GeneratePrefix, s) }
	r := New(door, Generator)
	r.generator.Seed = cell.Seed
	if err := r.setKeys(cell.Generate, cell.Folder, experiment.GeneratePrefix); err != nil {
		return nil, err
	}
	s, err := r.Generate()
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	return &text, shopfile.Encode(&text, s, "json")
}

const toTheFolder = "the results go to the experiment's folder"

// notForDesigns says why a design cannot set these flags.
var notForDesigns = map[string]string{
	"seed":    "give seeds under the key seeds",
	"threads": "each run takes one core, and the command's --threads says how many run at once",
	"json":    toTheFolder, "timetable": toTheFolder, "out": toTheFolder, "to": toTheFolder,
}

// setKeys takes the key NAME.KEY for the value KEY=VALUE of the setting NAME. Paths start from the folder.
func (r *Request) setKeys(keys []experiment.Setting, folder, prefix string) error {
	for _, given := range keys {
		name, key, hasKey := strings.Cut(given.Name, ".")
		if reason := notForDesigns[name]; reason != "" {
			return refuse(problem.Unsupported, "a design cannot set %s%s; %s", prefix, name, reason)
		}
		s := r.Find(name)
		if s == nil {
			return refuse(problem.Unknown, "there is no option %s%s; use one of %s", prefix, name, r.keyNames(prefix))
		}
		for _, value := range s.Values(given.Values) {
			if s.Path {
				value = fromFolder(folder, value)
			}
			if hasKey {
				value = key + "=" + value
			}
			if err := s.Set(value); err != nil {
				return problem.New("", named(name).Field, "%s%s %q: %w", prefix, name, value, err)
			}
		}
	}
	return nil
}

func (r *Request) keyNames(prefix string) string {
	var names []string
	for _, s := range r.Settings {
		if s.Parse != nil && !s.Hidden && notForDesigns[s.Name] == "" {
			names = append(names, prefix+s.Name)
		}
	}
	slices.Sort(names)
	if prefix == "" {
		names = append(names, "or generate.NAME for an option of the generator")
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
