package milp

import "github.com/flowcast/flowcast/internal/engine/model"

func (s *stage) setup(before int32, v visit) float64 {
	if s.setups == nil {
		return 0
	}
	return s.setups.Mean(before, int32(v.job))
}

// writeChains models a stage with setups as one chain of jobs for each machine.
// An order of each pair would charge setups between jobs that are not neighbours,
// which is wrong wherever a detour through a third job is shorter.
func (s *stage) writeChains() {
	firsts := make([][]term, len(s.machines))
	followers := make([][]term, len(s.visits))
	for i, v := range s.visits {
		// Each way to reach v stands with the factor 1, with its setup, and with the
		// time when the machine is ready.
		var ways, setups, ready []term
		first := s.setup(model.NoJob, v)
		for c, m := range s.machines {
			if m.open(i) && s.canUse(v, m) {
				f := s.binary(s.name("F", v.tag) + m.tag)
				ways, setups, ready = append(ways, term{1, f}), append(setups, term{first, f}), append(ready, v.wait(f, m.free+first))
				firsts[c] = append(firsts[c], term{1, f})
			}
		}
		for h, before := range s.visits {
			if h != i && s.canFollow(before, v) {
				z, setup := s.binary(s.name("Z", before.tag+v.tag)), s.setup(int32(before.job), v)
				ways, setups = append(ways, term{1, z}), append(setups, term{setup, z})
				ready = append(ready, v.wait(z, before.leaves.earliest+setup))
				followers[h] = append(followers[h], term{1, z})
				s.writeOrder("", before, v, term{1, z})
				s.writeRank(before, v, z)
			}
		}
		s.rows.row(s.name("follow", v.tag), ways, "=", 1)
		s.writeStart("free", v, v.start, ready)
		if !s.setups.NeedJob {
			setups = nil
		}
		s.writeArrival(v, setups)
	}
	for c, m := range s.machines {
		if firsts[c] != nil {
			s.rows.row(s.name("first", "")+m.tag, firsts[c], "<=", 1)
		}
	}
	for i, v := range s.visits {
		if followers[i] != nil {
			s.rows.row(s.name("lead", v.tag), followers[i], "<=", 1)
		}
	}
}

// writeRank forbids a ring of jobs on no machine. The finishes do that by
// themselves, unless the whole ring takes no time.
func (s *stage) writeRank(a, b visit, z string) {
	if a.time+s.setup(int32(a.job), b)+b.time > 0 {
		return
	}
	n := float64(len(s.visits))
	s.rows.row(s.name("rank", a.tag+b.tag), []term{{1, s.name("U", b.tag)}, {-1, s.name("U", a.tag)}, {-n, z}}, ">=", 1-n)
}
