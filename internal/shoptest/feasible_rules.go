package shoptest

import (
	"fmt"
	"slices"
)

// List is one list of a plan, numbered as a Slot is.
type List struct {
	Stage          int
	Rule           string
	Machines, Jobs []int
	// NotBefore has an entry for each job. So has Steps, unless it is nil, which means first visits.
	NotBefore []float64
	Steps     []int
}

// enterLists gives each visit to a machine its list, where the plan has lists.
func (c *checker) enterLists(lists []List) error {
	owned := map[[2]int]bool{}
	for i, l := range lists {
		for _, number := range l.Machines {
			if owned[[2]int{l.Stage, number}] {
				return fmt.Errorf("machine %d of stage %d is in two lists", number, l.Stage)
			}
			owned[[2]int{l.Stage, number}] = true
		}
		for place, job := range l.Jobs {
			step := 0
			if l.Steps != nil {
				step = l.Steps[place]
			}
			v := c.find(job, l.Stage, step)
			switch {
			case v == nil || v.list != nil:
				return fmt.Errorf("%+v: job %d has no such step, or it is listed twice", l, job)
			case !slices.Contains(l.Machines, v.Machine):
				return fmt.Errorf("%+v is on a machine of another list", v.Slot)
			}
			v.list, v.place, v.arrival = &lists[i], place, l.NotBefore[place]
		}
	}
	for _, v := range c.visits {
		if len(lists) > 0 && v.list == nil && !c.Stages[v.Stage].NoMachine {
			return fmt.Errorf("%+v is in no list", v.Slot)
		}
	}
	return nil
}

// checkRule holds a visit against each machine of its list that may do it.
func (c *checker) checkRule(v *visit) error {
	if v.list == nil || v.running {
		return nil
	}
	own := c.offerOf(c.machine(v.Stage, v.Machine), v.turn, v)
	for _, number := range v.list.Machines {
		m := c.machine(v.Stage, number)
		if _, able := m.mean(v); !able {
			continue
		}
		turn := 0
		for ; turn < len(m.visits) && c.servedEarlier(m.visits[turn], v); turn++ {
			if err := c.checkWaited(v, m, m.visits[turn]); err != nil {
				return err
			}
		}
		switch other := c.offerOf(m, turn, v); {
		case before(other.from, own.from):
			return fmt.Errorf("machine %d is idle at %v, while the job waits", number, other.from)
		case same(other.from, own.from) && other.beats(own) && !c.isUnsettled(v.Stage, own.from):
			return fmt.Errorf("machine %d is the better choice at %v", number, own.from)
		}
	}
	return nil
}

// offer is what a machine could do for a job.
type offer struct {
	number int
	// free is when the machine is first free and open, and from when it can take the job.
	free, from float64
	// idle says that the job does not have to wait for other work.
	idle bool
	// cost is the mean setup and time.
	cost float64
}

// offerOf returns a machine's offer once it has done so many visits.
func (c *checker) offerOf(m *machine, turn int, v *visit) offer {
	last, free := m.after(turn)
	time, _ := m.mean(v)
	o := offer{number: m.number, free: m.opens(free), cost: c.meanSetup(m, last, v.Job) + time}
	// Where work flows back, nobody knows when a job will come, so a strict list hands out each machine as it becomes free.
	if v.list.Rule == "strict" && c.flowsBack {
		o.from, o.idle = o.free, true
		return o
	}
	o.from, o.idle = m.opens(max(free, v.arrival)), !before(m.opens(max(v.arrival, c.outcome.Start)), o.free)
	return o
}

// beats compares two offers from the same moment.
func (o offer) beats(other offer) bool {
	switch {
	case o.idle && other.idle && !same(o.cost, other.cost):
		return o.cost < other.cost
	case !same(o.free, other.free):
		return o.free < other.free
	}
	// A machine that opens just as another becomes free may go either way.
	return o.idle == other.idle && o.number < other.number
}

// taken returns when a machine took a job that had arrived.
func (c *checker) taken(v *visit) float64 {
	return c.machine(v.Stage, v.Machine).opens(max(v.free, v.arrival))
}

// outranks says that the rule puts a before b, if both wait.
func outranks(a, b *visit) bool {
	if a.list.Rule == "arrival" && !same(a.arrival, b.arrival) {
		return a.arrival < b.arrival
	}
	return a.place < b.place
}

// servedEarlier says that a got its machine before b, which is of the same list.
func (c *checker) servedEarlier(a, b *visit) bool {
	switch {
	case a.running:
		return true
	case a.Machine == b.Machine:
		return a.turn < b.turn
	case a.list.Rule != "strict" && !same(c.taken(a), c.taken(b)):
		return c.taken(a) < c.taken(b)
	}
	return outranks(a, b)
}

// checkWaited checks that a machine which may do v was right to serve another visit earlier.
func (c *checker) checkWaited(v *visit, m *machine, served *visit) error {
	if served.running {
		return nil
	}
	taken := c.taken(served)
	there := before(v.arrival, taken) || same(v.arrival, taken) && !c.isUnsettled(v.Stage, taken)
	if outranks(v, served) && (there || v.list.Rule == "strict") {
		return fmt.Errorf("%+v passes it", served.Slot)
	}
	if idle := m.opens(max(served.free, v.arrival)); before(idle, taken) && v.list.Rule != "strict" {
		return fmt.Errorf("machine %d is idle at %v, while the job waits", m.number, idle)
	}
	return nil
}

// isUnsettled says that work of no length at that moment can flow back to the stage, just after its lists have chosen.
func (c *checker) isUnsettled(stage int, moment float64) bool {
	return c.flowsBack && slices.ContainsFunc(c.visits, func(v *visit) bool {
		return v.Machine >= 0 && v.Stage >= stage && same(v.Start, moment) && same(v.End, moment)
	})
}
