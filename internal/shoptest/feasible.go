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
func Feasible(s *shop.Shop, slots []Slot) error {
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
	last := map[[2]int]*Slot{}
	for _, slot := range slots {
		machine := [2]int{slot.Stage, slot.Machine}
		if err := follows(s, last[machine], slot, arrivals[[2]int{slot.Job, slot.Stage}]); err != nil {
			return fmt.Errorf("%+v: %w", slot, err)
		}
		last[machine] = &slot
	}
	return nil
}

// follows checks a slot against the one before it on its machine, if any.
func follows(s *shop.Shop, before *Slot, slot Slot, arrival float64) error {
	stage, free, setup := s.Stages[slot.Stage], 0.0, 0.0
	if slot.Machine < 0 || slot.Machine >= model.MachineCount(stage) {
		return fmt.Errorf("the stage has %d machines", stage.Machines)
	}
	if job := s.Jobs[slot.Job]; job.OnMachine > 0 && slot.Stage == model.FirstStage(job) {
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
		if setups.NeedJob {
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
