package objective_test

import (
	"fmt"

	"github.com/flowcast/flowcast/objective"
)

func ExampleParse() {
	for _, text := range []string{"tardiness", "P97.5:Makespan", "p100:makespan"} {
		if o, err := objective.Parse(text); err != nil {
			fmt.Println(err)
		} else {
			fmt.Println(o)
		}
	}
	// Output:
	// mean:tardiness
	// p97.5:makespan
	// objective "p100:makespan": p needs a level above 0 and below 100, as in p90:makespan
}

func ExamplePercentile() {
	fmt.Println(objective.Percentile(90, objective.Makespan))
	// Output: p90:makespan
}

func ExampleCVaR() {
	worstTwentieth := objective.CVaR(95, objective.WeightedTardiness)
	fmt.Println(worstTwentieth)
	// Output: cvar95:weighted-tardiness
}
