package shopfile_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestASavedDispatchIsToldWhereItIsNotTheShopsDefault(t *testing.T) {
	const result = `{"format": "flowcast-result/1", "options": {"dispatch": %q},
		"shop": {"format": "flowcast-shop/1", "stages": [{"wait": %d}], "jobs": [{"times": [1]}]},
		"plans": [{"sequence": ["1"], "lists": [{"stage": "M1", "machines": [1], "rule": "strict", "entries": [{"job": "1"}]}]}]}`
	for _, c := range []struct {
		dispatch string
		wait     int
		told     bool
		again    string
	}{{"arrival", 0, false, "--sequence"}, {"best", 0, true, "--sequence"}, {"arrival", 5, true, "--plan"}, {"best", 5, false, "--plan"}} {
		src, err := decode(fmt.Sprintf(result, c.dispatch, c.wait))
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Join(warningsOf(src), "\n")
		if strings.Contains(got, "made with --dispatch "+c.dispatch) != c.told || !strings.Contains(got, c.again) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
