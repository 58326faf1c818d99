package history

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

// speeds returns those of the stage's machines, from the first on. The last is also that of any further machine.
func (p place) speeds() (speeds []float64) {
	stage := &p.shop.Stages[p.stage]
	for _, c := range stage.Equipment {
		speeds = append(speeds, cmp.Or(c.Speed, stage.Speed, 1))
	}
	if len(speeds) < max(stage.Machines, 1) {
		speeds = append(speeds, cmp.Or(stage.Speed, 1))
	}
	return speeds
}

func (p place) hasSpeeds() bool {
	return slices.ContainsFunc(p.speeds(), func(speed float64) bool { return speed != 1 })
}

// meansOf returns the mean times that a job may take at the place: on each machine that may do it, and at each visit.
func (p place) meansOf(job *shop.Job, speeds []float64) (means []float64) {
	onAny := func(mean float64) {
		for _, speed := range speeds {
			means = append(means, mean/speed)
		}
	}
	if len(job.Route) == 0 && !job.Operations[p.stage].Skip {
		onAny(job.Operations[p.stage].Mean)
	}
	for _, step := range job.Route {
		if step.Stage != p.shop.StageName(p.stage) {
			continue
		}
		if len(step.Machines) == 0 {
			onAny(step.Mean)
		}
		for _, on := range step.Machines {
			means = append(means, on.Mean/speeds[min(max(on.Machine, 1), len(speeds))-1])
		}
	}
	return means
}

// meansByJob gives each job's mean at the places, and NaN for a name that has several. It also
// names the jobs that have several at one place, of which a past time does not say which it had.
func meansByJob(places []place) (means map[string]float64, several map[string]string) {
	means, several = map[string]float64{}, map[string]string{}
	for _, p := range places {
		speeds := p.speeds()
		for j := range p.shop.Jobs {
			job := &p.shop.Jobs[j]
			key, own := nameKey(job.Name), p.meansOf(job, speeds)
			// A job without a name has only its place in the file, and a running one only the time that it has left.
			if key == "" || len(own) == 0 || job.OnMachine != 0 {
				continue
			}
			mean := own[0]
			if slices.Min(own) != slices.Max(own) {
				mean, several[key] = math.NaN(), job.Name
			}
			if other, seen := means[key]; seen && other != mean {
				mean = math.NaN()
			}
			means[key] = mean
		}
	}
	return means, several
}

// applyTo takes the laws off a job's times at the stage, which has that name, and corrects their means.
func (c Change) applyTo(job *shop.Job, stage string) {
	corrected := func(mean float64) float64 {
		if c.Factor == 1 {
			return mean
		}
		return rounded(mean*c.Factor, 12)
	}
	if len(job.Route) == 0 {
		op := &job.Operations[c.Stage]
		op.Law, op.Mean = dist.Law{}, corrected(op.Mean)
		return
	}
	// Jobs of one product may share a route, which must not be corrected once for each.
	job.Route = slices.Clone(job.Route)
	for i := range job.Route {
		step := &job.Route[i]
		if step.Stage != stage {
			continue
		}
		step.Law, step.Mean, step.Machines = dist.Law{}, corrected(step.Mean), slices.Clone(step.Machines)
		for m := range step.Machines {
			step.Machines[m].Mean = corrected(step.Machines[m].Mean)
			step.Mean = 0 // Beside machines it can only have been the mean of the step's own law.
		}
	}
}
