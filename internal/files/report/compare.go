package report

import (
	"fmt"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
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

// verdictOn weighs a gain over the value base. A gain that only the order of float
// additions could have made counts as none.
func verdictOn(gain flowcast.Estimate, base float64) verdict {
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

// hasGains says whether the result compares the chosen plan with the file's own order, from the same starts.
func (v *view) hasGains() bool {
	return v.Baseline != nil && (v.forecastOf(v.Best()).gains != nil || startsAtZero(v.Best()))
}

func (v *view) gainsText() []section {
	return only(v.hasGains(), []section{{Title: v.againstBaseline(), Notes: v.gains()}})
}

func (v *view) againstBaseline() string {
	rule := v.Options.Dispatch
	everywhere := only(v.dispatched() && rule != flowcast.DispatchBest, " in every list, under "+string(rule))
	return "Against the file's own order" + everywhere + only(v.Best().Deadline != nil, ", from the same "+v.startWord())
}

// gains compares the chosen plan with the file's own order: on each objective,
// and on the tardiness, which a shorter makespan can make worse.
func (v *view) gains() (sentences []string) {
	if !v.hasGains() {
		return nil
	}
	switch unchanged := v.isBaseline(); {
	case unchanged && len(v.Plans) > 1:
		return []string{"No gain: the chosen plan is the order in the file."}
	case unchanged:
		return []string{"No gain: the search found nothing better than the order in the file."}
	}
	gains := v.forecastOf(v.Best()).gains
	for _, o := range v.shown(gains) {
		if slices.Contains(v.headline(), o) || o == objective.Mean(objective.Tardiness) {
			sentences = append(sentences, v.gain(o, gains[o]))
		}
	}
	return sentences
}

func (v *view) gain(o objective.Objective, gain flowcast.Estimate) string {
	name := v.figureName(o)
	base, _ := v.baseline(v.Best(), o)
	share := func(x float64) string {
		// A finish after a later start counts the wait too, so a share of it means nothing.
		if base.Value <= 0 || o.Measure == makespan && !startsAtZero(v.Best()) {
			return ""
		}
		return ", or " + percent(x/base.Value) + ","
	}
	switch verdictOn(gain, base.Value) {
	case better:
		return fmt.Sprintf("The %s falls by %s%s from %s.", name, valueWithInterval(gain), share(gain.Value), value(base))
	case worse:
		return fmt.Sprintf("The %s rises by %s%s from %s.", name, valueWithInterval(negated(gain)), share(-gain.Value), value(base))
	case same:
		return fmt.Sprintf("No gain in the %s: it is %s either way.", name, value(base))
	default:
		return fmt.Sprintf("No clear gain in the %s: the difference, %s, is within noise.", name, valueWithInterval(gain))
	}
}

// against weighs plan i of an evaluation against the first, with both at the starts of plan i.
// It is empty where the result does not tell.
func (v *view) against(i int, o objective.Objective) verdict {
	f := v.forecastOf(&v.Plans[i])
	gain, ok := f.gains[o]
	if !ok {
		return ""
	}
	return verdictOn(gain, f.values[o].Value+gain.Value)
}

// comparisonText gives each order of an evaluation, and then how each differs from the first.
func (v *view) comparisonText() (sections []section) {
	for i := range v.Plans {
		plan := &v.Plans[i]
		title := only(plan.Deadline != nil, "Forecast"+v.underOrder(i)+v.fromStarts(plan))
		sections = slices.Concat(sections, v.orderText(v.planName(i), plan), v.deadlineText(i), v.figuresText(title, v.forecastOf(plan)))
	}
	for i := 1; i < len(v.Plans); i++ {
		sections = append(sections, v.differencesText(i))
	}
	if v.lacksBound() || slices.ContainsFunc(v.Plans, func(plan flowcast.Plan) bool { return !startsAtZero(&plan) }) {
		return sections
	}
	bound := "No " + v.noun() + " has a makespan below " + number(v.LowerBound) + " at mean times."
	return append(sections, section{Title: "Lower bound", Notes: []string{bound}})
}

// differencesText compares plan i of an evaluation with the first.
func (v *view) differencesText(i int) section {
	s := section{Title: v.planName(i) + " less " + v.noun() + " 1" + v.ifFixed("", ", on the same runs")}
	gains := v.forecastOf(&v.Plans[i]).gains
	if d := v.Plans[i].Deadline; d != nil {
		first := v.leadTime(v.Plans[0].Deadline.LeadTime) + v.inCalendarUnits() + v.oneOrAll("", ", summed over the factories")
		own := v.leadTime(d.LeadTime)
		s.Intro = []string{fmt.Sprintf("%s needs a lead time of %s, and %s 1 of %s.", v.planName(i), own, v.noun(), first)}
		if len(gains) > 0 {
			s.Intro = append(s.Intro, fmt.Sprintf("With both %ss started as %[1]s %d is:", v.noun(), i+1))
		}
	}
	s.Table = document.NewTable("lrll", "", "", "95 % interval", "")
	for _, o := range v.shown(gains) {
		verdict := v.against(i, o)
		change := only(verdict != same, negated(gains[o]))
		s.Table.Add(capital(v.figureName(o)), value(change), interval(change), string(verdict))
	}
	return s
}
