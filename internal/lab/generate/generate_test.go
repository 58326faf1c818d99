package generate_test

import (
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// options reads fields of JSON. It takes a range or the machines as text, and a key with _ between its words.
func options(t *testing.T, fields string) generate.Options {
	t.Helper()
	var o struct {
		generate.Options
		TimeRange, Machines string
	}
	d := json.NewDecoder(strings.NewReader("{" + strings.ReplaceAll(fields, "_", "") + "}"))
	d.DisallowUnknownFields()
	err := d.Decode(&o)
	if err == nil && o.TimeRange != "" {
		o.Options.TimeRange, err = generate.ParseRange(o.TimeRange)
	}
	if err == nil && o.Machines != "" {
		o.Options.Machines, err = generate.ParseMachines(o.Machines)
	}
	if err != nil {
		t.Fatal(err)
	}
	return o.Options
}

func made(t *testing.T, fields string) *shop.Shop {
	t.Helper()
	s, err := generate.Shop(options(t, fields))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTaillardsSeedsGiveHisShops(t *testing.T) {
	for name, fields := range map[string]string{
		"taillard:1":  `"seed": 873654221`,
		"taillard:17": `"seed": 73807235, "stages": 10`,
		"taillard:23": `"seed": 1958948863, "stages": 20`,
	} {
		want, err := shopfile.Read(name)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(made(t, fields).Jobs, want.Jobs) {
			t.Errorf("%s does not give %s", fields, name)
		}
	}
}

func TestOtherSeedsAreScrambled(t *testing.T) {
	firsts := map[float64]bool{}
	for _, seed := range []uint64{1, 2, 3, 4, 5, 6, 7, 8, 1<<31 - 1, 1 << 31, math.MaxUint64} {
		s, err := generate.Shop(generate.Options{Seed: seed, TimeRange: generate.Range{Low: 1, High: 10_000}})
		if err != nil {
			t.Fatal(err)
		}
		firsts[s.Jobs[0].Operations[0].Mean] = true
	}
	if len(firsts) != 11 {
		t.Errorf("11 seeds begin with only these times: %v", firsts)
	}
}

func byJob(value func(shop.Job) float64) func(*shop.Shop) []float64 {
	return func(s *shop.Shop) (values []float64) {
		for _, job := range s.Jobs {
			values = append(values, value(job))
		}
		return values
	}
}

// drawn lists the features whose values are whole numbers from a range.
var drawn = []struct {
	fields      string
	least, most float64
	values      func(*shop.Shop) []float64
}{
	{`"time_range": "0-6"`, 0, 6, byJob(func(j shop.Job) float64 { return j.Operations[3].Mean })},
	{`"max_weight": 9`, 1, 9, byJob(func(j shop.Job) float64 { return *j.Weight })},
	{`"levels": 4`, 1, 4, byJob(func(j shop.Job) float64 { return float64(j.Customer) })},
	{`"levels": 4`, 1, 4, byJob(func(j shop.Job) float64 { return float64(j.Product) })},
	{`"families": 8`, 1, 8, byJob(func(j shop.Job) float64 { return float64(j.Family[1] - '0') })},
	{`"families": 8, "max_setup": 2`, 1, 2, func(s *shop.Shop) []float64 { return s.Stages[1].Setups.Times[0][1:] }},
	{`"machines": "2-4"`, 2, 4, func(s *shop.Shop) (values []float64) {
		for _, stage := range s.Stages {
			values = append(values, float64(stage.Machines))
		}
		return values
	}},
}

func TestFeaturesFillTheirRangesAndLeaveEachOtherAlone(t *testing.T) {
	const size = `"jobs": 200, "stages": 30, `
	all := size + `"release_range": 0.5, "due_range": 1, "factories": 2`
	for _, f := range drawn {
		all += ", " + f.fields
	}
	factories := made(t, all).Factories
	for _, f := range drawn {
		alone := f.values(made(t, size+f.fields))
		if slices.Min(alone) != f.least || slices.Max(alone) != f.most {
			t.Errorf("%s gives %v", f.fields, alone)
		}
		if !slices.Equal(alone, f.values(factories[0])) {
			t.Errorf("%s changes with the other features", f.fields)
		}
		if slices.Equal(alone, f.values(factories[1])) {
			t.Errorf("%s is the same in two factories", f.fields)
		}
	}
	releases := byJob(func(j shop.Job) float64 { return j.Release })
	if !slices.Equal(releases(made(t, `"release_range": 1`)), releases(made(t, `"release_range": 1, "max_setup": 49, "due_range": 1`))) {
		t.Error("setups and due dates change the releases")
	}
}

// With 1,000 jobs that take 10 at each of 2 stages, the horizon is 10,000 over
// the machines, and 10 more.
func TestDates(t *testing.T) {
	due := byJob(func(j shop.Job) float64 { return *j.Due })
	allowed := byJob(func(j shop.Job) float64 { return *j.Due - j.Release })
	for _, c := range []struct {
		fields      string
		values      func(*shop.Shop) []float64
		least, most float64
	}{
		{`"tardiness_factor": 0.2, "due_range": 0.2`, due, 0.7 * 10_010, 0.9 * 10_010},
		{`"tardiness_factor": 0, "due_range": 0`, due, 10_010, 10_010},
		{`"due_range": 0.2`, due, 0.5 * 10_010, 0.7 * 10_010},
		{`"tardiness_factor": 0.5, "machines": "4"`, due, 0.2 * 2510, 0.8 * 2510},
		{`"tardiness_factor": 0, "due_range": 0, "max_setup": 1, "families": 2`, due, 10_510, 10_510},
		{`"release_range": 0.5, "machines": "5,2"`, byJob(func(j shop.Job) float64 { return j.Release }), 0, 0.5 * 5010},
		{`"tardiness_factor": 1, "due_range": 0, "release_range": 2`, allowed, 20, 20},
	} {
		values := c.values(made(t, `"jobs": 1000, "stages": 2, "time_range": "10", `+c.fields))
		least, most, gap := slices.Min(values), slices.Max(values), (c.most-c.least)/100
		if least < c.least-0.5 || least > c.least+gap || most > c.most+0.5 || most < c.most-gap {
			t.Errorf("%s: from %v to %v, want %v to %v", c.fields, least, most, c.least, c.most)
		}
	}
}

func TestParseMachines(t *testing.T) {
	got, err := generate.ParseMachines("1, 2-4,1000000")
	if want := (generate.Machines{{Low: 1, High: 1}, {Low: 2, High: 4}, {Low: 1e6, High: 1e6}}); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"0", "-1", "2.5", "4-2", "2-", "", "1,", "true"} {
		if m, err := generate.ParseMachines(bad); !errors.Is(err, problem.ErrInput) {
			t.Errorf("%q is read as %v, %v", bad, m, err)
		}
	}
}

func TestLimits(t *testing.T) {
	if err := options(t, `"jobs": 10000, "stages": 200, "max_setup": 9, "families": 20`).Validate(); err != nil {
		t.Error(err)
	}
	for fields, want := range map[string]string{
		`"jobs": -1`:                                    "give 1 to 100000",
		`"stages": 9223372036854775807`:                 "give 1 to 1000",
		`"jobs": 10001, "stages": 200`:                  "the limit is 2000000",
		`"jobs": 10000, "stages": 101, "factories": 2`:  "the limit is 2000000",
		`"jobs": 10000, "max_setup": 9`:                 "families",
		`"machines": "2,3"`:                             "2 numbers of machines for 5 stages",
		`"machines": "0-3"`:                             "give 1 to 10000",
		`"tardiness_factor": 1.5`:                       "give 0 to 1",
		`"release_range": -1`:                           "give 0 to 10",
		`"time_range": "1-2", "times": "uniform:sd=30"`: "too wide",
	} {
		if _, err := generate.Shop(options(t, fields)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fields, err, want)
		}
	}
	if (generate.Options{DueRange: new(math.NaN())}).Validate() == nil {
		t.Error("a due range of NaN is accepted")
	}
}
