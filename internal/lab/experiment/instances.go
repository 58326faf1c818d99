package experiment

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const taillardPrefix = "taillard:"

// instance is one block of a design: some files, or else a seed for the generator.
type instance struct {
	name    string
	line    int
	files   []string
	seed    uint64
	options []Setting
}

func (d *design) readInstances(root *node) error {
	entries := root.get("instances").list()
	if len(entries) == 0 {
		return at(cmp.Or(root.get("instances"), root).line, "the design has no instances; name some, as in instances: [taillard:1-10]")
	}
	lines := map[string]int{}
	for i, n := range entries {
		usualName := "generated"
		if len(entries) > 1 {
			usualName = fmt.Sprint(usualName, i+1)
		}
		found, err := d.readEntry(n, usualName)
		if err != nil {
			return err
		}
		for _, in := range found {
			if line, twice := lines[in.name]; twice {
				return at(n.line, "the instance %s is given on line %d already; leave it out, or give it a name of its own", in.name, line)
			}
			in.line, lines[in.name] = n.line, n.line
			d.instances = append(d.instances, in)
		}
	}
	return nil
}

func (d *design) readEntry(n *node, usualName string) (found []instance, err error) {
	if !n.isMap {
		return d.readFiles(n)
	}
	if err := n.only("an instance", "file", "generate", "seeds", "name", "options"); err != nil {
		return nil, err
	}
	name, err := n.get("name").scalar("name")
	if err != nil {
		return nil, err
	}
	options, err := readSettings(n.get("options"), "")
	if err != nil {
		return nil, err
	}
	switch file := n.get("file"); {
	case (file == nil) == (n.get("generate") == nil):
		return nil, at(n.line, "an instance needs either the key file or the key generate")
	case file == nil:
		return readGenerated(n, cmp.Or(name, usualName), options)
	case n.get("seeds") != nil:
		return nil, at(n.get("seeds").line, "these seeds are for generate; put the searches' seeds at the top level")
	default:
		found, err = d.readFiles(file)
	}
	for i := range found {
		found[i].options = options
		if name != "" && len(found) == 1 {
			found[i].name = name
		} else if name != "" {
			found[i].name = name + " " + found[i].name
		}
	}
	return found, err
}

func readGenerated(n *node, name string, options []Setting) (found []instance, err error) {
	settings, err := readSettings(n.get("generate"), GeneratePrefix)
	if err != nil {
		return nil, err
	}
	seeds, err := readSeeds(n.get("seeds"))
	for _, seed := range seeds {
		found = append(found, instance{name: fmt.Sprintf("%s-%d", name, seed), seed: seed, options: slices.Concat(settings, options)})
	}
	return found, err
}

// readFiles gives an instance for each file of a scalar, and one for all those of a list.
func (d *design) readFiles(n *node) (found []instance, err error) {
	patterns, err := n.texts("an instance")
	if err != nil {
		return nil, err
	}
	var joined instance
	var names []string
	for _, pattern := range patterns {
		paths, err := d.expand(pattern)
		if err != nil {
			return nil, at(n.line, "%s: %w", pattern, err)
		}
		for _, path := range paths {
			name := d.nameOf(path, pattern)
			found = append(found, instance{name: name, files: []string{path}})
			joined.files, names = append(joined.files, path), append(names, name)
		}
	}
	if n.isList {
		joined.name = strings.Join(names, "+")
		return []instance{joined}, nil
	}
	return found, nil
}

// nameOf does not depend on the folder that the command is run from.
func (d *design) nameOf(path, pattern string) string {
	if !strings.HasPrefix(pattern, taillardPrefix) && !filepath.IsAbs(pattern) {
		if relative, err := filepath.Rel(filepath.Dir(d.path), path); err == nil {
			path = relative
		}
	}
	return filepath.ToSlash(path)
}

func (d *design) expand(pattern string) (paths []string, err error) {
	if list, ok := strings.CutPrefix(pattern, taillardPrefix); ok {
		numbers, err := parseNumbers(list)
		for _, number := range numbers {
			paths = append(paths, fmt.Sprint(taillardPrefix, number))
		}
		return paths, err
	}
	path := pattern
	if folder := filepath.Dir(d.path); !filepath.IsAbs(pattern) {
		// The folder's own name is no pattern.
		plain := strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(folder)
		path, pattern = filepath.Join(folder, pattern), filepath.Join(plain, pattern)
	}
	if _, err := os.Stat(path); err == nil {
		return []string{path}, nil
	}
	if paths, err = filepath.Glob(pattern); err != nil {
		return nil, fmt.Errorf("%w; check its brackets", err)
	}
	// As in a shell, a pattern passes over hidden files.
	paths = slices.DeleteFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && info.IsDir() || strings.HasPrefix(filepath.Base(path), ".")
	})
	if len(paths) == 0 {
		return nil, fmt.Errorf("there is no such file; a path starts from the design's folder, %s", filepath.Dir(d.path))
	}
	return paths, nil
}
