// Package fit finds the laws of a shop's times from past times, and applies them
// to a shop. docs/history.md describes the method.
package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/internal/maths/stats"
)

const format = "flowcast-fit/1"

// Report holds the fit of each stage. Its JSON form is the format flowcast-fit/1.
type Report struct {
	Format   string   `json:"format"`
	Columns  []Column `json:"columns"`
	Stages   []Stage  `json:"stages"`
	Warnings []string `json:"warnings,omitempty"`
}

// Stage is what the past times of one stage say.
type Stage struct {
	Factory string `json:"factory,omitempty"`
	Name    string `json:"stage"`
	Basis   Basis  `json:"basis"`
	// Used counts the times behind the laws, and LeftOut the others, of which warnings tell.
	Used    int `json:"used"`
	LeftOut int `json:"left_out"`
	// Freedom is Used less one for each mean that had to be estimated.
	Freedom int `json:"degrees_of_freedom"`
	// Bias is the mean of actual ÷ planned, where enough planned times are known.
	Bias *Estimate `json:"bias,omitempty"`
	// Law is the one to use. It is zero where there are too few times.
	Law        dist.Law    `json:"law,omitzero"`
	Candidates []Candidate `json:"candidates,omitempty"`

	empirical dist.Law
	warnings  []string
}

// Estimate is a figure with its 95 % interval.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// Basis says what a past time is compared with.
type Basis string

// The bases, from best to worst.
const (
	Planned Basis = "planned" // its planned time
	OwnMean Basis = "job"     // the mean of the same job's times
	Raw     Basis = "raw"     // the mean of all the stage's times
)

const (
	// leastFreedom is what five times give. With fewer, a law would be a guess.
	leastFreedom = 4
	// thinFreedom is what thirty give.
	thinFreedom = 29
	// leastSpread is the cv below which times count as constant.
	leastSpread = 1e-5
)

// Fit fits each stage of the history, on at most threads cores.
func Fit(h *History, threads int) *Report {
	r := &Report{Format: format, Columns: h.Columns, Stages: make([]Stage, len(h.Stages)), Warnings: slices.Clone(h.Warnings)}
	parallel.Each(threads, len(h.Stages), func(_, k int) { r.Stages[k] = fitStage(h.Stages[k]) })
	for _, s := range r.Stages {
		r.Warnings = append(r.Warnings, s.warnings...)
	}
	return r
}

// Label is the stage's name, after that of any factory.
func (s *Stage) Label() string {
	if s.Factory == "" {
		return s.Name
	}
	return s.Factory + "/" + s.Name
}

func (s *Stage) warn(format string, args ...any) {
	s.warnings = append(s.warnings, s.Label()+": "+fmt.Sprintf(format, args...))
}

func fitStage(past *Past) Stage {
	s := Stage{Factory: past.Factory, Name: past.Stage}
	times := s.usable(past.Times)
	groups := s.chooseBasis(times)
	var data sample
	for _, g := range groups {
		s.Used, s.Freedom = s.Used+len(g), s.Freedom+len(g)-1
		data = append(data, newGroup(s.Basis.values(g)))
	}
	s.LeftOut = len(past.Times) - s.Used
	if s.Freedom < leastFreedom {
		s.warn("too few times to fit a law (%d); it takes %d, and %d for a fair one", s.Used, leastFreedom+1, thinFreedom+1)
		return s
	}
	if s.Basis == Raw {
		s.warn("the times are fitted as they are, so differences in the jobs' sizes count as spread; " +
			"add planned times, or job names that recur or are in the shop")
	}
	s.findBias(times)
	if data.logVariance() < leastSpread*leastSpread {
		s.Law = dist.MustParse("fixed")
		s.empirical = s.Law
		s.warn("the times show no spread, so the law is fixed; check that they are measured and not copied from the plan")
		return s
	}
	s.Candidates = data.rank()
	if len(s.Candidates) == 0 {
		s.warn("the times are too far apart for any law; check their units")
		return s
	}
	best := choose(s.Candidates)
	s.Law = best.Law
	s.empirical, _ = data.empirical(best.CV) // the ratios are finite and above 0
	s.judge(best)
	s.findOutliers(groups)
	return s
}

// usable leaves out the times that cannot be those of an operation.
func (s *Stage) usable(all []Time) (times []Time) {
	var blank, zero, negative []Time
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

func (s *Stage) leaveOut(times []Time, why string) {
	if len(times) == 1 {
		s.warn("1 time is left out (%s): it is %s", rowsOf(times), why)
	} else if len(times) > 1 {
		s.warn("%d times are left out (%s): each is %s", len(times), rowsOf(times), why)
	}
}

func (t Time) unplanned() bool { return !(t.Planned >= smallestTime) }

// chooseBasis takes the best basis that enough times have, and groups them by their mean.
func (s *Stage) chooseBasis(times []Time) [][]Time {
	var planned, unplanned, single []Time
	for _, t := range times {
		if t.unplanned() {
			unplanned = append(unplanned, t)
		} else {
			planned = append(planned, t)
		}
	}
	var recurring [][]Time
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
		s.Basis = Planned
		s.leaveOut(unplanned, "without a planned time above 0")
		return [][]Time{planned}
	case enough(byJob):
		s.Basis = OwnMean
		s.leaveOut(single, "the only time of its job")
		return recurring
	}
	if s.Basis = Raw; len(times) == 0 {
		return nil
	}
	return [][]Time{times}
}

// groupByJob gives each time without a job a group of its own.
func groupByJob(times []Time) (groups [][]Time) {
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

func (b Basis) values(times []Time) []float64 {
	values := make([]float64, len(times))
	for i, t := range times {
		if values[i] = t.Actual; b == Planned {
			values[i] /= t.Planned
		}
	}
	return values
}

func (s *Stage) findBias(times []Time) {
	planned := slices.DeleteFunc(slices.Clone(times), Time.unplanned)
	if len(planned) <= leastFreedom {
		return
	}
	mean := stats.Mean(Planned.values(planned))
	// Rounding keeps float noise from passing for a bias.
	s.Bias = &Estimate{rounded(mean.Value, 9), rounded(max(mean.Low, 0), 9), rounded(mean.High, 9)}
	switch b := s.Bias; {
	case b.absurd():
		s.warn("actual times are %.3g times the planned ones; check that both are in one unit", b.Value)
	case b.Low > 1:
		s.warn("actual times are %.1f %% above the plan (95 %% interval %.1f to %.1f %%)", 100*(b.Value-1), 100*(b.Low-1), 100*(b.High-1))
	case b.High < 1:
		s.warn("actual times are %.1f %% below the plan (95 %% interval %.1f to %.1f %%)", 100*(1-b.Value), 100*(1-b.High), 100*(1-b.Low))
	}
}

// absurd reports whether a bias is likelier to be a slip of the unit, such as days for hours.
func (e *Estimate) absurd() bool { return e.Value > 5 || e.Value < 1.0/5 }
