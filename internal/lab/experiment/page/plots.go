package page

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/flowcast/flowcast/internal/lab/experiment/analysis"
)

const mostInteractions = 6

func (s *section) plots() []part {
	if s.anova.TotalSS == 0 {
		return nil
	}
	parts := []part{s.mainEffects(), s.interactions(), s.boxes(), s.residuals()}
	return slices.DeleteFunc(parts, func(p part) bool { return len(p.Figures) == 0 })
}

// fileName holds the factors' numbers, since two names may have one slug.
func (s *section) fileName(kind string, factors ...int) string {
	name := s.ID + "-" + kind
	for _, f := range factors {
		name += fmt.Sprintf("-%d-%s", f+1, slug(s.data.Factors[f].Name))
	}
	return name
}

func meanPoints(means ...[]analysis.Estimate) (points plotter.XYs) {
	for _, line := range means {
		for l, e := range line {
			if e.N > 0 {
				points = append(points, plotter.XY{X: float64(l), Y: e.Value})
			}
		}
	}
	return points
}

func (s *section) mainEffects() part {
	p := part{Heading: "Main effects"}
	_, _, low, high := plotter.XYRange(meanPoints(s.means...))
	for i, factor := range s.data.Factors {
		f := newFigure(s.fileName("main", i), "Mean by "+factor.Name, factor.Name, s.response)
		f.series(meanPoints(s.means[i]), 0, "")
		f.levels(factor.Levels)
		f.span(low, high, 0)
		p.Figures = append(p.Figures, f)
	}
	if len(p.Figures) > 1 {
		p.note("The plots share one scale, so a steeper line is a larger effect.")
	}
	return p
}

func (s *section) interactions() part {
	p := part{Heading: "Interactions"}
	var pairs [][]int
	for a, first := range s.data.Factors {
		for b, second := range s.data.Factors[:a] {
			if len(first.Levels) < len(second.Levels) {
				pairs = append(pairs, []int{a, b})
			} else {
				pairs = append(pairs, []int{b, a})
			}
		}
	}
	p.note("Lines that are not parallel show that one factor's effect depends on the other.")
	if len(pairs) > mostInteractions {
		p.note("Of %d pairs, these have the largest mean squares.", len(pairs))
		slices.SortStableFunc(pairs, func(a, b []int) int { return cmp.Compare(s.meanSquare(b), s.meanSquare(a)) })
		pairs = pairs[:mostInteractions]
	}
	for _, pair := range pairs {
		lines, along := s.data.Factors[pair[0]], s.data.Factors[pair[1]]
		f := newFigure(s.fileName("interaction", pair...), "Mean by "+along.Name+" and "+lines.Name, along.Name, s.response)
		means := analysis.CellMeans(s.data, pair[0], pair[1])
		for l, line := range means {
			f.series(meanPoints(line), l, short(lines.Name, 20)+" = "+short(lines.Levels[l], 24))
		}
		_, _, low, high := plotter.XYRange(meanPoints(means...))
		f.levels(along.Levels)
		f.span(low, high, len(means))
		p.Figures = append(p.Figures, f)
	}
	return p
}

func (s *section) meanSquare(pair []int) float64 {
	for _, t := range s.anova.Terms {
		if slices.Equal(t.Factors, slices.Sorted(slices.Values(pair))) {
			return t.SS / max(1, t.DF)
		}
	}
	return 0
}

// boxes take the instances' means out, which would otherwise fill every box.
func (s *section) boxes() part {
	p := part{Heading: "Spread"}
	y, label := s.data.Y, s.response
	if s.blocked() {
		y, label = analysis.WithinBlocks(s.data), "value less the instance's mean"
	}
	for i, factor := range s.data.Factors {
		f := newFigure(s.fileName("box", i), "Values by "+factor.Name, factor.Name, label)
		values := make([]plotter.Values, len(factor.Levels))
		for row, l := range factor.Of {
			values[l] = append(values[l], y[row])
		}
		for l, v := range values {
			if box, err := plotter.NewBoxPlot(min(36, 160/vg.Length(len(values))), float64(l), v); !f.failed(err) {
				box.FillColor, box.GlyphStyle.Radius, box.GlyphStyle.Color = color.RGBA{0xcf, 0xe5, 0xf3, 0xff}, 1.5, grey
				box.Outside = thinOutliers(v, box.Outside, (slices.Max(y)-slices.Min(y))/100)
				f.plot.Add(box)
			}
		}
		f.levels(factor.Levels)
		f.span(slices.Min(y), slices.Max(y), 0)
		p.Figures = append(p.Figures, f)
	}
	p.note("A box holds the middle half of the values, with a line at the median. Whiskers reach at most 1.5 boxes further.")
	return p
}

// thinOutliers keeps one of the outliers in each step of the axis.
func thinOutliers(values []float64, outliers []int, step float64) []int {
	seen := map[float64]bool{}
	return slices.DeleteFunc(outliers, func(i int) bool {
		at := math.Floor(values[i] / step)
		covered := seen[at]
		seen[at] = true
		return covered
	})
}

func (s *section) residuals() part {
	p := part{Heading: "Residuals"}
	t := s.anova
	if t.ErrorSS == 0 || len(s.data.Factors) == 0 {
		return p
	}
	order := make([]float64, len(t.Residuals))
	for i := range order {
		order[i] = float64(i + 1)
	}
	add := func(kind, caption, x string, xs, ys []float64, slope float64) {
		f := newFigure(s.fileName(kind), caption, x, "residual")
		f.scatter(xs, ys, slope)
		p.Figures = append(p.Figures, f)
	}
	add("residuals-normal", "Normal residuals follow the line", "normal score",
		analysis.NormalScores(len(order)), slices.Sorted(slices.Values(t.Residuals)), math.Sqrt(t.ErrorSS/float64(len(order))))
	add("residuals-fitted", "With one variance they form an even band", "fitted value", t.Fitted, t.Residuals, 0)
	add("residuals-order", "Independent ones show no pattern", "row, in the design's order", order, t.Residuals, 0)
	return p
}
