package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// span runs from one count up to another: of seconds, milliseconds or days, as its use says.
type span struct{ from, to int64 }

// merged sorts spans and joins those that overlap or touch, in place.
func merged(spans []span) []span {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	out := spans[:0]
	for _, s := range spans {
		if last := len(out) - 1; last >= 0 && s.from <= out[last].to {
			out[last].to = max(out[last].to, s.to)
		} else {
			out = append(out, s)
		}
	}
	return out
}

// Week holds the shifts that begin on each day from Monday, in seconds from that
// day's midnight. A night shift ends after 24 hours.
type Week [7][]span

var wholeWeek = Week(slices.Repeat([][]span{{{0, day}}}, 7))

func (w *Week) equal(other *Week) bool { return slices.EqualFunc(w[:], other[:], slices.Equal) }

const shiftsExample = `"Mon-Fri 06:00-14:00,14:30-22:00; Sat 08:00-12:00"`

var (
	shiftHours = regexp.MustCompile(`^(\d\d?)(?:[:.](\d\d))?(?: ?` + halfPattern + `)? ?- ` +
		`?(\d\d?)(?:[:.](\d\d))?(?: ?` + halfPattern + `| ?uhr| ?h)?`)
	shiftDays  = regexp.MustCompile(`^([a-z]+)\.?(?: ?- ?([a-z]+)\.?)?:?`)
	rangeWords = strings.NewReplacer(" to ", "-", " bis ", "-", " a ", "-")
)

// ParseShifts reads groups such as "Mon-Fri 06:00-14:00,14:30-22:00; Sat 08:00-12:00".
// Days without hours are whole days, and hours without days are for every day.
// Empty text and "24/7" are always open.
func ParseShifts(text string) (Week, error) {
	var w Week
	if text == "" || strings.TrimSpace(text) == "24/7" {
		text = "Mon-Sun"
	}
	for group := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == '\n' }) {
		if err := w.add(rangeWords.Replace(plain(group))); err != nil {
			return Week{}, problem.New(problem.Invalid, "",
				"the shift %.80q cannot be read: %w: write as in %s", strings.TrimSpace(group), err, shiftsExample)
		}
	}
	if !slices.ContainsFunc(w[:], func(shifts []span) bool { return len(shifts) > 0 }) {
		return Week{}, problem.New(problem.Invalid, "", "the shifts %.80q have no working hours: give some, as in %s", text, shiftsExample)
	}
	for d := range w {
		w[d] = merged(w[d])
	}
	return w, nil
}

// add reads days and then their hours, as often as they follow one another.
func (w *Week) add(text string) error {
	for text = skipCommas(text); text != ""; {
		days, rest, err := readDays(text)
		if err != nil {
			return err
		}
		hours, rest, err := readHours(rest)
		switch {
		case err != nil:
			return err
		case rest == text || len(hours) == 0 && rest != "":
			return fmt.Errorf("%.30q is neither days nor hours from one time to another", rest)
		case len(hours) == 0:
			hours = []span{{0, day}}
		}
		for d := range w {
			if days[d] || days == [7]bool{} {
				w[d] = append(w[d], hours...)
			}
		}
		text = rest
	}
	return nil
}

func skipCommas(text string) string { return strings.TrimLeft(text, " ,") }

func readDays(text string) (days [7]bool, rest string, err error) {
	for m := shiftDays.FindStringSubmatch(text); m != nil; m = shiftDays.FindStringSubmatch(text) {
		text = skipCommas(text[len(m[0]):])
		var ends [2]int
		for i, name := range []string{m[1], cmp.Or(m[2], m[1])} {
			var ok bool
			ends[i], ok = weekdays[name]
			if !ok {
				return days, "", fmt.Errorf("%.30q is not a day of the week", name)
			}
		}
		// "do" is Donnerstag, but domingo after a Spanish day.
		if m[2] == "do" && slices.Contains([]string{"lu", "ma", "ju", "vi", "sa"}, m[1]) {
			ends[1] = 6
		}
		for d := ends[0]; d != ends[1]; d = (d + 1) % 7 {
			days[d] = true
		}
		days[ends[1]] = true
	}
	return days, text, nil
}

func readHours(text string) (hours []span, rest string, err error) {
	for m := shiftHours.FindStringSubmatch(text); m != nil; m = shiftHours.FindStringSubmatch(text) {
		text = text[len(m[0]):]
		from, okFrom := timeOfDay(m[1], m[2], m[3])
		to, okTo := timeOfDay(m[4], m[5], m[6])
		switch {
		case !okFrom || !okTo || from == day || text != "" && text == skipCommas(text):
			return nil, "", errors.New("a time of day is from 00:00 to 24:00, and no shift begins at 24:00")
		case (m[3] == "") != (m[6] == ""):
			return nil, "", errors.New("am or pm must follow both times or neither")
		case from == to:
			return nil, "", errors.New("it ends when it begins, so it has no working hours (a whole day is 00:00-24:00)")
		case to < from && m[2]+m[3]+m[5] == "" && from <= day/2:
			return nil, "", fmt.Errorf("%q could end that afternoon or the next morning", m[0])
		case to < from:
			to += day
		}
		hours, text = append(hours, span{from, to}), skipCommas(text)
	}
	return hours, text, nil
}

func timeOfDay(hour, minute, half string) (seconds int64, ok bool) {
	h, m := digits(hour), digits(minute)
	if half != "" {
		if h < 1 || h > 12 {
			return 0, false
		}
		h %= 12
		if half == "p" {
			h += 12
		}
	}
	seconds = int64(3600*h + 60*m)
	return seconds, m < 60 && seconds <= day
}

// within returns the open hours between the midnights of weekday d, from its
// own shifts and from those of the night before, as far as each is worked.
func (w *Week) within(d int, own, before bool) []span {
	var open []span
	for _, s := range w[d] {
		if own {
			open = append(open, span{s.from, min(s.to, day)})
		}
	}
	if end := w.overrun((d + 6) % 7); before && end > 0 {
		open = append(open, span{0, end})
	}
	return merged(open)
}

// overrun is how far the shifts of weekday d reach into the next day.
func (w *Week) overrun(d int) int64 {
	if len(w[d]) == 0 {
		return 0
	}
	return max(0, w[d][len(w[d])-1].to-day)
}

// wholeDays counts the days that are open from midnight to midnight, and
// reports whether the others are closed.
func (w *Week) wholeDays() (n int, only bool) {
	only = true
	for d := range w {
		open := w.within(d, true, true)
		if slices.Equal(open, []span{{0, day}}) {
			n++
		} else if len(open) > 0 {
			only = false
		}
	}
	return n, only
}
