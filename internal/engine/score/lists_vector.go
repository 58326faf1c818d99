package score

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// listEngine runs plans with lists through the blocks of one bank.
type listEngine interface {
	// load sets the plan. Before that stage it is the same as the one last kept.
	load(p model.Plan, stage int)
	// keep makes the loaded plan the one that later ones are compared with.
	keep()
	run(block int, costs []kernel.Costs)
	// meanStarts adds each operation's mean start in a block to its entry, in any one unit.
	meanStarts(block int, starts []float64)
}

// vectorLists is the listEngine for a bank from scenario.Bank.ForLists.
type vectorLists struct {
	costEvaluator[uint16]
	*listLanes[uint16, kernel.Vec[uint16]]
	bank  *scenario.Bank
	ticks *scenario.Ticks[uint16]
	work  *float64

	// lists and prices are those of the plan in hand.
	lists  []laneList[kernel.Vec[uint16]]
	prices []float64
	// changed is the first stage at which the plan differs from the one kept.
	changed int
	// states holds, for a few blocks, how the kept plan stands before each stage.
	states []blockStates
	// spans charges the latest finish.
	spans []kernel.Term
}

// blockStates is how a plan stands before each stage, in one block.
type blockStates struct {
	block int
	// known counts the stages, from the first, for which it is right.
	known int
	// ready is indexed by stage and job.
	ready []kernel.Vec[uint16]
	// spent holds the sum of the setups before each stage.
	spent []kernel.Costs
}

func newVectorLists(set *kernel.Set, bank *scenario.Bank, terms *costTerms, work *float64) *vectorLists {
	// States beyond this would be fetched more slowly than they are worked out.
	const stateBytes = 8 << 20
	m := bank.Model
	e := &vectorLists{
		costEvaluator: newCostEvaluator[uint16](set, bank, terms), bank: bank, ticks: bank.Narrow, work: work,
		listLanes: newListLanes(m, &set.TickLists, bank.ListSetups),
		states:    make([]blockStates, min(bank.Blocks, 1<<bits.Len(uint(stateBytes/(4*kernel.Lanes*len(m.Operations)))))),
	}
	e.startAt(0, func(c model.Machine) uint16 { return e.ticks.Free[c.Stage][c.Number] })
	for row := range int32(m.Jobs) {
		e.spans = append(e.spans, kernel.Term{Row: row, Mask: kernel.All, Weight: 1})
	}
	e.placeJobs(m.Listed())
	return e
}

// placeJobs makes the terms charge each job's own row of finishes, at its position in the order.
func (e *vectorLists) placeJobs(order []int32) {
	e.place(order, 0, len(order))
	for _, c := range e.charges {
		for position, job := range order {
			c.terms[position].Row = job
		}
	}
}

func (e *vectorLists) load(p model.Plan, stage int) {
	*e.work += float64(e.hold(p.NotBefore, e.bank.Tick))
	if slices.ContainsFunc(e.charges, func(c charge) bool { return c.penalty != nil }) {
		e.placeJobs(p.Order)
	}
	e.lists, e.prices, e.changed = e.prepare(e.lists[:0], p), e.prices[:0], stage
	for i := range e.lists {
		e.prices = append(e.prices, e.price(&e.lists[i]))
	}
}

func (e *vectorLists) keep() {
	for i := range e.states {
		e.states[i].known = min(e.states[i].known, e.changed+1)
	}
	e.changed = e.model.Stages - 1
}

func (e *vectorLists) run(block int, costs []kernel.Costs) {
	spent := e.runStages(block, e.changed, nil)
	e.open(costs, block, e.ticks.Releases(block), 0)
	e.chargeRange(costs, e.ready, 0, len(e.ready))
	for _, slot := range e.totals[measure.LastFinish] {
		e.loops.Charge(kernel.Worst, &costs[slot], e.ready, e.spans)
	}
	for _, slot := range e.totals[measure.AllSetups] {
		costs[slot] = spent
	}
	*e.work += workCall + workCharge*float64(len(e.ready)*len(costs))
}

func (e *vectorLists) meanStarts(block int, starts []float64) {
	e.runStages(block, 0, func(operations []int32) {
		for _, op := range operations {
			end, time, sum := &e.ready[e.list.Entries[op].Job], &e.list.Times[op], 0
			for l := range end {
				sum += int(end[l]) - int(time[l])
			}
			starts[op] += float64(sum)
		}
		*e.work += workMean * float64(len(operations))
	})
}

// runStages leaves the jobs' finishes in ready, and returns the sum of the setups. It begins at that
// stage, or at the last one before it whose state is known. served, if set, is called after each list.
func (e *vectorLists) runStages(block, from int, served func(operations []int32)) (spent kernel.Costs) {
	m, state := e.model, &e.states[block%len(e.states)]
	if state.ready == nil {
		state.ready, state.spent = kernel.Make[uint16](m.Stages*m.Jobs), make([]kernel.Costs, m.Stages)
	}
	if state.block != block || state.known == 0 {
		state.block, state.known = block, 1
		copy(state.ready, e.ticks.Releases(block))
	}
	from = min(from, state.known-1)
	copy(e.ready, state.ready[from*m.Jobs:])
	spent = state.spent[from]
	e.use(e.ticks.Times(block), block)
	left, sumsSetups := e.ticks.Releases(block), len(e.totals[measure.AllSetups]) > 0
	for i := range e.lists {
		l := &e.lists[i]
		if l.stage < from {
			continue
		}
		for ; state.known <= min(l.stage, e.changed); state.known++ {
			copy(state.ready[state.known*m.Jobs:], e.ready)
			state.spent[state.known] = spent
			*e.work += workPerJob * float64(m.Jobs)
		}
		e.serve(l, left)
		*e.work += e.prices[i]
		for c := 0; sumsSetups && c < len(l.machines); c++ {
			for lane, setups := range &e.list.Machines[c].Spent {
				spent[lane] += float32(setups)
			}
		}
		if served != nil {
			served(l.operations)
		}
	}
	return spent
}

// price returns the work of serving a list in one block.
func (e *vectorLists) price(l *laneList[kernel.Vec[uint16]]) float64 {
	classes := 0
	if e.setups != nil {
		classes = e.setups.Stages[l.stage].Classes
	}
	// The lanes drift further apart in a longer list.
	width, drift := float64(len(l.machines)), math.Sqrt(max(float64(len(l.operations))/30, 1))
	var each float64
	switch lookUps := width * (2 + float64(classes)/8); {
	case !kernel.InVectors(l.rule, len(l.machines), classes):
		each = workListLane * (1 + width/4)
	case classes == 0 && l.rule == model.Strict:
		each = workStrict * (2 + width)
	case classes == 0:
		each = workPass * (2 + 3*width) * drift
	case l.rule == model.Strict && width == 1:
		each = 9 * workStrict
	case l.rule == model.Strict:
		each = workLookUp * (4 + lookUps)
	default:
		each = (workPass*(2+3*width) + (2*width-0.5)*workLookUp*(4+lookUps)) * drift
	}
	return workCall + each*float64(len(l.operations))
}
