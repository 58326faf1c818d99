package web

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/flowcast/flowcast/objective"
)

func workbook(t *testing.T, sheets map[string][][]any) []byte {
	book := excelize.NewFile()
	for name, rows := range sheets {
		if _, err := book.NewSheet(name); err != nil {
			t.Fatal(err)
		}
		for i, cells := range rows {
			if err := book.SetSheetRow(name, fmt.Sprint("A", i+1), &cells); err != nil {
				t.Fatal(err)
			}
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestPreviewShowsEachColumnsRole(t *testing.T) {
	c := serve(t, Config{})
	const plain = "job,Cut,Paint,Wanted\nA,1,2,9\nB,3,4,8\n"
	weeks := workbook(t, map[string][][]any{"May": {{"job", "Cut"}, {"A", 1}}, "June": {{"job", "Saw"}, {"B", 2}}})
	for _, test := range []struct {
		file object
		want string
	}{
		{object{"text": plain}, "[{job job} {Cut stage} {Paint stage} {Wanted stage}]"},
		{object{"text": plain, "roles": object{"Wanted": "due", "Cut": "unused"}}, "[{job job} {Cut unused} {Paint stage} {Wanted due}]"},
		{object{"text": "Week 12\njob,Cut,Cut sd\nA,1,1\n"}, "[{job job} {Cut stage} {Cut sd sd of Cut}]"},
		{object{"text": "job,Cut,due\n,h,h\nA,1,9\nB,2,8\n"}, "[{job job} {Cut stage} {due due}]"},
		{object{"text": "A,1,2\nB,3,4\nC,5,6\n"}, "[{1 job} {2 stage} {3 stage}]"},
		{object{"text": "job,A,B\nCut,1,2\nPaint,3,4\ndue,9,8\n"}, "[{job job} {Cut stage} {Paint stage} {due due}]"},
		{object{"text": "job,A,B\nCut,1,2\n", "transpose": true}, "[{job job} {Cut stage}]"},
		{object{"text": "job,stage,time\nA,Cut,1\nA,Paint,2\nB,Cut,3\nB,Paint,4\n"}, "[{job job} {stage stage name} {time time}]"},
		{object{"data": weeks, "sheet": "June"}, "[{job job} {Saw stage}]"},
	} {
		if got := c.read(test.file); got.Error != nil || got.Table == nil || fmt.Sprint(got.Table.Columns) != test.want {
			t.Errorf("%.80q: got %+v and %v, want %s", test.file["text"], got.Table, got.Error, test.want)
		}
	}
}

func TestPreviewPointsAtTheCell(t *testing.T) {
	c := serve(t, Config{})
	for _, f := range []object{
		{"text": jobs(1, 100, 2) + "Last,1,1o,5\n"},
		{"text": "Week 12\n\njob;Cut;Paint\nA;1;2\nB;1o;3\n"},
		{"text": "job,A,B\nCut,1,2\nPaint,3,1o\n", "transpose": true},
		{"text": "job,A,B\nCut,1,2\nPaint,3,1o\ndue,9,9\n"},
		{"text": "A,1,2\nB,3,4\nC,5,1o\n"},
		{"data": workbook(t, map[string][][]any{"Orders": {{"job", "Cut"}, {"A", 1}, {"B", "1o"}}})},
	} {
		got, marked := c.read(f), ""
		for _, r := range got.Table.Rows {
			if r.Number == got.Table.FaultRow && got.Table.FaultColumn > 0 {
				marked = r.Cells[got.Table.FaultColumn-1]
			}
		}
		if marked != "1o" || len(got.Table.Rows) > mostRowsShown+2 {
			t.Errorf("%v: marked %q in %+v", got.Error, marked, got.Table)
		}
	}
}

func TestCorrectionsReachThePlan(t *testing.T) {
	c := serve(t, Config{})
	for _, test := range []struct {
		file, shop object
		makespan   float64
	}{
		{object{"text": "job,Cut,Lot\nA,2,10\n", "roles": object{"Lot": "per unit"}}, nil, 20},
		{object{"text": "job,Cut,Paint\nA,2,10\n", "stages": []string{"Cut"}}, nil, 2},
		{object{"text": "job;Cut\nA;1,250\n", "decimal": "comma"}, nil, 1.25},
		{object{"text": "job,Cut\nA,1:30\n"}, object{"unit": "hours"}, 1.5},
		{object{"text": "job,Cut,Paint\nA,2,30 min\n", "unit": "hours"}, nil, 2.5},
	} {
		got := c.solve(object{"file": test.file, "shop": test.shop}).Result.Best().Values[objective.Mean(objective.Makespan)].Value
		if got != test.makespan {
			t.Errorf("%v: got %v, want %v", test.file, got, test.makespan)
		}
	}
}

// The page offers these settings when a message names their field.
func TestOpenQuestionsNameTheirField(t *testing.T) {
	c := serve(t, Config{})
	for field, text := range map[string]string{
		"file.header": "1,2\n3,4\n5,6\n", "file.dates": "job,Cut,due\nA,1,03/04/2027\n", "file.decimal": "job\tCut\nA\t1,250\n",
		"file.unit": "job,Cut,Paint\nA,2,30 min\n",
	} {
		if got := c.read(object{"text": text}); !strings.Contains(fmt.Sprint(got.Warnings, got.Error), field) {
			t.Errorf("got %v and %v, with no word of %s", got.Warnings, got.Error, field)
		}
	}
}

func TestAnyCellsGetAReading(t *testing.T) {
	c, random := serve(t, Config{}), rand.New(rand.NewPCG(1, 2))
	pieces := []string{",", ",", ",", "\n", "\n", "1", "7", "-3", "job", "due", "stage", "Cut", "Cut sd", "x", "\t", `"`, "{", "\xff"}
	for range 500 {
		var data []byte
		for range random.IntN(30) {
			data = append(data, pieces[random.IntN(len(pieces))]...)
		}
		flags := []any{nil, true, false}
		got := c.read(object{"data": data, "transpose": flags[random.IntN(3)], "header": flags[random.IntN(3)]})
		if (got.Shop == nil) == (got.Error == nil) || got.Error != nil && got.Error.Code != "bad_input" {
			t.Fatalf("%q: got %+v and %+v", data, got.Shop, got.Error)
		}
	}
}
