package score

import (
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// exactLists runs plans with lists through a batch of fresh scenarios, in float64 lanes.
type exactLists struct {
	*listLanes[float64, kernel.Exact]
	batch *scenario.Batch
	plans []model.Plan
	// lists holds those of each plan.
	lists [][]laneList[kernel.Exact]
	// left holds when each running job leaves its machine.
	left []kernel.Exact
	// makespans and setupTime are those of the last run.
	makespans, setupTime kernel.Exact
}

// suitsExactLists says that exactLists takes the source.
func suitsExactLists(src *scenario.Source) bool {
	// In a wider range, operations come near the size of a tie, and engines may settle those differently.
	const widest, mostSetups = 1e5, 1 << 24
	m, setups := src.Model, 0
	for _, stage := range m.Setups {
		setups += len(stage.Rows()) * len(stage.Rows())
	}
	return m.Uses.Within(listFeatures) && src.SetupsScale() && setups <= mostSetups && m.Range() <= widest
}

func newExactLists(m *model.Model, batch *scenario.Batch, plans []model.Plan) *exactLists {
	var setups *scenario.ListSetups[float64]
	if m.Uses.Has(model.SetupTimes) {
		setups = batch.Setups()
	}
	e := &exactLists{
		listLanes: newListLanes(m, &kernel.Best().ExactLists, setups),
		batch:     batch, plans: plans, left: kernel.MakeRows[kernel.Exact](m.Jobs),
	}
	for _, p := range plans {
		if !p.HasLists() {
			p.Lists = m.ListsOf(p.Order, model.Arrival)
		}
		e.lists = append(e.lists, e.prepare(nil, p))
	}
	e.use(batch.Times, 0)
	return e
}

// run leaves the finishes of a plan's jobs in ready, and the time that each stage has worked in worked.
func (e *exactLists) run(plan int, start float64, worked []kernel.Exact) {
	m, p, times := e.shop, e.plans[plan], e.batch.Times
	e.startAt(start, func(c model.Machine) float64 { return c.Free })
	e.hold(p.NotBefore, func(time float64) float64 { return time })
	copy(e.ready, e.batch.Releases)
	for job := 0; job < m.Jobs && start > 0; job++ {
		raise(&e.ready[job], start)
	}
	clear(worked)
	for _, r := range m.Running {
		e.ready[r.Job], e.left[r.Job] = times[r.Operation], times[r.Operation]
		for lane, left := range &times[r.Operation] {
			worked[m.Machines[r.Machine].Stage][lane] += max(left-start, 0)
		}
	}
	e.setupTime, e.makespans = kernel.Exact{}, kernel.Exact{}
	for i := range e.lists[plan] {
		l := &e.lists[plan][i]
		e.serve(l, e.left)
		stage := &worked[l.stage]
		for _, op := range l.operations {
			addTo(stage, &times[op])
		}
		for c := range e.list.Machines {
			addTo(stage, &e.list.Machines[c].Spent)
			addTo(&e.setupTime, &e.list.Machines[c].Spent)
		}
	}
	for _, job := range p.Order {
		for lane, end := range &e.ready[job] {
			e.makespans[lane] = max(e.makespans[lane], end)
		}
	}
}

func addTo(sum, row *kernel.Exact) {
	for lane, time := range row {
		sum[lane] += time
	}
}
