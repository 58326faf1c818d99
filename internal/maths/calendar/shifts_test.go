package calendar

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"testing"
)

var shiftTexts = map[string]string{
	"Mon-Fri 06:00-14:00,14:30-22:00; Sat 08:00-12:00": "6-14 14.5-22|6-14 14.5-22|6-14 14.5-22|6-14 14.5-22|6-14 14.5-22|8-12|",
	"Mon,Wed 8-16, Sat 8.30–12.00":                     "8-16||8-16|||8.5-12|",
	"Mo–Do 8:00 bis 16:00 Uhr; Fr. 8-12":               "8-16|8-16|8-16|8-16|8-12||",
	"lunes a miércoles 9:00-17:00; sáb":                "9-17|9-17|9-17|||0-24|",
	"vi-do 9:00-17:00":                                 "||||9-17|9-17|9-17",
	"Sat-Mon: 9am-5pm":                                 "9-17|||||9-17|9-17",
	"Fri 22:00-06:00, 14:00-24:00, 08:00-09:00":        "||||8-9 14-30||",
	"Mon 8-12; Mon 10-14,14-15;":                       "8-15||||||",
	"24/7":                                             "0-24|0-24|0-24|0-24|0-24|0-24|0-24",
	"16:00-00:00":                                      "16-24|16-24|16-24|16-24|16-24|16-24|16-24",
}

func TestShifts(t *testing.T) {
	for text, want := range shiftTexts {
		week, err := ParseShifts(text)
		var days []string
		for _, shifts := range week {
			var hours []string
			for _, s := range shifts {
				hours = append(hours, fmt.Sprintf("%v-%v", float64(s.from)/3600, float64(s.to)/3600))
			}
			days = append(days, strings.Join(hours, " "))
		}
		if got := strings.Join(days, "|"); err != nil || got != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestCalendarsThatCannotWorkAreRefused(t *testing.T) {
	for want, spec := range map[string]Spec{
		`" ; " have no working hours`:         {Shifts: " ; "},
		"so it has no working hours":          {Shifts: "Mon-Fri 08:00-08:00"},
		"no working hours after the start":    {Holidays: []string{"2027-01-01..9999-12-31"}},
		`"Sat 8:00" cannot be read: "8:00"`:   {Shifts: "Mon 8-16; Sat 8:00"},
		`"fry" is not a day`:                  {Shifts: "Mon-Fry 8-16"},
		`"Mon 8:00-25:00" cannot be read: a `: {Shifts: "Mon 8:00-25:00"},
		`"Mon 8:60-12:00" cannot be read: a `: {Shifts: "Mon 8:60-12:00"},
		`"Mon 8:00-12:005" cannot be read`:    {Shifts: "Mon 8:00-12:005"},
		"no shift begins at 24:00":            {Shifts: "Mon 24:00-06:00"},
		"that afternoon or the next morning":  {Shifts: "Mon 9-5"},
		"both times or neither":               {Shifts: "Mon 1-5pm"},
		"--unit 8h":                           {Shifts: "Mon-Fri 8-16", Unit: "days"},
		"is not in ISO form":                  {Holidays: []string{"26.3.2027"}},
		"is not a time zone":                  {Zone: "Europe/Atlantis"},
	} {
		spec.Start, spec.Unit = "2027-03-01", cmp.Or(spec.Unit, "hours")
		if _, err := New(spec); err == nil || !strings.Contains(withFlags(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, spec := range map[string]Spec{"--start": {Unit: "h"}, "--unit": {Start: "2027-03-01"}} {
		if _, err := New(spec); err == nil || !strings.Contains(withFlags(err), want) || spec.Check() != nil {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzShifts(f *testing.F) {
	for text := range shiftTexts {
		f.Add(text, uint16(100))
	}
	f.Fuzz(func(t *testing.T, text string, minutes uint16) {
		c, err := New(Spec{Start: "2027-03-26T10:00", Unit: "minutes", Zone: "Europe/Berlin", Shifts: text})
		if err != nil {
			return
		}
		start, ok := c.Start(float64(minutes))
		if back := c.Working(start); !ok || math.Abs(back-float64(minutes)) > 1e-9 {
			t.Fatalf("%q: minute %d is at %v, which is minute %v", text, minutes, start, back)
		}
	})
}
