package task

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/problem"
)

// visitOf returns a job's operation at a stage, by its step if that is not 0.
func (r *listReader) visitOf(job int32, stage, step int) (int32, error) {
	visits, name := r.Model.Visits(job, stage), r.Shop.JobName(int(job))
	at := slices.IndexFunc(visits, func(op int32) bool {
		return step == 0 || step == int(r.Model.Operations[op].Step)+1
	})
	switch {
	case len(visits) == 0:
		return 0, badList(problem.Conflict, "job %q has no work at %s; take it out of the list, or solve again", name, r.stageLabel(stage))
	case step == 0 && len(visits) > 1:
		return 0, badList(problem.Missing, "job %q comes to %s %d times; give each of its entries a step",
			name, r.stageLabel(stage), len(visits))
	case at < 0:
		return 0, badList(problem.Conflict, "job %q has no step %d at %s; count its steps from 1, or solve again",
			name, step, r.stageLabel(stage))
	}
	return visits[at], nil
}

// visit names a job at a stage.
type visit struct{ job, stage string }

// stepsIn returns the steps that the lists have for each job at each stage, each once and in rising order.
func stepsIn(lists []List) map[visit][]int {
	steps := map[visit][]int{}
	for _, l := range lists {
		for _, e := range l.Entries {
			v := visit{e.Job, l.Stage}
			steps[v] = append(steps[v], e.Step)
			slices.Sort(steps[v])
			steps[v] = slices.Compact(steps[v])
		}
	}
	return steps
}

// stepNow returns the step of an earlier entry, given the steps that its job then had at the stage, or −1 if it is gone.
// Steps count anew once some are done, and so the visits are matched from the last.
func (r *listReader) stepNow(e Entry, stage int, earlier []int) int {
	visits := r.Model.Visits(r.jobs[e.Job], stage)
	if at := len(visits) - len(earlier) + slices.Index(earlier, e.Step); at >= 0 && len(visits) > 0 {
		return int(r.Model.Operations[visits[at]].Step) + 1
	}
	return -1
}

// jobAndStep names an operation's job, and its step where the job comes to that stage twice.
func (f *Factory) jobAndStep(id int32) string {
	op := &f.Model.Operations[id]
	name := fmt.Sprintf("job %q", f.Shop.JobName(int(op.Job)))
	if len(f.Model.Visits(op.Job, int(op.Stage))) > 1 {
		return fmt.Sprintf("step %d of %s", op.Step+1, name)
	}
	return name
}

func (f *Factory) describe(op int32) string {
	return f.jobAndStep(op) + " at " + f.stageLabel(int(f.Model.Operations[op].Stage))
}

// checkCircle refuses strict lists that could wait for each other for ever.
func (f *Factory) checkCircle(p model.Plan, field string) error {
	const mostNamed = 8
	circle := slices.DeleteFunc(f.Model.Circle(p), func(op int32) bool { return f.Model.Operations[op].Wait })
	if len(circle) == 0 {
		return nil
	}
	var names []string
	for _, op := range circle[:min(len(circle), mostNamed)] {
		names = append(names, f.describe(op))
	}
	if len(circle) > mostNamed {
		names = append(names, fmt.Sprintf("%d more in turn", len(circle)-mostNamed))
	}
	return problem.New(problem.Conflict, field,
		"the strict lists could wait for each other for ever: %s waits for %s; change that order, or use the rule priority",
		names[0], strings.Join(append(names[1:], "the first"), ", which waits for "))
}

// checkFrozen refuses a frozen job that must wait for one which is not frozen before it.
func (f *Factory) checkFrozen() error {
	for i, job := range f.Frozen {
		for _, before := range f.Model.Predecessors(job) {
			if !slices.Contains(f.Frozen[:i], before) {
				return problem.New(problem.Conflict, "freeze", "job %q is frozen, but comes after job %q; freeze that one before it",
					f.Shop.JobName(int(job)), f.Shop.JobName(int(before)))
			}
		}
	}
	return nil
}
