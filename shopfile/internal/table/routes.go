package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// routing is what a row for each job cannot say of its steps, and what has to wait for the side tables.
type routing struct {
	machineIndex
	// slots and visits are nil for the wide form. The visits are by the Number of a job's row.
	slots  []slot
	visits map[int][]visit
	// own is set where each job keeps the order of its rows, whatever the order of the stages.
	own bool
	// crossed is set where no order of the stages fits all jobs.
	crossed bool
	// ranks holds the stages' places by factory and name, where the table gives them.
	ranks   map[[2]string]float64
	running []runningJob
}

// visit is one of a job's times: a step, or one of a step's alternatives.
type visit struct {
	slot           int
	machine, label string
	// joins is set for an alternative to the visit before.
	joins bool
}

// floor is a factory while its jobs are read.
type floor struct {
	*shop.Shop
	plant string
	// stageOf gives each slot's stage.
	stageOf []int
	// visits are those of each job in the wide form.
	visits []visit
	// numbers holds each named machine's number, by its stage and its name as foldCase spells it.
	numbers map[[2]string]int
	// steps and stages are the route of the job that is being read.
	steps  []shop.Step
	stages []int
}

// newFloor gives a shop its stages.
func (r *reader) newFloor(plant string, jobs int) *floor {
	f := &floor{Shop: &shop.Shop{Jobs: make([]shop.Job, jobs)}, plant: plant, numbers: map[[2]string]int{}}
	if r.book.routing.slots == nil {
		r.layOutColumns(f)
		return f
	}
	f.stageOf = make([]int, len(r.slots))
	place := map[string]int{}
	for _, t := range r.stages {
		n := r.specs[t.first().index].slot
		name := r.book.routing.slots[n].stage
		if _, met := place[name]; !met {
			plain, _ := cutPrefix(name, stagePrefix)
			place[name], f.Stages = len(f.Stages), append(f.Stages, shop.Stage{Name: plain})
		}
		f.stageOf[n] = place[name]
	}
	return f
}

// machineNumber returns a machine's number within stage k, and gives the stage that machine if it is new.
func (r *reader) machineNumber(f *floor, k int, name string) int {
	st := &f.Stages[k]
	add := func(name string) {
		st.Equipment = append(st.Equipment, shop.Machine{Name: name})
		f.numbers[[2]string{st.Name, name}], f.numbers[[2]string{st.Name, foldCase(name)}] = len(st.Equipment), len(st.Equipment)
	}
	if st.Equipment == nil {
		for _, listed := range r.book.machinesAt(f.plant, st.Name) {
			add(listed)
		}
	}
	n := cmp.Or(placeOf(name), f.numbers[[2]string{st.Name, name}], f.numbers[[2]string{st.Name, foldCase(name)}])
	if n == 0 {
		add(name)
		n = len(st.Equipment)
	}
	for len(st.Equipment) < n {
		add("")
	}
	if len(st.Equipment) > 1 {
		st.Machines = len(st.Equipment)
	}
	return n
}

// readRoute gives a job its operations or, where those cannot say all, its route.
func (r *reader) readRoute(f *floor, row sheet.Row, j *shop.Job, pieces float64) error {
	visits := f.visits
	if r.book.routing.slots != nil {
		visits = r.book.routing.visits[row.Number]
	}
	f.steps, f.stages = f.steps[:0], f.stages[:0]
	for len(visits) > 0 {
		n := 1
		for n < len(visits) && visits[n].joins {
			n++
		}
		if r.slots[visits[0].slot] != nil {
			if err := r.readStep(f, row, visits[:n], pieces); err != nil {
				return err
			}
		}
		visits = visits[n:]
	}
	switch {
	case len(f.steps) == 0:
		return r.at(problem.Missing, row.Number, -1, "the job has no time at any stage: give it one, or remove the row")
	case r.book.routing.own || slices.ContainsFunc(f.steps, saysMore):
		j.Route = slices.Clone(f.steps)
	default:
		j.Operations = operationsOf(f.steps, f.stages, len(f.Stages))
	}
	return nil
}

// saysMore reports whether a step holds what an operation cannot.
func saysMore(step shop.Step) bool {
	return step.Label != "" || step.Machines != nil || step.Wait != nil || !step.WaitLaw.IsZero()
}

func operationsOf(steps []shop.Step, stages []int, n int) []shop.Operation {
	operations := slices.Repeat([]shop.Operation{{Skip: true}}, n)
	for i, step := range steps {
		operations[stages[i]] = shop.Operation{Mean: step.Mean, Law: step.Law}
	}
	return operations
}

// alternative is a visit that has a time.
type alternative struct {
	shop.Operation
	*timing
	machine int
}

// readStep adds a step to the route, unless all its times are empty.
func (r *reader) readStep(f *floor, row sheet.Row, visits []visit, pieces float64) error {
	k := f.stageOf[visits[0].slot]
	step := shop.Step{Stage: f.StageName(k)}
	if pieces != 1 && r.book.needsNoMachine(f.plant, step.Stage) {
		pieces = 1
		r.warnOnce(row, r.slots[visits[0].slot].main(), "the times at a stage with no machine are waits, "+
			"and were not multiplied by the quantity: give each for the whole job")
	}
	given := make([]alternative, 0, 4)
	for _, v := range visits {
		a := alternative{timing: r.slots[v.slot]}
		if v.machine != "" {
			a.machine = r.machineNumber(f, k, v.machine)
		}
		var err error
		if a.Operation, err = r.readTime(row, a.timing, pieces); err != nil {
			return err
		}
		if !a.Skip {
			given, step.Label = append(given, a), cmp.Or(step.Label, v.label)
		}
	}
	if len(given) == 0 && visits[0].machine != "" && r.book.routing.slots != nil {
		return r.slots[visits[0].slot].main().fault(row, problem.New(problem.Missing, "",
			"no machine has a time for this step, so none may do it: give a time on at least one, or remove the step's rows"))
	}
	if len(given) > 0 {
		if err := r.setTimes(&step, row, given); err != nil {
			return err
		}
		f.steps, f.stages = append(f.steps, step), append(f.stages, k)
	}
	return r.readWaits(f, row, visits, len(given) > 0)
}

// setTimes gives a step its time, or one for each machine. The law is that of the longest time that has one.
func (r *reader) setTimes(step *shop.Step, row sheet.Row, given []alternative) error {
	lawful := given[0]
	for _, a := range given {
		switch {
		case a.machine == 0 && len(given) > 1:
			return a.main().fault(row, problem.New(problem.Conflict, "",
				"the job has both a time for any machine of %s and times for some: empty one or the other", sheet.Quote(step.Stage)))
		case a.machine == 0:
			step.Mean, step.Law = a.Mean, a.Law
			return nil
		case slices.ContainsFunc(step.Machines, func(on shop.MachineTime) bool { return on.Machine == a.machine }):
			return a.main().fault(row, problem.New(problem.Conflict, "",
				"the step has another time for machine %d of %s: remove one", a.machine, sheet.Quote(step.Stage)))
		case !a.Law.IsZero() && (lawful.Law.IsZero() || a.Mean > lawful.Mean):
			lawful = a
		}
		step.Machines = append(step.Machines, shop.MachineTime{Machine: a.machine, Mean: a.Mean})
	}
	slices.SortStableFunc(step.Machines, func(p, q shop.MachineTime) int { return p.Machine - q.Machine })
	step.Law = lawful.Law
	step.Mean, _ = step.Law.Mean()
	longest := longestTime(*step)
	for _, a := range given {
		own, _ := a.Law.At(a.Mean)
		drawn, _ := step.Law.At(cmp.Or(step.Mean, longest))
		switch spread := drawn.SD() / drawn.Mean() * a.Mean; {
		case a.Mean == 0 && longest > 0:
			r.warnOnce(row, a.main(), "the time is 0, so this machine does the work at once: empty the cell if it may not do it")
		case !a.Law.IsZero() && math.Abs(own.SD()-spread) > 0.01*spread:
			r.warnOnce(row, a.main(), "one draw scales a step's time on all its machines, so the sd here is %.3g and not %.3g: "+
				"give its machines one cv", spread, own.SD())
		}
	}
	return nil
}

func longestTime(step shop.Step) (longest float64) {
	for _, on := range step.Machines {
		longest = max(longest, on.Mean)
	}
	return longest
}

// warnOnce gives one warning of a kind for the whole table.
func (r *reader) warnOnce(row sheet.Row, c *column, format string, args ...any) {
	if !r.warned[format] {
		r.warned[format] = true
		r.warn(row.Number, c.index, format, args...)
	}
}

// orderStages sorts the stages of jobs that all have routes.
func (r *reader) orderStages(f *floor) {
	rank := map[string]float64{}
	switch routing := &r.book.routing; {
	case routing.ranks != nil:
		for _, st := range f.Stages {
			rank[st.Name] = cmp.Or(routing.ranks[[2]string{f.plant, st.Name}], routing.ranks[[2]string{"", st.Name}])
		}
	case routing.crossed:
		order := risingOrder(stagesVisited(f.Shop))
		for k, name := range order {
			rank[name] = float64(k - len(order)) // stages that no job visits come last
		}
	}
	slices.SortStableFunc(f.Stages, func(p, q shop.Stage) int { return cmp.Compare(rank[p.Name], rank[q.Name]) })
}

func stagesVisited(s *shop.Shop) [][]string {
	routes := make([][]string, len(s.Jobs))
	for j := range s.Jobs {
		for _, step := range s.Route(j) {
			routes[j] = append(routes[j], step.Stage)
		}
	}
	return routes
}
