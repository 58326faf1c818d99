package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
)

var (
	beginHeadings = set("from, start, begin, from date, start date, desde, de, inicio, von, ab, beginn")
	dayHeadings   = set("date, day, fecha, dia, datum, tag")
	endHeadings   = set("to, end, until, till, finish, to date, end date, hasta, a, fin, bis, ende")
	stateHeadings = set("state, status, open or closed, open/closed, closed/open, estado, zustand")
	// These head a time of day, whose day stands in a column of its own.
	beginTimeHeadings = set("from time, start time, begin time, time from, hora de inicio, hora inicio, startzeit, uhrzeit von")
	endTimeHeadings   = set("to time, end time, finish time, time to, hora de fin, hora fin, endzeit, uhrzeit bis")
	// clockText finds a time of day, or a range of hours such as 8-12.
	clockText = regexp.MustCompile(`\d:\d\d|^\d\d? ?[-–] ?\d\d?$`)
)

// hoursLayout holds the columns of an hours sheet. Each may be −1. Those of the days stand beside times of day in from and to.
type hoursLayout struct{ factory, stage, machine, day, from, lastDay, to, state int }

func (at hoursLayout) columns() []int {
	return []int{at.factory, at.stage, at.machine, at.day, at.from, at.lastDay, at.to, at.state}
}

func (s *side) hoursLayout() hoursLayout {
	at := hoursLayout{factory: s.find(factoryColumn), day: s.find(dayHeadings), from: s.find(beginHeadings), to: s.find(endHeadings)}
	at.machine, at.stage = s.machineAndStage()
	if at.state = s.find(stateHeadings); at.state < 0 {
		at.state = s.find(kindColumn)
	}
	if i := s.find(beginTimeHeadings); i >= 0 && min(at.day, at.from) < 0 {
		at.day, at.from = max(at.day, at.from), i
	}
	at.lastDay = -1
	if i := s.find(endTimeHeadings); i >= 0 {
		at.lastDay, at.to = at.to, i
	}
	if at.from < 0 {
		at.day, at.from = -1, at.day
	}
	return at
}

// describesHours needs a sheet of another name to hold only known states.
func (s *side) describesHours(named bool) bool {
	at := s.hoursLayout()
	if named {
		return at.from >= 0 && max(at.state, at.machine, at.stage) >= 0
	}
	return min(at.from, at.to, at.state) >= 0 && s.holdsStates(at.state)
}

func (s *side) holdsStates(i int) bool {
	return len(s.rows) > 0 && !slices.ContainsFunc(s.rows, func(row sheet.Row) bool {
		_, known := isOpen[word(row.Cell(i))]
		return !known
	})
}

// ends returns the texts of a row's beginning and end, each with its day.
func (at hoursLayout) ends(row sheet.Row) (begins, ends string) {
	join := func(day, time int) string { return strings.TrimSpace(row.Cell(day) + " " + row.Cell(time)) }
	return join(at.day, at.from), join(at.lastDay, at.to)
}

// completeHours takes a column of reasons for the state if that is all it holds, and refuses a sheet that lacks a column.
func (s *side) completeHours(at *hoursLayout) error {
	if i := s.find(noteHeadings); at.state < 0 && s.holdsStates(i) {
		at.state = i
	}
	const lacks = "a table of hours needs the columns from, to and state, and machine unless it is for all: add %s"
	switch {
	case at.from < 0:
		return s.at(problem.Missing, s.header.Number, -1, lacks, "from and to")
	case at.state < 0:
		return s.at(problem.Missing, s.header.Number, -1, lacks, "state, with closed or open in each row")
	}
	return nil
}

// checkUnusedHours refuses a column without which a period would hold for more machines, or for longer, than is meant.
func (s *side) checkUnusedHours(at hoursLayout, plants factoryLookup, isMachine func(name string) bool) error {
	for _, i := range s.unusedColumns(at.columns()...) {
		for _, row := range s.rows {
			begins, _ := at.ends(row)
			isHours := clockText.MatchString(row.Cell(i)) && !calendar.IsDate(row.Cell(i)) || s.find(timeNames) == i && row.Cell(i) != ""
			switch {
			case row.Cell(at.machine) == "" && isMachine(row.Cell(i)):
				return s.at(problem.Ambiguous, row.Number, i, "the column names a machine or a stage, but its heading is not known: "+
					"call it machine, or put %s before its name if the row holds for all", notePrefix)
			case isHours && calendar.IsDate(begins) && !clockText.MatchString(begins):
				return s.at(problem.Ambiguous, row.Number, i, "the column seems to give a part of the day: "+
					"write its times in the columns from and to, or put %s before its name if the whole day is meant", notePrefix)
			}
		}
	}
	return s.checkUnusedFactories(plants, at.factory, at.columns()...)
}
