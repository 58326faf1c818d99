package shoptest

import (
	"fmt"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// Slot is one operation in a timetable, with everything numbered from 0.
type Slot struct {
	Job, Stage, Machine int
	Setup, Start, End   float64
}

const slack = 1e-7

// Feasible checks a timetable at mean times against the shop alone, sharing no
// code with what made it. Each machine's slots are in the order in which it works.
// Given lists, it also checks that the timetable keeps their rules.
func Feasible(s *shop.Shop, slots []Slot, lists ...List) error {
	byOperation := map[[2]int]Slot{}
	for _, slot := range slots {
		if _, twice := byOperation[[2]int{slot.Job, slot.Stage}]; twice {
			return fmt.Errorf("%+v: the operation is done twice", slot)
		}
		byOperation[[2]int{slot.Job, slot.Stage}] = slot
	}
	arrivals := map[[2]int]float64{}
	for j, job := range s.Jobs {
		at := job.Release
		for k, op := range job.Operations {
			slot, done := byOperation[[2]int{j, k}]
			switch {
			case done == op.Skip:
				return fmt.Errorf("job %d, stage %d: skip is %v, and done is %v", j, k, op.Skip, done)
			case !done:
				continue
			case slot.Start < at-slack:
				return fmt.Errorf("%+v: the job arrives only at %v", slot, at)
			case math.Abs(slot.End-slot.Start-op.Mean) > slack:
				return fmt.Errorf("%+v: the operation takes %v", slot, op.Mean)
			}
			arrivals[[2]int{j, k}], at = at, slot.End
		}
	}
	ruleOf := map[[2]int]string{}
	for _, l := range lists {
		for place, job := range l.Jobs {
			op := [2]int{job, l.Stage}
			if _, twice := ruleOf[op]; twice {
				return fmt.Errorf("job %d is in two lists of stage %d", job, l.Stage)
			}
			ruleOf[op], arrivals[op] = l.Rule, max(arrivals[op], l.NotBefore[place])
		}
		if err := l.check(s, byOperation, arrivals); err != nil {
			return fmt.Errorf("%+v: %w", l, err)
		}
	}
	if len(lists) > 0 && len(ruleOf) != len(slots) {
		return fmt.Errorf("the lists hold %d operations, and the timetable %d", len(ruleOf), len(slots))
	}
	last := map[[2]int]*Slot{}
	for _, slot := range slots {
		machine, op := [2]int{slot.Stage, slot.Machine}, [2]int{slot.Job, slot.Stage}
		if err := follows(s, last[machine], slot, arrivals[op], ruleOf[op]); err != nil {
			return fmt.Errorf("%+v: %w", slot, err)
		}
		last[machine] = &slot
	}
	return nil
}

// List is one list of a plan, with everything numbered from 0.
type List struct {
	Stage          int
	Rule           string
	Machines, Jobs []int
	// NotBefore has an entry for each job.
	NotBefore []float64
}

func running(s *shop.Shop, slot Slot) bool {
	return s.Jobs[slot.Job].OnMachine > 0 && slot.Stage == model.FirstStage(s, slot.Job)
}

// check holds each pair of the list's jobs against its rule.
func (l List) check(s *shop.Shop, slots map[[2]int]Slot, arrivals map[[2]int]float64) error {
	for i, job := range l.Jobs {
		a, arrival := slots[[2]int{job, l.Stage}], arrivals[[2]int{job, l.Stage}]
		if !slices.Contains(l.Machines, a.Machine) {
			return fmt.Errorf("%+v is on a machine of another list", a)
		}
		for k, other := range l.Jobs {
			b, otherArrival := slots[[2]int{other, l.Stage}], arrivals[[2]int{other, l.Stage}]
			if running(s, a) || running(s, b) {
				continue
			}
			taken := b.Start - b.Setup
			passed := a.Machine == b.Machine && b.End < a.Start+slack && b.Start < a.End-slack
			switch {
			case l.Rule == "strict" && i < k && passed,
				l.Rule == "arrival" && passed && (arrival < otherArrival-slack || i < k && arrival < otherArrival+slack/1e3),
				l.Rule == "priority" && i < k && arrival < taken-slack && taken < a.Start-a.Setup-slack:
				return fmt.Errorf("%+v passes %+v", b, a)
			}
		}
		if l.Rule == "priority" && !running(s, a) {
			for _, machine := range l.Machines {
				if idle := l.idleFrom(s, slots, machine, arrival); idle < a.Start-a.Setup-slack {
					return fmt.Errorf("machine %d is idle at %v, while %+v waits", machine, idle, a)
				}
			}
		}
	}
	return nil
}

// idleFrom returns the first moment, from that one on, at which a machine of the list has nothing to do.
func (l List) idleFrom(s *shop.Shop, slots map[[2]int]Slot, machine int, moment float64) float64 {
	if busy := s.Stages[l.Stage].BusyUntil; machine < len(busy) {
		moment = max(moment, busy[machine])
	}
	for range l.Jobs {
		for _, job := range l.Jobs {
			if slot := slots[[2]int{job, l.Stage}]; slot.Machine == machine && slot.Start-slot.Setup < moment+slack {
				moment = max(moment, slot.End)
			}
		}
	}
	return moment
}

// follows checks a slot against the one before it on its machine, if any.
func follows(s *shop.Shop, before *Slot, slot Slot, arrival float64, rule string) error {
	stage, free, setup := s.Stages[slot.Stage], 0.0, 0.0
	if slot.Machine < 0 || slot.Machine >= model.MachineCount(stage) {
		return fmt.Errorf("the stage has %d machines", stage.Machines)
	}
	if job := s.Jobs[slot.Job]; running(s, slot) {
		if before != nil || slot.Machine != job.OnMachine-1 || slot.Start != 0 || slot.Setup != 0 {
			return fmt.Errorf("the job is on machine %d from time 0", job.OnMachine-1)
		}
		return nil
	}
	if before != nil {
		free = before.End
	} else if slot.Machine < len(stage.BusyUntil) {
		free = stage.BusyUntil[slot.Machine]
	}
	if setups := stage.Setups; setups != nil {
		class := func(job int) int {
			if len(setups.Families) == 0 {
				return job
			}
			return slices.Index(setups.Families, s.Jobs[job].Family)
		}
		if before != nil {
			setup = setups.Times[class(before.Job)][class(slot.Job)]
		} else if len(setups.First) > 0 {
			setup = setups.First[class(slot.Job)]
		}
		if setups.NeedJob || rule == "priority" {
			free = max(free, arrival)
		}
	}
	if slot.Setup != setup {
		return fmt.Errorf("the setup takes %v", setup)
	}
	if earliest := max(free+setup, arrival); math.Abs(slot.Start-earliest) > slack {
		return fmt.Errorf("the machine and the job are both ready at %v", earliest)
	}
	return nil
}
