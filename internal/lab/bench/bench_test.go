package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func twoJobs(machines int) *shop.Shop {
	return &shop.Shop{
		Stages: []shop.Stage{{}, {Machines: machines}},
		Jobs: []shop.Job{
			{Name: "A", Operations: []shop.Operation{{Mean: 9}, {Mean: 1.5}}},
			{Name: "B", Operations: []shop.Operation{{Mean: 2}, {Mean: 8}}, Due: new(12.0)},
		},
	}
}

func TestYardstickFile(t *testing.T) {
	s := twoJobs(3)
	s.Jobs[1].Release = 4
	if got, err := yardstickFile(s); err != nil || got != "2 2\n1 3\n0 1e+09 9 1.5\n4 12 2 8\n" {
		t.Errorf("got %q, %v", got, err)
	}
	for name, change := range map[string]func(*shop.Shop){
		"a release on a line": func(s *shop.Shop) { s.Jobs[0].Release = 1 },
		"a skipped stage":     func(s *shop.Shop) { s.Jobs[0].Operations[0] = shop.Operation{Skip: true} },
		"a busy machine":      func(s *shop.Shop) { s.Stages[0].BusyUntil = []float64{1} },
		"setups":              func(s *shop.Shop) { s.Stages[0].Setups = &shop.Setups{Times: [][]float64{{0, 1}, {1, 0}}} },
	} {
		s := twoJobs(1)
		change(s)
		if _, err := yardstickFile(s); err == nil {
			t.Errorf("wrote a shop with %s", name)
		}
	}
}

func TestYardstickArguments(t *testing.T) {
	for _, c := range []struct {
		task
		machines int
		budget   time.Duration
		want     string
	}{
		{task{exponentialLaw, meanMakespan}, 1, 2 * time.Second, "exp 0 1 0 2 256 7"},
		{task{lognormalLaw, meanTardiness}, 1, time.Second / 2, "cv 0.25 0 1 0.5 64 7"},
		{task{lognormalLaw, meanMakespan}, 2, 2 * time.Second, "cv 0.25 1 0 2 64 7"},
		{task{lognormalLaw, meanMakespan}, 1, 20 * time.Second, "cv 0.25 1 0 20 1024 7"},
	} {
		if got := strings.Join(c.arguments(twoJobs(c.machines), c.budget, 7), " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestParseYardstick(t *testing.T) {
	got, err := parseYardstick("value 12.50\ngigacells_per_second 91.25\nsequence 2,1\n", twoJobs(1))
	if want := (yardstickResult{[]string{"B", "A"}, 91.25}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	const speed = "gigacells_per_second 1\n"
	for _, out := range []string{"", "sequence 2,1", speed, speed + "sequence 0,1", speed + "sequence 1,3", speed + "sequence A,B"} {
		if _, err := parseYardstick(out, twoJobs(1)); err == nil {
			t.Errorf("read %q", out)
		}
	}
}

func TestGapAndMedian(t *testing.T) {
	for _, c := range [][3]float64{{150, 100, 50}, {75, 100, -25}, {0, 0, 0}, {0, 4, -100}} {
		if got := gap(c[0], c[1]); got != c[2] {
			t.Errorf("gap(%v, %v) = %v, want %v", c[0], c[1], got, c[2])
		}
	}
	if got := gap(3, 0); !math.IsNaN(got) {
		t.Errorf("the gap to 0 is %v", got)
	}
	if odd, even := median([]float64{9, 1, 2}), median([]float64{9, 1, 4, 2}); odd != 2 || even != 3 {
		t.Errorf("medians %v and %v", odd, even)
	}
}

func TestTable(t *testing.T) {
	var out strings.Builder
	b := &bench{out: &out, seeds: 2, only: regexp.MustCompile("[a-d]")}
	shops := []instance{{name: "a", group: "x"}, {name: "b", group: "x"}, {name: "c", group: "y"}, {name: "d", group: "y"}, {name: "e"}}
	values := map[string]float64{"a": -2, "b": 4, "c": math.NaN(), "d": 0}
	measure := func(in instance, seed uint64) ([]float64, error) {
		return []float64{values[in.name] * float64(seed)}, nil
	}
	tab := b.table("title", column{"gap", 1})
	if err := tab.fill(shops, measure); err != nil {
		t.Fatal(err)
	}
	tab.gaps("gap", "it")
	const want = "title shop gap a -3.0 b 6.0 c - d 0.0 means of (shops) gap x (2) 1.5 y (2) 0.0 all (4) 1.0 " +
		"Against it: below on 1 of 3, level on 1; mean gap +1.000 %, from -3.000 % to +6.000 %"
	if got := strings.Join(strings.Fields(out.String()), " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if err := b.table("title").fill(shops[4:], measure); !errors.Is(err, errNoShops) {
		t.Errorf("with no shop: %v", err)
	}
}

func TestReferenceShops(t *testing.T) {
	b := &bench{reference: t.TempDir()}
	read := func(text string) ([]instance, error) {
		if err := os.WriteFile(filepath.Join(b.reference, "f.csv"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return b.referenceShops("f.csv", exponentialLaw, "best")
	}
	shops, err := read("best,instance\n2.5,ta040\n")
	if err != nil {
		t.Fatal(err)
	}
	if in := shops[0]; in.group != "50x5" || in.known["best"] != 2.5 || !in.shop.Laws.Times.Equal(exponentialLaw.Law) {
		t.Errorf("got %+v", in)
	}
	const head = "instance,best\n"
	for _, text := range []string{"", "instance\nta001\n", head + "ta001\n", head + "ta001,x\n", head + "ta121,1\n"} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), "f.csv") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestBaseline(t *testing.T) {
	for _, method := range []string{"neh", "edd"} {
		if got, err := baseline(method, twoJobs(1)); err != nil || !slices.Equal(got, []string{"B", "A"}) {
			t.Errorf("%s: got %v, %v", method, got, err)
		}
	}
}

func TestFreshFront(t *testing.T) {
	plans := []flowcast.Plan{{Sequence: []string{"A", "B"}}, {Sequence: []string{"B", "A"}}}
	fronts, err := (&bench{runs: 2}).freshFronts(twoJobs(1), []objective.Objective{meanMakespan, meanTardiness}, plans, plans[:1])
	if want := [][][]float64{{{12.5, 0}}, {{19, 7}}}; err != nil || !reflect.DeepEqual(fronts, want) {
		t.Errorf("got %v, %v", fronts, err)
	}
}

func TestPaired(t *testing.T) {
	var out strings.Builder
	tab := &table{bench: &bench{out: &out}, columns: []column{{"gap", 1}}}
	for _, gap := range []float64{-1, -2, -3, math.NaN()} {
		tab.rows = append(tab.rows, row{values: []float64{gap}})
	}
	// The half-width is 4.303 / √3.
	if tab.paired("gap", "a to b"); out.String() != "a to b: -2.000 % (95 % over 3 shops: -4.484 to +0.484), no clear difference\n" {
		t.Errorf("got %q", out.String())
	}
}

func TestCompare(t *testing.T) {
	got, err := (&bench{runs: 2}).compare(twoJobs(1), meanMakespan, []string{"B", "A"}, []string{"A", "B"})
	if want := (comparison{ours: 12.5, rival: 19}); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFrontEnds(t *testing.T) {
	got := frontEnds(&flowcast.Result{
		Objectives: []objective.Objective{meanMakespan, meanTardiness},
		Plans: []flowcast.Plan{
			{Sequence: []string{"middle"}, Selection: []float64{2, 2}},
			{Sequence: []string{"punctual"}, Selection: []float64{3, 1}},
			{Sequence: []string{"short"}, Selection: []float64{1, 3}},
		},
	})
	if !reflect.DeepEqual(got, [][]string{{"short"}, {"punctual"}}) {
		t.Errorf("got %v", got)
	}
}

func TestGeneratedShops(t *testing.T) {
	for name, build := range map[string]func(seed uint64) *shop.Shop{
		"hybrid": func(seed uint64) *shop.Shop { return hybridShop(20, 5, tightSlack, seed) },
		"setups": func(seed uint64) *shop.Shop { return setupShop(20, 5, seed) },
	} {
		if err := lognormalLaw.over(build(1)).Validate(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if !reflect.DeepEqual(build(1), build(1)) || reflect.DeepEqual(build(1), build(2)) {
			t.Errorf("%s does not follow its seed", name)
		}
	}
}

func TestAChildGetsItsThreads(t *testing.T) {
	text, err := json.Marshal(request{Options: flowcast.Options{Runs: 7}, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if got, err := readRequest(bytes.NewReader(text)); err != nil || got.Options.Threads != 1 || got.Options.Runs != 7 {
		t.Errorf("got %+v, %v", got.Options, err)
	}
}

func TestBadUsage(t *testing.T) {
	for args, want := range map[string]string{
		"fastest":              "no suite",
		"fixed":                "needs --corpus",
		"kernel":               "needs --yardstick",
		"large peer":           "one suite",
		"large --scale 0":      "above 0",
		"large --only (":       "regexp",
		"large --only nothing": "no shop",
	} {
		if err := run(strings.Fields(args), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}
