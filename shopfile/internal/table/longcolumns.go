package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

// naming is the columns of the long form that say where an operation is done, and what it is called. One that is not there is −1.
type naming struct {
	// place names a machine or, where there is no group, perhaps a stage.
	place int
	// group names the stage or the operation of which place names a machine.
	group int
	label int
}

// heads reports whether column i has one of the headings.
func (l *long) heads(i int, names map[string]bool) bool {
	return i >= 0 && names[word(withoutUnit(l.header.Cells[i]))]
}

// free returns the first filled column that has one of the headings and no other role, or −1.
func (l *long) free(names map[string]bool, others ...int) int {
	for i, s := range l.specs {
		filled := func(row sheet.Row) bool { return row.Cell(i) != "" }
		isCount := word(l.header.Cells[i]) == "machines" && i != l.stage && l.holdsTimes(i)
		isFree := s.role == unknown || i == l.stage || i == l.step && l.heads(i, onlyStageNames)
		if isFree && l.heads(i, names) && !isCount && !slices.Contains(others, i) && slices.ContainsFunc(l.rows, filled) {
			return i
		}
	}
	return -1
}

// holdsNumbers reports whether column i holds whole numbers and nothing else.
func (l *long) holdsNumbers(i int) bool {
	return i >= 0 && !slices.ContainsFunc(l.rows, func(row sheet.Row) bool {
		_, err := strconv.Atoi(row.Cell(i))
		return err != nil && row.Cell(i) != ""
	})
}

// findNaming sorts the columns of names. Of stage, machine and operation, the machine is the place; of the other two, the stage.
func (l *long) findNaming(b *book, jobs [][]sheet.Row) naming {
	machines, labels := l.column(machineName), l.column(stepLabel)
	if machines < 0 {
		machines = l.free(machineNames)
	}
	stages, operations := l.free(centreNames, machines), l.free(operationNames, machines, l.step)
	if machines >= 0 && stages != l.stage && l.heads(stages, resourceNames) {
		stages = l.free(centreNames, machines, stages)
	}
	// A column that may name machines does so where the stages' names alone could not tell the rows apart, or the machines are listed.
	if i := max(l.free(resourceNames, l.stage, stages), l.free(centreNames, l.stage, stages, l.step)); machines < 0 && i >= 0 &&
		(l.repeatsInTurn(jobs, i) || l.holdsListed(b, i)) {
		machines = i
	}
	switch chosen := l.specs[l.stage].role != unknown && l.stage != l.column(machineName); {
	case chosen && l.stage == operations:
		stages = -1
	case chosen, stages < 0 && l.stage != machines && l.stage != operations:
		stages = l.stage
	}
	// Numbers under "stage" give the order. They name stages too where the machines alone could not.
	numbersSteps := stages == l.step && !l.hasTies(jobs) && (!l.holdsNumbers(machines) || !l.revisits(jobs, machines))
	if stages == machines || numbersSteps {
		stages = -1
	}
	if labels < 0 && (stages >= 0 || l.stage == machines && l.specs[l.stage].role == stageName) {
		labels, operations = operations, -1
	}
	switch {
	case machines >= 0 && stages >= 0:
		return naming{machines, stages, labels}
	case machines >= 0:
		return naming{machines, operations, labels}
	case stages >= 0:
		return naming{stages, -1, labels}
	}
	return naming{l.stage, -1, labels}
}

// checkSteps keeps the rows' order where the column that was taken for the steps holds the numbers of machines or work centres.
func (l *long) checkSteps() {
	ofMachines := l.heads(l.step, machineNames)
	if !ofMachines && (!l.heads(l.step, centreNames) || l.heads(l.step, onlyStageNames)) || l.specs[l.step].role != unknown {
		return
	}
	stageOf, numberOf, lastOf := map[string]string{}, map[string]string{}, map[[2]string]float64{}
	most, paired, falls, name := 0.0, true, false, [2]string{}
	for _, row := range l.rows {
		if row.Cell(l.job) != "" {
			name = l.jobOf(row)
		}
		x := l.stepOf(row)
		most, falls, lastOf[name] = max(most, x), falls || x < lastOf[name], x
		paired = pairs(stageOf, numberOf, row.Cell(l.step), l.stageOf(row)) && paired
	}
	switch areCodes := most > float64(len(stageOf)) && falls; {
	case ofMachines && (areCodes || !paired && most > 1 || !l.holdsNumbers(l.step)):
		l.specs[l.step].role, l.step = machineName, -1
	case areCodes:
		l.step = -1
	case falls:
		l.warn(0, l.step, "each job's rows were put in the order of these numbers: call the column step to silence this, "+
			"or give %v for it to keep the rows' order", ignoreOption)
	}
}

// pairs notes that p goes with q, and reports whether neither has gone with another.
func pairs(qOf, pOf map[string]string, p, q string) bool {
	otherQ, metP := qOf[p]
	otherP, metQ := pOf[q]
	qOf[p], pOf[q] = q, p
	return (!metP || otherQ == q) && (!metQ || otherP == p)
}

// stepOf is the number of a row's step, or 0 where the rows' order is all there is.
func (l *long) stepOf(row sheet.Row) float64 {
	if l.step < 0 {
		return 0
	}
	x, _ := l.numbers.Cell(row, l.step)
	return x
}

// numbersSteps is false without a column of steps, and for one that numbers the jobs, as "sequence" may.
func (l *long) numbersSteps(jobs [][]sheet.Row) bool {
	if l.step < 0 || l.heads(l.step, machineNames) && l.specs[l.step].role == unknown {
		return false
	}
	rises := func(rows []sheet.Row) bool { return l.stepOf(rows[0]) != l.stepOf(rows[len(rows)-1]) }
	differs := func(rows []sheet.Row) bool { return l.stepOf(rows[0]) != l.stepOf(jobs[0][0]) }
	return slices.ContainsFunc(jobs, rises) || !slices.ContainsFunc(jobs, differs) && !l.heads(l.step, sequenceNames)
}

// inTurn reports whether any two rows that follow each other in a job are so related.
func inTurn(jobs [][]sheet.Row, related func(p, q sheet.Row) bool) bool {
	for _, rows := range jobs {
		for n := 1; n < len(rows); n++ {
			if related(rows[n-1], rows[n]) {
				return true
			}
		}
	}
	return false
}

func (l *long) hasTies(jobs [][]sheet.Row) bool {
	return l.numbered && inTurn(jobs, func(p, q sheet.Row) bool { return l.stepOf(p) == l.stepOf(q) })
}

// repeatsInTurn reports whether two rows of one job, stage and step differ in column i.
func (l *long) repeatsInTurn(jobs [][]sheet.Row, i int) bool {
	return inTurn(jobs, func(p, q sheet.Row) bool {
		return l.stageOf(p) == l.stageOf(q) && l.stepOf(p) == l.stepOf(q) && p.Cell(i) != q.Cell(i)
	})
}

// holdsListed reports whether column i names a machine of the machines sheets.
func (l *long) holdsListed(b *book, i int) bool {
	return slices.ContainsFunc(l.rows, func(row sheet.Row) bool {
		_, found := b.listedAs(row.Cell(l.factory), row.Cell(i))
		return found
	})
}

// revisits reports whether a job has one name twice in column i.
func (l *long) revisits(jobs [][]sheet.Row, i int) bool {
	lastJob := map[string]int{}
	for j, rows := range jobs {
		for _, row := range rows {
			name := foldCase(row.Cell(i))
			if lastJob[name] == j+1 {
				return true
			}
			lastJob[name] = j + 1
		}
	}
	return false
}

// isPlain reports whether the column of stages says all: each job visits a stage once, and any other column of names only describes.
func (l *long) isPlain(b *book, jobs [][]sheet.Row, n naming) bool {
	if l.column(machineName, stepLabel, stageOrder) >= 0 || l.hasWaits() || l.hasTies(jobs) || l.revisits(jobs, l.stage) ||
		l.listsMachines(b) {
		return false
	}
	hasMachines := func(row sheet.Row) bool { return len(b.machinesAt(row.Cell(l.factory), row.Cell(l.stage))) > 0 }
	switch {
	case l.holdsListed(b, n.place), n.place != l.stage && (len(b.of(Hours)) > 0 || slices.ContainsFunc(l.rows, hasMachines)):
		return false
	case n.place == l.stage && slices.ContainsFunc(l.rows, func(row sheet.Row) bool { return row.Cell(l.stage) == "" }):
		return false
	case n.place == l.stage:
		// Rows in turn that are of one stage or operation may be alternatives.
		same := n.label
		if n.group >= 0 {
			same = n.group
		}
		alike := func(p, q sheet.Row) bool { return p.Cell(same) != "" && strings.EqualFold(p.Cell(same), q.Cell(same)) }
		return l.numbered || !inTurn(jobs, alike)
	}
	stageOf, machineOf, ones := map[string]string{}, map[string]string{}, l.heads(l.stage, centreNames)
	paired := true
	for _, rows := range jobs {
		plant := rows[0].Cell(l.factory) + "\x00"
		for _, row := range rows {
			if name := row.Cell(n.place); !isAnyMachine(name) {
				paired = paired && placeOf(name) == 0 && !machineList.MatchString(name) &&
					pairs(stageOf, machineOf, plant+foldCase(name), plant+l.stageOf(row))
				ones = ones && name == "1"
			}
		}
	}
	return paired || ones
}
