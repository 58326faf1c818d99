package milp

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/timetable"
)

// arrival is when a job is ready for its next stage: the variable of its last
// finish, or without a name its release. Some optimal timetable keeps every
// arrival within its two bounds.
type arrival struct {
	name             string
	earliest, latest float64
}

// visit is a job at a stage.
type visit struct {
	job            int
	tag            string
	time           float64
	enters, leaves arrival
}

type machine struct {
	tag  string
	free float64
	// twins counts the machines before this one that are free at the same time.
	twins int
}

type stage struct {
	*factory
	tag    string
	setups *timetable.Setups
	visits []visit
	// machines begins with the one that is free first.
	machines []machine
}

func (f *factory) newStage(k int, last []arrival) *stage {
	s := &stage{factory: f, tag: tag('s', k), setups: f.Setups[k]}
	for j := range f.Jobs {
		if !f.Skipped(j, k) {
			s.visits = append(s.visits, visit{job: j, tag: tag('j', j), time: f.Means.Times[j*f.Stages+k], enters: last[j]})
		}
	}
	for c, free := range f.Free[k] {
		s.machines = append(s.machines, machine{tag: tag('m', c), free: free})
	}
	// n jobs need only the n machines that are free first.
	slices.SortStableFunc(s.machines, func(a, b machine) int { return cmp.Compare(a.free, b.free) })
	s.machines = s.machines[:min(len(s.machines), len(s.visits))]
	for c := 1; c < len(s.machines); c++ {
		if s.machines[c].free == s.machines[c-1].free {
			s.machines[c].twins = s.machines[c-1].twins + 1
		}
	}
	s.setFinishes()
	return s
}

// name gives the name of a variable or row of this stage.
func (s *stage) name(kind, jobs string) string { return kind + s.factory.tag + jobs + s.tag }

// setFinishes bounds each finish. Without setups no job is delayed if, in the
// order of their starts, each takes the machine that is free first. Then none
// waits longer than the other jobs' work over q, from the time when all jobs have
// arrived and q machines are free. With setups it may be best to use one machine,
// and any one.
func (s *stage) setFinishes() {
	var arrived, work float64
	for _, v := range s.visits {
		arrived, work = max(arrived, v.enters.latest), work+v.time+s.longestSetup(v)
	}
	for i := range s.visits {
		v := &s.visits[i]
		earliest, latest := max(v.enters.earliest, s.machines[0].free)+v.time, math.Inf(1)
		if s.setups != nil {
			latest = max(arrived, s.machines[len(s.machines)-1].free) + work
		} else {
			for c, m := range s.machines {
				latest = min(latest, max(arrived, m.free)+(work-v.time)/float64(c+1)+v.time)
			}
		}
		v.leaves = arrival{s.name("C", v.tag), earliest, max(earliest, latest)}
	}
}

// bigM is the most by which a's finish can lie after b's start.
func bigM(a, b visit) float64 { return max(0, a.leaves.latest-(b.leaves.earliest-b.time)) }

func (s *stage) write() {
	for _, v := range s.visits {
		s.bound(v.leaves.earliest, v.leaves.name, v.leaves.latest)
	}
	if s.setups != nil {
		s.writeChains()
		return
	}
	uses := make([][]term, len(s.visits))
	for i, v := range s.visits {
		s.writeArrival(v, nil)
		if len(s.machines) > 1 {
			uses[i] = s.writeChoice(i)
		}
	}
	for a := range s.visits {
		for b := a + 1; b < len(s.visits); b++ {
			s.writePair(s.visits[a], s.visits[b], uses[a], uses[b])
		}
	}
}

// writeArrival starts the job no earlier than its arrival and the delays.
func (s *stage) writeArrival(v visit, delays []term) {
	if v.enters.name == "" {
		s.writeStart("arrive", v, v.enters.earliest, delays)
	} else {
		s.writeStart("arrive", v, 0, append(delays, term{1, v.enters.name}))
	}
}

// writeStart writes C − p ≥ from + Σ terms.
func (s *stage) writeStart(kind string, v visit, from float64, terms []term) {
	row := []term{{1, v.leaves.name}}
	for _, t := range terms {
		if t.factor != 0 {
			row = append(row, term{-t.factor, t.name})
		}
	}
	s.rows.row(s.name(kind, v.tag), row, ">=", from+v.time)
}

// open says whether visit i may use the machine. Machines that are free at the
// same time are alike, so they can be numbered by the lowest job on each.
func (m machine) open(i int) bool { return m.twins <= i }

// writeChoice gives visit i one machine. It returns a term for each machine,
// without a name where the machine is not open to it.
func (s *stage) writeChoice(i int) []term {
	v, uses := s.visits[i], make([]term, len(s.machines))
	var one, busy []term
	for c, m := range s.machines {
		if m.open(i) {
			uses[c] = term{1, s.binary(s.name("Y", v.tag) + m.tag)}
			one, busy = append(one, uses[c]), append(busy, term{m.free, uses[c].name})
		}
	}
	s.rows.row(s.name("machine", v.tag), one, "=", 1)
	if s.machines[len(s.machines)-1].free > v.enters.earliest {
		s.writeStart("free", v, 0, busy)
	}
	return uses
}

// writePair keeps two jobs from overlapping on any machine that both may use.
// As a is the lower job, each machine that is open to it is open to b.
func (s *stage) writePair(a, b visit, usesA, usesB []term) {
	x := s.binary(s.name("X", a.tag+b.tag))
	if len(s.machines) == 1 {
		s.writeOrder("", a, b, term{1, x})
		s.writeOrder("", b, a, term{-1, x})
		return
	}
	for c, m := range s.machines {
		if usesA[c].name != "" {
			s.writeOrder(m.tag, a, b, term{1, x}, usesA[c], usesB[c])
			s.writeOrder(m.tag, b, a, term{-1, x}, usesA[c], usesB[c])
		}
	}
}

// writeOrder starts b after a's finish and any setup, if all the conditions
// hold. A condition asks for its binary to be 1, or with the factor −1 to be 0.
func (s *stage) writeOrder(machine string, a, b visit, conditions ...term) {
	setup := s.setup(int32(a.job), b)
	m, side := bigM(a, b)+setup, b.time+setup
	row := []term{{1, b.leaves.name}, {-1, a.leaves.name}}
	for _, c := range conditions {
		row, side = append(row, term{-m * c.factor, c.name}), side-m*max(c.factor, 0)
	}
	s.rows.row(s.name("order", a.tag+b.tag)+machine, row, ">=", side)
}
