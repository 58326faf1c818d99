package report

import (
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
)

// verdict is what a gain and its interval allow one to say.
type verdict string

const (
	better verdict = "better"
	worse  verdict = "worse"
	same   verdict = "the same"
	noise  verdict = "within noise"
)

// judge weighs a gain over the value base. A gain that only the order of float
// additions could have made counts as none.
func judge(gain flowcast.Estimate, base float64) verdict {
	switch {
	case max(-gain.Low, gain.High) <= 1e-12*base:
		return same
	case gain.Low > 0:
		return better
	case gain.High < 0:
		return worse
	}
	return noise
}

// gains compares the chosen plan with the file's own order: on each objective,
// and on the tardiness, which a shorter makespan can make worse.
func (t *textReport) gains() {
	plan, gains := t.Best(), t.forecastOf(t.Best()).gains
	if t.Baseline == nil || gains == nil && !startsAtZero(plan) {
		return
	}
	t.heading("%s", t.againstBaseline())
	if slices.Equal(t.Baseline.Sequence, t.Best().Sequence) {
		if len(t.Plans) > 1 {
			t.say("No gain: the chosen plan is the order in the file.")
		} else {
			t.say("No gain: the search found nothing better than the order in the file.")
		}
		return
	}
	for _, o := range t.shown(gains) {
		if slices.Contains(t.headline(), o) || o == objective.Mean(objective.Tardiness) {
			base, _ := t.baseline(plan, o)
			t.gain(o, gains[o], base)
		}
	}
}

func (t *textReport) againstBaseline() string {
	if t.Best().Deadline == nil {
		return "Against the file's own order"
	}
	return "Against the file's own order, from the same " + t.oneOrAll("start", "starts")
}

func (t *textReport) gain(o objective.Objective, gain, base flowcast.Estimate) {
	name := t.figureName(o)
	share := func(x float64) string {
		// A finish after a later start counts the wait too, so a share of it means nothing.
		if base.Value <= 0 || o.Measure == makespan && !startsAtZero(t.Best()) {
			return ""
		}
		return ", or " + percent(x/base.Value) + ","
	}
	switch judge(gain, base.Value) {
	case better:
		t.say("The %s falls by %s%s from %s.", name, valueWithInterval(gain), share(gain.Value), value(base))
	case worse:
		t.say("The %s rises by %s%s from %s.", name, valueWithInterval(negated(gain)), share(-gain.Value), value(base))
	case same:
		t.say("No gain in the %s: it is %s either way.", name, value(base))
	case noise:
		t.say("No clear gain in the %s: the difference, %s, is within noise.", name, valueWithInterval(gain))
	}
}

// against weighs plan i of an evaluation against the first, with both at the starts of plan i.
// It is empty where the result does not tell.
func (t *textReport) against(i int, o objective.Objective) verdict {
	f := t.forecastOf(&t.Plans[i])
	gain, ok := f.gains[o]
	if !ok {
		return ""
	}
	return judge(gain, f.values[o].Value+gain.Value)
}

// differences compares plan i of an evaluation with the first.
func (t *textReport) differences(i int) {
	if t.fixed {
		t.heading("Order %d less order 1", i+1)
	} else {
		t.heading("Order %d less order 1, on the same runs", i+1)
	}
	gains := t.forecastOf(&t.Plans[i]).gains
	if d := t.Plans[i].Deadline; d != nil {
		first := t.leadTime(t.Plans[0].Deadline.LeadTime) + t.inCalendarUnits() + t.oneOrAll("", ", summed over the factories")
		t.say("Order %d needs a lead time of %s, and order 1 of %s.", i+1, t.leadTime(d.LeadTime), first)
		if len(gains) > 0 {
			t.say("With both orders started as order %d is:", i+1)
		}
	}
	var rows [][]string
	for _, o := range t.shown(gains) {
		change, v := negated(gains[o]), t.against(i, o)
		if v == same {
			change = flowcast.Estimate{}
		}
		rows = append(rows, []string{capital(t.figureName(o)), value(change), interval(change), string(v)})
	}
	t.table("lrll", []string{"", "", "95 % interval", ""}, rows)
}
