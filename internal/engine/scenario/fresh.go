package scenario

import (
	"math/rand/v2"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// Fresh draws scenarios one at a time: independent, in float64, and with their
// whole tails. One goroutine may use it at a time.
type Fresh struct {
	src      *Source
	loops    *kernel.Floats
	scenario model.Scenario
	cells    []float64
	draws    []float64
	pcg      rand.PCG
	rand     *rand.Rand
	seed     Seed
	// pace is each job's common factor, a normal score; nil without correlation.
	pace []float64

	// A job has one setup a stage in any timetable, so all plans share one draw
	// for it. That is a factor on the mean or, where the law's shape depends on
	// the mean, a seed.
	factors   [][]float64
	setupDist []map[float64]dist.Distribution
}

// NewFresh returns a drawer of scenarios.
func (src *Source) NewFresh() *Fresh {
	m, size := src.Model, wholeBlocks(len(src.means))
	f := &Fresh{
		src: src, loops: &kernel.Best().Floats, draws: kernel.MakeFloats(size),
		factors: make([][]float64, m.Stages), setupDist: make([]map[float64]dist.Distribution, m.Stages),
	}
	f.rand = rand.New(&f.pcg)
	if src.correlation > 0 {
		f.pace = make([]float64, m.Jobs)
	}
	f.scenario.Setup = f.setup
	f.use(kernel.MakeFloats(size))
	copy(f.cells, src.means)
	for k, law := range src.setupLaws {
		if law.IsFixed() {
			continue
		}
		f.setupDist[k] = map[float64]dist.Distribution{}
		if law.Scales() {
			f.factors[k] = make([]float64, m.Jobs)
		}
	}
	return f
}

// use makes later draws go to cells, which come in whole blocks and hold the fixed times.
func (f *Fresh) use(cells []float64) {
	operations := f.src.Model.Jobs * f.src.Model.Stages
	f.cells, f.scenario.Times, f.scenario.Releases = cells, cells[:operations], cells[operations:len(f.src.means)]
}

// Draw returns the scenario of that seed. It holds until the next call.
func (f *Fresh) Draw(seed Seed) *model.Scenario {
	f.seed = seed
	f.pcg.Seed(uint64(seed), mix(uint64(seed)))
	for j := range f.pace {
		f.pace[j] = f.rand.NormFloat64()
	}
	if f.src.breakdowns != nil {
		copy(f.cells, f.src.means)
	}
	f.drawLognormals(&f.src.lognormals)
	for _, g := range f.src.lognormals.others {
		f.drawGroup(g)
	}
	f.addRepairs()
	for k, factors := range f.factors {
		if factors != nil {
			f.setupAt(k, 1).Fill(factors, f.rand)
		}
	}
	return &f.scenario
}

func (f *Fresh) drawGroup(g *group) {
	draws, unit := f.draws[:len(g.cells)], 1/g.dist.Mean()
	switch {
	case f.pace != nil:
		f.correlate(g, draws)
	case g.inVectors():
		f.loops.Exponentials(f.draws[:wholeBlocks(len(draws))], f.pcg.Uint64())
		unit = 1
	default:
		g.dist.Fill(draws, f.rand)
	}
	cells, means := f.cells, f.src.means
	for d, cell := range g.cells {
		cells[cell] = means[cell] * unit * draws[d]
	}
}

// Price returns about the nanoseconds that one Draw takes.
func (src *Source) Price() float64 { return src.price }

func (src *Source) drawPrice() (price float64) {
	each := VectorPrice(1.5)
	if src.correlation > 0 {
		each += 2
	}
	price = each * float64(len(src.lognormals.means))
	for _, g := range src.lognormals.others {
		each := 7.0
		switch family := g.family(); {
		case src.correlation > 0 && (family == "gamma" || family == "pert"):
			each = 2000
		case src.correlation > 0:
			each = 70
		case family == "gamma" || family == "pert" || family == "weibull":
			each = 25
		case g.inVectors():
			each = 1 + VectorPrice(1)
		}
		price += 10 + each*float64(len(g.cells))
	}
	for k, law := range src.setupLaws {
		if !law.IsFixed() || src.breakdowns != nil && src.breakdowns[k] != nil {
			price += 40 * float64(src.Model.Jobs)
		}
	}
	return price
}

func (f *Fresh) setup(k int, before, job int32) float64 {
	m := f.src.Model
	mean := m.Setups[k].Mean(before, job)
	switch {
	case f.setupDist[k] == nil || mean == 0:
		return mean
	case f.factors[k] != nil:
		return mean * f.factors[k][job]
	}
	seed := uint64(f.seed.Child(int(job)*m.Stages + k))
	f.pcg.Seed(seed, mix(seed))
	return f.setupAt(k, mean).Draw(f.rand)
}

func (f *Fresh) setupAt(k int, mean float64) dist.Distribution {
	d, known := f.setupDist[k][mean]
	if !known {
		d = at(f.src.setupLaws[k], mean)
		f.setupDist[k][mean] = d
	}
	return d
}
