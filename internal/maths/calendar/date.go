// Package calendar reads dates, shifts and holidays, and maps working time to
// moments and back.
package calendar

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/problem"
)

const (
	day = 24 * 60 * 60 // seconds
	// Spreadsheets begin in 1900, and RFC 3339 ends with 9999.
	firstYear, lastYear = 1900, 9999
)

// Date is a reading of a wall clock. The zero value means none.
type Date struct {
	wall   int64 // seconds since 1970-01-01 00:00 on that clock
	offset int   // seconds east of UTC
	detail detail
}

type detail uint8

const (
	none detail = iota
	dayOnly
	withTime
	withOffset
)

// IsZero reports whether d is no date.
func (d Date) IsZero() bool { return d.detail == none }

// HasTime reports whether d has a time of day.
func (d Date) HasTime() bool { return d.detail >= withTime }

// String returns the text that shop.Date holds and ParseISO reads: empty for no date.
func (d Date) String() string {
	t := time.Unix(d.wall, 0).UTC()
	switch {
	case d.detail == none:
		return ""
	case d.detail == dayOnly:
		return t.Format(time.DateOnly)
	case d.detail == withOffset:
		return time.Unix(d.wall-int64(d.offset), 0).In(time.FixedZone("", d.offset)).Format(time.RFC3339)
	case t.Second() == 0:
		return t.Format("2006-01-02T15:04")
	}
	return t.Format("2006-01-02T15:04:05")
}

var isoShape = regexp.MustCompile(`^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$`)

// ParseISO reads 2027-03-01, 2027-03-01T08:00 or 2027-03-01T08:00:00+01:00, with
// a T or a space. Empty text is no date.
func ParseISO(text string) (Date, error) {
	if text != "" && !isoShape.MatchString(text) {
		return Date{}, problem.New(problem.Invalid, "",
			"%.60q is not an ISO date: write 2027-03-01, or 2027-03-01T08:00 with a time of day", text)
	}
	// The two usual forms need no search among all the spellings.
	layout, kind := time.DateOnly, dayOnly
	if len(text) > len(layout) {
		layout, kind = "2006-01-02T15:04", withTime
	}
	if t, err := time.Parse(layout, text); err == nil && t.Year() >= firstYear {
		return Date{wall: t.Unix(), detail: kind}, nil
	}
	return ParseDate(text, AnyOrder)
}

// civilDay counts days from 1970-01-01.
func civilDay(year, month, dayOfMonth int) int64 {
	return time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC).Unix() / day
}

// weekday is 0 for Monday.
func weekday(civil int64) int { return int(civil + 3 - 7*floorDiv(civil+3, 7)) }

func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

var units = map[string]time.Duration{
	"s": time.Second, "sec": time.Second, "second": time.Second,
	"m": time.Minute, "min": time.Minute, "minute": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hour": time.Hour,
	"d": 24 * time.Hour, "day": 24 * time.Hour,
}

// ParseUnit reads seconds, minutes, hours, days, their short forms, or a length such as 8h or 7h30m.
func ParseUnit(text string) (time.Duration, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	if len(word) > 2 && units[strings.TrimSuffix(word, "s")] != 0 {
		word = strings.TrimSuffix(word, "s")
	}
	if unit := units[word]; unit != 0 {
		return unit, nil
	}
	if unit, err := time.ParseDuration(word); err == nil && unit >= time.Millisecond {
		return unit, nil
	}
	return 0, problem.New(problem.Invalid, "",
		"%.60q is not a unit of time: write seconds, minutes, hours, days, or a length such as 8h", text)
}

// digits reads what a pattern has matched as a few digits, or as nothing for 0.
func digits(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}
