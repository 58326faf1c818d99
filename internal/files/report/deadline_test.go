package report

import (
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func chanceAbout(p, margin float64) flowcast.Chance {
	return flowcast.Chance{Probability: &p, ProbabilityLow: new(p - margin), ProbabilityHigh: new(p + margin)}
}

// twoFactories is a made-up result for the deadline 2500, with the same jobs in both.
func twoFactories() *flowcast.Result {
	r := sample([]string{"Gate", "Rail"}, 1)
	one, plan := *r.Best(), r.Best()
	r.Shop = &shop.Shop{Factories: []*shop.Shop{r.Shop, new(*r.Shop)}}
	plan.Sequence, plan.Jobs, plan.Stages = nil, nil, nil
	for i, name := range []string{"North", "South"} {
		r.Shop.Factories[i].Name = name
		start := []float64{612.99, 540}[i]
		plan.Factories = append(plan.Factories, flowcast.FactoryPlan{
			Name: name, Sequence: one.Sequence, Makespan: about(1728.43, 1.3), Start: &start,
			Chance: chanceAbout([]float64{0.9023, 0.99751}[i], 0.0004), Safety: new(about(2500-1728.43-start, 1.3)),
		})
		for _, job := range one.Sequence {
			plan.Sequence = append(plan.Sequence, name+"/"+job)
		}
		for _, job := range one.Jobs {
			job.Factory = name
			plan.Jobs = append(plan.Jobs, job)
		}
		for _, stage := range one.Stages {
			stage.Factory = name
			plan.Stages = append(plan.Stages, stage)
		}
	}
	plan.Chance = chanceAbout(0.9001, 0.001)
	plan.Deadline = &flowcast.DeadlineForecast{
		Met: true, LeadTime: 3847.01, Cost: 3847.01, EqualLeadTime: 4000, EqualCost: 4000,
		Curve: []flowcast.CurvePoint{
			{Probability: 0.5, LeadTime: 3560}, {Probability: 0.55, LeadTime: 3590}, {Probability: 0.99, LeadTime: 4210},
		},
		ProbabilityNow: about(0.25, 0.002), Earliest: about(2600, 1.21),
		Values: figures{
			meanMakespan: about(2345.6, 1.3), objective.Percentile(90, objective.Makespan): about(2499.9, 2.6),
			meanTardiness: about(912.25, 2),
		},
		Gains: figures{objective.Percentile(90, objective.Makespan): about(110.5, 0.8), meanTardiness: about(-60, 1.1)},
	}
	r.Options.Deadline, r.Options.Allocation = new(2500.0), flowcast.AllocateBest
	return r
}

func TestDeadlineGolden(t *testing.T) {
	golden(t, "deadline.txt", []byte(render(t, twoFactories(), Options{Input: "jobs.csv"})))
}

func TestDeadlineSays(t *testing.T) {
	late := func(r *flowcast.Result) { r.Best().Deadline.Met, *r.Best().Factories[0].Start = false, -0.01 }
	for _, c := range []struct {
		change    func(*flowcast.Result)
		want, not string
	}{
		{func(*flowcast.Result) {}, "North 612 1728", "--objective"},
		{late, "North -1 1728", "finish in time"},
		{late, "25.00 % (95 % interval 24.80 to 25.20 %). " +
			"The earliest deadline that can be met at 90 % confidence is 2601.3.", "equal shares"},
		{func(r *flowcast.Result) {
			late(r)
			r.Options.Allocation, r.Best().Deadline.ProbabilityNow = flowcast.AllocateEqual, about(0.92, 0.002)
		}, "with equal shares of the risk", "earliest"},
		{func(r *flowcast.Result) {
			r.Objectives[0] = objective.Nominal(objective.Makespan)
			r.Options.Objectives, r.Best().Chance = r.Objectives, chanceAbout(0.12, 0.005)
		}, "a probability of only 12.0 %", "save"},
		{func(r *flowcast.Result) {
			r.Shop.HoldingCost, r.Best().Deadline.Cost, r.Best().Deadline.EqualCost = new(2.0), 7200, 8000
		}, "a cost of 8000, so the best shares save 800, or 10.0 %", "4000"},
		{func(r *flowcast.Result) { r.Best().Deadline.EqualCost = 3847.5 }, "would do as well", "save"},
		{func(r *flowcast.Result) { r.Best().Deadline.EqualCost = 3800 }, "keep every start at or after 0", "save"},
	} {
		r := twoFactories()
		c.change(r)
		got := strings.Join(strings.Fields(render(t, r, Options{})), " ")
		if !strings.Contains(got, c.want) || strings.Contains(got, c.not) {
			t.Errorf("want %q and not %q in:\n%s", c.want, c.not, got)
		}
	}
}

func TestChancesAreNeverACertainty(t *testing.T) {
	for want, e := range map[string]flowcast.Estimate{
		">99.9 %":   {Value: 1, Low: 0.99962, High: 1},
		"<0.04 %":   {Value: 0, Low: 0, High: 0.00038},
		"99.9998 %": {Value: 0.999998, Low: 0.999989, High: 0.9999996},
		"100 %":     {Value: 1, Low: 1, High: 1},
	} {
		if got := preciseChance(e, 0.9); got != want {
			t.Errorf("%v is written as %s, want %s", e, got, want)
		}
	}
}

func TestABracketOfSeveralFactoriesShowsItsOrders(t *testing.T) {
	r := twoFactories()
	finalist := flowcast.Plan{Sequence: []string{"North/Rail", "North/Gate", "South/Gate", "South/Rail"}, Values: r.Best().Values}
	r.Bracket = &flowcast.Bracket{Deterministic: finalist, Stochastic: finalist}
	if text := render(t, r, Options{}); strings.Count(text, strings.Join(finalist.Sequence, ", ")) != 2 {
		t.Errorf("the finalists' orders are missing from\n%s", text)
	}
}
