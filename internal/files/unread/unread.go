// Package unread warns of what is left behind where a saved result is read as a shop:
// its plan and its settings. It reads the JSON itself, so that shopfile need not depend on the solver.
package unread

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// The settings with which a saved plan is used again.
var (
	from     = problem.Setting{Field: "from", Command: "solve", Argument: "RESULT"}
	sequence = problem.Setting{Field: "sequence", Command: "evaluate", Argument: `"$(jq -r '.plans[.chosen].sequence | @csv' RESULT)"`}
	plan     = problem.Setting{Field: "plan", Command: "evaluate", Argument: "RESULT"}
)

// Warnings takes a result's JSON, and gives one warning for the plan and one for each setting that is not the default.
// listsByDefault says that the shop's default dispatch is best, under which a sequence alone gives another plan.
func Warnings(data []byte, listsByDefault bool) []error {
	var r struct {
		Chosen  int
		Plans   []savedPlan
		Options options
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	_ = decoder.Decode(&r) // a damaged part is left out, as the shop does not need it
	if len(r.Plans) == 0 {
		return nil
	}
	again, field := sequence, from.Field
	if r.Chosen >= 0 && r.Chosen < len(r.Plans) {
		again.Argument = cmp.Or(argument(text(r.Plans[r.Chosen].Sequence)), again.Argument)
		if listsByDefault || !r.Plans[r.Chosen].isOneOrder() {
			again, field = plan, plan.Field
		}
	}
	warnings := []error{problem.New(problem.NotRestored, field,
		"only the shop of this saved result is read, with its jobs in the file's order, and not the saved plan or settings; "+
			"to search from that plan, give %v; to forecast it, give %v", from, again)}
	for _, field := range r.Options.fields() {
		if given := r.Options.given(field, listsByDefault); given != nil {
			warnings = append(warnings, problem.New(problem.NotRestored, field,
				"this saved result was made with %v; give that again to keep it", given))
		}
	}
	return warnings
}

// WithoutAnswered drops those of [Warnings] that the user has answered with one of the
// settings given. A setting's is also dropped where the command does not take it.
func WithoutAnswered(warnings []error, takes, given func(problem.Setting) bool) []error {
	return slices.DeleteFunc(slices.Clone(warnings), func(warning error) bool {
		p, _ := problem.Of(warning)
		setting, rival := problem.Setting{Field: p.Field}, problem.Setting{Field: rivals[p.Field]}
		switch {
		case p.Code != problem.NotRestored:
			return false
		case p.Field == from.Field:
			return given(sequence) || given(plan) || given(from)
		case p.Field == plan.Field:
			return given(plan) || given(from)
		case p.Field == "dispatch" && given(plan) && !given(sequence): // the plan brings its own rules
			return true
		}
		return !takes(setting) || given(setting) || rival.Field != "" && given(rival)
	})
}

// rivals holds the settings of which only one can be given.
var rivals = map[string]string{"effort": "time_ns", "time_ns": "effort", "weights": "comparisons", "comparisons": "weights"}

// options are the settings of flowcast-result/1, by their fields.
type options map[string]any

// usual gives the order of the warnings, and the value that each setting has by default.
// A setting that is not listed comes last, and has a warning unless it is empty, 0 or false.
var usual = []struct{ field, value string }{
	{"deadline", ""}, {"objectives", "mean:makespan"}, {"confidence", "0.9"}, {"allocation", "best"}, {"runs", ""}, {"seed", "1"},
	{"freeze", ""}, {"weights", ""}, {"comparisons", ""}, {"front_size", "20"}, {"method", "auto"}, {"effort", "1"}, {"time_ns", ""},
	{"dispatch", "arrival"},
}

// fields lists the settings that may need a warning, in order.
func (o options) fields() (fields []string) {
	for _, u := range usual {
		fields = append(fields, u.field)
	}
	// The warnings for the plan, the method and the deadline cover these.
	covered := []string{from.Field, "params", "deadline_date"}
	for _, field := range slices.Sorted(maps.Keys(o)) {
		if !slices.Contains(fields, field) && !slices.Contains(covered, field) && argument(field) == field {
			fields = append(fields, field)
		}
	}
	return fields
}

// given names a setting with its value, or is nil where that is the default.
func (o options) given(field string, listsByDefault bool) error {
	value, hasDeadline := text(o[field]), o["deadline"] != nil
	isUsual := slices.Contains(usual, struct{ field, value string }{field, value})
	if field == "dispatch" && listsByDefault {
		isUsual = value == "best"
	}
	switch {
	case field == "deadline" && hasDeadline:
		value = cmp.Or(text(o["deadline_date"]), value)
	case value == "", o[field] == false, o[field] == json.Number("0"):
		return nil
	case isUsual && (field != "objectives" || !hasDeadline): // with a deadline, no objective is the default
		return nil
	case field == "comparisons":
		return problem.Phrase("%v", problem.Setting{Field: field, Argument: "FILE"})
	case field == "time_ns":
		nanoseconds, _ := strconv.ParseInt(value, 10, 64)
		value = time.Duration(nanoseconds).String()
	}
	phrase := problem.Phrase("%v", setting(field, value))
	if params, _ := o["params"].(map[string]any); field == "method" {
		for _, name := range slices.Sorted(maps.Keys(params)) {
			param := setting("params", name+"="+text(params[name]))
			param.Follows = true
			phrase = problem.Phrase("%v %v", phrase, param)
		}
	}
	return phrase
}

func setting(field, value string) problem.Setting {
	s := problem.Setting{Field: field, Value: value}
	switch quoted := argument(value); quoted {
	case "":
		s.Value = "…"
	case value:
	default:
		s.Argument = quoted
	}
	return s
}

// text spells a value of JSON as a flag takes it.
func text(value any) string {
	switch value := value.(type) {
	case nil:
		return ""
	case json.Number:
		// A seed keeps all its digits, and any other number loses its exponent.
		if x, err := value.Float64(); err == nil && strings.ContainsAny(value.String(), ".eE") {
			return sheet.Format(x)
		}
	case []any:
		entries := make([]string, len(value))
		for i, entry := range value {
			entries[i] = text(entry)
		}
		return strings.Join(sheet.QuoteNames(entries), ",")
	}
	return fmt.Sprint(value)
}

var plainWord = regexp.MustCompile(`^[\w,.:=/+-]*$`)

// argument quotes text for a shell. It is empty for text that could not be copied from a message.
func argument(text string) string {
	const mostBytes = 2000
	switch {
	case len(text) > mostBytes || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }):
		return ""
	case plainWord.MatchString(text):
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
