package experiment

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/maths/ahp"
	"github.com/flowcast/flowcast/internal/maths/pareto"
	"github.com/flowcast/flowcast/internal/problem"
)

const (
	blockName  = "instance"
	pickFactor = "pick"
)

// Tables are an experiment's results so far, in the order of its design.
type Tables struct {
	Name string
	// Runs has a row for each run that succeeded. Fronts has one for each front
	// and pick, and is empty unless the design asks for it.
	Runs, Fronts Table
	Failed       []Failure
	// Done counts the runs that succeeded, so the rest of Planned failed or are still to run.
	Planned, Done int
}

// Table holds responses by block, seed and the factors' levels.
type Table struct {
	// Block is the name of what Row.Instance holds: "instance".
	Block              string
	Factors, Responses []string
	// Levels holds each factor's levels, in the design's order.
	Levels [][]string
	// LargerIsBetter holds each response's direction.
	LargerIsBetter []bool
	Rows           []Row
}

// Row is one observation.
type Row struct {
	Instance string
	Seed     uint64
	// Levels has one for each factor, and Values one for each response, NaN where missing.
	Levels []string
	Values []float64
	// Run is the id of the run in the journal.
	Run string
}

// Failure is a run that gave no plan.
type Failure struct {
	Instance string
	Seed     uint64
	// Levels has one for each factor of Tables.Runs.
	Levels []string
	Error  string
}

// Load reads the tables of the experiment in dir, which may be unfinished or still running.
func Load(dir string) (*Tables, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(filepath.Join(dir, journalFile))
	if errors.Is(err, fs.ErrNotExist) {
		return m.tables(nil), nil
	} else if err != nil {
		return nil, problem.New(problem.Unreadable, "", "%w", err)
	}
	defer file.Close()
	j, err := readJournal(file)
	if err != nil {
		return nil, err
	}
	return m.tables(j.outcomes), nil
}

func newTable(factors []factor, responses []response) Table {
	t := Table{Block: blockName}
	for _, f := range factors {
		t.Factors, t.Levels = append(t.Factors, f.Name), append(t.Levels, f.Levels)
	}
	for _, r := range responses {
		t.Responses, t.LargerIsBetter = append(t.Responses, r.Name), append(t.LargerIsBetter, r.largerIsBetter())
	}
	return t
}

func (m *manifest) tables(outcomes map[string]*Outcome) *Tables {
	t := &Tables{Name: m.Name, Planned: len(m.Runs), Runs: newTable(m.Factors, m.Responses)}
	if len(m.FrontResponses) > 0 {
		t.Fronts = newTable(m.frontFactors(), m.FrontResponses)
	}
	measured := m.indicators(outcomes)
	for _, run := range m.Runs {
		o := outcomes[run.ID]
		if o == nil {
			continue
		} else if o.Error != "" {
			t.Failed = append(t.Failed, Failure{run.Instance, run.Seed, run.Levels, o.Error})
			continue
		}
		add := func(table *Table, responses []response, plan int, levels ...string) {
			row := Row{Instance: run.Instance, Seed: run.Seed, Levels: slices.Concat(run.Levels, levels), Run: run.ID}
			for _, r := range responses {
				value := r.from(o.Plans[plan].Values, o.Values, measured[run.ID], map[string]float64{seconds: o.Seconds})
				row.Values = append(row.Values, value)
			}
			table.Rows = append(table.Rows, row)
		}
		t.Done++
		add(&t.Runs, m.Responses, o.Chosen)
		if o.isFront() && len(m.FrontResponses) > 0 && len(m.Picks) == 0 {
			add(&t.Fronts, m.FrontResponses, o.Chosen)
		}
		for _, p := range m.Picks {
			if plan, ok := p.from(o); ok {
				add(&t.Fronts, m.FrontResponses, plan, p.Name)
			}
		}
	}
	return t
}

func (m *manifest) frontFactors() []factor {
	if len(m.Picks) == 0 {
		return m.Factors
	}
	picks := factor{Name: pickFactor}
	for _, p := range m.Picks {
		picks.Levels = append(picks.Levels, p.Name)
	}
	return append(slices.Clone(m.Factors), picks)
}

// suits reports whether the pick applies to a search for these objectives.
func (p pick) suits(objectives []string) bool {
	return len(objectives) > 1 && (slices.Contains(objectives, p.Extreme) || len(p.Weights) == len(objectives))
}

// from picks on the selection values, so that the figures shown had no part in it.
func (p pick) from(o *Outcome) (plan int, ok bool) {
	if !p.suits(o.Objectives) {
		return 0, false
	}
	values := make([][]float64, len(o.Plans))
	for i, found := range o.Plans {
		values[i] = found.Selection
	}
	k := slices.Index(o.Objectives, p.Extreme)
	if k < 0 {
		return ahp.Pick(values, p.Weights), true
	}
	for i := range values {
		if cmp.Less(values[i][k], values[plan][k]) {
			plan = i
		}
	}
	return plan, true
}

// indicators measures each front on the common scenarios, and returns the figures by run.
func (m *manifest) indicators(outcomes map[string]*Outcome) map[string]map[string]float64 {
	type scale struct{ instance, variant, objectives string }
	ids, fronts := map[scale][]string{}, map[scale][][][]float64{}
	for _, run := range m.Runs {
		if o := outcomes[run.ID]; o != nil && o.Error == "" && o.isFront() {
			aims := slices.Sorted(slices.Values(o.Objectives))
			points := make([][]float64, len(o.Plans))
			for i, plan := range o.Plans {
				for _, aim := range aims {
					points[i] = append(points[i], plan.Values[aim])
				}
			}
			s := scale{run.Instance, run.Variant, strings.Join(aims, ",")}
			ids[s], fronts[s] = append(ids[s], run.ID), append(fronts[s], pareto.At(points, pareto.Front(points)))
		}
	}
	measured := map[string]map[string]float64{}
	for s, group := range fronts {
		for i, volume := range pareto.Hypervolumes(group...) {
			front := group[i]
			values := map[string]float64{
				nps: float64(pareto.NPS(front)), mid: pareto.MID(front), sns: pareto.SNS(front), hypervolume: volume,
			}
			if rate, defined := pareto.RAS(front); defined {
				values[ras] = rate
			}
			measured[ids[s][i]] = values
		}
	}
	return measured
}
