package request

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shopfile"
)

// NotEmpty returns a parser that takes any text but none.
func NotEmpty(mend string) func(string) (string, error) {
	return func(text string) (string, error) {
		if text == "" {
			return "", errors.New(mend)
		}
		return text, nil
	}
}

// WholeFrom returns a parser of whole numbers.
func WholeFrom(least int, mend string) func(string) (int, error) {
	return func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < least {
			return 0, fmt.Errorf("use a whole number from %d up, %s", least, mend)
		}
		return n, nil
	}
}

// number returns a parser of the finite numbers that are in range.
func number(mend string, inRange func(float64) bool) func(string) (float64, error) {
	return func(text string) (float64, error) {
		x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) || !inRange(x) {
			return 0, errors.New(mend)
		}
		return x, nil
	}
}

func positive(x float64) bool    { return x > 0 }
func notNegative(x float64) bool { return x >= 0 }

// oneOf returns a parser that ignores letter case.
func oneOf[T ~string](mend string, words ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		if word := T(strings.ToLower(text)); slices.Contains(words, word) {
			return word, nil
		}
		return "", errors.New(mend)
	}
}

// listOf returns a parser of items with commas between.
func listOf[T any](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) (list []T, err error) {
		for part := range strings.SplitSeq(text, ",") {
			item, err := parse(strings.TrimSpace(part))
			if err != nil {
				return nil, err
			}
			list = append(list, item)
		}
		return list, nil
	}
}

// optional returns a parser for a setting whose zero differs from its absence.
func optional[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		value, err := parse(text)
		return &value, err
	}
}

// checkedBy returns a parser that keeps the text.
func checkedBy[T any](parse func(string) (T, error)) func(string) (string, error) {
	return func(text string) (string, error) {
		_, err := parse(text)
		return text, err
	}
}

var (
	parseEffort      = number("use a number above 0, such as 0.1 for a quick search or 10 for a long one", positive)
	parseCorrelation = optional(number("use a number from 0 to 1, such as 0.5", func(x float64) bool { return x >= 0 && x <= 1 }))
	parseWeights     = listOf(number("use a number from 0 up for each objective, as in 3,1 or 0.75,0.25", notNegative))
	parseMachines    = listOf(WholeFrom(1, "for all stages or for each, as in 3,2,3"))
	parseAllocation  = oneOf("use best for the least lead time, or equal for the same probability in each factory",
		flowcast.AllocateBest, flowcast.AllocateEqual)
)

// parseAmount reads a finite number from 0 up.
func parseAmount(text string) (float64, bool) {
	x, err := number("", notNegative)(text)
	return x, err == nil
}

func parseBool(text string) (bool, error) {
	yes, err := strconv.ParseBool(text)
	if err != nil {
		return false, errors.New("use true or false")
	}
	return yes, nil
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("use a whole number from 1 up, below 2^64")
	}
	return seed, nil
}

// ParseTime reads a duration, or a bare number of seconds.
func ParseTime(text string) (time.Duration, error) {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("use a time above 0, such as 500ms, 2s or 5m")
	}
	return d, nil
}

// seconds is a duration as the API gives it.
type seconds time.Duration

func (s *seconds) UnmarshalJSON(data []byte) error {
	var x float64
	err := json.Unmarshal(data, &x)
	*s = seconds(math.Ceil(x * float64(time.Second)))
	return err
}

func parseConfidence(text string) (float64, error) {
	if perCent, ok := strings.CutSuffix(text, "%"); ok {
		text = strings.TrimSpace(perCent) + "e-2" // the same bits as the decimal, which dividing would not give
	}
	return number("use a probability above 0 and below 1, such as 0.9 or 90%", func(p float64) bool { return p > 0 && p < 1 })(text)
}

func (r *Request) parseDeadline(text string) error {
	text = strings.TrimSpace(text)
	switch t, isTime := parseAmount(text); {
	case isTime:
		r.Options.Deadline, r.deadlineDate = &t, ""
	case calendar.IsDate(text):
		r.Options.Deadline, r.deadlineDate = nil, text
	default:
		return errors.New(`use a number from 0 up: the time from now, in the unit of the shop's times; or a date, as "2027-03-05 16:00"`)
	}
	return nil
}

func parseLaw(text string) (dist.Law, error) {
	if text == "" {
		return dist.Law{}, errors.New("name a law, such as fixed, exponential or lognormal:cv=0.25")
	}
	law, err := dist.Parse(text)
	return law, cause(err)
}

// cause strips an error of the text or the file that it quotes, which the caller gives.
func cause(err error) error { return cmp.Or(errors.Unwrap(err), err) }

func parseObjectives(list []objective.Objective, text string) ([]objective.Objective, error) {
	for part := range strings.SplitSeq(text, ",") {
		o, err := objective.Parse(part)
		if err != nil {
			return nil, cause(err)
		}
		if slices.Contains(list, o) {
			return nil, fmt.Errorf("%s is given twice; name each objective once", o)
		}
		list = append(list, o)
	}
	return list, nil
}

func parseMethod(text string) (string, error) {
	name := strings.ToLower(text)
	_, err := findMethod(name)
	return name, err
}

func findMethod(name string) (flowcast.Method, error) {
	var names []string
	for _, m := range flowcast.Methods() {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return flowcast.Method{}, fmt.Errorf("there is no method %q; use %s or one of %s", name, names[0], strings.Join(names[1:], ", "))
}

func (r *Request) parseParam(text string) (map[string]float64, error) {
	name, digits, _ := strings.Cut(text, "=")
	name = strings.ToLower(strings.TrimSpace(name))
	value, err := number("", func(float64) bool { return true })(digits)
	if name == "" || err != nil {
		return nil, problem.Phrase("use one name and a number, as in %v, and repeat the %s for more",
			named("param").To("population=100"), r.Noun)
	}
	if _, twice := r.Options.Params[name]; twice {
		return nil, fmt.Errorf("%s is given twice; keep one", name)
	}
	params := map[string]float64{name: value}
	maps.Copy(params, r.Options.Params)
	return params, nil
}

func parseColumn(list []shopfile.Column, text string) ([]shopfile.Column, error) {
	role, name, _ := strings.Cut(text, "=")
	column := shopfile.Column{Name: strings.TrimSpace(name), Role: strings.TrimSpace(role)}
	if column.Name == "" {
		return nil, errors.New("use ROLE=NAME, as in due=Liefertermin")
	}
	return append(list, column), nil
}

// roles are columns as the API gives them: a role for each heading or number.
type roles []shopfile.Column

func (list *roles) UnmarshalJSON(data []byte) error {
	var byName map[string]string
	err := json.Unmarshal(data, &byName)
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		*list = append(*list, shopfile.Column{Name: name, Role: byName[name]})
	}
	return err
}

func parseColumnNames(list []string, text string) ([]string, error) {
	names, err := sheet.SplitList(text)
	if err != nil || len(names) == 0 {
		return nil, errors.New(`use names with commas between, and "quotes" around one that holds a comma`)
	}
	return append(list, names...), nil
}

// sideTable names a table of one kind, whose file is read with the shop's.
func sideTable(o *shopfile.Options, kind string) Value {
	return extended(&o.Tables, func(list []shopfile.Table, text string) ([]shopfile.Table, error) {
		table := shopfile.Table{Kind: kind, Name: text}
		if stage, path, found := strings.Cut(text, "="); found && kind == "setups" {
			if _, err := os.Stat(text); err != nil { // a file's own name may hold a =
				table.Stage, table.Name = strings.TrimSpace(stage), strings.TrimSpace(path)
			}
		}
		if table.Name == "" || table.Name == StandardStream {
			return nil, errors.New("name a file")
		}
		return append(list, table), nil
	})
}

// cutLast gives all of text as after where it holds no separator.
func cutLast(text, separator string) (before, after string) {
	at := strings.LastIndex(text, separator)
	return strings.TrimSpace(text[:max(at, 0)]), strings.TrimSpace(text[at+1:])
}
