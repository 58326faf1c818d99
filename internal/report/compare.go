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
	if t.Baseline == nil {
		return
	}
	if t.Best().Deadline != nil {
		t.heading("Against the file's own order, for a start at %s", t.zero())
	} else {
		t.heading("Against the file's own order")
	}
	if slices.Equal(t.Baseline.Sequence, t.Best().Sequence) {
		if len(t.Plans) > 1 {
			t.say("No gain: the chosen plan is the order in the file.")
		} else {
			t.say("No gain: the search found nothing better than the order in the file.")
		}
		return
	}
	for _, o := range t.shown(t.Best().Gains) {
		if slices.Contains(t.Objectives, o) || o == objective.Mean(objective.Tardiness) {
			t.gain(t.name(o), t.Best().Gains[o], t.Baseline.Values[o])
		}
	}
}

func (t *textReport) gain(name string, gain, base flowcast.Estimate) {
	share := func(x float64) string {
		if base.Value <= 0 {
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

// differences compares plan i of an evaluation with the first.
func (t *textReport) differences(i int) {
	if t.fixed {
		t.heading("Order %d less order 1", i+1)
	} else {
		t.heading("Order %d less order 1, on the same runs", i+1)
	}
	gains := t.Plans[i].Gains
	var rows [][]string
	for _, o := range t.shown(gains) {
		change, v := negated(gains[o]), judge(gains[o], t.Plans[0].Values[o].Value)
		if v == same {
			change = flowcast.Estimate{}
		}
		rows = append(rows, []string{capital(t.name(o)), value(change), interval(change), string(v)})
	}
	t.table("lrll", []string{"", "", "95 % interval", ""}, rows)
}
