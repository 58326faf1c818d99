package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
)

var (
	// otherMachineHeader finds a heading such as "Alt machine", as key spells it.
	otherMachineHeader = regexp.MustCompile(
		`^(alt|backup|ausweich).*(machine|resource|cent(er|re)|maschine|arbeitsplatz)|(maquina|recurso) alternativ`)
	doneNames = set("done, finished, complete, completed, cancelled, canceled, terminado, terminada, hecho, cancelado, " +
		"fertig, erledigt, abgeschlossen, storniert")
)

// warnOfNotes tells of columns that were kept as notes, though a planner would expect them to shape the plan.
func (r *reader) warnOfNotes(whole *shop.Shop) {
	for _, c := range r.columns {
		if c.role != note || c.chosen || c.marked || roleOf(c.header) == note {
			continue
		}
		switch {
		case otherMachineHeader.MatchString(key(c.header)) || r.choosesMachines(c):
			r.warnUnused(0, c.index, "the column was kept as a note, and does not say which machines may do the work: "+
				"give a column of times or a row for each machine that may, or put %s before its name", notePrefix)
		case r.anyEntry(c, func(text string) bool { return doneNames[word(text)] }):
			r.warnUnused(0, c.index, "the column was kept as a note, and the work that it calls done was planned too: "+
				"remove that work, or put %s before the column's name", notePrefix)
		case r.namesEarlierJobs(c, whole):
			r.warnUnused(0, c.index, "the column names other jobs, but was kept as a note: give %v if those must be finished first, "+
				"or put %s before its name", columnsOption.To(sheet.Quote("after="+c.header)), notePrefix)
		}
	}
}

// anyEntry tests each of the texts that the long form has joined in a cell.
func (r *reader) anyEntry(c *column, test func(string) bool) bool {
	return slices.ContainsFunc(r.rows, func(row sheet.Row) bool { return slices.ContainsFunc(entries(c.in(row)), test) })
}

// choosesMachines reports whether a column names a listed machine that is not its stage's only one.
func (r *reader) choosesMachines(c *column) bool {
	hasOthers := func(name string) bool {
		m, listed := r.book.listedAs("", name)
		return listed && len(r.book.machinesAt(m.factory, m.stage)) > 1
	}
	return len(r.book.machines) > 0 &&
		r.anyEntry(c, func(text string) bool { return slices.ContainsFunc(machineList.Split(text, -1), hasOthers) })
}

// namesEarlierJobs reports whether most of a column's texts name other jobs, and some job could be the first.
func (r *reader) namesEarlierJobs(c *column, whole *shop.Shop) bool {
	if r.single[job] == nil || !slices.ContainsFunc(r.rows, func(row sheet.Row) bool { return isNo(c.in(row)) }) {
		return false
	}
	var names []string
	for _, f := range parts(whole) {
		for j := range f.Jobs {
			names = append(names, f.JobName(j))
		}
	}
	d, found, missed := newJobFinder(slices.Compact(slices.Sorted(slices.Values(names)))), 0, 0
	for _, row := range r.rows {
		switch jobs, unknown := d.find(c.in(row)); {
		case unknown != "" || slices.Contains(jobs, d.one(r.single[job].in(row))):
			missed++
		case len(jobs) > 0:
			found++
		}
	}
	return found > 0 && found >= missed
}

// holdsJoinedTimes reports whether a column of the long form has numbers that differ between a job's rows.
func (r *reader) holdsJoinedTimes(c *column) bool {
	isText := func(text string) bool { return !isTimeLike(text) && !isPlaceholder(text) }
	return slices.ContainsFunc(r.rows, func(row sheet.Row) bool {
		texts := strings.Split(c.in(row), joint)
		return slices.ContainsFunc(texts, isTimeLike) && !slices.ContainsFunc(texts, isText)
	})
}
