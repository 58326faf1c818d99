package scenario

import (
	"math/rand/v2"
	"slices"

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
	// jobFactors is each job's common factor, a normal score; nil without correlation.
	jobFactors []float64

	// An operation has one setup in any timetable, so all plans share one draw for it. That is
	// its entry in setupFactors, which multiplies the mean, or a seed where the law's shape depends on the mean.
	setupFactors []float64
	// setupDist keeps the distributions of each stage's setups by their means. It is nil where they are fixed.
	setupDist []map[float64]dist.Distribution
}

// NewFresh returns a Fresh for the source.
func (src *Source) NewFresh() *Fresh {
	m, size := src.Model, wholeBlocks(len(src.means))
	f := &Fresh{
		src: src, loops: &kernel.Best().Floats, draws: kernel.MakeFloats(size),
		setupDist: make([]map[float64]dist.Distribution, m.Stages),
	}
	f.rand = rand.New(&f.pcg)
	if src.Model.Correlation > 0 {
		f.jobFactors = make([]float64, m.Jobs)
	}
	f.scenario.Setup = f.setup
	f.use(kernel.MakeFloats(size))
	copy(f.cells, src.means)
	for k, law := range src.setupLaws {
		if law.IsFixed() {
			continue
		}
		f.setupDist[k] = map[float64]dist.Distribution{}
		if f.setupFactors == nil {
			f.setupFactors = slices.Repeat([]float64{1}, len(m.Operations))
		}
	}
	return f
}

// use makes later draws go to cells, which come in whole blocks and hold the fixed times.
func (f *Fresh) use(cells []float64) {
	operations := len(f.src.Model.Operations)
	f.cells, f.scenario.Times, f.scenario.Releases = cells, cells[:operations], cells[operations:len(f.src.means)]
}

// Draw returns the scenario of that seed. It holds until the next call.
func (f *Fresh) Draw(seed Seed) *model.Scenario {
	f.seed = seed
	f.pcg.Seed(uint64(seed), mix(uint64(seed)))
	for j := range f.jobFactors {
		f.jobFactors[j] = f.rand.NormFloat64()
	}
	if f.src.failing {
		copy(f.cells, f.src.means)
	}
	f.drawLognormals(&f.src.lognormals)
	for _, g := range f.src.lognormals.others {
		f.drawGroup(g)
	}
	f.addRepairs()
	for k, law := range f.src.setupLaws {
		if f.setupDist[k] != nil && law.Scales() {
			factors := f.draws[:len(f.src.atStage[k])]
			f.setupAt(k, 1).Fill(factors, f.rand)
			for i, op := range f.src.atStage[k] {
				f.setupFactors[op] = factors[i]
			}
		}
	}
	return &f.scenario
}

func (f *Fresh) drawGroup(g *group) {
	draws, unit := f.draws[:len(g.cells)], 1/g.dist.Mean()
	switch {
	case f.jobFactors != nil:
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

// Price returns about the nanoseconds that one Draw takes, setups aside.
func (src *Source) Price() float64 { return src.price }

func (src *Source) drawPrice() (price float64) {
	each := VectorPrice(1.5)
	if src.Model.Correlation > 0 {
		each += 2
	}
	price = each * float64(len(src.lognormals.means))
	for _, g := range src.lognormals.others {
		each := 7.0
		switch family := g.family(); {
		case src.Model.Correlation > 0 && (family == "gamma" || family == "pert"):
			each = 2000
		case src.Model.Correlation > 0:
			each = 70
		case family == "gamma" || family == "pert" || family == "weibull":
			each = 25
		case g.inVectors():
			each = 1 + VectorPrice(1)
		}
		price += 10 + each*float64(len(g.cells))
	}
	for _, b := range src.Model.Breakdowns {
		if b != nil {
			price += 40 * float64(src.Model.Jobs)
		}
	}
	return price
}

func (f *Fresh) setup(before, operation int32) float64 {
	op := &f.src.Model.Operations[operation]
	k := int(op.Stage)
	mean := f.src.Model.Setups[k].Mean(before, op.Job)
	switch {
	case f.setupDist[k] == nil || mean == 0:
		return mean
	case f.src.setupLaws[k].Scales():
		return mean * f.setupFactors[operation]
	}
	seed := uint64(f.seed.Child(int(operation)))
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
