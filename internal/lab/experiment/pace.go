package experiment

import "time"

// pace tells the time left. It corrects the estimates of each combination of levels
// by how its runs have turned out, as some methods end long before their budget.
type pace struct {
	began        time.Time
	combinations []tally
	all          tally
}

// tally holds seconds: those estimated for the runs to do and for those done, and those that the latter took.
type tally struct{ toDo, done, taken float64 }

func newPace(combinations int, now time.Time) *pace {
	return &pace{began: now, combinations: make([]tally, combinations)}
}

func (p *pace) expect(combination int, estimate float64) {
	p.combinations[combination].toDo += estimate
}

func (p *pace) observe(combination int, estimate, taken float64) {
	for _, t := range []*tally{&p.combinations[combination], &p.all} {
		t.toDo, t.done, t.taken = t.toDo-estimate, t.done+estimate, t.taken+taken
	}
}

// left assumes that as many cores go on as have worked so far.
func (p *pace) left(now time.Time) time.Duration {
	if p.all.taken == 0 {
		return 0
	}
	work := 0.0
	for _, t := range p.combinations {
		if t.done > 0 {
			work += t.toDo * t.taken / t.done
		} else {
			work += t.toDo * p.all.taken / p.all.done
		}
	}
	const longest = 1 << 62
	return time.Duration(min(max(work/p.all.taken*float64(now.Sub(p.began)), 0), longest))
}
