package problem_test

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/report"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

var (
	settingInSource = regexp.MustCompile(`(?:problem\.Setting\{Field: |\.hint\()"([a-z_.]+)"`)
	goNameInText    = regexp.MustCompile(`(\w+)\.([A-Z]\w*)`)
)

var (
	goTypes = map[string]any{
		"Shop": shop.Shop{}, "Stage": shop.Stage{}, "Job": shop.Job{}, "Clock": shop.Clock{}, "Calendar": shop.Calendar{},
		"Laws": shop.Laws{}, "UpdateOptions": history.UpdateOptions{},
	}
	goFunctions = map[string]any{"report.Save": report.Save, "Shop.Split": (*shop.Shop).Split}
)

// optionsFor gives the options that a Go program has passed when it gets a message from the file.
func optionsFor(file string) []any {
	switch path := "/" + file; {
	case strings.HasPrefix(path, "/history/"):
		return []any{history.Options{}}
	case strings.HasPrefix(path, "/internal/files/sheet/"):
		return []any{history.Options{}, shopfile.Options{}}
	case strings.HasPrefix(path, "/shopfile/"), strings.HasPrefix(path, "/internal/maths/calendar/"):
		return []any{shopfile.Options{}}
	}
	return []any{flowcast.Options{}}
}

func TestSettingsNameWhatGoHas(t *testing.T) {
	// Reports have their own words for these, and no Go program sees a message of the studies.
	ownWords, found := []string{"json", "choose", "solve_history"}, 0
	for file, source := range sourcesBelowTheDoors(t) {
		for _, match := range settingInSource.FindAllStringSubmatch(source, -1) {
			if strings.HasPrefix(file, "internal/lab/") || slices.Contains(ownWords, match[1]) {
				continue
			}
			found++
			for _, name := range goNameInText.FindAllStringSubmatch(problem.Setting{Field: match[1]}.String(), -1) {
				owners := []any{goTypes[name[1]]}
				if name[1] == "Options" {
					owners = optionsFor(file)
				}
				for _, owner := range owners {
					if goFunctions[name[0]] == nil && (owner == nil || !reflect.ValueOf(owner).FieldByName(name[2]).IsValid()) {
						t.Errorf("%s: the setting %s is spelt %s, which does not exist; add it to irregular", file, match[1], name[0])
					}
				}
			}
		}
	}
	if found < 30 {
		t.Errorf("only %d settings were found", found)
	}
}

// A saved result that is read as a shop warns of each of its options, by the field in JSON.
func TestEveryStoredOptionIsSpeltAsItsField(t *testing.T) {
	for f := range reflect.TypeFor[flowcast.Options]().Fields() {
		field, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if field == "-" {
			continue
		}
		if got := (problem.Setting{Field: field}).String(); got != "Options."+f.Name {
			t.Errorf("%s is spelt %s", f.Name, got)
		}
	}
}
