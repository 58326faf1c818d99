package shoptest

import (
	"math/rand/v2"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// Disturb gives a shop, each at times, a correlation, breakdowns and running jobs.
func Disturb(r *rand.Rand, s *shop.Shop) *shop.Shop {
	if r.IntN(3) == 0 {
		s.Correlation = float64(1+r.IntN(4)) / 4
	}
	for k := range s.Stages {
		if r.IntN(6) == 0 {
			s.Stages[k].Breakdowns = &shop.Breakdowns{Between: float64(int(10) << r.IntN(6)), Repair: float64(1 + r.IntN(20))}
		}
	}
	if r.IntN(3) > 0 {
		return s
	}
	taken := map[[2]int]bool{}
	for j := range s.Jobs {
		job := &s.Jobs[j]
		k := model.FirstStage(s, j)
		stage := s.Stages[k]
		machine := r.IntN(model.MachineCount(stage))
		if r.IntN(3) == 0 && machine >= len(stage.BusyUntil) && !taken[[2]int{k, machine}] {
			job.OnMachine, job.Release, job.ReleaseLaw, taken[[2]int{k, machine}] = machine+1, 0, dist.Law{}, true
		}
	}
	return s
}
