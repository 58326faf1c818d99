package calendar

import (
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// Order says how to read a date such as 03/04/2027.
type Order uint8

// With AnyOrder the dates themselves must settle it.
const (
	AnyOrder Order = iota
	DayFirst
	MonthFirst
)

var datesOption = problem.Setting{Field: "dates"}

// ParseOrder reads day-first or month-first. Empty text is AnyOrder.
func ParseOrder(text string) (Order, error) {
	for _, o := range []Order{AnyOrder, DayFirst, MonthFirst} {
		if strings.EqualFold(text, o.String()) {
			return o, nil
		}
	}
	return AnyOrder, problem.New(problem.Invalid, datesOption.Field,
		"%.60q is not an order of dates: write day-first or month-first", text)
}

func (o Order) String() string { return [...]string{"", "day-first", "month-first"}[o] }

// ColumnError is a fault in one of the texts given to ParseDates. Its message
// quotes the text, and leaves the place to the caller.
type ColumnError struct {
	Index int
	Err   error
}

func (e *ColumnError) Error() string { return e.Err.Error() }
func (e *ColumnError) Unwrap() error { return e.Err }

// IsDate reports whether text has the shape of a date, though perhaps of one
// that does not exist. No number has.
func IsDate(text string) bool {
	_, ok := spell(text)
	return ok
}

// ParseDate reads one date as ParseDates does.
func ParseDate(text string, order Order) (Date, error) {
	dates, err := ParseDates([]string{text}, order)
	if err != nil {
		return Date{}, err
	}
	return dates[0], nil
}

// ParseDates reads a column of dates; a blank text is no date. Whether day or
// month comes first is settled by order, else by a number above 12 anywhere in
// the column, else by dots, which mean day first. Every error is a *ColumnError.
func ParseDates(texts []string, order Order) ([]Date, error) {
	spelled := make([]spelling, len(texts))
	witness := -1 // the text that settled the order
	given := order != AnyOrder
	for i, text := range texts {
		if strings.TrimSpace(text) == "" {
			continue
		}
		var ok bool
		spelled[i], ok = spell(text)
		if !ok {
			return nil, &ColumnError{i, problem.New(problem.Invalid, "",
				"%.60q is not a date: write one such as 2027-03-01, or 2027-03-01 08:00 with a time of day", text)}
		}
		switch shown := spelled[i].order(); {
		case shown == AnyOrder || shown == order:
		case given:
			return nil, &ColumnError{i, problem.New(problem.Conflict, "",
				"%.60q cannot be read %v: correct it, or use %v", text, order, datesOption.To(shown.String()))}
		case witness >= 0:
			return nil, &ColumnError{i, problem.New(problem.Conflict, "",
				"%.60q is %v, but %.60q is %v: write all dates in one way", text, shown, texts[witness], order)}
		default:
			order, witness = shown, i
		}
	}
	dates := make([]Date, len(texts))
	for i, s := range spelled {
		if s.detail == none {
			continue
		}
		if s.swappable && order == AnyOrder && !s.dotted && s.day != s.month && max(s.day, s.month) <= 12 {
			return nil, &ColumnError{i, problem.New(problem.Ambiguous, "",
				"in %.60q day and month could be swapped: say which comes first, with %v or %v",
				texts[i], datesOption.To("day-first"), datesOption.To("month-first"))}
		}
		if s.swappable && order == MonthFirst {
			s.day, s.month = s.month, s.day
		}
		var err error
		if dates[i], err = s.date(); err != nil {
			return nil, &ColumnError{i, problem.New(problem.Invalid, "", "%.60q %w: correct it", texts[i], err)}
		}
	}
	return dates, nil
}
