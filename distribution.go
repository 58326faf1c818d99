package flowcast

import (
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/maths/stats"
)

// Distribution describes the finish of the whole shop over the report runs.
type Distribution struct {
	// Percentiles has 101 entries, from the earliest run to the latest. Entry k is
	// the finish that holds in k per cent of the runs.
	Percentiles []float64 `json:"percentiles"`
	// Histogram has bins of one width, from the earliest run to the 99.9th percentile.
	// It is empty where those two are the same.
	Histogram []Bin `json:"histogram,omitempty"`
}

// Bin holds the share of the runs that finish after From and by To. The first
// bin also holds those at From.
type Bin struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Share float64 `json:"share"`
}

// Band is the range in which a job finishes in 8 runs of 10.
type Band struct {
	P10 float64 `json:"p10"`
	P90 float64 `json:"p90"`
}

func bandOf(finishes []float64) *Band {
	at := func(level float64) float64 { return tidy(stats.Percentile(finishes, level).Value) }
	return &Band{at(10), at(90)}
}

func distributionOf(finishes []float64) *Distribution {
	const fewestBins, mostBins, runsPerBin = 5, 40, 25
	runs := slices.Clone(finishes)
	slices.Sort(runs)
	d := &Distribution{Percentiles: []float64{tidy(runs[0])}}
	for level := 1.0; level <= 100; level++ {
		d.Percentiles = append(d.Percentiles, tidy(runs[stats.Rank(len(runs), level)]))
	}
	first, last := tidy(runs[0]), tidy(runs[stats.Rank(len(runs), 99.9)])
	if first == last {
		return d
	}
	bins := min(max(len(runs)/runsPerBin, fewestBins), mostBins)
	edge := func(i int) float64 { return tidy(first + (last-first)*float64(i)/float64(bins)) }
	next := 0
	for i := range bins {
		bin, before := Bin{From: edge(i), To: edge(i + 1)}, next
		if i == bins-1 {
			bin.To = last
		}
		next = sort.Search(len(runs), func(run int) bool { return tidy(runs[run]) > bin.To })
		bin.Share = tidy(float64(next-before) / float64(len(runs)))
		d.Histogram = append(d.Histogram, bin)
	}
	return d
}
