package page

import (
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/experiment/analysis"
)

// test adds a row that ends in a test's figures, or in why there are none.
func (p *part) test(t analysis.Test, words []string, figures ...string) {
	if t.Cannot != "" {
		p.Rows = append(p.Rows, row{Cells: words, Reason: "Cannot be made: " + t.Cannot + "."})
		return
	}
	p.add(t.Significant(), append(append(words, figures...), pValue(t.P))...)
}

// levelMean is the mean of the response at one level of a factor.
type levelMean struct {
	factor, level string
	analysis.Estimate
}

// allMeans begins with the mean of all runs.
func (s *section) allMeans() []levelMean {
	all := []levelMean{{"all runs", "", analysis.Overall(s.data)}}
	for f, factor := range s.data.Factors {
		for l, e := range s.means[f] {
			all = append(all, levelMean{factor.Name, factor.Levels[l], e})
		}
	}
	return all
}

func (s *section) meansTable() part {
	p := part{Heading: "Means", Head: []string{"Factor", "Level", "Mean", "95 % interval", "Values"}, Words: 2}
	if s.blocked() {
		p.Head[4] = "Instances"
		p.note("Each instance counts once, so these intervals hold the differences between instances. Compare levels by their gaps.")
	}
	for _, m := range s.allMeans() {
		value, interval := estimate(m.Estimate, 4)
		p.add(false, m.factor, m.level, value, interval, strconv.Itoa(m.N))
	}
	return p
}

func (s *section) gapsTable() part {
	head := []string{"Factor", "Level", "Against", "Gap", "95 % interval", "In %", "95 % interval", "Pairs"}
	p := part{Heading: "Gaps", Head: head, Words: 3}
	if s.blocked() {
		p.Head[7] = "Instances"
	}
	for f, factor := range s.data.Factors {
		for _, g := range analysis.Gaps(s.data, f) {
			gap, interval := estimate(g.Difference, 3)
			share, shares := estimate(g.PerCent, 3)
			p.add(g.Difference.ExcludesZero(), factor.Name, factor.Levels[g.Level], factor.Levels[g.Base],
				gap, interval, share, shares, strconv.Itoa(g.Difference.N))
		}
	}
	p.note("A gap compares runs that agree in the instance and the other factors. In bold: the gap's interval leaves out 0.")
	return p
}

func (s *section) anovaTable() part {
	t := s.anova
	p := part{Heading: "Analysis of variance", Head: []string{"Source", "df", "Sum of squares", "Mean square", "F", "p"}, Words: 1}
	terms := t.Terms
	if t.Blocks != nil {
		blocks := *t.Blocks
		blocks.Name += " (blocks)"
		terms = append([]analysis.Term{blocks}, terms...)
	}
	var reduced []string
	for _, term := range terms {
		p.test(term.Test, []string{term.Name, freedom(term.DF), number(term.SS)},
			number(term.SS/max(1, term.DF)), number(term.Statistic))
		if term.Lost > 0 {
			reduced = append(reduced, term.Name)
		}
	}
	fit, square := "R² is "+percent(t.R2), none
	if t.ErrorDF > 0 {
		fit, square = fit+", adjusted "+percent(t.AdjustedR2), number(t.ErrorSS/float64(t.ErrorDF))
	}
	p.add(false, "error", strconv.Itoa(t.ErrorDF), number(t.ErrorSS), square, "", "")
	p.add(false, "total", strconv.Itoa(len(s.data.Y)-1), number(t.TotalSS), "", "", "")
	if t.TotalSS == 0 {
		fit = "R² is not defined"
	} else if t.Blocks != nil {
		fit += ", with the blocks"
	}
	p.note("%s. The sums of squares are of type II; on unbalanced data they need not add up. In bold: p is below 0.05.", fit)
	if t.Pooled != "" {
		p.note("Interactions of %d or more factors are pooled into the error and not tested: %s.", t.Order+1, t.Pooled)
	}
	if len(reduced) > 0 {
		p.note("Empty cells took degrees of freedom from %s.", list(reduced))
	}
	if s.picked {
		p.note("Plans picked from one front are not independent, which these tests do not allow for. The gaps across instances do.")
	}
	return p
}

func (s *section) checksTable() part {
	p := part{Heading: "Checks of the assumptions", Head: []string{"The residuals", "Test", "Statistic", "df", "p"}, Words: 2}
	add := func(assumption string, tests ...analysis.Test) {
		for _, t := range tests {
			p.test(t, []string{assumption, t.Name}, number(t.Statistic), degrees(t))
		}
	}
	add("are normal", s.checks.ShapiroWilk, s.checks.AndersonDarling)
	add("have one variance", s.checks.Levene...)
	add("are independent", s.checks.DurbinWatson)
	p.note("In bold: the assumption is rejected. Levene's test is about the medians. " +
		"Durbin–Watson takes the runs in the design's order, and is two-sided.")
	return p
}

func (s *section) friedmanTable() part {
	p := part{Heading: "Friedman test", Head: []string{"Factor", "Mean ranks", "Sets", "χ²", "df", "p"}, Words: 2}
	for f, r := range s.friedman {
		ranks := ""
		for l, rank := range r.MeanRanks {
			ranks += s.data.Factors[f].Levels[l] + ": " + strconv.FormatFloat(rank, 'f', 2, 64) + "\n"
		}
		p.test(r.Test, []string{r.Name, ranks, strconv.Itoa(r.Sets)}, number(r.Statistic), degrees(r.Test))
		if r.Incomplete > 0 {
			p.note("%s: %s with a missing level left out.", r.Name, prose.Count(r.Incomplete, "set"))
		}
	}
	p.note("Levels are ranked, from 1 for the lowest, in each set of runs that agree in the instance and the other factors. " +
		"With few sets p is rough.")
	return p
}

func (s *section) atsTable() part {
	p := part{Heading: "ANOVA-type statistic on ranks", Head: []string{"Source", "Statistic", "df", "p"}, Words: 1}
	for _, t := range s.ats.Terms {
		p.test(t, []string{t.Name}, number(t.Statistic), degrees(t))
	}
	switch {
	case !slices.ContainsFunc(s.ats.Terms, func(t analysis.Test) bool { return t.Cannot == "" }):
	case s.ats.Form == analysis.Repeated:
		p.note("Some cells of an instance have fewer than two observations, " +
			"so this is the form for repeated measures, with the instances as subjects.")
	case s.ats.Form == analysis.Unblocked:
		p.note("The test of Brunner, Dette and Munk. Fewer than two instances have every cell, " +
			"so they count as mere repeats, which costs power.")
	case s.blocked():
		p.note("The test of Brunner, Dette and Munk, with the instance as one more factor.")
	default:
		p.note("The test of Brunner, Dette and Munk.")
	}
	if s.ats.LeftOut > 0 {
		p.note("%s with an empty cell left out.", prose.Count(s.ats.LeftOut, "instance"))
	}
	return p
}
