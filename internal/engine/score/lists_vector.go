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
	// load sets the plan, and says whether it can be run. Before that stage it is the same as the one last kept.
	load(p model.Plan, stage int) bool
	// keep makes the loaded plan the one that later ones are compared with.
	keep()
	run(block int, costs []kernel.Costs)
	// meanStarts adds each operation's mean start in a block to its entry, in any one unit.
	meanStarts(block int, starts []float64)
}

// vectorLists is the listEngine for a bank for lists.
type vectorLists struct {
	costEvaluator[uint16]
	*listLanes[uint16, kernel.Vec[uint16]]
	bank  *scenario.Bank
	ticks *scenario.Ticks[uint16]
	work  *float64

	// schedule and prices are those of the plan in hand.
	schedule schedule
	prices   []float64
	// stages counts those before which a state is kept. Where work flows back, that is the first alone.
	stages int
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
		listLanes: newListLanes(bank.Source, &tickTimes{bank: bank}, &set.TickLists, bank.ListSetups), stages: m.Stages,
		states: make([]blockStates, min(bank.Blocks, 1<<bits.Len(uint(stateBytes/(4*kernel.Lanes*len(m.Operations)))))),
	}
	if m.Uses.Has(model.BackFlow) {
		e.stages = 1
	}
	e.startAt(m.Origin)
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

func (e *vectorLists) load(p model.Plan, stage int) bool {
	*e.work += float64(e.hold(p.NotBefore))
	if e.model.Uses.Has(model.RealShop) {
		*e.work += workTurns * float64(len(e.model.Operations))
	}
	if !e.plan(&e.schedule, p) {
		return false
	}
	if slices.ContainsFunc(e.charges, func(c charge) bool { return c.penalty != nil }) {
		e.placeJobs(p.Order)
	}
	e.prices, e.changed = e.prices[:0], min(stage, e.stages-1)
	for i := range e.schedule.turns {
		e.prices = append(e.prices, e.price(&e.schedule.turns[i]))
	}
	return true
}

func (e *vectorLists) keep() {
	for i := range e.states {
		e.states[i].known = min(e.states[i].known, e.changed+1)
	}
	e.changed = e.stages - 1
}

func (e *vectorLists) run(block int, costs []kernel.Costs) {
	spent := e.runStages(block, e.changed)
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
	e.served = func(t *turn) {
		for i, op := range t.operations {
			end, time, sum := &e.ready[e.list.Entries[op].Job], &e.list.Times[t.rows[i]], 0
			for l := range end {
				sum += int(end[l]) - int(time[l])
			}
			starts[op] += float64(sum)
		}
		*e.work += workMean * float64(len(t.operations))
	}
	e.runStages(block, 0)
	e.served = nil
}

// runStages leaves the jobs' finishes in ready, and returns the sum of the setups. It begins at that
// stage, or at the last one before it whose state is known.
func (e *vectorLists) runStages(block, from int) (spent kernel.Costs) {
	m, state := e.model, &e.states[block%len(e.states)]
	if state.ready == nil {
		state.ready, state.spent = kernel.Make[uint16](e.stages*m.Jobs), make([]kernel.Costs, e.stages)
	}
	e.use(e.ticks.Rows(block), block)
	if state.block != block || state.known == 0 {
		state.block, state.known = block, 1
		e.begin()
		copy(state.ready, e.ready)
	}
	from = min(from, state.known-1)
	copy(e.ready, state.ready[from*m.Jobs:])
	spent = state.spent[from]
	sumsSetups := len(e.totals[measure.AllSetups]) > 0
	for i := range e.schedule.turns {
		t := &e.schedule.turns[i]
		if t.stage < from {
			continue
		}
		for ; state.known <= min(t.stage, e.changed); state.known++ {
			copy(state.ready[state.known*m.Jobs:], e.ready)
			state.spent[state.known] = spent
			*e.work += workPerJob * float64(m.Jobs)
		}
		e.serve(t)
		*e.work += e.prices[i]
		for c := 0; sumsSetups && t.last && c < len(t.machines); c++ {
			for lane, setups := range &e.list.Machines[c].Spent {
				spent[lane] += float32(setups)
			}
		}
	}
	for job := 0; m.Origin > 0 && job < m.Jobs; job++ {
		for lane, end := range &e.ready[job] {
			e.ready[job][lane] = max(end, e.start) - e.start
		}
	}
	return spent
}

// price returns the work of a turn in one block.
func (e *vectorLists) price(l *turn) float64 {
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
		each = workPass * (6 + 2*width) * drift
	case l.rule == model.Strict && width == 1:
		each = 9 * workStrict
	case l.rule == model.Strict:
		each = workLookUp * (4 + lookUps)
	default:
		each = (workPass*(6+2*width) + (2*width-0.5)*workLookUp*(4+lookUps)) * drift
	}
	if l.hours != nil {
		each += 2 * workLaneByLane
	}
	if e.model.Uses.Has(model.Waits | model.JobsAfterJobs) {
		each += workLaneByLane / 4
	}
	return workCall + each*float64(len(l.operations))
}

// tickTimes is the laneTimes of a bank for lists.
type tickTimes struct {
	bank *scenario.Bank
	// hours were last asked for, and tables are theirs.
	hours  *model.Hours
	tables *scenario.TickHours
}

func (t *tickTimes) Of(time float64) uint16 { return t.bank.Tick(time) }

func (t *tickTimes) tablesOf(h *model.Hours) *scenario.TickHours {
	if h != t.hours {
		t.hours, t.tables = h, t.bank.Hours[h]
	}
	return t.tables
}

func (t *tickTimes) Working(h *model.Hours, time uint16) uint16 {
	if h == nil {
		return time
	}
	return t.tablesOf(h).Working[time]
}

func (t *tickTimes) ToWorking(h *model.Hours, row *kernel.Vec[uint16]) {
	lookUp(row, &t.tablesOf(h).Working)
}

func (t *tickTimes) ToClock(h *model.Hours, ends, _ *kernel.Vec[uint16]) {
	lookUp(ends, &t.tablesOf(h).Finish)
}

func lookUp(row *kernel.Vec[uint16], table *[math.MaxUint16 + 1]uint16) {
	for l := 0; l < kernel.Lanes; l += 8 {
		r := (*[8]uint16)(row[l:])
		r[0], r[1], r[2], r[3] = table[r[0]], table[r[1]], table[r[2]], table[r[3]]
		r[4], r[5], r[6], r[7] = table[r[4]], table[r[5]], table[r[6]], table[r[7]]
	}
}

func (*tickTimes) Add(sum, times *kernel.Vec[uint16]) {
	for lane, time := range times {
		sum[lane] = uint16(min(uint32(sum[lane])+uint32(time), kernel.Latest))
	}
}
