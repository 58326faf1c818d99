package shop

import (
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/internal/problem"
)

func (st *Stage) machines() int { return max(st.Machines, 1) }

// checkBreakdowns needs the times at stage k to be valid.
func (s *Shop) checkBreakdowns(k int) error {
	b := s.Stages[k].Breakdowns
	switch {
	case b == nil:
		return nil
	case b.Between <= 0:
		return problem.New(problem.Invalid, "breakdowns.between",
			"the mean time between failures is %v: give more than 0, or leave the breakdowns out", b.Between)
	case !isAmount(b.Between):
		return badAmount("breakdowns.between", "the mean time between failures", b.Between)
	case !isAmount(b.Repair):
		return badAmount("breakdowns.repair", "the mean time to repair", b.Repair)
	}
	for j := range s.Jobs {
		t := s.Jobs[j].Operations[k].Mean
		if failures := t / b.Between; !isAmount(failures) || !isAmount(t+failures*b.Repair) {
			return problem.New(problem.OverLimit, "breakdowns.between",
				"with failures every %v and repairs of %v, job %q would take or fail more than %g, where numbers stop: "+
					"give a longer time between failures", b.Between, b.Repair, s.JobName(j), maxValue)
		}
	}
	return nil
}

// checkRunning needs valid jobs and stages.
func (s *Shop) checkRunning() error {
	holder := map[[2]int]int{}
	for j := range s.Jobs {
		job := &s.Jobs[j]
		if job.OnMachine == 0 {
			continue
		}
		k, i := slices.IndexFunc(job.Operations, func(op Operation) bool { return !op.Skip }), job.OnMachine-1
		stage := &s.Stages[k]
		other, taken := holder[[2]int{k, i}]
		var fault string
		switch {
		case i < 0 || i >= stage.machines():
			fault = fmt.Sprintf("the stage has %d: give one of its machines, from 1", stage.machines())
		case taken:
			fault = fmt.Sprintf("so is job %q: a machine holds one job", s.JobName(other))
		case i < len(stage.BusyUntil) && stage.BusyUntil[i] > 0, i < len(stage.BusyUntilDates) && stage.BusyUntilDates[i] != "":
			fault = "that machine starts busy: remove one or the other, since the job's own time keeps it busy"
		case job.Release != 0 || job.ReleaseDate != "":
			fault = "it also has a release: remove the release, since the job has begun"
		default:
			holder[[2]int{k, i}] = j
			continue
		}
		return problem.New(problem.Conflict, "job.on_machine",
			"job %q, stage %q: it is running on machine %d, but %s", s.JobName(j), s.StageName(k), job.OnMachine, fault)
	}
	return nil
}
