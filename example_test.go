package flowcast_test

import (
	"context"
	"fmt"
	"log"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func joinery() *shop.Shop {
	return &shop.Shop{
		Stages: []shop.Stage{{Name: "Saw"}, {Name: "Paint"}},
		Jobs: []shop.Job{
			{Name: "Door", Operations: []shop.Operation{{Mean: 9}, {Mean: 2}}},
			{Name: "Table", Operations: []shop.Operation{{Mean: 6}, {Mean: 7}}},
			{Name: "Stool", Operations: []shop.Operation{{Mean: 1}, {Mean: 5}}},
		},
		Laws: shop.Laws{Times: dist.Lognormal(dist.CV(0.25))},
	}
}

func ExampleSolve() {
	p90 := objective.Percentile(90, objective.Makespan)
	result, err := flowcast.Solve(context.Background(), joinery(), flowcast.Options{Objectives: []objective.Objective{p90}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v is done by %.0f, 9 times in 10\n", result.Best().Sequence, result.Best().Values[p90].Value)
	// Output: [Stool Table Door] is done by 22, 9 times in 10
}

func ExampleEvaluate() {
	orders := [][]string{{"Door", "Table", "Stool"}, {"Stool", "Table", "Door"}}
	result, err := flowcast.Evaluate(context.Background(), joinery(), orders, flowcast.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the second order saves %.0f\n", result.Plans[1].Gains[objective.Nominal(objective.Makespan)].Value)
	// Output: the second order saves 9
}

func ExampleSolve_dates() {
	s := &shop.Shop{
		Clock:    shop.Clock{Start: "2027-03-05T13:00", Unit: "hours", Zone: "Europe/Berlin"},
		Calendar: shop.Calendar{Shifts: "Mon-Fri 08:00-12:00,13:00-17:00"},
		Stages:   []shop.Stage{{Name: "Weld"}},
		Jobs:     []shop.Job{{Name: "Gate", Operations: []shop.Operation{{Mean: 5}}, DueDate: "2027-03-08"}},
	}
	result, err := flowcast.Solve(context.Background(), s, flowcast.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	job := result.Best().Jobs[0]
	fmt.Println(job.FinishDate.Format("Mon 15:04"), "due", job.DueDate.Format("Mon 15:04"))
	// Output: Mon 09:00 due Mon 17:00
}

func ExamplePlan_Value() {
	result, err := flowcast.Evaluate(context.Background(), joinery(), nil, flowcast.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, o := range []objective.Objective{objective.Nominal(objective.Makespan), objective.Mean(objective.Tardiness)} {
		if figure, ok := result.Best().Value(o); ok {
			fmt.Println(o, "is", figure.Value)
		} else {
			fmt.Println(o, "was not worked out")
		}
	}
	// Output:
	// nominal:makespan is 27
	// mean:tardiness was not worked out
}

func ExampleCheck() {
	err := flowcast.Check(joinery(), flowcast.Options{Freeze: []string{"Chair"}})
	if p, ok := flowcast.ProblemOf(err); ok {
		fmt.Println(p.Code, p.Field)
		fmt.Println(err)
	}
	// Output:
	// unknown freeze
	// there is no job "Chair" to freeze; the jobs are "Door", "Table", "Stool"
}

func ExampleMethods() {
	for _, m := range flowcast.Methods() {
		if len(m.Objectives) > 1 {
			fmt.Println(m.Name)
		}
	}
	// Output:
	// grasp-paes
	// mc-sim-grasp
	// nsga2
}
