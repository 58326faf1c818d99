package model

import (
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// compileMachines returns the machines of each stage.
func (m *Model) compileMachines(s *shop.Shop) [][]int32 {
	usable, interrupted := usableMachines(s), map[[2]int]bool{}
	for j, job := range s.Jobs {
		if job.OnMachine > 0 {
			interrupted[[2]int{FirstStage(s, j), job.OnMachine - 1}] = true
		}
	}
	byStage := make([][]int32, m.Stages)
	var known []*Hours
	for k, stage := range s.Stages {
		usual := shared(&known, hoursOf(s.Calendar.Closed, stage.Hours.Closed))
		for number := range usable[k] {
			c, given := Machine{Stage: k, Number: number, Hours: usual}, described(stage, number)
			if number < len(stage.BusyUntil) {
				c.Free = stage.BusyUntil[number]
			}
			// A machine that is busy though a job is on it has broken down. It is closed until it is free.
			if interrupted[[2]int{k, number}] && c.Free > 0 {
				given.Hours.Closed, c.Free = append(slices.Clip(given.Hours.Closed), shop.Period{To: c.Free}), 0
			}
			if len(given.Hours.Closed) > 0 {
				c.Hours = shared(&known, hoursOf(s.Calendar.Closed, stage.Hours.Closed, given.Hours.Closed))
			}
			c.Last = m.lastJob(s, k, given.LastFamily)
			byStage[k], m.Machines = append(byStage[k], int32(len(m.Machines))), append(m.Machines, c)
		}
	}
	return byStage
}

// usableMachines counts those of each stage that a plan could use. The jobs need no more alike machines
// than there are jobs or visits, besides those that start busy, are described, or that a job names.
func usableMachines(s *shop.Shop) []int {
	usable, visits := make([]int, len(s.Stages)), make([]int, len(s.Stages))
	for j, job := range s.Jobs {
		if job.OnMachine > 0 {
			k := FirstStage(s, j)
			usable[k] = max(usable[k], job.OnMachine)
		}
		for k, op := range job.Operations {
			if !op.Skip {
				visits[k]++
			}
		}
		for _, step := range job.Route {
			k := s.StageNamed(step.Stage)
			visits[k]++
			for _, alternative := range step.Machines {
				usable[k] = max(usable[k], alternative.Machine)
			}
		}
	}
	for k, stage := range s.Stages {
		alike := max(len(s.Jobs), visits[k])
		usable[k] = max(usable[k], min(MachineCount(stage), alike+max(len(stage.BusyUntil), len(stage.Equipment))))
	}
	return usable
}

// described returns what a stage says of one of its machines.
func described(stage shop.Stage, number int) shop.Machine {
	if number < len(stage.Equipment) {
		return stage.Equipment[number]
	}
	return shop.Machine{}
}

func hoursOf(closed ...[]shop.Period) *Hours {
	var periods []Period
	for _, p := range slices.Concat(closed...) {
		periods = append(periods, Period{p.From, p.To})
	}
	return NewHours(periods)
}

// shared returns the first of the known hours that are the same as these.
func shared(known *[]*Hours, h *Hours) *Hours {
	if h == nil {
		return nil
	}
	if i := slices.IndexFunc(*known, func(other *Hours) bool { return slices.Equal(other.Closed, h.Closed) }); i >= 0 {
		return (*known)[i]
	}
	*known = append(*known, h)
	return h
}

// lastJob returns what stands for a job of that family at stage k, and gives it a class.
func (m *Model) lastJob(s *shop.Shop, k int, family string) int32 {
	setups := m.Setups[k]
	if setups == nil || family == "" {
		return NoJob
	}
	class := slices.Index(s.Stages[k].Setups.Families, family)
	for j := 0; !setups.ByFamily && j < m.Jobs; j++ {
		if s.JobName(j) == family {
			class = j
		}
	}
	setups.Class = append(setups.Class, class)
	return int32(len(setups.Class) - 1)
}
