package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// A bank draws setups once for each distinct mean, not for each pair of jobs.
// Beyond these counts, means that lie close together share a level.
const (
	maxFixedLevels   = 1 << 16
	maxSampledLevels = 1 << 10
)

// levels lists the distinct setups of a shop by rising mean, from 0.
type levels struct {
	list []level
	// merged says that some levels stand for several means.
	merged bool
	// of gives, for each stage with setups, the level of each pair of classes. The
	// row after the last is for a first job.
	of [][][]int32
}

type level struct {
	// stage is the first with this law.
	stage int
	mean  float64
}

func anySetup(setups *model.Setups) bool {
	return slices.ContainsFunc(setups.Rows(), func(row []float64) bool { return slices.Max(row) > 0 })
}

func byMean(a, b level) int {
	return cmp.Or(cmp.Compare(a.mean, b.mean), cmp.Compare(a.stage, b.stage))
}

func newLevels(m *model.Model, laws []dist.Law, most int) *levels {
	lv := &levels{list: []level{{}}, of: make([][][]int32, m.Stages)}
	exact := numbering{list: []level{{}}, index: map[level]int32{}}
	for k, setups := range m.Setups {
		if setups == nil {
			continue
		}
		stage := slices.IndexFunc(laws, laws[k].Equal)
		for _, row := range setups.Rows() {
			numbers := make([]int32, len(row))
			for to, mean := range row {
				if mean > 0 {
					numbers[to] = exact.number(level{stage, mean})
				}
			}
			lv.of[k] = append(lv.of[k], numbers)
		}
	}
	merged := make([]int32, len(exact.list))
	for _, run := range mergeLevels(slices.SortedFunc(slices.Values(exact.list[1:]), byMean), most) {
		for _, l := range run {
			merged[exact.index[l]] = int32(len(lv.list))
		}
		lv.list = append(lv.list, middle(run))
	}
	lv.merged = len(lv.list) < len(exact.list)
	for _, row := range slices.Concat(lv.of...) {
		for to, number := range row {
			row[to] = merged[number]
		}
	}
	return lv
}

// numbering numbers levels as they first appear.
type numbering struct {
	list  []level
	index map[level]int32
	// recent spares most look-ups in index: millions of setups share a few means.
	recent [1 << 12]int32
}

func (n *numbering) number(l level) int32 {
	slot := &n.recent[mix(math.Float64bits(l.mean))%uint64(len(n.recent))]
	if n.list[*slot] != l {
		*slot = n.index[l]
		if *slot == 0 {
			*slot = int32(len(n.list))
			n.index[l], n.list = *slot, append(n.list, l)
		}
	}
	return *slot
}

// mergeLevels cuts sorted levels into at most so many runs of one law, each
// within the smallest ratio that allows it.
func mergeLevels(sorted []level, most int) [][]level {
	for width := 0.0; ; width = max(1e-6, 1.5*width) {
		var runs [][]level
		open := map[int]int{}
		for _, l := range sorted {
			i, known := open[l.stage]
			if !known || l.mean > runs[i][0].mean*(1+width) {
				i, open[l.stage], runs = len(runs), len(runs), append(runs, nil)
			}
			runs[i] = append(runs[i], l)
			if len(runs) > most+len(open) {
				break
			}
		}
		if len(runs) <= most+len(open) || math.IsInf(width, 1) {
			return runs
		}
	}
}

func middle(run []level) level {
	sum := 0.0
	for _, l := range run {
		sum += l.mean
	}
	return level{run[0].stage, sum / float64(len(run))}
}

// longest returns, for each stage, the largest size among its levels.
func (lv *levels) longest(size func(level int) float64) []float64 {
	sizes := make([]float64, len(lv.list))
	for level := range sizes {
		sizes[level] = size(level)
	}
	longest := make([]float64, len(lv.of))
	for k, rows := range lv.of {
		for _, row := range rows {
			for _, level := range row {
				if sizes[level] > longest[k] {
					longest[k] = sizes[level]
				}
			}
		}
	}
	return longest
}
