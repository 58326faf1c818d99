package generate

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Range is the whole numbers from Low to High, both included. Its text is
// "1-99", or one number.
type Range struct{ Low, High int }

// Machines has one range for all stages, or one for each. Each stage draws its
// number of machines from its range. Its text is "3", "3,2,3" or "2-4"; JSON and
// YAML may also give a number or a list.
type Machines []Range

func (r Range) within(what string, least, most int) error {
	return cmp.Or(within("the least "+what, r.Low, least, most), within("the largest "+what, r.High, r.Low, most))
}

func (m Machines) check(stages int) error {
	if len(m) != 1 && len(m) != stages {
		return fmt.Errorf("there are %d numbers of machines for %d stages: give one for each stage, or one for all", len(m), stages)
	}
	for _, r := range m {
		if err := r.within("number of machines", 1, maxMachines); err != nil {
			return err
		}
	}
	return nil
}

// ParseRange reads a range. It refuses 0 alone, which would stand for the default.
func ParseRange(text string) (Range, error) {
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	low, errLow := strconv.Atoi(strings.TrimSpace(from))
	high, errHigh := strconv.Atoi(strings.TrimSpace(to))
	if errLow != nil || errHigh != nil || high < max(low, 1) {
		return Range{}, errors.New("use a whole number above 0, or a range with its smaller end first, as in 2-4")
	}
	return Range{low, high}, nil
}

// ParseMachines reads ranges with commas between.
func ParseMachines(text string) (Machines, error) {
	var m Machines
	for part := range strings.SplitSeq(text, ",") {
		r, err := ParseRange(part)
		if err != nil {
			return nil, fmt.Errorf("%w, or one of these for each stage, as in 3,2,3", err)
		}
		m = append(m, r)
	}
	return m, nil
}

func (r Range) String() string {
	if r.Low == r.High {
		return strconv.Itoa(r.Low)
	}
	return fmt.Sprintf("%d-%d", r.Low, r.High)
}

func (m Machines) String() string { return join(m) }

func join[T any](list []T) string {
	parts := make([]string, len(list))
	for i, x := range list {
		parts[i] = fmt.Sprint(x)
	}
	return strings.Join(parts, ",")
}

// MarshalText writes the form that [ParseRange] reads.
func (r Range) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// MarshalText writes the form that [ParseMachines] reads.
func (m Machines) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalJSON reads a number or a text.
func (r *Range) UnmarshalJSON(data []byte) error { return r.UnmarshalYAML(fromJSON(data)) }

// UnmarshalJSON reads a number, a text or a list of them.
func (m *Machines) UnmarshalJSON(data []byte) error { return m.UnmarshalYAML(fromJSON(data)) }

// UnmarshalYAML reads a number or a text.
func (r *Range) UnmarshalYAML(decode func(any) error) error { return unmarshal(r, decode, ParseRange) }

// UnmarshalYAML reads a number, a text or a list of them.
func (m *Machines) UnmarshalYAML(decode func(any) error) error {
	return unmarshal(m, decode, ParseMachines)
}

func fromJSON(data []byte) func(any) error {
	return func(target any) error {
		d := json.NewDecoder(strings.NewReader(string(data)))
		d.UseNumber() // or a million would print as 1e+06
		return d.Decode(target)
	}
}

func unmarshal[T any](target *T, decode func(any) error, parse func(string) (T, error)) error {
	var value any
	if err := decode(&value); err != nil || value == nil {
		return err
	}
	text := fmt.Sprint(value)
	if list, ok := value.([]any); ok {
		text = join(list)
	}
	parsed, err := parse(text)
	if err != nil {
		return fmt.Errorf("%q: %w", text, err)
	}
	*target = parsed
	return nil
}
