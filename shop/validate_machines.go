package shop

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/flowcast/flowcast/internal/problem"
)

// maxSpeed bounds a speed, and its inverse does so from below.
const maxSpeed = 1e6

func (st *Stage) machines() int { return max(st.Machines, 1) }

// speed returns that of machine i, from 0.
func (st *Stage) speed(i int) float64 {
	if i < len(st.Equipment) && st.Equipment[i].Speed != 0 {
		return st.Equipment[i].Speed
	}
	return cmp.Or(st.Speed, 1)
}

func (st *Stage) leastSpeed() float64 {
	least := math.Inf(1)
	for i := range min(st.machines(), len(st.Equipment)+1) {
		least = min(least, st.speed(i))
	}
	return least
}

// machineLabel names machine i of the stage, from 0, in a message.
func (st *Stage) machineLabel(i int) string {
	if name := st.Equipment[i].Name; name != "" {
		return fmt.Sprintf("machine %q", name)
	}
	return fmt.Sprintf("machine %d", i+1)
}

func (st *Stage) checkMachines(clock Clock) error {
	switch machines := st.machines(); {
	case st.NoMachine:
		return st.checkNoMachine()
	case st.Machines < 0 || st.Machines > maxMachines:
		return problem.New(problem.Invalid, "stage.machines", "it has %d machines: give 1 to %d", st.Machines, maxMachines)
	case len(st.BusyUntil) > machines:
		return problem.New(problem.Invalid, "stage.busy_until",
			"%d machines start busy, but it has %d: give at most one time for each machine", len(st.BusyUntil), machines)
	case len(st.Equipment) > machines:
		return problem.New(problem.Invalid, "stage.equipment",
			"%d machines are described, but it has %d: raise its number of machines, or describe fewer", len(st.Equipment), machines)
	}
	for i, t := range st.BusyUntil {
		if !isAmount(t) {
			return badAmount("stage.busy_until", fmt.Sprintf("the time until which machine %d is busy", i+1), t)
		}
	}
	for i := range st.Equipment {
		c := &st.Equipment[i]
		if err := cmp.Or(checkSpeed("machine.speed", c.Speed), c.Hours.check("machine.hours", clock)); err != nil {
			return fmt.Errorf("%s: %w", st.machineLabel(i), err)
		}
	}
	return cmp.Or(st.checkDates(), st.Breakdowns.check(), checkSpeed("stage.speed", st.Speed), st.Hours.check("stage.hours", clock))
}

func (st *Stage) checkNoMachine() error {
	for _, part := range []struct {
		field, what string
		given       bool
	}{
		{"machines", "a number of machines", st.Machines != 0},
		{"equipment", "a list of machines", len(st.Equipment) > 0},
		{"speed", "a speed", st.Speed != 0},
		{"hours", "hours of its own", !st.Hours.isZero()},
		{"busy_until", "a time until which it is busy", len(st.BusyUntil) > 0},
		{"busy_until_dates", "a date until which it is busy", len(st.BusyUntilDates) > 0},
		{"setups", "setups", st.Setups != nil},
		{"breakdowns", "breakdowns", st.Breakdowns != nil},
	} {
		if part.given {
			return problem.New(problem.Conflict, "stage."+part.field,
				"it has no machine, so its times are waits, but it has %s: remove that, or give it machines", part.what)
		}
	}
	return nil
}

func checkSpeed(field string, speed float64) error {
	if speed == 0 || speed >= 1/maxSpeed && speed <= maxSpeed {
		return nil
	}
	return problem.New(problem.Invalid, field,
		"the speed is %v: give %g to %g, such as 0.8 for 80%% of the usual pace, or leave it out", speed, 1/maxSpeed, maxSpeed)
}

func (b *Breakdowns) check() error {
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
	return nil
}

// checkEquipment looks at the machines of all stages together.
func (s *Shop) checkEquipment() error {
	if !slices.ContainsFunc(s.Stages, func(st Stage) bool { return !st.NoMachine }) {
		return problem.New(problem.Missing, "stage.machines",
			"no stage has a machine, so there is nothing to plan: give one of them machines")
	}
	places := map[string][2]int{}
	for k := range s.Stages {
		for i := range s.Stages[k].Equipment {
			name := s.MachineName(k, i)
			switch first, clash := places[name]; {
			case !utf8.ValidString(name):
				return problem.New(problem.Invalid, "machine.name", "machine %q: the name is not valid UTF-8: convert or rename it", name)
			case clash && name != "":
				return problem.New(problem.Conflict, "machine.name",
					"machine %d of stage %q and machine %d of stage %q are both called %q: rename one, as a machine belongs to one stage",
					first[1]+1, s.StageName(first[0]), i+1, s.StageName(k), name)
			}
			places[name] = [2]int{k, i}
		}
	}
	return nil
}

// checkLengths refuses a time that a speed or breakdowns stretch too far. It needs valid jobs and stages.
func (s *Shop) checkLengths(stages map[string]int) error {
	leastSpeeds := make([]float64, len(s.Stages))
	for k := range s.Stages {
		leastSpeeds[k] = s.Stages[k].leastSpeed()
	}
	for j := range s.Jobs {
		for v := range s.Jobs[j].visits(stages) {
			stage, t := &s.Stages[v.stage], v.Mean/leastSpeeds[v.stage]
			if len(v.Machines) > 0 {
				t = 0
			}
			for _, on := range v.Machines {
				t = max(t, on.Mean/stage.speed(on.Machine-1))
			}
			if !isAmount(t) {
				return s.atOperation(j, v.index, badAmount("", "the time on the slowest machine", t))
			}
			if b := stage.Breakdowns; b != nil && (!isAmount(t/b.Between) || !isAmount(t+t/b.Between*b.Repair)) {
				return problem.New(problem.OverLimit, "breakdowns.between",
					"stage %q: with failures every %v and repairs of %v, job %q would take or fail more than %g, where numbers stop: "+
						"give a longer time between failures", s.StageName(v.stage), b.Between, b.Repair, s.JobName(j), maxValue)
			}
		}
	}
	return nil
}

// checkRunning needs valid jobs and stages.
func (s *Shop) checkRunning(stages map[string]int) error {
	holder := map[[2]int]int{}
	for j := range s.Jobs {
		job := &s.Jobs[j]
		if job.OnMachine == 0 {
			continue
		}
		var first visit
		for first = range job.visits(stages) {
			break
		}
		stage, machine := &s.Stages[first.stage], [2]int{first.stage, job.OnMachine}
		other, taken := holder[machine]
		var fault string
		switch {
		case stage.NoMachine:
			fault = "the stage has none: give the wait that is left as its time there, and no machine"
		case job.OnMachine < 1 || job.OnMachine > stage.machines():
			fault = fmt.Sprintf("the stage has %d: give one of its machines, from 1", stage.machines())
		case first.Machines != nil &&
			!slices.ContainsFunc(first.Machines, func(on MachineTime) bool { return on.Machine == job.OnMachine }):
			fault = "that machine may not do its first step: give the time that it has left there"
		case taken:
			fault = fmt.Sprintf("so is job %q: a machine holds one job", s.JobName(other))
		case job.Release != 0 || job.ReleaseDate != "":
			fault = "it also has a release: remove the release, since the job has begun"
		case len(job.After) > 0:
			fault = fmt.Sprintf("it also comes after %.60q: remove that, since the job has begun", job.After[0])
		default:
			holder[machine] = j
			continue
		}
		return problem.New(problem.Conflict, "job.on_machine",
			"job %q, stage %q: it is running on machine %d, but %s", s.JobName(j), s.StageName(first.stage), job.OnMachine, fault)
	}
	return nil
}
