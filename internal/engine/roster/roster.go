// Package roster turns the names of jobs into their numbers in each factory, and back.
package roster

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// Orders holds an order of the jobs for each factory. A shop without factories counts as one.
type Orders [][]int32

// Roster holds the names of a valid shop's jobs.
type Roster struct {
	// Shops holds each factory as a shop that stands alone.
	Shops []*shop.Shop
	// Names holds each factory's name. That of a shop without factories is "".
	Names []string
	// Labels holds, by factory, each job's name in a sequence: its own, or factory/job where another has it too.
	Labels [][]string

	jobs map[string]Job
}

// Job is a job's factory, and its number there.
type Job struct {
	Factory int
	Number  int32
}

// New returns the roster of a valid shop.
func New(s *shop.Shop) *Roster {
	r, uses := &Roster{Shops: s.Split(), jobs: map[string]Job{}}, map[string]int{}
	r.Names, r.Labels = make([]string, len(r.Shops)), make([][]string, len(r.Shops))
	for i, f := range r.Shops {
		if len(s.Factories) > 0 {
			r.Names[i] = s.FactoryName(i)
		}
		for j := range f.Jobs {
			uses[f.JobName(j)]++
		}
	}
	for i, f := range r.Shops {
		for j := range f.Jobs {
			label := f.JobName(j)
			// A label grows until no other job has it, as its name or its label.
			for taken := uses[label] > 1; taken; taken = uses[label] > 0 {
				label = r.Names[i] + "/" + label
			}
			if label != f.JobName(j) {
				uses[label]++
			}
			r.Labels[i], r.jobs[label] = append(r.Labels[i], label), Job{i, int32(j)}
		}
	}
	return r
}

// Jobs returns the number of jobs in all factories.
func (r *Roster) Jobs() int { return len(r.jobs) }

// JobNames returns the jobs' own names, for an order of one factory.
func (r *Roster) JobNames(factory int, order []int32) []string {
	names := make([]string, len(order))
	for i, job := range order {
		names[i] = r.Shops[factory].JobName(int(job))
	}
	return names
}

// Sequence returns the jobs' labels, one factory after another.
func (r *Roster) Sequence(orders Orders) (labels []string) {
	for i, order := range orders {
		for _, job := range order {
			labels = append(labels, r.Labels[i][job])
		}
	}
	return labels
}

// Find returns the job with that label. It also takes factory/job for a job that needs no such prefix.
func (r *Roster) Find(label string) (Job, bool) {
	if job, known := r.jobs[label]; known {
		return job, true
	}
	for i, factory := range r.Names {
		if name, cut := strings.CutPrefix(label, factory+"/"); cut && factory != "" {
			if job, known := r.jobs[name]; known && job.Factory == i {
				return job, true
			}
		}
	}
	return Job{}, false
}

// Orders reads a sequence, in which factories may mingle. Its errors read on from "the sequence".
func (r *Roster) Orders(sequence []string) (Orders, error) {
	const field = "sequence"
	orders, places, all := make(Orders, len(r.Shops)), map[Job]int{}, slices.Concat(r.Labels...)
	for i, label := range sequence {
		job, known := r.Find(label)
		if !known {
			return nil,
				problem.New(problem.Unknown, field, "has %q at place %d, and there is no such job; the jobs are %s", label, i+1, Some(all))
		}
		if places[job] > 0 {
			return nil,
				problem.New(problem.Conflict, field, "has job %q twice, at places %d and %d; name each job once", label, places[job], i+1)
		}
		orders[job.Factory], places[job] = append(orders[job.Factory], job.Number), i+1
	}
	if jobs := len(all); len(sequence) < jobs {
		missing := slices.DeleteFunc(all, func(label string) bool { return places[r.jobs[label]] > 0 })
		return nil, problem.New(problem.Missing, field, "lacks %s; name each of the %d jobs once", Some(missing), jobs)
	}
	return orders, nil
}

// Some quotes the first few names, for a message.
func Some(names []string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, strconv.Quote(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
