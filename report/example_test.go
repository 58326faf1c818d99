package report_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/report"
	"github.com/flowcast/flowcast/shop"
)

func plan() *flowcast.Result {
	s := &shop.Shop{
		Stages: []shop.Stage{{Name: "Cut"}, {Name: "Weld"}},
		Jobs: []shop.Job{
			{Name: "Gate", Operations: []shop.Operation{{Mean: 30}, {Mean: 10}}},
			{Name: "Rail", Operations: []shop.Operation{{Mean: 10}, {Mean: 40}}},
		},
	}
	result, err := flowcast.Solve(context.Background(), s, flowcast.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return result
}

func ExampleWrite() {
	var table strings.Builder
	if err := report.Write(&table, plan(), report.CSV, report.Options{}); err != nil {
		log.Fatal(err)
	}
	for _, line := range strings.Fields(table.String()) {
		fmt.Println(line)
	}
	// Output:
	// job,stage,machine,setup,start,end
	// Rail,Cut,1,0,0,10
	// Rail,Weld,1,0,10,50
	// Gate,Cut,1,0,10,40
	// Gate,Weld,1,0,50,60
}

func ExampleSave() {
	folder, err := os.MkdirTemp("", "plans")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	result := plan()
	for _, name := range []string{"plan.html", "plan.xlsx", "plan.doc"} {
		err := report.Save(filepath.Join(folder, name), result, report.Options{})
		fmt.Println(name, "saved:", err == nil)
	}
	// Output:
	// plan.html saved: true
	// plan.xlsx saved: true
	// plan.doc saved: false
}

func ExampleFormatOf() {
	fmt.Println(report.FormatOf("Monday.XLSX"))
	// Output: xlsx <nil>
}

func ExampleWriteFit() {
	h, err := history.Decode(strings.NewReader("stage,actual\nCut,12\n"), history.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fit, err := h.Fit(history.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	if err := report.WriteFit(os.Stdout, fit, report.JSON, report.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   "format": "flowcast-fit/1",
	//   "columns": [{"name": "stage", "role": "stage"}, {"name": "actual", "role": "actual"}],
	//   "stages": [{"stage": "Cut", "basis": "raw", "used": 1, "left_out": 0, "degrees_of_freedom": 0}],
	//   "warnings": ["Cut: too few times to fit a law (1); it takes 5, and 30 for a fair one"]
	// }
}
