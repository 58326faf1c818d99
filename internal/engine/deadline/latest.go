package deadline

import "github.com/flowcast/flowcast/internal/engine/timetable"

// startFinder returns a function that finds the latest start that is in time, given the finish as a function
// of the start. Under machines' hours that is slow, so a start that need not be exact may be a little early.
func (f *Factory) startFinder(exact bool) func(finish func(start float64) float64) float64 {
	fixedEvents := f.hasFixedEvents()
	switch {
	case !f.hasHours():
		return func(finish func(float64) float64) float64 { return latestStart(finish, f.Deadline, fixedEvents) }
	case exact:
		return f.openings().exactStart
	}
	if f.rough == nil {
		f.rough = f.openings().roughStartNear(f.NominalStart())
	}
	return f.rough
}

// latestStart returns the largest start whose finish is not after the deadline, where no machine closes.
func latestStart(finish func(start float64) float64, deadline float64, fixedEvents bool) float64 {
	low := deadline - finish(0)
	if !fixedEvents || low < 0 {
		return low
	}
	// From the deadline on, the releases that can be met have all passed. So this
	// start is right unless one of them still holds a job back.
	high := deadline - (finish(deadline) - deadline)
	if high >= 0 && !timetable.Before(deadline, finish(high)) {
		return high
	}
	return latestGood(deadline, deadline-high, 20, func(start float64) bool { return !timetable.Before(deadline, finish(start)) })
}

// latestGood steps back from a start that is too late, by strides that double, and then
// bisects. So its error follows the lead time, however far off time 0 is. It takes 0 to be good.
func latestGood(late, stride float64, steps int, good func(float64) bool) float64 {
	for stride = max(stride, late*0x1p-40); late > stride && !good(late-stride); stride *= 2 {
		late -= stride
	}
	return bisect(max(late-stride, 0), late, steps, good)
}

// bisect returns a point that is good, near one that is not. It takes low to be good.
func bisect(low, high float64, steps int, good func(float64) bool) float64 {
	for range steps {
		if middle := (low + high) / 2; good(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
