package table

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
)

// machinesTab has a row for each machine of the stages that describe any. The shop is spelt out.
func machinesTab(s *shop.Shop) *tab {
	columns := writtenColumns(machineColumns)
	header := []string{"machine", string(stage)}
	for _, c := range columns {
		header = append(header, c.name())
	}
	t := newTab("Machines", s, header...)
	for _, f := range parts(s) {
		for _, st := range f.Stages {
			if len(st.Equipment) == 0 {
				continue
			}
			st.Equipment = grown(slices.Clone(st.Equipment), st.Machines-1)
			for i := range st.Equipment {
				cells := []string{f.Name, machineText(&st, i), st.Name}
				for _, c := range columns {
					cells = append(cells, c.write(&machineRow{Stage: &st, i: i}))
				}
				t.add(cells...)
			}
		}
	}
	return t
}

// hoursTab has a row for each period. The shop is spelt out.
func hoursTab(s *shop.Shop) *tab {
	t := newTab("Hours", s, "machine", string(stage), "from", "to", "state")
	add := func(plant, machine, stage string, closed, open []shop.Period) {
		for i, p := range slices.Concat(closed, open) {
			from, to := cmp.Or(string(p.FromDate), sheet.Format(p.From)), cmp.Or(string(p.ToDate), sheet.Format(p.To))
			t.add(plant, machine, stage, from, to, map[bool]string{true: "closed", false: "open"}[i < len(closed)])
		}
	}
	add("", "", "", s.Calendar.Closed, s.Calendar.Open)
	for _, f := range parts(s) {
		if f != s {
			add(f.Name, "", "", f.Calendar.Closed, f.Calendar.Open)
		}
		for _, st := range f.Stages {
			add(f.Name, "", st.Name, st.Hours.Closed, st.Hours.Open)
			for i, m := range st.Equipment {
				add(f.Name, machineText(&st, i), st.Name, m.Hours.Closed, m.Hours.Open)
			}
		}
	}
	return t
}

// spelledOutMachines is a copy without the last machines that say nothing.
func spelledOutMachines(equipment []shop.Machine) []shop.Machine {
	equipment, end := slices.Clone(equipment), 0
	for i := range equipment {
		equipment[i].Hours = spelledOutHours(equipment[i].Hours)
		if !reflect.ValueOf(equipment[i]).IsZero() {
			end = i + 1
		}
	}
	return append([]shop.Machine(nil), equipment[:end]...)
}

func spelledOutHours(h shop.Hours) shop.Hours {
	return shop.Hours{Shifts: h.Shifts, Closed: spelledOutPeriods(h.Closed), Open: spelledOutPeriods(h.Open)}
}

func spelledOutPeriods(periods []shop.Period) (spelt []shop.Period) {
	for _, p := range periods {
		p.FromDate, p.ToDate = shop.Date(dateText(p.FromDate)), shop.Date(dateText(p.ToDate))
		spelt = append(spelt, p)
	}
	return spelt
}
