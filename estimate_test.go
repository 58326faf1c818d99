package flowcast_test

import (
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

func TestIntervalsStayWithinWhatAFigureCanBe(t *testing.T) {
	part := shopOfTimes("lognormal:cv=5", []float64{3, 1}, []float64{2, 4})
	part.Jobs[0].Due, part.Jobs[1].Due = new(2.0), new(4.0)
	other, cut, lost := *part, 0, false
	for seed := range uint64(40) {
		o := flowcast.Options{Runs: 3, Seed: seed + 1, Objectives: []objective.Objective{objective.CVaR(50, objective.Tardiness)}}
		plans := evaluated(t, factories(part, &other), o, []string{"F1/1", "F1/2", "F2/1", "F2/2"},
			[]string{"F1/2", "F1/1", "F2/2", "F2/1"}).Plans
		var figures []flowcast.Estimate
		for _, e := range plans[0].Values {
			figures = append(figures, e)
		}
		for _, job := range plans[0].Jobs {
			figures = append(figures, job.Finish, job.Promise)
		}
		for _, f := range plans[0].Factories {
			figures = append(figures, f.Makespan)
		}
		for _, e := range figures {
			if e.Low < 0 || !holds(e, e.Value) {
				t.Fatalf("seed %d: got %+v", o.Seed, e)
			}
			if e.Low == 0 && e.Value > 0 {
				cut++
			}
		}
		if late := plans[0].Values[objective.Mean(objective.TardyJobs)]; late.High > 4 {
			t.Fatalf("seed %d: of 4 jobs, %+v are late", o.Seed, late)
		}
		lost = lost || plans[1].Gains[meanSpan].Low < 0
	}
	if cut == 0 || !lost {
		t.Errorf("%d intervals were cut at 0; a gain's interval reached below 0: %v", cut, lost)
	}
}

func TestRunsThatMissTheTailGetAWarning(t *testing.T) {
	for _, c := range []struct {
		law, aim   string
		confidence float64
		runs       int
		want       string
	}{
		{"exponential", "makespan", 0.9, 40, ""},
		{"exponential", "makespan", 0.9, 39, "a confidence of 0.9,"},
		{"exponential", "makespan", 0.999, 500, "4000 runs"},
		{"exponential", "p99.9:makespan", 0.9, 500, "p99.9:makespan"},
		{"exponential", "p0.1:makespan", 0.9, 500, "4000 runs"},
		{"exponential", "cvar99:makespan", 0.9, 100, "400 runs"},
		{"exponential", "cvar1:makespan", 0.9, 100, ""},
		{"fixed", "p99.9:makespan", 0.9, 2, ""},
	} {
		aim, err := objective.Parse(c.aim)
		if err != nil {
			t.Fatal(err)
		}
		s := shopOfTimes(c.law, []float64{5})
		o := flowcast.Options{Objectives: []objective.Objective{aim}, Confidence: c.confidence, Runs: c.runs}
		for _, r := range []*flowcast.Result{evaluated(t, s, o), solved(t, s, o)} {
			if got := strings.Join(r.Warnings, "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
				t.Errorf("%+v: got the warnings %q", c, got)
			}
		}
	}
}
