// Package saved words the warnings that opening a saved result may need: that only
// its shop is read, and that its dates no longer fit the time zone.
//
// It reads the JSON itself, so that shopfile need not depend on the solver.
package saved

import (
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
)

const (
	planWarning    = "only the shop of this saved result is read, with its jobs in the file's order, and not the saved plan or settings"
	settingWarning = "this saved result was made with --%s %s; give that again to keep it"
)

// Unread warns of what is left out where a result, given as JSON, is read as a shop:
// once for the plan, and once for each setting that is not the default.
func Unread(data []byte) (warnings []string) {
	var r struct {
		Chosen  int
		Plans   []struct{ Sequence []string }
		Options options
	}
	_ = json.Unmarshal(data, &r) // a damaged part is left out, as the shop does not need it
	if len(r.Plans) == 0 {
		return nil
	}
	sequence := `"$(jq -r '.plans[.chosen].sequence | @csv' RESULT)"`
	if r.Chosen >= 0 && r.Chosen < len(r.Plans) {
		sequence = cmp.Or(argument(jobList(r.Plans[r.Chosen].Sequence)), sequence)
	}
	const mend = "; to search from that plan, give solve --from RESULT; to forecast it, give evaluate --sequence "
	warnings = []string{planWarning + mend + sequence}
	for _, s := range r.Options.settings() {
		warnings = append(warnings, fmt.Sprintf(settingWarning, s.flag, s.value))
	}
	return warnings
}

var settingFlag = regexp.MustCompile(`this saved result was made with --([a-z-]+) `)

// WithoutAnswered drops those warnings of Unread that the user has answered with one
// of the flags given. A setting's is also dropped where the command does not take it.
func WithoutAnswered(warnings []string, takes, given func(flag string) bool) []string {
	return slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool {
		if strings.Contains(warning, planWarning) {
			return given("sequence") || given("from")
		}
		m := settingFlag.FindStringSubmatch(warning)
		return m != nil && (!takes(m[1]) || given(m[1]) || rivals[m[1]] != "" && given(rivals[m[1]]))
	})
}

// rivals holds the flags of which only one can be given.
var rivals = map[string]string{"effort": "time", "time": "effort", "weights": "ahp", "ahp": "weights"}

// options is the part of flowcast-result/1 that holds the settings.
type options struct {
	Objectives, Freeze []string
	Weights            []float64
	Comparisons        [][]float64
	FrontSize          int `json:"front_size"`
	Method             string
	Params             map[string]float64
	Effort             float64
	Time               time.Duration `json:"time_ns"`
	Seed               uint64
	Runs               int
	Confidence         float64
	Deadline           *float64
	DeadlineDate       string `json:"deadline_date"`
	Allocation         string
}

type setting struct{ flag, value string }

// settings lists those that are not the default, as flags.
func (o options) settings() (list []setting) {
	add := func(flag, value, usual string) {
		if value != "" && value != usual {
			list = append(list, setting{flag, cmp.Or(argument(value), "…")})
		}
	}
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	var weights []string
	for _, w := range o.Weights {
		weights = append(weights, number(w))
	}
	if o.Deadline != nil {
		add("deadline", cmp.Or(o.DeadlineDate, number(*o.Deadline)), "")
		add("objective", strings.Join(o.Objectives, ","), "")
	} else {
		add("objective", strings.Join(o.Objectives, ","), "mean:makespan")
	}
	add("confidence", number(cmp.Or(o.Confidence, 0.9)), "0.9")
	add("allocation", o.Allocation, "best")
	add("runs", strconv.Itoa(o.Runs), "0")
	add("seed", strconv.FormatUint(max(o.Seed, 1), 10), "1")
	add("freeze", jobList(o.Freeze), "")
	add("weights", strings.Join(weights, ","), "")
	if len(o.Comparisons) > 0 {
		add("ahp", "FILE", "")
	}
	add("front-size", strconv.Itoa(cmp.Or(o.FrontSize, 20)), "20")
	if o.Method != "" && o.Method != "auto" {
		add("method", o.Method, "")
		for _, name := range slices.Sorted(maps.Keys(o.Params)) {
			list[len(list)-1].value += " --param " + argument(name+"="+number(o.Params[name]))
		}
	}
	add("effort", number(cmp.Or(o.Effort, 1)), "1")
	add("time", o.Time.String(), "0s")
	return list
}

func jobList(names []string) string { return strings.Join(QuoteJobs(names), ",") }

// QuoteJobs quotes names as in CSV, which is how --sequence and --freeze read them.
func QuoteJobs(names []string) []string {
	quoted := slices.Clone(names)
	for i, name := range quoted {
		if strings.ContainsAny(name, `,"`) || strings.TrimSpace(name) != name {
			quoted[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
	}
	return quoted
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
