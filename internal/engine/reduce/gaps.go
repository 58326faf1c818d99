package reduce

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// movesTime says that the rules are the same at every moment, so that time can be moved. In a real
// shop a late start cannot, as a running job goes on at its machine's speed, and through its waits.
func movesTime(m *model.Model, o Options) bool {
	return m.Uses.Within(model.TextbookShop) || o.Start == 0 && m.Uses.Within(model.TextbookShop|model.RealShop&^model.MachineHours)
}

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
func closeGaps(m *model.Model, z sizes, o Options) *model.Model {
	if !movesTime(m, o) {
		return heldBack(m, o.Start)
	}
	a := newAxis(m, z, o)
	if a.origin == 0 && a.cuts == nil {
		return m
	}
	return m.Edit(func(out *model.Model) {
		for c, machine := range m.Machines {
			out.Machines[c].Free = max(a.at(machine.Free), 0)
		}
		for j, release := range m.Releases {
			out.Releases[j], out.Due[j] = a.move(o.asSearched(release)), a.at(m.Due[j])
		}
		for _, r := range m.Running {
			out.Operations[r.Operation].Time = axis{origin: a.origin}.move(o.asSearched(m.Operations[r.Operation].Time))
		}
	})
}

// heldBack makes the start time 0 without moving any time, which is right under every rule.
func heldBack(m *model.Model, start float64) *model.Model {
	if start == 0 {
		return m
	}
	return m.Edit(func(out *model.Model) { out.Origin = start })
}

// asSearched returns a time as the search sees it.
func (o Options) asSearched(t model.Time) model.Time {
	if o.AtMeans {
		t.Law = fixed
	}
	return t
}

// settlingFeatures holds those whose effects on a start Settled knows.
const settlingFeatures = model.TextbookShop | model.RealShop

// Settled returns the moment from which a later start delays the finish by just as much. By then every job has nearly surely
// been released, every machine is free and will not close again, and every running job has left its machine and ended its waits.
// It is +Inf under rules for which no such moment is known.
func Settled(m *model.Model, o Options) float64 {
	if !m.Uses.Within(settlingFeatures) {
		return math.Inf(1)
	}
	moment := m.LastFree()
	for _, release := range m.Releases {
		moment = max(moment, likely(o.asSearched(release)).to)
	}
	for _, r := range m.Running {
		op := &m.Operations[r.Operation]
		factor, _ := op.FactorOn(r.Machine)
		end := m.Machines[r.Machine].Hours.Add(0, factor*likely(o.asSearched(op.Time)).to)
		for _, next := range m.Routes[r.Job][1:] {
			if !m.Operations[next].Wait {
				break
			}
			end += likely(o.asSearched(m.Operations[next].Time)).to
		}
		moment = max(moment, end)
	}
	for _, machine := range m.Machines {
		if machine.Hours != nil {
			moment = max(moment, machine.Hours.Closed[len(machine.Hours.Closed)-1].To)
		}
	}
	return moment
}

func newAxis(m *model.Model, z sizes, o Options) axis {
	// An idle period is long where it is several times all the work, and strains the ticks.
	const spans, typicals = 4, 4096
	a, span := axis{origin: o.Start}, spans*z.span(z.ordinary)
	if o.Start == 0 && max(slices.Max(m.Means.Releases), m.LastFree()) <= span {
		return a
	}
	var events []period
	earliest := math.Inf(1)
	for j := range m.Releases {
		release := likely(o.asSearched(m.Releases[j]))
		events = append(events, release)
		if m.First(int32(j)).Wait {
			earliest = min(earliest, release.from)
		}
		for _, c := range m.First(int32(j)).Machines {
			earliest = min(earliest, max(release.from, m.Machines[c].Free))
		}
	}
	for _, machine := range m.Machines {
		events = append(events, period{machine.Free, machine.Free})
	}
	// The first setups may be done ahead of the first job.
	earliest -= spans * z.ordinary
	if earliest > o.Start+span {
		a.origin = earliest
	}
	slices.SortFunc(events, func(p, q period) int { return cmp.Compare(p.from, q.from) })
	kept, last := max(span, typicals*z.typical), a.origin
	for _, event := range events {
		cut := period{last + kept, event.from - kept}
		// With earliness, the place of a due date within the period decides on which side of it the job belongs.
		holdsDue := func(due float64) bool { return cut.from < due && due < cut.to }
		if cut.from < cut.to && !(o.Irregular && slices.ContainsFunc(m.Due, holdsDue)) {
			a.cuts = append(a.cuts, cut)
		}
		last = max(last, event.to)
	}
	return a
}

// quantiles is the number of values that stand for a law that has been moved.
const quantiles = 512

// likely returns the period in which a time nearly always falls.
func likely(t model.Time) period {
	d, err := t.Law.At(t.Mean)
	if err != nil {
		return period{t.Mean, t.Mean}
	}
	return period{d.Quantile(0.5 / quantiles), d.Quantile(1 - 0.5/quantiles)}
}

var fixed = dist.MustParse("fixed")

// move returns an uncertain moment on the axis. What has passed is 0.
func (a axis) move(t model.Time) model.Time {
	atMean := model.Time{Mean: max(a.at(t.Mean), 0), Law: fixed}
	d, err := t.Law.At(t.Mean)
	switch reach := likely(t); {
	case err != nil || reach.from == reach.to || reach.to <= a.origin:
		return atMean
	case a.at(t.Mean) == t.Mean:
		return t
	}
	values := make([]float64, quantiles)
	for i := range values {
		values[i] = max(a.at(d.Quantile((float64(i)+0.5)/quantiles)), 0)
	}
	law, err := dist.Empirical(values)
	if err != nil {
		return atMean
	}
	mean, _ := law.Mean()
	return model.Time{Mean: mean, Law: law}
}

// Moments returns the function that takes a moment of the reduced model back to the model itself.
func Moments(m *model.Model, o Options) func(float64) float64 {
	var a axis
	if movesTime(m, o) {
		a = newAxis(m, sizesOf(m), o)
	}
	return func(place float64) float64 {
		moment := place + a.origin
		for _, cut := range a.cuts {
			if moment > cut.from {
				moment += cut.to - cut.from
			}
		}
		return moment
	}
}

// Places is the reverse of Moments. A moment before the reduced model's time 0 has a place below 0.
func Places(m *model.Model, o Options) func(float64) float64 {
	if !movesTime(m, o) {
		return axis{}.at
	}
	return newAxis(m, sizesOf(m), o).at
}
