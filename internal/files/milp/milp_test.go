package milp_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/shop"
)

// awkward has names that mean something in the format, or break a line.
func awkward() *shop.Shop {
	row := []float64{0, 1}
	s := table(row, row, row, row, row)
	s.Stages[0].Name = "Subject To"
	for j, name := range []string{"a\nEnd\r", `e1 + x: \ >= 3`, "Tür 門", "\x00", strings.Repeat("long ", 1000)} {
		s.Jobs[j].Name = name
	}
	return s
}

func generated(t *testing.T, o generate.Options) *shop.Shop {
	t.Helper()
	o.DueRange = new(0.6)
	s, err := generate.Shop(o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLinesAreShortASCII(t *testing.T) {
	line := regexp.MustCompile(`^[ -~]{1,100}\n$`)
	for _, s := range []*shop.Shop{awkward(), generated(t, generate.Options{Jobs: 40, Stages: 1, MaxSetup: 999, Factories: 2})} {
		for text := range strings.Lines(encode(t, s)) {
			if !line.MatchString(text) {
				t.Fatalf("bad line %q", text)
			}
		}
	}
}

func TestCommentsMapTheNames(t *testing.T) {
	s := awkward()
	unfolded := strings.ReplaceAll(encode(t, s), "\n\\   ", "")
	for j, job := range s.Jobs {
		if want := fmt.Sprintf("\n\\ j%d = %s\n", j+1, strconv.QuoteToASCII(job.Name)); !strings.Contains(unfolded, want) {
			t.Errorf("no comment %q", want)
		}
	}
}

func TestOneOrderingVariableForEachStageAndPair(t *testing.T) {
	model := encode(t, generated(t, generate.Options{Jobs: 7, Stages: 3, Machines: generate.Machines{{Low: 2, High: 3}}}))
	_, binaries, _ := strings.Cut(model, "\nBinaries\n")
	if got := strings.Count(binaries, " X_"); got != 3*7*6/2 {
		t.Errorf("%d ordering variables, want 63", got)
	}
}

// On one machine the jobs end by 5 and may start at 0, so no M below 5 is valid.
func TestBigMIsTight(t *testing.T) {
	model := encode(t, table([]float64{0, 2}, []float64{0, 3}))
	for _, row := range []string{"+ C_j2_s1 - C_j1_s1 - 5 X_j1_j2_s1 >= -2\n", "+ C_j1_s1 - C_j2_s1 + 5 X_j1_j2_s1 >= 2\n"} {
		if !strings.Contains(model, row) {
			t.Errorf("no row %q in\n%s", row, model)
		}
	}
}

func TestRefusals(t *testing.T) {
	undated := table([]float64{0, 1})
	undated.Jobs[0].Due = nil
	running := table([]float64{0, 1})
	running.Jobs[0].OnMachine = 1
	for want, s := range map[string]*shop.Shop{
		`column "due"`:         undated,
		"the limit is 1000000": generated(t, generate.Options{Jobs: 500, Stages: 20}),
		"on a machine now":     running,
		"use fewer jobs":       generated(t, generate.Options{Jobs: 200, Stages: 10, Factories: 3}),
	} {
		if _, err := milp.Encode(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDatesBecomeWorkingTime(t *testing.T) {
	numbers, dated := table([]float64{0, 1}), table([]float64{0, 1})
	numbers.Jobs[0].Due = new(30.0)
	dated.Jobs[0].Due, dated.Jobs[0].DueDate = nil, "2027-03-02T14:00"
	dated.Clock = shop.Clock{Start: "2027-03-01T08:00", Unit: "hours"}
	want, _ := milp.Encode(numbers)
	if got, err := milp.Encode(dated); err != nil || string(got) != string(want) {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}
