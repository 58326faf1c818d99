package task

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/roster"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/problem"
)

// placeEarlierPlan shares the frozen jobs and the earlier plan among the factories.
func (t *Task) placeEarlierPlan() error {
	if t.Algorithm != nil && len(t.Freeze)+len(t.From) > 0 {
		if err := t.Algorithm.CheckReplanning(); err != nil {
			return err
		}
	}
	seen := map[roster.Job]bool{}
	for _, name := range t.Freeze {
		job, known := t.Roster.Find(name)
		if !known {
			return problem.New(problem.Unknown, "freeze",
				"there is no job %q to freeze; the jobs are %s", name, roster.Some(slices.Concat(t.Roster.Labels...)))
		} else if seen[job] {
			return problem.New(problem.Conflict, "freeze", "job %q is frozen twice; name it once", name)
		}
		f := t.Factories[job.Factory]
		seen[job], f.Frozen = true, append(f.Frozen, job.Number)
	}
	for _, f := range t.Factories {
		if err := f.checkFrozen(); err != nil {
			return err
		}
	}
	clear(seen)
	for _, name := range t.From {
		if job, known := t.Roster.Find(name); known && seen[job] {
			return problem.New(problem.Conflict, "from", "the earlier plan has job %q twice; give the sequence of a result", name)
		} else if known {
			f := t.Factories[job.Factory]
			seen[job], f.Earlier = true, append(f.Earlier, job.Number)
		}
	}
	if t.Algorithm != nil && len(t.From) > 0 && len(seen) == 0 {
		t.Warn("the earlier plan has none of this shop's jobs, only " + roster.Some(t.From) + "; the search started from scratch")
	}
	return nil
}

// Changes names the jobs by which a plan differs from the earlier one, in lists that are never nil.
// Where that has lists, it also names the stages whose lists differ in another way.
func (t *Task) Changes(plan Plan) (moved, added, removed, stages []string) {
	moved, added, removed = []string{}, []string{}, []string{}
	for i, f := range t.Factories {
		labels := t.Roster.Labels[i]
		old := make([]bool, len(labels))
		for _, job := range f.Earlier {
			old[job] = true
		}
		jobs, changed := search.Moved(f.Earlier, plan[i].Order), []int(nil)
		if len(t.FromLists) > 0 {
			jobs, changed = f.listChanges(plan[i])
		}
		for _, k := range changed {
			stages = append(stages, f.stageName(k))
		}
		for _, job := range jobs {
			moved = append(moved, labels[job])
		}
		for _, job := range plan[i].Order {
			if !old[job] {
				added = append(added, labels[job])
			}
		}
	}
	for _, name := range t.From {
		if _, known := t.Roster.Find(name); !known {
			removed = append(removed, name)
		}
	}
	return moved, added, removed, stages
}
