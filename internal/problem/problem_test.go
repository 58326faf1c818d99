package problem_test

import (
	"errors"
	"fmt"
	"io/fs"
	"testing"

	"github.com/flowcast/flowcast/internal/problem"
)

func TestSettingsAreSpeltForEachDoor(t *testing.T) {
	for _, c := range []struct {
		setting      problem.Setting
		flag, goName string
	}{
		{problem.Setting{Field: "front_size"}, "--front-size", "Options.FrontSize"},
		{problem.Setting{Field: "clock.unit", Value: "8h"}, "--unit 8h", `Clock.Unit = "8h"`},
		{problem.Setting{Field: "clock.unit", Value: "8h", Follows: true}, "--unit 8h", `and Clock.Unit = "8h"`},
		{problem.Setting{Field: "per_unit", Value: `"Qty"`}, `--per-unit "Qty"`, `Options.PerUnit = "Qty"`},
		{problem.Setting{Field: "effort", Value: "0.5"}, "--effort 0.5", "Options.Effort = 0.5"},
		{problem.Setting{Field: "time_ns", Value: "2s"}, "--time 2s", "Options.Time (2s)"},
		{problem.Setting{Field: "history_law", Value: "empirical"}, "--history-law empirical", "UpdateOptions.Empirical"},
		{problem.Setting{Field: "header", Value: "true"}, "--header", "Options.Header = true"},
		{problem.Setting{Field: "header", Value: "false"}, "--header=false", "Options.Header = false"},
		{problem.Setting{Field: "columns", Value: "job=NAME"}, "--column job=NAME", "Options.Columns (job=NAME)"},
		{problem.Setting{Field: "comparisons", Argument: "FILE"}, "--ahp FILE", "Options.Comparisons"},
		{problem.Setting{Field: "from", Argument: "RESULT", Command: "solve"}, "solve --from RESULT", "Options.From"},
	} {
		err := fmt.Errorf("outer: %w", problem.New(problem.Missing, "", "give %v", problem.Phrase("just %v", c.setting)))
		if got, want := problem.Word(err, problem.Setting.Flag), "outer: give just "+c.flag; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if got, want := err.Error(), "outer: give just "+c.goName; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOf(t *testing.T) {
	cell := problem.Place{File: "a.xlsx", Sheet: "Jobs", Row: 4, Column: "due"}
	doubt := problem.New(problem.Ambiguous, "", "give %v", problem.Setting{Field: "dates"})
	placed := problem.At(cell, doubt)
	for _, c := range []struct {
		err   error
		code  problem.Code
		field string
		place problem.Place
	}{
		{doubt, problem.Ambiguous, "dates", problem.Place{}},
		{fmt.Errorf("outer: %w", placed), problem.Ambiguous, "dates", cell},
		{problem.InField("due", placed), problem.Ambiguous, "due", cell},
		{problem.At(cell, fs.ErrNotExist), problem.Invalid, "", cell},
		{problem.New(problem.Unsupported, "format", "only quoted (%v)", placed), problem.Unsupported, "format", problem.Place{}},
	} {
		p, ok := problem.Of(c.err)
		if !ok || p.Code != c.code || p.Field != c.field || p.Place != c.place || p.Error() != c.err.Error() {
			t.Errorf("%v: got %q, %q, %v, %v", c.err, p.Code, p.Field, p.Place, ok)
		}
	}
	for _, err := range []error{nil, fs.ErrNotExist} {
		if _, ok := problem.Of(err); ok {
			t.Errorf("%v was taken for bad input", err)
		}
	}
}

func TestAtAndSplit(t *testing.T) {
	cell := problem.Place{File: "a.xlsx", Sheet: "Jobs", Row: 4, Column: "2"}
	err := problem.At(cell, fs.ErrNotExist)
	if got, want := err.Error(), `a.xlsx, sheet "Jobs", row 4, column 2: file does not exist`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if !errors.Is(err, problem.ErrInput) || !errors.Is(err, fs.ErrNotExist) {
		t.Error("the error does not match both ErrInput and its cause")
	}
	if place, cause := problem.Split(fmt.Errorf("outer: %w", err)); place != cell || cause.Error() != fs.ErrNotExist.Error() {
		t.Errorf("got %v and %v", place, cause)
	}
	if problem.At(cell, nil) != nil || problem.InField("due", nil) != nil {
		t.Error("no error became one")
	}
}
