package table

import (
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

var errLabels = problem.New(problem.Invalid, "", "label the rows and the columns with the names of all jobs, or of all families")

// matrix is a sheet's setups, in the order of its columns.
type matrix struct {
	labels []string
	times  [][]float64
	first  []float64
}

func (b *book) readMatrix(s *side) (*matrix, error) {
	if err := s.checkWidths(); err != nil {
		return nil, err
	}
	if l := s.asSetupList(); l != nil {
		return l.read(b)
	}
	at := s.corner()
	m := &matrix{labels: s.columnLabels()}
	heading := s.header.Cell(at)
	if _, unit := splitUnit(heading); unit == 0 {
		heading = s.sheet.Name
	}
	if _, unit := splitUnit(heading); unit == 0 {
		heading = ""
	}
	if s.headless {
		m.labels, at = make([]string, len(s.specs)-at), at-1
	}
	if len(s.rows) < len(m.labels) || s.headless && len(s.rows) > len(m.labels) {
		return nil, s.at(problem.Invalid, 0, -1, "the setups have %d rows for %d columns: %w", len(s.rows), len(m.labels), errLabels)
	}
	m.times = make([][]float64, len(m.labels))
	columns, gaps := newLookup(m.labels), false
	for a, row := range s.rows {
		if !s.headless {
			a = columns.find(row.Cell(at))
		}
		to := &m.first
		if a >= 0 {
			to = &m.times[a]
		}
		if *to != nil || a < 0 && !firstNames[word(row.Cell(at))] {
			return nil, s.at(problem.Conflict, row.Number, at,
				"%s is there twice, or has no column: %w", sheet.Quote(row.Cell(at)), errLabels)
		}
		*to = make([]float64, len(m.labels))
		for c := range m.labels {
			var err error
			switch cell := row.Cell(at + 1 + c); {
			case cell != "" && !isPlaceholder(cell) && (a != c || isTimeLike(cell)):
				(*to)[c], err = b.time(s, row, at+1+c, heading)
			case a != c && !gaps:
				gaps = true
				s.warn(row.Number, at+1+c, "a cell without a time was read as a setup of 0: write 0 if that is meant")
			}
			if err != nil {
				return nil, err
			}
		}
	}
	if a := slices.IndexFunc(m.times, func(row []float64) bool { return row == nil }); a >= 0 {
		return nil, s.at(problem.Missing, 0, at+1+a, "the column has no row: %w", errLabels)
	}
	return m, nil
}

// readSetups fits a sheet's matrix to a shop, by job or by family. They are for the stage of that name, or else for all.
func (b *book) readSetups(s *side, f *shop.Shop, stage string) (_ *shop.Setups, err error) {
	if s.matrix == nil {
		if s.matrix, err = b.readMatrix(s); err != nil {
			return nil, err
		}
	}
	m := s.matrix
	if s.headless {
		if len(m.times) != len(f.Jobs) {
			return nil, s.at(problem.Invalid, 0, -1, "the setups have %d rows for %d jobs: %w", len(m.times), len(f.Jobs), errLabels)
		}
		s.used = true
		s.warn(0, -1, "the setups have no labels, and were read in the order of the jobs, each row being the job before")
		return &shop.Setups{Times: m.times}, nil
	}
	labels := newLookup(m.labels)
	order, noJob := places(labels, f, f.JobName)
	_, noFamily := places(labels, f, func(j int) string { return f.Jobs[j].Family })
	if noJob >= 0 && noFamily >= 0 && stage != "" {
		noFamily = firstUnlistedVisitor(labels, f, stage)
	}
	corner := s.header.Cell(s.corner())
	switch byFamily := roleOf(corner) == family; {
	case noFamily < 0 && (byFamily || noJob >= 0):
		s.used = true
		return m.byFamily(labels, f), nil
	case noJob >= 0 && (byFamily || f.Jobs[noFamily].Family != "" || noFamily > 0):
		return nil, s.at(problem.Missing, 0, -1, "the setups list neither the job %s nor its family %s: %w",
			sheet.Quote(f.JobName(noFamily)), sheet.Quote(f.Jobs[noFamily].Family), errLabels)
	case noJob >= 0:
		return nil, s.at(problem.Missing, 0, -1, "the setups do not list the job %s: %w", sheet.Quote(f.JobName(noJob)), errLabels)
	case noFamily < 0 && !namesJobs(corner):
		s.warn(0, -1, "the labels fit both the jobs and their families, and were read as jobs: write family in the corner if they are not")
	}
	if err := b.countSetups(s, len(order)); err != nil {
		return nil, err
	}
	s.used = true
	return m.byJob(order), nil
}

// places finds each job's label. missing is the first job that has none, or −1.
func places(labels lookup, f *shop.Shop, name func(j int) string) (order []int, missing int) {
	for j := range f.Jobs {
		order = append(order, labels.find(name(j)))
		if order[j] < 0 {
			return nil, j
		}
	}
	return order, -1
}

// firstUnlistedVisitor returns the first job that visits the stage and whose family has no label, or −1.
func firstUnlistedVisitor(labels lookup, f *shop.Shop, stage string) int {
	for j := range f.Jobs {
		if labels.find(f.Jobs[j].Family) < 0 && slices.ContainsFunc(f.Route(j), func(step shop.Step) bool { return step.Stage == stage }) {
			return j
		}
	}
	return -1
}

func (m *matrix) byJob(order []int) *shop.Setups {
	u := &shop.Setups{Times: permuted(m.times, order)}
	for a, row := range u.Times {
		u.Times[a] = permuted(row, order)
	}
	if m.first != nil {
		u.First = permuted(m.first, order)
	}
	return u
}

// byFamily spells each job's family as the labels do.
func (m *matrix) byFamily(labels lookup, f *shop.Shop) *shop.Setups {
	u := &shop.Setups{Families: slices.Clone(m.labels), Times: m.times, First: m.first}
	spelt := map[int]string{}
	for j := range f.Jobs {
		at := labels.find(f.Jobs[j].Family)
		if at < 0 {
			continue // the job does not visit the stage
		}
		if spelt[at] == "" {
			spelt[at], u.Families[at] = f.Jobs[j].Family, f.Jobs[j].Family
		}
		f.Jobs[j].Family = spelt[at]
	}
	return u
}
