// Package budget says how much a search may do, and how much of that it has done.
package budget

import (
	"math"
	"runtime"
	"time"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// Budget is what a search may spend: counted work, or else time.
type Budget struct {
	// Work is in the units of package score: about nanoseconds of one fast core.
	Work float64
	// Time, if above 0, takes the place of Work.
	Time time.Duration
}

// plainSlowness is about how many times as long the kernels take in plain Go as in vector code.
const plainSlowness = 20

// DefaultWork returns the budget that fits a shop: on two fast cores, about a second
// for 20 jobs and ten for 500.
func DefaultWork(m *model.Model) float64 {
	work := 1.6e9 * math.Pow(float64(min(m.Jobs, 1000))/20, 0.72)
	// Results repeat on one platform, so those with less vector code may do less.
	switch runtime.GOARCH {
	case "amd64":
		return work
	case "arm64":
		// Not measured: NEON's vectors are half as wide as those of AVX2.
		return work / 2
	default:
		return work / (plainSlowness / 2)
	}
}

// Estimate returns the work, or about what the time allows.
func (b Budget) Estimate(kernels *kernel.Set, threads int) float64 {
	if b.Time == 0 {
		return b.Work
	}
	return float64(b.Time) * float64(min(threads, runtime.GOMAXPROCS(0))) * speed(kernels)
}

// Share returns a part of the budget.
func (b Budget) Share(share float64) Budget {
	if b.Time > 0 {
		return Budget{Time: max(time.Duration(float64(b.Time)*share), 1)}
	}
	return Budget{Work: b.Work * share}
}
