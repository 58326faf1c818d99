package web

import (
	"net/http"
	"slices"
	"strings"
	"testing"
)

const twoCalendars = `{"format": "flowcast-shop/1", "clock": {"start": "2027-03-01T08:00", "unit": "hours"},
	"calendar": {"shifts": "Mon-Fri 8-16", "holidays": ["2027-03-02"]}, "factories": [
	{"name": "North", "calendar": {"shifts": "Mon-Sat 6-22", "holidays": ["2027-03-03"]},
		"stages": [{"name": "Cut", "law": "gamma:cv=0.1"}], "jobs": [{"name": "Gate", "times": [3]}]},
	{"name": "South, \"old\"", "stages": [{"name": "Saw"}], "jobs": [{"name": "Rail", "times": [4]}]}]}`

func TestBadChangesToAShopAreRefused(t *testing.T) {
	c := serve(t, Config{})
	for _, bad := range []struct {
		status int
		shop   object
	}{
		{http.StatusRequestEntityTooLarge, object{"machines": []int{mostMachines, 1}}},
		{http.StatusUnprocessableEntity, object{"machines": []int{1_000_000, 1}}},
		{http.StatusUnprocessableEntity, object{"start": " "}},
		{http.StatusUnprocessableEntity, object{"holidays": []string{""}}},
		{http.StatusUnprocessableEntity, object{"holidays": []any{"2027-03-04", nil}}},
	} {
		c.want(bad.status, "POST", "/api/v1/solve", object{"file": object{"text": twoCalendars}, "shop": bad.shop})
	}
}

func TestAPartThatIsGivenTwiceIsMerged(t *testing.T) {
	c := serve(t, Config{})
	body := `{"file": {"text": "job,Cut\nGate,3\n"}, "options": {"seed": 3}, "options": {"runs": 9}}`
	if o := c.await(c.want(http.StatusAccepted, "POST", "/api/v1/solve", body).ID).Result.Options; o.Seed != 3 || o.Runs != 9 {
		t.Errorf("got the seed %d and %d runs", o.Seed, o.Runs)
	}
}

func TestAReadingGivesAFactorysOwnCalendar(t *testing.T) {
	got := serve(t, Config{}).read(object{"text": twoCalendars}).Shop
	if got.Shifts != "Mon-Fri 8-16" || got.Factories[0].Shifts != "Mon-Sat 6-22" || got.Factories[1].Shifts != "" {
		t.Errorf("got %+v", got)
	}
}

func TestShiftsThatNoFactoryFollowsAreWarnedOf(t *testing.T) {
	text := strings.Replace(twoCalendars, `"stages": [{"name": "Saw"}]`, `"calendar": {"shifts": "Tue 8-9"}, "stages": [{}]`, 1)
	warnings := serve(t, Config{}).solve(object{
		"file": object{"text": text}, "shop": object{"shifts": "Mon 8-9", "holidays": "2027-03-09"}, "options": object{"runs": 20},
	}).Result.Warnings
	warnings = slices.DeleteFunc(warnings, func(w string) bool { return !strings.Contains(w, "every factory has its own") })
	if len(warnings) != 1 || !strings.Contains(warnings[0], "shop.shifts has no effect") {
		t.Errorf("got %q", warnings)
	}
}
