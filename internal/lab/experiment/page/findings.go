package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/experiment/analysis"
)

// finding is a sentence or two, with a lead in bold. A caveat has none.
type finding struct{ Lead, Text string }

func (s *section) say(lead, format string, args ...any) {
	s.Findings = append(s.Findings, finding{lead, fmt.Sprintf(format, args...)})
}

func (s *section) find() {
	switch {
	case len(s.data.Y) > 1 && s.anova.TotalSS == 0:
		s.say("Nothing changes it.", "All %d values are %s.", len(s.data.Y), number(s.data.Y[0]))
	case len(s.data.Factors) == 0:
		s.say("There is nothing to compare.", "No factor has values at two levels. The mean is %s.",
			withInterval(analysis.Overall(s.data), 4, ""))
	default:
		s.findEffects()
		s.findCaveat()
	}
	if s.missing > 0 {
		s.say("", "Left out for lack of a value: %d of %s.", s.missing, prose.Count(s.missing+len(s.data.Y), "row"))
	}
	if len(s.absent) > 0 {
		s.say("", "There are no values for %s.", list(s.absent))
	}
}

// rejectedAssumptions lists the assumptions of the analysis of variance that a check rejects.
func (s *section) rejectedAssumptions() (rejected []string) {
	if s.checks.ShapiroWilk.Significant() || s.checks.AndersonDarling.Significant() {
		rejected = append(rejected, "are not normal")
	}
	if slices.ContainsFunc(s.checks.Levene, analysis.Test.Significant) {
		rejected = append(rejected, "differ in spread")
	}
	if s.checks.DurbinWatson.Significant() {
		rejected = append(rejected, "are not independent")
	}
	return rejected
}

// decidingTests returns the tests that decide on a term: the F test, or where that is
// in doubt, the rank tests that could be made.
func (s *section) decidingTests(term int) []analysis.Test {
	made := func(tests []analysis.Test, name string, t analysis.Test) []analysis.Test {
		t.Name = name
		if t.Cannot != "" {
			return tests
		}
		return append(tests, t)
	}
	f := made(nil, "F test", s.anova.Terms[term].Test)
	ranks := made(nil, "ANOVA-type", s.ats.Terms[term])
	if term < len(s.friedman) {
		ranks = made(ranks, "Friedman", s.friedman[term].Test)
	}
	if len(ranks) == 0 || len(f) > 0 && len(s.rejectedAssumptions()) == 0 {
		return f
	}
	return ranks
}

// findEffects says which factors matter, and which interact.
func (s *section) findEffects() {
	var noEffect, interactions, untested []string
	for i, term := range s.anova.Terms {
		var evidence []string
		tests, significant := s.decidingTests(i), 0
		for _, t := range tests {
			evidence = append(evidence, t.Name+" "+pEquals(t.P))
			if t.Significant() {
				significant++
			}
		}
		switch main := len(term.Factors) == 1; {
		case main && len(tests) == 0:
			s.say(term.Name+" cannot be tested.", "%s", s.extremes(i))
		case main && significant == len(tests):
			s.say(term.Name+" matters.", "%s %s.", s.extremes(i), strings.Join(evidence, ", "))
		case main && significant > 0:
			s.say(term.Name+" may matter.", "%s The tests disagree: %s.", s.extremes(i), strings.Join(evidence, ", "))
		case main:
			noEffect = append(noEffect, term.Name)
		case len(tests) == 0:
			untested = append(untested, term.Name)
		case significant > 0:
			interactions = append(interactions, term.Name)
		}
	}
	if len(interactions) > 0 {
		s.say("Factors interact:", "in %s, the effect of one depends on the level of another.", list(interactions))
	}
	if len(noEffect) > 0 {
		s.say("No effect is shown", "for %s. A larger experiment might find one.", list(noEffect))
	}
	if len(untested) > 0 {
		s.say("", "No test can be made of %s.", list(untested))
	}
}

// extremes names a factor's best and worst level. They are ranked by their paired
// gaps, since the plain means mislead where a level lacks some instances.
func (s *section) extremes(f int) string {
	levels := s.data.Factors[f].Levels
	above := make([]float64, len(levels))
	for _, g := range analysis.Gaps(s.data, f)[:len(levels)-1] {
		if g.Difference.N == 0 {
			return "Some of its levels never met under equal conditions."
		}
		above[g.Level] = g.Difference.Value
	}
	low, high := slices.Index(above, slices.Min(above)), slices.Index(above, slices.Max(above))
	g := analysis.Compare(s.data, f, high, low)
	if low == high || g.Difference.N == 0 {
		return "No level stands out in the mean."
	}
	gap := withInterval(g.Difference, 3, "")
	if g.PerCent.N > 0 {
		gap = withInterval(g.PerCent, 3, "\u00a0%")
	}
	lowest, highest := "lowest (best)", "highest"
	if s.largerIsBetter {
		lowest, highest = "lowest", "highest (best)"
	}
	text := fmt.Sprintf("The mean is %s at “%s”, and %s at “%s”, by %s.", lowest, levels[low], highest, levels[high], gap)
	if s.blocked() && !g.Difference.ExcludesZero() && !g.PerCent.ExcludesZero() {
		text += " On other instances it may be the other way round."
	}
	return text
}

// findCaveat says which tests decide, where an assumption of the F tests is rejected.
func (s *section) findCaveat() {
	rejected := s.rejectedAssumptions()
	if len(rejected) == 0 {
		return
	}
	mend := "so rank tests decide"
	for i := range s.anova.Terms {
		if tests := s.decidingTests(i); len(tests) > 0 && tests[0].Name == "F test" {
			mend = "so rank tests decide where they can be made; the F tests are only a guide"
		}
	}
	s.say("", "The residuals %s, %s.", list(rejected), mend)
}
