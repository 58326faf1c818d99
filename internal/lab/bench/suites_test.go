package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// TestMain lets the test binary serve as the child process of a suite.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == childCommand {
		main()
		return
	}
	os.Exit(m.Run())
}

// Each suite runs one shop for a moment. Its figures mean nothing, but it must print its row and its summary.
func TestSuitesPrintTheirTables(t *testing.T) {
	if runtime.GOOS == "windows" || testing.Short() {
		t.Skip("the stand-in for the yardstick is a shell script, and the suites take a second or two")
	}
	const yardstick = "#!/bin/sh\nread jobs _ < \"$1\"\necho gigacells_per_second 7\necho sequence $(seq $jobs | paste -sd, -)\n"
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "flexible"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"yardstick":                yardstick,
		"index.csv":                "file,measure,best_known\nother/a.txt,makespan,1\nflexible/two.fjs,makespan,5\n",
		"flexible/two.fjs":         "2 2\n2 2 1 3 2 4 1 2 2\n2 1 2 2 2 1 1 2 3\n",
		"exponential_makespan.csv": "instance,paper_expected_makespan,yardstick_2s\nta001,1700,1690\n",
		"taillard.csv":             "instance,best_makespan\nta001,1278\n",
		"peer_deterministic.csv":   "instance,beam_search_5s,local_search_5s\nta001,1280,1290\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	const variantGaps = "M to EM % M to MP % EM to M % EM to MP % MP to M % MP to EM %"
	for _, c := range []struct{ suite, only, columns, ending string }{
		{"kernel", "insert-50x20", "small bank middle bank large bank flowcast yardstick ratio", "insert/"},
		{"hybrid", "hybrid-20x5-tight", "flowcast yardstick ratio gap % ± % seconds", "Ratio of the totals"},
		{"exponential", "ta001", "flowcast ± % paper to paper % yardstick to yard. % seconds", "Against the yardstick's recorded"},
		{"gneh", "ta001", "sim-gneh ± % paper to paper % seconds", "Against the paper"},
		{"peer", "ta001", "flowcast best known gap % seconds peer beam peer local peer gap % to peer %", "Against the better of"},
		{"ils", "ta001-vmr=1$", "nominal mean over % p90 over % " + variantGaps, "vmr=1 (1)"},
		{"nsga2", "10x2-0.2-lognormal", "nsga2 erd % neh-edd % ens2 % ens2 sim. %", "10 jobs (1)"},
		{"methods", "mc-sim-grasp/20x5", "auto mc-sim-grasp ratio auto plans its plans auto s its s", "of 1 pairs"},
		{"flexible", "flexible/two", "flowcast best known gap % seconds", "level on 1"},
		{"machines", "metal-shop", "flowcast edd ratio gap % ± % seconds in lanes search µs reference µs times faster", "example (1)"},
		{"growth", "50x20", "read s read MB all s all MB runs gap % mean gap %", "lognormal:cv=0.25 (1)"},
	} {
		var out strings.Builder
		err := run([]string{
			c.suite, "--only", c.only, "--scale", "0.002", "--runs", "64", "--examples", "../../../examples",
			"--corpus", dir, "--reference", dir, "--yardstick", filepath.Join(dir, "yardstick"),
		}, &out)
		text := strings.Join(strings.Fields(out.String()), " ")
		_, rest, _ := strings.Cut(text, "shop "+c.columns+" "+strings.TrimSuffix(c.only, "$"))
		if err != nil || !strings.Contains(rest, c.ending) {
			t.Errorf("%s: %v\n%s", c.suite, err, &out)
		}
	}
}

// To solve all of it takes too long for a test, so a few of its last orders stand for the rest.
func TestTenTimesTheMetalShop(t *testing.T) {
	example, err := readMetalShop("../../../examples/metal-shop")
	if err != nil {
		t.Fatal(err)
	}
	s := tenTimes(example)
	laser, last := s.Stages[0].Equipment[0].Hours.Closed, s.Jobs[len(s.Jobs)-1]
	if err := s.Validate(); err != nil || len(s.Jobs) != 600 || len(laser) != 52 || len(example.Stages[0].Equipment[0].Hours.Closed) != 1 {
		t.Fatalf("%d orders, and %d closures of the laser: %v", len(s.Jobs), len(laser), err)
	}
	if last.ReleaseDate != "2027-07-05T06:00" || !strings.HasPrefix(string(laser[51].FromDate), "2028-02-23") {
		t.Errorf("the last order comes on %s, and the last maintenance on %s", last.ReleaseDate, laser[51].FromDate)
	}
	s.Jobs = s.Jobs[595:]
	var out strings.Builder
	b := &bench{out: &out, scratch: t.TempDir(), seeds: 1, runs: 64, scale: 0.002}
	if err := b.costOfSolving(instance{name: "few", group: "large", shop: s}); err != nil || !strings.Contains(out.String(), "large (1)") {
		t.Errorf("%v\n%s", err, &out)
	}
}
