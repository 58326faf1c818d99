package flowcast

import (
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/engine/task"
)

// Dispatch is the rule by which a free machine takes its next job from its list.
type Dispatch string

// The rules, and the choice among them.
const (
	// DispatchArrival takes the job that came first, ties in list order. As an option it asks for
	// a plan that is one order: the first stage follows it strictly, and the others have this rule.
	DispatchArrival Dispatch = "arrival"
	// DispatchPriority takes the waiting job that stands earliest in the list or, if none
	// waits, the next to come. A setup begins only when the machine takes the job.
	DispatchPriority Dispatch = "priority"
	// DispatchStrict takes the next job of the list, and waits for it.
	DispatchStrict Dispatch = "strict"
	// DispatchBest lets the search choose each list's rule. It is an option, and no list's rule.
	DispatchBest Dispatch = "best"
)

// List is the work of one machine, or of several machines of one stage. Among several, a job takes
// the one that is free first, or the one with the shortest setup of those that are free when it arrives.
type List struct {
	// Factory is there when the shop has factories.
	Factory string `json:"factory,omitempty"`
	Stage   string `json:"stage"`
	// Machines count from 1 within the stage.
	Machines []int    `json:"machines"`
	Rule     Dispatch `json:"rule"`
	// Entries begins with the jobs that are on these machines at time 0.
	Entries []Entry `json:"entries"`
}

// Entry is one job's work in a list.
type Entry struct {
	Job string `json:"job"`
	// Step counts the job's operations from 1. It is needed only where the job visits the stage twice.
	Step int `json:"step,omitempty"`
	// NotBefore holds the job back: it counts as arriving no sooner.
	NotBefore float64 `json:"not_before,omitempty"`
	// NotBeforeDate is that moment. Where a shop's calendar makes the two differ, the date counts.
	NotBeforeDate time.Time `json:"not_before_date,omitzero"`
}

// newLists names the lists of all factories.
func newLists(t *task.Task, plan task.Plan) (lists []List) {
	for i, f := range t.Factories {
		lists = append(lists, listsFromEngine(f.Lists(plan[i]))...)
	}
	return lists
}

func listsFromEngine(named []task.List) (lists []List) {
	for _, l := range named {
		entries := make([]Entry, len(l.Entries))
		for k, e := range l.Entries {
			entries[k] = Entry(e)
		}
		lists = append(lists, List{Factory: l.Factory, Stage: l.Stage, Machines: l.Machines, Rule: Dispatch(l.Rule), Entries: entries})
	}
	return lists
}

func listsForEngine(lists []List) (named []task.List) {
	for _, l := range lists {
		entries := make([]task.Entry, len(l.Entries))
		for k, e := range l.Entries {
			entries[k] = task.Entry(e)
		}
		named = append(named, task.List{
			Factory: l.Factory, Stage: l.Stage, Machines: slices.Clone(l.Machines), Rule: string(l.Rule), Entries: entries,
		})
	}
	return named
}

// plansForEngine gives what the plans say to do, without their forecasts.
func plansForEngine(plans ...Plan) []task.Named {
	named := make([]task.Named, len(plans))
	for i, p := range plans {
		named[i] = task.Named{Sequence: p.Sequence, Lists: listsForEngine(p.Lists)}
	}
	return named
}
