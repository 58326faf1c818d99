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
type setting struct {
	// names begins with the one that the template uses.
	names, help string
	get         func(*shop.Shop) string
	set         func(c cell, s *shop.Shop) error
}

// cell is a setting's value.
type cell struct {
	*side
	row   sheet.Row
	i     int
	order calendar.Order
}

func (c cell) text() string { return c.row.Cell(c.i) }

func (c cell) wrong(err error) error { return c.fault(c.row.Number, c.i, err) }

func textSetting(names, help string, field func(*shop.Shop) *string, spec func(string) calendar.Spec) setting {
	return setting{names, help, func(s *shop.Shop) string { return *field(s) }, func(c cell, s *shop.Shop) error {
		*field(s) = c.text()
		return c.wrong(spec(c.text()).Check())
	}}
}

func lawSetting(names, help string, field func(*shop.Shop) *dist.Law) setting {
	return setting{names, help, func(s *shop.Shop) string { return field(s).String() }, func(c cell, s *shop.Shop) (err error) {
		*field(s), err = c.law(c.row, c.i, c.text())
		return err
	}}
}

func levelsSetting(names string, field func(*shop.Shop) *int) setting {
	return setting{names, "the number of importance levels; 5 if empty",
		func(s *shop.Shop) string { return countText(*field(s)) }, func(c cell, s *shop.Shop) (err error) {
			*field(s), err = c.count(c.row, c.i, maxLevel)
			return err
		}}
}

const (
	unitNames    = "unit, time unit, unidad, einheit, zeiteinheit"
	holidayNames = "holidays, holiday, festivos, festivo, feiertage, feiertag"
)

var settings = []setting{
	textSetting("name, nombre", "a label for the shop", func(s *shop.Shop) *string { return &s.Name }, func(string) calendar.Spec { return calendar.Spec{} }),
	{"start, start date, start time, inicio, beginn", "the moment of time 0, as in 2027-03-01 08:00", func(s *shop.Shop) string { return dateText(s.Clock.Start) }, func(c cell, s *shop.Shop) error {
		date, err := calendar.ParseDate(c.text(), c.order)
		s.Clock.Start = shop.Date(date.String())
		return c.wrong(err)
	}},
	textSetting(unitNames, "the unit of all times: seconds, minutes, hours or days",
		func(s *shop.Shop) *string { return &s.Clock.Unit }, func(text string) calendar.Spec { return calendar.Spec{Unit: text} }),
	textSetting("zone, time zone, zona, zona horaria, zeitzone", "as in Europe/Berlin", func(s *shop.Shop) *string { return &s.Clock.Zone }, func(text string) calendar.Spec { return calendar.Spec{Zone: text} }),
	textSetting("shifts, working hours, turnos, schichten, arbeitszeiten", "as in Mon-Fri 06:00-14:00,14:30-22:00", func(s *shop.Shop) *string { return &s.Calendar.Shifts }, func(text string) calendar.Spec { return calendar.Spec{Shifts: text} }),
	{holidayNames, "as in 2027-03-26; 2027-12-24..2028-01-02", func(s *shop.Shop) string { return strings.Join(s.Calendar.Holidays, "; ") }, setHolidays},
	{"correlation, correlacion, korrelation", "from 0 to 1: how far a job that is slow at one stage is slow at the others", func(s *shop.Shop) string { return amountText(s.Correlation) }, func(c cell, s *shop.Shop) (err error) {
		if s.Correlation, err = c.number(c.row, c.i); s.Correlation > 1 {
			return c.wrong(problem.New(problem.Invalid, "", "the correlation is above 1: give 0 to 1"))
		}
		return err
	}},
	lawSetting("times law, times, time law, "+lawWords,
		"as in lognormal:cv=0.25; fixed times if empty", func(s *shop.Shop) *dist.Law { return &s.Laws.Times }),
	lawSetting("setups law, setups, setup law", "the same for setups", func(s *shop.Shop) *dist.Law { return &s.Laws.Setups }),
	lawSetting("releases law, releases, release law", "the same for releases", func(s *shop.Shop) *dist.Law { return &s.Laws.Releases }),
	{"holding cost, lagerkosten", "the cost for each unit of lead time before a deadline; 1 if empty", func(s *shop.Shop) string { return optional(s.HoldingCost) }, func(c cell, s *shop.Shop) error {
		cost, err := c.number(c.row, c.i)
		s.HoldingCost = &cost
		return err
	}},
	levelsSetting("customer levels", func(s *shop.Shop) *int { return &s.Customers.Levels }),
	levelsSetting("product levels", func(s *shop.Shop) *int { return &s.Products.Levels }),
}

// settingAt gives each name's place in settings.
var settingAt = func() map[string]int {
	lists := map[int]string{}
	for i, s := range settings {
		lists[i] = s.names
	}
	return index(lists)
}()

func (s setting) name() string {
	name, _, _ := strings.Cut(s.names, ",")
	return name
}

func setHolidays(c cell, s *shop.Shop) error {
	var texts []string
	for _, entry := range entries(c.text()) {
		if calendar.IsDate(entry) { // a comma may be a part of one
			texts = append(texts, entry)
		} else {
			texts = append(texts, entries(strings.ReplaceAll(entry, ",", ";"))...)
		}
	}
	days, err := calendar.ParseHolidays(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), c.order)
	s.Calendar.Holidays = append(s.Calendar.Holidays, days...)
	return c.wrong(err)
}

// settingRows returns the rows of settings and the columns of their names, values and factories. The header may be left out.
func (s *side) settingRows() (rows []sheet.Row, name, value, home int) {
	s.warnings = nil // of a title, which is no more than a guess among rows of text
	for i, row := range s.sheet.Rows {
		header := frame{header: row}
		if name, value = header.find(settingColumn), header.find(valueColumn); name >= 0 && value >= 0 {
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
	isUnit := set(unitNames)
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
	homes := newHomes(whole)
	for _, s := range b.of(Settings) {
		type target struct {
			home    *shop.Shop
			setting int
		}
		rows, name, value, home := s.settingRows()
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
			f, err := homes.of(s, row, home)
			err = cmp.Or(s.checkNames(row, value), err)
			if first := rowOf[target{f, i}]; first > 0 && settings[i].names != holidayNames {
				err = cmp.Or(err, s.at(problem.Conflict, row.Number, name, "%s gives the same setting: keep one", s.where(first)))
			}
			if err != nil {
				return err
			}
			rowOf[target{f, i}] = row.Number
			if err := settings[i].set(cell{s, row, value, b.order}, f); err != nil {
				return err
			}
		}
		s.used = true
	}
	return nil
}
