package budget

import (
	"sync"
	"time"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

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
	order, guest := make([]int32, jobs-1), &kernel.Guest{}
	for i := range order {
		order[i] = int32(i + 1)
	}
	for range turns {
		work, began, took := 0.0, time.Now(), time.Duration(0)
		for ; took < turn; took = time.Since(began) {
			kernels.Narrow.Insert(line, free, order, nil, guest, tails, spans)
			work += price
		}
		best = max(best, work/float64(took))
	}
	return best
}
