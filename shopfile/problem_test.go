package shopfile_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"

	"github.com/flowcast/flowcast/internal/files/unread"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shopfile"
)

func TestErrorsHaveCodePlaceAndField(t *testing.T) {
	const twoDates = "job,Cut,due\nA,1,03/04/2027\n"
	for _, c := range []struct {
		text string
		o    options
		want flowcast.Problem
	}{
		{"job,Cut\nA,1\nB,x\n", options{}, flowcast.Problem{Code: "invalid", Field: "job.times", File: "in", Row: 3, Column: "Cut"}},
		{"job,Cut,weight\nA,1,-2\n", options{}, flowcast.Problem{Code: "invalid", Field: "job.weight", File: "in", Row: 2,
			Column: "weight"}},
		{twoDates, options{}, flowcast.Problem{Code: "ambiguous", Field: "job.due", File: "in", Row: 2, Column: "due"}},
		{twoDates, options{Dates: "x"}, flowcast.Problem{Code: "invalid", Field: "dates", File: "in"}},
		{plainTable, options{Ignore: []string{"x"}}, flowcast.Problem{Code: "unknown", Field: "ignore", File: "in"}},
		{plainTable, options{Format: "x"}, flowcast.Problem{Code: "unknown", Field: "format", File: "in"}},
		{"", options{}, flowcast.Problem{Code: "missing", File: "in"}},
		{"{\n]", options{}, flowcast.Problem{Code: "damaged", File: "in", Row: 2}},
		{
			plainTable, beside("stages", "stage,machines\nCut,0\n"),
			flowcast.Problem{Code: "invalid", Field: "stage.machines", File: "side", Row: 2, Column: "machines"},
		},
		{
			plainTable, beside("settings", "setting,value\nzone,Mars\n"),
			flowcast.Problem{Code: "unknown", Field: "clock.zone", File: "side", Row: 2, Column: "value"},
		},
		{
			`{"format": "flowcast-shop/1", "jobs": [{"colour": 1}]}`, options{},
			flowcast.Problem{Code: "unknown", Field: "jobs[0].colour", File: "in", Row: 1},
		},
	} {
		_, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o)
		if got, _ := flowcast.ProblemOf(err); !errors.Is(err, flowcast.ErrInput) || got != c.want {
			t.Errorf("%v: got %+v, want %+v", err, got, c.want)
		}
	}
	_, err := shopfile.Read("testdata/none.csv")
	if got, _ := flowcast.ProblemOf(err); got != (flowcast.Problem{Code: "unreadable", File: "testdata/none.csv"}) {
		t.Errorf("%v: got %+v", err, got)
	}
}

func TestJoinKeepsTheProblemsOfWarnings(t *testing.T) {
	src, err := decode("job,Cut,qty\nA,1,5\n")
	if err != nil {
		t.Fatal(err)
	}
	src.Warnings = append(src.Warnings, "a caller's own")
	joined, err := shopfile.Join(src, src)
	if err != nil || len(joined.Problems()) != 4 {
		t.Fatalf("got %v, %v", joined, err)
	}
	first, own := joined.Problems()[0], joined.Problems()[1]
	if got, _ := flowcast.ProblemOf(first); got != (flowcast.Problem{Code: "unused", Field: "per_unit", File: "in", Column: "qty"}) {
		t.Errorf("%v: got %+v", first, got)
	}
	if !strings.Contains(joined.Warnings[0], `give Options.PerUnit = "qty" if`) || first.Error() != joined.Warnings[0] {
		t.Errorf("got %q and %q", joined.Warnings[0], first)
	}
	if !strings.Contains(withFlags(first), `give --per-unit "qty" if`) || own.Error() != "in: a caller's own" {
		t.Errorf("got %q and %q", withFlags(first), own)
	}
}

func TestSavedResultWarnsOfWhatIsLeftBehind(t *testing.T) {
	src, err := decode(`{"format": "flowcast-result/1", "plans": [{"sequence": ["2", "a, b"]}],
		"shop": {"format": "flowcast-shop/1", "jobs": [{"name": "a, b", "times": [1]}, {"times": [2]}]},
		"options": {"later_option": 3, "seed": 18446744073709551615, "effort": 1e-7, "confidence": 0.9, "runs": 0,
			"comparisons": [[1]], "method": "nsga2", "params": {"b": 2, "a": 0.5}, "from": ["2"]}}`)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		`solve --from RESULT; to forecast it, give evaluate --sequence '2,"a, b"'`, "with --seed 18446744073709551615;",
		"with --ahp FILE;",
		"with --method nsga2 --param a=0.5 --param b=2;", "with --effort 0.0000001;", "with --later-option 3;",
	}
	check := func(warnings []error, want ...string) {
		t.Helper()
		ok := len(warnings) == len(want)
		for i := 0; ok && i < len(want); i++ {
			ok = strings.Contains(withFlags(warnings[i]), want[i])
		}
		if !ok {
			t.Errorf("got %q, want %q", problem.WordAll(warnings, problem.Setting.Flag), want)
		}
	}
	check(src.Problems(), want...)
	takes := func(s problem.Setting) bool { return s.Field != "method" }
	given := func(s problem.Setting) bool { return slices.Contains([]string{"from", "time", "seed"}, s.FlagName()) }
	check(unread.WithoutAnswered(src.Problems(), takes, given), want[2], want[5])
}

func TestNilIsRefused(t *testing.T) {
	source, err := shopfile.Decode(nil, "in", options{})
	if !errors.Is(err, flowcast.ErrInput) || source.Problems() != nil {
		t.Errorf("no reader gave %v", err)
	}
	s, _ := shopfile.Read("taillard:1")
	if err := shopfile.Encode(nil, s, "csv"); !errors.Is(err, flowcast.ErrInput) {
		t.Errorf("no writer gave %v", err)
	}
	if p, _ := flowcast.ProblemOf(shopfile.Write("shop.pdf", s)); p.Field != "format" {
		t.Errorf("an unknown ending gave %+v", p)
	}
}
