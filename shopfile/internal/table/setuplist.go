package table

import (
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

var (
	fromNames = set("from, from job, from family, from product, previous, predecessor, de, desde, anterior, origen, von, vorganger")
	toNames   = set("to, to job, to family, to product, next, successor, a, hacia, hasta, siguiente, destino, nach, auf, zu, nachfolger")
)

// setupList is a table of setups with a row for each pair. The column stage may be −1.
type setupList struct {
	*side
	from, to, time, stage int
}

// asSetupList returns nil unless the columns are those of a list.
func (s *side) asSetupList() *setupList {
	l := &setupList{side: s, from: s.find(fromNames), to: s.find(toNames), stage: s.find(stageNames)}
	l.time = slices.IndexFunc(s.header.Cells, func(header string) bool {
		return timeNames[word(withoutUnit(header))] || namesSetups(header)
	})
	if l.from < 0 || l.to < 0 || l.time < 0 || s.isMatrix() {
		return nil
	}
	return l
}

// splitSetupLists makes a table of each stage's rows, where a list names stages.
func (b *book) splitSetupLists() {
	var sides []*side
	for _, s := range b.sides {
		l := s.asSetupList()
		if s.kind == Setups && l != nil {
			s.warnOfUnused("a list of setups takes stage, from, to and time", l.stage, l.from, l.to, l.time)
		}
		if s.kind != Setups || s.claimed || l == nil || l.stage < 0 || len(s.rows) == 0 {
			sides = append(sides, s)
			continue
		}
		byStage := map[string]*side{}
		for _, row := range s.rows {
			name := row.Cell(l.stage)
			if byStage[key(name)] == nil {
				one := new(*s)
				one.frame = new(*s.frame)
				one.rows, s.warnings = nil, nil
				if name != "" {
					one.stage = name
				}
				byStage[key(name)], sides = one, append(sides, one)
			}
			one := byStage[key(name)]
			one.rows = append(one.rows, row)
		}
	}
	b.sides = sides
}

// labels gathers the jobs or families that the list names, and the place of each in lower case.
func (l *setupList) labels() (labels []string, place map[string]int) {
	place = map[string]int{}
	isTarget := map[string]bool{}
	for _, row := range l.rows {
		isTarget[strings.ToLower(row.Cell(l.to))] = true
	}
	for _, row := range l.rows {
		for _, name := range []string{row.Cell(l.from), row.Cell(l.to)} {
			k := strings.ToLower(name)
			if _, known := place[k]; !known && name != "" && (isTarget[k] || !firstNames[word(name)]) {
				place[k], labels = len(labels), append(labels, name)
			}
		}
	}
	return labels, place
}

func (l *setupList) read(b *book) (*matrix, error) {
	labels, place := l.labels()
	n := len(labels)
	if err := checkCells(n, n); err != nil {
		return nil, l.fault(0, -1, err)
	}
	m := &matrix{labels: labels, times: make([][]float64, n)}
	for a := range m.times {
		m.times[a] = make([]float64, n)
	}
	rowOf, missing := map[[2]int]int{}, n*(n-1)
	for _, row := range l.rows {
		if err := l.checkNames(row, l.from, l.to); err != nil {
			return nil, err
		}
		to, named := place[strings.ToLower(row.Cell(l.to))]
		if !named {
			return nil, l.at(problem.Missing, row.Number, l.to, "the row names no job or family: name the one that follows")
		}
		from, named := place[strings.ToLower(row.Cell(l.from))]
		if !named {
			from = -1
		}
		if first, again := rowOf[[2]int{from, to}]; again {
			return nil, l.at(problem.Conflict, row.Number, -1, "%s also gives the setup from %s to %s: remove one",
				l.where(first), sheet.Quote(row.Cell(l.from)), sheet.Quote(row.Cell(l.to)))
		}
		rowOf[[2]int{from, to}] = row.Number
		if cell := row.Cell(l.time); cell == "" || isPlaceholder(cell) {
			continue
		}
		x, err := b.time(l.side, row, l.time, l.header.Cell(l.time))
		if err != nil {
			return nil, err
		}
		if from < 0 {
			if m.first == nil {
				m.first = make([]float64, n)
			}
			m.first[to] = x
			continue
		}
		m.times[from][to] = x
		if from != to {
			missing--
		}
	}
	if missing > 0 {
		l.warn(0, -1, "pairs that are not listed with a time (%d in all) were read as setups of 0: list them if they take time", missing)
	}
	return m, nil
}
