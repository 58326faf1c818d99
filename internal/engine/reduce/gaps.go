package reduce

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// period is a stretch of time.
type period struct{ from, to float64 }

// axis moves time 0 to an origin, and cuts out periods in which nothing can happen.
type axis struct {
	origin float64
	cuts   []period
}

// at returns the new place of a moment. One before the origin is negative.
func (a axis) at(moment float64) float64 {
	place := moment - a.origin
	for _, cut := range a.cuts {
		place -= min(max(moment, cut.from), cut.to) - cut.from
	}
	return place
}

// closeGaps makes the start time 0, and shortens the long idle periods before far
// releases and machines that are busy for long.
func closeGaps(s *shop.Shop, m *model.Model, z sizes, o Options) *shop.Shop {
	a := newAxis(s, m, z, o)
	if a.origin == 0 && a.cuts == nil {
		return s
	}
	out := editable(s)
	for k := range out.Stages {
		busy := slices.Clone(out.Stages[k].BusyUntil)
		for i := range busy {
			busy[i] = max(a.at(busy[i]), 0)
		}
		out.Stages[k].BusyUntil = busy
	}
	for j := range out.Jobs {
		job := &out.Jobs[j]
		job.Release, job.ReleaseLaw = a.move(job.Release, o.releaseLaw(s, j))
		if job.Due != nil {
			job.Due = new(a.at(*job.Due))
		}
	}
	for _, r := range m.Running {
		operations := slices.Clone(out.Jobs[r.Job].Operations)
		op := &operations[r.Stage]
		op.Mean, op.Law = axis{origin: a.origin}.move(op.Mean, o.runningLaw(s, r))
		out.Jobs[r.Job].Operations = operations
	}
	return out
}

func (o Options) releaseLaw(s *shop.Shop, job int) dist.Law {
	if o.AtMeans {
		return fixed
	}
	return s.Jobs[job].ReleaseLaw.Or(s.Laws.Releases)
}

func (o Options) runningLaw(s *shop.Shop, r model.Running) dist.Law {
	if o.AtMeans {
		return fixed
	}
	return s.Jobs[r.Job].Operations[r.Stage].Law.Or(s.Stages[r.Stage].Law).Or(s.Laws.Times)
}

// LastArrival returns the moment by which every job has nearly surely been released, every
// busy machine is free and every running job has left its machine. From then on, a
// later start delays the finish by just as much.
func LastArrival(s *shop.Shop, m *model.Model, o Options) float64 {
	moment := slices.Max(slices.Concat(m.Free...))
	for j, job := range s.Jobs {
		moment = max(moment, likely(job.Release, o.releaseLaw(s, j)).to)
	}
	for _, r := range m.Running {
		moment = max(moment, likely(s.Jobs[r.Job].Operations[r.Stage].Mean, o.runningLaw(s, r)).to)
	}
	return moment
}

func newAxis(s *shop.Shop, m *model.Model, z sizes, o Options) axis {
	// An idle period is long where it is several times all the work, and strains the ticks.
	const spans, typicals = 4, 4096
	a, span := axis{origin: o.Start}, spans*z.span(z.ordinary)
	if o.Start == 0 && max(slices.Max(m.Means.Releases), slices.Max(slices.Concat(m.Free...))) <= span {
		return a
	}
	var events []period
	earliest := math.Inf(1)
	for j, job := range s.Jobs {
		release := likely(job.Release, o.releaseLaw(s, j))
		events, earliest = append(events, release), min(earliest, max(release.from, slices.Min(m.Free[m.FirstStage(j)])))
	}
	for _, free := range slices.Concat(m.Free...) {
		events = append(events, period{free, free})
	}
	// The first setups may be done ahead of the first job.
	if earliest -= spans * z.ordinary; earliest > o.Start+span {
		a.origin = earliest
	}
	slices.SortFunc(events, func(p, q period) int { return cmp.Compare(p.from, q.from) })
	kept, last := max(span, typicals*z.typical), a.origin
	for _, event := range events {
		cut := period{last + kept, event.from - kept}
		// With earliness, the place of a due date within the period decides on which side of it the job belongs.
		holdsDue := func(due float64) bool { return cut.from < due && due < cut.to }
		if cut.from < cut.to && !(o.Earliness && slices.ContainsFunc(m.Due, holdsDue)) {
			a.cuts = append(a.cuts, cut)
		}
		last = max(last, event.to)
	}
	return a
}

// quantiles is the number of values that stand for a law that has been moved.
const quantiles = 512

// likely returns the period in which a time nearly always falls.
func likely(mean float64, law dist.Law) period {
	d, err := law.At(mean)
	if err != nil {
		return period{mean, mean}
	}
	return period{d.Quantile(0.5 / quantiles), d.Quantile(1 - 0.5/quantiles)}
}

var fixed = dist.MustParse("fixed")

// move returns the mean and the law of an uncertain moment on the axis. What has passed is 0.
func (a axis) move(mean float64, law dist.Law) (float64, dist.Law) {
	d, err := law.At(mean)
	switch reach := likely(mean, law); {
	case err != nil || reach.from == reach.to || reach.to <= a.origin:
		return max(a.at(mean), 0), fixed
	case a.at(mean) == mean:
		return mean, law
	}
	values := make([]float64, quantiles)
	for i := range values {
		values[i] = max(a.at(d.Quantile((float64(i)+0.5)/quantiles)), 0)
	}
	if law, err = dist.Empirical(values); err != nil {
		return max(a.at(mean), 0), fixed
	}
	mean, _ = law.Mean()
	return mean, law
}
