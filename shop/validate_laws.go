package shop

import (
	"cmp"
	"math"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
)

// extremes keeps the least and the greatest positive mean that share a law.
// A law's cv never rises with the mean, and the cvs that it can have are an
// interval, so a law that fits these two fits all between them.
type extremes [2]struct {
	mean float64
	a, b int // where the mean was found
}

func (e *extremes) add(mean float64, a, b int) {
	if mean > 0 && (e[0].mean == 0 || mean < e[0].mean) {
		e[0].mean, e[0].a, e[0].b = mean, a, b
	}
	if mean > e[1].mean {
		e[1].mean, e[1].a, e[1].b = mean, a, b
	}
}

// addOrCheck checks a time that has a law of its own, and adds any other.
func (e *extremes) addOrCheck(own dist.Law, mean float64, a, b int) error {
	if !own.IsZero() {
		return fitsOwn(own, mean)
	}
	e.add(mean, a, b)
	return nil
}

func (e *extremes) check(law dist.Law, place func(a, b int, err error) error) error {
	for _, x := range e {
		if err := fits(law, x.mean); err != nil {
			return place(x.a, x.b, err)
		}
	}
	return nil
}

func fits(law dist.Law, mean float64) error {
	if mean == 0 || law.IsZero() {
		return law.Validate()
	}
	_, err := law.At(mean)
	return err
}

// fitsOwn checks a law that was given for one time alone.
func fitsOwn(law dist.Law, mean float64) error {
	// The margin allows for a mean that was worked out in another order.
	if own, ok := law.Mean(); ok && math.Abs(own-mean) > 1e-9*own {
		return problem.New(problem.Conflict, "",
			"the time is %v, but the law %v has the mean %v: make the time equal that", mean, law, own)
	}
	return fits(law, mean)
}

// check refuses a law that was made with bad numbers, even where no time takes it.
func (l Laws) check() error {
	return cmp.Or(
		problem.InField("laws.times", l.Times.Validate()),
		problem.InField("laws.setups", l.Setups.Validate()),
		problem.InField("laws.releases", l.Releases.Validate()),
		problem.InField("laws.waits", l.Waits.Validate()),
	)
}

// drawnAt returns the mean at which the step's law is drawn.
func (st *Step) drawnAt() float64 {
	if _, own := st.Law.Mean(); own {
		return st.Mean
	}
	return st.longest()
}

// checkLaws refuses a law that cannot have the mean of a time that takes it.
func (s *Shop) checkLaws(stages map[string]int) error {
	times, waits := make([]extremes, len(s.Stages)), make([]extremes, len(s.Stages))
	atWait := func(j, i int, err error) error {
		return s.atOperation(j, i, problem.New("", "", "the wait after it: %w", err))
	}
	var releases extremes
	atRelease := func(j, _ int, err error) error {
		return problem.New("", "job.release", "job %q, release: %w", s.JobName(j), err)
	}
	for j := range s.Jobs {
		job := &s.Jobs[j]
		if err := releases.addOrCheck(job.ReleaseLaw, job.Release, j, 0); err != nil {
			return atRelease(j, 0, err)
		}
		for v := range job.visits(stages) {
			if err := times[v.stage].addOrCheck(v.Law, v.drawnAt(), j, v.index); err != nil {
				return s.atOperation(j, v.index, err)
			}
			if err := waits[v.stage].addOrCheck(v.WaitLaw, *cmp.Or(v.Wait, &s.Stages[v.stage].Wait), j, v.index); err != nil {
				return atWait(j, v.index, err)
			}
		}
	}
	for k := range s.Stages {
		stage, usual := &s.Stages[k], s.Laws.Times
		if stage.NoMachine {
			usual = s.Laws.Waits
		}
		err := cmp.Or(times[k].check(stage.Law.Or(usual), s.atOperation), waits[k].check(stage.WaitLaw.Or(s.Laws.Waits), atWait))
		if err != nil {
			return err
		}
		if err := s.checkSetupLaw(k); err != nil {
			return err
		}
	}
	return releases.check(s.Laws.Releases, atRelease)
}

func (s *Shop) checkSetupLaw(k int) error {
	u := s.Stages[k].Setups
	if u == nil {
		return nil
	}
	var e extremes
	for a, row := range u.Times {
		for b, t := range row {
			e.add(t, a, b)
		}
	}
	for b, t := range u.First {
		e.add(t, noJob, b)
	}
	return e.check(u.Law.Or(s.Laws.Setups), func(a, b int, err error) error {
		return problem.New("", "setups.times", "stage %q, %s: %w", s.StageName(k), s.setupName(u, a, b), err)
	})
}
