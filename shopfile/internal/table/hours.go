package table

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

var (
	// isOpen holds the words for the two states.
	isOpen = index(map[bool]string{
		false: "closed, close, down, downtime, off, shut, shutdown, stopped, unavailable, blocked, maintenance, service, repair, " +
			"holiday, cerrado, cerrada, parada, parado, mantenimiento, averia, festivo, " +
			"geschlossen, zu, gesperrt, wartung, stillstand, feiertag",
		true: "open, opened, on, up, working, available, overtime, extra, extra shift, " +
			"abierto, abierta, disponible, horas extra, horas extras, offen, geoffnet, verfugbar, uberstunden, sonderschicht",
	})
	everyMachine = set("all, all machines, every machine, shop, todas, todos, alle")
)

func (b *book) addHours(whole *shop.Shop) error {
	plants, finders := newFactoryLookup(whole), machineFinders(whole)
	isMachine := func(name string) bool {
		return slices.ContainsFunc(parts(whole), func(f *shop.Shop) bool {
			k, _ := finders[f].hoursOf("", name)
			return k >= 0
		})
	}
	for _, s := range b.of(Hours) {
		at := s.hoursLayout()
		err := cmp.Or(s.checkRows(), s.fault(0, -1, checkCells(len(s.rows), len(parts(whole)))))
		if err = cmp.Or(s.completeHours(&at), err); err != nil {
			return err
		}
		if err := s.checkUnusedHours(at, plants, isMachine); err != nil {
			return err
		}
		periods, err := b.readPeriods(s, at)
		if err != nil {
			return err
		}
		for r, row := range s.rows {
			plant, err := plants.of(s, row, at.factory)
			if err != nil {
				return err
			}
			if err := s.addPeriod(row, at, periods[r], plant, finders); err != nil {
				return err
			}
		}
		s.warnOfUnused("a sheet of hours takes machine, stage, from, to and state", at.columns()...)
		s.used = true
	}
	return nil
}

// readPeriods reads all dates together, so that any may settle the order of day and month.
func (b *book) readPeriods(s *side, at hoursLayout) ([]shop.Period, error) {
	periods, texts := make([]shop.Period, len(s.rows)), make([]string, 0, 2*len(s.rows))
	for r, row := range s.rows {
		from, to := cell{b, s, row, at.from}, cell{b, s, row, at.to}
		begins, ends := at.ends(row)
		if calendar.IsDate(begins) || row.Cell(at.day) != "" {
			texts = append(texts, begins, ends)
			continue
		}
		texts = append(texts, "", "")
		var err error
		if periods[r], err = numberedPeriod(from, to); err != nil {
			return nil, err
		}
	}
	dates, err := calendar.ParseSpans(texts, b.order)
	if e, ok := errors.AsType[*calendar.ColumnError](err); ok {
		return nil, s.fault(s.rows[e.Index/2].Number, []int{at.from, at.to}[e.Index%2], e.Err)
	}
	for r := range periods {
		periods[r].FromDate, periods[r].ToDate = shop.Date(dates[2*r].String()), shop.Date(dates[2*r+1].String())
	}
	return periods, err
}

func numberedPeriod(from, to cell) (p shop.Period, err error) {
	for _, c := range []cell{from, to} {
		if !sheet.IsNumber(c.text()) && (!sheet.IsDuration(c.text()) || strings.Contains(c.text(), ":")) {
			return p, cmp.Or(c.checkNames(c.row, c.i), c.refuse(problem.Invalid, "%s to %s is no period: "+
				"give two dates, as in 2027-03-03 08:00, or two numbers in a shop without a start",
				sheet.Quote(from.text()), sheet.Quote(to.text())))
		}
	}
	if p.From, err = from.moment(); err != nil {
		return p, err
	}
	if p.To, err = to.time(); err == nil && p.To <= p.From {
		err = to.refuse(problem.Invalid, "it ends at %v, which is not after its beginning at %v: put the earlier one first", p.To, p.From)
	}
	return p, err
}

func (s *side) addPeriod(row sheet.Row, at hoursLayout, p shop.Period, plant *shop.Shop, finders map[*shop.Shop]*machineFinder) error {
	open, known := isOpen[word(row.Cell(at.state))]
	if !known {
		return s.at(problem.Invalid, row.Number, at.state, "%s is no state: write closed or open", sheet.Quote(row.Cell(at.state)))
	}
	add := func(closed, opened *[]shop.Period) {
		list := map[bool]*[]shop.Period{false: closed, true: opened}[open]
		*list = append(*list, p)
	}
	machine, stage, found := row.Cell(at.machine), row.Cell(at.stage), false
	for _, f := range parts(plant) {
		k, i := finders[f].hoursOf(stage, machine)
		if k < 0 {
			continue
		}
		st := &f.Stages[k]
		if st.NoMachine {
			return s.at(problem.Conflict, row.Number, -1,
				"the stage %s needs no machine, and its waits run on at all hours: remove the row", sheet.Quote(st.Name))
		}
		if i >= 0 && stage == "" && st.Machines > 1 && finders[f].stages.find(machine) == k {
			s.warn(row.Number, at.machine, "%s was read as the machine, and not its whole stage: name it in a column stage for that",
				sheet.Quote(machine))
		}
		hours := &st.Hours
		if i >= 0 {
			st.Equipment = grown(st.Equipment, i)
			hours = &st.Equipment[i].Hours
		}
		add(&hours.Closed, &hours.Open)
		found = true
	}
	switch name := strings.TrimSpace(stage + " " + machine); {
	case found:
	case word(name) == "" || everyMachine[word(name)]:
		add(&plant.Calendar.Closed, &plant.Calendar.Open)
	case stage != "" && machine != "":
		return s.at(problem.Unknown, row.Number, at.machine, "the shop has no machine %s at a stage %s: write one of %s",
			sheet.Quote(machine), sheet.Quote(stage), knownNames(plant, true))
	default:
		return s.at(problem.Unknown, row.Number, map[bool]int{true: at.machine, false: at.stage}[stage == ""],
			"the shop has no machine or stage %s: write one of %s, or empty the cell for all", sheet.Quote(name), knownNames(plant, true))
	}
	return nil
}

// hoursOf returns the stage that a row's cells name, or a negative number; and the machine, or wholeStage.
// A machine is given by its name, as #2 beside its stage, or as Saw:2.
func (d *machineFinder) hoursOf(stage, machine string) (k, i int) {
	if machine == "" && d.stages.find(stage) >= 0 {
		return d.stages.find(stage), wholeStage
	}
	if machine == "" {
		stage, machine = "", stage
	}
	k, i = d.machine(machine)
	n := placeOf(machine)
	switch colon := strings.LastIndex(machine, ":"); {
	case k >= 0:
	case n > 0:
		k, i = d.stages.find(stage), n-1
	case d.stages.find(machine) >= 0:
		k, i = d.stages.find(machine), wholeStage
	case colon > 0:
		if n, _ = strconv.Atoi(strings.TrimSpace(machine[colon+1:])); n > 0 {
			k, i = d.stages.find(strings.TrimSpace(machine[:colon])), n-1
		}
	}
	if k < 0 || i >= max(d.f.Stages[k].Machines, 1) || stage != "" && d.stages.find(stage) != k {
		return -1, -1
	}
	return k, i
}
