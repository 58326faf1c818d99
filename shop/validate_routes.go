package shop

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// numbered maps each of n distinct names to its index.
func numbered(n int, name func(int) string) map[string]int {
	numbers := make(map[string]int, n)
	for i := range n {
		numbers[name(i)] = i
	}
	return numbers
}

// visit is a step of a valid job, with its stage and its index in the job's Route or Operations.
type visit struct {
	Step
	stage, index int
}

// visits is [Shop.Route] without a search for each stage. It takes the stages by name.
func (j *Job) visits(stages map[string]int) iter.Seq[visit] {
	return func(yield func(visit) bool) {
		for k, op := range j.Operations {
			if !op.Skip && !yield(visit{Step{Mean: op.Mean, Law: op.Law}, k, k}) {
				return
			}
		}
		for i, step := range j.Route {
			if !yield(visit{step, stages[step.Stage], i}) {
				return
			}
		}
	}
}

// longest returns the step's longest mean time on any machine, before speeds.
func (st *Step) longest() float64 {
	if len(st.Machines) == 0 {
		return st.Mean
	}
	longest := 0.0
	for _, on := range st.Machines {
		longest = max(longest, on.Mean)
	}
	return longest
}

// atOperation places an error at entry i of the job's Route or Operations.
func (s *Shop) atOperation(j, i int, err error) error {
	if route := s.Jobs[j].Route; len(route) > 0 {
		return problem.New("", "job.route", "job %q, step %d, stage %.60q: %w", s.JobName(j), i+1, route[i].Stage, err)
	}
	return problem.New("", "job.times", "job %q, stage %q: %w", s.JobName(j), s.StageName(i), err)
}

func (s *Shop) checkOperations(j int) error {
	visits := len(s.Jobs[j].Route) > 0
	for k := range s.Jobs[j].Operations {
		op := &s.Jobs[j].Operations[k]
		switch {
		case !isAmount(op.Mean):
			return s.atOperation(j, k, badAmount("", "the time", op.Mean))
		case op.Skip && (op.Mean != 0 || !op.Law.IsZero()):
			return s.atOperation(j, k, problem.New(problem.Conflict, "job.times",
				"the job skips the stage but has a time or a law there: remove one or the other"))
		}
		visits = visits || !op.Skip
	}
	if !visits {
		return problem.New(problem.Missing, "job.times", "job %q: it skips every stage: give it a time or remove it", s.JobName(j))
	}
	return nil
}

func (s *Shop) checkRoute(j int, stages map[string]int) error {
	for i := range s.Jobs[j].Route {
		step := &s.Jobs[j].Route[i]
		k, known := stages[step.Stage]
		switch {
		case step.Stage == "":
			return problem.New(problem.Missing, "job.route", "job %q, step %d: it names no stage: give one of %s",
				s.JobName(j), i+1, someNames(len(s.Stages), s.StageName))
		case !known:
			return s.atOperation(j, i, problem.New(problem.Unknown, "", "the shop has no such stage: add it, or give one of %s",
				someNames(len(s.Stages), s.StageName)))
		}
		if err := step.check(&s.Stages[k]); err != nil {
			return s.atOperation(j, i, err)
		}
	}
	return nil
}

// someNames lists the first few of n names.
func someNames(n int, name func(int) string) string {
	const most = 12
	var names []string
	for i := range min(n, most) {
		names = append(names, strconv.Quote(name(i)))
	}
	if n > most {
		names = append(names, fmt.Sprintf("and %d more", n-most))
	}
	return strings.Join(names, ", ")
}

func (st *Step) check(stage *Stage) error {
	own, hasMean := st.Law.Mean()
	switch {
	case !isAmount(st.Mean):
		return badAmount("", "the time", st.Mean)
	case st.Wait != nil && !isAmount(*st.Wait):
		return badAmount("", "the wait", *st.Wait)
	case st.Machines == nil:
		return nil
	case stage.NoMachine:
		return problem.New(problem.Conflict, "", "it names machines, but the stage has none: give one time, which is a wait")
	case len(st.Machines) == 0:
		return problem.New(problem.Missing, "", "it is an operation that no machine may do: give it a time on at least one machine")
	case !hasMean && st.Mean != 0:
		return problem.New(problem.Conflict, "", "it has both a time for any machine and times for some: remove one or the other")
	}
	seen := make(map[int]bool, len(st.Machines))
	for _, on := range st.Machines {
		switch {
		case on.Machine < 1 || on.Machine > stage.machines():
			return problem.New(problem.Unknown, "",
				"it names machine %d, but the stage has %d: give one of its machines, from 1", on.Machine, stage.machines())
		case seen[on.Machine]:
			return problem.New(problem.Conflict, "", "it has two times on machine %d: remove one", on.Machine)
		case !isAmount(on.Mean):
			return badAmount("", fmt.Sprintf("the time on machine %d", on.Machine), on.Mean)
		}
		seen[on.Machine] = true
	}
	if hasMean && !isAmount(st.longest()/own) {
		return problem.New(problem.Invalid, "",
			"the law %v has the mean %v, which cannot be scaled to the machines' times: give a law with a larger mean", st.Law, own)
	}
	return nil
}

// checkAfter needs distinct job names.
func (s *Shop) checkAfter() error {
	if !slices.ContainsFunc(s.Jobs, func(job Job) bool { return len(job.After) > 0 }) {
		return nil
	}
	jobs := numbered(len(s.Jobs), s.JobName)
	// namedBy holds, from 1, the last job that came after each.
	after, namedBy := make([][]int, len(s.Jobs)), make([]int, len(s.Jobs))
	for j := range s.Jobs {
		for _, name := range s.Jobs[j].After {
			before, known := jobs[name]
			switch {
			case !known:
				return problem.New(problem.Unknown, "job.after",
					"job %q: it comes after %.60q, which is no job of the shop: correct the name, or remove it if that job is finished",
					s.JobName(j), name)
			case before == j:
				return problem.New(problem.Conflict, "job.after", "job %q: it comes after itself: name another job, or none", name)
			case namedBy[before] == j+1:
				return problem.New(problem.Conflict, "job.after", "job %q: it comes after %q twice: remove one", s.JobName(j), name)
			}
			after[j], namedBy[before] = append(after[j], before), j+1
		}
	}
	circle := circleIn(after)
	if circle == nil {
		return nil
	}
	names := make([]string, len(circle))
	for i, j := range circle {
		names[i] = strconv.Quote(s.JobName(j))
	}
	return problem.New(problem.Conflict, "job.after",
		"job %s comes after %s, which comes after %[1]s: none in this circle could start, so remove one of its links",
		names[0], strings.Join(names[1:], ", which comes after "))
}

// circleIn returns jobs of which each comes after the next and the last after the first, or nil. It uses up the lists.
func circleIn(after [][]int) []int {
	onPath := make([]bool, len(after))
	for first := range after {
		for path := []int{first}; len(path) > 0; {
			j := path[len(path)-1]
			if len(after[j]) == 0 {
				onPath[j], path = false, path[:len(path)-1]
				continue
			}
			before := after[j][0]
			onPath[j], after[j] = true, after[j][1:]
			if onPath[before] {
				return path[slices.Index(path, before):]
			}
			path = append(path, before)
		}
	}
	return nil
}
