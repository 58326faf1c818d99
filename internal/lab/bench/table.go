package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/flowcast/flowcast/internal/maths/stats"
)

var errNoShops = errors.New("no shop was run; check --only")

type column struct {
	name     string
	decimals int
}

// table prints a line for each shop as it ends, and then the means by group.
// NaN stands for a figure that does not exist, and is left out of means.
type table struct {
	*bench
	columns []column
	rows    []row
	// closing holds the functions that print the lines after the means.
	closing []func()
}

type row struct {
	group  string
	values []float64
}

func (b *bench) table(title string, columns ...column) *table {
	t := &table{bench: b, columns: columns}
	b.printf("\n%s\n", title)
	t.head("shop")
	return t
}

const (
	labelWidth = 30
	cellWidth  = 12
)

func (t *table) head(label string) {
	t.printf("%-*s", labelWidth, label)
	for _, c := range t.columns {
		t.printf(" %*s", cellWidth, c.name)
	}
	t.printf("\n")
}

func (t *table) line(label string, values []float64) {
	t.printf("%-*s", labelWidth, label)
	for i, value := range values {
		if math.IsNaN(value) {
			t.printf(" %*s", cellWidth, "-")
		} else {
			t.printf(" %*.*f", cellWidth, t.columns[i].decimals, value)
		}
	}
	t.printf("\n")
}

func (t *table) add(name, group string, values []float64) {
	t.rows = append(t.rows, row{group, values})
	t.line(name, values)
}

// fill measures each wanted shop with each seed, adds its means over the seeds,
// and ends with the summary.
func (t *table) fill(shops []instance, measure func(in instance, seed uint64) ([]float64, error)) error {
	for _, in := range shops {
		if !t.wants(in.name) {
			continue
		}
		var seeds []row
		for seed := range uint64(t.seeds) {
			values, err := measure(in, seed+1)
			if err != nil {
				return fmt.Errorf("%s: %w", in.name, err)
			}
			seeds = append(seeds, row{values: values})
		}
		t.add(in.name, in.group, means(seeds))
	}
	return t.summary()
}

// summary prints the means, and the closing lines.
func (t *table) summary() error {
	if len(t.rows) == 0 {
		return errNoShops
	}
	var groups []string
	members := map[string][]row{}
	for _, r := range t.rows {
		if members[r.group] == nil {
			groups = append(groups, r.group)
		}
		members[r.group] = append(members[r.group], r)
	}
	t.printf("\n")
	t.head("means of (shops)")
	for _, group := range groups {
		t.line(fmt.Sprintf("%s (%d)", group, len(members[group])), means(members[group]))
	}
	if len(groups) > 1 {
		t.line(fmt.Sprintf("all (%d)", len(t.rows)), means(t.rows))
	}
	for _, line := range t.closing {
		line()
	}
	return nil
}

// figures returns those of the named column.
func (t *table) figures(name string) []float64 {
	return figures(t.rows, slices.IndexFunc(t.columns, func(c column) bool { return c.name == name }))
}

// closeWithGaps makes the summary end with t.gaps.
func (t *table) closeWithGaps(name, rival string) {
	t.closing = append(t.closing, func() { t.gaps(name, rival) })
}

// closeWithPaired makes the summary end with t.paired.
func (t *table) closeWithPaired(name, label string) {
	t.closing = append(t.closing, func() { t.paired(name, label) })
}

// gaps sums up a column of gaps to a rival.
func (t *table) gaps(name, rival string) {
	gaps := t.figures(name)
	if len(gaps) == 0 {
		return
	}
	below, level := 0, 0
	for _, gap := range gaps {
		if gap < 0 {
			below++
		} else if gap == 0 {
			level++
		}
	}
	t.printf("Against %s: below on %d of %d, level on %d; mean gap %+.3f %%, from %+.3f %% to %+.3f %%\n",
		rival, below, len(gaps), level, mean(gaps), slices.Min(gaps), slices.Max(gaps))
}

// paired sums up a column of gaps by their mean, with its interval over the shops.
func (t *table) paired(name, label string) {
	gaps := t.figures(name)
	if len(gaps) < 2 {
		return
	}
	e, verdict := stats.Mean(gaps), "no clear difference"
	if e.High < 0 {
		verdict = "better"
	} else if e.Low > 0 {
		verdict = "worse"
	}
	t.printf("%s: %+.3f %% (95 %% over %d shops: %+.3f to %+.3f), %s\n", label, e.Value, len(gaps), e.Low, e.High, verdict)
}

func figures(rows []row, column int) (values []float64) {
	for _, r := range rows {
		if value := r.values[column]; !math.IsNaN(value) {
			values = append(values, value)
		}
	}
	return values
}

func means(rows []row) []float64 {
	values := make([]float64, len(rows[0].values))
	for i := range values {
		values[i] = mean(figures(rows, i))
	}
	return values
}

// mean is NaN for no values.
func mean(values []float64) float64 { return stat.Mean(values, nil) }

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// ratio is 1 for two zeros, and NaN for any other value over a base of 0.
func ratio(value, base float64) float64 {
	switch {
	case value == base:
		return 1
	case base == 0:
		return math.NaN()
	}
	return value / base
}

// gap is the per cent by which a value is above a base.
func gap(value, base float64) float64 { return 100 * (ratio(value, base) - 1) }
