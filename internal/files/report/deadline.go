package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast"
)

// leadDigits makes the rounding of a start cost under 0.1 % of its lead time.
const leadDigits = 4

// byRisk says that the confidence set the starts, and not the nominal or mean makespan.
func (t *textReport) byRisk() bool { return len(t.Options.Objectives) == 0 }

func (t *textReport) confidence() string { return level(t.Options.Confidence) }

// oneOrAll picks the wording for one factory or for several.
func (t *textReport) oneOrAll(one, all string) string {
	if len(t.parts) == 1 {
		return one
	}
	return all
}

// deadline gives the starts of a plan that has them.
func (t *textReport) deadline(plan *flowcast.Plan, whose string) {
	if plan.Deadline == nil {
		return
	}
	aim := t.aim()
	if !plan.Deadline.Met {
		t.heading("%s%s", t.verdict(plan.Deadline, t.due()), whose)
		t.missed(plan.Deadline)
	}
	t.heading("Latest %s for the deadline %s%s%s", t.oneOrAll("start", "starts"), t.due(), aim, whose)
	t.starts(plan)
	t.promise(plan)
	if len(t.parts) > 1 {
		t.saving(plan)
	}
}

// due keeps every digit, as a deadline may be far larger than any lead time.
func (t *textReport) due() string {
	return t.dueAt(t.Best().Deadline.Date, strconv.FormatFloat(*t.Options.Deadline, 'f', -1, 64))
}

// unfairShares says that equal shares ask more of one factory than it has, while the others have time to spare.
func (t *textReport) unfairShares(d *flowcast.DeadlineForecast) bool {
	return t.byRisk() && t.Options.Allocation == flowcast.AllocateEqual && len(t.parts) > 1 && d.ProbabilityNow.Low > t.Options.Confidence
}

// aim says what set the starts.
func (t *textReport) aim() string {
	switch {
	case t.fixed:
		return ""
	case t.byRisk():
		return " at " + t.confidence() + " confidence"
	}
	return " by the " + t.name(t.Objectives[0])
}

// verdict is for a deadline that needs a start before time 0.
func (t *textReport) verdict(d *flowcast.DeadlineForecast, due string) string {
	switch {
	case t.unfairShares(d):
		return "The deadline " + due + " cannot be met" + t.aim() + " with equal shares of the risk"
	case t.byRisk() && !t.fixed && d.ProbabilityNow.Value >= t.Options.Confidence:
		// The runs that set the starts and those that measure them disagree.
		return "The deadline " + due + " is too close to call" + t.aim()
	}
	return "The deadline " + due + " cannot be met" + t.aim()
}

// missed says what a start at time 0 still allows.
func (t *textReport) missed(d *flowcast.DeadlineForecast) {
	now := t.oneOrAll("If the shop starts now", "If all factories start now")
	earliest := precisionOf(d.Earliest).up(d.Earliest.High)
	if isExact(d.Earliest) {
		earliest = trimmed(earliest)
	}
	earliest = t.endsAt(d.EarliestDate, earliest)
	if t.unfairShares(d) {
		t.say("%s, the chance of meeting it is %s. Use %s.", now, oddsWithInterval(d.ProbabilityNow, t.Options.Confidence), t.asked.hint("allocation", "best"))
		return
	}
	if t.fixed {
		t.say("%s, the earliest deadline that can be met is %s.", now, earliest)
		return
	}
	t.say("%s, the chance of meeting it is %s.", now, oddsWithInterval(d.ProbabilityNow, t.Options.Confidence))
	t.say("The earliest deadline that can be met at %s confidence is %s.", t.confidence(), earliest)
}

// leadTime writes a lead time or its cost.
func (t *textReport) leadTime(x float64) string { return trimmed(t.leadPrecision(x).format(x)) }

// leadPrecision suits starts and lead times, of which this is the shortest.
func (t *textReport) leadPrecision(lead float64) precision {
	if t.fixed {
		return max(0, significant(lead, exactDigits))
	}
	return max(0, significant(lead, leadDigits))
}

func (t *textReport) starts(plan *flowcast.Plan) {
	shortest, widest := math.Inf(1), 0.0
	for _, f := range plan.Factories {
		if lead := f.Makespan.Value + f.Safety.Value; lead > 0 {
			shortest = min(shortest, lead)
		}
		widest = max(widest, margin(f.Makespan))
	}
	p := t.leadPrecision(shortest)
	var rows [][]string
	for i, f := range plan.Factories {
		row := []string{t.parts[i].name, p.down(*f.Start), p.format(f.Makespan.Value), p.format(f.Safety.Value), t.startChance(f)}
		if t.fixed {
			row = []string{row[0], trimmed(row[1]), trimmed(row[2]), "", ""}
		}
		row[1] = t.startsAt(f.StartDate, row[1])
		rows = append(rows, row)
	}
	t.table("lrrrr", []string{"Factory", "Latest start", t.makespanHeader(), "Safety time", "Chance"}, rows)
	if widest > 0 {
		t.say("The 95 %% intervals of makespans and safety times are within %s.", plusMinus(widest)+t.inUnits())
	}
}

// startChance is that of a factory being in time from its latest start. A start that has passed gives none.
func (t *textReport) startChance(f flowcast.FactoryPlan) string {
	if *f.Start < 0 {
		return "already past"
	}
	return odds(estimateOf(f.Chance), t.Options.Confidence)
}

func estimateOf(c flowcast.Chance) flowcast.Estimate {
	return flowcast.Estimate{Value: *c.Probability, Low: *c.ProbabilityLow, High: *c.ProbabilityHigh}
}

// promise says how likely the starts are to meet the deadline.
func (t *textReport) promise(plan *flowcast.Plan) {
	joint, who := estimateOf(plan.Chance), t.oneOrAll("the shop finishes", "all factories finish")
	likely := oddsWithInterval(joint, t.Options.Confidence)
	if !plan.Deadline.Met {
		t.say("A start before %s shows by how much it is already too late.", t.startsAt(t.StartDate, "0"))
	}
	switch {
	case t.fixed || !plan.Deadline.Met:
	case !t.byRisk() && joint.High < t.Options.Confidence:
		t.say("From %s, %s in time with a probability of only %s. The %s allows for no bad luck: leave %s out to meet the deadline at %s confidence.",
			t.oneOrAll("this start", "these starts"), who, likely, t.name(t.Objectives[0]), t.asked.hint("objectives", ""), t.confidence())
	default:
		t.say("From %s, %s in time with a probability of %s.", t.oneOrAll("this start", "these starts"), who, likely)
	}
}

// saving compares the allocation with equal shares.
func (t *textReport) saving(plan *flowcast.Plan) {
	d, short := plan.Deadline, t.leadTime
	text, what := "The lead times sum to "+short(d.LeadTime)+t.inCalendarUnits(), "lead time"
	if t.hasHoldingCosts() {
		text, what = text+", at a holding cost of "+short(d.Cost), "cost"
	}
	switch saved := d.EqualCost - d.Cost; {
	case t.fixed || !t.byRisk():
		t.say("%s.", text)
	case t.Options.Allocation == flowcast.AllocateEqual:
		t.say("%s. Each factory has an equal share of the risk; %s may need less.", text, t.asked.hint("allocation", "best"))
	case saved > 0.0005*d.EqualCost:
		t.say("%s. Equal shares of the risk would need a %s of %s, so the best shares save %s, or %s.",
			text, what, short(d.EqualCost), t.leadPrecision(d.EqualCost).format(saved), percent(saved/d.EqualCost))
	case saved < -0.0005*d.EqualCost && d.Met:
		t.say("%s. Equal shares of the risk would need a %s of %s; the best shares also keep every start at or after %s.", text, what, short(d.EqualCost), t.startsAt(t.StartDate, "0"))
	default:
		t.say("%s. Equal shares of the risk would do as well.", text)
	}
}

// curve shows a few points of the lead time against the probability.
func (t *textReport) curve(points []flowcast.CurvePoint) {
	if t.fixed || len(points) == 0 {
		return
	}
	p := t.leadPrecision(points[0].LeadTime)
	header, leads, align := []string{"Confidence"}, []string{t.oneOrAll("Lead time", "Lead times")}, "l"
	for _, point := range points {
		if slices.Contains([]float64{0.5, 0.7, 0.8, 0.9, 0.95, 0.99}, point.Probability) {
			header, leads, align = append(header, fmt.Sprintf("%.0f %%", 100*point.Probability)), append(leads, p.format(point.LeadTime)), align+"r"
		}
	}
	t.heading("What confidence costs in time from start to deadline%s", t.oneOrAll("", ", summed over the factories"))
	t.table(align, header, [][]string{leads})
	if t.dated() {
		t.say("These are%s.", t.inCalendarUnits())
	}
}
