package history

import (
	"runtime"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

const format = "flowcast-fit/1"

// Fit holds the laws that were fitted to a history. Its JSON form is the format flowcast-fit/1.
type Fit struct {
	Format string `json:"format"`
	// Columns gives the role in which each column of the file was read.
	Columns []Column `json:"columns"`
	// Stages are in the order of the file.
	Stages []Stage `json:"stages"`
	// Warnings tell of times that were left out, and of laws that deserve little trust.
	Warnings []string `json:"warnings,omitempty"`
	// PlannedByShop counts the past times whose planned time came from [FitOptions.Shop].
	PlannedByShop int `json:"-"`

	problems []error
}

// Problems returns the warnings of [History.Fit] as errors, from which flowcast.ProblemOf gives their codes, places and fields.
func (f *Fit) Problems() []error {
	if f == nil {
		return nil
	}
	return slices.Clone(f.problems)
}

// Stage is what the past times of one stage say.
type Stage struct {
	// Factory is there when the history has a column for it.
	Factory string `json:"factory,omitempty"`
	Name    string `json:"stage"`
	Basis   Basis  `json:"basis"`
	// Used counts the times behind the laws.
	Used int `json:"used"`
	// LeftOut counts the other times, of which warnings tell.
	LeftOut int `json:"left_out"`
	// Freedom is Used less one for each mean that had to be estimated.
	Freedom int `json:"degrees_of_freedom"`
	// Bias is the mean of actual ÷ planned, where enough planned times are known.
	Bias *Estimate `json:"bias,omitempty"`
	// Law is the one to use. It is zero where there are too few times.
	Law dist.Law `json:"law,omitzero"`
	// Candidates are the laws that can have given the times, least AIC first.
	Candidates []Candidate `json:"candidates,omitempty"`

	empirical dist.Law
	warnings  []error
}

// Estimate is a figure with its 95 % interval.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

const (
	// leastFreedom is what five times give. With fewer, a law would be a guess.
	leastFreedom = 4
	// thinFreedom is what thirty give.
	thinFreedom = 29
	// leastSpread is the cv below which times count as constant.
	leastSpread = 1e-5
)

// FitOptions say how to fit a history. The zero value does for most.
type FitOptions struct {
	// Shop gives the planned times that the history lacks, from its jobs of the same name. It may be nil.
	Shop *shop.Shop
	// Threads is the most cores to use; 0 means all.
	Threads int
}

// Fit fits the laws to each stage's times, and ranks them.
func (h *History) Fit(o FitOptions) (*Fit, error) {
	if h == nil || len(h.stages) == 0 {
		return nil, problem.New(problem.Missing, "history", "there are no past times; give those from Read or Decode")
	}
	f, stages := &Fit{Format: format, Columns: slices.Clone(h.columns), Stages: make([]Stage, len(h.stages))}, h.stages
	var unsettled [][]string
	if o.Shop != nil {
		if err := checkShape(o.Shop); err != nil {
			return nil, err
		}
		stages, f.PlannedByShop, unsettled = h.plannedBy(o.Shop)
	}
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	parallel.Each(o.Threads, len(stages), func(_, k int) { f.Stages[k] = fitStage(stages[k]) })
	for k, jobs := range unsettled {
		if jobs != nil {
			f.Stages[k].warn(`the shop gives no planned time for %s, as it differs by machine or by visit; add a column "planned", `+
				"or those differences count as spread and the bias leaves these jobs out", list(jobs))
		}
	}
	f.problems = slices.Clone(h.warnings)
	for _, s := range f.Stages {
		f.problems = append(f.problems, s.warnings...)
	}
	f.Warnings = problem.WordAll(f.problems, problem.Setting.String)
	return f, nil
}

// Label is the stage's name, after that of any factory.
func (s *Stage) Label() string {
	if s.Factory == "" {
		return s.Name
	}
	return s.Factory + "/" + s.Name
}

func (s *Stage) warn(format string, args ...any) {
	s.warnings = append(s.warnings, problem.Phrase("%s: %v", s.Label(), problem.Phrase(format, args...)))
}

func fitStage(past *stageTimes) Stage {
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
	if s.Basis == BasisRaw {
		s.warn("the times are fitted as they are, so differences in the jobs' sizes count as spread; " +
			"add planned times, or job names that recur or are in the shop")
	}
	s.findBias(times)
	if data.logVariance() < leastSpread*leastSpread {
		s.Law = dist.Fixed()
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
	s.checkFit(best)
	s.findOutliers(groups)
	return s
}

func (s *Stage) findBias(times []record) {
	planned := slices.DeleteFunc(slices.Clone(times), record.unplanned)
	if len(planned) <= leastFreedom {
		return
	}
	mean := stats.Mean(BasisPlanned.values(planned))
	// Rounding keeps float noise from passing for a bias.
	s.Bias = &Estimate{rounded(mean.Value, 9), rounded(max(mean.Low, 0), 9), rounded(mean.High, 9)}
	switch b := s.Bias; {
	case b.implausible():
		s.warn("actual times are %.3g times the planned ones; check that both are in one unit", b.Value)
	case b.Low > 1:
		s.warn("actual times are %.1f %% above the plan (95 %% interval %.1f to %.1f %%)",
			100*(b.Value-1), 100*(b.Low-1), 100*(b.High-1))
	case b.High < 1:
		s.warn("actual times are %.1f %% below the plan (95 %% interval %.1f to %.1f %%)",
			100*(1-b.Value), 100*(1-b.High), 100*(1-b.Low))
	}
}

// implausible reports whether a bias is likelier to be a slip of the unit, such as days for hours.
func (e *Estimate) implausible() bool { return e.Value > 5 || e.Value < 1.0/5 }
