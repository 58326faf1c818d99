package flowcast_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
)

// zoneWarningOnOpening saves a result, and opens it as if its zone had the rules of another.
func zoneWarningOnOpening(t *testing.T, s *shop.Shop, o flowcast.Options, rules string) string {
	t.Helper()
	result, err := flowcast.Evaluate(t.Context(), s, nil, o)
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(result)
	if err != nil {
		t.Fatal(err)
	}
	var opened flowcast.Result
	if err := json.Unmarshal(bytes.ReplaceAll(text, []byte(s.Clock.Zone), []byte(rules)), &opened); err != nil {
		t.Fatal(err)
	}
	if i := slices.IndexFunc(opened.Warnings, saved.IsZoneWarning); i >= 0 {
		return opened.Warnings[i]
	}
	return ""
}

// Algiers has Berlin's winter time all year.
func TestSavedDatesAreCheckedAgainstTheZoneData(t *testing.T) {
	for name, c := range map[string]struct {
		start            shop.Date
		shifts           string
		holidays         []string
		hours            float64
		rules, different string
	}{
		"before the rules part": {aMonday, officeHours, nil, 8, "Africa/Algiers", ""},
		"another offset":        {aMonday, "", nil, 8, "Europe/Lisbon", "2027-03-01 08:00 +01:00 would be 2027-03-01 08:00 +00:00"},
		"the same moment": {"2027-03-27T12:00", "", nil, 24, "Africa/Algiers",
			"2027-03-28 13:00 +02:00 would be 2027-03-28 12:00 +01:00"},
		"the same reading": {"2027-03-26T08:00", officeHours, nil, 9, "Africa/Algiers",
			"03-29 09:00 +02:00 would be 2027-03-29 09:00 +01:00"},
		// The hour lost in March is not made up on the holiday in October, and all dates are in winter.
		"the same offsets": {
			"2027-03-21T00:00", "Sun 00:00-10:00", []string{"2027-04-01..2027-11-01"}, 25,
			"Africa/Algiers", "2027-11-07 06:00 +01:00 would be 2027-11-07 05:00 +01:00",
		},
	} {
		s := oneMachine(c.start, c.shifts, c.hours)
		s.Clock.Zone, s.Calendar.Holidays = "Europe/Berlin", c.holidays
		if got := zoneWarningOnOpening(t, s, flowcast.Options{}, c.rules); !strings.Contains(got, c.different) || c.different == "" &&
			got != "" {
			t.Errorf("%s: got %q, want %q in it", name, got, c.different)
		}
	}
}

func TestUnchangedZoneDataGiveNoWarning(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 0))
	clocks := []shop.Clock{
		{Start: "2027-03-26T13:00", Unit: "hours", Zone: "Europe/Berlin"},
		{Start: "2027-10-02", Unit: "minutes", Zone: "Australia/Lord_Howe"},
		{Start: "1971-12-20T08:00", Unit: "8h", Zone: "Africa/Monrovia"}, // its offset had seconds
		{Start: "2027-11-06T23:00:00+09:00", Unit: "seconds", Zone: "America/Havana"},
	}
	for i := range long.Or(80, 16) {
		o := flowcast.Options{Runs: 50, Confidence: 0.6}
		switch r.IntN(3) {
		case 0:
			o.Deadline = new(float64(r.IntN(200)))
		case 1:
			o.DeadlineDate = "2027-11-14"
		}
		s := &shop.Shop{Clock: clocks[i%len(clocks)]}
		for k := range 1 + r.IntN(3) {
			features := shoptest.RandomFeatures(r)
			features.Laws = o.Deadline == nil && o.DeadlineDate == "" // uncertain starts take long to simulate
			f := shoptest.Random(r, 1+r.IntN(5), 1+r.IntN(3), features)
			f.Name, f.Calendar.Shifts = string(rune('A'+k)), []string{"", officeHours, "Mon-Sun 22:00-06:00"}[r.IntN(3)]
			s.Factories = append(s.Factories, f)
		}
		if only := s.Factories[0]; len(s.Factories) == 1 {
			only.Clock, s = s.Clock, only
		}
		if got := zoneWarningOnOpening(t, s, o, s.Clock.Zone); got != "" {
			t.Errorf("shop %d: %s", i, got)
		}
	}
}
