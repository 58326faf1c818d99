package shoptest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// machine is what the shop says of one machine, and the work that the timetable gives it.
type machine struct {
	shop.Machine
	stage  *shop.Stage
	number int
	// closed is in the order in which the periods begin. They may overlap.
	closed []shop.Period
	// first is when it can first take new work.
	first  float64
	visits []*visit
}

func (c *checker) machine(k, number int) *machine {
	if m := c.machines[[2]int{k, number}]; m != nil {
		return m
	}
	m := &machine{stage: &c.Stages[k], number: number}
	if number < len(m.stage.Equipment) {
		m.Machine = m.stage.Equipment[number]
	}
	if number < len(m.stage.BusyUntil) {
		m.first = m.stage.BusyUntil[number]
	}
	m.closed = slices.Concat(c.Calendar.Closed, m.stage.Hours.Closed, m.Hours.Closed)
	for j, job := range c.Jobs {
		// The job on a busy machine has been interrupted.
		if job.OnMachine == number+1 && c.routes[j][0].Stage == k {
			m.closed, m.first = append(m.closed, shop.Period{To: m.first}), 0
		}
	}
	slices.SortFunc(m.closed, func(a, b shop.Period) int { return cmp.Compare(a.From, b.From) })
	m.first, c.machines[[2]int{k, number}] = max(m.first, c.outcome.Start), m
	return m
}

// opens returns the first moment from that one on at which the machine is open.
func (m *machine) opens(moment float64) float64 {
	for _, p := range m.closed {
		if before(moment, p.From) {
			break
		}
		moment = max(moment, p.To)
	}
	return moment
}

// works returns when so much work is done, if it may begin at that moment.
func (m *machine) works(moment, work float64) float64 {
	for _, p := range m.closed {
		open := max(p.From-moment, 0)
		if !before(open, work) {
			break
		}
		moment, work = max(moment, p.To), work-open
	}
	return moment + work
}

// starts returns when a job's work can begin after a setup, which is done ahead unless it or the rule needs the job.
func (m *machine) starts(free, arrival, setup float64, ruleNeedsJob bool) float64 {
	if setup > 0 && (ruleNeedsJob || m.stage.Setups.NeedJob) {
		free = max(free, arrival)
	}
	return m.opens(max(m.works(free, setup), arrival))
}

// mean returns a step's mean time on the machine, and whether the machine may do it.
func (m *machine) mean(v *visit) (float64, bool) {
	speed := cmp.Or(m.Speed, m.stage.Speed, 1)
	for _, own := range v.given.Machines {
		if own.Machine == m.number+1 {
			return own.Mean / speed, true
		}
	}
	return v.given.Mean / speed, len(v.given.Machines) == 0
}

// after returns the job that the machine did last, or −1, and when it is free, once it has done so many visits.
func (m *machine) after(visits int) (job int, free float64) {
	if visits == 0 {
		return -1, m.first
	}
	return m.visits[visits-1].Job, max(m.visits[visits-1].End, m.first)
}

// meanSetup returns that of a job on a machine after another job, or after −1.
func (c *checker) meanSetup(m *machine, last, job int) float64 {
	setups := m.stage.Setups
	if setups == nil {
		return 0
	}
	names, nameOf := setups.Families, func(j int) string { return c.Jobs[j].Family }
	if len(names) == 0 {
		names, nameOf = nil, c.JobName
		for j := range c.Jobs {
			names = append(names, c.JobName(j))
		}
	}
	from, to := m.LastFamily, slices.Index(names, nameOf(job))
	if last >= 0 {
		from = nameOf(last)
	}
	switch {
	case from != "":
		return setups.Times[slices.Index(names, from)][to]
	case len(setups.First) > 0:
		return setups.First[to]
	}
	return 0
}

// checkMachine holds a slot against its machine's hours, and against the slot before it there.
func (c *checker) checkMachine(v *visit) error {
	stage := c.Stages[v.Stage]
	if stage.NoMachine {
		return nil
	}
	if count := max(stage.Machines, 1); v.Machine < 0 || v.Machine >= count {
		return fmt.Errorf("the stage has %d machines", count)
	}
	m := c.machine(v.Stage, v.Machine)
	last, free := m.after(len(m.visits))
	v.turn, v.free, m.visits = len(m.visits), free, append(m.visits, v)
	mean, able := m.mean(v)
	if !able {
		return errors.New("the machine may not do it")
	}
	if err := c.checkStart(m, last, v); err != nil {
		return err
	}
	if time := mean * c.scale(v); !same(v.End, m.works(v.Start, time)) {
		return fmt.Errorf("it takes %v of the machine's hours, and so ends at %v", time, m.works(v.Start, time))
	}
	return nil
}

func (c *checker) checkStart(m *machine, last int, v *visit) error {
	if v.running {
		if on := c.Jobs[v.Job].OnMachine - 1; v.turn > 0 || v.Machine != on || v.Start != 0 || v.Setup != 0 {
			return fmt.Errorf("the job is on machine %d from time 0", on)
		}
		return nil
	}
	setup := c.meanSetup(m, last, v.Job)
	if c.outcome.Setup != nil && setup > 0 {
		setup = c.outcome.Setup(last, v.Slot)
	}
	if !same(v.Setup, setup) {
		return fmt.Errorf("the setup takes %v", setup)
	}
	if earliest := m.starts(v.free, v.arrival, setup, v.list != nil && v.list.Rule == "priority"); !same(v.Start, earliest) {
		return fmt.Errorf("the machine and the job are both ready at %v", earliest)
	}
	return nil
}
