package score

import (
	"slices"
	"unsafe"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// lineFeatures holds those that the line engine supports.
const lineFeatures = model.BusyMachines | model.Releases | model.SetupTimes

// line is the engine for shops in which no job overtakes. There the first jobs of
// an order fare the same whatever follows, so their outcome is kept.
type line[T kernel.Tick] struct {
	costEvaluator[T]
	bank  *scenario.Bank
	ticks *scenario.Ticks[T]
	work  *float64
	// cell is the work of one operation in one block.
	cell float64

	// order is the loaded order, and links[i] leads to order[i].
	order, links []int32
	// keep is the number of first jobs whose outcome is kept, in a prefix for each block.
	keep     int
	prefixes []prefix[T]
	// longest is at least the length of each prefix.
	longest int

	// view is the block in hand.
	view kernel.Line[T]
	// idle and free give when each stage is free, before any job and after those run so far.
	idle, free []kernel.Vec[T]
	// ends is indexed by position.
	ends        []kernel.Vec[T]
	lanes       *laneLine[T]
	joinBuffers joinBuffers[T]
}

// prefix is the state of one block after the first jobs of the loaded order.
type prefix[T kernel.Tick] struct {
	jobs  int
	free  []kernel.Vec[T]
	spent kernel.Vec[T]
	costs []kernel.Costs
}

func newLine[T kernel.Tick](set *kernel.Set, bank *scenario.Bank, ticks *scenario.Ticks[T], t *costTerms, work *float64) *line[T] {
	m := bank.Model
	e := &line[T]{
		costEvaluator: newCostEvaluator[T](set, bank, t), bank: bank, ticks: ticks, work: work,
		cell: workLineCell * float64(unsafe.Sizeof(T(0))/2), prefixes: make([]prefix[T], bank.Blocks),
		idle: kernel.Make[T](m.Stages), free: kernel.Make[T](m.Stages), ends: kernel.Make[T](m.Jobs),
		view: kernel.Line[T]{Stages: m.Stages},
	}
	for k, free := range ticks.Free {
		e.idle[k] = kernel.Same(free[0])
	}
	if bank.Links != nil {
		e.view.Setups, e.links, e.cell = bank.Links.Setups, make([]int32, m.Jobs+1), e.cell*workSetupFactor
		for _, setups := range m.Setups {
			e.view.NeedJob = append(e.view.NeedJob, setups != nil && setups.NeedJob)
		}
	}
	return e
}

func (e *line[T]) price(jobs int) float64 {
	return workCall + float64(jobs)*(float64(e.view.Stages)*e.cell+workCharge*float64(len(e.charges)))
}

func (e *line[T]) placesPrice(jobs, places int) float64 {
	return vectorPlacesPrice(e.price(jobs), places)
}

func (e *line[T]) load(order []int32, keep int) {
	from, to := changed(e.order, order)
	e.order, e.keep = append(e.order[:0], order...), keep
	e.place(order, from, to)
	if links := e.bank.Links; links != nil {
		for i := from; i < min(to+1, len(order)); i++ {
			e.links[i] = links.Link(before(order, i), order[i])
		}
		e.links[len(order)] = links.End
	}
	if valid := min(from, keep); valid < e.longest {
		for b := range e.prefixes {
			if e.prefixes[b].jobs > valid {
				e.prefixes[b].jobs = 0
			}
		}
	}
	e.longest = keep
	*e.work += workLoad + workPerJob*float64(len(order))
}

func before(order []int32, i int) int32 {
	if i == 0 {
		return model.NoJob
	}
	return order[i-1]
}

// linksFrom returns the links from position i on, or nil where there are no setups.
func (e *line[T]) linksFrom(i int) []int32 {
	if e.links == nil {
		return nil
	}
	return e.links[i : len(e.order)+1]
}

// resume leaves in e.free, e.view and costs the state of a block after the kept jobs.
func (e *line[T]) resume(block int, costs []kernel.Costs) {
	e.view.Times, e.view.Releases, e.view.Pool = e.ticks.Times(block), e.ticks.Releases(block), e.ticks.Pool(block)
	p := &e.prefixes[block]
	if p.jobs == 0 {
		copy(e.free, e.idle)
		e.view.Spent = kernel.Vec[T]{}
		e.open(costs, block, e.view.Releases, 0)
	} else {
		copy(e.free, p.free)
		e.view.Spent = p.spent
		copy(costs, p.costs)
	}
	if p.jobs < e.keep {
		e.pass(p.jobs, e.keep, costs)
		if p.free == nil {
			p.free, p.costs = kernel.Make[T](len(e.free)), slices.Clone(costs)
		}
		copy(p.free, e.free)
		copy(p.costs, costs)
		p.jobs, p.spent = e.keep, e.view.Spent
	}
}

// pass runs and charges positions from to to−1.
func (e *line[T]) pass(from, to int, costs []kernel.Costs) {
	e.loops.Run(&e.view, e.free, e.order[from:to], e.linksFrom(from), e.ends[from:to])
	e.chargeRange(costs, e.ends, from, to)
	*e.work += e.price(to - from)
}

func (e *line[T]) run(block int, costs []kernel.Costs) {
	e.resume(block, costs)
	e.pass(e.keep, len(e.order), costs)
	e.close(costs, &e.free[len(e.free)-1], &e.view.Spent)
}
