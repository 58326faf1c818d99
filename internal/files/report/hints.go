package report

import "github.com/flowcast/flowcast/internal/problem"

// goHints words, for a Go program, the hints that name no field of the options or the shop.
var goHints = map[string]string{
	"json":          "report.Write as JSON",
	"out":           "report.Save",
	"choose":        "flowcast.Choose",
	"sequence":      "a sequence for flowcast.Evaluate",
	"solve_history": "History.Update",
}

// hint spells a setting that a report recommends. The value may be empty.
func (o Options) hint(setting, value string) string {
	switch words, ok := goHints[setting]; {
	case o.Spell != nil:
		return o.Spell(setting, value)
	case !ok:
		return problem.Setting{Field: setting, Value: value}.String()
	case value != "":
		return words + " to " + value
	default:
		return words
	}
}
