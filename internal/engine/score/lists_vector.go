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

// listFeatures holds those under which plans with lists run in vector lanes.
const listFeatures = model.ParallelMachines | model.SkippedStages | model.RunningJobs |
	model.BusyMachines | model.Releases | model.SetupTimes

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
	bank  *scenario.Bank
	ticks *scenario.Ticks[uint16]
	set   *kernel.Set
	work  *float64

	plan model.Plan
	// changed is the first stage at which the plan differs from the one kept.
	changed int
	list    kernel.List
	// ready holds when each job leaves the stages that have been run.
	ready []kernel.Vec[uint16]
	// free and spent have room for any list's machines.
	free, spent []kernel.Vec[uint16]
	// states holds, for a few blocks, how the kept plan stands before each stage.
	states []blockStates
	// spans charges the latest finish, and setups the rows of spent.
	spans, setups []kernel.Term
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
		costEvaluator: newCostEvaluator[uint16](set, bank, terms), bank: bank, ticks: bank.Narrow, set: set, work: work,
		ready: kernel.Make[uint16](m.Jobs), free: kernel.Make[uint16](len(m.Machines)), spent: kernel.Make[uint16](len(m.Machines)),
		states: make([]blockStates, min(bank.Blocks, 1<<bits.Len(uint(stateBytes/(4*kernel.Lanes*len(m.Operations)))))),
	}
	e.list = kernel.List{Entries: make([]kernel.Entry, len(m.Operations)), Ready: e.ready, Scratch: kernel.Make[uint16](2*m.Jobs + 2)}
	for op := range m.Operations {
		entry := &e.list.Entries[op]
		entry.Job = m.Operations[op].Job
		if bank.Links != nil {
			entry.Row = bank.Links.Rows[entry.Job]
		}
	}
	for row := range int32(max(m.Jobs, len(m.Machines))) {
		e.setups = append(e.setups, kernel.Term{Row: row, Mask: kernel.All, Weight: 1})
	}
	e.spans = e.setups[:m.Jobs]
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
	if p.NotBefore != nil || e.plan.NotBefore != nil {
		for op := range e.list.Entries {
			hold := 0.0
			if p.NotBefore != nil {
				hold = min(p.NotBefore[op]*e.bank.Scale+0.5, kernel.Latest)
			}
			e.list.Entries[op].Hold = [2]uint16{uint16(hold), uint16(hold)}
		}
		*e.work += float64(len(e.list.Entries))
	}
	if slices.ContainsFunc(e.charges, func(c charge) bool { return c.penalty != nil }) {
		e.placeJobs(p.Order)
	}
	e.plan, e.changed = p, stage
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
	spent, e.list.Times, e.list.Pool = state.spent[from], e.ticks.Times(block), e.ticks.Pool(block)
	for _, l := range e.plan.Lists {
		stage := m.StageOf(l)
		if stage < from {
			continue
		}
		if stage == state.known && stage <= e.changed {
			copy(state.ready[stage*m.Jobs:], e.ready)
			state.spent[stage], state.known = spent, stage+1
			*e.work += workPerJob * float64(m.Jobs)
		}
		e.serve(l, stage, block, &spent)
		if served != nil {
			served(e.list.Operations)
		}
	}
	return spent
}

// laneByLane holds the loop that serves any list under each rule.
var laneByLane = []func(*kernel.List){model.Arrival: kernel.AnyArrival, model.Strict: kernel.AnyStrict, model.Priority: kernel.AnyPriority}

func (e *vectorLists) serve(l model.List, stage, block int, spent *kernel.Costs) {
	k, setups := &e.list, e.model.Setups[stage]
	k.Operations = e.model.Waiting(l)
	if len(k.Operations) == 0 {
		return
	}
	e.prepareMachines(l, block, setups != nil)
	width, price := float64(len(l.Machines)), workListLane*(1+float64(len(l.Machines))/4)
	switch {
	case setups == nil && l.Rule == model.Strict:
		price = workStrict * (2 + width)
		e.set.Strict(k)
	case setups == nil:
		// The lanes drift further apart in a longer list.
		price = workSweep * (5 + width) * math.Sqrt(max(float64(len(k.Operations))/30, 1))
		[]func(*kernel.List){model.Arrival: e.set.Arrival, model.Priority: e.set.Priority}[l.Rule](k)
	case l.Rule == model.Strict && width == 1:
		k.NeedJob, price = setups.NeedJob, 6*workStrict
		e.set.Changeovers(k)
	default:
		k.NeedJob = setups.NeedJob
		laneByLane[l.Rule](k)
	}
	if setups != nil && len(e.totals[measure.AllSetups]) > 0 {
		e.loops.Charge(kernel.Late, spent, k.Spent, e.setups[:len(k.Spent)])
	}
	*e.work += workCall + price*float64(len(k.Operations))
}

// prepareMachines gives the kernel's list the machines as they are at time 0.
func (e *vectorLists) prepareMachines(l model.List, block int, withSetups bool) {
	m, k := e.model, &e.list
	k.Free, k.Spent, k.Last, k.Setups = e.free[:len(l.Machines)], nil, k.Last[:0], nil
	if withSetups {
		k.Setups, k.Spent = e.bank.Links.Setups, e.spent[:len(l.Machines)]
	}
	clear(k.Free)
	busy := false
	for i, c := range l.Machines {
		machine, last := m.Machines[c], model.NoJob
		if machine.Free > 0 {
			k.Free[i], busy = kernel.Same(e.ticks.Free[machine.Stage][machine.Number]), true
		}
		for _, r := range m.Running {
			if r.Machine == c {
				k.Free[i], last, busy = e.ticks.Releases(block)[r.Job], r.Job, true
			}
		}
		if withSetups {
			k.Last = append(k.Last, e.bank.Links.Link(last, 0))
		}
	}
	for c := 1; busy && !withSetups && c < len(k.Free); c++ {
		for lane := range kernel.Lanes {
			for at := c; at > 0 && k.Free[at][lane] < k.Free[at-1][lane]; at-- {
				k.Free[at][lane], k.Free[at-1][lane] = k.Free[at-1][lane], k.Free[at][lane]
			}
		}
	}
}
