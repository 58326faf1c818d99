package problem

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Setting names, in a message, a setting that would mend the problem.
type Setting struct {
	// Field is its name in JSON: "per_unit" for an option, and a path such as "clock.unit" for a field of the shop.
	Field string
	// Value is what to give it. It may be empty, and is "true" or "false" for a switch.
	Value string
	// Argument replaces Value on the command line alone, as a placeholder such as FILE or a text quoted for a shell does.
	Argument string
	// Command is the command that takes the flag, where that is another than the one being run.
	Command string
	// Follows says that it comes straight after another setting. Flags need no word between them, but Go names do.
	Follows bool
}

// To returns the setting with a value.
func (s Setting) To(value string) Setting {
	s.Value = value
	return s
}

// irregular lists the settings whose flag or Go spelling does not follow from their field.
var irregular = map[string]struct {
	flag, goName string
	// form spells the Go name with a value, where the value is not what a Go program would assign.
	form string
}{
	"objectives":    {flag: "objective", form: bracketed},
	"weights":       {form: bracketed},
	"comparisons":   {flag: "ahp"},
	"freeze":        {form: bracketed},
	"params":        {flag: "param"},
	"deadline":      {form: bracketed},
	"deadline_date": {flag: "deadline"},
	"time_ns":       {flag: "time", goName: "Options.Time", form: bracketed},
	"sequence":      {goName: "Evaluate the sequence"},
	"plan":          {goName: "the plan to EvaluatePlans"},
	"factory":       {goName: "from Shop.Split", form: nameAlone},
	"out":           {goName: "report.Save", form: "%s to %s"},
	"columns":       {flag: "column"},
	"ignore":        {form: bracketed},
	"setup_table":   {goName: "setups in Options.Tables"},
	"stages_table":  {goName: "stages in Options.Tables"},
	"history_law":   {goName: "UpdateOptions.Empirical", form: nameAlone},
	"keep_means":    {goName: "UpdateOptions.KeepMeans"},
}

const bracketed, nameAlone = "%s (%s)", "%[1]s"

// Name is the last part of the field, as "unit" is of "clock.unit".
func (s Setting) Name() string { return s.Field[strings.LastIndex(s.Field, ".")+1:] }

// String spells the setting for a Go program, as in Options.PerUnit or Clock.Unit = "minutes".
func (s Setting) String() string {
	name, form := cmp.Or(irregular[s.Field].goName, goName(s.Field)), irregular[s.Field].form
	if s.Follows {
		name = "and " + name
	}
	switch {
	case s.Value == "":
		return name
	case form != "" || strings.Contains(s.Value, "="):
		return fmt.Sprintf(cmp.Or(form, bracketed), name, s.Value)
	case goLiteral.MatchString(s.Value):
		return name + " = " + s.Value
	}
	return name + " = " + strconv.Quote(s.Value)
}

var goLiteral = regexp.MustCompile(`^(true|false|[0-9.]+|".*")$`)

func goName(field string) string {
	var name strings.Builder
	if !strings.Contains(field, ".") {
		name.WriteString("Options.")
	}
	for word := range strings.FieldsSeq(strings.NewReplacer("_", " ", ".", ". ").Replace(field)) {
		name.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	return name.String()
}

// FieldOf turns a path of Go names, such as Job.DueDate, into its field, job.due_date.
func FieldOf(goName string) string {
	return strings.ToLower(wordStart.ReplaceAllString(goName, "${1}_$2"))
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z])`)

// FlagName is the name of the setting's flag, without the dashes before it.
func (s Setting) FlagName() string {
	return cmp.Or(irregular[s.Field].flag, strings.ReplaceAll(s.Name(), "_", "-"))
}

// Flag spells the setting for the command line, as in --unit minutes or --header=false.
func (s Setting) Flag() string {
	flag := strings.TrimPrefix(s.Command+" --"+s.FlagName(), " ")
	switch {
	case s.Argument != "":
		return flag + " " + s.Argument
	case s.Value == "", s.Value == "true":
		return flag
	case s.Value == "false":
		return flag + "=false"
	}
	return flag + " " + s.Value
}
