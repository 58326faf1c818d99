package report

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/export"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
)

// workList is a plan's list with what the shop knows of it.
type workList struct {
	flowcast.List
	// place names its stage and machines, and how says how to work it.
	place, how string
	// running gives the stage of each job that is under way.
	running map[string]string
}

func (v *view) workLists(plan *flowcast.Plan) (lists []workList) {
	for _, f := range v.factories {
		running := underWay(f.Shop)
		for k, stage := range f.Stages {
			for _, l := range plan.Lists {
				if l.Factory == f.name && l.Stage == f.StageName(k) {
					place := v.label(f.name, l.Stage) + only(stage.Machines > 1, ", "+machineNames(l.Machines))
					lists = append(lists, workList{l, place, howToWork(l, stage.Setups), running})
				}
			}
		}
	}
	return lists
}

// machineNames shortens a run of numbers, as in "machines 1 to 4".
func machineNames(numbers []int) string {
	numbers = slices.Sorted(slices.Values(numbers))
	var names []string
	for _, number := range numbers {
		names = append(names, strconv.Itoa(number))
	}
	switch last := len(numbers) - 1; {
	case last == 0:
		return "machine " + names[0]
	case last > 1 && numbers[last]-numbers[0] == last:
		return "machines " + names[0] + " to " + names[last]
	}
	return "machines " + prose.And(names)
}

func howToWork(l flowcast.List, stageSetups *shop.Setups) string {
	several, setups := len(l.Machines) > 1, stageSetups != nil
	ahead := setups && !stageSetups.NeedJob && l.Rule != flowcast.DispatchPriority
	var how string
	switch {
	case len(l.Entries) == 0:
		return "There is no work here."
	case l.Rule == flowcast.DispatchPriority:
		how = "Of the jobs that are waiting, take the one that stands first here" + only(setups, ", and only then set up for it")
	case l.Rule == flowcast.DispatchArrival:
		how = "Take the jobs as they come, and in this order if they come together"
	case several:
		how = "Give each job in turn to the machine that is free first, even if that must wait for it"
	default:
		how = "Take the jobs in this order, even if that means waiting for the next"
	}
	return how + only(several && setups, "; of several free machines, use the one with the shortest setup") + "." +
		only(ahead, " The figures count on each setup being done ahead, before its job comes.")
}

// entries gives each job's name with what holds it back.
func (v *view) entries(l workList, quoted bool) []string {
	items := make([]string, len(l.Entries))
	for i, e := range l.Entries {
		items[i] = e.Job
	}
	if quoted {
		items = sheet.QuoteNames(items)
	}
	for i, e := range l.Entries {
		if l.running[e.Job] == l.Stage {
			items[i] += " (under way)"
		} else if e.NotBefore > 0 || !e.NotBeforeDate.IsZero() {
			items[i] += " (not before " + v.startsAt(e.NotBeforeDate, number(e.NotBefore)) + ")"
		}
	}
	return items
}

// holdKey explains planned waits, where a plan has any.
func holdKey(plan *flowcast.Plan) []string {
	held := func(e flowcast.Entry) bool { return e.NotBefore > 0 }
	holds := func(l flowcast.List) bool { return slices.ContainsFunc(l.Entries, held) }
	return only(slices.ContainsFunc(plan.Lists, holds), []string{`Until its "not before" time, treat a job as if it had not come.`})
}

// sequenceKey says how much of a plan its sequence is, where a reader could doubt that.
func (v *view) sequenceKey(plan *flowcast.Plan) []string {
	if NeedsLists(v.Shop, plan) {
		return []string{"This is only the order in which the jobs start" + v.ifFixed("", " at mean times") + "; the lists are the plan."}
	}
	return only(v.listed, []string{"The first stage keeps to this order, and any later ones take the jobs as they come."})
}

// shownPlans lists the plans whose lists are given in full: the one that a search chose, or all of an evaluation.
func (v *view) shownPlans() (indexes []int) {
	for i := range v.Plans {
		if v.showsLists(&v.Plans[i]) && (i == v.Chosen || !v.searched()) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (v *view) showsLists(plan *flowcast.Plan) bool {
	return v.dispatched() || NeedsLists(v.Shop, plan)
}

// dispatched says that the result was made under another dispatch than arrival.
func (v *view) dispatched() bool {
	return v.Options.Dispatch != "" && v.Options.Dispatch != flowcast.DispatchArrival
}

// listsText gives a long list's jobs only once.
func (v *view) listsText() (sections []section) {
	const mostRepeated = 20
	for _, i := range v.shownPlans() {
		firstWith := map[string]string{}
		for _, l := range v.workLists(&v.Plans[i]) {
			s, items := section{Title: "List for " + l.place + v.underOrder(i), Intro: []string{l.how}}, v.entries(l, true)
			key := l.Factory + "\n" + strings.Join(items, ",")
			if first, seen := firstWith[key]; seen && len(items) > mostRepeated {
				s.Note("The jobs and their order are as in the list for %s.", first)
			} else if len(items) > 0 {
				firstWith[key], s.Lists = l.place, []document.List{{Items: items}}
			}
			sections = append(sections, s)
		}
		if key := holdKey(&v.Plans[i]); key != nil {
			sections = append(sections, section{Notes: key})
		}
	}
	return sections
}

func (v *view) machineLists(plan *flowcast.Plan) (lists []document.List) {
	for _, l := range v.workLists(plan) {
		lists = append(lists, document.List{Name: "List for " + l.place, Intro: l.how, Items: v.entries(l, false)})
	}
	return lists
}

func (v *view) listsHTML() []section {
	if !v.showsLists(v.Best()) {
		return nil
	}
	title := "Lists for the machines" + v.underOrder(v.Chosen)
	return []section{{ID: "lists", Title: title, Intro: holdKey(v.Best()), Lists: v.machineLists(v.Best())}}
}

// listSheet has a row for each entry, and one for a list that has none.
func (v *view) listSheet() export.Table {
	t := export.Table{Name: "Lists", Header: []string{
		"Plan", "Factory", "Stage", "Machines", "Rule", "Place", "Job", "Under way", "Not before", "Not before date",
		"How to work the list",
	}}
	for _, i := range v.shownPlans() {
		for _, l := range v.workLists(&v.Plans[i]) {
			for k := range max(len(l.Entries), 1) {
				row := []any{
					cellIf(len(v.Plans) > 1, i+1), l.Factory, l.Stage, machineNames(l.Machines), string(l.Rule),
					nil, nil, nil, nil, nil, cellIf(k == 0, l.how),
				}
				if k < len(l.Entries) {
					e := l.Entries[k]
					copy(row[5:], []any{
						k + 1, e.Job, cellIf(l.running[e.Job] == l.Stage, "yes"),
						cellIf(e.NotBefore > 0, e.NotBefore), v.startCell(e.NotBeforeDate),
					})
				}
				t.Rows = append(t.Rows, row)
			}
		}
	}
	return t
}

// isBaseline says that the chosen plan is the file's own order.
func (v *view) isBaseline() bool {
	return slices.Equal(v.Baseline.Sequence, v.Best().Sequence) && (!v.listed || reflect.DeepEqual(v.Baseline.Lists, v.Best().Lists))
}
