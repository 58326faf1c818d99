package shop

import (
	"cmp"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/flowcast/flowcast/internal/problem"
)

const (
	// maxValue keeps whole numbers exact in a float64, and sums of squares finite.
	maxValue = 1e15
	// Memory is set aside for each machine and each level, used or not.
	maxMachines = 10_000
	maxLevels   = 1_000
)

// Validate reports the first thing that keeps the shop from being planned,
// with its place, its cause and the mend. It changes nothing, and takes time
// in proportion to the shop's size. It lets a shop have dates and no clock yet,
// since a table of jobs holds none. Its errors match flowcast.ErrInput.
func (s *Shop) Validate() error {
	if s == nil {
		return problem.New(problem.Missing, "", "the shop is nil: give a shop with stages and jobs")
	}
	if err := cmp.Or(checkHoldingCost(s.HoldingCost), s.checkCalendar(), s.Laws.check()); err != nil {
		return err
	}
	switch {
	case !(s.Correlation >= 0 && s.Correlation <= 1):
		return problem.New(problem.Invalid, "shop.correlation", "the correlation is %v: give 0 to 1", s.Correlation)
	case len(s.Factories) > 0:
		return s.checkFactories()
	case len(s.Jobs) == 0:
		return problem.New(problem.Missing, "shop.jobs", "the shop has no jobs: add at least one")
	case len(s.Stages) == 0:
		return problem.New(problem.Missing, "shop.stages", "the shop has no stages: add at least one")
	}
	jobNames := distinct("job", "jobs", len(s.Jobs), s.JobName, func(j int) bool { return s.Jobs[j].Name == "" })
	stageNames := distinct("stage", "stages", len(s.Stages), s.StageName, func(k int) bool { return s.Stages[k].Name == "" })
	if err := cmp.Or(jobNames, stageNames); err != nil {
		return err
	}
	stages := numbered(len(s.Stages), s.StageName)
	for j := range s.Jobs {
		if err := s.Jobs[j].check(len(s.Stages)); err != nil {
			return fmt.Errorf("job %q: %w", s.JobName(j), err)
		}
		if err := cmp.Or(s.checkOperations(j), s.checkRoute(j, stages)); err != nil {
			return err
		}
	}
	for k := range s.Stages {
		if err := s.checkStage(k); err != nil {
			return fmt.Errorf("stage %q: %w", s.StageName(k), err)
		}
	}
	return cmp.Or(
		s.checkEquipment(),
		s.checkJobFamilies(stages),
		s.checkLengths(stages),
		s.checkAfter(),
		s.checkRunning(stages),
		s.checkImportance("customer", s.Customers, func(j *Job) int { return j.Customer }),
		s.checkImportance("product", s.Products, func(j *Job) int { return j.Product }),
		s.checkLaws(stages),
	)
}

// distinct checks the names as they are shown, so a given name also clashes
// with another's default.
func distinct(kind, kinds string, n int, name func(int) string, unnamed func(int) bool) error {
	seen := make(map[string]int, n)
	for i := range n {
		text := name(i)
		if !utf8.ValidString(text) {
			return problem.New(problem.Invalid, kind+".name", "%s %q: the name is not valid UTF-8: convert or rename it", kind, text)
		}
		first, clash := seen[text]
		switch {
		case !clash:
			seen[text] = i
		case unnamed(i) || unnamed(first):
			return problem.New(problem.Conflict, kind+".name",
				"%s %d and %d are both called %q, one of them by default: give each %s a name of its own", kinds, first+1, i+1, text, kind)
		default:
			return problem.New(problem.Conflict, kind+".name", "%s %d and %d are both called %q: rename one", kinds, first+1, i+1, text)
		}
	}
	return nil
}

// isAmount is false for NaN too.
func isAmount(x float64) bool { return x >= 0 && x <= maxValue }

// badAmount says why x failed isAmount.
func badAmount(field, what string, x float64) error {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return problem.New(problem.Invalid, field, "%s is %v: give a finite number", what, x)
	case math.Abs(x) > maxValue:
		return problem.New(problem.OverLimit, field, "%s is %v, and numbers stop at %g: use a larger unit", what, x, maxValue)
	}
	return problem.New(problem.Invalid, field, "%s is negative (%v): give 0 or more", what, x)
}

func (j *Job) check(stages int) error {
	switch {
	case len(j.Route) > 0 && len(j.Operations) > 0:
		return problem.New(problem.Conflict, "job.route", "it has both a time for each stage and a route: remove one or the other")
	case j.Route != nil && len(j.Route)+len(j.Operations) == 0:
		return problem.New(problem.Missing, "job.route", "its route has no steps: give it one, or remove the job")
	case len(j.Route) == 0 && len(j.Operations) != stages:
		return problem.New(problem.Invalid, "job.times",
			"it has %d times for %d stages: give one for each stage, marking those that it skips", len(j.Operations), stages)
	case !isAmount(j.Release):
		return badAmount("job.release", "the release time", j.Release)
	case j.Due != nil && !isAmount(math.Abs(*j.Due)):
		return badAmount("job.due", "the due date", *j.Due)
	case j.Weight != nil && !isAmount(*j.Weight):
		return badAmount("job.weight", "the weight", *j.Weight)
	}
	return j.checkDates()
}

func (s *Shop) checkStage(k int) error {
	stage := &s.Stages[k]
	if !isAmount(stage.Wait) {
		return badAmount("stage.wait", "the wait", stage.Wait)
	}
	laws := cmp.Or(problem.InField("stage.law", stage.Law.Validate()), problem.InField("stage.wait_law", stage.WaitLaw.Validate()))
	if err := cmp.Or(stage.checkMachines(s.Clock), laws); err != nil {
		return err
	}
	if stage.Setups == nil {
		return nil
	}
	if err := checkFamilies(stage.Setups.Families); err != nil {
		return err
	}
	return cmp.Or(s.checkSetups(stage.Setups), s.checkLastFamilies(stage), problem.InField("setups.law", stage.Setups.Law.Validate()))
}

func (s *Shop) checkImportance(kind string, im Importance, level func(*Job) int) error {
	if im.Levels < 0 || im.Levels > maxLevels {
		return problem.New(problem.Invalid, kind+"s.levels", "there are %d %s levels: give 1 to %d", im.Levels, kind, maxLevels)
	}
	levels, most := im.Levels, im.Levels
	if levels == 0 {
		levels, most = 5, maxLevels
	}
	for j := range s.Jobs {
		l := level(&s.Jobs[j])
		if l < 0 || l > most {
			return problem.New(problem.Invalid, "job."+kind,
				"job %q: its %s level is %d: give 1 (highest) to %d", s.JobName(j), kind, l, most)
		}
		levels = max(levels, l)
	}
	if im.Penalties != nil && len(im.Penalties) != levels {
		return problem.New(problem.Invalid, kind+"s.penalties",
			"the %s penalties have %d rows for %d levels: give a row for each level, or set the number of levels",
			kind, len(im.Penalties), levels)
	}
	for l, row := range im.Penalties {
		if len(row) != len(s.Jobs) {
			return problem.New(problem.Invalid, kind+"s.penalties",
				"%s level %d has %d penalties for %d jobs: give one for each position in the plan", kind, l+1, len(row), len(s.Jobs))
		}
		for p, x := range row {
			if !isAmount(x) {
				return badAmount(kind+"s.penalties", fmt.Sprintf("the penalty of %s level %d at position %d", kind, l+1, p+1), x)
			}
		}
	}
	return nil
}
