package table

import (
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
)

// machineOf returns the row of the machines sheet after which a column of the wide form is named, if that gives it a stage.
func (r *reader) machineOf(plant string, t *timing) (listedMachine, bool) {
	name, _ := cutPrefix(t.name, stagePrefix)
	m, found := r.book.listedAs(plant, name)
	if bare, _ := splitUnit(name); !found {
		m, found = r.book.listedAs(plant, bare)
	}
	return m, found && m.stage != "" && !t.first().marked
}

// layOutColumns makes a stage of each column, but one of all the columns that are named as a stage's machines.
func (r *reader) layOutColumns(f *floor) {
	place, named := map[string]int{}, map[string]int{}
	for _, t := range r.stages {
		if m, found := r.machineOf(f.plant, t); found {
			named[key(m.stage)]++
		}
	}
	var steps [][]visit
	for n, t := range r.stages {
		v, name := visit{slot: n}, r.nameOf(t)
		// A column that is alone in being named as both a stage and its machine is the stage's.
		if m, found := r.machineOf(f.plant, t); found && (key(m.name) != key(m.stage) || named[key(m.stage)] > 1) {
			v.machine, name = m.name, m.stage
		} else if doubt := r.book.doubtOfUnlisted(f.plant, name); doubt != nil && !t.first().chosen {
			r.warnOnce(sheet.Row{}, t.first(), "%w", doubt)
		}
		k, met := place[key(name)]
		switch v.joins = met && named[key(name)] > 0; {
		case !v.joins:
			k, place[key(name)] = len(steps), len(steps)
			steps, f.Stages = append(steps, nil), append(f.Stages, shop.Stage{Name: name})
		case k != f.stageOf[n-1]:
			r.warnOnce(sheet.Row{}, t.first(),
				"the column stands apart from the others of the stage %s, and was read as an alternative to "+
					"them: put them side by side or, for a second visit, give a row for each operation", sheet.Quote(name))
		}
		steps[k], f.stageOf = append(steps[k], v), append(f.stageOf, k)
	}
	f.visits = slices.Concat(steps...)
}

// stageOfTiming is the name of the stage at which a column's times are spent.
func (r *reader) stageOfTiming(t *timing) string {
	if slots := r.book.routing.slots; slots != nil {
		return slots[r.specs[t.first().index].slot].stage
	}
	if m, found := r.machineOf("", t); found {
		return m.stage
	}
	return t.name
}

// listSlots finds the times of each slot. Where the first of a stage's slots was left out, so are the others.
func (r *reader) listSlots() {
	slots := r.book.routing.slots
	if r.slots = r.stages; slots == nil {
		return
	}
	r.slots = make([]*timing, len(slots))
	for _, t := range r.stages {
		r.slots[r.specs[t.first().index].slot] = t
	}
	r.stages = slices.DeleteFunc(r.stages, func(t *timing) bool {
		n := r.specs[t.first().index].slot
		if r.slots[n-slots[n].nth] != nil {
			return false
		}
		t.demote(unused)
		r.slots[n] = nil
		return true
	})
}
