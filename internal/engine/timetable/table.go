// Package timetable states what a plan means: the rules that turn an order of
// jobs and one scenario into a timetable, in plain float64. Every fast path is
// tested against it.
package timetable

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// tie is the relative gap below which two times are the same moment, so that
// 0.1 + 0.2 is not later than 0.3 and the unit of time decides nothing.
const tie = 1e-11

// Before says that time a is earlier than time b, which is not negative.
func Before(a, b float64) bool { return a < b*(1-tie) }

// Table is the timetable of one order in one scenario. Run fills it anew.
type Table struct {
	// Start holds back, until that time, all work that has not begun.
	Start float64
	// Record makes Run fill Slots.
	Record bool

	// Ends is each job's finish.
	Ends []float64
	// Worked is the time that each stage spends on processing and setups.
	Worked    []float64
	SetupTime float64
	Slots     []Slot

	Model    *model.Model
	line     bool
	Order    []int32
	Releases []float64
	queue    []arrival
	free     []float64
	last     []int32
	// begun gives, for a running job, 1 + its stage.
	begun []int
}

// Slot is one operation in a timetable.
type Slot struct {
	Job, Stage, Machine int
	Setup, Start, End   float64
}

type arrival struct {
	at            float64
	position, job int32
}

// NewTable returns an empty timetable for the shop.
func NewTable(m *model.Model) *Table {
	t := &Table{Model: m, line: m.IsLine(), Ends: make([]float64, m.Jobs), Worked: make([]float64, m.Stages), begun: make([]int, m.Jobs)}
	for _, r := range m.Running {
		t.begun[r.Job] = 1 + r.Stage
	}
	return t
}

// Run works out the timetable. The order may hold only some of the jobs.
func (t *Table) Run(order []int32, sc *model.Scenario) {
	t.Order, t.Releases, t.SetupTime, t.Slots, t.queue = order, sc.Releases, 0, t.Slots[:0], t.queue[:0]
	for position, job := range order {
		at := max(sc.Releases[job], t.Start)
		if k := t.begun[job] - 1; k >= 0 {
			// A running job joins the queue as it leaves its machine.
			at = sc.Times[int(job)*t.Model.Stages+k]
		}
		t.queue = append(t.queue, arrival{at, int32(position), job})
	}
	for k := range t.Model.Stages {
		// The first stage takes jobs in plan order, and later ones as they arrive.
		if k > 0 && !t.line {
			sortArrivals(t.queue)
		}
		t.serve(k, sc)
	}
	for _, a := range t.queue {
		t.Ends[a.job] = a.at
	}
}

// Adopt makes Measure speak of an order whose Ends were worked out elsewhere, in a
// shop without setups.
func (t *Table) Adopt(order []int32, releases []float64) { t.Order, t.Releases = order, releases }

// serve passes the queue through stage k, and leaves each job's finish in it.
func (t *Table) serve(k int, sc *model.Scenario) {
	m, setups := t.Model, t.Model.Setups[k]
	free, last := t.free[:0], t.last[:0]
	for _, at := range m.Free[k] {
		free, last = append(free, max(at, t.Start)), append(last, model.NoJob)
	}
	worked := 0.0
	for _, r := range m.Running {
		if time := sc.Times[int(r.Job)*m.Stages+k]; r.Stage == k {
			free[r.Machine], last[r.Machine] = max(time, t.Start), r.Job
			worked += max(time-t.Start, 0)
			if t.Record {
				t.Slots = append(t.Slots, Slot{int(r.Job), k, r.Machine, 0, 0, time})
			}
		}
	}
	for i := range t.queue {
		a := &t.queue[i]
		if m.Skipped(int(a.job), k) || t.begun[a.job] == 1+k {
			continue
		}
		c := 0
		if len(free) > 1 {
			c = choose(free, last, setups, a, t.Start)
		}
		ready, setup := free[c], 0.0
		if setups != nil {
			setup = sc.Setup(k, last[c], a.job)
			if setups.NeedJob {
				ready = max(ready, a.at)
			}
			ready += setup
			t.SetupTime += setup
		}
		start, time := max(ready, a.at), sc.Times[int(a.job)*m.Stages+k]
		a.at = start + time
		free[c], last[c] = a.at, a.job
		worked += setup + time
		if t.Record {
			t.Slots = append(t.Slots, Slot{int(a.job), k, c, setup, start, a.at})
		}
	}
	t.Worked[k], t.free, t.last = worked, free, last
}

// choose returns the machine that is free first, ties to the lowest number. Among
// machines that are free when the job arrives, a shorter mean setup comes first.
func choose(free []float64, last []int32, setups *model.Setups, a *arrival, start float64) int {
	best, at := 0, max(a.at, start)
	for c := 1; c < len(free); c++ {
		better := Before(free[c], free[best])
		if setups != nil && !Before(at, max(free[c], free[best])) {
			if own, other := setups.Mean(last[c], a.job), setups.Mean(last[best], a.job); own != other {
				better = own < other
			}
		}
		if better {
			best = c
		}
	}
	return best
}

func (a arrival) ahead(b arrival) bool {
	return Before(a.at, b.at) || a.position < b.position && !Before(b.at, a.at)
}

// sortArrivals sorts by insertion, as the queue is mostly in order already, and
// gives that up where it is not.
func sortArrivals(queue []arrival) {
	allowance := 16 * len(queue)
	for i := 1; i < len(queue) && allowance >= 0; i++ {
		a, at := queue[i], i
		for ; at > 0 && a.ahead(queue[at-1]); at-- {
			queue[at] = queue[at-1]
		}
		queue[at] = a
		allowance -= i - at
	}
	if allowance < 0 {
		slices.SortFunc(queue, func(a, b arrival) int {
			if a.ahead(b) {
				return -1
			}
			return 1
		})
	}
}

// Makespan returns the latest finish in the last run.
func (t *Table) Makespan() (latest float64) {
	for _, job := range t.Order {
		latest = max(latest, t.Ends[job])
	}
	return latest
}

// Nominal returns the timetable of an order at mean times, with its slots.
func Nominal(m *model.Model, order []int32, start float64) *Table {
	t := NewTable(m)
	t.Start, t.Record = start, true
	t.Run(order, &m.Means)
	return t
}
