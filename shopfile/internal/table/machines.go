package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// listedMachine is a row of a machines sheet. An empty factory stands for all, and the name or the stage may be empty too.
type listedMachine struct{ factory, name, stage string }

var (
	machineHeadings = set("machine, machines, machine name, machine id, machine no, resource, resources, equipment, asset, " +
		"maquina, maquinas, equipo, recurso, maschine, maschinen, anlage, ressource")
	groupHeadings = set("group, machine group, resource group, grupo, grupo de maquinas, gruppe, maschinengruppe")
)

// machineAndStage returns the columns that name machines and their stages, or −1.
func (s *side) machineAndStage() (machine, stage int) {
	machine, stage = s.find(machineHeadings), -1
	for i, header := range s.header.Cells {
		if w := word(header); stage < 0 && !machineHeadings[w] && (stageNames[w] || groupHeadings[w]) {
			stage = i
		}
	}
	return machine, stage
}

// machineLayout returns the columns of a machines sheet by what they hold.
func (s *side) machineLayout() map[string]int {
	at := map[string]int{}
	for _, c := range machineColumns {
		at[c.name()] = s.find(set(c.headings))
	}
	at["machine"], at["stage"] = s.machineAndStage()
	if at["machine"] < 0 {
		at["machine"] = s.column(label)
	}
	return at
}

// describesMachines tells a sheet with a row for each machine from one with a row for each stage, whose names may stand under "machine".
func (s *side) describesMachines() bool {
	at := s.machineLayout()
	machine, stage := at["machine"], at["stage"]
	switch {
	case machine < 0 || s.asLong() != nil || s.asSetupList() != nil:
		return false
	case s.find(machineHeadings) < 0 && !machineHeadings[word(s.sheet.Name)]:
		return false
	case stage >= 0 && !s.isDistinct(stage) && len(s.rows) > 1 && s.isDistinct(machine):
		return true
	}
	_, ofStages := s.stageLayout()
	for name, i := range ofStages {
		if _, shared := at[name]; i >= 0 && !shared && (i != machine || s.holdsTimes(i)) {
			return false
		}
	}
	return stage >= 0 || max(at["speed"], at["efficiency"], at["shifts"], at["last family"]) >= 0
}

// placeOf reads #2, which stands for the second machine of a stage and gives it no name. It returns 0 for other text.
func placeOf(text string) int {
	digits, marked := strings.CutPrefix(text, "#")
	if n, err := strconv.Atoi(digits); marked && err == nil && n > 0 {
		return n
	}
	return 0
}

// machineText is the name of machine i (from 0), or else its place.
func machineText(st *shop.Stage, i int) string {
	if i < len(st.Equipment) && st.Equipment[i].Name != "" {
		return st.Equipment[i].Name
	}
	return "#" + strconv.Itoa(i+1)
}

func (s *side) listedMachine(row sheet.Row, at map[string]int) listedMachine {
	m := listedMachine{row.Cell(at[string(factory)]), row.Cell(at["machine"]), row.Cell(at["stage"])}
	if placeOf(m.name) > 0 {
		m.name = ""
	}
	return m
}

// listMachines comes before the times, whose columns may be named as machines.
func (b *book) listMachines() error {
	for _, s := range b.of(Machines) {
		at := s.machineLayout()
		if at["machine"] < 0 {
			return s.at(problem.Missing, s.header.Number, -1, "no column names the machines: call one machine, and one stage")
		}
		if err := s.checkRows(); err != nil {
			return err
		}
		for _, row := range s.rows {
			if err := s.checkNames(row, at["machine"], at["stage"]); err != nil {
				return err
			}
			b.machines = append(b.machines, s.listedMachine(row, at))
		}
	}
	return nil
}

// machineFinder finds the machines and stages of one factory by name.
type machineFinder struct {
	f                *shop.Shop
	stages, machines lookup
	// places holds the stage and the index of each machine that machines knows.
	places [][2]int
}

func machineFinders(whole *shop.Shop) map[*shop.Shop]*machineFinder {
	finders := map[*shop.Shop]*machineFinder{}
	for _, f := range parts(whole) {
		d := &machineFinder{f: f, stages: newLookup(stageNamesOf(f))}
		var names []string
		for k, st := range f.Stages {
			for i, m := range st.Equipment {
				names, d.places = append(names, m.Name), append(d.places, [2]int{k, i})
			}
		}
		d.machines, finders[f] = newLookup(names), d
	}
	return finders
}

// machine returns −1 for both if there is none of that name.
func (d *machineFinder) machine(name string) (k, i int) {
	if at := d.machines.find(name); at >= 0 {
		return d.places[at][0], d.places[at][1]
	}
	return -1, -1
}

// knownNames lists the stages for a message, after the machines if those are wanted too.
func knownNames(whole *shop.Shop, withMachines bool) string {
	var machines, stages []string
	for _, f := range parts(whole) {
		for k, st := range f.Stages {
			stages = append(stages, f.StageName(k))
			for i := 0; withMachines && i < len(st.Equipment); i++ {
				machines = append(machines, st.Equipment[i].Name)
			}
		}
	}
	met := map[string]bool{}
	return listNames(slices.DeleteFunc(append(machines, stages...), func(name string) (again bool) {
		again, met[name] = met[name], true
		return again
	}))
}
