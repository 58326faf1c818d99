package flowcast

import (
	"fmt"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/reduce"
	"github.com/flowcast/flowcast/objective"
)

// Beyond coarseRange, as model.Model gives it, a typical operation is only a few ticks of a search.
const coarseRange = 1e6

const coarseWarning = "an operation, a release, a busy machine or the setups are so long beside a typical operation that the search may not " +
	"tell good orders from bad, though the forecast is sound; check those times, or plan such jobs apart"

// warn gives a warning once.
func (t *task) warn(warning string) {
	if !slices.Contains(t.warnings, warning) {
		t.warnings = append(t.warnings, warning)
	}
}

// warnOfPlan warns of what the figures of the chosen plan, from so many runs, do not show.
func (t *task) warnOfPlan(plan *Plan, l lineup, runs int) {
	t.warnOfSetups(plan)
	if !t.fixed() {
		t.warnOfTail(runs)
		t.warnOfMean(plan, l, runs)
	}
}

// prohibitiveSetup opens the warning of warnOfSetups, by which Choose knows it in a saved result.
const prohibitiveSetup = "the plan takes a setup that is longer than all its other work"

// warnOfSetups warns where the plan takes a setup that probably stands for a forbidden pair.
func (t *task) warnOfSetups(plan *Plan) {
	for _, f := range t.factories {
		prohibitive := reduce.Forbidding(f.model)
		if i := slices.IndexFunc(plan.Timetable, func(s Slot) bool { return s.Factory == f.name && s.Setup >= prohibitive }); i >= 0 {
			s := plan.Timetable[i]
			t.warn(fmt.Sprintf("%s, %.13g before job %q at %s; if that stands for a forbidden pair, the plan cannot be worked as it is, "+
				"so search for longer, allow the pair, or add a job that may stand between", prohibitiveSetup, s.Setup, s.Job, s.Stage))
			return
		}
		// Where jobs overtake, chance decides which of them meet on a machine.
		finishes := plan.Distribution.Percentiles
		if !f.model.IsLine() && finishes[len(finishes)-1]-finishes[0] >= prohibitive/2 {
			t.warn(fmt.Sprintf("%s, of %.13g or more, in some runs, as jobs can meet in another order; this swells the means, "+
				"so if it stands for a forbidden pair, go by the percentiles and keep such jobs apart on the floor", prohibitiveSetup, prohibitive))
			return
		}
	}
}

// warnOfTail warns where the runs do not reach the tail that was asked about. A
// percentile's interval stops at the worst run, so it would look exact and be wrong.
func (t *task) warnOfTail(runs int) {
	const leastBeyond = 4
	tail, what := 1-t.options.Confidence, fmt.Sprintf("a confidence of %v", t.options.Confidence)
	for _, o := range t.options.Objectives {
		beyond := 1 - o.Level/100
		if o.Statistic == objective.StatPercentile {
			beyond = min(beyond, o.Level/100)
		}
		if beyond < tail && t.options.Deadline == nil {
			tail, what = beyond, o.String()
		}
	}
	if need := math.Ceil(leastBeyond/tail - 1e-6); float64(runs) < need {
		t.warn(fmt.Sprintf("%d runs are too few for %s, so its figures and their intervals may be far off; ask for %.0f runs or more", runs, what, need))
	}
}

// warnOfMean warns where much of the expected time lies in outcomes too rare for the runs to meet.
func (t *task) warnOfMean(plan *Plan, l lineup, runs int) {
	unseen, span := 0.0, plan.Values[objective.Mean(objective.Makespan)]
	for i, f := range t.factories {
		unseen += f.source.Unseen(l[i], runs)
	}
	if unseen > max(span.High-span.Value, precision*span.Value) {
		t.warn(fmt.Sprintf("%d runs cannot support a mean: about %.3g of the expected time lies in outcomes too rare for them to meet, "+
			"so means, spreads, cvars and their intervals may be far too low, though percentiles hold; "+
			"check the laws and breakdowns for a spread that is too wide, or ask for more runs", runs, unseen))
	}
}
