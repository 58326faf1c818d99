package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

var (
	settingColumn = set("setting, settings, parameter, key, ajuste, parametro, einstellung")
	factoryColumn = set(factoryWords)
	valueColumn   = set("value, valor, wert")
)

// setting is a row of the settings sheet.
type setting = sideColumn[shop.Shop]

const (
	unitWords    = "unit, time unit, unidad, einheit, zeiteinheit"
	holidayWords = "holidays, holiday, festivos, festivo, feiertage, feiertag"
)

// settings are in the order of the template. A new setting needs an entry here and nothing else.
var settings = []setting{
	textSetting("name, nombre", "Shop.Name", "a label for the shop", func(s *shop.Shop) *string { return &s.Name }),
	{
		headings: "start, start date, start time, inicio, beginn", fields: "Clock.Start",
		help: "the moment of time 0, as in 2027-03-01 08:00",
		read: func(c cell, s *shop.Shop) error {
			date, err := calendar.ParseDate(c.text(), c.book.order)
			s.Clock.Start = shop.Date(date.String())
			return c.wrong(err)
		},
		write: func(s *shop.Shop) string { return dateText(s.Clock.Start) },
	},
	textSetting(unitWords, "Clock.Unit", "the unit of all times: seconds, minutes, hours or days",
		func(s *shop.Shop) *string { return &s.Clock.Unit }),
	textSetting("zone, time zone, zona, zona horaria, zeitzone", "Clock.Zone", "as in Europe/Berlin",
		func(s *shop.Shop) *string { return &s.Clock.Zone }),
	textSetting("shifts, working hours, turnos, schichten, arbeitszeiten", "Calendar.Shifts", "as in Mon-Fri 06:00-14:00,14:30-22:00",
		func(s *shop.Shop) *string { return &s.Calendar.Shifts }),
	{
		headings: holidayWords, fields: "Calendar.Holidays", help: "as in 2027-03-26; 2027-12-24..2028-01-02",
		read:  addHolidays,
		write: func(s *shop.Shop) string { return strings.Join(s.Calendar.Holidays, "; ") },
	},
	{
		headings: "correlation, correlacion, korrelation", fields: "Shop.Correlation",
		help: "from 0 to 1: how far a job that is slow at one stage is slow at the others",
		read: func(c cell, s *shop.Shop) (err error) {
			s.Correlation, err = c.number(c.row, c.i)
			if s.Correlation > 1 {
				return c.refuse(problem.Invalid, "the correlation is above 1: give 0 to 1")
			}
			return err
		},
		write: func(s *shop.Shop) string { return amountText(s.Correlation) },
	},
	lawSetting("times law, times, time law, "+lawWords, "Laws.Times", "as in lognormal:cv=0.25; fixed times if empty",
		func(s *shop.Shop) *dist.Law { return &s.Laws.Times }),
	lawSetting("setups law, setups, setup law", "Laws.Setups", "the same for setups",
		func(s *shop.Shop) *dist.Law { return &s.Laws.Setups }),
	lawSetting("releases law, releases, release law", "Laws.Releases", "the same for releases",
		func(s *shop.Shop) *dist.Law { return &s.Laws.Releases }),
	lawSetting("waits law, waits, wait law", "Laws.Waits", "the same for waits", func(s *shop.Shop) *dist.Law { return &s.Laws.Waits }),
	{
		headings: "holding cost, lagerkosten", fields: "Shop.HoldingCost",
		help: "the cost for each unit of lead time before a deadline; 1 if empty",
		read: func(c cell, s *shop.Shop) error {
			cost, err := c.number(c.row, c.i)
			s.HoldingCost = &cost
			return err
		},
		write: func(s *shop.Shop) string { return optional(s.HoldingCost) },
	},
	levelsSetting("customer levels", "Customers.Levels", func(s *shop.Shop) *int { return &s.Customers.Levels }),
	levelsSetting("product levels", "Products.Levels", func(s *shop.Shop) *int { return &s.Products.Levels }),
}

var settingAt = byHeading(settings)

// textSetting takes the cell as it is, and checks it if it is a part of the calendar.
func textSetting(headings, fields, help string, field func(*shop.Shop) *string) setting {
	read := func(c cell, s *shop.Shop) error {
		*field(s) = c.text()
		return c.wrong(calendar.Spec{Unit: s.Clock.Unit, Zone: s.Clock.Zone, Shifts: s.Calendar.Shifts}.Check())
	}
	return setting{headings, fields, help, read, func(s *shop.Shop) string { return *field(s) }}
}

func lawSetting(headings, fields, help string, field func(*shop.Shop) *dist.Law) setting {
	read := func(c cell, s *shop.Shop) (err error) { *field(s), err = c.law(); return err }
	return setting{headings, fields, help, read, func(s *shop.Shop) string { return field(s).String() }}
}

func levelsSetting(headings, fields string, field func(*shop.Shop) *int) setting {
	const help = "the number of importance levels; 5 if empty"
	read := func(c cell, s *shop.Shop) (err error) { *field(s), err = c.count(c.row, c.i, maxLevel); return err }
	return setting{headings, fields, help, read, func(s *shop.Shop) string { return countText(*field(s)) }}
}

func addHolidays(c cell, s *shop.Shop) error {
	var texts []string
	for _, entry := range entries(c.text()) {
		if calendar.IsDate(entry) { // a comma may be a part of one
			texts = append(texts, entry)
		} else {
			texts = append(texts, entries(strings.ReplaceAll(entry, ",", ";"))...)
		}
	}
	days, err := calendar.ParseHolidays(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), c.book.order)
	s.Calendar.Holidays = append(s.Calendar.Holidays, days...)
	return c.wrong(err)
}

// settingRows returns the rows of settings and the columns of their names, values and factories. The header may be left out.
func (s *side) settingRows() (rows []sheet.Row, name, value, plant int) {
	s.warnings = nil // of a title, which is no more than a guess among rows of text
	for i, row := range s.sheet.Rows {
		header := frame{header: row}
		name, value = header.find(settingColumn), header.find(valueColumn)
		if name >= 0 && value >= 0 {
			s.header = row
			return s.sheet.Rows[i+1:], name, value, header.find(factoryColumn)
		}
	}
	s.header = sheet.Row{}
	name = s.corner()
	return s.sheet.Rows, name, name + 1, -1
}

// readUnit comes before the times, whose durations it converts.
func (b *book) readUnit() error {
	isUnit := set(unitWords)
	for _, s := range b.of(Settings) {
		rows, name, value, _ := s.settingRows()
		for _, row := range rows {
			if !isUnit[word(row.Cell(name))] || row.Cell(value) == "" {
				continue
			}
			unit, err := calendar.ParseUnit(row.Cell(value))
			switch {
			case err != nil:
				return s.fault(row.Number, value, err)
			case b.unit != 0 && b.unit != unit:
				return s.at(problem.Conflict, row.Number, value, "the unit is %s here, but %s elsewhere: keep one, or leave %v out",
					sheet.UnitName(unit), sheet.UnitName(b.unit), unitOption)
			}
			b.unit = unit
		}
	}
	return nil
}

func (b *book) addSettings(whole *shop.Shop) error {
	plants := newFactoryLookup(whole)
	for _, s := range b.of(Settings) {
		type target struct {
			plant   *shop.Shop
			setting int
		}
		rows, name, value, plant := s.settingRows()
		rowOf := map[target]int{}
		for _, row := range rows {
			i, known := settingAt[word(row.Cell(name))]
			if row.Cell(value) == "" {
				continue
			}
			if !known {
				s.warnUnused(row.Number, -1, "%s is no setting, and was left out: write a template with flowcast convert to see them all",
					sheet.Quote(row.Cell(name)))
				continue
			}
			f, err := plants.of(s, row, plant)
			err = cmp.Or(s.checkNames(row, value), err)
			if first := rowOf[target{f, i}]; first > 0 && settings[i].headings != holidayWords {
				err = cmp.Or(err, s.at(problem.Conflict, row.Number, name, "%s gives the same setting: keep one", s.where(first)))
			}
			if err != nil {
				return err
			}
			rowOf[target{f, i}] = row.Number
			if err := settings[i].readInto(cell{b, s, row, value}, f); err != nil {
				return err
			}
		}
		s.warnOfUnused("a sheet of settings takes setting, value and factory", name, value, plant)
		s.used = true
	}
	return nil
}
