package shop_test

import (
	"encoding/json"
	"fmt"

	"github.com/flowcast/flowcast/shop"
)

func ExampleShop_Validate() {
	s := &shop.Shop{
		Stages: []shop.Stage{{Name: "Cut"}, {Name: "Paint"}},
		Jobs:   []shop.Job{{Name: "Gate", Operations: []shop.Operation{{Mean: 3}, {Mean: -2}}}},
	}
	fmt.Println(s.Validate())
	// Output: job "Gate", stage "Paint": the time is negative (-2): give 0 or more
}

func ExampleShop_UnmarshalJSON() {
	var s shop.Shop
	err := json.Unmarshal([]byte(`{
		"format": "flowcast-shop/1",
		"stages": ["Cut", "Weld", "Paint"],
		"jobs": [{"name": "Gate", "times": [3, null, {"law": "pert:min=2,likely=3,max=10"}]}]
	}`), &s)
	if err != nil {
		fmt.Println(err)
		return
	}
	for k, op := range s.Jobs[0].Operations {
		fmt.Println(s.StageName(k), op.Mean, op.Skip)
	}
	// Output:
	// Cut 3 false
	// Weld 0 true
	// Paint 4 false
}
