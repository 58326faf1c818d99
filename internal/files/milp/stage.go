package milp

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// arrival is when a job is ready for its next stage: the variable of its last
// finish, or without a name its release. Some optimal timetable keeps every
// arrival within its two bounds.
type arrival struct {
	name             string
	earliest, latest float64
	// origin is the time from which the variable counts.
	origin float64
}

// visit is a job at a stage.
type visit struct {
	job            int
	tag            string
	time           float64
	start          float64 // the earliest
	enters, leaves arrival
}

type machine struct {
	tag  string
	free float64
	// alike counts the machines before this one that are free at the same time.
	alike int
}

type stage struct {
	*factory
	index  int
	tag    string
	setups *model.Setups
	visits []visit
	// machines begins with the one that is free first.
	machines []machine
}

func (f *factory) newStage(k int, last []arrival) *stage {
	s := &stage{factory: f, index: k, tag: tag('s', k), setups: f.Setups[k]}
	for j := range f.Jobs {
		if !f.Skipped(j, k) {
			s.visits = append(s.visits, visit{job: j, tag: tag('j', j), time: f.Times(j)[k], enters: last[j]})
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
			s.machines[c].alike = s.machines[c-1].alike + 1
		}
	}
	s.setFinishes()
	s.machines = slices.DeleteFunc(s.machines, func(m machine) bool {
		return !slices.ContainsFunc(s.visits, func(v visit) bool { return s.canUse(v, m) })
	})
	return s
}

// name gives the name of a variable or row of this stage.
func (s *stage) name(kind, jobs string) string { return kind + s.factory.tag + jobs + s.tag }

// bigM is the most by which a's finish and the setup after it can reach past b's start.
func (s *stage) bigM(a, b visit) float64 {
	return s.roundUp(max(0, a.leaves.latest-b.start+s.setup(int32(a.job), b)))
}

func (s *stage) write() {
	for _, v := range s.visits {
		a := v.leaves
		s.bound(a.earliest-a.origin, a.name, a.latest-a.origin)
		if a.origin != 0 {
			s.rows.row(s.name("finish", v.tag), []term{{1, s.name("C", v.tag)}, {-1, a.name}}, "=", a.origin)
		}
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
		s.writeStart("arrive", v, v.enters.origin, append(delays, term{1, v.enters.name}))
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
	s.rows.row(s.name(kind, v.tag), row, ">=", from-v.leaves.origin+v.time)
}

// wait is the term of a choice that lets the visit start no earlier than ready. It counts from
// the earliest start, which keeps its factor small.
func (v visit) wait(choice string, ready float64) term { return term{max(0, ready-v.start), choice} }

// open says whether visit i may use the machine. Machines that are free at the
// same time are alike, so they can be numbered by the lowest job on each.
func (m machine) open(i int) bool { return m.alike <= i }

// writeChoice gives visit i one machine. It returns a term for each machine,
// without a name where the machine is not open to it.
func (s *stage) writeChoice(i int) []term {
	v, uses := s.visits[i], make([]term, len(s.machines))
	var one, busy []term
	for c, m := range s.machines {
		if m.open(i) && s.canUse(v, m) {
			uses[c] = term{1, s.binary(s.name("Y", v.tag) + m.tag)}
			one, busy = append(one, uses[c]), append(busy, v.wait(uses[c].name, m.free))
		}
	}
	s.rows.row(s.name("machine", v.tag), one, "=", 1)
	if s.machines[len(s.machines)-1].free > v.enters.earliest {
		s.writeStart("free", v, v.start, busy)
	}
	return uses
}

// writePair keeps two jobs from overlapping on any machine that both may use.
func (s *stage) writePair(a, b visit, usesA, usesB []term) {
	if s.bigM(a, b) == 0 || s.bigM(b, a) == 0 { // one is done before the other can start
		return
	}
	x := ""
	write := func(machine string, both ...term) {
		switch {
		case !s.canFollow(b, a):
			s.writeOrder(machine, a, b, both...)
		case !s.canFollow(a, b):
			s.writeOrder(machine, b, a, both...)
		default:
			if x == "" {
				x = s.binary(s.name("X", a.tag+b.tag))
			}
			s.writeOrder(machine, a, b, append([]term{{1, x}}, both...)...)
			s.writeOrder(machine, b, a, append([]term{{-1, x}}, both...)...)
		}
	}
	if len(s.machines) == 1 {
		write("")
		return
	}
	for c, m := range s.machines {
		if usesA[c].name != "" && usesB[c].name != "" {
			write(m.tag, usesA[c], usesB[c])
		}
	}
}

// writeOrder starts b after a's finish and any setup, if all the conditions
// hold. A condition asks for its binary to be 1, or with the factor −1 to be 0.
func (s *stage) writeOrder(machine string, a, b visit, conditions ...term) {
	m := s.bigM(a, b)
	if m == 0 {
		return
	}
	side := a.leaves.origin - b.leaves.origin + b.time + s.setup(int32(a.job), b)
	row := []term{{1, b.leaves.name}, {-1, a.leaves.name}}
	for _, c := range conditions {
		row, side = append(row, term{-m * c.factor, c.name}), side-m*max(c.factor, 0)
	}
	s.rows.row(s.name("order", a.tag+b.tag)+machine, row, ">=", side)
}
