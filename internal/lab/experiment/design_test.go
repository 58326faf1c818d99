package experiment_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMistakesAreReportedWithTheirLine(t *testing.T) {
	const one = "instances: [taillard:1]\n"
	// The line with the mistake ends in #.
	for design, want := range map[string]string{
		one + "factor: {} #":                                         `no key "factor"`,
		one + "seeds: 1\nseeds: 2 #":                                 "not valid YAML",
		one + "seeds: 0-3 #":                                         "from 1 up",
		one + "seeds: [1-3, 2] #":                                    "twice",
		one + "seeds: 1-18446744073709551615 #":                      "at most",
		one + "timeout: 5 #":                                         "with its unit",
		one + "options:\n  effort: 1\n  efort: 2 #\n  runs: 5":       "no option efort",
		one + "options:\n  effort: -1 #\n  runs: x":                  "above 0",
		one + "options:\n  effort: #":                                "no value",
		one + "options:\n  out: a.json #":                            "cannot set out",
		one + "options:\n  effort: 1\n  time: 2s #":                  "both set the budget",
		one + "options:\n  param.population: 5 #":                    "no parameters",
		one + "options:\n  machines: [1, 2] #\n  effort: 1":          "5 stages",
		one + "options:\n  generate.jobs: 5 #":                       "for generated instances",
		one + "factors:\n  method:\n  - auto\n  - best #":            "best",
		one + "factors:\n  method:\n  - edd #\n  - auto":             "due date",
		one + "factors:\n  method: [neh, neh] #":                     "twice",
		one + "factors:\n  method: [] #":                             "no levels",
		one + "factors:\n  seed: [1, 2] #":                           "under the key seeds",
		one + "factors:\n  effort: [1]\n  b: {x: {effort: 2}} #":     "both set effort",
		one + "responses:\n- seconds\n- makspan #":                   "makspan",
		one + "responses:\n- seconds\n- tardiness #":                 "due dates",
		one + "responses:\n- makespan\n- mean:makespan #":            "already",
		one + "responses:\n- hypervolume #":                          "needs a front",
		one + "responses:\n- seconds / cost #":                       "needs a deadline",
		one + "fronts: {extremes: all} #":                            "needs a front",
		one + "fronts:\n  weights: [3, 1] #":                         "[[3, 1]",
		"instances:\n- taillard:1\n- taillard:120-121 #":             "120",
		"instances:\n- taillard:1-3\n- taillard:2 #":                 "already",
		"instances:\n- taillard:1\n- none/*.csv #":                   "no such file",
		"instances:\n- taillard:1\n- *.csv #":                        "quotes",
		"instances:\n- generate:\n    jobs: 999999 #\n    stages: 2": "number of jobs",
		"instances: [] #":                                            "no instances",

		one + "options: {objective: [makespan, flowtime]}\nfronts:\n  weights: [[1, 2, 3]] #": "fits no front",
	} {
		s := newStudy(t, design)
		before, _, _ := strings.Cut(design, "#")
		place := fmt.Sprintf("design.yaml, line %d: ", 2+strings.Count(before, "\n"))
		if status, out := s.run(); status != 2 || !strings.Contains(out, place) || !strings.Contains(out, want) {
			t.Errorf("%s\ngot %d, %s\nwant %s%s", design, status, out, place, want)
		}
		if _, err := os.Stat(s.path("record")); err == nil {
			t.Errorf("%s\nit made the folder", design)
		}
	}
}

func TestOtherFormatsAreRefused(t *testing.T) {
	s := newStudy(t, "")
	for text, want := range map[string]string{
		"": "names no format", "job,Cut\nA,1": "names no format", "format: flowcast-design/2\nnew: 1": "newer flowcast",
	} {
		s.write("design.yaml", text)
		if status, out := s.run(); status != 2 || !strings.Contains(out, want) {
			t.Errorf("%q: got %d, %s", text, status, out)
		}
	}
}

func TestTextAsEditorsSaveIt(t *testing.T) {
	for name, want := range map[string]string{"name:\u00a0Größe": "Größe: 1 run", "name: Gr\xf6\xdfe": "is not in UTF-8"} {
		if status, out := newStudy(t, name+"\ninstances: [taillard:1]").run("--dry-run"); status != 0 || !strings.Contains(out, want) {
			t.Errorf("%q: got %d, %s", name, status, out)
		}
	}
}

func TestDryRun(t *testing.T) {
	s := newStudy(t, "")
	s.write("design.yaml", "\ufeff"+strings.ReplaceAll(`format: flowcast-design/1
instances: [taillard:1-2, [taillard:3, taillard:4]]
factors:
  time: [10m, 20m]
  times: [exponential, lognormal:cv=0.25]
  aim:
    plain: &plain {objective: nominal:makespan, runs: 10}
    safe: {<<: *plain, objective: p90:makespan}
seeds: 1,3-4`, "\n", "\r\n"))
	status, out := s.run("--dry-run")
	for _, want := range []string{
		"72 runs = 3 instances × 8 combinations × 3 seeds", "exponential | lognormal:cv=0.25",
		"nominal:makespan, p90:makespan, seconds", "18.0 h on one core",
	} {
		if status != 0 || !strings.Contains(out, want) {
			t.Errorf("got %d, %s\nwant %s", status, out, want)
		}
	}
	if _, err := os.Stat(s.path("record")); err == nil {
		t.Error("it made the folder")
	}
}

func TestTheQuickExampleIsValid(t *testing.T) {
	design := filepath.FromSlash("../../../examples/experiments/quick.yaml")
	if status, out := flowcast(t.Context(), "experiment", "run", design, "--dry-run"); status != 0 || !strings.Contains(out, "36 runs") {
		t.Errorf("got %d, %s", status, out)
	}
}
