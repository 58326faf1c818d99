package shop

import (
	"fmt"

	"github.com/flowcast/flowcast/internal/problem"
)

func checkFamilies(families []string) error {
	if families != nil && len(families) == 0 {
		return problem.New(problem.Missing, "setups.families", "its setups go by family, and list none: name them, or leave the list out")
	}
	known := make(map[string]bool, len(families))
	for _, f := range families {
		switch {
		case f == "":
			return problem.New(problem.Missing, "setups.families", "a family of its setups has no name: name each")
		case known[f]:
			return problem.New(problem.Conflict, "setups.families", "its setups list the family %q twice: remove or rename one", f)
		}
		known[f] = true
	}
	return nil
}

// checkJobFamilies asks for a job's family only at the stages that it visits.
func (s *Shop) checkJobFamilies(stages map[string]int) error {
	listed := make([]map[string]int, len(s.Stages))
	for k := range s.Stages {
		if u := s.Stages[k].Setups; u != nil && u.Families != nil {
			listed[k] = numbered(len(u.Families), func(i int) string { return u.Families[i] })
		}
	}
	for j := range s.Jobs {
		family := s.Jobs[j].Family
		for v := range s.Jobs[j].visits(stages) {
			switch _, known := listed[v.stage][family]; {
			case known || listed[v.stage] == nil:
			case family == "":
				return problem.New(problem.Missing, "job.family",
					"stage %q: its setups go by family, and job %q has none: give the job a family", s.StageName(v.stage), s.JobName(j))
			default:
				return problem.New(problem.Unknown, "job.family",
					"stage %q: job %q is of the family %q, which the setups do not list: add it to them, or correct the job",
					s.StageName(v.stage), s.JobName(j), family)
			}
		}
	}
	return nil
}

func (s *Shop) checkSetups(u *Setups) error {
	n, kind := len(s.Jobs), "jobs"
	if u.Families != nil {
		n, kind = len(u.Families), "families"
	}
	if len(u.Times) != n {
		return problem.New(problem.Invalid, "setups.times",
			"its setups have %d rows for %d %s: give a row for each", len(u.Times), n, kind)
	}
	for a, row := range u.Times {
		if len(row) != n {
			return problem.New(problem.Invalid, "setups.times",
				"there are %d setups after %s, for %d %s: give one for each", len(row), s.setupLabel(u, a), n, kind)
		}
		for b, t := range row {
			if !isAmount(t) {
				return badAmount("setups.times", s.setupName(u, a, b), t)
			}
		}
	}
	if u.First != nil && len(u.First) != n {
		return problem.New(problem.Invalid, "setups.first",
			"it has %d first setups for %d %s: give one for each, or leave them out", len(u.First), n, kind)
	}
	for b, t := range u.First {
		if !isAmount(t) {
			return badAmount("setups.first", s.setupName(u, noJob, b), t)
		}
	}
	return nil
}

// checkLastFamilies takes a stage that has setups.
func (s *Shop) checkLastFamilies(stage *Stage) error {
	if len(stage.Equipment) == 0 {
		return nil
	}
	n, name, mend := len(s.Jobs), s.JobName, "the stage's setups are between jobs, and no job has that name: leave it out"
	if families := stage.Setups.Families; families != nil {
		n, name, mend = len(families), func(i int) string { return families[i] }, "the stage's setups do not list it: add it to them"
	}
	known := numbered(n, name)
	for i := range stage.Equipment {
		last := stage.Equipment[i].LastFamily
		if _, ok := known[last]; !ok && last != "" {
			return problem.New(problem.Unknown, "machine.last_family",
				"%s: its last family is %.60q, but %s, or choose among %s", stage.machineLabel(i), last, mend, someNames(n, name))
		}
	}
	return nil
}

// noJob stands for the job before the first on a machine.
const noJob = -1

func (s *Shop) setupName(u *Setups, before, next int) string {
	if before == noJob {
		return "the first setup for " + s.setupLabel(u, next)
	}
	return "the setup for " + s.setupLabel(u, next) + " after " + s.setupLabel(u, before)
}

func (s *Shop) setupLabel(u *Setups, i int) string {
	if u.Families != nil {
		return fmt.Sprintf("family %q", u.Families[i])
	}
	return fmt.Sprintf("job %q", s.JobName(i))
}
