package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/method"
	"github.com/flowcast/flowcast/objective"
)

const ownMethod = "auto"

// methodFlags pick the algorithm, and set its parameters.
type methodFlags struct {
	name   string
	params map[string]float64
}

func (f *methodFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.name, "method", parseMethod, "search by the method of this `NAME` (default auto)")
	flags.Func("param", "set a parameter of the method, as `NAME=VALUE`; may be repeated", f.setParam)
}

func parseMethod(text string) (name string, err error) {
	if name = strings.ToLower(text); name != ownMethod {
		_, err = method.Find(name)
	}
	return name, err
}

func (f *methodFlags) setParam(text string) error {
	name, digits, _ := strings.Cut(text, "=")
	name = strings.ToLower(strings.TrimSpace(name))
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if name == "" || err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return errors.New("use one name and a number, as in --param population=100, and repeat the flag for more")
	}
	if _, twice := f.params[name]; twice {
		return fmt.Errorf("%s is given twice; keep one", name)
	}
	if f.params == nil {
		f.params = map[string]float64{}
	}
	f.params[name] = value
	return nil
}

// aimsOf returns the objectives that a search will have: those given, or else the method's own.
func aimsOf(options *flowcast.Options) []objective.Objective {
	if m, err := method.Find(options.Method); err == nil && len(options.Objectives) == 0 && options.Deadline == nil {
		return m.Objectives
	}
	return options.Objectives
}

func methodHelp() string {
	var b strings.Builder
	b.WriteString("Without --objective, a --method takes the objectives of its paper.")
	entry := func(name, summary string) {
		line := fmt.Sprintf("  %-13s", name)
		for word := range strings.FieldsSeq(summary) {
			if len(line)+len(word) >= 80 {
				b.WriteString("\n" + line)
				line = strings.Repeat(" ", 15)
			}
			line += " " + word
		}
		b.WriteString("\n" + line)
	}
	entry(ownMethod, "flowcast's own search; the default")
	for _, name := range method.Names() {
		m, _ := method.Find(name) // every name in the list is found
		var params []string
		for _, p := range m.Params {
			params = append(params, p.Name+"="+strconv.FormatFloat(p.Default, 'f', -1, 64))
		}
		entry(name, m.Summary)
		if params != nil {
			entry("", "--param "+strings.Join(params, ", "))
		}
	}
	return b.String()
}
