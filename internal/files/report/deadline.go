package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast"
)

// byConfidence says that the confidence set the starts, and not the nominal or mean makespan.
func (v *view) byConfidence() bool { return len(v.Options.Objectives) == 0 }

func (v *view) startWord() string { return v.oneOrAll("start", "starts") }

// due keeps every digit, as a deadline may be far larger than any lead time.
func (v *view) due() string {
	return v.dueAt(v.Best().Deadline.Date, strconv.FormatFloat(*v.Options.Deadline, 'f', -1, 64))
}

// unfairShares says that equal shares ask more of one factory than it has, while the others have time to spare.
func (v *view) unfairShares(d *flowcast.DeadlineForecast) bool {
	return v.byConfidence() && v.Options.Allocation == flowcast.AllocateEqual && len(v.factories) > 1 &&
		d.ProbabilityNow.Low > v.Options.Confidence
}

// aim says what set the starts.
func (v *view) aim() string {
	switch {
	case v.fixed:
		return ""
	case v.byConfidence():
		return " at " + v.confidence() + " confidence"
	}
	return " by the " + v.name(v.Objectives[0])
}

// verdict is for a deadline that needs a start before time 0.
func (v *view) verdict(d *flowcast.DeadlineForecast, due string) string {
	switch {
	case v.unfairShares(d):
		return "The deadline " + due + " cannot be met" + v.aim() + " with equal shares of the risk"
	case v.byConfidence() && !v.fixed && d.ProbabilityNow.Value >= v.Options.Confidence:
		// The runs that set the starts and those that measure them disagree.
		return "The deadline " + due + " is too close to call" + v.aim()
	}
	return "The deadline " + due + " cannot be met" + v.aim()
}

// missed says what a start at time 0 still allows.
func (v *view) missed(d *flowcast.DeadlineForecast) []string {
	now := v.oneOrAll("If the shop starts now", "If all factories start now")
	earliest := precisionOf(d.Earliest).up(d.Earliest.High)
	if isExact(d.Earliest) {
		earliest = trimmed(earliest)
	}
	earliest = v.endsAt(d.EarliestDate, earliest)
	chance := now + ", the chance of meeting it is " + chanceWithInterval(d.ProbabilityNow, v.Options.Confidence) + "."
	switch {
	case v.unfairShares(d):
		return []string{chance + " Use " + v.hint("allocation", "best") + "."}
	case v.fixed:
		return []string{now + ", the earliest deadline that can be met is " + earliest + "."}
	}
	return []string{chance, "The earliest deadline that can be met at " + v.confidence() + " confidence is " + earliest + "."}
}

// startChance is that of a factory being in time from its latest start. A start that has passed gives none.
func (v *view) startChance(f flowcast.FactoryPlan) string {
	if *f.Start < 0 {
		return "already past"
	}
	return preciseChance(estimateOf(f.Chance), v.Options.Confidence)
}

func estimateOf(c flowcast.Chance) flowcast.Estimate {
	return flowcast.Estimate{Value: *c.Probability, Low: *c.ProbabilityLow, High: *c.ProbabilityHigh}
}

// startNotes say how likely the starts are to meet the deadline, and what they cost.
func (v *view) startNotes(plan *flowcast.Plan) (notes []string) {
	switch joint := estimateOf(plan.Chance); {
	case !plan.Deadline.Met:
		notes = []string{"A start before " + v.startsAt(v.StartDate, "0") + " shows by how much it is already too late."}
	case v.fixed:
	case !v.byConfidence() && joint.High < v.Options.Confidence:
		notes = []string{v.inTime("only ", joint) + fmt.Sprintf(
			" The %s allows for no bad luck: leave %s out to meet the deadline at %s confidence.",
			v.name(v.Objectives[0]), v.hint("objectives", ""), v.confidence())}
	default:
		notes = []string{v.inTime("", joint)}
	}
	meanIsLate := func(f flowcast.FactoryPlan) bool { return f.Safety.Value < 0 }
	if v.countsClosedHours() && !v.fixed && slices.ContainsFunc(plan.Factories, meanIsLate) {
		notes = append(notes, "A safety time can be below 0, as a late run may wait through closed hours, and so draw the mean far out.")
	}
	if len(v.factories) > 1 {
		notes = append(notes, v.leadTimes(plan.Deadline))
	}
	return notes
}

func (v *view) inTime(adverb string, chance flowcast.Estimate) string {
	return v.oneOrAll("From this start, the shop finishes", "From these starts, all factories finish") +
		" in time with a probability of " + adverb + chanceWithInterval(chance, v.Options.Confidence) + "."
}

// leadTimes sums up the factories' lead times, and compares the allocation with equal shares.
func (v *view) leadTimes(d *flowcast.DeadlineForecast) string {
	sum, what := "The lead times sum to "+v.leadTime(d.LeadTime)+v.inCalendarUnits(), "lead time"
	if v.anyFactory(func(f factory) bool { return f.HoldingCost != nil && *f.HoldingCost != 1 }) {
		sum, what = sum+", at a holding cost of "+v.leadTime(d.Cost), "cost"
	}
	equal := sum + ". Equal shares of the risk would need a " + what + " of " + v.leadTime(d.EqualCost)
	switch saved := d.EqualCost - d.Cost; {
	case v.fixed || !v.byConfidence():
		return sum + "."
	case v.Options.Allocation == flowcast.AllocateEqual:
		return sum + ". Each factory has an equal share of the risk; " + v.hint("allocation", "best") + " may need less."
	case saved > 0.0005*d.EqualCost:
		return fmt.Sprintf("%s, so the best shares save %s, or %s.",
			equal, v.leadPrecision(d.EqualCost).format(saved), percent(saved/d.EqualCost))
	case saved < -0.0005*d.EqualCost && d.Met:
		return equal + "; the best shares also keep every start at or after " + v.startsAt(v.StartDate, "0") + "."
	}
	return sum + ". Equal shares of the risk would do as well."
}

// leadDigits makes the rounding of a start cost under 0.1 % of its lead time.
const leadDigits = 4

// leadTime writes a lead time or its cost.
func (v *view) leadTime(x float64) string { return trimmed(v.leadPrecision(x).format(x)) }

// leadPrecision suits starts and lead times, of which this is the shortest.
func (v *view) leadPrecision(lead float64) precision {
	if v.fixed {
		return max(0, significant(lead, exactDigits))
	}
	return max(0, significant(lead, leadDigits))
}

func (v *view) leadHeader() string { return v.oneOrAll("Lead time", "Lead times, summed") }

// leadUnit follows the title of a column or an axis of lead times.
func (v *view) leadUnit() string { return only(v.dated(), ", in"+v.inCalendarUnits()) }
