package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// slot is a time in the wide table: that of a job's first row at a stage, or its second, and so on.
type slot struct {
	stage string
	nth   int
}

func (s slot) header() string {
	if s.nth == 0 {
		return s.stage
	}
	return s.stage + ", entry " + strconv.Itoa(s.nth+1)
}

// widen makes a row of each job, and a column of each slot and each of its companions.
func (l *long) widen(b *book) (*frame, error) {
	l.numbers = b.plainNumbers()
	for _, r := range []role{stepLabel, stageOrder} {
		if i := l.find(set(string(r))); i >= 0 && l.specs[i].role == unknown && l.column(r) < 0 {
			l.specs[i].role = r
		}
	}
	l.checkSteps()
	l.findWait()
	jobs, err := l.gather(b)
	if err != nil {
		return nil, err
	}
	l.numbered = l.numbersSteps(jobs)
	routes, order, err := l.routes(b, jobs)
	if err != nil {
		return nil, err
	}
	b.columns = append(b.columns, l.sortColumns()...)
	l.warnOfSpellings(jobs, order)
	l.warnOfLateAfter(jobs, routes)
	slots, first := slotsOf(routes, order)
	width := len(l.details) + len(slots)*len(l.parts)
	if err := l.fault(0, -1, cmp.Or(sheet.CheckSize(len(jobs), len(order)), checkCells(len(jobs), width))); err != nil {
		return nil, err
	}
	w, columnOf := l.wideHeader(slots)
	rowOf := make(map[int][]int, len(jobs)) // by a job's first row, the row of each of its cells
	b.routing.slots, b.routing.visits = slots, make(map[int][]visit, len(jobs))
	onMachine := l.column(running)
	for j, route := range routes {
		wide := sheet.Row{Number: jobs[j][0].Number, Cells: make([]string, width), Stored: make([]bool, width)}
		from, visits, count := make([]int, width), make([]visit, len(route)), map[string]int{}
		for n, op := range route {
			visits[n] = visit{slot: first[op.stage] + count[op.stage], machine: op.machine, label: op.label, joins: op.joins}
			count[op.stage]++
			for p, i := range l.parts {
				at := len(l.details) + visits[n].slot*len(l.parts) + p
				wide.Cells[at], wide.Stored[at], from[at] = op.row.Cell(i), op.row.IsStored(i), op.row.Number
			}
		}
		for _, row := range l.withRunning(jobs[j], route, onMachine) {
			if err := l.gatherDetails(row, wide, from); err != nil {
				return nil, err
			}
		}
		w.rows, rowOf[wide.Number], b.routing.visits[wide.Number] = append(w.rows, wide), from, visits
	}
	w.warnings = l.warnings
	w.locate = func(number, i int) problem.Place {
		if i < 0 {
			return l.locate(number, i)
		}
		if from := rowOf[number]; from != nil {
			number = cmp.Or(from[i], number)
		}
		return l.locate(number, columnOf[i])
	}
	return w, nil
}

// routes gives each job's operations and an order of all stages, and settles whether the jobs follow that or their own rows.
func (l *long) routes(b *book, jobs [][]sheet.Row) (routes [][]operation, order []string, err error) {
	chosen, n := len(b.Stages) > 0, l.findNaming(b, jobs)
	l.naming = naming{l.stage, -1, -1}
	if l.isPlain(b, jobs, n) {
		routes = make([][]operation, len(jobs))
		for j, rows := range jobs {
			routes[j] = make([]operation, len(rows))
			for i, row := range rows {
				routes[j][i] = operation{row: row, stage: row.Cell(l.stage)}
			}
		}
		order, fits, only := commonRoute(stagesOf(routes))
		if !chosen && fits && !only {
			l.warn(0, l.stage, "the rows do not settle the order of the stages, which was taken as %s: give %v for another",
				listNames(order), stagesOption)
		}
		if chosen || fits {
			l.warnOfMachineLists()
			b.routing.own = !chosen && l.numbered && len(b.of(Stages)) > 0
			return routes, order, nil
		}
	}
	l.naming = n
	if n.label == l.stage && l.heads(n.place, onlyStageNames) {
		l.warn(0, n.label,
			"the column was read as labels, and the operations of one stage share its machines: give %v if each has its own",
			columnsOption.To(sheet.Quote("stage name="+l.header.Cells[n.label])))
	}
	if routes, err = (&router{l, b, map[string]bool{}}).operations(jobs); err != nil {
		return nil, nil, err
	}
	names := stagesOf(routes)
	order, fits, _ := commonRoute(names)
	revisits := slices.ContainsFunc(names, func(route []string) bool {
		return len(slices.Compact(slices.Sorted(slices.Values(route)))) < len(route)
	})
	b.routing.own, b.routing.crossed = revisits || !chosen && (!fits || l.numbered), !fits && !chosen
	if b.routing.crossed && !l.numbered && slices.ContainsFunc(b.of(Stages), func(s *side) bool { return s.find(stepNames) >= 0 }) {
		l.warn(0, l.stage,
			"the jobs list their stages in different orders, and each keeps its own, whatever the steps of the table of stages: "+
				"give %v for one route, or add a column step", stagesOption)
	}
	return routes, order, l.readRanks(b, jobs, routes)
}

// stagesOf lists the stages of each job's steps, and spells each stage as it was first met.
func stagesOf(routes [][]operation) [][]string {
	names, spelt := make([][]string, len(routes)), map[string]string{}
	for j, route := range routes {
		for n := range route {
			op, name := &route[n], foldCase(route[n].stage)
			spelt[name] = cmp.Or(spelt[name], op.stage)
			if op.stage = spelt[name]; !op.joins {
				names[j] = append(names[j], op.stage)
			}
		}
	}
	return names
}

// readRanks reads the column that gives the stages their order in the shop, which changes no route.
func (l *long) readRanks(b *book, jobs [][]sheet.Row, routes [][]operation) error {
	i := l.column(stageOrder)
	if i < 0 {
		return nil
	}
	b.routing.own, b.routing.ranks = true, map[[2]string]float64{}
	for j, route := range routes {
		for _, op := range route {
			rank, err := l.numbers.Cell(op.row, i)
			if err != nil {
				return l.at(problem.Invalid, op.row.Number, i,
					"%w: give each row its stage's place in the shop, or remove the column", err)
			}
			at := [2]string{jobs[j][0].Cell(l.factory), op.stage}
			if other, met := b.routing.ranks[at]; met && other != rank {
				return l.at(problem.Conflict, op.row.Number, i,
					"another row gives %s the place %v: give it one", sheet.Quote(op.stage), other)
			}
			b.routing.ranks[at] = rank
		}
	}
	return nil
}

// slotsOf gives each stage as many slots as a job has rows there, and returns each stage's first.
func slotsOf(routes [][]operation, order []string) (slots []slot, first map[string]int) {
	most, count := map[string]int{}, map[string]int{}
	for _, route := range routes {
		clear(count)
		for _, op := range route {
			count[op.stage]++
			most[op.stage] = max(most[op.stage], count[op.stage])
		}
	}
	first = map[string]int{}
	for _, name := range order {
		first[name] = len(slots)
		for nth := range most[name] {
			slots = append(slots, slot{name, nth})
		}
	}
	return slots, first
}

// wideHeader also returns the long form's column for each of the wide one's.
func (l *long) wideHeader(slots []slot) (w *frame, columnOf []int) {
	w = &frame{sheet: l.sheet, header: sheet.Row{Number: l.header.Number}}
	add := func(header string, s spec, i int) {
		w.header.Cells, w.specs, columnOf = append(w.header.Cells, header), append(w.specs, s), append(columnOf, i)
	}
	for _, i := range l.details {
		l.specs[i].isDetail = true
		add(l.header.Cells[i], l.specs[i], i)
	}
	for n, at := range slots {
		for _, i := range l.parts {
			header, s := at.header(), spec{role: stage, derived: true, slot: n, waits: l.specs[i].waits}
			if s.waits {
				header += ", wait"
			}
			if i != l.time && i != l.wait {
				s.role, s.part, s.owner = companion, l.specs[i].part, header
				header += " " + string(s.part)
				if strings.Contains(l.header.Cells[i], "%") {
					header += " %"
				}
			}
			if s.part != partMin || withoutUnit(l.header.Cells[i]) != l.header.Cells[i] {
				_, s.unit = splitUnit(l.header.Cells[i])
			}
			add(header, s, i)
		}
	}
	return w, columnOf
}

// joint stands between the texts that gatherDetails joins.
const joint = "; "

// gatherDetails takes a job's details from any of its rows. Texts that differ are joined.
func (l *long) gatherDetails(row, wide sheet.Row, from []int) error {
	const longest = 1000
	for at, i := range l.details {
		cell, has := row.Cell(i), wide.Cells[at]
		switch {
		case cell == "" || cell == has || i == l.job && has != "":
		case has == "":
			wide.Cells[at], wide.Stored[at], from[at] = cell, row.IsStored(i), row.Number
		case !slices.Contains([]role{unknown, note, unused, label, amount, quantity, after}, l.role(i)):
			return l.at(problem.Conflict, row.Number, i,
				"the cell is %s, but %s gives %s for the same job: give one value for a job, or give %v for the column",
				sheet.Quote(cell), l.where(from[at]), sheet.Quote(has), ignoreOption)
		case len(has) < longest, (l.role(i) == after || l.heads(i, afterNames)) && !strings.HasSuffix(has, joint+cell):
			wide.Cells[at], wide.Stored[at] = has+joint+cell, false
		}
	}
	return nil
}
