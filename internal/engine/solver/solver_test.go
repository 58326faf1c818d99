package solver

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

// searchTask returns the task of a search. With unknown, its shop has a rule that only the method has heard of.
func searchTask(t *testing.T, s *shop.Shop, o task.Options, unknown bool) *task.Task {
	t.Helper()
	job, err := task.NewSearch(s, o)
	if err != nil {
		t.Fatal(err)
	}
	if unknown {
		f := job.Factories[0]
		f.Model, job.Algorithm = shoptest.WithUnknown(f.Model), new(*job.Algorithm)
		f.Source = scenario.NewSource(f.Model)
		job.Algorithm.Supports |= shoptest.Unknown
	}
	return job
}

// The best order from time 0 follows the releases. From a late start they have all passed, and another is best.
func TestAnUnknownRuleStartsAsLateAsAKnownOne(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(1, 1)), 14, 6, shoptest.Features{})
	for j := range s.Jobs {
		s.Jobs[j].Release = float64(60 * j)
	}
	const deadline = 5000.0
	lead := func(unknown bool) float64 {
		job := searchTask(t, s, task.Options{Deadline: new(deadline), Effort: 0.05}, unknown)
		kept, err := Run(t.Context(), job, nil)
		if err != nil {
			t.Fatal(err)
		}
		return deadline - job.Factories[0].AgainstDeadline(kept.Plans[0][0], task.SettingStarts, 1).NominalStart()
	}
	if known, unknown := lead(false), lead(true); unknown > 1.01*known {
		t.Errorf("the lead time is %v, and %v under an unknown rule", known, unknown)
	}
}

// No one time is long enough for Range to notice, just as it would not notice the time that a new rule adds.
func TestAVeryLongPlanUnderAnUnknownRuleGetsAWarning(t *testing.T) {
	for long, want := range map[float64]bool{1e3: false, 9e5: true} {
		s := &shop.Shop{Stages: make([]shop.Stage, 1)}
		for _, time := range []float64{1, 1, 1, long, long} {
			s.Jobs = append(s.Jobs, shop.Job{Operations: []shop.Operation{{Mean: time}}})
		}
		job := searchTask(t, s, task.Options{Effort: 0.01}, true)
		if _, err := Run(t.Context(), job, nil); err != nil {
			t.Fatal(err)
		}
		if got := strings.Contains(strings.Join(job.Warnings, "\n"), "the jobs take so long"); got != want {
			t.Errorf("with times of %v the warnings are %q", long, job.Warnings)
		}
	}
}
