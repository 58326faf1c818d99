package task

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/round"
	"github.com/flowcast/flowcast/internal/problem"
)

// placeEarlierLists gives each factory what is left of its earlier lists.
func (t *Task) placeEarlierLists() error {
	switch {
	case len(t.FromLists) == 0:
		return nil
	case len(t.From) == 0:
		return problem.New(problem.Missing, "from", "the earlier plan has lists but no sequence; give both, as its result holds them")
	}
	for _, f := range t.Factories {
		r := newListReader(f, f.Earlier, func(string) {})
		if t.Algorithm != nil && t.WithLists() && len(f.Earlier) > 0 {
			r.warn = t.Warn
		}
		// A factory that is planned alone keeps its name as the shop's.
		own := slices.DeleteFunc(slices.Clone(t.FromLists), func(l List) bool {
			return l.Factory != f.Name && (f.Name != "" || l.Factory != f.Shop.Name)
		})
		steps := stepsIn(own)
		for _, l := range own {
			r.salvage(l, steps)
		}
		for k := range f.Model.Stages {
			fits := func(l model.List) bool { return len(l.Machines) > 0 && f.Model.StageOf(l) == k }
			if !f.Shop.Stages[k].NoMachine && !slices.ContainsFunc(r.plan.Lists, fits) {
				r.warn("the earlier plan has no list that fits " + f.stageLabel(k) + ", so its lists are made anew")
			}
		}
		f.EarlierLists = model.Plan{Order: f.Earlier, Lists: r.plan.Lists, NotBefore: r.plan.NotBefore}
		if t.Algorithm != nil && !t.WithLists() && len(f.Earlier) > 0 {
			if moved, stages := f.listChanges(model.Plan{Order: f.Earlier}); len(moved)+len(stages) > 0 {
				t.Warn("the search started from the earlier plan's order alone, as this plan is one order; " +
					"to keep the lists, set the dispatch to " + DispatchBest)
			}
		}
	}
	return nil
}

// salvage reads as much of an earlier list as fits the shop. The list may be left with no machine.
func (r *listReader) salvage(named List, steps map[visit][]int) {
	k, rule := r.Shop.StageNamed(named.Stage), slices.Index(ruleNames, named.Rule)
	if k < 0 {
		return
	}
	l := model.List{Rule: model.Rule(max(rule, 0))}
	for _, number := range slices.Sorted(slices.Values(named.Machines)) {
		if c := r.machineNumbered(k, number); c >= 0 && !r.used[c] && rule >= 0 {
			r.used[c], l.Machines = true, append(l.Machines, int32(c))
		}
	}
	// Dates that no longer fit their times are usual here, as the start has moved on.
	warn := r.warn
	r.warn = func(string) {}
	for _, e := range named.Entries {
		e.Step = r.stepNow(e, k, steps[visit{e.Job, named.Stage}])
		op, err := r.readEntry(e, k)
		if err != nil {
			op, err = r.readEntry(Entry{Job: e.Job, Step: e.Step}, k)
			if err == nil {
				warn("some not_before times of the earlier plan cannot be read for this shop, so they are left out")
			}
		}
		if err == nil && !r.Model.IsRunning(op) {
			l.Operations = append(l.Operations, op)
		}
	}
	r.warn = warn
	if len(l.Machines) == 0 && len(l.Operations) > 0 {
		warn("an earlier list of " + r.stageLabel(k) + " has no machine or rule that fits this shop, so its jobs go to other lists")
	}
	r.plan.Lists = append(r.plan.Lists, l)
}

// listChanges compares a plan with the earlier lists. A job has moved if it has left its machines, or its place in some list.
// A stage has changed if a list there has another rule or other machines, or holds an earlier job back until another time.
func (f *Factory) listChanges(p model.Plan) (moved []int32, stages []int) {
	m, earlier := f.Model, f.EarlierLists
	p = m.WithLists(p)
	was, hasMoved := slices.Repeat([]int{-1}, len(m.Operations)), make([]bool, m.Jobs)
	for i, l := range earlier.Lists {
		for _, op := range l.Operations {
			was[op] = i
		}
	}
	hold := func(p model.Plan, op int32) float64 {
		if p.NotBefore == nil {
			return 0
		}
		return round.Tidy(p.NotBefore[op])
	}
	for _, l := range p.Lists {
		changed := true
		for i, old := range earlier.Lists {
			left := slices.DeleteFunc(slices.Clone(m.Waiting(l)), func(op int32) bool { return was[op] != i })
			if slices.ContainsFunc(old.Machines, func(c int32) bool { return slices.Contains(l.Machines, c) }) {
				changed = old.Rule != l.Rule || !slices.Equal(old.Machines, l.Machines)
				left = search.Moved(old.Operations, left)
			}
			for _, op := range left {
				hasMoved[m.Operations[op].Job] = true
			}
		}
		if changed || slices.ContainsFunc(l.Operations, func(op int32) bool { return was[op] >= 0 && hold(p, op) != hold(earlier, op) }) {
			stages = append(stages, m.StageOf(l))
		}
	}
	return slices.DeleteFunc(slices.Clone(p.Order), func(job int32) bool { return !hasMoved[job] }), slices.Compact(stages)
}
