package forecast

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/reduce"
	"github.com/flowcast/flowcast/internal/engine/task"
	"github.com/flowcast/flowcast/objective"
)

const (
	cutShort = "the forecast was cut short, since the work was stopped; its figures rest on fewer runs than were due, " +
		"so evaluate the plan for narrower intervals and sound percentiles"
	shortCurve = "the cost of other confidences was worked out only in part, since the work was stopped; " +
		"evaluate the plan with the deadline for all of it"
	roughStarts = "the starts were set on fewer runs than they need, since the work was stopped; " +
		"they may not hold at the confidence asked for, so evaluate the plan with the deadline before relying on them"
	otherRuns = "the chosen plan's runs do not repeat its saved figures, " +
		"so the result was edited or made by another version of flowcast; solve again for figures that agree"
	pastHorizon = "some runs end years after the rest of the plan, beyond the time for which the machines' hours were laid out, " +
		"so the latest finishes and the means may be too early; check the laws and breakdowns for a spread that is too wide, " +
		"and the closed periods for one that hardly ends"
	// prohibitiveSetup opens the warnings of warnOfSetups.
	prohibitiveSetup = "the plan takes a setup that is longer than all its other work"
)

// AboutThePick says that a warning of a saved result need not hold for another pick from its front.
// A result stores its warnings as text.
func AboutThePick(warning string) bool {
	return strings.HasPrefix(warning, task.Contradiction) || strings.HasPrefix(warning, prohibitiveSetup) ||
		warning == otherRuns || warning == pastHorizon
}

// warnOfPlan warns of what the figures of the chosen plan, from so many runs, do not show.
func (f *Forecaster) warnOfPlan(plan *Plan, runs int) {
	f.warnOfSetups(plan.Plan, plan.Details)
	f.warnOfHorizon(plan.Details)
	if !f.Fixed() {
		f.warnOfTail(runs)
		f.warnOfMean(plan, runs)
	}
}

// warnOfHorizon warns where a run ends after the last of the closed periods that a model has.
func (f *Forecaster) warnOfHorizon(d *Details) {
	if slices.ContainsFunc(f.Factories, func(factory *task.Factory) bool { return d.Percentiles[100] > factory.Horizon }) {
		f.Warn(pastHorizon)
	}
}

// warnOfSetups warns where the plan takes a setup that probably stands for a forbidden pair.
func (f *Forecaster) warnOfSetups(plan task.Plan, d *Details) {
	for i, factory := range f.Factories {
		prohibitive := reduce.Forbidding(factory.Model)
		for _, s := range d.Factories[i].Slots {
			if s.Setup >= prohibitive {
				f.Warn(fmt.Sprintf("%s, %.13g before job %q at %s; if that stands for a forbidden pair, "+
					"the plan cannot be worked as it is, so search for longer, allow the pair, or add a job that may stand between",
					prohibitiveSetup, s.Setup, factory.Shop.JobName(s.Job), factory.Shop.StageName(s.Stage)))
				return
			}
		}
		// Where jobs overtake, chance decides which of them meet on a machine.
		overtake := !factory.Model.Uses.Within(model.KeepOrder) || plan[i].HasLists()
		if overtake && d.Percentiles[100]-d.Percentiles[0] >= prohibitive/2 {
			f.Warn(fmt.Sprintf("%s, of %.13g or more, in some runs, as jobs can meet in another order; this swells the means, "+
				"so if it stands for a forbidden pair, go by the percentiles and keep such jobs apart on the floor",
				prohibitiveSetup, prohibitive))
			return
		}
	}
}

// warnOfTail warns where the runs do not reach the tail that was asked about. A
// percentile's interval stops at the worst run, so it would look exact and be wrong.
func (f *Forecaster) warnOfTail(runs int) {
	const leastBeyond = 4
	tail, what := 1-f.Confidence, fmt.Sprintf("a confidence of %v", f.Confidence)
	for _, o := range f.Objectives {
		beyond := 1 - o.Level/100
		if o.Statistic == objective.StatPercentile {
			beyond = min(beyond, o.Level/100)
		}
		if beyond < tail && f.Deadline == nil {
			tail, what = beyond, o.String()
		}
	}
	if need := math.Ceil(leastBeyond/tail - 1e-6); float64(runs) < need {
		f.Warn(fmt.Sprintf("%d runs are too few for %s, so its figures and their intervals may be far off; ask for %.0f runs or more",
			runs, what, need))
	}
}

// warnOfMean warns where much of the expected time lies in outcomes too rare for the runs to meet.
func (f *Forecaster) warnOfMean(plan *Plan, runs int) {
	unseen, span := 0.0, plan.Values[objective.Mean(objective.Makespan)]
	for i, factory := range f.Factories {
		unseen += factory.Source.Unseen(plan.Plan[i].Order, runs)
	}
	if unseen > max(span.High-span.Value, precision*span.Value) {
		f.Warn(fmt.Sprintf("%d runs cannot support a mean: about %.3g of the expected time lies in outcomes too rare for them to meet, "+
			"so means, spreads, cvars and their intervals may be far too low, though percentiles hold; "+
			"check the laws and breakdowns for a spread that is too wide, or ask for more runs", runs, unseen))
	}
}
