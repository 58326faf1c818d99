package table

import (
	"cmp"
	"maps"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// machinesReader adds the rows of the machines sheets to a shop.
type machinesReader struct {
	*book
	whole   *shop.Shop
	finders map[*shop.Shop]*machineFinder
	// rows counts those of each stage that have been read.
	rows map[*shop.Stage]int
	// first holds the cell that first named each machine, by its factory and name.
	first map[stageOf]cell
}

func (b *book) addMachines(whole *shop.Shop) error {
	r := &machinesReader{b, whole, machineFinders(whole), map[*shop.Stage]int{}, map[stageOf]cell{}}
	for _, s := range b.of(Machines) {
		if s.guessed && !r.fits(s) {
			s.reason = s.at(problem.Missing, 0, -1, "it names none of the shop's stages or machines")
			continue
		}
		if err := r.addRows(s); err != nil {
			return err
		}
	}
	return nil
}

// stageIn returns the stage of a row's machine in one factory, or a negative number. A row without a stage may name one itself.
func (d *machineFinder) stageIn(m listedMachine) int {
	if m.stage != "" {
		return d.stages.find(m.stage)
	}
	if k, _ := d.machine(m.name); k >= 0 {
		return k
	}
	return d.stages.find(m.name)
}

func (r *machinesReader) fits(s *side) bool {
	at := s.machineLayout()
	return slices.ContainsFunc(s.rows, func(row sheet.Row) bool {
		return slices.ContainsFunc(parts(r.whole), func(f *shop.Shop) bool { return r.finders[f].stageIn(s.listedMachine(row, at)) >= 0 })
	})
}

func (r *machinesReader) addRows(s *side) error {
	at, plants := s.machineLayout(), newFactoryLookup(r.whole)
	if err := checkCells(len(s.rows), len(parts(r.whole))); err != nil && at[string(factory)] < 0 {
		return s.fault(0, -1, err)
	}
	used := slices.Collect(maps.Values(at))
	if err := s.checkUnusedFactories(plants, at[string(factory)], used...); err != nil {
		return err
	}
	for _, row := range s.rows {
		plant, err := plants.of(s, row, at[string(factory)])
		if err != nil {
			return err
		}
		m, name, found := s.listedMachine(row, at), cell{r.book, s, row, at["machine"]}, false
		for _, f := range parts(plant) {
			if k := r.finders[f].stageIn(m); k >= 0 {
				found = true
				if err := r.addRow(name, m, &machineRow{Stage: &f.Stages[k], factory: f}, at); err != nil {
					return err
				}
			}
		}
		switch {
		case found:
		case m.stage == "":
			return name.refuse(problem.Missing, "the machine %s has no stage: give it one of %s in a column stage",
				sheet.Quote(name.text()), knownNames(plant, false))
		default:
			return s.at(problem.Unknown, row.Number, at["stage"], "the table of times has no stage %s: write one of %s, or remove the row",
				sheet.Quote(m.stage), knownNames(plant, false))
		}
	}
	s.warnOfUnused("a sheet of machines takes machine, stage, "+readColumns(machineColumns), used...)
	s.used = true
	r.warnOfUnlisted(s)
	return nil
}

func (r *machinesReader) addRow(name cell, m listedMachine, into *machineRow, at map[string]int) (err error) {
	named := stageOf{into.factory, foldCase(m.name)}
	if first, again := r.first[named]; again && m.name != "" {
		return name.refuse(problem.Conflict, "%s is also about the machine %s: keep one row for each, as a machine belongs to one stage",
			first.where(first.row.Number), sheet.Quote(m.name))
	}
	r.first[named] = name
	if into.i, err = r.place(name, m, into); err != nil {
		return err
	}
	for _, c := range machineColumns {
		if err := c.readInto(cell{r.book, name.side, name.row, at[c.name()]}, into); err != nil {
			return err
		}
	}
	return nil
}

// place returns the index of a row's machine in its stage, which gains it if need be; or wholeStage.
func (r *machinesReader) place(name cell, m listedMachine, into *machineRow) (int, error) {
	st := into.Stage
	k, i := r.finders[into.factory].machine(m.name)
	switch {
	case k < 0 && m.stage == "":
		return wholeStage, nil
	case st.NoMachine:
		return 0, name.refuse(problem.Conflict, "the stage %s needs no machine: remove the row", sheet.Quote(st.Name))
	case k >= 0 && &into.factory.Stages[k] != st:
		return 0, name.refuse(problem.Conflict, "the jobs have this machine at the stage %s: give it that stage in both",
			sheet.Quote(into.factory.StageName(k)))
	case k < 0:
		// It takes the next machine that has no name, or else is a new one.
		i = r.rows[st]
		for i < len(st.Equipment) && st.Equipment[i].Name != "" {
			i++
		}
		if n := placeOf(name.text()); n > 0 && n != i+1 {
			return 0, name.refuse(problem.Invalid, "this is machine %d of its stage: write #%[1]d, or give it a name", i+1)
		}
		if i >= sheet.MaxMachines {
			return 0, name.refuse(problem.OverLimit, "the stage is past the limit of %d machines: split the shop", sheet.MaxMachines)
		}
		st.Equipment = grown(st.Equipment, i)
		st.Equipment[i].Name = m.name
	}
	r.rows[st]++
	if len(st.Equipment) > 1 {
		st.Machines = max(st.Machines, len(st.Equipment))
	}
	return i, nil
}

// grown lengthens a list so that it has an entry i.
func grown[T any](list []T, i int) []T { return append(list, make([]T, max(0, i+1-len(list)))...) }

// warnOfUnlisted tells of stages that have more machines than rows, as a name may be misspelt.
func (r *machinesReader) warnOfUnlisted(s *side) {
	if sides := r.of(Machines); s != sides[len(sides)-1] {
		return
	}
	for _, f := range parts(r.whole) {
		for k := range f.Stages {
			st := &f.Stages[k]
			if r.rows[st] == 0 || r.rows[st] >= st.Machines {
				continue
			}
			var names []string
			for _, m := range st.Equipment {
				if _, listed := r.first[stageOf{f, foldCase(m.Name)}]; !listed {
					names = append(names, m.Name)
				}
			}
			s.warn(0, -1, "the stage %s has %d machines, and only %d of them here: add a row for %s, or spell the names alike",
				sheet.Quote(st.Name), st.Machines, r.rows[st], cmp.Or(listNames(names), "each"))
		}
	}
}
