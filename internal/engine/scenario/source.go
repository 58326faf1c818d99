// Package scenario draws outcomes of a shop's uncertain times: stratified banks
// in vector lanes to search and select on, and exact independent draws to report on.
package scenario

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// Stream names one use of random numbers. Streams share no draws, so a figure
// from one is not biased by a choice made on another.
type Stream uint64

// The streams.
const (
	Search Stream = iota + 1 // scenarios that moves are scored on
	Select                   // scenarios that choose among finalists
	Report                   // scenarios behind every figure shown
	Moves                    // a search's own random choices
)

// Seed is the root of some random numbers.
type Seed uint64

// NewSeed returns the seed of a stream.
func NewSeed(seed uint64, stream Stream) Seed { return Seed(mix(seed)).Child(int(stream)) }

// Child returns the i-th of any number of independent seeds.
func (s Seed) Child(i int) Seed { return Seed(mix(uint64(s) ^ mix(uint64(i)))) }

// Rand returns a generator that starts from the seed.
func (s Seed) Rand() *rand.Rand { return rand.New(rand.NewPCG(uint64(s), mix(uint64(s)))) }

// mix is one step of SplitMix64 (Steele, Lea and Flood 2014).
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Source knows the law of every time in a shop. It is safe for concurrent use.
type Source struct {
	Model *model.Model

	// means is indexed by cell. A cell is an operation or, after those, a job's release.
	means []float64
	// groups holds the uncertain cells.
	groups     []group
	lognormals lognormals
	// setupLaws has an entry for each stage, which is the zero law where no setup takes time.
	setupLaws []dist.Law
	// atStage lists each stage's operations, where it has breakdowns or uncertain setups.
	atStage [][]int32
	// failing says that some stage has breakdowns.
	failing bool
	fixed   bool
	price   float64

	shapes                     shapeCache
	fixedLevels, sampledLevels func() *levels
	// Rows returns where the lanes for lists have each machine's times.
	Rows        func() *Rows
	exactSetups func() []kernel.Changeovers[float64]
}

// group is the cells whose times are multiples of draws from one distribution.
type group struct {
	law   string
	dist  dist.Distribution
	cells []int32
}

// NewSource prepares the drawing of a model's times.
func NewSource(m *model.Model) *Source {
	src := &Source{
		Model: m, means: slices.Concat(m.Means.Times, m.Means.Releases),
		setupLaws: make([]dist.Law, m.Stages), atStage: make([][]int32, m.Stages),
		shapes: shapeCache{known: map[shapeKey]*shape{}, repaired: map[repairKey]*shape{}},
	}
	grouper := grouper{src, map[dist.Law]string{}, map[groupKey]int{}}
	for j, route := range m.Routes {
		for _, op := range route {
			grouper.add(int(op), m.Operations[op].Law)
		}
		grouper.add(len(m.Operations)+j, m.Releases[j].Law)
	}
	src.lognormals = src.findLognormals()
	src.failing = slices.ContainsFunc(m.Breakdowns, func(b *model.Breakdowns) bool { return b != nil })
	src.fixed, src.price = len(src.groups) == 0 && !src.failing, src.drawPrice()
	for k, setups := range m.Setups {
		if anySetup(setups) {
			src.setupLaws[k] = setups.Law
			src.fixed = src.fixed && setups.Law.IsFixed()
		}
	}
	for i := range m.Operations {
		if k := m.Operations[i].Stage; src.isWork(int32(i)) && (m.Breakdowns[k] != nil || !src.setupLaws[k].IsFixed()) {
			src.atStage[k] = append(src.atStage[k], int32(i))
		}
	}
	src.fixedLevels = sync.OnceValue(func() *levels { return newLevels(m, make([]dist.Law, m.Stages), maxFixedLevels) })
	src.sampledLevels = sync.OnceValue(func() *levels { return newLevels(m, src.setupLaws, maxSampledLevels) })
	src.Rows = sync.OnceValue(func() *Rows { return newRows(m) })
	src.exactSetups = sync.OnceValue(func() []kernel.Changeovers[float64] {
		return changeovers(m, func(mean float64) float64 { return mean })
	})
	return src
}

// isWork says that a cell is a processing time, and no wait or release.
func (src *Source) isWork(cell int32) bool {
	return int(cell) < len(src.Model.Operations) && !src.Model.Operations[cell].Wait
}

// Fixed says that no time is uncertain.
func (src *Source) Fixed() bool { return src.fixed }

type groupKey struct {
	law  string
	mean float64
}

// grouper goes by a law's text, so that a shop draws the same however it was built.
type grouper struct {
	src   *Source
	texts map[dist.Law]string
	index map[groupKey]int
}

func (g *grouper) add(cell int, law dist.Law) {
	src := g.src
	if law.IsFixed() || src.means[cell] == 0 {
		return
	}
	if _, known := g.texts[law]; !known {
		g.texts[law] = law.String()
	}
	key := groupKey{g.texts[law], src.means[cell]}
	if law.Scales() {
		key.mean = 1
	}
	i, known := g.index[key]
	if !known {
		i = len(src.groups)
		g.index[key] = i
		src.groups = append(src.groups, group{law: key.law, dist: at(law, key.mean)})
	}
	src.groups[i].cells = append(src.groups[i].cells, int32(cell))
}

// at is Law.At for a mean that the shop's validation has let through.
func at(law dist.Law, mean float64) dist.Distribution {
	d, err := law.At(mean)
	if err != nil {
		d, _ = dist.Law{}.At(mean)
	}
	return d
}

// Spread returns the standard deviation of a typical time over its mean: the sum
// of the standard deviations of all times over that of the processing times.
func (src *Source) Spread() float64 {
	m, sds, means := src.Model, 0.0, 0.0
	for _, g := range src.groups {
		for _, cell := range g.cells {
			sds += src.means[cell] * g.dist.SD() / g.dist.Mean()
		}
	}
	for j := range m.Jobs {
		means += m.Work(j)
		for _, op := range m.Routes[j] {
			if b := m.Breakdowns[m.Operations[op].Stage]; b != nil && src.isWork(op) {
				sds += math.Sqrt(repairVariance(b, src.means[op]))
			}
		}
		for k, law := range src.setupLaws {
			if !law.IsFixed() {
				sds += at(law, m.Setups[k].Mean(int32(j), int32((j+1)%m.Jobs))).SD()
			}
		}
	}
	if means == 0 {
		return 1
	}
	return sds / means
}
