package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// exactLists runs plans with lists through a batch of fresh scenarios, in float64 lanes.
type exactLists struct {
	*listLanes[float64, kernel.Exact]
	batch *scenario.Batch
	plans []model.Plan
	// schedules holds that of each plan, or nil for one that takes the scenarios one by one.
	schedules []*schedule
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
	// Where work flows back, the order of the lists settles whether a job that takes no time is there in time.
	instant := func(op model.Operation) bool { return op.Machines != nil && op.Shortest() == 0 }
	return m.Uses.Within(listFeatures) && src.SetupsScale() && setups <= mostSetups && m.Range() <= widest &&
		!(m.Uses.Has(model.BackFlow) && slices.ContainsFunc(m.Operations, instant))
}

func newExactLists(src *scenario.Source, batch *scenario.Batch, plans []model.Plan) *exactLists {
	e := &exactLists{listLanes: newListLanes(src, exactTimes{}, &kernel.Best().ExactLists, batch.ForLists()), batch: batch, plans: plans}
	for _, p := range plans {
		s := new(schedule)
		if !e.plan(s, p) {
			s = nil
		}
		e.schedules = append(e.schedules, s)
	}
	e.use(batch.Rows, 0)
	return e
}

// run leaves the finishes of a plan's jobs in ready, and the time that each stage has worked in worked. The table gives the start.
func (e *exactLists) run(plan, lanes int, table *timetable.Table, worked []kernel.Exact) {
	clear(worked)
	e.setupTime, e.makespans = kernel.Exact{}, kernel.Exact{}
	if e.schedules[plan] != nil {
		e.runTurns(plan, table.Start, worked)
	}
	for lane := 0; e.schedules[plan] == nil && lane < lanes; lane++ {
		releases := table.Releases
		table.RunPlan(e.plans[plan], e.batch.Scenario(lane))
		table.Releases, e.setupTime[lane] = releases, table.SetupTime
		for job, end := range table.Ends {
			e.ready[job][lane] = end
		}
		for k, time := range table.Worked {
			worked[k][lane] = time
		}
	}
	for _, job := range e.plans[plan].Order {
		for lane, end := range &e.ready[job] {
			e.makespans[lane] = max(e.makespans[lane], end)
		}
	}
}

func (e *exactLists) runTurns(plan int, start float64, worked []kernel.Exact) {
	e.startAt(start)
	e.hold(e.plans[plan].NotBefore)
	e.begin()
	for _, r := range e.shop.Running {
		machine := e.shop.Machines[r.Machine]
		for lane, left := range e.left(r) {
			worked[machine.Stage][lane] += max(left-machine.Hours.Working(start), 0)
		}
	}
	for i := range e.schedules[plan].turns {
		t := &e.schedules[plan].turns[i]
		e.serve(t)
		for _, row := range t.rows {
			exactTimes{}.Add(&worked[t.stage], &e.list.Times[row])
		}
		for c := 0; t.last && c < len(t.machines); c++ {
			exactTimes{}.Add(&worked[t.stage], &e.list.Machines[c].Spent)
			exactTimes{}.Add(&e.setupTime, &e.list.Machines[c].Spent)
		}
	}
}

// exactTimes is the laneTimes of float64.
type exactTimes struct{}

func (exactTimes) Of(time float64) float64                      { return time }
func (exactTimes) Working(h *model.Hours, time float64) float64 { return h.Working(time) }

func (exactTimes) ToWorking(h *model.Hours, row *kernel.Exact) {
	for lane, time := range row {
		row[lane] = h.Working(time)
	}
}

func (exactTimes) ToClock(h *model.Hours, ends, times *kernel.Exact) {
	for lane, end := range ends {
		// Work of no length is done when the machine is open.
		if ends[lane] = h.Finish(end); times != nil && times[lane] == 0 {
			ends[lane] = h.Opens(ends[lane])
		}
	}
}

func (exactTimes) Add(sum, times *kernel.Exact) {
	for lane, time := range times {
		sum[lane] += time
	}
}
