package calendar

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/problem"
)

var timeOfDayAlone = regexp.MustCompile(`(?i)^\d\d?:\d\d(:\d\d)?( ?[ap]m)?$`)

// IsTimeOfDay reports whether text is a time such as 14:30, with no day.
func IsTimeOfDay(text string) bool { return timeOfDayAlone.MatchString(strings.TrimSpace(text)) }

// ParseSpans reads stretches of time, each given by two texts in turn, as ParseDates does. An end that
// is a time of day alone is on the day of the beginning, and a day with no end is that whole day.
// Two blank texts give no dates. Every error is a *ColumnError.
func ParseSpans(texts []string, order Order) ([]Date, error) {
	withDays := make([]string, len(texts))
	for i, text := range texts {
		if i%2 == 0 || !IsTimeOfDay(text) {
			withDays[i] = text
		}
	}
	dates, err := ParseDates(withDays, order)
	if err != nil {
		return nil, err
	}
	for i := 0; i+1 < len(dates); i += 2 {
		if dates[i+1], err = spanEnd(dates[i], dates[i+1], texts[i+1]); err != nil {
			return nil, &ColumnError{i + 1, err}
		}
	}
	return dates, nil
}

// spanEnd completes and checks the end of a span.
func spanEnd(from, to Date, text string) (_ Date, err error) {
	if IsTimeOfDay(text) && !from.IsZero() {
		if to, err = ParseDate(from.day()+" "+strings.TrimSpace(text), AnyOrder); err != nil {
			return to, err
		}
		if from.detail == withOffset {
			to.detail, to.offset = withOffset, from.offset
		}
	}
	switch {
	case from.IsZero() && strings.TrimSpace(text) != "":
		return to, problem.New(problem.Missing, "", "there is an end but no beginning: give both")
	case from.HasTime() && to.IsZero():
		return to, problem.New(problem.Missing, "", "it begins at a time of day, and has no end: give one, or the day alone for all of it")
	case !to.IsZero() && endsTooSoon(from, to):
		return to, problem.New(problem.Invalid, "", "it ends at %v, which is not after its beginning at %v: "+
			"put the earlier one first, and give the end its day if it is past midnight", to, from)
	}
	return cmp.Or(to, from), nil
}

func (d Date) day() string { return time.Unix(d.wall, 0).UTC().Format(time.DateOnly) }

// endsTooSoon leaves open what only the shop's zone and shifts can settle.
func endsTooSoon(from, to Date) bool {
	if from.HasTime() && to.HasTime() && (from.detail == withOffset) == (to.detail == withOffset) {
		return to.wall-int64(to.offset) <= from.wall-int64(from.offset)
	}
	return to.day() < from.day()
}
