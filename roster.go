package flowcast

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/shop"
)

// lineup is an order for each factory. A shop without factories counts as one.
type lineup [][]int32

// roster turns lineups into sequences of names, and back.
type roster struct {
	shops []*shop.Shop
	// names holds each factory's name; the one of a shop without factories is "".
	names []string
	// labels holds each job's name in a sequence, by factory.
	labels [][]string
	jobs   map[string]jobRef
}

type jobRef struct {
	factory int
	job     int32
}

func newRoster(s *shop.Shop) *roster {
	r, uses := &roster{shops: s.Split(), jobs: map[string]jobRef{}}, map[string]int{}
	r.names, r.labels = make([]string, len(r.shops)), make([][]string, len(r.shops))
	for i, f := range r.shops {
		if len(s.Factories) > 0 {
			r.names[i] = s.FactoryName(i)
		}
		for j := range f.Jobs {
			uses[f.JobName(j)]++
		}
	}
	for i, f := range r.shops {
		for j := range f.Jobs {
			label := f.JobName(j)
			// A label grows until no other job has it, as its name or its label.
			for taken := uses[label] > 1; taken; taken = uses[label] > 0 {
				label = r.names[i] + "/" + label
			}
			if label != f.JobName(j) {
				uses[label]++
			}
			r.labels[i], r.jobs[label] = append(r.labels[i], label), jobRef{i, int32(j)}
		}
	}
	return r
}

func (r *roster) sequence(l lineup) (names []string) {
	for i, order := range l {
		for _, job := range order {
			names = append(names, r.labels[i][job])
		}
	}
	return names
}

// find also takes factory/job for a job that needs no such prefix.
func (r *roster) find(name string) (jobRef, bool) {
	if ref, known := r.jobs[name]; known {
		return ref, true
	}
	for i, factory := range r.names {
		if job, cut := strings.CutPrefix(name, factory+"/"); cut && factory != "" {
			if ref, known := r.jobs[job]; known && ref.factory == i {
				return ref, true
			}
		}
	}
	return jobRef{}, false
}

// lineup reads a sequence, in which factories may mingle. Its errors read on from
// "the sequence".
func (r *roster) lineup(names []string) (lineup, error) {
	l, places, all := make(lineup, len(r.shops)), map[jobRef]int{}, slices.Concat(r.labels...)
	for i, name := range names {
		ref, known := r.find(name)
		if !known {
			return nil, fmt.Errorf("has %q at place %d, and there is no such job; the jobs are %s", name, i+1, some(all))
		}
		if places[ref] > 0 {
			return nil, fmt.Errorf("has job %q twice, at places %d and %d; name each job once", name, places[ref], i+1)
		}
		l[ref.factory], places[ref] = append(l[ref.factory], ref.job), i+1
	}
	if jobs := len(all); len(names) < jobs {
		missing := slices.DeleteFunc(all, func(label string) bool { return places[r.jobs[label]] > 0 })
		return nil, fmt.Errorf("lacks %s; name each of the %d jobs once", some(missing), jobs)
	}
	return l, nil
}

// some quotes the first few names.
func some(names []string) string {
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
