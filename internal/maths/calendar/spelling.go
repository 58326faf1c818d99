package calendar

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// spelling is a date as it was written, not yet checked.
type spelling struct {
	year, month, day     int
	hour, minute, second int
	half                 string // "a", "p", or empty on a clock of 24 hours
	offset               int
	weekday              int // from 1, or 0 where none is named
	detail               detail
	// swappable says that day is only the first of two numbers, and month the second.
	swappable, dotted bool
}

const (
	halfPattern   = `([ap])\.? ?m\.?`
	offsetPattern = `(z|utc|gmt)?(?:([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?)?`
	longestDate   = 100 // bytes
)

var (
	clockTime = regexp.MustCompile(`^(.*\d)(?:t|[ ,]+(?:at |um |a las? )?)(\d\d?)` +
		`(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:` + halfPattern + `|uhr|h)?| ?(?:` + halfPattern + `|uhr)) ?` + offsetPattern + `$`)
	threeNumbers = regexp.MustCompile(`^(\d{1,4}) ?([-./]) ?(\d\d?) ?([-./]) ?(\d{1,4})\.?$`)
	wordOrNumber = regexp.MustCompile(`[a-z]+|\d+|[^ ,./-]`)
	leadingWord  = regexp.MustCompile(`^([a-z]+)[., ]+(.*)$`)
	fillers      = []string{"st", "nd", "rd", "th", "of", "the", "de", "del", "den", "º"}
)

func spell(text string) (spelling, bool) {
	s := spelling{detail: dayOnly}
	text = strings.TrimSpace(text)
	if len(text) > longestDate {
		return s, false
	}
	text = plain(text)
	if m := clockTime.FindStringSubmatch(text); m != nil {
		text, s.detail = m[1], withTime
		s.hour, s.minute, s.second, s.half = digits(m[2]), digits(m[3]), digits(m[4]), m[5]+m[6]
		if m[7] != "" || m[8] != "" {
			s.detail, s.offset = withOffset, offsetSeconds(m[8], m[9], m[10])
		}
	}
	if s.readDay(text) {
		return s, true
	}
	// The weekday is tried second, since "mar" is both March and martes.
	if m := leadingWord.FindStringSubmatch(text); m != nil {
		if w, ok := weekdays[m[1]]; ok && s.readDay(m[2]) {
			s.weekday = w + 1
			return s, true
		}
	}
	return s, false
}

func offsetSeconds(sign, hours, minutes string) int {
	seconds := 3600*digits(hours) + 60*digits(minutes)
	if sign == "-" {
		return -seconds
	}
	return seconds
}

func (s *spelling) readDay(text string) bool {
	if m := threeNumbers.FindStringSubmatch(text); m != nil {
		if m[2] != m[4] {
			return false
		}
		s.month = digits(m[3])
		if len(m[1]) == 4 {
			return s.set(m[5], m[1])
		}
		s.swappable, s.dotted = true, m[2] == "."
		return s.set(m[1], m[5])
	}
	parts := slices.DeleteFunc(wordOrNumber.FindAllString(text, -1), func(w string) bool { return slices.Contains(fillers, w) })
	at := slices.IndexFunc(parts, func(w string) bool { _, ok := months[w]; return ok })
	if len(parts) != 3 || at < 0 || at == 2 {
		return false
	}
	s.month = months[parts[at]] + 1
	parts = slices.Delete(parts, at, at+1)
	if at == 1 && len(parts[0]) == 4 {
		return s.set(parts[1], parts[0])
	}
	return s.set(parts[0], parts[1])
}

// set takes a year of two digits to be in this century.
func (s *spelling) set(dayOfMonth, year string) bool {
	s.day, s.year = digits(dayOfMonth), digits(year)
	if len(year) == 2 {
		s.year += 2000
	}
	return strings.Trim(dayOfMonth+year, "0123456789") == "" && len(dayOfMonth) <= 2 && (len(year) == 2 || len(year) == 4)
}

// order is the only order in which s can be read, if there is just one.
func (s *spelling) order() Order {
	switch {
	case s.swappable && s.day > 12 && s.month <= 12:
		return DayFirst
	case s.swappable && s.month > 12 && s.day <= 12:
		return MonthFirst
	}
	return AnyOrder
}

// date's error continues a sentence that begins with the text.
func (s *spelling) date() (Date, error) {
	t := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
	seconds := 3600*s.hour + 60*s.minute + s.second
	switch {
	case s.year < firstYear:
		return Date{}, fmt.Errorf("is before the year %d", firstYear)
	case int(t.Month()) != s.month || t.Day() != s.day:
		return Date{}, errors.New("is a day that does not exist")
	case s.weekday != 0 && s.weekday-1 != weekday(t.Unix()/day):
		return Date{}, fmt.Errorf("names the wrong weekday, since %s is a %v", t.Format("2 January 2006"), t.Weekday())
	case s.minute > 59 || s.second > 59 || seconds > day || s.half != "" && (s.hour < 1 || s.hour > 12):
		return Date{}, errors.New("has a time of day that does not exist")
	case s.half == "a" && s.hour == 12:
		seconds -= day / 2
	case s.half == "p" && s.hour < 12:
		seconds += day / 2
	}
	if t.Add(time.Duration(seconds)*time.Second).Year() > lastYear {
		return Date{}, fmt.Errorf("is after the year %d", lastYear)
	}
	return Date{wall: t.Unix() + int64(seconds), offset: s.offset, detail: s.detail}, nil
}
