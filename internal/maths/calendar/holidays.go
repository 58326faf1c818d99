package calendar

import (
	"errors"
	"fmt"
	"regexp"
	"sort"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

var holidayRange = regexp.MustCompile(`(?i)\s*\.{2,3}\s*|\s+(?:-|–|to|bis|al?)\s+`)

// ParseHolidays reads days and ranges such as "24.12.2027..2.1.2028", in any
// spelling, and returns each in the form that shop.Calendar holds:
// 2027-12-24 or 2027-12-24..2028-01-02. Every error is a *ColumnError.
func ParseHolidays(texts []string, order Order) ([]string, error) {
	days, err := holidayEnds(texts, order)
	if err != nil {
		return nil, err
	}
	out := make([]string, len(texts))
	for i := range out {
		out[i] = days[2*i].String()
		if days[2*i] != days[2*i+1] {
			out[i] += ".." + days[2*i+1].String()
		}
	}
	return out, nil
}

// holidayEnds returns the first and the last day of each text.
func holidayEnds(texts []string, order Order) ([]Date, error) {
	ends := make([]string, 0, 2*len(texts))
	for _, text := range texts {
		parts := holidayRange.Split(text, 2)
		ends = append(ends, parts[0], parts[len(parts)-1])
	}
	days, err := ParseDates(ends, order)
	if fault, ok := errors.AsType[*ColumnError](err); ok {
		return nil, &ColumnError{fault.Index / 2, fmt.Errorf("the holiday %w", fault.Err)}
	}
	for i, text := range texts {
		switch first, last := days[2*i], days[2*i+1]; {
		case first.detail != dayOnly || last.detail != dayOnly:
			return nil, &ColumnError{i, problem.New(problem.Invalid, "",
				"the holiday %.60q is not whole days: write 2027-03-26, or 2027-12-24..2028-01-02 for a range", text)}
		case last.wall < first.wall:
			return nil, &ColumnError{i, problem.New(problem.Invalid, "", "the holiday %.60q ends before it begins: swap its dates", text)}
		}
	}
	return days, nil
}

// holidays are sorted spans of civil days.
type holidays []span

func readHolidays(texts []string) (holidays, error) {
	for _, text := range texts {
		first, last, _ := strings.Cut(text, "..")
		if !isoShape.MatchString(first) || last != "" && !isoShape.MatchString(last) {
			return nil, problem.New(problem.Invalid, "",
				"the holiday %.60q is not in ISO form: write 2027-03-26, or 2027-12-24..2028-01-02 for a range", text)
		}
	}
	days, err := holidayEnds(texts, AnyOrder)
	if err != nil {
		return nil, err
	}
	var spans []span
	for i := range texts {
		spans = append(spans, span{days[2*i].wall / day, days[2*i+1].wall/day + 1})
	}
	return merged(spans), nil
}

func (h holidays) has(civil int64) bool {
	i := sort.Search(len(h), func(i int) bool { return h[i].to > civil })
	return i < len(h) && h[i].from <= civil
}
