package request

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// hoursState is the name of a setting that gives periods.
type hoursState string

const closed, opened hoursState = "closed", "open"

// of returns the one of two lists that is for this state.
func (state hoursState) of(closures, openings *[]shop.Period) *[]shop.Period {
	if state == closed {
		return closures
	}
	return openings
}

// periodEdit is one value given for a closure or for overtime.
type periodEdit struct {
	state hoursState
	// name is that of a machine, a stage or a factory, or empty for all.
	name string
	// from and to are dates, which are read last, as the order of day and month may be given after them.
	from, to string
	// numbers holds the period if it has no dates.
	numbers shop.Period
}

func (e *edits) editPeriods(state hoursState) Value {
	return extended(&e.periods, func(list []periodEdit, text string) ([]periodEdit, error) {
		name, period := cutLast(text, "=")
		from, to, ranged := strings.Cut(period, "..")
		edit := periodEdit{state: state, name: name, from: strings.TrimSpace(from), to: strings.TrimSpace(to)}
		begin, beginsAt := parseAmount(from)
		end, endsAt := parseAmount(to)
		switch {
		case name == "" && strings.Contains(text, "="):
			return nil, errors.New("name a machine or a stage before the =, or leave it out for all")
		case beginsAt && endsAt && end <= begin:
			return nil, errors.New("it does not end after it begins; put the earlier time first")
		case beginsAt && endsAt:
			edit.from, edit.to, edit.numbers = "", "", shop.Period{From: begin, To: end}
		case !calendar.IsDate(edit.from) || ranged && !calendar.IsDate(edit.to) && !calendar.IsTimeOfDay(edit.to):
			return nil, errors.New(`use FROM..TO or a day, as in "Mill=2027-03-03 08:00..12:00" or 2027-03-06; ` +
				"in a shop without a start use numbers, as in Mill=5..8")
		}
		return append(list, edit), nil
	}).asText()
}

// clear drops the periods of one shop or factory, with those of its stages and machines.
func (state hoursState) clear(s *shop.Shop) {
	*state.of(&s.Calendar.Closed, &s.Calendar.Open) = nil
	for _, h := range ownHours(s) {
		*state.of(&h.Closed, &h.Open) = nil
	}
}

// ownHours lists the hours of a factory's stages and machines.
func ownHours(s *shop.Shop) (all []*shop.Hours) {
	for k := range s.Stages {
		stage := &s.Stages[k]
		all = append(all, &stage.Hours)
		for i := range stage.Equipment {
			all = append(all, &stage.Equipment[i].Hours)
		}
	}
	return all
}

// addPeriods adds the closures and the overtime to the file's.
func (r *Request) addPeriods(source *shopfile.Source) error {
	if len(r.edits.periods) == 0 {
		return nil
	}
	texts := make([]string, 0, 2*len(r.edits.periods))
	for _, e := range r.edits.periods {
		texts = append(texts, e.from, e.to)
	}
	dates, err := calendar.ParseSpans(texts, r.dateOrder())
	if fault, ok := errors.AsType[*calendar.ColumnError](err); ok {
		setting := named(string(r.edits.periods[fault.Index/2].state))
		return problem.New("", setting.Field, "%v: %w", setting, fault.Err)
	}
	known := slices.Concat(machinesOf(source.Shop), stagesOf(source.Shop))
	for i, e := range r.edits.periods {
		period := e.numbers
		period.FromDate, period.ToDate = shop.Date(dates[2*i].String()), shop.Date(dates[2*i+1].String())
		lists, err := r.periodLists(source.Shop, known, e)
		if err != nil {
			return err
		}
		for _, list := range lists {
			*list = append(slices.Clip(*list), period)
		}
	}
	return nil
}

// periodLists returns the lists to which an edit adds. A name that several factories have counts in each.
func (r *Request) periodLists(s *shop.Shop, known places, e periodEdit) (lists []*[]shop.Period, err error) {
	setting := string(e.state)
	if e.name == "" {
		return append(lists, e.state.of(&s.Calendar.Closed, &s.Calendar.Open)), nil
	}
	found := r.machinesFirst(setting, known.called(e.name))
	if stage, digits := cutLast(e.name, ":"); len(found) == 0 {
		if n, _ := strconv.Atoi(digits); n > 0 {
			found = stagesOf(s).called(stage)
			for i := range found {
				found[i].machine = n
			}
		}
	}
	if len(found) == 0 {
		i, err := findFactory(s, setting, e.name)
		if err != nil {
			return nil, known.unknown(setting, "machine or stage", e.name)
		}
		f := ownShops(s)[i]
		return append(lists, e.state.of(&f.Calendar.Closed, &f.Calendar.Open)), nil
	}
	for _, p := range found {
		stage := &p.shop.Stages[p.index]
		hours := &stage.Hours
		switch machines := max(stage.Machines, 1); {
		case stage.NoMachine:
			return nil, refuse(problem.Conflict, "%v names %q, which needs no machine, and whose waits run on at all hours; leave it out",
				named(setting), e.name)
		case p.machine > machines:
			return nil, noSuchMachine(setting, p.machine, p.shop.StageName(p.index), machines)
		case p.machine > 0:
			stage.Equipment = append(stage.Equipment, make([]shop.Machine, max(0, p.machine-len(stage.Equipment)))...)
			hours = &stage.Equipment[p.machine-1].Hours
		}
		lists = append(lists, e.state.of(&hours.Closed, &hours.Open))
	}
	return lists, nil
}

// machinesFirst leaves out a stage where a machine of its factory has the same name.
func (r *Request) machinesFirst(setting string, found places) (kept places) {
	for _, p := range found {
		isMachine := func(q place) bool { return q.machine > 0 && q.shop == p.shop }
		switch i := slices.IndexFunc(found, isMachine); {
		case p.machine > 0 || i < 0:
			kept = append(kept, p)
		case found[i].index != p.index || p.shop.Stages[p.index].Machines > 1:
			r.warn("%v names %q, which was taken for the machine and not for the stage; for the stage, name each of its machines",
				named(setting), p.name)
		}
	}
	return kept
}

// warnOfOwnShifts tells of the stages and machines that an edit of the shop's shifts seems to cover, and does not.
func (r *Request) warnOfOwnShifts(source *shopfile.Source) error {
	for i, f := range ownShops(source.Shop) {
		name := source.Shop.FactoryName(i)
		own := len(slices.DeleteFunc(ownHours(f), func(h *shop.Hours) bool { return h.Shifts == "" }))
		isCleared := func(c clearing) bool {
			return c.setting.Name == "shifts" && (c.factory == "" || strings.EqualFold(c.factory, name))
		}
		switch {
		case own == 0:
		case len(chosen(r.edits.shifts, add, ""))+len(chosen(r.edits.shifts, add, name)) > 0:
			r.warn("%v does not apply to stages and machines with shifts of their own (%d in all); to open all on a date, use %v",
				named("add-shifts"), own, named("open"))
		case slices.ContainsFunc(r.edits.clear, isCleared):
			r.warn("%v drops the shop's shifts, and not those of its stages and machines (%d in all); change those in the file",
				named("clear").To("shifts"), own)
		}
	}
	return nil
}
