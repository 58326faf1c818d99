package generate

import (
	"math"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

func (f *factory) addReleases() {
	if f.ReleaseRange == 0 {
		return
	}
	draws, latest := f.stream(releasesStream), f.ReleaseRange*horizon(f.shop)
	for j := range f.shop.Jobs {
		f.shop.Jobs[j].Release = math.Round(latest * draws.Float64())
	}
}

// addDueDates sets d = r + u·(P − r), with u uniform on 1 − T ± R/2 and P the
// horizon, but never earlier than the job could finish alone.
func (f *factory) addDueDates() {
	if f.DueRange == nil {
		return
	}
	draws, end := f.stream(dueStream), horizon(f.shop)
	for j := range f.shop.Jobs {
		job := &f.shop.Jobs[j]
		// The conversion forbids a fused multiply-add, whose bits differ by processor.
		u := 1 - *f.TardinessFactor + float64(*f.DueRange*(draws.Float64()-0.5))
		job.Due = new(job.Release + max(math.Round(u*(end-job.Release)), work(job)))
	}
}

// horizon estimates the makespan by Taillard's bound, with a stage's work shared
// among its machines and a mean setup between any two jobs. It stands apart from
// the solver's bound, so that a better bound there changes no seed's shop.
func horizon(s *shop.Shop) (end float64) {
	heads, tails := make([]float64, len(s.Jobs)), make([]float64, len(s.Jobs))
	for j := range s.Jobs {
		heads[j], tails[j] = s.Jobs[j].Release, work(&s.Jobs[j])
		end = max(end, heads[j]+tails[j])
	}
	for k, stage := range s.Stages {
		machines := min(model.MachineCount(stage), len(s.Jobs))
		head, tail := math.Inf(1), math.Inf(1)
		load := math.Round(float64(len(s.Jobs)-machines) * meanSetup(stage.Setups))
		for j := range s.Jobs {
			time := s.Jobs[j].Operations[k].Mean
			head, tail, load = min(head, heads[j]), min(tail, tails[j]-time), load+time
			heads[j], tails[j] = heads[j]+time, tails[j]-time
		}
		end = max(end, head+math.Ceil(load/float64(machines))+tail)
	}
	return end
}

func meanSetup(setups *shop.Setups) (sum float64) {
	if setups == nil {
		return 0
	}
	for _, row := range setups.Times {
		for _, time := range row {
			sum += time
		}
	}
	return sum / float64(len(setups.Times)*len(setups.Times))
}

func work(job *shop.Job) (sum float64) {
	for _, op := range job.Operations {
		sum += op.Mean
	}
	return sum
}
