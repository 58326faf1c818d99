package flowcast

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
)

// checkReplanning shares the frozen jobs and the earlier plan among the factories.
func (t *task) checkReplanning() error {
	o := &t.options
	o.Freeze, o.From = slices.Clone(o.Freeze), slices.Clone(o.From)
	if t.method != nil && len(o.Freeze)+len(o.From) > 0 {
		return refuse("the method %s plans from scratch, as it was published; use %s to freeze jobs or to start from an earlier plan", t.method.Name, ownMethod)
	}
	seen := map[jobRef]bool{}
	for _, name := range o.Freeze {
		ref, known := t.roster.find(name)
		if !known {
			return refuse("there is no job %q to freeze; the jobs are %s", name, some(slices.Concat(t.roster.labels...)))
		} else if seen[ref] {
			return refuse("job %q is frozen twice; name it once", name)
		}
		seen[ref], t.factories[ref.factory].frozen = true, append(t.factories[ref.factory].frozen, ref.job)
	}
	clear(seen)
	for _, name := range o.From {
		if ref, known := t.roster.find(name); known && seen[ref] {
			return refuse("the earlier plan has job %q twice; give the sequence of a result", name)
		} else if known {
			seen[ref], t.factories[ref.factory].earlier = true, append(t.factories[ref.factory].earlier, ref.job)
		}
	}
	if len(o.From) > 0 && len(seen) == 0 {
		t.warnings = append(t.warnings, "the earlier plan has none of this shop's jobs, only "+some(o.From)+"; the search started from scratch")
	}
	return nil
}

// changes compares a lineup with the earlier plan, if there is one.
func (t *task) changes(l lineup) *Changes {
	if len(t.options.From) == 0 {
		return nil
	}
	c := &Changes{Moved: []string{}, Added: []string{}, Removed: []string{}}
	for i, f := range t.factories {
		labels, old := t.roster.labels[i], make([]bool, f.model.Jobs)
		for _, job := range f.earlier {
			old[job] = true
		}
		for _, job := range search.Moved(f.earlier, l[i]) {
			c.Moved = append(c.Moved, labels[job])
		}
		for _, job := range l[i] {
			if !old[job] {
				c.Added = append(c.Added, labels[job])
			}
		}
	}
	for _, name := range t.options.From {
		if _, known := t.roster.find(name); !known {
			c.Removed = append(c.Removed, name)
		}
	}
	return c
}
