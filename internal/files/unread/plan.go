package unread

import "slices"

// savedPlan is as much of a plan as says what to do.
type savedPlan struct {
	Sequence  []any
	Factories []struct {
		Name     string
		Sequence []any
	}
	Lists []struct {
		Factory, Stage, Rule string
		Entries              []struct {
			Job       string
			NotBefore float64 `json:"not_before"`
		}
	}
}

// isOneOrder says that the lists surely say no more than the sequence under arrival.
// Without the shop it cannot tell which jobs are under way, so it may say no for such a plan.
func (p *savedPlan) isOneOrder() bool {
	for i, l := range p.Lists {
		rule, rest := "strict", p.Sequence
		if i > 0 && p.Lists[i-1].Factory == l.Factory {
			rule = "arrival"
		}
		if l.Rule != rule || rule == "arrival" && p.Lists[i-1].Stage == l.Stage {
			return false
		}
		for _, f := range p.Factories {
			if f.Name == l.Factory {
				rest = f.Sequence
			}
		}
		for _, e := range l.Entries {
			place := slices.Index(rest, any(e.Job))
			if place < 0 || e.NotBefore > 0 {
				return false
			}
			rest = rest[place+1:]
		}
	}
	return true
}
