package cli

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
)

// clockFlags tie the shop to real dates. Their dates are read once all flags are
// known, as --dates may come last.
type clockFlags struct {
	start, unit, zone string
	shifts, holidays  []forFactory
	order             calendar.Order
}

// forFactory is the value of a flag that may begin with a factory's name.
type forFactory struct{ factory, text string }

func splitFactory(text string) forFactory {
	factory, text := cutLast(text, "=")
	return forFactory{factory, text}
}

func (f *clockFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.start, "start", func(text string) (string, error) {
		if text != "now" && !calendar.IsDate(text) {
			return "", errors.New(`use a date such as "2027-03-01 08:00", or now`)
		}
		return text, nil
	}, "the `DATE` of time 0, as \"2027-03-01 08:00\" or now")
	parsed(flags, &f.unit, "unit", func(text string) (string, error) {
		_, err := calendar.ParseUnit(text)
		return text, err
	}, "the `UNIT` of the times: seconds, minutes, hours, days, or as 8h")
	parsed(flags, &f.zone, "zone", func(text string) (string, error) {
		_, err := calendar.ParseZone(text)
		return text, err
	}, "the time `ZONE`, as Europe/Berlin (default: no clock changes)")
	parsed(flags, &f.shifts, "shifts", func(text string) ([]forFactory, error) {
		given := splitFactory(text)
		_, err := calendar.ParseShifts(cmp.Or(given.text, " ")) // empty text would mean always open
		return append(f.shifts, given), err
	}, "the working `HOURS`, as \"Mon-Fri 06:00-14:00\" or \"North=Sat 8-12\"")
	parsed(flags, &f.holidays, "holidays", func(text string) ([]forFactory, error) {
		return append(f.holidays, splitFactory(text)), nil
	}, "days off, a `LIST` as 2027-03-26,2027-12-24..2028-01-02")
	parsed(flags, &f.order, "dates", calendar.ParseOrder, "the `ORDER` of a date such as 03/04/2027: day-first or month-first")
}

// date reads the date in a flag.
func (f *clockFlags) date(flag, text string) (shop.Date, error) {
	d, err := calendar.ParseDate(text, f.order)
	if err != nil {
		return "", badInput("%s: %w", flag, err)
	}
	return shop.Date(d.String()), nil
}

// apply replaces the file's clock and shifts, and adds to its holidays.
func (f *clockFlags) apply(s *shop.Shop) (err error) {
	start := shop.DateAt(time.Now().Truncate(time.Minute))
	if f.start != "now" {
		if start, err = f.date("--start", f.start); err != nil {
			return err
		}
	}
	parts := s.Split()
	for _, part := range append([]*shop.Shop{s}, s.Factories...) {
		own := part.Clock
		part.Clock = shop.Clock{Start: cmp.Or(start, own.Start), Unit: cmp.Or(f.unit, own.Unit), Zone: cmp.Or(f.zone, own.Zone)}
	}
	shifts, err := byFactory(s, "--shifts", f.shifts)
	if err != nil {
		return err
	}
	holidays, err := byFactory(s, "--holidays", f.holidays)
	if err != nil {
		return err
	}
	for i, factory := range ownShops(s) {
		factory.Calendar.Shifts = cmp.Or(strings.Join(shifts[i], "; "), strings.Join(shifts[allFactories], "; "), factory.Calendar.Shifts)
		days, err := calendar.ParseHolidays(splitDates(slices.Concat(holidays[allFactories], holidays[i])), f.order)
		if err != nil {
			return badInput("--holidays: %w", err)
		}
		if len(days) > 0 {
			factory.Calendar.Holidays = slices.Concat(parts[i].Calendar.Holidays, days)
		}
	}
	return nil
}

const allFactories = -1

func byFactory(s *shop.Shop, flag string, values []forFactory) (texts map[int][]string, err error) {
	texts = map[int][]string{}
	for _, v := range values {
		i := allFactories
		if v.factory != "" {
			if i, err = findFactory(s, flag, v.factory); err != nil {
				return nil, err
			}
		}
		texts[i] = append(texts[i], v.text)
	}
	return texts, nil
}

// ownShops lists the factories themselves, where Split gives copies.
func ownShops(s *shop.Shop) []*shop.Shop {
	if len(s.Factories) == 0 {
		return []*shop.Shop{s}
	}
	return s.Factories
}

var yearAfterComma = regexp.MustCompile(`,\s*(\d{4})(\s|\.\.|,|;|$)`)

// splitDates cuts lists at commas, semicolons and line ends, but not within March 26, 2027.
func splitDates(lists []string) (dates []string) {
	text := yearAfterComma.ReplaceAllString(strings.Join(lists, ";"), " $1$2")
	for date := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;\n", r) }) {
		if date = strings.TrimSpace(date); date != "" {
			dates = append(dates, date)
		}
	}
	return dates
}
