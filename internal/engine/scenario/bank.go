package scenario

import (
	"errors"
	"math"
	"math/bits"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// The features for which scale.go proves that no order overflows a lane.
const (
	// TickFeatures holds those for which a bank is drawn in ticks at all.
	TickFeatures = model.ParallelMachines | model.SkippedStages | model.RunningJobs | lineFeatures
	// lineFeatures holds those for which the tighter proof of a line holds.
	lineFeatures = model.BusyMachines | model.Releases | model.SetupTimes
)

// Bank is a fixed set of scenarios, one in each lane of each block. It is never changed once drawn.
// The vector engines read it in whole ticks, and no order of any of the jobs can overflow a lane.
// Where those cannot serve, a Reader gives as many scenarios in float64.
type Bank struct {
	Source *Source
	Model  *model.Model
	Blocks int
	// AtMeans says that every lane holds the mean times.
	AtMeans bool
	seed    Seed

	// Line says that the ticks are for a shop in which no job overtakes.
	Line bool
	// Scale is the ticks in one unit of time.
	Scale float64
	// Exact says that every time is fixed and a whole number of ticks.
	Exact bool
	// Horizon is at least any time that any order reaches, in ticks.
	Horizon float64
	// Bits is how far ticks are shifted to make room for a plan position. It is 0
	// on a line.
	Bits int
	// One of Narrow and Wide is set, unless the bank is for orders and the model has more than TickFeatures.
	Narrow *Ticks[uint16]
	Wide   *Ticks[uint32]
	// Links is nil where the shop has no setups. A bank for lists has ListSetups in its place.
	Links      *Links
	ListSetups *ListSetups[uint16]
	// Hours is there in a bank for lists, and holds those of the model's machines in ticks.
	Hours map[*model.Hours]*TickHours
}

// Ticks holds a bank's times.
type Ticks[T kernel.Tick] struct {
	// Free is Grid.Free in ticks.
	Free [][]T
	// Setups returns the first lane of the setups by link+stage. It is for fixed times.
	Setups func() []T

	// cells is indexed by block, then cell.
	cells                   []kernel.Vec[T]
	width, operations, jobs int
	released                bool
	pool                    []T
	cycle                   int
}

// Times returns a block's times by operation.
func (t *Ticks[T]) Times(block int) []kernel.Vec[T] {
	return t.Rows(block)[:t.operations]
}

// Rows returns all of a block. In a bank for lists, Source.Rows says what each row holds.
func (t *Ticks[T]) Rows(block int) []kernel.Vec[T] { return t.cells[block*t.width:][:t.width] }

// Releases returns a block's releases by job, or nil where all are 0. In a bank for orders, a running job
// counts as released when it leaves its machine, and as skipping that stage.
func (t *Ticks[T]) Releases(block int) []kernel.Vec[T] {
	if !t.released {
		return nil
	}
	return t.Rows(block)[t.operations:][:t.jobs]
}

// Pool returns the setups of a block, which Links.Setups indexes.
func (t *Ticks[T]) Pool(block int) []T {
	if t.pool == nil {
		return nil
	}
	return t.pool[block*kernel.Lanes%t.cycle:]
}

// Spec says what bank to draw.
type Spec struct {
	// Blocks is a power of two. Every aligned run of blocks whose length is a
	// power of two is a Latin hypercube sample of its own. 0 asks for one block
	// with the mean times in every lane.
	Blocks int
	Seed   Seed
	// SetupTotal leaves room in a lane for the sum of all setups.
	SetupTotal bool
	// ListsUntil, if above 0, asks for a bank for lists: in 16-bit lanes that reach about that time. Later times become kernel.Latest.
	ListsUntil float64
	Threads    int
	// Stopped, if set, is asked now and then. Once it is true, the bank gets one block at most.
	Stopped func() bool
}

// ErrTooLarge says that a shop does not fit the lanes.
var ErrTooLarge = errors.New("the shop is too large to search: with parallel machines or skipped stages " +
	"it may have about 20,000 jobs, and its setups about 2 billion entries; plan it in parts")

// wideLimit keeps ticks exact as float32.
const wideLimit = 1<<24 - 1

// Draw draws a bank, in 16-bit lanes where those are fine enough.
func (src *Source) Draw(spec Spec) (*Bank, error) {
	if spec.Blocks > 1 && spec.Stopped != nil {
		if bank, err := src.draw(spec); !spec.Stopped() {
			return bank, err
		}
		spec.Blocks = 1
	}
	spec.Stopped = nil
	return src.draw(spec)
}

func (s *Spec) stopped() bool { return s.Stopped != nil && s.Stopped() }

// draw is Draw, but its bank is void once it has been stopped.
func (src *Source) draw(spec Spec) (*Bank, error) {
	if spec.stopped() {
		return nil, nil
	}
	bank := &Bank{Source: src, Model: src.Model, Blocks: max(spec.Blocks, 1), AtMeans: spec.Blocks == 0, seed: spec.Seed}
	if spec.ListsUntil > 0 {
		src.drawForLists(bank, spec)
		return bank, nil
	}
	grid := src.Model.Grid(TickFeatures)
	if grid == nil {
		return bank, nil
	}
	b, err := src.newBuilder(grid, spec)
	if err != nil {
		return nil, err
	}
	bank.Line, bank.Links = b.line, b.links
	limit := float64(wideLimit)
	if b.line {
		bank.Narrow = drawTicks[uint16](b, bank, math.MaxUint16, b.fineEnough)
		if bank.Narrow != nil {
			return bank, nil
		}
	} else {
		bank.Bits = bits.Len(uint(grid.Jobs - 1))
		b.bits, limit = bank.Bits, min(limit, float64(uint32(math.MaxUint32)>>bank.Bits)-1)
	}
	bank.Wide = drawTicks[uint32](b, bank, limit, func(float64) bool { return true })
	if bank.Wide == nil {
		return nil, ErrTooLarge
	}
	return bank, nil
}

// drawTicks draws at a guessed scale, and again at a smaller one until it can prove that
// nothing passes the limit. It enters the scale in the bank, and gives up at one that is not good.
func drawTicks[T kernel.Tick](b *builder, bank *Bank, limit float64, good func(scale float64) bool) *Ticks[T] {
	var ticks *Ticks[T]
	most := limit / b.guess
	for try := range 24 {
		scale := b.scaleUpTo(most)
		if !good(scale) || b.spec.stopped() {
			break
		}
		if ticks == nil {
			ticks = newTicks[T](b)
		}
		horizon := fill(b, ticks, scale, limit)
		if horizon <= limit {
			bank.Scale, bank.Horizon = scale, horizon
			bank.Exact = !b.sampled && (!b.anyFixed || b.unit > 0 && scale == 1/b.unit) && (b.levels == nil || !b.levels.merged)
			return ticks
		}
		// A draw that was cut off at the limit hides how far the scale is out.
		most = scale * 0.97 * limit / horizon
		if try >= 4 {
			most /= 4
		}
	}
	return nil
}

// Reader returns a function that gives a scenario for each block and lane, which holds until the next
// call. They are independent draws, made anew each time, and not those that the ticks hold.
func (b *Bank) Reader() func(block, lane int) *model.Scenario {
	if b.AtMeans {
		return func(int, int) *model.Scenario { return &b.Model.Means }
	}
	fresh := b.Source.NewFresh()
	return func(block, lane int) *model.Scenario { return fresh.Draw(b.seed.Child(block*kernel.Lanes + lane)) }
}

// Scenario returns one lane as a scenario, with times in ticks. Tests hold the vector engines against it.
func (b *Bank) Scenario(block, lane int) *model.Scenario {
	if b.Narrow != nil {
		return unpack(b, b.Narrow, block, lane)
	}
	return unpack(b, b.Wide, block, lane)
}

func unpack[T kernel.Tick](b *Bank, ticks *Ticks[T], block, lane int) *model.Scenario {
	sc := &model.Scenario{Releases: make([]float64, b.Model.Jobs)}
	for _, time := range ticks.Times(block) {
		sc.Times = append(sc.Times, float64(time[lane]>>b.Bits))
	}
	for j, release := range ticks.Releases(block) {
		sc.Releases[j] = float64(release[lane] >> b.Bits)
	}
	for _, r := range b.Model.Running {
		if b.Hours == nil {
			sc.Times[r.Operation], sc.Releases[r.Job] = sc.Releases[r.Job], 0
		}
	}
	sc.Setup = func(before, operation int32) float64 {
		op := &b.Model.Operations[operation]
		if lists := b.ListSetups; lists != nil {
			stage, means := b.Model.Setups[op.Stage], lists.Stages[op.Stage]
			mean := int(means.Means[stage.ClassOf(op.Job)*means.Stride+stage.ClassOf(before)])
			return float64(mean * int(lists.Factors(block)[int(lists.Places[operation])+lane]) / kernel.WholeFactor)
		}
		entry := b.Links.Setups[b.Links.Link(before, op.Job)+op.Stage]
		return float64(ticks.Pool(block)[int(entry)+lane] >> b.Bits)
	}
	return sc
}
