package objective

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

var accepted = map[string]Objective{
	"makespan":             Mean(Makespan),
	" Weighted-Tardiness ": Mean(WeightedTardiness),
	"nominal:flowtime":     Nominal(Flowtime),
	"SD : makespan":        SD(Makespan),
	"p90:makespan":         Percentile(90, Makespan),
	"P97.50:tardy-jobs":    Percentile(97.5, TardyJobs),
	"p0.5:earliness":       Percentile(0.5, Earliness),
	"cvar90:max-tardiness": CVaR(90, MaxTardiness),
}

var refused = map[string]string{
	"":                 "unknown measure",
	"lateness":         `unknown measure "lateness"; use one of makespan, flowtime`,
	"median:makespan":  `unknown statistic "median"; use nominal, mean, sd, pNN or cvarNN`,
	"90:makespan":      `unknown statistic "90"`,
	"p-5:makespan":     `unknown statistic "p-5"`,
	"p90":              "write p90:makespan",
	"sd":               "write sd:makespan",
	"makespan:p90":     "write p90:makespan",
	"p:makespan":       "as in p90:makespan",
	"p0:makespan":      "above 0 and below 100",
	"cvar100:makespan": "above 0 and below 100",
	"p9.9.9:makespan":  "not a number",
	"mean5:makespan":   "takes no level",
	"mean0:makespan":   "takes no level",
}

func TestParse(t *testing.T) {
	for text, want := range accepted {
		if got, err := Parse(text); err != nil || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
	for text, want := range refused {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) fails with %v; want %q", text, err, want)
		}
	}
}

func TestEveryObjectiveSurvivesJSON(t *testing.T) {
	for _, m := range Measures() {
		for _, want := range []Objective{Nominal(m), Mean(m), SD(m), Percentile(100.0/3, m), CVaR(1e-9, m)} {
			text, err := json.Marshal(want)
			if err != nil {
				t.Fatal(err)
			}
			var got Objective
			if err := json.Unmarshal(text, &got); err != nil || got != want {
				t.Errorf("%s reads back as %v, %v", text, got, err)
			}
		}
	}
}

func TestInvalidObjectivesAreNotWritten(t *testing.T) {
	for _, o := range []Objective{{}, Mean("speed"), Percentile(math.NaN(), Makespan), CVaR(-1, Makespan), {StatSD, 5, Makespan}} {
		if text, err := o.MarshalText(); err == nil {
			t.Errorf("%#v is written as %s", o, text)
		}
	}
}

func TestBadTextLeavesTheObjective(t *testing.T) {
	o := SD(Flowtime)
	if err := o.UnmarshalText([]byte("speed")); err == nil || o != SD(Flowtime) {
		t.Errorf("got %v, %v", o, err)
	}
}

func FuzzParse(f *testing.F) {
	for text := range accepted {
		f.Add(text)
	}
	for text := range refused {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		o, err := Parse(text)
		if err != nil {
			return
		}
		if back, err := Parse(o.String()); err != nil || back != o {
			t.Errorf("%v reads back as %v, %v", o, back, err)
		}
	})
}
