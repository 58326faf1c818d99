package table

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// cluster is the machines and names that make one stage. Clusters are merged, and then each leads to the one that stands for all.
type cluster struct {
	into *cluster
	// listed is the stage that the machines sheet names.
	listed           string
	groups, machines []string
	stage            string
}

func (c *cluster) root() *cluster {
	for c.into != nil {
		c.into = cmp.Or(c.into.into, c.into)
		c = c.into
	}
	return c
}

// placer finds the stages of one factory. A machine belongs to one stage, and so do the alternatives of a step.
type placer struct {
	*router
	plant string
	// The clusters by the name of a stage or an operation, and by that of a machine, as foldCase spells them.
	ofGroup, ofMachine map[string]*cluster
	// labelsOnly is set where the groups are operations, which need not have machines of their own.
	labelsOnly bool
	// spelt holds a machine's name for each that squeezed gives.
	spelt map[string]string
}

func allOf(routes [][]operation) iter.Seq[*operation] {
	return func(yield func(*operation) bool) {
		for _, route := range routes {
			for n := range route {
				if !yield(&route[n]) {
					return
				}
			}
		}
	}
}

func (p *placer) groupCluster(name string) *cluster {
	if p.ofGroup[foldCase(name)] == nil {
		c := &cluster{groups: []string{name}}
		if len(p.book.machinesAt(p.plant, name)) > 0 {
			c.listed = name
		}
		p.ofGroup[foldCase(name)] = c
	}
	return p.ofGroup[foldCase(name)].root()
}

func isNamed(machine string) bool { return machine != "" && placeOf(machine) == 0 }

func (p *placer) clusterOf(op *operation) *cluster {
	switch name := foldCase(op.machine); {
	case op.listed != "":
		return p.groupCluster(op.listed)
	case !isNamed(name):
		return p.groupCluster(op.group)
	case p.ofMachine[name] == nil:
		p.ofMachine[name] = &cluster{machines: []string{op.machine}}
		if other, alike := p.spelt[squeezed(name)]; alike {
			p.warnOnce(op.row, p.place,
				"%s and %s were read as two machines: spell them alike if they are one", sheet.Quote(op.machine), sheet.Quote(other))
		}
		p.spelt[squeezed(name)] = op.machine
	}
	return p.ofMachine[foldCase(op.machine)].root()
}

// merge joins another cluster to that of an operation.
func (p *placer) merge(other *cluster, op *operation) error {
	own := p.clusterOf(op)
	switch {
	case own == other:
		return nil
	case own.listed != "" && other.listed != "":
		return p.at(problem.Conflict, op.row.Number, p.place,
			"the row puts %s at the stage %s, but by the table of machines it belongs to %s: "+
				"correct one of them, as a machine has one stage, and so have the alternatives of a step",
			sheet.Quote(cmp.Or(op.machine, op.group)), sheet.Quote(other.listed), sheet.Quote(own.listed))
	}
	own.into, other.listed = other, cmp.Or(other.listed, own.listed)
	other.groups, other.machines = append(other.groups, own.groups...), append(other.machines, own.machines...)
	return nil
}

func (r *router) findStages(plant string, routes [][]operation) error {
	p := &placer{
		router: r, plant: plant, ofGroup: map[string]*cluster{}, ofMachine: map[string]*cluster{},
		labelsOnly: r.heads(r.group, operationNames), spelt: map[string]string{},
	}
	if err := p.mergeAll(routes); err != nil {
		return err
	}
	taken := map[string]bool{}
	for op := range allOf(routes) {
		c := p.clusterOf(op)
		if c.stage == "" {
			c.stage = c.name()
			for n := 2; taken[foldCase(c.stage)]; n++ {
				c.stage = c.name() + "-" + strconv.Itoa(n)
			}
			taken[foldCase(c.stage)] = true
		}
		if err := p.settle(op, c); err != nil {
			return err
		}
	}
	return nil
}

// ownsMachines finds the operations' names whose machines stand under no other name, and so may name a stage.
func (p *placer) ownsMachines(routes [][]operation) map[string]bool {
	owns, firstOf := map[string]bool{}, map[string]*operation{}
	for op := range allOf(routes) {
		owns[foldCase(op.group)] = true
	}
	for op := range allOf(routes) {
		name, group := foldCase(op.machine), foldCase(op.group)
		if !isNamed(name) || group == "" {
			continue
		}
		first := cmp.Or(firstOf[name], op)
		if firstOf[name] = first; foldCase(first.group) != group {
			owns[group], owns[foldCase(first.group)] = false, false
			if _, err := strconv.Atoi(name); op.listed == "" && (!p.labelsOnly || err == nil) {
				p.warnOnce(op.row, p.place, "%s stands under %s too, in %s, and was read as one machine that does both: "+
					"give different names if they are two, or list it in a table of machines", sheet.Quote(op.machine),
					sheet.Quote(first.group), p.where(first.row.Number))
			}
		}
		owns[group] = owns[group] && op.listed == ""
	}
	return owns
}

func (p *placer) mergeAll(routes [][]operation) error {
	owns := p.ownsMachines(routes)
	for op := range allOf(routes) {
		// A row with no machine may take any of its operation's, which then are of one stage.
		owns[foldCase(op.group)] = owns[foldCase(op.group)] || !isNamed(op.machine)
	}
	var before *operation
	for op := range allOf(routes) {
		var err error
		if op.group != "" && (!p.labelsOnly || owns[foldCase(op.group)]) {
			err = p.merge(p.groupCluster(op.group), op)
		}
		if op.joins && err == nil {
			err = p.merge(p.clusterOf(before), op)
		}
		if err != nil {
			return err
		}
		before = op
	}
	return nil
}

func (c *cluster) name() string {
	const most = 3
	names := c.machines
	switch {
	case c.listed != "":
		return c.listed
	case len(c.groups) == 1, len(c.machines) == 0:
		names = c.groups
	}
	if len(names) > most {
		return names[0] + " and others"
	}
	return strings.Join(names, "/")
}

// settle gives an operation its stage, and the machine and the label that remain to be said.
func (p *placer) settle(op *operation, c *cluster) error {
	op.stage = c.stage
	if op.label == "" && foldCase(op.group) != foldCase(c.stage) {
		op.label = op.group
	}
	switch known := p.book.machinesAt(p.plant, c.listed); {
	case isNamed(op.machine) && op.listed == "" && c.listed != "" && !slices.Contains(known, op.machine):
		if _, listed := p.book.listedAs(p.plant, op.machine); !listed {
			return p.at(problem.Unknown, op.row.Number, p.place,
				"the table of machines has no machine %s at %s: add it there, or give one of %s",
				sheet.Quote(op.machine), sheet.Quote(c.stage), listNames(known))
		}
	case op.machine == "" && len(c.groups) > 1 && foldCase(op.group) != foldCase(c.stage) && (len(c.machines) > 1 || len(known) > 1):
		return p.at(problem.Missing, op.row.Number, p.place,
			"the row names no machine, and those of %s do other work too: give a row for each that may do it", sheet.Quote(op.group))
	case c.listed == "" && len(c.machines) == 1 && foldCase(op.machine) == foldCase(c.stage):
		if doubt := p.book.doubtOfUnlisted(p.plant, op.machine); doubt != nil {
			p.warnOnce(op.row, p.place, "%w", doubt)
		}
		op.machine = ""
	case placeOf(op.machine) > 0 && (op.group == "" || len(c.groups) > 1):
		return p.at(problem.Missing, op.row.Number, p.place,
			"%s is a machine's place, and the row does not settle at which stage: give the machine a name", sheet.Quote(op.machine))
	}
	return nil
}
