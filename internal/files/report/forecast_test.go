package report

import (
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/shop"
)

// twoJobs takes 1150 in the order Rail, Gate, and 2150 in the order of the file. From time 0 no job is late.
func twoJobs() *shop.Shop {
	job := func(name string, cut, weld float64) shop.Job {
		return shop.Job{Name: name, Due: new(5000.0), Operations: []shop.Operation{{Mean: cut}, {Mean: weld}}}
	}
	return &shop.Shop{Stages: []shop.Stage{{Name: "Cut"}, {Name: "Weld"}}, Jobs: []shop.Job{job("Gate", 1050, 50), job("Rail", 50, 1050)}}
}

// dropStartedFigures leaves a result as the versions save it that have only the figures from time 0.
func dropStartedFigures(r *flowcast.Result) {
	for _, plan := range r.Plans {
		plan.Deadline.Values, plan.Deadline.Dates, plan.Deadline.Gains = nil, nil, nil
	}
}

func solvedFor(t *testing.T, s *shop.Shop, deadline float64) *flowcast.Result {
	t.Helper()
	r, err := flowcast.Solve(t.Context(), s, flowcast.Options{Deadline: &deadline})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestADeadlinesFiguresAreForItsStart(t *testing.T) {
	// From the start at 7850 the jobs end at 8950 and 9000, and in the file's order at 8950 and 10000.
	r := solvedFor(t, twoJobs(), 9000)
	says(t, r, "text", "Forecast, from the latest start Finish 9000 Total tardiness 7950 Number of late jobs 2 ")
	says(t, r, "html", "Late jobs 2 of 2", "Finish 9000 10000 Total tardiness 7950 8950 Number of late jobs 2 2 ")
	says(t, r, "xlsx", "Finish 9000.00 10000.00 Total tardiness 7950.00 8950.00 Number of late jobs 2.00 2.00 ")
	says(t, r, "text html", "from the same start", "he finish falls by 1000 from 10000.", "!Lower bound")
	says(t, r, "svg", "To finish by time 9000, start by time 7850.")
	says(t, r, "text html xlsx svg", "!2150")

	dropStartedFigures(r)
	says(t, r, "text html xlsx", "saved without", "7850", "!Number of late jobs", "!Lower bound", "!falls by", "!2150")
}

func TestADeadlinesDatesAreForItsStart(t *testing.T) {
	s := twoJobs()
	s.Clock = shop.Clock{Start: "2027-03-01T00:00", Unit: "minutes"}
	r := solvedFor(t, s, 9000)
	says(t, r, "text", "Finish Sun 07 Mar 06:00")
	says(t, r, "html", "Finish 9000 Sun 07 Mar 06:00")
	says(t, r, "xlsx", "Finish 9000.00 2027-03-07 06:00")
	dropStartedFigures(r)
	says(t, r, "text html xlsx", "!19:10") // the finish from time 0
}

func TestAMissedDeadlineHasTheFiguresFromTime0(t *testing.T) {
	r := solvedFor(t, twoJobs(), 1000)
	for range 2 {
		says(t, r, "text", "Forecast, from time 0 Finish 1150 ", "Lower bound", "falls by 1000, or 46.5 %, from 2150.")
		says(t, r, "html xlsx", "Finish 1150", "The work runs from time 0.", "!saved without")
		dropStartedFigures(r)
	}
}

func TestAnUnknownLowerBoundIsLeftOut(t *testing.T) {
	r := evaluated(t, twoJobs(), flowcast.Options{}, []string{"Gate", "Rail"}, []string{"Rail", "Gate"})
	says(t, r, "text", "Lower bound")
	r.LowerBound = 0
	says(t, r, "text html", "!Lower bound")
}

func TestOrdersAreComparedFromTheirOwnStarts(t *testing.T) {
	r := evaluated(t, twoJobs(), flowcast.Options{Deadline: new(9000.0)}, []string{"Gate", "Rail"}, []string{"Rail", "Gate"})
	says(t, r, "text",
		"Forecast under order 1, from the latest start Finish 9000 Total tardiness 6950 ",
		"Forecast under order 2, from the latest start Finish 9000 Total tardiness 7950 ",
		"Order 2 needs a lead time of 1150, and order 1 of 2150.",
		"With both orders started as order 2 is: Finish -1000 better", "!Lower bound")
	says(t, r, "html", "Order 1 6850 2150 9000 Order 2 7850 1150 9000 better",
		"Here the shop starts at time 7850.", "Total tardiness 7950")
	says(t, r, "xlsx", "1 6850.00 2150.00 9000.00 Gate Rail 2 7850.00 1150.00 9000.00 Rail Gate")

	dropStartedFigures(r)
	says(t, r, "text", "Order 2 needs a lead time of 1150, and order 1 of 2150.")
	says(t, r, "html", "Order 1 6850 2150 Order 2 7850 1150")
	says(t, r, "xlsx", "1 6850.00 2150.00 Gate Rail 2 7850.00 1150.00 Rail Gate")
	says(t, r, "text html xlsx", "!Total tardiness", "!-1000")
}

func TestFactoriesThatShareARiskLeadWithTheFinishAtTheConfidence(t *testing.T) {
	s := &shop.Shop{Factories: []*shop.Shop{oneJob(10, "lognormal:cv=0.2"), oneJob(20, "fixed")}}
	r := evaluated(t, s, flowcast.Options{Deadline: new(100.0), Confidence: 0.8, Runs: 200})
	says(t, r, "text", "Forecast, from the latest starts 95 % interval 80th percentile of the finish")
	says(t, r, "text html xlsx", "80th percentile of the finish", "!89.4427")
}

func TestABracketFromTime0IsLeftOutWithALaterStart(t *testing.T) {
	r := twoFactories()
	finalist := flowcast.Plan{Sequence: r.Best().Sequence, Values: r.Best().Values}
	r.Bracket = &flowcast.Bracket{Deterministic: finalist, Stochastic: finalist}
	says(t, r, "text", "The best order in simulation", "!Bracket", "!1728.4")
}
