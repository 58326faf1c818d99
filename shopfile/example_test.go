package shopfile_test

import (
	"fmt"
	"os"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/shopfile"
)

func ExampleRead() {
	s, err := shopfile.Read("taillard:51")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(s.Name, len(s.Jobs), len(s.Stages))
	// Output: ta051 50 20
}

func ExampleEncode() {
	const table = "job,Cut,Paint,Paint cv,due\nGate,3,4,0.25,10\nRail,2,,,\n"
	src, err := shopfile.Decode(strings.NewReader(table), "orders.csv", shopfile.Options{})
	if err == nil {
		err = shopfile.Encode(os.Stdout, src.Shop, "json")
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// {
	//   "format": "flowcast-shop/1",
	//   "stages": [
	//     {"name": "Cut"},
	//     {"name": "Paint"}
	//   ],
	//   "jobs": [
	//     {"name": "Gate", "times": [3, {"mean": 4, "law": "lognormal:cv=0.25"}], "due": 10},
	//     {"name": "Rail", "times": [2, null]}
	//   ]
	// }
}

func ExampleError() {
	_, err := shopfile.Decode(strings.NewReader("job,Cut,Paint\nGate,3,-4\n"), "orders.csv", shopfile.Options{})
	fmt.Println(err)
	// Output: orders.csv, row 2, column "Paint": -4 is negative: give 0 or more
}

func ExampleFormats() {
	fmt.Println(shopfile.Formats()[:4])
	// Output: [csv xlsx json taillard]
}

func ExampleJoin() {
	north, _ := shopfile.Decode(strings.NewReader("job,Cut\nGate,3\n"), "north.csv", shopfile.Options{})
	south, _ := shopfile.Decode(strings.NewReader("job,Weld\nGate,5\n"), "south.csv", shopfile.Options{})
	both, err := shopfile.Join(north, south)
	if err == nil {
		err = shopfile.Encode(os.Stdout, both.Shop, "csv")
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// factory,job,Cut,Weld
	// north,Gate,3,
	// south,Gate,,5
}

func ExampleSource_Problems() {
	src, err := shopfile.Decode(strings.NewReader("job,Cut,qty\nGate,4,20\n"), "orders.csv", shopfile.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, warning := range src.Problems() {
		p, _ := flowcast.ProblemOf(warning)
		fmt.Println(p.Code, p.Column, p.Field)
	}
	// Output: unused qty per_unit
}
