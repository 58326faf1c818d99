package request

import (
	"slices"
	"testing"
)

func TestParseJobList(t *testing.T) {
	jobs := map[string]bool{"A": true, "B": true, "A B": true, "x, y": true, `5" pipe`: true, " padded ": true}
	for text, want := range map[string][]string{
		"A,B":                       {"A", "B"},
		" A , B ,":                  {"A", "B"},
		"  A,\n  B\n":               {"A", "B"},
		"B A":                       {"B", "A"},
		"A B,A":                     {"A B", "A"},
		`A, "x, y", "5"" pipe"`:     {"A", "x, y", `5" pipe`},
		`5" pipe," padded ",no job`: {`5" pipe`, " padded ", "no job"},
	} {
		if got, err := parseJobList(text, jobs); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
}
