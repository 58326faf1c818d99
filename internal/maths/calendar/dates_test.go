package calendar

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast/internal/problem"
)

var spellings = map[string][]string{
	"2027-03-01": {
		"2027-03-01", " 2027/3/1 ", "2027.03.01", "1.3.2027", "01.03.27", "1. 3. 2027", "1 Mar 2027", "1-Mar-27", "01MAR2027",
		"March 1, 2027", "Mar. 1st 2027", "the 1st of March 2027", "Monday, March 1, 2027", "2027-Mar-01", "1. März 2027", "1. Mrz. 27",
		"Mo., 01.03.2027", "1 de marzo de 2027", "lunes, 1º de marzo del 2027", "1\u00a0Mar\u00a02027",
	},
	"2027-03-02":       {"mar 2 2027", "mar, 2 mar 2027", "mar 02.03.2027"},
	"2027-03-25":       {"25/03/2027", "3/25/2027", "25-03-27", "03.25.2027"},
	"2027-04-04":       {"4/4/2027"},
	"2027-03-01T00:00": {"2027-03-01 00:00", "1 Mar 2027 12:00 AM", "2027-02-28 24:00"},
	"2027-03-01T12:00": {"1 Mar 2027 12pm", "1.3.2027 12 Uhr"},
	"2027-03-01T14:30": {"2027-03-01T14:30", "2027-03-01 14:30:00.000", "1.3.2027, 14:30 Uhr", "March 1, 2027 at 2:30\u202fPM",
		"1 mar 2027 2:30 p. m."},
	"2027-03-01T14:30:05":       {"2027-03-01 14:30:05"},
	"2027-03-01T14:30:00Z":      {"2027-03-01T14:30Z", "2027-03-01 14:30 UTC"},
	"2027-03-01T14:30:00-05:00": {"2027-03-01T14:30:00-05:00", "2027-03-01 14:30 -0500", "2027-03-01 14:30 GMT-5"},
	"9999-12-31":                {"31.12.9999"},
	"":                          {"", "  "},
}

func TestSpellings(t *testing.T) {
	for want, texts := range spellings {
		for _, text := range texts {
			if d, err := ParseDate(text, AnyOrder); err != nil || d.String() != want {
				t.Errorf("%q: got %q, %v; want %s", text, d, err, want)
			}
		}
	}
	for _, text := range []string{"", "12", "1.5", "1,5", "20270301", "1e3", "-3", "1.234.567", "1,234.50", "8:30", "3/4", "March 2027",
		"1-2/2027", "x 1 Mar 2027"} {
		if IsDate(text) {
			t.Errorf("%q is taken for a date", text)
		}
	}
}

func TestColumns(t *testing.T) {
	for _, c := range []struct {
		column string
		order  Order
		want   string // the first date, or part of the error
		at     int
	}{
		{"03/04/2027||25/04/2027", AnyOrder, "2027-04-03", -1},
		{"03/04/2027|04/25/2027", AnyOrder, "2027-03-04", -1},
		{"03/04/2027", DayFirst, "2027-04-03", -1},
		{"03.04.2027", MonthFirst, "2027-03-04", -1},
		{"2027-03-04|04/25/2027", AnyOrder, "2027-03-04", -1},
		{"2027-03-25|03/04/2027", AnyOrder, "--dates day-first or --dates month-first", 1},
		{"25/04/2027|04/25/2027", AnyOrder, `"04/25/2027" is month-first, but "25/04/2027" is day-first`, 1},
		{"|25/04/2027", MonthFirst, "use --dates day-first", 1},
		{"29.02.2027", AnyOrder, "a day that does not exist", 0},
		{"13/13/2027", AnyOrder, "a day that does not exist", 0},
		{"2027-03-01 24:01", AnyOrder, "time of day that does not exist", 0},
		{"2027-03-01 13:00 pm", AnyOrder, "time of day that does not exist", 0},
		{"Tue 1 March 2027", AnyOrder, "is a Monday", 0},
		{"0027-03-01", AnyOrder, "before the year 1900", 0},
		{"9999-12-31 24:00", AnyOrder, "after the year 9999", 0},
		{"2027-03-01|soon", AnyOrder, `"soon" is not a date`, 1},
	} {
		dates, err := ParseDates(strings.Split(c.column, "|"), c.order)
		if fault, ok := errors.AsType[*ColumnError](err); ok {
			if fault.Index != c.at || !strings.Contains(withFlags(err), c.want) {
				t.Errorf("%s: got %v at %d, want %q at %d", c.column, err, fault.Index, c.want, c.at)
			}
		} else if c.at >= 0 || dates[0].String() != c.want {
			t.Errorf("%s: got %v, want %s", c.column, dates, c.want)
		}
	}
}

// withFlags words an error as the command line does.
func withFlags(err error) string { return problem.Word(err, problem.Setting.Flag) }

func TestUnits(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"s": time.Second, "Minutes": time.Minute, "mins": time.Minute, "hour": time.Hour, "days": 24 * time.Hour,
		"7h30m": 450 * time.Minute,
		"ms":    0, "0h": 0, "-1h": 0, "8": 0, "": 0,
	} {
		if got, err := ParseUnit(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestHolidaysComeBackInISO(t *testing.T) {
	got, err := ParseHolidays([]string{"03/04/2027", "24/12/2027..02/01/2028", "1.5.2027 bis 3.5.2027", "1.6.2027..1.6.2027"}, AnyOrder)
	if want := []string{"2027-04-03", "2027-12-24..2028-01-02", "2027-05-01..2027-05-03", "2027-06-01"}; err != nil ||
		!slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"", "2027-03-01..", "2027-03-01 08:00", "2027-03-02..2027-03-01", "Easter"} {
		_, err := ParseHolidays([]string{"2027-01-01", text}, AnyOrder)
		if fault, ok := errors.AsType[*ColumnError](err); !ok || fault.Index != 1 {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func FuzzParseDate(f *testing.F) {
	for _, texts := range spellings {
		for _, text := range texts {
			f.Add(text, uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, text string, order uint8) {
		d, err := ParseDate(text, Order(order%3))
		if err != nil {
			return
		}
		if back, err := ParseISO(d.String()); err != nil || back != d {
			t.Fatalf("%q is written %q, and comes back as %q, %v", text, d, back, err)
		}
	})
}
