package experiment_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/app/cli"
	"github.com/flowcast/flowcast/internal/lab/experiment"
)

func flowcast(ctx context.Context, args ...string) (status int, output string) {
	var out strings.Builder
	return cli.Run(ctx, args, nil, &out, &out), out.String()
}

// study is a folder with a design, and its record.
type study struct {
	*testing.T
	dir string
}

func newStudy(t *testing.T, design string) study {
	s := study{t, filepath.Join(t.TempDir(), "study [1]")}
	s.check(os.Mkdir(s.dir, 0o700))
	s.write("design.yaml", "format: flowcast-design/1\n"+design)
	return s
}

func keptStudy(t *testing.T) study {
	s := study{t, filepath.Join(t.TempDir(), "study [1]")}
	s.check(os.CopyFS(s.dir, os.DirFS("testdata/v1")))
	return s
}

func (s study) check(err error) {
	if s.Helper(); err != nil {
		s.Fatal(err)
	}
}

func (s study) path(name string) string { return filepath.Join(s.dir, name) }

func (s study) write(name, text string) { s.check(os.WriteFile(s.path(name), []byte(text), 0o600)) }

func (s study) read(name string) string {
	text, err := os.ReadFile(s.path(name))
	s.check(err)
	return string(text)
}

func (s study) replace(name, from, to string) {
	s.write(name, strings.Replace(s.read(name), from, to, 1))
}

func (s study) run(flags ...string) (int, string) {
	return flowcast(s.Context(), append([]string{"experiment", "run", s.path("design.yaml"), "--dir", s.path("record")}, flags...)...)
}

func (s study) finish(flags ...string) *experiment.Tables {
	s.Helper()
	if status, out := s.run(flags...); status != 0 {
		s.Fatalf("got %d, %s", status, out)
	}
	t, err := experiment.Load(s.path("record"))
	s.check(err)
	return t
}

func TestVersion1IsResumedAndRead(t *testing.T) {
	s := keptStudy(t)
	want := map[string]string{}
	for _, name := range []string{"record/results.csv", "record/fronts.csv", "record/runs.jsonl"} {
		want[name] = s.read(name)
	}
	s.check(os.Remove(s.path("record/results.csv")))
	s.check(os.Remove(s.path("record/fronts.csv")))
	s.replace("design.yaml", "name: Kept", "name: Renamed # with a comment")
	got := s.finish()
	for name, text := range want {
		if s.read(name) != text {
			t.Errorf("%s is now\n%s", name, s.read(name))
		}
	}
	if got.Name != "Renamed" || got.Done != 8 || len(got.Fronts.Rows) != 24 ||
		!slices.Equal(got.Runs.LargerIsBetter, []bool{false, false, true}) ||
		!slices.Equal(slices.Concat(got.Fronts.Levels...),
			[]string{"ours", "genetic", "best mean:makespan", "best mean:tardiness", "service"}) {
		t.Errorf("got %+v", got)
	}
}

func TestChangesAreDetected(t *testing.T) {
	for _, c := range [][4]string{
		{"design.yaml", "effort: 0.02", "effort: 0.03", "options differ"},
		{"design.yaml", "population: 8", "population: 9", "differ for shops/small.csv, search genetic"},
		{"design.yaml", "[1, 5]", "[1, 6]", "seeds differ"},
		{"design.yaml", "[1, 5]", "1-5", "20 runs in place of 8"},
		{"design.yaml", "ours:", "mine:", "levels differ"},
		{"design.yaml", "- hypervolume", "- nps", "responses differ"},
		{"design.yaml", "[1, 3]", "[1, 4]", "picks"},
		{"shops/small.csv", "A,9", "A,8", "the shop"},
		{"record/experiment.json", "experiment/1", "experiment/2", "has the format"},
		{"record/experiment.json", `"ours"`, `"mine"`, "damaged"},
	} {
		s := keptStudy(t)
		s.replace(c[0], c[1], c[2])
		before := s.read("record/experiment.json") + s.read("record/results.csv")
		status, out := s.run()
		if status != 2 || !strings.Contains(out, c[3]) || s.read("record/experiment.json")+s.read("record/results.csv") != before {
			t.Errorf("%q: got %d, %s", c, status, out)
		}
	}
}

func TestPlansAreJudgedWithTheirLists(t *testing.T) {
	s := newStudy(t, `instances: [early.csv]
options: {objective: earliness-tardiness}
factors: {dispatch: [arrival, best]}
seeds: 1
responses: [earliness-tardiness]
`)
	s.write("early.csv", "job,Cut,Weld,due\nA,2,3,20\nB,4,1,30\n")
	// Only planned waits, which no sequence holds, bring the cost to 0.
	if rows := s.finish().Runs.Rows; rows[0].Values[0] == 0 || rows[1].Values[0] != 0 {
		t.Errorf("got %+v", rows)
	}
	if journal := s.read("record/runs.jsonl"); strings.Count(journal, `"lists"`) != 1 || !strings.Contains(journal, `"not_before"`) {
		t.Errorf("got %s", journal)
	}
}

func TestRealShopsAreComparedFairlyOrRefused(t *testing.T) {
	s := newStudy(t, `instances: [routes.fjs]
options: {effort: 0.01, runs: 100}
factors: {method: [auto, neh]}
responses: [makespan, lower-bound]
`)
	s.write("routes.fjs", "2 2\n2 2 1 3 2 4 1 2 2\n2 1 2 2 2 1 1 2 3\n")
	if status, out := s.run(); status != 2 || !strings.Contains(out, "neh") || !strings.Contains(out, "own routes") {
		t.Errorf("a method that knows no routes: got %d, %s", status, out)
	}
	s.replace("design.yaml", "method: [auto, neh]", "times: [fixed, exponential]")
	if rows := s.finish().Runs.Rows; !slices.Equal(rows[0].Values, []float64{5, 5}) || rows[1].Values[0] <= 5 {
		t.Errorf("got %+v", rows)
	}

	// A speed for a whole stage leaves a flow shop that every method takes, but makes lists the default of those that have them.
	s = newStudy(t, `instances: [line.csv]
options: {stages-table: stages.csv, effort: 0.01}
factors: {method: [auto, neh]}
`)
	s.write("line.csv", "job,Cut,Weld\nA,2,3\nB,4,1\n")
	s.write("stages.csv", "stage,speed\nWeld,2\n")
	const refusal = "best for line.csv, method auto, but arrival for line.csv, method neh"
	if status, out := s.run(); status != 2 || !strings.Contains(out, refusal) {
		t.Errorf("two defaults: got %d, %s", status, out)
	}
	s.replace("design.yaml", "effort:", "dispatch: arrival, effort:")
	if rows := s.finish().Runs.Rows; rows[0].Values[0] != 6.5 || rows[1].Values[0] != 6.5 {
		t.Errorf("got %+v", rows)
	}
}

const twoMethods = `instances: [{generate: {jobs: 5, stages: 2}}]
options: {times: exponential, effort: 0.01, runs: 100}
factors: {method: [erd, neh]}
seeds: 1-3
responses: [makespan, baseline.makespan]
`

func TestADamagedJournalIsMended(t *testing.T) {
	s := newStudy(t, twoMethods)
	s.finish()
	want, lines := s.read("record/results.csv"), strings.SplitAfter(s.read("record/runs.jsonl"), "\n")
	s.write("record/runs.jsonl", lines[0]+lines[0]+"\x00\x00\n"+lines[2]+lines[3][:40])
	if status, out := s.run(); status != 0 || !strings.Contains(out, "line 3") || !strings.Contains(out, "2 of 6 runs are stored") {
		t.Errorf("got %d, %s", status, out)
	}
	if got := s.finish(); got.Done != 6 || s.read("record/results.csv") != want || strings.Count(s.read("record/runs.jsonl"), "\n") != 8 {
		t.Errorf("got\n%s", s.read("record/runs.jsonl"))
	}
}

func TestOtherResultsAreNotOverwritten(t *testing.T) {
	s := newStudy(t, twoMethods)
	s.write("results.csv", "mine")
	if status, out := s.run("--dir", s.dir); status != 2 || s.read("results.csv") != "mine" {
		t.Errorf("got %d, %s", status, out)
	}
}

func TestScenariosAreCommon(t *testing.T) {
	rows := newStudy(t, twoMethods).finish().Runs.Rows
	// Without releases, erd gives the shop's own order.
	want := rows[0].Values[0]
	for _, row := range rows {
		if row.Values[1] != want || (row.Values[0] == want) != (row.Levels[0] == "erd") {
			t.Errorf("got %+v, and the shop's own order has %v", row, want)
		}
	}
}

func TestAFailedRunStopsNoOther(t *testing.T) {
	s := newStudy(t, "instances: [taillard:1]\n"+
		"factors: {search: {slow: {time: 1h, times: exponential}, fast: {method: neh}}}\ntimeout: 1s")
	for _, flags := range [][]string{nil, nil, {"--retry-failed"}} {
		status, out := s.run(flags...)
		results := s.read("record/results.csv")
		if status != 1 || !strings.Contains(out, "1 run failed") || strings.Count(results, "\n") != 3 ||
			!strings.Contains(results, "slow,1,,,,failed,it took longer than 1s") || !strings.Contains(results, "fast,1,1286,1286,") {
			t.Fatalf("got %d, %s\n%s", status, out, results)
		}
	}
	if journal := s.read("record/runs.jsonl"); strings.Count(journal, "\n") != 3 {
		t.Errorf("want one retry, got\n%s", journal)
	}
}

// interrupter ends a context at the first line of progress.
type interrupter context.CancelFunc

func (stop interrupter) Write(text []byte) (int, error) {
	if strings.HasPrefix(string(text), "1 of 2 runs") {
		stop()
	}
	return len(text), nil
}

func TestAnInterruptedRunIsNotStored(t *testing.T) {
	s := newStudy(t, "instances: [taillard:1]\noptions: {times: exponential, runs: 10}\nfactors: {time: [50ms, 1h]}")
	ctx, stop := context.WithCancel(t.Context())
	args := []string{"experiment", "run", s.path("design.yaml"), "--dir", s.path("record")}
	status := cli.Run(ctx, args, nil, interrupter(stop), interrupter(stop))
	if results := s.read("record/results.csv"); status != 1 || strings.Count(results, "\n") != 2 || !strings.Contains(results, ",50ms,") {
		t.Errorf("got %d and\n%s", status, results)
	}
}

func TestFronts(t *testing.T) {
	// A,B gives the makespan 19 and no tardiness; B,A gives 12.5 and a tardiness of 2.
	s := newStudy(t, `instances: [two.csv]
options: {objective: [makespan, tardiness], effort: 0.01}
factors: {method: [auto, edd]}
responses: [nps, hypervolume]
fronts:
  extremes: [tardiness]
  weights: [[1, 0]]
  responses: [makespan, makespan / tardiness]`)
	s.write("two.csv", "job,Cut,Weld,due\nA,9,1.5,10.5\nB,2,8,30\n")
	got := s.finish()
	// On the scale of both fronts, the plans are (0, 1) and (1, 0), and edd has only the second.
	for i, want := range [][]float64{{2, 0.21}, {1, 0.11}} {
		if v := got.Runs.Rows[i].Values; v[0] != want[0] || math.Abs(v[1]-want[1]) > 1e-9 {
			t.Errorf("got %v, want %v", v, want)
		}
	}
	for _, want := range []string{"two.csv,auto,best mean:tardiness,1,19,,", `two.csv,auto,"weights 1,0",1,12.5,6.25,`} {
		if fronts := s.read("record/fronts.csv"); !strings.Contains(fronts, want) {
			t.Errorf("got\n%s\nwant %s", fronts, want)
		}
	}
}

func TestGeneratorFactorsAndDeadlines(t *testing.T) {
	rows := newStudy(t, `instances: [{generate: {jobs: 3, time-range: 10-10, factories: 2}}]
options: {deadline: 100, method: sim-gneh, objective: makespan, effort: 0.01}
factors: {generate.stages: [1, 2]}
responses: [lead-time, probability, deterministic.makespan / lower-bound]`).finish().Runs.Rows
	if !slices.Equal(rows[0].Values, []float64{60, 1, 1}) || !slices.Equal(rows[1].Values, []float64{80, 1, 1}) ||
		rows[0].Instance != rows[1].Instance {
		t.Errorf("got %+v", rows)
	}
}
