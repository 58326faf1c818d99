package request

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// verb says what an edit does with the list that the shop has. A [clearing] empties it.
type verb int

const (
	add verb = iota
	replace
)

// calendarEdit is one value given for shifts or holidays.
type calendarEdit struct {
	// setting is the name under which it was given.
	setting string
	verb    verb
	// factory is empty where it is for all.
	factory string
	text    string
}

func (e calendarEdit) replacesAll() bool { return e.verb == replace && e.factory == "" }

func (e *edits) editShifts(setting string, v verb) Value {
	return extended(&e.shifts, func(list []calendarEdit, text string) ([]calendarEdit, error) {
		factory, hours := cutLast(text, "=")
		_, err := calendar.ParseShifts(cmp.Or(hours, " ")) // empty text would mean always open
		return append(list, calendarEdit{setting, v, factory, hours}), err
	}).asText()
}

func (e *edits) editHolidays(setting string, v verb) Value {
	return extended(&e.holidays, func(list []calendarEdit, text string) ([]calendarEdit, error) {
		factory, days := cutLast(text, "=")
		if v == replace && len(splitDates(days)) == 0 {
			return nil, problem.Phrase("name a day, as in 2027-03-26, or use %v for none", named("clear").To("holidays"))
		}
		return append(list, calendarEdit{setting, v, factory, days}), nil
	}).asText()
}

// checkStart leaves the reading for later, as the order of day and month may be given after it.
func checkStart(text string) (shop.Date, error) {
	if text != "now" && !calendar.IsDate(text) {
		return "", errors.New(`use a date such as "2027-03-01 08:00", or now`)
	}
	return shop.Date(text), nil
}

func parseDateOrder(text string) (string, error) {
	order, err := calendar.ParseOrder(text)
	return order.String(), err
}

// dateOrder leaves a wrong order for the reading of the file to refuse.
func (r *Request) dateOrder() calendar.Order {
	order, _ := calendar.ParseOrder(r.Read.Dates)
	return order
}

// date reads the date that a setting gives.
func (r *Request) date(setting, text string) (shop.Date, error) {
	d, err := calendar.ParseDate(text, r.dateOrder())
	if err == nil && text != "" && d.String() == "" {
		err = errors.New("it is blank; give a date, or leave it out")
	}
	if err != nil {
		return "", problem.New("", named(setting).Field, "%v: %w", named(setting), err)
	}
	return shop.Date(d.String()), nil
}

// setClock sets it in every factory, as it is one for all.
func (r *Request) setClock(source *shopfile.Source) (err error) {
	c := r.edits.clock
	if c.Start == "now" {
		c.Start = shop.DateAt(time.Now().Truncate(time.Minute))
	} else if c.Start, err = r.date("start", string(c.Start)); err != nil {
		return err
	}
	for _, part := range shopAndFactories(source.Shop) {
		own := part.Clock
		part.Clock = shop.Clock{Start: cmp.Or(c.Start, own.Start), Unit: cmp.Or(c.Unit, own.Unit), Zone: cmp.Or(c.Zone, own.Zone)}
	}
	return nil
}

// findCalendarFactories spells each edit's factory as the shop does.
func (r *Request) findCalendarFactories(source *shopfile.Source) error {
	for _, list := range [][]calendarEdit{r.edits.shifts, r.edits.holidays} {
		for k, edit := range list {
			if edit.factory == "" {
				continue
			}
			i, err := findFactory(source.Shop, edit.setting, edit.factory)
			if err != nil {
				return err
			}
			list[k].factory = source.Shop.FactoryName(i)
		}
	}
	return nil
}

func (r *Request) editCalendars(source *shopfile.Source) error {
	s, shifts, holidays := source.Shop, r.edits.shifts, r.edits.holidays
	if r.KeepOwnCalendars && len(s.Factories) > 0 {
		// What replaces for all goes to the calendar of the whole shop, which only factories without their own follow.
		if err := r.editCalendar(s, s, chosen(shifts, replace, ""), chosen(holidays, replace, "")); err != nil {
			return err
		}
		r.warnUnfollowed(s, shifts, func(f *shop.Shop) bool { return f.Calendar.Shifts == "" })
		r.warnUnfollowed(s, holidays, func(f *shop.Shop) bool { return len(f.Calendar.Holidays) == 0 })
		shifts, holidays = slices.DeleteFunc(shifts, calendarEdit.replacesAll), slices.DeleteFunc(holidays, calendarEdit.replacesAll)
	}
	parts := s.Split()
	for i, factory := range ownShops(s) {
		name := s.FactoryName(i)
		if err := r.editCalendar(factory, parts[i], forFactory(shifts, name), forFactory(holidays, name)); err != nil {
			return err
		}
	}
	return nil
}

// warnUnfollowed warns where the edits replace a part of the whole shop's calendar that no factory follows.
func (r *Request) warnUnfollowed(s *shop.Shop, all []calendarEdit, follows func(*shop.Shop) bool) {
	if i := slices.IndexFunc(all, calendarEdit.replacesAll); i >= 0 && !slices.ContainsFunc(s.Factories, follows) {
		r.warn("%v has no effect, as every factory has its own; to replace one's, write its name and = first", named(all[i].setting))
	}
}

// chosen returns the edits that have this verb and this factory.
func chosen(all []calendarEdit, v verb, factory string) []calendarEdit {
	return slices.DeleteFunc(slices.Clone(all), func(e calendarEdit) bool { return e.verb != v || e.factory != factory })
}

// forFactory returns the edits that apply to a factory, those that replace first. Its own replace in place of those for all.
func forFactory(all []calendarEdit, name string) []calendarEdit {
	replacing := chosen(all, replace, name)
	if len(replacing) == 0 {
		replacing = chosen(all, replace, "")
	}
	return slices.Concat(replacing, chosen(all, add, ""), chosen(all, add, name))
}

// editCalendar changes the calendar of s. Edits that only add begin from that of inForce, which holds what s inherits.
func (r *Request) editCalendar(s, inForce *shop.Shop, shifts, holidays []calendarEdit) error {
	switch {
	case len(shifts) == 0:
	case shifts[0].verb == replace:
		s.Calendar.Shifts = joinEdits(shifts)
	case inForce.Calendar.Shifts != "":
		s.Calendar.Shifts = inForce.Calendar.Shifts + "; " + joinEdits(shifts)
	default:
		r.warn("%v has no effect on %s, which has no shifts and so works all hours; give its hours with %v",
			named(shifts[0].setting), cmp.Or(inForce.Name, "the shop"), named("shifts"))
	}
	if len(holidays) == 0 {
		return nil
	}
	days, err := calendar.ParseHolidays(splitDates(joinEdits(holidays)), r.dateOrder())
	switch setting := named(holidays[0].setting); {
	case err != nil:
		return problem.New("", setting.Field, "%v: %w", setting, err)
	case holidays[0].verb == replace:
		s.Calendar.Holidays = days
	case len(days) > 0:
		s.Calendar.Holidays = slices.Concat(inForce.Calendar.Holidays, days)
	}
	return nil
}

func joinEdits(list []calendarEdit) string {
	texts := make([]string, len(list))
	for i, edit := range list {
		texts[i] = edit.text
	}
	return strings.Join(texts, "; ")
}

var yearAfterComma = regexp.MustCompile(`,\s*(\d{4})(\s|\.\.|,|;|$)`)

// splitDates cuts a list at commas, semicolons and line ends, but not within March 26, 2027.
func splitDates(list string) (dates []string) {
	list = yearAfterComma.ReplaceAllString(list, " $1$2")
	for date := range strings.FieldsFuncSeq(list, func(r rune) bool { return strings.ContainsRune(",;\n", r) }) {
		if strings.TrimSpace(date) != "" {
			dates = append(dates, strings.TrimSpace(date))
		}
	}
	return dates
}
