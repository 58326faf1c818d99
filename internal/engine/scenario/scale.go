package scenario

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/maths/stats"
)

// horizon bounds every time that any order can reach in any lane of a block,
// whose cells are given. setups holds the longest setup of each stage.
//
// A longest path on a line passes each job and each stage, so it is at most the
// sum of each job's longest operation and each stage's longest. With c machines a
// job counts for 1/c of its time, and each stage may add three of its longest:
// one job being served when the queue forms, one counted twice, and the job itself.
func horizon[T kernel.Tick](b *builder, cells []kernel.Vec[T], setups []float32, start float32) float64 {
	var byJob [kernel.Lanes]float64
	var latest kernel.Vec[T]
	longest, shares := make([]kernel.Vec[T], b.Stages), make([]float32, b.Stages)
	for k, free := range b.Free {
		shares[k] = 1 / float32(len(free))
	}
	plain := b.line && !b.Uses.Has(model.SetupTimes)
	for j := range b.Jobs {
		var own kernel.Vec[T]
		var shared kernel.Costs
		for k := range b.Stages {
			time := &cells[j*b.Stages+k]
			if b.Skipped(j, k) {
				continue
			}
			raise(&longest[k], time)
			if plain {
				raise(&own, time)
				continue
			}
			for l, t := range time {
				shared[l] = max(shared[l], (float32(t>>b.bits)+setups[k])*shares[k])
			}
		}
		raise(&latest, &cells[b.Jobs*b.Stages+j])
		for l := range byJob {
			byJob[l] += float64(own[l]) + float64(shared[l])
		}
	}
	bound := 0.0
	for l, sum := range byJob {
		for k := range longest {
			sum += b.stageFactor() * (float64(longest[k][l]>>b.bits) + float64(setups[k]))
		}
		bound = max(bound, sum+max(float64(latest[l]>>b.bits), float64(start)))
	}
	// The margin covers the rounding of float32.
	return bound * (1 + 1e-6)
}

func raise[T kernel.Tick](most, time *kernel.Vec[T]) {
	for l, t := range time {
		most[l] = max(most[l], t)
	}
}

func (b *builder) stageFactor() float64 {
	if b.line {
		return 1
	}
	if b.Uses.Has(model.RunningJobs) {
		// A running job also holds a machine, as if it were busy.
		return 4
	}
	return 3
}

// guessHorizon is horizon in units of time, for times well above their means.
func (b *builder) guessHorizon() float64 {
	high, outlier := slices.Clone(b.src.means), 0.0
	for _, u := range b.uncertain {
		high[u.cell] = u.mean + 2.5*min(u.sd, u.mean)
		outlier = max(outlier, b.largest(u.variate))
	}
	setups := make([]float64, b.Stages)
	if b.levels != nil {
		setups = b.levels.longest(func(level int) float64 { return b.largest(b.levelVariates[level]) })
	}
	sum, total, longest := slices.Max(high[b.Jobs*b.Stages:]), 0.0, make([]float64, b.Stages)
	for j := range b.Jobs {
		own := 0.0
		for k := range longest {
			time := high[j*b.Stages+k] + setups[k]
			own, longest[k] = max(own, time/float64(len(b.Free[k]))), max(longest[k], time)
		}
		sum += own
	}
	busy := 0.0
	for k, time := range longest {
		sum += b.stageFactor() * time
		total += float64(b.Jobs) * setups[k]
		busy = max(busy, slices.Max(b.Free[k]))
	}
	guess := sum + busy + (1+b.stageFactor())*outlier
	if b.spec.SetupTotal {
		guess = max(guess, total)
	}
	if guess == 0 {
		return 1
	}
	return guess * 1.001
}

// scaleUpTo returns a scale at which the fixed times are whole ticks, if there is
// one. That keeps their ties.
func (b *builder) scaleUpTo(most float64) float64 {
	switch {
	case most*b.unit < 1:
		return most
	case b.sampled:
		return math.Floor(most*b.unit) / b.unit
	}
	return 1 / b.unit
}

// fineEnough says whether rounding at that scale is harmless on a line.
func (b *builder) fineEnough(scale float64) bool {
	if b.anyFixed && scale*b.unit < 1-1e-9 {
		return false
	}
	if !b.sampled {
		return true
	}
	sds, counts := make([]float64, b.Stages), make([]float64, b.Stages)
	var means []float64
	add := func(k int, s variate) {
		sds[k], counts[k], means = sds[k]+min(s.sd, s.mean), counts[k]+1, append(means, s.mean)
	}
	for _, u := range b.uncertain {
		add(int(u.cell)%b.Stages, u.variate)
	}
	for _, s := range b.levelVariates {
		if s.shape != nil {
			add(0, s)
		}
	}
	least := math.Inf(1)
	for k, sd := range sds {
		if counts[k] > 0 {
			least = min(least, scale*sd/counts[k])
		}
	}
	// Rounding adds about 1/6 tick² to each variance, and a makespan grows by up
	// to 2·√operations for each tick of sd. It is allowed 0.02 %.
	drift := 2 * math.Sqrt(float64(b.Jobs*b.Stages)) * (math.Sqrt(least*least+1./6) - least)
	const leastTicks = 8
	return drift <= 2e-4*scale*b.LowerBound() && scale*stats.Select(means, len(means)/4) >= leastTicks
}

// commonUnit returns the largest number of which all the times, which are above
// 0, are whole multiples; or 0 where that is too fine for any lane.
func commonUnit(times []float64) float64 {
	if len(times) == 0 {
		return 0
	}
	least, most, parts := slices.Min(times), slices.Max(times), 1.0
	for _, time := range times {
		// The continued fraction gives the least denominator that fits.
		x := time / least * parts
		rest, before, denominator := x, 0.0, 1.0
		for math.Abs(x*denominator-math.Round(x*denominator)) > 1e-13*x*denominator && denominator <= wideLimit {
			rest = 1 / (rest - math.Floor(rest))
			before, denominator = denominator, math.Floor(rest)*denominator+before
		}
		parts *= denominator
		if !(most/least*parts <= wideLimit) {
			return 0
		}
	}
	return least / parts
}
