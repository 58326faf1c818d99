package shopfile

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// Join makes one shop of several sources, each a factory. A factory takes its
// shop's name, or else its file's without folder and extension; a name that is
// taken gets -2, -3 and so on. A source with factories adds them all. One source
// alone is returned as it is.
//
// The result's Name and Format list those of the sources, with commas between,
// and each warning begins with its file's name. The sources are not changed,
// but share their stages and jobs with the result.
func Join(sources ...*Source) (*Source, error) {
	if len(sources) == 0 || slices.Contains(sources, nil) {
		return nil, inFile("", problem.New(problem.Missing, "", "a source is missing: give one for each factory"))
	}
	joined := &Source{Shop: new(shop.Shop)}
	var names, formats []string
	for _, src := range sources {
		if err := src.Shop.Validate(); err != nil {
			return nil, inFile(src.Name, err)
		}
		joined.add(src)
		names = append(names, src.Name)
		if src.Format != "" && !slices.Contains(formats, src.Format) {
			formats = append(formats, src.Format)
		}
	}
	if len(sources) == 1 {
		return sources[0], nil
	}
	joined.Name, joined.Format = strings.Join(names, ", "), strings.Join(formats, ", ")
	nameApart(joined.Shop.Factories)
	return joined, nil
}

func (src *Source) add(other *Source) {
	for _, part := range other.Shop.Split() {
		f := *part
		f.Name = strings.ToValidUTF8(cmp.Or(f.Name, baseName(other.Name), "F"+strconv.Itoa(len(src.Shop.Factories)+1)), "?")
		src.Shop.Factories = append(src.Shop.Factories, &f)
	}
	for _, c := range other.Columns {
		if !slices.Contains(src.Columns, c) {
			src.Columns = append(src.Columns, c)
		}
	}
	for _, warning := range other.Problems() {
		place, _ := problem.SplitIn(other.Name, warning)
		src.warn(problem.Within(place, problem.Phrase("%s: %w", other.Name, warning)))
	}
}

func baseName(path string) string {
	_, file := filepath.Split(path)
	return strings.TrimSpace(strings.TrimSuffix(file, filepath.Ext(file)))
}

// nameApart leaves each name to the first factory that has it.
func nameApart(factories []*shop.Shop) {
	taken, last := map[string]bool{}, map[string]int{}
	for _, f := range factories {
		taken[f.Name] = true
	}
	for _, f := range factories {
		name := f.Name
		last[name]++
		if last[name] == 1 {
			continue
		}
		for taken[name+"-"+strconv.Itoa(last[name])] {
			last[name]++
		}
		f.Name = name + "-" + strconv.Itoa(last[name])
		taken[f.Name] = true
	}
}
