package report

import (
	"reflect"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report/document"
	"github.com/flowcast/flowcast/internal/files/report/export"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
)

// workList is a plan's list with what the shop knows of it.
type workList struct {
	flowcast.List
	factory *factory
	// machines names its machines, place those with their stage, and how says how to work it.
	machines, place, how string
	running              runningStages
}

func (v *view) workLists(plan *flowcast.Plan) (lists []workList) {
	for i := range v.factories {
		f := &v.factories[i]
		running := underWay(f.Shop)
		for k, stage := range f.Stages {
			for _, l := range plan.Lists {
				if l.Factory != f.name || l.Stage != f.StageName(k) {
					continue
				}
				w := workList{List: l, factory: f, running: running}
				w.machines, w.how = machineNames(f.Shop, k, l.Machines), howToWork(l, stage.Setups, f.differencesIn(l))
				w.place = v.label(f.name, l.Stage) + only(stage.Machines > 1, ", "+w.machines)
				if hasNames(f.Shop, k, l.Machines) {
					w.place = v.label(f.name, w.machines) + only(w.machines != l.Stage, " at "+l.Stage)
				}
				lists = append(lists, w)
			}
		}
	}
	return lists
}

func howToWork(l flowcast.List, stageSetups *shop.Setups, differ differences) string {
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
	switch {
	case differ.times:
		how += "; of several free machines, use the one that is quickest for the job" + only(setups, ", with its setup")
	case several && setups:
		how += "; of several free machines, use the one with the shortest setup"
	}
	return how + "." + only(differ.ability, ` A job marked "only" goes to no other machine, and those pass over it.`) +
		only(differ.hours, " A closed machine takes no job.") +
		only(ahead, " The figures count on each setup being done ahead, before its job comes.")
}

// onlyOn names those of the list's machines that may do an entry, unless all may.
func (l workList) onlyOn(e flowcast.Entry) string {
	_, step := l.factory.stepOf(e.Job, l.Stage, e.Step)
	able := ableAmong(l.Machines, step)
	if len(able) == len(l.Machines) || l.running.has(l.List, e) {
		return ""
	}
	return machineNames(l.factory.Shop, l.factory.StageNamed(l.Stage), able)
}

// entries gives each job's name, with its step where it comes twice, the machines that it needs, and what holds it back.
func (v *view) entries(l workList, quoted bool) []string {
	items := make([]string, len(l.Entries))
	for i, e := range l.Entries {
		items[i] = e.Job
	}
	if quoted {
		items = sheet.QuoteNames(items)
	}
	for i, e := range l.Entries {
		running, machines := l.running.has(l.List, e), l.onlyOn(e)
		held := !running && (e.NotBefore > 0 || !e.NotBeforeDate.IsZero())
		if marks := joinSome("; ",
			l.factory.visit(e.Job, l.Stage, e.Step), only(running, "under way"), only(machines != "", "only "+machines),
			only(held, "not before "+v.startsAt(e.NotBeforeDate, number(e.NotBefore))),
		); marks != "" {
			items[i] += " (" + marks + ")"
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
	if v.anyFactory(func(f factory) bool { return flowsBack(f.Shop) }) {
		const asTheyCome = "each stage takes the jobs as they come, and in this order if they come together"
		return []string{v.oneOrAll(capital(asTheyCome), "Where work can flow back to a stage, "+asTheyCome) + "."}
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
		"Plan", "Factory", "Stage", "Machines", "Rule", "Place", "Job", "Step", "Label", "Only on", "Under way",
		"Not before", "Not before date", "How to work the list",
	}}
	for _, i := range v.shownPlans() {
		for _, l := range v.workLists(&v.Plans[i]) {
			for k := range max(len(l.Entries), 1) {
				row := []any{
					cellIf(len(v.Plans) > 1, i+1), l.Factory, l.Stage, l.machines, string(l.Rule),
					nil, nil, nil, nil, nil, nil, nil, nil, cellIf(k == 0, l.how),
				}
				if k < len(l.Entries) {
					e := l.Entries[k]
					place, step := l.factory.stepOf(e.Job, l.Stage, e.Step)
					copy(row[5:], []any{
						k + 1, e.Job, cellIf(l.factory.comesTwice(e.Job, l.Stage), place), step.Label, l.onlyOn(e),
						cellIf(l.running.has(l.List, e), "yes"),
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
