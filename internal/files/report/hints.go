package report

import (
	"cmp"

	"github.com/flowcast/flowcast/internal/problem"
)

// goHints words, for a Go program, the hints that only reports give.
var goHints = map[string]string{
	"json":          "report.Write as JSON",
	"choose":        "flowcast.Choose",
	"sequence":      "a sequence for flowcast.Evaluate",
	"solve_history": "History.Update",
}

// hint spells a setting that a report recommends. The value may be empty.
func (o Options) hint(setting, value string) string {
	var own string
	if o.Spell != nil {
		own = o.Spell(setting, value)
	}
	return cmp.Or(own, goHints[setting], problem.Setting{Field: setting, Value: value}.String())
}
