package milp_test

import (
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// twoJobs has a day's work, and a due date on the next.
func twoJobs() *shop.Shop {
	return &shop.Shop{
		Clock: shop.Clock{Start: "2027-03-01T08:00", Unit: "hours"}, Calendar: shop.Calendar{Shifts: "Mon-Fri 08:00-16:00"},
		Stages: []shop.Stage{{Name: "Cut", Machines: 2}, {Name: "Paint"}},
		Jobs: []shop.Job{
			{Name: "Gate", Operations: []shop.Operation{{Mean: 4}, {Mean: 2}}, DueDate: "2027-03-02T09:00"},
			{Name: "Rail", Operations: []shop.Operation{{Mean: 6}, {Mean: 3}}},
		},
	}
}

func TestWhatComesDownToATextbookShopGivesItsModel(t *testing.T) {
	dueAt := func(due float64) func(*shop.Shop) {
		return func(s *shop.Shop) {
			s.Clock, s.Calendar, s.Jobs[0].DueDate, s.Jobs[0].Due = shop.Clock{}, shop.Calendar{}, "", &due
		}
	}
	halved := func(s *shop.Shop) { s.Jobs[0].Operations[0].Mean, s.Jobs[1].Operations[0].Mean = 2, 3 }
	for name, changes := range map[string][2]func(*shop.Shop){
		"a speed": {func(s *shop.Shop) { s.Stages[0].Speed = 2 }, halved},
		"a route in order, with one time on all machines": {func(s *shop.Shop) {
			halved(s)
			both := []shop.MachineTime{{Machine: 1, Mean: 2}, {Machine: 2, Mean: 2}}
			s.Jobs[0].Operations, s.Jobs[0].Route = nil, []shop.Step{{Stage: "Cut", Machines: both}, {Stage: "Paint", Mean: 2}}
		}, halved},
		"a closure of the shop": {func(s *shop.Shop) {
			s.Calendar.Closed = []shop.Period{{FromDate: "2027-03-01T10:00", ToDate: "2027-03-01T13:00"}}
		}, dueAt(6)},
		"overtime of the shop": {func(s *shop.Shop) {
			s.Calendar.Open = []shop.Period{{FromDate: "2027-03-01T16:00", ToDate: "2027-03-01T18:00"}}
		}, dueAt(11)},
	} {
		given, textbook := twoJobs(), twoJobs()
		changes[0](given)
		changes[1](textbook)
		if got, want := encode(t, given), encode(t, textbook); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestRealMachinesAndRoutesAreRefusedByName(t *testing.T) {
	for want, change := range map[string]func(*shop.Shop){
		"unlike machines":     func(s *shop.Shop) { s.Stages[0].Equipment = []shop.Machine{{Speed: 2}} },
		"machines' own hours": func(s *shop.Shop) { s.Stages[0].Hours.Shifts = "Mon-Sun" },
		"closed periods": func(s *shop.Shop) {
			s.Clock, s.Calendar = shop.Clock{}, shop.Calendar{Closed: []shop.Period{{From: 2, To: 5}}}
			s.Jobs[0].DueDate, s.Jobs[0].Due = "", new(9.0)
		},
		"waits":           func(s *shop.Shop) { s.Stages[1].NoMachine = true },
		"jobs after jobs": func(s *shop.Shop) { s.Jobs[0].After = []string{"Rail"} },
		"jobs' own routes": func(s *shop.Shop) {
			s.Jobs[0].Operations, s.Jobs[0].Route = nil, []shop.Step{{Stage: "Paint", Mean: 1}, {Stage: "Cut", Mean: 2}}
		},
		"a machine's last family": func(s *shop.Shop) {
			s.Stages[1].Setups = &shop.Setups{Times: [][]float64{{0, 1}, {2, 0}}}
			s.Stages[1].Equipment = []shop.Machine{{LastFamily: "Rail"}}
		},
	} {
		s := twoJobs()
		change(s)
		_, err := milp.Encode(s)
		if p, _ := problem.Of(err); p.Code != problem.Unsupported || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
