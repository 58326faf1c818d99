package history_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/shop"
)

func ExampleHistory_Fit() {
	h, err := history.Read("testdata/past.csv", history.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fit, err := h.Fit(history.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, stage := range fit.Stages {
		fmt.Printf("%s: %s, at %.2f times the plan\n", stage.Name, stage.Law, stage.Bias.Value)
	}
	// Output:
	// Cut: triangular:cv=0.101, at 0.99 times the plan
	// Weld: gamma:cv=0.224, at 1.09 times the plan
}

func ExampleHistory_Update() {
	s := &shop.Shop{
		Stages: []shop.Stage{{Name: "Cut"}, {Name: "Weld"}},
		Jobs:   []shop.Job{{Name: "Gate", Operations: []shop.Operation{{Mean: 10}, {Mean: 100}}}},
	}
	h, err := history.Read("testdata/past.csv", history.Options{})
	if err != nil {
		log.Fatal(err)
	}
	update, err := h.Update(s, history.UpdateOptions{})
	if err != nil {
		log.Fatal(err)
	}
	if err := update.Apply(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(update.Changes[1])
	fmt.Println("Welding the gate takes", s.Jobs[0].Operations[1].Mean)
	// Output:
	// Weld: gamma:cv=0.224 from 40 times; means × 1.089
	// Welding the gate takes 108.9
}

func ExampleDecode() {
	const export = "Cell,Booked\nCut,12\nCut,12\nCut,12\nCut,12\nCut,12\n"
	h, err := history.Decode(strings.NewReader(export), history.Options{
		Columns: []history.Column{{Name: "Cell", Role: "stage"}, {Name: "Booked", Role: "actual"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fit, err := h.Fit(history.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fit.Stages[0].Name, fit.Stages[0].Law)
	// Output: Cut fixed
}
