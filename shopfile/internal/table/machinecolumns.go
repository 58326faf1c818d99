package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// machineRow is a row of the machines sheet, as it is read or written.
type machineRow struct {
	*shop.Stage
	factory *shop.Shop
	// i is the machine's index in the stage, or wholeStage.
	i int
	// speedRead is set once a cell has given the speed.
	speedRead bool
}

// wholeStage marks a row that names a stage in place of a machine.
const wholeStage = -1

func (m *machineRow) speed() (speed *float64, read *bool) {
	if m.i == wholeStage {
		return &m.Speed, &m.speedRead
	}
	return &m.Equipment[m.i].Speed, &m.speedRead
}

func (m *machineRow) hours() *shop.Hours {
	if m.i == wholeStage {
		return &m.Hours
	}
	return &m.Equipment[m.i].Hours
}

// one returns the index of the row's machine, for a cell that cannot be about several.
func (m *machineRow) one(c cell) (int, error) {
	if m.i == wholeStage && m.Machines > 1 {
		return 0, c.refuse(problem.Ambiguous, "%s is a stage of %d machines: give each machine a row, with its name and its stage",
			sheet.Quote(m.Name), m.Machines)
	}
	return max(m.i, 0), nil
}

const (
	busyHeadings   = "busy until, free from, free at, available from, ocupada hasta, ocupado hasta, belegt bis, frei ab"
	shiftsHeadings = "shifts, shift, working hours, opening hours, turnos, turno, horario, schichten, schicht, arbeitszeiten"
)

// machineColumns are in the order of the template. A new column needs an entry here and nothing else.
var machineColumns = []sideColumn[machineRow]{
	{headings: factoryWords},
	speedColumn("Stage.Equipment", (*machineRow).speed),
	efficiencyColumn("Stage.Equipment", (*machineRow).speed),
	shiftsColumn("Stage.Equipment", (*machineRow).hours),
	{headings: busyHeadings, fields: "Stage.BusyUntil", read: readMachineBusy, write: machineBusyText},
	{
		headings: "last family, last product, last job, current family, previous family, set up for, ultima familia, familia anterior, " +
			"letzte familie, gerustet auf",
		fields: "Stage.Equipment",
		read: func(c cell, m *machineRow) error {
			i, err := m.one(c)
			c.book.lastFamilies = append(c.book.lastFamilies, lastFamily{c, stageOf{m.factory, m.Name}, i})
			return cmp.Or(err, c.checkNames(c.row, c.i))
		},
		write: func(m *machineRow) string { return m.Equipment[m.i].LastFamily },
	},
}

// mostPlainSpeed is the greatest speed that is taken as a factor without an x after it. More may well be a per cent or a rate.
const mostPlainSpeed = 10

func speedColumn[T any](fields string, field func(*T) (*float64, *bool)) sideColumn[T] {
	return sideColumn[T]{
		headings: "speed, speed %, speed factor, relative speed, velocidad, geschwindigkeit, tempo", fields: fields,
		read: func(c cell, into *T) error { speed, read := field(into); return c.readSpeed(speed, read, false) },
		write: func(from *T) string {
			speed, _ := field(from)
			return amountText(*speed) + map[bool]string{true: "x"}[*speed > mostPlainSpeed]
		},
	}
}

func efficiencyColumn[T any](fields string, field func(*T) (*float64, *bool)) sideColumn[T] {
	return sideColumn[T]{
		headings: "efficiency, efficiency %, eficiencia, eficiencia %, rendimiento, effizienz, effizienz %, leistungsgrad, zeitgrad",
		fields:   fields,
		read:     func(c cell, into *T) error { speed, read := field(into); return c.readSpeed(speed, read, true) },
	}
}

// readSpeed reads 0.8, 80% or 12x. A speed and an efficiency in one row are multiplied.
func (c cell) readSpeed(speed *float64, read *bool, isEfficiency bool) error {
	heading := c.header.Cell(c.i)
	if isPlaceholder(c.text()) {
		return nil
	}
	if unit := heading[len(withoutUnit(heading)):]; strings.Contains(unit, "/") {
		return c.refuse(problem.Unsupported, "a speed is a factor that divides the times, and no rate: "+
			"write it as in 0.8 or 80%% under a heading with no unit, or put %s before the column's name", notePrefix)
	}
	digits := strings.TrimRight(c.text(), "%xX× \u00a0\u202f")
	sign := c.text()[len(digits):]
	x, err := c.number(c.with(digits).row, c.i)
	switch {
	case sheet.IsBroken(c.text()):
		return err
	case err != nil || x == 0:
		return c.refuse(problem.Invalid, "%s is no speed: write a factor above 0, as in 0.8 or 80%%", sheet.Quote(c.text()))
	case strings.Contains(sign, "%"), sign == "" && x > mostPlainSpeed && strings.Contains(heading, "%"):
		x /= 100
	case sign != "":
	case x > mostPlainSpeed && isEfficiency:
		c.warnOnce("%s was read as %[1]s%%: write the sign in the cells or in the heading", digits)
		x /= 100
	case x > mostPlainSpeed:
		return c.refuse(problem.Ambiguous,
			"a speed of %s may be a per cent or a factor: write %[1]s%%, or %[1]sx for that many times as fast", digits)
	case strings.Contains(heading, "%"):
		c.warnOnce("%s was read as %.6g%%, though the heading has the sign: write %[1]s%% if that is meant", digits, 100*x)
	}
	if *read {
		x *= *speed
	}
	*speed, *read = x, true
	return nil
}

func shiftsColumn[T any](fields string, field func(*T) *shop.Hours) sideColumn[T] {
	read := func(c cell, into *T) error {
		if isPlaceholder(c.text()) && word(c.text()) != "none" {
			return nil
		}
		field(into).Shifts = c.text()
		return c.wrong(calendar.Spec{Shifts: c.text()}.Check())
	}
	return sideColumn[T]{headings: shiftsHeadings, fields: fields, read: read, write: func(from *T) string { return field(from).Shifts }}
}

// busy reads the time or the date at which a machine is first free.
func (c cell) busy() (float64, shop.Date, error) {
	if calendar.IsDate(c.text()) {
		date, err := calendar.ParseDate(c.text(), c.book.order)
		return 0, shop.Date(date.String()), c.wrong(err)
	}
	x, err := c.moment()
	return x, "", err
}

func readMachineBusy(c cell, m *machineRow) error {
	if isPlaceholder(c.text()) {
		return nil
	}
	i, err := m.one(c)
	if err != nil {
		return err
	}
	if calendar.IsTimeOfDay(c.text()) {
		c.warnOnce("%s was read as the time since the plan's start: put the date before it if it is a time of day", c.text())
	}
	times, dates := grown(m.BusyUntil, i), grown(m.BusyUntilDates, i)
	times[i], dates[i], err = c.busy()
	m.BusyUntil, m.BusyUntilDates = trimZeros(times), trimZeros(dates)
	c.book.busyCells[stageOf{m.factory, m.Name}] = true
	return err
}

func machineBusyText(m *machineRow) string {
	return cmp.Or(string(grown(m.BusyUntilDates, m.i)[m.i]), amountText(grown(m.BusyUntil, m.i)[m.i]))
}

// lastFamily is a cell that waits for its stage's setups, which a later sheet may give.
type lastFamily struct {
	cell
	stage   stageOf
	machine int
}

// addLastFamilies spells each as the setups do.
func (b *book) addLastFamilies(*shop.Shop) error {
	for _, l := range b.lastFamilies {
		f, name := l.stage.plant, l.text()
		st := &f.Stages[f.StageNamed(l.stage.name)]
		labels := setupLabels(f, st.Setups)
		switch at := newLookup(labels).find(name); {
		case at >= 0:
			name = labels[at]
		case isPlaceholder(name):
			continue
		case st.Setups == nil:
			l.warnUnused(l.row.Number, l.i, "the last family has no effect, as the stage %s has no setups: add them with %v or in a sheet",
				sheet.Quote(st.Name), setupTableOption)
		case st.Setups.Families == nil:
			return l.refuse(problem.Unknown, "the setups of %s are between the shop's jobs, and %s is none of them: "+
				"name one, give the setups by family, or empty the cell", sheet.Quote(st.Name), sheet.Quote(name))
		default:
			return l.refuse(problem.Unknown, "the setups of %s have no family %s: add it there, write one of %s, or empty the cell",
				sheet.Quote(st.Name), sheet.Quote(name), listNames(labels))
		}
		st.Equipment = grown(st.Equipment, l.machine)
		st.Equipment[l.machine].LastFamily = name
	}
	return nil
}

// setupLabels returns the families or the jobs that the setups are between. They may be nil.
func setupLabels(f *shop.Shop, u *shop.Setups) (labels []string) {
	if u == nil {
		return nil
	}
	for j := 0; u.Families == nil && j < len(f.Jobs); j++ {
		labels = append(labels, f.JobName(j))
	}
	return slices.Concat(labels, u.Families)
}
