package lists

import (
	"math/rand/v2"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
)

func TestAnyEarlierListsBecomeSoundOnesUnderAnyRules(t *testing.T) {
	ruleSets := [][]model.Rule{{model.Strict}, {model.Priority}, {model.Arrival, model.Strict, model.Priority}}
	// In shop 3530, a strict list of two machines starts its jobs in another order than it has them.
	for i, end := long.Or[uint64](0, 3400), long.Or[uint64](5000, 3600); i < end; i++ {
		r := rand.New(rand.NewPCG(15, i))
		m := model.New(shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, 2+r.IntN(6), 2+r.IntN(3), shoptest.RandomFeatures(r)))))
		earlier := shoptest.Lists(r, m, 0)
		for k := range earlier.Lists {
			l := &earlier.Lists[k]
			l.Operations = m.Waiting(*l)
			// Routes may have changed since, so that the lists now wait for each other.
			if r.IntN(4) == 0 {
				r.Shuffle(len(l.Operations), func(a, b int) { l.Operations[a], l.Operations[b] = l.Operations[b], l.Operations[a] })
			}
		}
		p := Problem{Problem: search.Problem{Source: scenario.NewSource(m)}, From: m.Listed()}
		p.Frozen = m.Possible(shoptest.Order(r, m.Jobs))[:r.IntN(2)*r.IntN(m.Jobs)]
		for _, p.Rules = range ruleSets {
			if plan, _ := Update(p, earlier); plan.HasLists() {
				if err := m.CheckLists(plan); err != nil {
					t.Errorf("shop %d under %v: %v", i, p.Rules, err)
				}
			}
		}
	}
}
