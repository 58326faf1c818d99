// Package budget says how much a search may do, and how much of that it has done.
package budget

import (
	"math"
	"runtime"
	"sync"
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

// speeds holds the speed of each tier that has been asked about.
var speeds sync.Map

// speed returns the work that this processor does in a nanosecond. A search by the
// clock sizes its banks by it, so that drawing them does not use up its time on a slow core.
func speed(kernels *kernel.Set) float64 {
	known, ok := speeds.Load(kernels.Name)
	if !ok {
		known, _ = speeds.LoadOrStore(kernels.Name, measure(kernels))
	}
	return known.(float64)
}

// measure times one insertion on a line for a millisecond or so. The best turn
// counts, as the others may have been interrupted.
func measure(kernels *kernel.Set) (best float64) {
	const (
		jobs, stages = 50, 20
		price        = 2.1 * jobs * stages // as package score counts it
		turns, turn  = 5, 200 * time.Microsecond
	)
	vecs := kernel.Make[uint16]
	line := &kernel.Line[uint16]{Stages: stages, Times: vecs(jobs * stages)}
	free, tails, spans := vecs(stages), vecs(jobs*(stages+1)), vecs(jobs)
	order, added := make([]int32, jobs-1), &kernel.Added{}
	for i := range order {
		order[i] = int32(i + 1)
	}
	for range turns {
		work, began, took := 0.0, time.Now(), time.Duration(0)
		for ; took < turn; took = time.Since(began) {
			kernels.Narrow.Insert(line, free, order, nil, added, tails, spans)
			work += price
		}
		best = max(best, work/float64(took))
	}
	return best
}
