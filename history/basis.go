package history

import "math"

// Basis says what a past time is compared with.
type Basis string

// The bases, from best to worst.
const (
	BasisPlanned Basis = "planned" // its planned time
	BasisOwnMean Basis = "job"     // the mean of the same job's times
	BasisRaw     Basis = "raw"     // the mean of all the stage's times
)

// usable leaves out the times that cannot be those of an operation.
func (s *Stage) usable(all []record) (times []record) {
	var blank, zero, negative []record
	for _, t := range all {
		switch {
		case math.IsNaN(t.Actual):
			blank = append(blank, t)
		case t.Actual < 0:
			negative = append(negative, t)
		case t.Actual < smallestTime:
			zero = append(zero, t)
		default:
			times = append(times, t)
		}
	}
	s.leaveOut(blank, "blank")
	s.leaveOut(zero, "0, as if the work was skipped or not clocked")
	s.leaveOut(negative, "negative")
	return times
}

func (s *Stage) leaveOut(times []record, why string) {
	if len(times) == 1 {
		s.warn("1 time is left out (%s): it is %s", rowsOf(times), why)
	} else if len(times) > 1 {
		s.warn("%d times are left out (%s): each is %s", len(times), rowsOf(times), why)
	}
}

func (t record) unplanned() bool { return !(t.Planned >= smallestTime) }

// chooseBasis takes the best basis that enough times have, and groups them by their mean.
func (s *Stage) chooseBasis(times []record) [][]record {
	var planned, unplanned, single []record
	for _, t := range times {
		if t.unplanned() {
			unplanned = append(unplanned, t)
		} else {
			planned = append(planned, t)
		}
	}
	var recurring [][]record
	byPlan, byJob := len(planned)-1, 0
	for _, g := range groupByJob(times) {
		if len(g) > 1 {
			recurring, byJob = append(recurring, g), byJob+len(g)-1
		} else {
			single = append(single, g...)
		}
	}
	// A few ratios are no reason to set aside many times.
	enough := func(freedom int) bool {
		return freedom >= thinFreedom || freedom >= leastFreedom && 3*freedom >= len(times)
	}
	switch {
	case enough(byPlan) && 2*byPlan >= byJob, len(planned) > 0 && len(unplanned) == 0:
		s.Basis = BasisPlanned
		s.leaveOut(unplanned, "without a planned time above 0")
		return [][]record{planned}
	case enough(byJob):
		s.Basis = BasisOwnMean
		s.leaveOut(single, "the only time of its job")
		return recurring
	}
	s.Basis = BasisRaw
	if len(times) == 0 {
		return nil
	}
	return [][]record{times}
}

// groupByJob gives each time without a job a group of its own.
func groupByJob(times []record) (groups [][]record) {
	index := map[string]int{}
	for _, t := range times {
		job := nameKey(t.Job)
		i, seen := index[job]
		if !seen || job == "" {
			i, index[job] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], t)
	}
	return groups
}

func (b Basis) values(times []record) []float64 {
	values := make([]float64, len(times))
	for i, t := range times {
		values[i] = t.Actual
		if b == BasisPlanned {
			values[i] /= t.Planned
		}
	}
	return values
}
