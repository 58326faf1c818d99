package request

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

const plantFile = "testdata/plant.json"

func editPlant(t *testing.T, door Door, settings ...string) (s *shop.Shop, messages string) {
	return editFile(t, plantFile, door, settings...)
}

// editFile applies settings, given as NAME=VALUE, to a shop. The messages are its warnings and its error.
func editFile(t *testing.T, file string, door Door, settings ...string) (s *shop.Shop, messages string) {
	door.Spell, door.Warn = problem.Setting.Flag, func(text string) { messages += text }
	r := New(door, Shop)
	r.Files = []string{file}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		if err := r.Find(name).Set(value); err != nil {
			return nil, problem.Word(err, door.Spell)
		}
	}
	b, err := r.Build(t.Context())
	if err != nil {
		if !errors.Is(err, problem.ErrInput) {
			t.Errorf("%v is no problem of the input", err)
		}
		return nil, problem.Word(err, door.Spell)
	}
	return b.Shop, messages
}

func TestCalendarsAreAddedToReplacedAndCleared(t *testing.T) {
	const north, south = "Mon-Sat 06:00-22:00", "Mon-Fri 08:00-16:00"
	for _, c := range []struct {
		keepOwn  bool
		settings []string
		want     string
	}{
		{false, nil, "{" + north + " [2027-03-03]}{" + south + " [2027-03-02]}"},
		{false, []string{"holidays=2027-03-09"}, "{" + north + " [2027-03-03 2027-03-09]}{" + south + " [2027-03-02 2027-03-09]}"},
		{false, []string{"set-holidays=2027-03-09"}, "{" + north + " [2027-03-09]}{" + south + " [2027-03-09]}"},
		{false, []string{"holidays=2027-03-10", "set-holidays=north=2027-03-08", "set-holidays=2027-03-09"},
			"{" + north + " [2027-03-08 2027-03-10]}{" + south + " [2027-03-09 2027-03-10]}"},
		{false, []string{"shifts=Mon 8-9", "clear=holidays"}, "{Mon 8-9 []}{Mon 8-9 []}"},
		{false, []string{"add-shifts=South=Sun 8-9"}, "{" + north + " [2027-03-03]}{" + south + "; Sun 8-9 [2027-03-02]}"},
		{false, []string{"clear=South=shifts,North=holidays"}, "{" + north + " []}{ [2027-03-02]}"},
		{true, []string{"shifts=Mon 8-9", "set-holidays=2027-03-09"}, "{" + north + " [2027-03-03]}{Mon 8-9 [2027-03-09]}"},
		{true, []string{"shifts=Mon 8-9", "add-shifts=Sun 8-9"}, "{" + north + "; Sun 8-9 [2027-03-03]}{Mon 8-9; Sun 8-9 [2027-03-02]}"},
		{true, []string{"shifts=Mon 8-9", "clear=North=holidays"}, "{" + north + " []}{Mon 8-9 [2027-03-02]}"},
		{true, []string{"shifts=Mon 8-9", "clear=North=shifts"}, "{Mon 8-9 [2027-03-03]}{Mon 8-9 [2027-03-02]}"},
		{true, []string{"set-holidays=2027-03-09", "clear=North=holidays"}, "{" + north + " [2027-03-09]}{" + south + " [2027-03-09]}"},
		{true, []string{"shifts=Mon 8-9", "factory=North"}, "{Mon 8-9 [2027-03-03]}"},
	} {
		s, messages := editPlant(t, Door{KeepOwnCalendars: c.keepOwn}, c.settings...)
		if messages != "" {
			t.Fatalf("%q: %s", c.settings, messages)
		}
		got := ""
		for _, factory := range s.Split() {
			got += fmt.Sprintf("{%s %v}", factory.Calendar.Shifts, factory.Calendar.Holidays)
		}
		if got != c.want {
			t.Errorf("%q:\ngot  %s\nwant %s", c.settings, got, c.want)
		}
	}
}

func TestClearingOneFactorysHoldingCostLeavesTheOthers(t *testing.T) {
	s, _ := editPlant(t, Door{}, "clear=North=holding-cost")
	if parts := s.Split(); parts[0].HoldingCost != nil || *parts[1].HoldingCost != 3 {
		t.Errorf("got the costs %v and %v", parts[0].HoldingCost, parts[1].HoldingCost)
	}
}

func TestEverySettingThatCanBeClearedIs(t *testing.T) {
	s, messages := editPlant(t, Door{}, "clear=start,unit,zone,shifts,holidays,holding_cost,breakdowns,correlation,busy,running")
	if messages != "" {
		t.Fatal(messages)
	}
	north := s.Split()[0]
	weld := north.Stages[1]
	if north.Clock != (shop.Clock{}) || north.Calendar.Shifts != "" || north.Calendar.Holidays != nil || north.HoldingCost != nil ||
		north.Correlation != 0 || weld.Breakdowns != nil || weld.BusyUntil != nil || north.Jobs[1].OnMachine != 0 {
		t.Errorf("got %+v", north)
	}
}

func TestDoubtfulEditsAreNamed(t *testing.T) {
	for want, settings := range map[string][]string{
		"use one or more of holding-cost, start":      {"clear=times"},
		"busy cannot be cleared in one factory":       {"clear=North=busy"},
		"write North=holidays for that factory":       {"clear=North=shifts,holidays"},
		"use true or false":                           {"override=yes"},
		`--clear names "West"`:                        {"clear=West=shifts"},
		`--add-shifts names "West"`:                   {"add-shifts=West=Sat 8-12"},
		"or use --clear holidays for none":            {"set-holidays="},
		"--set-holidays: the holiday":                 {"set-holidays=soon"},
		"--add-shifts has no effect on South, which ": {"clear=South=shifts", "add-shifts=Sun 8-12"},
	} {
		if _, messages := editPlant(t, Door{}, settings...); !strings.Contains(messages, want) {
			t.Errorf("%q: got %q, want %q", settings, messages, want)
		}
	}
}

func TestADesignsListIsCutWhereItNamesAFactory(t *testing.T) {
	shifts := New(Door{}, Shop).Find("shifts")
	got := shifts.Values([]string{"Mon", "Tue 8-16", "North=Mon", "Wed 6-14", "South=Sat 8-12"})
	if want := `["Mon,Tue 8-16" "North=Mon,Wed 6-14" "South=Sat 8-12"]`; fmt.Sprintf("%q", got) != want {
		t.Errorf("got %q, want %s", got, want)
	}
}
