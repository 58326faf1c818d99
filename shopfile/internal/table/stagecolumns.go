package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// stageRow is a row of the stages sheet, as it is read or written.
type stageRow struct {
	*shop.Stage
	// factory is the shop that has the stage.
	factory *shop.Shop
	// at gives the sheet's column for each name, or −1.
	at map[string]int
	// rule waits for the stage's setups, which a later sheet may give.
	rule setupRule
	// setupsSheet names the sheet to which the setups are written.
	setupsSheet string
	// speedRead is set once a cell has given the speed.
	speedRead bool
}

func (st *stageRow) speed() (speed *float64, read *bool) { return &st.Speed, &st.speedRead }

// beside returns the cell in the same row under the column of that name.
func (st *stageRow) beside(c cell, name string) cell {
	c.i = st.at[name]
	return c
}

// stageColumns are in the order of the template. A new column needs an entry here and nothing else.
var stageColumns = []sideColumn[stageRow]{
	{headings: factoryWords},
	{headings: stepWords},
	{
		headings: "machines, number of machines, no of machines, machine count, parallel machines, count, maquinas, " +
			"numero de maquinas, nº de maquinas, nº maquinas, maschinen, anzahl, anzahl maschinen, maschinenanzahl",
		fields: "Stage.Machines Stage.NoMachine",
		help:   "machines is their number, or none where the jobs' times are waits, as for cooling or outside work.",
		read:   readMachineCount,
		write: func(st *stageRow) string {
			if st.NoMachine {
				return "none"
			}
			return strconv.Itoa(st.Machines)
		},
	},
	{
		headings: lawWords, fields: "Stage.Law",
		read: func(c cell, st *stageRow) (err error) {
			if st.beside(c, "cv").text() == "" {
				st.Law, err = c.law()
			}
			return err
		},
		write: func(st *stageRow) string { return st.Law.String() },
	},
	{headings: "cv, cv %", fields: "Stage.Law", read: readStageCV},
	{
		headings: busyHeadings,
		fields:   "Stage.BusyUntil Stage.BusyUntilDates",
		help:     "A row for each stage of Jobs. step gives the route, and busy until has an entry for each machine, with ; between.",
		read:     readBusy,
		write:    busyText,
	},
	breakdownsColumn("MTBF, mean time between failures, time between failures, tiempo medio entre fallos",
		"MTBF and MTTR are the mean working time between failures and the mean time to repair.",
		func(b *shop.Breakdowns) *float64 { return &b.Between }),
	breakdownsColumn("MTTR, mean time to repair, repair time, tiempo medio de reparacion, reparaturzeit", "",
		func(b *shop.Breakdowns) *float64 { return &b.Repair }),
	{
		headings: "setups, setup sheet, setups sheet", fields: "Stage.Setups",
		help:  "setups names a sheet with a matrix: jobs or families on both sides, each row being the one before.",
		read:  readNamedSetups,
		write: func(st *stageRow) string { return st.setupsSheet },
	},
	{
		headings: "setup law, setups law", fields: "Setups.Law",
		read:  func(c cell, st *stageRow) (err error) { st.rule.law, err = c.law(); return err },
		write: func(st *stageRow) string { return st.rule.law.String() },
	},
	{
		headings: "setups need job, setup needs job, need job", fields: "Setups.NeedJob",
		read: func(c cell, st *stageRow) error {
			answer, known := answers[word(c.text())]
			if !known {
				return c.refuse(problem.Invalid, "the cell is neither yes nor no: write one of them")
			}
			st.rule.needJob = answer
			return nil
		},
		write: func(st *stageRow) string { return map[bool]string{true: "yes"}[st.rule.needJob] },
	},
	speedColumn("Stage.Speed", (*stageRow).speed),
	efficiencyColumn("Stage.Speed", (*stageRow).speed),
	shiftsColumn("Stage.Hours", func(st *stageRow) *shop.Hours { return &st.Hours }),
	{
		headings: "wait, wait after, waiting time, wait time, espera, tiempo de espera, wartezeit, liegezeit", fields: "Stage.Wait",
		help: "speed divides the times, as in 0.8 or 80%. shifts replace the shop's. A wait follows each operation, and needs no machine.",
		read: func(c cell, st *stageRow) (err error) {
			if !isPlaceholder(c.text()) {
				st.Wait, err = c.time()
			}
			return err
		},
		write: func(st *stageRow) string { return amountText(st.Wait) },
	},
	{
		headings: "wait law, waits law, wait distribution", fields: "Stage.WaitLaw",
		read:  func(c cell, st *stageRow) (err error) { st.WaitLaw, err = c.law(); return err },
		write: func(st *stageRow) string { return st.WaitLaw.String() },
	},
}

var stageColumnAt = byHeading(stageColumns)

// readStage reads a row into its stage, and keeps what it says of setups that the stage has yet to get.
func (b *book) readStage(s *side, row sheet.Row, st *stageRow) error {
	for _, c := range stageColumns {
		if err := c.readInto(cell{b, s, row, st.at[c.name()]}, st); err != nil {
			return err
		}
	}
	if st.NoMachine {
		if err := st.checkNoMachine(cell{b, s, row, -1}); err != nil {
			return err
		}
	}
	if st.rule.needJob || !st.rule.law.IsZero() {
		st.rule.fault = s.at(problem.Missing, row.Number, max(st.at["setup law"], st.at["setups need job"]),
			"the stage has no setups: add a sheet of them, or empty the cell")
		b.rules[stageOf{st.factory, st.Name}] = st.rule
	}
	return nil
}

var noMachine = set("none, no machine, no machines, ninguna, ninguno, sin maquina, keine, ohne")

func readMachineCount(c cell, st *stageRow) (err error) {
	described := len(st.Equipment)
	if st.NoMachine = noMachine[word(c.text())]; st.NoMachine {
		st.Machines = 0
	} else if st.Machines, err = c.count(c.row, c.i, sheet.MaxMachines); err != nil && !sheet.IsBroken(c.text()) {
		return c.refuse(problem.Invalid, "%s does not fit: write a whole number from 1 to %d, or none if the stage needs no machine",
			sheet.Quote(c.text()), sheet.MaxMachines)
	}
	switch {
	case err != nil || described == 0:
	case st.Machines < described:
		return c.refuse(problem.Conflict, "the other tables give this stage %d: write that here, or empty the cell", described)
	case st.Machines > described:
		c.warn(c.row.Number, c.i, "the other tables describe %d of these %d machines, and the rest were taken to be as the stage says: "+
			"give each a row in a table of machines", described, st.Machines)
	}
	return err
}

// checkNoMachine refuses what only machines can have.
func (st *stageRow) checkNoMachine(c cell) error {
	if st.Speed == 1 {
		st.Speed = 0
	}
	column := ""
	switch {
	case st.Speed != 0:
		column = map[bool]string{true: "speed", false: "efficiency"}[st.beside(c, "speed").text() != ""]
	case st.Hours.Shifts != "":
		column = "shifts"
	case len(st.BusyUntil)+len(st.BusyUntilDates) > 0:
		column = "busy until"
	case st.Breakdowns != nil:
		column = "MTBF"
	case st.Setups != nil:
		column = "setups"
	default:
		return nil
	}
	return st.beside(c, column).refuse(problem.Conflict,
		"the stage needs no machine, and so can have no %s: remove that, or give the stage machines", column)
}

// readStageCV gives the law that the row names, or else the lognormal, its spread.
func readStageCV(c cell, st *stageRow) error {
	text, percent := strings.CutSuffix(c.text(), "%")
	x, err := c.number(c.with(strings.TrimSpace(text)).row, c.i)
	if err != nil {
		return err
	}
	if percent || strings.Contains(c.header.Cells[c.i], "%") {
		x /= 100
	}
	if x >= doubtfulCV {
		c.warn(c.row.Number, c.i, doubtfulCVText, x)
	}
	st.Law, err = c.with(cmp.Or(st.beside(c, "law").text(), "lognormal") + ":cv=" + sheet.Format(x)).law()
	return err
}

func breakdownsColumn(headings, help string, field func(*shop.Breakdowns) *float64) sideColumn[stageRow] {
	read := func(c cell, st *stageRow) (err error) {
		if between, repair := st.beside(c, "MTBF"), st.beside(c, "MTTR"); between.text() == "" || repair.text() == "" {
			return c.at(problem.Missing, c.row.Number, max(between.i, repair.i),
				"breakdowns need both MTBF and MTTR: give both, or neither")
		}
		st.Breakdowns = cmp.Or(st.Breakdowns, new(shop.Breakdowns))
		*field(st.Breakdowns), err = c.time()
		return err
	}
	write := func(st *stageRow) string {
		if st.Breakdowns == nil {
			return ""
		}
		return sheet.Format(*field(st.Breakdowns))
	}
	return sideColumn[stageRow]{headings, "Stage.Breakdowns", help, read, write}
}

// readBusy reads a time or a date for each machine from the first on, with semicolons between.
func readBusy(c cell, st *stageRow) error {
	list := entries(c.text())
	switch machines := model.MachineCount(*st.Stage); {
	case c.book.busyCells[stageOf{st.factory, st.Name}]:
		return c.refuse(problem.Conflict, "the table of machines also says when this stage's are free: keep one of the two")
	case len(list) > machines:
		return c.refuse(problem.Invalid, "there are %d entries for %d machines: give at most one for each", len(list), machines)
	case len(list) == 1 && machines > 1:
		c.warn(c.row.Number, c.i, "only the first of %d machines was taken to be busy: give an entry for each, with ; between", machines)
	}
	times, dates := make([]float64, len(list)), make([]shop.Date, len(list))
	for m, text := range list {
		var err error
		if text != "" {
			times[m], dates[m], err = c.with(text).busy()
		}
		if err != nil {
			return err
		}
	}
	st.BusyUntil, st.BusyUntilDates = trimZeros(times), trimZeros(dates)
	return nil
}

// busyText leaves machines that have rows of their own to those.
func busyText(st *stageRow) string {
	if len(st.Equipment) > 0 {
		return ""
	}
	list := make([]string, max(len(st.BusyUntil), len(st.BusyUntilDates)))
	for m := range list {
		list[m] = "0"
		if m < len(st.BusyUntil) {
			list[m] = sheet.Format(st.BusyUntil[m])
		}
		if m < len(st.BusyUntilDates) {
			list[m] = cmp.Or(string(st.BusyUntilDates[m]), list[m])
		}
	}
	if len(list) == 1 && st.Machines > 1 {
		list = append(list, "0")
	}
	return strings.Join(list, "; ")
}

// readNamedSetups reads the sheet that the cell names.
func readNamedSetups(c cell, st *stageRow) (err error) {
	b := c.book
	i := slices.IndexFunc(b.sides, func(s *side) bool { return strings.EqualFold(s.sheet.Name, c.text()) })
	if i < 0 {
		return c.refuse(problem.Unknown,
			"there is no sheet %s: name the sheet that holds the stage's setups, or empty the cell", sheet.Quote(c.text()))
	}
	b.sides[i].kind, b.sides[i].claimed, b.ranks[stageOf{st.factory, st.Name}] = Setups, true, rankOfStage
	st.Setups, err = b.readSetups(b.sides[i], st.factory, st.Name)
	return err
}
