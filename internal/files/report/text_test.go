package report

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

var update = flag.Bool("update", false, "rewrite the golden files")

type figures = map[objective.Objective]flowcast.Estimate

var (
	meanMakespan  = objective.Mean(objective.Makespan)
	meanTardiness = objective.Mean(objective.Tardiness)
)

func about(x, margin float64) flowcast.Estimate {
	return flowcast.Estimate{Value: x, Low: x - margin, High: x + margin}
}

// sample is a made-up result of a search. noise scales its intervals; at 0 times are fixed.
func sample(names []string, noise float64) *flowcast.Result {
	s := &shop.Shop{Stages: []shop.Stage{{Name: "Cut"}, {Name: "Weld", Machines: 2}, {Name: "Paint"}}}
	if noise > 0 {
		s.Laws.Times, s.Stages[2].Law = dist.MustParse("lognormal:cv=0.25"), dist.MustParse("gamma:sd=3")
	}
	plan := flowcast.Plan{
		Sequence: slices.Clone(names),
		Values: figures{
			meanMakespan:                                 about(1700+28.43*noise, 1.3*noise),
			objective.Nominal(objective.Makespan):        about(1700, 0),
			objective.SD(objective.Makespan):             about(96.127*noise, 0.9*noise),
			objective.Percentile(50, objective.Makespan): about(1700+21.2*noise, 1.7*noise),
			objective.Percentile(90, objective.Makespan): about(1700+153.9*noise, 2.6*noise),
			objective.Percentile(95, objective.Makespan): about(1700+195.1*noise, 3.4*noise),
			meanTardiness:                       about(212.25, 2*noise),
			objective.Mean(objective.TardyJobs): about(1+0.1234*noise, 0.01*noise),
		},
		Gains: figures{meanMakespan: about(112.5, 0.8*noise), meanTardiness: about(-40, 1.1*noise)},
		Stages: []flowcast.StageLoad{
			{Stage: "Cut", Utilisation: about(0.6142, 0.0004*noise)},
			{Stage: "Weld", Utilisation: about(0.8877, 0.0005*noise), Bottleneck: true},
			{Stage: "Paint", Utilisation: about(0.09, 0.0001*noise)},
		},
	}
	slices.Reverse(plan.Sequence)
	for j, name := range names {
		job := shop.Job{Name: name, Operations: make([]shop.Operation, 3)}
		finish := 1700 * float64(len(names)-j) / float64(len(names))
		forecast := flowcast.JobForecast{Job: name, Finish: about(finish, noise), Promise: about(finish*(1+noise/10), 2.6*noise)}
		if j%4 != 3 {
			job.Due = new(float64(1500 + 300*(j%4)))
			forecast.OnTime = new(about(min(1, max(0, 0.5+(*job.Due-finish)/(1+900*noise))), 0.006*noise))
		}
		s.Jobs, plan.Jobs = append(s.Jobs, job), append(plan.Jobs, forecast)
	}
	return &flowcast.Result{
		Format:     "flowcast-result/1",
		Objectives: []objective.Objective{meanMakespan},
		Plans:      []flowcast.Plan{plan},
		Baseline: &flowcast.Plan{Sequence: names, Values: figures{
			meanMakespan: about(1812.5+28.43*noise, 1.4*noise), meanTardiness: about(172.25, 2*noise),
		}},
		LowerBound: 1650,
		Runs:       1 + int(19999*noise),
		Stopped:    flowcast.StopEffort,
		Options:    flowcast.Options{Effort: 1, Seed: 1, Confidence: 0.9},
		Shop:       s,
		Version:    "v0.0.0",
	}
}

var fourJobs = []string{"Gate, large", "Rail", "階段", "Frame"}

func manyJobs() (names []string) {
	for j := range 40 {
		names = append(names, fmt.Sprintf("WO-%d", 1000+j))
	}
	return names
}

func comparison() *flowcast.Result {
	r := sample(fourJobs, 1)
	second := flowcast.Plan{Sequence: fourJobs, Values: figures{
		meanMakespan: about(1720.43, 1.3), objective.Nominal(objective.Makespan): about(1700, 0),
		meanTardiness: about(252.25, 2), objective.CVaR(95, objective.Makespan): about(1950, 6),
	}, Gains: figures{
		meanMakespan: about(8, 0.4), objective.Nominal(objective.Makespan): about(2e-13, 0),
		meanTardiness: about(-40, 1), objective.CVaR(95, objective.Makespan): about(1, 4),
	}}
	r.Plans, r.Baseline, r.Stopped = append(r.Plans, second), nil, ""
	r.Plans[0].Gains = nil
	return r
}

// asFlags spells hints as the command line does, with which the golden files were written.
func asFlags(setting, value string) string {
	if setting == "choose" {
		return "flowcast choose"
	}
	return problem.Setting{Field: setting, Value: value}.Flag()
}

func render(t *testing.T, r *flowcast.Result, o Options) string {
	t.Helper()
	var b strings.Builder
	o.Timetable, o.Spell = r.Best().Timetable != nil, asFlags
	if err := WriteText(&b, r, o); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func golden(t *testing.T, name string, got []byte) {
	t.Helper()
	path := filepath.Join("testdata", name)
	if *update {
		if err := os.WriteFile(path, got, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got, want) {
		t.Errorf("differs from %s (-update rewrites it):\n%s", path, got)
	}
}

func TestTextGolden(t *testing.T) {
	source := Options{Input: "jobs.csv", Columns: []shopfile.Column{
		{Name: "Order", Role: "job"}, {Name: "Ship by", Role: "due"}, {Name: "Client", Role: "note"},
	}}
	for name, r := range map[string]*flowcast.Result{
		"uncertain":  sample(fourJobs, 1),
		"fixed":      sample(fourJobs, 0),
		"long":       sample(manyJobs(), 1),
		"comparison": comparison(),
	} {
		t.Run(name, func(t *testing.T) { golden(t, name+".txt", []byte(render(t, r, source))) })
	}
}

func TestTextSays(t *testing.T) {
	for _, c := range []struct {
		change    func(*flowcast.Result)
		want, not string
	}{
		{func(r *flowcast.Result) { r.Best().Gains[meanMakespan] = about(0.4, 0.8) },
			"0.4 (95 % interval -0.4 to 1.2), is within noise", "makespan falls"},
		{func(r *flowcast.Result) { r.Best().Gains[meanMakespan] = about(0, 0) }, "No gain in the expected makespan", "makespan falls"},
		{func(r *flowcast.Result) { r.Baseline.Sequence = r.Best().Sequence }, "nothing better than the order in the file", "falls"},
		{func(r *flowcast.Result) { r.Objectives[0] = meanTardiness }, "minimise the expected total tardiness", "--objective"},
		{func(r *flowcast.Result) { r.Best().Values[meanTardiness] = about(0, 0) }, "Expected total tardiness 0", "--objective"},
		{func(r *flowcast.Result) { r.Stopped = flowcast.StopInterrupted }, "was interrupted", "--effort"},
		{func(r *flowcast.Result) { r.Stopped = flowcast.StopTime }, "time was up", "--effort"},
		{func(r *flowcast.Result) { r.Stopped = flowcast.StopOptimal }, "no order can be better", "--effort"},
		{func(r *flowcast.Result) { r.LowerBound = 1700 }, "This order reaches it", "above"},
		{func(r *flowcast.Result) { r.Options.Confidence = 0.975 }, "holds in 97.5 % of runs", "in 90 %"},
		{func(r *flowcast.Result) { r.Shop.Stages[2].Law = dist.Law{} }, "Times lognormal:cv=0.25 Order", "at Cut"},
		{func(r *flowcast.Result) {
			r.Shop.Laws.Times, r.Shop.Stages[2].Law = dist.Law{}, dist.Law{}
			r.Shop.Jobs[0].Release, r.Shop.Laws.Releases = 5, dist.MustParse("exponential")
		}, "Times fixed Releases exponential", "exact"},
		{func(r *flowcast.Result) {
			for i := range 8 {
				r.Shop.Jobs[i/2].Operations[i%2].Law = dist.MustParse(fmt.Sprintf("pert:min=1,likely=2,max=%d", 3+i))
			}
		}, "Times pert for 8 operations; gamma for 4 operations", "likely"},
	} {
		r := sample(fourJobs, 1)
		c.change(r)
		got := strings.Join(strings.Fields(render(t, r, Options{})), " ")
		if !strings.Contains(got, c.want) || strings.Contains(got, c.not) {
			t.Errorf("want %q and not %q in:\n%s", c.want, c.not, got)
		}
	}
}

func TestUsersTextSendsNoControlCodes(t *testing.T) {
	const hostile = "a\x1b[2J\r\n\a\x7f\u009b\u202e\u2028%s\x9b"
	r := sample([]string{hostile, "B"}, 1)
	r.Shop.Stages[2].Name, r.Best().Stages[2].Stage = hostile, hostile
	text := render(t, r, Options{Input: hostile, Columns: []shopfile.Column{{Name: hostile, Role: hostile}}})
	r.Shop.Jobs[0].Name = strings.ToValidUTF8(hostile, "") // the shop format holds only UTF-8
	r.Shop.Stages[2].Name = r.Shop.Jobs[0].Name
	var asJSON strings.Builder
	if err := WriteJSON(&asJSON, r, Options{}); err != nil {
		t.Fatal(err)
	}
	for _, got := range []string{text, asJSON.String()} {
		if strings.ContainsAny(got, "\x1b\r\a\x7f\u009b\u202e\u2028") || strings.Contains(got, "\x9b") {
			t.Errorf("a control code got through: %q", got)
		}
	}
	if n := strings.Count(text, `a\x1b[2J\r\n\a\x7f\u009b\u202e\u2028%s\x9b`); n != 8 {
		t.Errorf("the name is spelled out %d times, want 8:\n%s", n, text)
	}
}
