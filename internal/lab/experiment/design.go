package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

const (
	designFormat = "flowcast-design/1"
	// GeneratePrefix begins the name of a generator's option.
	GeneratePrefix = "generate."
	mostRuns       = 1_000_000
	mostBytes      = 1 << 20
)

// Setting is an option as the design gives it: its key, and its value as text.
type Setting struct {
	Name string
	// Values has several where the design gives a list.
	Values []string
	line   int
}

// design is a design file that has been read. Its options are not yet checked.
type design struct {
	path, name string
	instances  []instance
	options    []Setting
	factors    []factor
	// levels holds the settings of each level of each factor.
	levels    [][][]Setting
	seeds     []uint64
	responses []column
	fronts    *fronts
	timeout   time.Duration
	warnings  []string
}

func readDesign(path string) (*design, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; check the name", errors.Unwrap(err))
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, mostBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%w; name a design file", errors.Unwrap(err))
	} else if len(data) > mostBytes {
		return nil, errors.New("it is larger than 1 MiB; check that it is the design")
	}
	text, guesses, err := sheet.Decode(data, "")
	if err != nil {
		return nil, errors.New("it is not text in a known encoding; save the design as UTF-8")
	}
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	d := &design{path: path}
	if len(guesses) > 0 {
		d.warnings = []string{path + " is not in UTF-8, so its names may be misread; save it as UTF-8"}
	}
	return d, d.read(root)
}

// inDesign puts the file and the line before an error, and spells the settings in it as a design does.
func inDesign(path string, err error) error {
	place := path
	if m, ok := errors.AsType[mistake](err); ok {
		place = fmt.Sprintf("%s, line %d", path, m.line)
	}
	p, _ := problem.Of(err)
	return problem.New(p.Code, p.Field, "%s: %s", place, problem.Word(err, Spell))
}

// Spell words a setting as a design gives it.
func Spell(s problem.Setting) string { return SpellIn("", s) }

// SpellIn is Spell for a setting whose key has a prefix.
func SpellIn(prefix string, s problem.Setting) string {
	if value := cmp.Or(s.Value, s.Argument); value != "" {
		return `"` + prefix + s.FlagName() + ": " + value + `"`
	}
	return `"` + prefix + s.FlagName() + `"`
}

func (d *design) read(root *node) (err error) {
	if format := root.get("format"); format == nil {
		return at(root.line, "the design names no format; begin it with the line format: %s", designFormat)
	} else if format.text != designFormat {
		return at(format.line, "the format is %q, and this flowcast reads %s; mend the line, or use a newer flowcast",
			format.text, designFormat)
	}
	keys := []string{"format", "name", "instances", "options", "factors", "seeds", "responses", "fronts", "timeout"}
	if err := root.only("a design", keys...); err != nil {
		return err
	}
	if d.name, err = root.get("name").scalar("name"); err != nil {
		return err
	}
	d.name = cmp.Or(d.name, strings.TrimSuffix(filepath.Base(d.path), filepath.Ext(d.path)))
	if n := root.get("timeout"); n != nil {
		if d.timeout, err = time.ParseDuration(n.text); err != nil || d.timeout <= 0 {
			return at(n.line, "the timeout takes a time above 0 with its unit, such as 90s, 30m or 2h")
		}
	}
	if d.options, err = readSettings(root.get("options"), ""); err != nil {
		return err
	}
	if d.seeds, err = readSeeds(root.get("seeds")); err != nil {
		return err
	}
	if d.responses, err = readResponses(root.get("responses")); err != nil {
		return err
	}
	if d.fronts, err = readFronts(root.get("fronts")); err != nil {
		return err
	}
	if err := cmp.Or(d.readInstances(root), d.readFactors(root.get("factors"))); err != nil {
		return err
	}
	runs := float64(len(d.instances)) * float64(len(d.seeds))
	for _, f := range d.factors {
		runs *= float64(len(f.Levels))
	}
	if runs > mostRuns {
		return at(cmp.Or(root.get("seeds"), root).line,
			"the design has %.0f runs, and the limit is %d; give fewer instances, levels or seeds", runs, mostRuns)
	}
	return nil
}

func readSetting(name string, value *node) (s Setting, err error) {
	s = Setting{Name: strings.TrimPrefix(name, "--"), line: value.line}
	if value.isMap && len(value.keys) > 0 {
		return s, at(value.line, "%s takes a plain value or a list; write its parts as %[1]s.%s, or put the value in quotes",
			name, value.keys[0].text)
	}
	s.Values, err = value.texts(name)
	return s, err
}

func readSettings(n *node, prefix string) (settings []Setting, err error) {
	if n.isEmpty() {
		return nil, nil
	} else if !n.isMap {
		return nil, at(n.line, "options are written as NAME: VALUE, with a space after the colon, as in {effort: 2}")
	}
	for i, key := range n.keys {
		s, err := readSetting(prefix+key.text, n.items[i])
		if err != nil {
			return nil, err
		}
		settings = append(settings, s)
	}
	return settings, nil
}

func (d *design) readFactors(n *node) error {
	if n.isEmpty() {
		return nil
	} else if !n.isMap {
		return at(n.line, "factors are written as NAME: LEVELS, as in method: [auto, neh]")
	}
	setBy := map[string]string{}
	for i, key := range n.keys {
		if slices.Contains(ownColumns, key.text) {
			return at(key.line, "a factor cannot be called %s, as the tables have such a column; %s", key.text,
				cmp.Or(map[string]string{"seed": "give the seeds under the key seeds"}[key.text], "use another name, with named levels"))
		}
		names, levels, err := readLevels(key, n.items[i])
		if err != nil {
			return err
		}
		for _, s := range slices.Concat(levels...) {
			if other, ok := setBy[s.Name]; ok && other != key.text {
				return at(s.line, "the factors %s and %s both set %s; leave it to one of them", other, key.text, s.Name)
			}
			setBy[s.Name] = key.text
		}
		d.factors, d.levels = append(d.factors, factor{key.text, names}), append(d.levels, levels)
	}
	return nil
}

func readLevels(key, n *node) (names []string, levels [][]Setting, err error) {
	if n.isEmpty() {
		return nil, nil, at(key.line, "the factor %s has no levels; list them, as in [a, b]", key.text)
	}
	for i, name := range n.keys {
		settings, err := readSettings(n.items[i], "")
		if err != nil {
			return nil, nil, err
		}
		names, levels = append(names, name.text), append(levels, settings)
	}
	if n.isMap {
		return names, levels, nil
	}
	for _, item := range n.list() {
		s, err := readSetting(key.text, item)
		if err != nil {
			return nil, nil, err
		}
		name := strings.Join(s.Values, ",")
		if slices.Contains(names, name) {
			return nil, nil, at(item.line, "the factor %s has the level %s twice; keep one, and repeat runs by seeds", key.text, name)
		}
		names, levels = append(names, name), append(levels, []Setting{s})
	}
	return names, levels, nil
}

func readSeeds(n *node) ([]uint64, error) {
	if n == nil {
		return []uint64{1}, nil
	}
	texts, err := n.texts("seeds")
	if err != nil {
		return nil, err
	}
	seeds, err := parseNumbers(strings.Join(texts, ","))
	if err != nil {
		return nil, at(n.line, "seeds: %w", err)
	}
	return seeds, nil
}

// parseNumbers reads a list such as 1,4,10-12.
func parseNumbers(text string) (numbers []uint64, err error) {
	seen := map[uint64]bool{}
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.ParseUint(strings.TrimSpace(from), 10, 64)
		last, err2 := strconv.ParseUint(strings.TrimSpace(to), 10, 64)
		if err1 != nil || err2 != nil || first < 1 || last < first {
			return nil, fmt.Errorf("%q is no whole number from 1 up, nor a rising range such as 1-5", part)
		} else if last-first >= uint64(mostRuns-len(numbers)) {
			return nil, fmt.Errorf("a design has at most %d runs; give a shorter range than %s", mostRuns, part)
		}
		for i := range last - first + 1 {
			if seen[first+i] {
				return nil, fmt.Errorf("%d is given twice; keep one", first+i)
			}
			numbers, seen[first+i] = append(numbers, first+i), true
		}
	}
	return numbers, nil
}
