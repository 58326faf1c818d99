package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/sheet"
	"github.com/flowcast/flowcast/shop"
)

// maxSetups bounds the setups of all stages together. Stages may share a matrix, but each is checked.
const maxSetups = 100_000_000

// firstRow labels the setups before a machine's first job.
const firstRow = "first"

var (
	firstNames = set("first, start, initial, none, idle, 0, inicio, inicial, primero, anfang, erster")
	// fillers may stand in the name of a sheet of setups beside the stage's.
	fillers = set("time, times, matrix, table, for, at, all, stages, sheet, tiempo, tiempos, de, matriz, zeit, zeiten, set, up, ups")
)

type stageOf struct {
	home *shop.Shop
	name string
}

// setupRule is what a stages sheet says of a stage's setups.
type setupRule struct {
	law     dist.Law
	needJob bool
	fault   error
}

// Setups of a higher rank replace those of a lower one.
const (
	rankOfAll = 1 + iota
	rankOfStage
	rankOfFile // added to either
)

func namesSetups(name string) bool {
	return slices.ContainsFunc(strings.Fields(strings.ReplaceAll(key(name), "set up", "setup")), func(w string) bool {
		return setupNames[word(strings.TrimRight(w, "0123456789"))]
	})
}

// isMatrix reports whether the rows are labelled as the columns are.
func (s *side) isMatrix() bool {
	at := s.corner()
	labels := s.header.Cells[min(at+1, s.header.Width()):s.header.Width()]
	columns, met := newLookup(labels), 0
	for _, row := range s.rows {
		if columns.find(row.Cell(at)) >= 0 {
			met++
		}
	}
	return met > 1 && met == len(labels) && len(s.rows) <= met+1
}

// stageText is the stage that a sheet of setups names, or empty for all.
func (s *side) stageText(known func(string) bool) (string, error) {
	words := slices.DeleteFunc(strings.Fields(key(s.sheet.Name)), func(w string) bool { return setupNames[word(w)] })
	whole := strings.Join(words, " ")
	rest := strings.Join(slices.DeleteFunc(words, func(w string) bool { return fillers[word(w)] }), " ")
	if s.stage != "" && !known(s.stage) {
		return "", s.at(0, -1, "the shop has no stage %s for these setups: correct the name", sheet.Quote(s.stage))
	}
	for _, name := range []string{s.stage, s.sheet.Name, whole, rest, s.header.Cell(s.corner())} {
		if known(name) {
			return name, nil
		}
	}
	if rest != "" && namesSetups(s.sheet.Name) {
		return "", s.at(0, -1, "the sheet's name has %s, which is no stage: call it setups for all stages or as in \"setups Paint\" for one, or give --ignore for it", sheet.Quote(rest))
	}
	return "", nil
}

func (b *book) addSetups(whole *shop.Shop) error {
	stagesOf := map[*shop.Shop]lookup{}
	for _, f := range parts(whole) {
		stagesOf[f] = stageLookup(f)
	}
	known := func(name string) bool {
		return slices.ContainsFunc(parts(whole), func(f *shop.Shop) bool { return stagesOf[f].find(name) >= 0 })
	}
	b.splitSetupLists()
	for _, s := range b.of(Setups) {
		if s.claimed {
			continue
		}
		name, err := s.stageText(known)
		if err != nil {
			return err
		}
		if err := b.spreadSetups(s, whole, stagesOf, name); err != nil {
			return err
		}
	}
	for _, f := range parts(whole) {
		for _, st := range f.Stages {
			if rule, ok := b.rules[stageOf{f, st.Name}]; ok && st.Setups == nil {
				return rule.fault
			} else if ok {
				st.Setups.Law, st.Setups.NeedJob = rule.law, rule.needJob
			}
		}
	}
	return nil
}

// spreadSetups gives a sheet's setups to the stage of that name in each factory, or to all stages.
func (b *book) spreadSetups(s *side, whole *shop.Shop, stagesOf map[*shop.Shop]lookup, name string) error {
	rank := rankOfAll
	if name != "" {
		rank = rankOfStage
	}
	if s.given {
		rank += rankOfFile
	}
	for _, f := range parts(whole) {
		stages := f.Stages
		if k := stagesOf[f].find(name); k >= 0 {
			stages = stages[k : k+1]
		} else if name != "" {
			continue
		}
		setups, err := b.readSetups(s, f)
		if err != nil && s.guessed && !s.used && errors.Is(err, errLabels) {
			s.reason = err
			return nil
		}
		if err != nil {
			return err
		}
		for k := range stages {
			at := stageOf{f, stages[k].Name}
			if b.ranks[at] == rank {
				return s.at(0, -1, "another table gives the setups of the same stages: name each table's stage, as in a sheet \"setups Paint\" or --setup-table Paint=FILE")
			}
			if b.setups += len(setups.Times) * len(setups.Times); b.setups > maxSetups {
				return s.at(0, -1, "the setups of all stages are past the limit of %d: give them by family", maxSetups)
			}
			if b.ranks[at] < rank {
				b.ranks[at], stages[k].Setups = rank, new(*setups)
			}
		}
	}
	if s.guessed && s.asSetupList() == nil {
		where := "every stage"
		if name != "" {
			where = "the stage " + sheet.Quote(name)
		}
		s.warn(0, -1, "the sheet was read as the setups at %s, each row being the job before: give --ignore for it if it is not", where)
	}
	return nil
}

var errLabels = errors.New("label the rows and the columns with the names of all jobs, or of all families")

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
	m := &matrix{labels: s.header.Cells[min(at+1, s.header.Width()):s.header.Width()]}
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
		return nil, s.at(0, -1, "the setups have %d rows for %d columns: %w", len(s.rows), len(m.labels), errLabels)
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
			return nil, s.at(row.Number, at, "%s is there twice, or has no column: %w", sheet.Quote(row.Cell(at)), errLabels)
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
		return nil, s.at(0, at+1+a, "the column has no row: %w", errLabels)
	}
	return m, nil
}

// readSetups fits a sheet's matrix to a shop, by job or by family.
func (b *book) readSetups(s *side, f *shop.Shop) (_ *shop.Setups, err error) {
	if s.matrix == nil {
		if s.matrix, err = b.readMatrix(s); err != nil {
			return nil, err
		}
	}
	m := s.matrix
	if s.headless {
		if len(m.times) != len(f.Jobs) {
			return nil, s.at(0, -1, "the setups have %d rows for %d jobs: %w", len(m.times), len(f.Jobs), errLabels)
		}
		s.used = true
		s.warn(0, -1, "the setups have no labels, and were read in the order of the jobs, each row being the job before")
		return &shop.Setups{Times: m.times}, nil
	}
	labels := newLookup(m.labels)
	order, noJob := places(labels, f, f.JobName)
	_, noFamily := places(labels, f, func(j int) string { return f.Jobs[j].Family })
	corner := s.header.Cell(s.corner())
	switch byFamily := roleOf(corner) == family; {
	case noFamily < 0 && (byFamily || noJob >= 0):
		s.used = true
		return m.byFamily(labels, f), nil
	case noJob >= 0 && (byFamily || f.Jobs[noFamily].Family != "" || noFamily > 0):
		return nil, s.at(0, -1, "the setups list neither the job %s nor its family %s: %w", sheet.Quote(f.JobName(noFamily)), sheet.Quote(f.Jobs[noFamily].Family), errLabels)
	case noJob >= 0:
		return nil, s.at(0, -1, "the setups do not list the job %s: %w", sheet.Quote(f.JobName(noJob)), errLabels)
	case noFamily < 0 && !namesJobs(corner):
		s.warn(0, -1, "the labels fit both the jobs and their families, and were read as jobs: write family in the corner if they are not")
	}
	if b.setups += len(order) * len(order); b.setups > maxSetups {
		return nil, s.at(0, -1, "the setups of all stages are past the limit of %d: give them by family", maxSetups)
	}
	s.used = true
	return m.byJob(order), nil
}

// places finds each job's label. missing is the first job that has none, or −1.
func places(labels lookup, f *shop.Shop, name func(j int) string) (order []int, missing int) {
	for j := range f.Jobs {
		if order = append(order, labels.find(name(j))); order[j] < 0 {
			return nil, j
		}
	}
	return order, -1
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
		if spelt[at] == "" {
			spelt[at], u.Families[at] = f.Jobs[j].Family, f.Jobs[j].Family
		}
		f.Jobs[j].Family = spelt[at]
	}
	return u
}
