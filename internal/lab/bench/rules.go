package main

import (
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// ruleScenarios is a window of the size that both searches mostly use.
const ruleScenarios = 256

// rules sets the speed of the loops for lists beside that of the annealer's, on the same plans.
func rules(b *bench) error {
	budget := b.budget(100 * time.Millisecond)
	t := b.table(fmt.Sprintf("10⁹ cells a second, and the ratio to the annealer's; %s on %d scenarios, %s, one thread\n"+
		"Medians of %d turns of %v. The lists hold our best single order, or are those of a search under priority",
		meanTardiness, ruleScenarios, lognormalLaw, kernelTurns, budget),
		column{"strict", 2}, column{"ratio", 2}, column{"priority", 2}, column{"ratio", 2}, column{"searched", 2}, column{"ratio", 2})
	return t.fill(listShops(), func(in instance, seed uint64) (values []float64, err error) {
		o := flowcast.Options{Objectives: []objective.Objective{meanTardiness}, Effort: 0.05 * b.scale, Seed: seed}
		order, _, err := solveWith(in.shop, o)
		if err != nil {
			return nil, err
		}
		o.Dispatch, o.Effort = flowcast.DispatchPriority, 0.3*b.scale
		searched, _, err := solveWith(in.shop, o)
		if err != nil {
			return nil, err
		}
		for i, result := range []*flowcast.Result{order, order, searched} {
			rule := []model.Rule{model.Strict, model.Priority, model.Priority}[i]
			speed, lead, err := b.besideAnnealer(in.shop, result.Best(), rule, budget, seed)
			if err != nil {
				return nil, err
			}
			values = append(values, speed, lead)
		}
		return values, nil
	})
}

// besideAnnealer returns our speed on a plan's lists under one rule, and its ratio to the annealer's.
func (b *bench) besideAnnealer(s *shop.Shop, named *flowcast.Plan, rule model.Rule, budget time.Duration, seed uint64,
) (speed, lead float64, err error) {
	m := model.New(s)
	plan := model.Plan{Order: m.Listed(), Lists: m.ListsOf(nil, rule)}
	name := []string{model.Strict: "strict", model.Priority: "priority"}[rule]
	input := fmt.Sprintln(budget.Seconds(), ruleScenarios, lognormalLaw.spread, name)
	for k, l := range named.Lists {
		for _, e := range l.Entries {
			job, _ := strconv.Atoi(e.Job)
			plan.Lists[k].Operations, input = append(plan.Lists[k].Operations, m.OperationAt(int32(job-1), k)), input+e.Job+" "
		}
	}
	scorer, err := newListScorer(m, plan, ruleScenarios, seed)
	if err != nil {
		return 0, 0, err
	}
	var speeds, leads []float64
	for range kernelTurns {
		theirValue, theirs, err := b.timeAnnealer(s, named.Sequence, input)
		if err != nil {
			return 0, 0, err
		}
		value, runs, began := 0.0, 0, time.Now()
		for ; runs == 0 || time.Since(began) < budget; runs++ {
			value = scorer.Keep(plan)
		}
		ours := float64(runs*ruleScenarios*len(m.Operations)) / time.Since(began).Seconds() / 1e9
		// The two draw their own scenarios.
		if math.Abs(value-theirValue) > 0.25*value {
			return 0, 0, fmt.Errorf("the plan has a value of %.1f, but the annealer's loops give %.1f", value, theirValue)
		}
		speeds, leads = append(speeds, ours), append(leads, ours/theirs)
	}
	return median(speeds), median(leads), nil
}

// newListScorer returns a scorer of the expected tardiness on so many scenarios, for plans like this one.
func newListScorer(m *model.Model, plan model.Plan, scenarios int, seed uint64) (*score.ListScorer, error) {
	bank, err := scenario.NewSource(m).Draw(scenario.Spec{
		Blocks: scenarios / kernel.Lanes, Seed: scenario.NewSeed(seed, scenario.Search),
		ListsUntil: 3 * timetable.NominalPlan(m, plan, 0).Makespan(),
	})
	if err != nil {
		return nil, err
	}
	banks := score.Banks{Kernels: kernel.Best(), Sampled: bank}
	return score.NewLists(banks, plan, []objective.Objective{meanTardiness}, []float64{1}, new(float64)), nil
}

// timeAnnealer returns what testdata/annealer_loops.cpp prints for that input.
func (b *bench) timeAnnealer(s *shop.Shop, order []string, input string) (value, speed float64, err error) {
	arguments, err := b.annealerArguments(s, order, "strict", 0, 0)
	if err != nil {
		return 0, 0, err
	}
	command := exec.Command(b.annealerLoops, arguments...)
	command.Stdin = strings.NewReader(input)
	out, err := command.Output()
	if err == nil {
		_, figures, _ := strings.Cut(string(out), "loops")
		_, err = fmt.Sscan(figures, &value, &speed)
	}
	if err != nil {
		return 0, 0, fmt.Errorf("the annealer's loops: %w", err)
	}
	return value, speed, nil
}
