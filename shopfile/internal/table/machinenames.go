package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// machineList finds what people put between the names of machines.
var machineList = regexp.MustCompile(`(?i)\s*[;,|/\n]\s*|\s+(or|o|oder)\s+`)

func isAnyMachine(cell string) bool {
	return cell == "" || cell == "*" || isPlaceholder(cell) || anyNames[word(cell)]
}

// machineIndex finds the rows of the machines sheets.
type machineIndex struct {
	// byName and byStage hold them as squeezed spells those, in the sheets' order.
	byName, byStage map[string][]listedMachine
	// byStem holds a name for each stem.
	byStem map[string]string
}

// squeezed is the same for "CNC 1" and "cnc-1".
func squeezed(name string) string { return strings.ReplaceAll(key(name), " ", "") }

// stem is the same for "CNC 1" and "CNC 2".
func stem(name string) string { return strings.TrimRight(squeezed(name), "0123456789") }

func (b *book) indexMachines() {
	x := machineIndex{map[string][]listedMachine{}, map[string][]listedMachine{}, map[string]string{}}
	for _, m := range b.machines {
		if name := squeezed(m.name); m.name != "" {
			x.byName[name] = append(x.byName[name], m)
		}
		if m.stage != "" {
			x.byStage[key(m.stage)], x.byStem[stem(m.name)] = append(x.byStage[key(m.stage)], m), m.name
		}
	}
	b.routing.machineIndex = x
}

func (m listedMachine) isIn(plant string) bool {
	return plant == "" || m.factory == "" || key(m.factory) == key(plant)
}

// listedAs finds a machine by its name, or else by one that is spelt much the same.
func (b *book) listedAs(plant, name string) (m listedMachine, found bool) {
	if len(b.machines) == 0 || placeOf(name) > 0 {
		return m, false
	}
	for _, other := range b.routing.byName[squeezed(name)] {
		if other.isIn(plant) && (!found || other.name == name && m.name != name) {
			m, found = other, true
		}
	}
	return m, found
}

// machinesAt returns the names that the machines sheets give a stage's machines. Some may be empty.
func (b *book) machinesAt(plant, stage string) (names []string) {
	for _, m := range b.routing.byStage[key(stage)] {
		if m.isIn(plant) {
			names = append(names, m.name)
		}
	}
	return names
}

// doubtOfUnlisted tells of a stage that is named like the listed machines, as "CNC 3" beside "CNC 1" is. It is nil for any other.
func (b *book) doubtOfUnlisted(plant, name string) error {
	_, listed := b.listedAs("", name)
	like := b.routing.byStem[stem(name)]
	if listed || like == "" || stem(name) == "" || len(b.machinesAt(plant, name)) > 0 {
		return nil
	}
	return problem.Phrase("the table of machines has %s but not %s, which was read as a stage of its own: list it there, with its stage",
		sheet.Quote(like), sheet.Quote(name))
}

// shareStem reports whether the names differ in a number alone.
func shareStem(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return stem(name) == "" || stem(name) != stem(names[0]) })
}

// machineLists visits each row whose machine may be a list, until visit returns false. met says that one of its names stands alone too.
func (l *long) machineLists(visit func(row sheet.Row, names []string, met bool) bool) {
	if !l.heads(l.stage, machineNames) {
		return
	}
	alone := map[string]bool{}
	for _, row := range l.rows {
		alone[l.stageOf(row)] = true
	}
	for _, row := range l.rows {
		names := machineList.Split(row.Cell(l.stage), -1)
		if len(names) > 1 && !visit(row, names, slices.ContainsFunc(names, func(name string) bool { return alone[foldCase(name)] })) {
			return
		}
	}
}

// listsMachines reports whether a row plainly gives a choice, as "CNC 1, CNC 2" does where those are listed or one stands alone.
func (l *long) listsMachines(b *book) (found bool) {
	l.machineLists(func(row sheet.Row, names []string, met bool) bool {
		_, listed := b.listedAs(row.Cell(l.factory), names[0])
		found = listed || met && shareStem(names)
		return !found
	})
	return found
}

const oneMachineText = "%s was read as the name of one machine: give a row for each if they are several, " +
	"or list the machines in a table of their own"

// warnOfMachineLists tells of the first stage of a plain table that may be a choice of machines.
func (l *long) warnOfMachineLists() {
	l.machineLists(func(row sheet.Row, names []string, met bool) bool {
		if met || shareStem(names) {
			l.warn(row.Number, l.stage, oneMachineText, sheet.Quote(row.Cell(l.stage)))
			return false
		}
		return true
	})
}

// splitMachineLists makes alternatives of a cell such as "CNC 1, CNC 2". As a name may hold such marks, it takes only names that
// stand alone elsewhere or are listed, or that differ in a number alone.
func (r *router) splitMachineLists(plant string, routes [][]operation) {
	alone := map[string]bool{}
	for _, route := range routes {
		for _, op := range route {
			alone[foldCase(op.machine)] = r.namesMachines()
		}
	}
	unknown := func(name string) bool {
		_, listed := r.book.listedAs(plant, name)
		return !listed && !alone[foldCase(name)]
	}
	for j, route := range routes {
		var split []operation
		for _, op := range route {
			names := machineList.Split(op.machine, -1)
			met := slices.ContainsFunc(names, func(name string) bool { return !unknown(name) })
			if _, listed := r.book.listedAs(plant, op.machine); listed || len(names) == 0 {
				names = []string{op.machine}
			} else if len(names) > 1 && slices.ContainsFunc(names, unknown) && (r.group < 0 && !met || !shareStem(names)) {
				if r.group >= 0 || r.heads(r.place, machineNames) && (met || shareStem(names)) {
					r.warnOnce(op.row, r.place, oneMachineText, sheet.Quote(op.machine))
				}
				names = []string{op.machine}
			}
			for n, name := range names {
				if len(names) > 1 {
					op = r.withMachine(plant, op, name)
				}
				if op.joins = n > 0; n == 0 || addsMachine(split[len(split)-min(n, len(split)):], op) {
					split = append(split, op)
				}
			}
		}
		routes[j] = split
	}
}

// numberMachines reads plain numbers as places within each stage, where the stages' machines are each counted from 0 or 1.
func (r *router) numberMachines(routes [][]operation) error {
	least, shared := sheet.MaxMachines, (*operation)(nil)
	groupOf, numeric := map[string]string{}, r.group >= 0 && !r.heads(r.group, operationNames)
	for op := range allOf(routes) {
		if placeOf(op.machine) > sheet.MaxMachines {
			return r.at(problem.OverLimit, op.row.Number, r.place,
				"a stage has at most %d machines: give a lower number", sheet.MaxMachines)
		}
		n, err := strconv.Atoi(op.machine)
		numeric = numeric && (op.machine == "" || err == nil && n >= 0 && n < sheet.MaxMachines && op.listed == "")
		if other, met := groupOf[op.machine]; op.machine != "" && met && other != foldCase(op.group) && shared == nil {
			shared = op
		}
		if err == nil {
			least, groupOf[op.machine] = min(least, n), foldCase(op.group)
		}
	}
	if !numeric || shared == nil || least > 1 {
		return nil
	}
	r.warnOnce(shared.row, r.place, "several stages have a machine %s, and each was read as that stage's own: "+
		"give names if it is one machine, or write #%[1]s to silence this", shared.machine)
	for op := range allOf(routes) {
		if n, err := strconv.Atoi(op.machine); err == nil {
			op.machine = "#" + strconv.Itoa(n+1-least)
		}
	}
	return nil
}
