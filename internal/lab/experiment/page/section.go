package page

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/experiment"
	"github.com/flowcast/flowcast/internal/lab/experiment/analysis"
)

// section is all that the report says of one response.
type section struct {
	ID, Title string
	Findings  []finding
	Parts     []part

	response       string
	largerIsBetter bool
	picked         bool     // rows are plans picked from fronts, several to a run
	missing        int      // rows without a value
	absent         []string // levels without a value

	data     analysis.Data
	means    [][]analysis.Estimate // by factor and level
	anova    *analysis.Table
	checks   analysis.Checks
	friedman []analysis.Ranking // by factor
	ats      analysis.RankTable // by term of anova
}

func newSection(t experiment.Table, response, number int, fronts bool) *section {
	s := &section{response: prose.Plain(t.Responses[response])}
	s.largerIsBetter = response < len(t.LargerIsBetter) && t.LargerIsBetter[response]
	s.ID, s.Title = fmt.Sprintf("%02d-%s", number, slug(s.response)), s.response
	if fronts {
		s.Title += ", from the fronts"
	}
	s.read(t, response)
	if len(s.data.Y) == 0 {
		s.say("", "No run has a value for this response.")
		return s
	}
	s.anova = analysis.ANOVA(s.data)
	s.checks, s.ats = s.anova.Checks(), analysis.ATS(s.data, s.anova.Terms)
	for f := range s.data.Factors {
		s.means = append(s.means, analysis.Means(s.data, f))
		s.friedman = append(s.friedman, analysis.Friedman(s.data, f))
	}
	s.find()
	s.Parts = []part{s.meansTable()}
	if len(s.data.Factors) > 0 {
		s.Parts = append(s.Parts, s.gapsTable(), s.anovaTable(), s.checksTable(), s.friedmanTable(), s.atsTable())
	}
	s.Parts = append(s.Parts, s.plots()...)
	return s
}

// read keeps the rows that have a value, and the factors that vary among them.
func (s *section) read(t experiment.Table, response int) {
	var rows []experiment.Row
	runs := map[string]bool{}
	for _, r := range t.Rows {
		y := r.Values[response]
		if math.IsNaN(y) || math.IsInf(y, 0) {
			s.missing++
			continue
		}
		rows, s.data.Y = append(rows, r), append(s.data.Y, y)
		s.picked = s.picked || r.Run != "" && runs[r.Run]
		runs[r.Run] = true
	}
	factor := func(name string, level func(experiment.Row) string, order ...string) analysis.Factor {
		values := make([]string, len(rows))
		for i, r := range rows {
			values[i] = level(r)
		}
		return analysis.NewFactor(prose.Plain(name), values, order...)
	}
	s.data.Blocks = factor(t.Block, func(r experiment.Row) string { return r.Instance })
	s.data.Seeds = factor("seed", func(r experiment.Row) string { return strconv.FormatUint(r.Seed, 10) })
	for i, name := range t.Factors {
		f := factor(name, func(r experiment.Row) string { return r.Levels[i] }, t.Levels[i]...)
		for _, level := range t.Levels[i] {
			if !slices.Contains(f.Levels, level) {
				s.absent = append(s.absent, prose.Plain(name+" = "+level))
			}
		}
		f.Levels = prose.PlainAll(f.Levels)
		if len(f.Levels) > 1 {
			s.data.Factors = append(s.data.Factors, f)
		}
	}
}

func (s *section) blocked() bool { return len(s.data.Blocks.Levels) > 1 }
