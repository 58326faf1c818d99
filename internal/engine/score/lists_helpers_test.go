package score

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// listBanks draws the banks for lists, which reach far beyond the shop's own order.
func listBanks(t *testing.T, m *model.Model, blocks int, set *kernel.Set) (Banks, float64) {
	t.Helper()
	src, horizon := scenario.NewSource(m), 8*(m.Origin+timetable.Nominal(m, m.Listed(), 0).Makespan())+1
	draw := func(blocks int) *scenario.Bank {
		bank, err := src.Draw(scenario.Spec{Blocks: blocks, Seed: 15, ListsUntil: horizon})
		if err != nil {
			t.Fatal(err)
		}
		return bank
	}
	return Banks{Kernels: set, Nominal: draw(0), Sampled: draw(blocks)}, horizon
}

// forLanes splits each list of unlike machines, and mostly gives lists a rule that the lanes can run.
func forLanes(r *rand.Rand, m *model.Model, p model.Plan) model.Plan {
	var lists []model.List
	for _, l := range p.Lists {
		if l.Rule == model.Arrival && m.Uses.Has(model.RealShop) && r.IntN(4) > 0 {
			l.Rule = model.Priority
		}
		if m.Alike(l) && (!m.Uses.Has(model.BackFlow) || m.Setups[m.StageOf(l)] == nil) {
			lists = append(lists, l)
			continue
		}
		first := len(lists)
		for _, c := range l.Machines {
			lists = append(lists, model.List{Rule: l.Rule, Machines: []int32{c}})
		}
		for _, op := range l.Operations {
			fits := func(own int) bool {
				running := model.Running{Job: m.Operations[op].Job, Operation: op, Machine: l.Machines[own]}
				return slices.Contains(m.Running, running) || !m.IsRunning(op) && m.MayDo(&lists[first+own], op)
			}
			own := r.IntN(len(l.Machines))
			for !fits(own) {
				own = r.IntN(len(l.Machines))
			}
			lists[first+own].Operations = append(lists[first+own].Operations, op)
		}
	}
	p.Lists = lists
	if !m.Uses.Has(model.BackFlow) {
		return p
	}
	ranks := make([]int, len(m.Operations))
	for rank, op := range someOrderOfWork(r, m) {
		ranks[op] = rank
	}
	for i, l := range p.Lists {
		slices.SortFunc(m.Waiting(l), func(a, b int32) int { return ranks[a] - ranks[b] })
		if r.IntN(6) > 0 {
			p.Lists[i].Rule = model.Strict
		}
	}
	return p
}

// someOrderOfWork returns the operations in a random order in which they can be done.
func someOrderOfWork(r *rand.Rand, m *model.Model) (order []int32) {
	left := slices.Clone(m.Routes)
	unfinished := func(job int32) bool { return len(left[job]) > 0 }
	for slices.ContainsFunc(m.Listed(), unfinished) {
		if job := r.Int32N(int32(m.Jobs)); unfinished(job) && (m.After == nil || !slices.ContainsFunc(m.After[job], unfinished)) {
			order, left[job] = append(order, left[job][0]), left[job][1:]
		}
	}
	return order
}

// laneOf returns one lane as a scenario for a model without factors, with each operation's time on the machines of its list.
func laneOf(bank *scenario.Bank, p model.Plan, block, lane int) *model.Scenario {
	sc := bank.Scenario(block, lane)
	for _, l := range p.Lists {
		for _, op := range l.Operations {
			sc.Times[op] = float64(bank.Narrow.Rows(block)[bank.Source.Rows().On(op, l.Machines[0])][lane])
		}
	}
	return sc
}

// listsInTicks returns the model as a bank for lists has it.
func listsInTicks(bank *scenario.Bank) *model.Model {
	tick := func(time float64) float64 { return float64(bank.Tick(time)) }
	return bank.Model.Edit(func(m *model.Model) {
		m.Origin = tick(m.Origin)
		for j, due := range m.Due {
			m.Due[j] = float64(float32(due * bank.Scale))
		}
		for op := range m.Operations {
			m.Operations[op].Factors = nil
		}
		for k, setups := range m.Setups {
			if setups == nil {
				continue
			}
			rounded, rows := *setups, [][]float64{}
			for _, row := range setups.Rows() {
				rows = append(rows, nil)
				for _, mean := range row {
					rows[len(rows)-1] = append(rows[len(rows)-1], tick(mean))
				}
			}
			rounded.Times, rounded.First, m.Setups[k] = rows[:len(rows)-1], rows[len(rows)-1], &rounded
		}
		hours := map[*model.Hours]*model.Hours{}
		for h := range bank.Hours {
			var closed []model.Period
			for _, p := range h.Closed {
				closed = append(closed, model.Period{From: tick(p.From), To: tick(p.To)})
			}
			hours[h] = model.NewHours(closed)
		}
		for i, c := range m.Machines {
			m.Machines[i].Free, m.Machines[i].Hours = tick(c.Free), hours[c.Hours]
		}
	})
}
