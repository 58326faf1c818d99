// Package shoptest makes random valid shops for tests.
package shoptest

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// Features says what a random shop may have. The zero value gives a
// permutation flow shop with fixed, whole times from 1 to 99.
type Features struct {
	Parallel bool // up to 4 machines at a stage
	Skips    bool // jobs skip stages, but never all
	Zeros    bool // times of 0
	Releases bool
	Busy     bool // machines that start busy
	Due      bool // the first job and most others have a due date
	Weights  bool
	Setups   bool // by job or by family, at one stage or more
	NeedJob  bool // with Setups: some of them wait for the job
	Levels   bool // importance levels, at times with tables of penalties
	Laws     bool // laws on the shop, stages, setups, releases and operations
	Decimals bool // times in hundredths
}

// RandomFeatures turns each feature on with probability one half.
func RandomFeatures(r *rand.Rand) Features {
	var f Features
	for _, on := range []*bool{
		&f.Parallel, &f.Skips, &f.Zeros, &f.Releases, &f.Busy, &f.Due,
		&f.Weights, &f.Setups, &f.NeedJob, &f.Levels, &f.Laws, &f.Decimals,
	} {
		*on = r.IntN(2) == 0
	}
	return f
}

// Random returns a valid shop with default names. It needs at least one job
// and one stage.
func Random(r *rand.Rand, jobs, stages int, f Features) *shop.Shop {
	m := maker{r: r, Features: f, horizon: 50 * (jobs + stages)}
	s := &shop.Shop{Jobs: make([]shop.Job, jobs), Stages: make([]shop.Stage, stages)}
	for j := range s.Jobs {
		s.Jobs[j] = m.job(stages, j == 0)
	}
	for k := range s.Stages {
		s.Stages[k] = m.stage()
	}
	if f.Setups {
		m.addSetups(s)
	}
	if f.Levels {
		s.Customers = m.importance(s, func(j *shop.Job) *int { return &j.Customer })
		s.Products = m.importance(s, func(j *shop.Job) *int { return &j.Product })
	}
	s.Laws.Times = m.law(1)
	if f.Releases {
		s.Laws.Releases = m.law(2)
	}
	return s
}

type maker struct {
	Features
	r       *rand.Rand
	horizon int // about the makespan
}

func (m maker) oneIn(n int) bool { return m.r.IntN(n) == 0 }

// time returns a number from 1 to most.
func (m maker) time(most int) float64 {
	if m.Decimals {
		return float64(100+m.r.IntN(100*(most-1)+1)) / 100
	}
	return float64(1 + m.r.IntN(most))
}

func (m maker) job(stages int, first bool) shop.Job {
	job := shop.Job{Operations: make([]shop.Operation, stages)}
	visited := m.r.IntN(stages)
	for k := range job.Operations {
		switch {
		case m.Skips && k != visited && m.oneIn(4):
			job.Operations[k].Skip = true
		case m.Zeros && m.oneIn(6):
		default:
			job.Operations[k] = m.operation()
		}
	}
	if m.Releases && !m.oneIn(4) {
		job.Release, job.ReleaseLaw = m.time(m.horizon/2), m.law(4)
	}
	if m.Due && (first || !m.oneIn(5)) {
		job.Due = new(m.time(m.horizon))
	}
	if m.Weights && (first || !m.oneIn(5)) {
		job.Weight = new(m.time(9))
	}
	return job
}

// operation picks three-point and empirical laws whose mean is the time drawn,
// so that whole times stay whole.
func (m maker) operation() shop.Operation {
	op := shop.Operation{Mean: m.time(99), Law: m.law(6)}
	if !m.Laws || op.Mean < 4 || !m.oneIn(8) {
		return op
	}
	t, d := op.Mean, math.Floor(op.Mean/4)
	op.Law = dist.MustParse([]string{
		fmt.Sprintf("pert:min=%v,likely=%v,max=%v", t-2*d, t-d, t+6*d),
		fmt.Sprintf("triangular:min=%v,likely=%v,max=%v", t-2*d, t-d, t+3*d),
		fmt.Sprintf("empirical:%v,%v,%v", t-2*d, t-d, t+3*d),
	}[m.r.IntN(3)])
	op.Mean, _ = op.Law.Mean()
	return op
}

// laws all fit any mean of 1 or more.
var laws = []string{
	"lognormal:cv=0.25", "lognormal:cv=0.6", "lognormal:vmr=2", "lognormal:sd=1.5", "exponential",
	"uniform:cv=0.3", "uniform:sd=0.5", "triangular:cv=0.2", "gamma:cv=0.5", "gamma:vmr=1",
	"weibull:cv=0.4", "normal:cv=0.3", "fixed",
}

// law returns a law one time in n, and otherwise the zero law. The law that is
// always given is never fixed, so that a shop with laws is uncertain.
func (m maker) law(n int) dist.Law {
	switch {
	case !m.Laws || !m.oneIn(n):
		return dist.Law{}
	case n == 1:
		return dist.MustParse(laws[m.r.IntN(len(laws)-1)])
	}
	return dist.MustParse(laws[m.r.IntN(len(laws))])
}

func (m maker) stage() shop.Stage {
	stage := shop.Stage{Law: m.law(3)}
	if m.Parallel {
		stage.Machines = 1 + m.r.IntN(4)
	}
	if m.Busy && !m.oneIn(3) {
		stage.BusyUntil = m.times(1+m.r.IntN(model.MachineCount(stage)), 200)
	}
	return stage
}

// times returns n numbers up to most, about one in eight of them 0.
func (m maker) times(n, most int) []float64 {
	row := make([]float64, n)
	for i := range row {
		if !m.oneIn(8) {
			row[i] = m.time(most)
		}
	}
	return row
}

func (m maker) addSetups(s *shop.Shop) {
	families := []string{"red", "green", "blue", "white"}[:2+m.r.IntN(3)]
	for j := range s.Jobs {
		s.Jobs[j].Family = families[m.r.IntN(len(families))]
	}
	s.Laws.Setups = m.law(2)
	sure := m.r.IntN(len(s.Stages))
	for k := range s.Stages {
		if k != sure && m.oneIn(3) {
			continue
		}
		u, n := &shop.Setups{NeedJob: m.NeedJob && (k == sure || m.oneIn(2)), Law: m.law(3)}, len(s.Jobs)
		if m.oneIn(2) {
			// Each stage lists the families in its own order.
			for _, i := range m.r.Perm(len(families)) {
				u.Families = append(u.Families, families[i])
			}
			n = len(families)
		}
		for range n {
			u.Times = append(u.Times, m.times(n, 49))
		}
		if m.oneIn(2) {
			u.First = m.times(n, 49)
		}
		s.Stages[k].Setups = u
	}
}

func (m maker) importance(s *shop.Shop, level func(*shop.Job) *int) shop.Importance {
	var im shop.Importance
	levels := 5
	if m.oneIn(2) {
		levels = 2 + m.r.IntN(5)
		im.Levels = levels
	}
	for j := range s.Jobs {
		if j == 0 || !m.oneIn(6) {
			*level(&s.Jobs[j]) = 1 + m.r.IntN(levels)
		}
	}
	if m.oneIn(3) {
		for range levels {
			im.Penalties = append(im.Penalties, m.times(len(s.Jobs), 20))
		}
	}
	return im
}
