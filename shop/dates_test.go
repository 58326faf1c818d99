package shop_test

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

// dated is the shop of testdata/v1-dates.json.
func dated() *shop.Shop {
	return &shop.Shop{
		Clock:       shop.Clock{Start: "2027-03-01T08:00", Unit: "minutes", Zone: "Europe/Berlin"},
		Calendar:    shop.Calendar{Shifts: "Mon-Fri 06:00-14:00,14:30-22:00", Holidays: []string{"2027-03-26", "2027-12-24..2028-01-02"}},
		Correlation: 0.5,
		Stages: []shop.Stage{
			{Name: "Cut"},
			{Name: "Paint", Machines: 2, BusyUntilDates: []shop.Date{"", "2027-03-01T09:30"},
				Breakdowns: &shop.Breakdowns{Between: 500, Repair: 20}},
		},
		Jobs: []shop.Job{
			{Name: "Gate", Operations: []shop.Operation{{Skip: true}, {Mean: 40}}, OnMachine: 1, DueDate: "2027-03-02"},
			{Name: "Rail", Operations: []shop.Operation{{Mean: 30}, {Mean: 20}}, ReleaseDate: "2027-03-01T10:00:00+01:00"},
		},
	}
}

func TestDatesOfVersion1ReadAndWrite(t *testing.T) {
	kept, err := os.ReadFile("testdata/v1-dates.json")
	if err != nil {
		t.Fatal(err)
	}
	written, err := json.Marshal(dated())
	if err != nil {
		t.Fatal(err)
	}
	for _, data := range [][]byte{kept, written} {
		var s shop.Shop
		if err := json.Unmarshal(data, &s); err != nil || !reflect.DeepEqual(&s, dated()) {
			t.Errorf("%s was read as %+v, %v", data, s, err)
		}
		if err := schemaCheck(t)(data); err != nil {
			t.Error(err)
		}
	}
}

func TestValidateDatesAndMachines(t *testing.T) {
	for want, spoil := range map[string]func(s *shop.Shop){
		`the start "1.3.2027" is not an ISO date`:    func(s *shop.Shop) { s.Clock.Start = "1.3.2027" },
		`"weeks" is not a unit`:                      func(s *shop.Shop) { s.Clock.Unit = "weeks" },
		`"Local" is not a time zone`:                 func(s *shop.Shop) { s.Clock.Zone = "Local" },
		`"mun" is not a day`:                         func(s *shop.Shop) { s.Calendar.Shifts = "Mun 08:00-12:00" },
		"ends before it begins":                      func(s *shop.Shop) { s.Calendar.Holidays[0] = "2027-03-02..2027-03-01" },
		`job "Gate": the due date "2027-02-30" is a`: func(s *shop.Shop) { s.Jobs[0].DueDate = "2027-02-30" },
		"due both at a time and on a date":           func(s *shop.Shop) { s.Jobs[0].Due = new(0.0) },
		`job "Rail": it is released both`:            func(s *shop.Shop) { s.Jobs[1].Release = 1 },
		"released both at a time and on a date":      func(s *shop.Shop) { s.Jobs[1].ReleaseLaw = dist.MustParse("empirical:3,4") },
		"machine 2 is busy both":                     func(s *shop.Shop) { s.Stages[1].BusyUntil = []float64{0, 1} },
		"2 machines are busy until a date, but it":   func(s *shop.Shop) { s.Stages[1].Machines = 1 },
		`machine 2: the date "soon"`:                 func(s *shop.Shop) { s.Stages[1].BusyUntilDates[1] = "soon" },
		"the correlation is 1.1":                     func(s *shop.Shop) { s.Correlation = 1.1 },
		"the correlation is NaN":                     func(s *shop.Shop) { s.Correlation = math.NaN() },
		"between failures is 0":                      func(s *shop.Shop) { s.Stages[1].Breakdowns.Between = 0 },
		"between failures is NaN":                    func(s *shop.Shop) { s.Stages[1].Breakdowns.Between = math.NaN() },
		"to repair is negative":                      func(s *shop.Shop) { s.Stages[1].Breakdowns.Repair = -1 },
		`repairs of 1e+14, job "Gate" would take`: func(s *shop.Shop) {
			*s.Stages[1].Breakdowns = shop.Breakdowns{Between: 1,
				Repair: 1e14}
		},
		"failures every 1e-300":                     func(s *shop.Shop) { *s.Stages[1].Breakdowns = shop.Breakdowns{Between: 1e-300} },
		`"Paint": it is running on machine 3, but`:  func(s *shop.Shop) { s.Jobs[0].OnMachine = 3 },
		"running on machine -1":                     func(s *shop.Shop) { s.Jobs[0].OnMachine = -1 },
		`job "Rail", stage "Cut": it is running on`: func(s *shop.Shop) { s.Jobs[1].OnMachine = 1 },
		`so is job "Gate": a machine holds one job`: func(s *shop.Shop) {
			s.Jobs[1].OnMachine, s.Jobs[1].Operations[0] = 1,
				shop.Operation{Skip: true}
		},
		"it also has a release: remove the release, ": func(s *shop.Shop) { s.Jobs[0].Release = 1 },
	} {
		s := dated()
		spoil(s)
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFactoriesShareTheClockAndInheritTheCalendar(t *testing.T) {
	north, south := dated(), dated()
	south.Clock, south.Calendar, south.Correlation = shop.Clock{}, shop.Calendar{Shifts: "Sat"}, 0
	s := &shop.Shop{Correlation: 0.2, Calendar: shop.Calendar{Shifts: "Sun", Holidays: []string{"2027-05-01"}},
		Factories: []*shop.Shop{north, south}}
	if err := s.Validate(); err != nil {
		t.Fatal(err)
	}
	parts := s.Split()
	if got := parts[0]; got.Correlation != 0.5 || !reflect.DeepEqual(got.Calendar, north.Calendar) {
		t.Errorf("a factory lost its own settings: %+v", got)
	}
	if got := parts[1]; got.Correlation != 0.2 || got.Clock != north.Clock ||
		!reflect.DeepEqual(got.Calendar, shop.Calendar{Shifts: "Sat", Holidays: []string{"2027-05-01"}}) {
		t.Errorf("a factory inherited %+v", got)
	}
	south.Clock.Unit = "hours"
	if err := s.Validate(); err == nil || !strings.Contains(err.Error(), `factory "F2": its unit is "hours", but "minutes" elsewhere`) {
		t.Errorf("two clocks: %v", err)
	}
}
