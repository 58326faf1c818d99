package ahp

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var names = []string{"mean:makespan", "sd:makespan", "p90:tardy-jobs"}

// spellings all say the same.
var spellings = []string{
	"1,3,1/2\n1/3,1,1/7\n2,7,1\n",
	"\ufeff1, 3, 0.5\r\n0.33, 1, 0.14\r\n\r\n2, 7, 1",
	"1;3;0,5;\n0,333;1;0,143;\n2;7;1;\n;;;",
	"1 3 0,5\n0,33 1 0,14\n2 7 1",
	"1\t\t3\t½\n⅓\t1\t\t1/7\n2\t7\t1",
	`1,3,"0,5"` + "\n" + `"=1/3",1,1 / 7` + "\n2,7,1",
	"1,3,.5\n,1,.14\n,,1",
	"# judgements\n1 3 1/2\n  1 1/7 # firm\n    1",
	"1 3 1/2\n- 1 1/7\n- - 1",
	"1\n0.33 1\n2 7 1",
	",,1,3,1/2\n,,,1,1/7\n,,,,1",
	"sep=;\nWhat matters, and how much;;\n1;3;1/2\n;1;1/7\n;;1",
	"tardy jobs,Makespan,SD makespan\n1,2,7\n,1,3\n,,1",
	"tardy-jobs 1 2 7\nmakespan 1 3\nsd:makespan 1",
	",makespan,sd:makespan,tardy-jobs\nmakespan,,3,1/2\nsd:makespan,,,1/7\ntardy-jobs,,,",
	"Objective;sd:makespan;tardy-jobs;makespan\ntardy-jobs;7;1;2\nmakespan;3;1/2;1\nsd:makespan;1;1/7;1/3",
}

func TestParseSpellings(t *testing.T) {
	want, _ := Weigh(upper(3, 3, 0.5, 1.0/7))
	for _, text := range spellings {
		matrix, err := Parse(text, names)
		if got, _ := Weigh(matrix); err != nil || !floats.EqualApprox(got.Weights, want.Weights, 1e-12) {
			t.Errorf("%q: got %v, %v", text, matrix, err)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "a row for each of the 3 objectives",
		"1,3\n1/3,1":                        "and has 2",
		"1,3,0,5\n0,33,1,2\n2,0,5,1":        "row 1 (line 1) has 4 values",
		"1,3,5\n\n3,1,2\n1/5,1/2,1":         "row 2, column 1 (line 3): 3 is not the reciprocal of the 3 at row 1, column 2",
		"1,3,5\n,1,03-Jan\n,,1":             `row 2, column 3 (line 2): "03-Jan" is not a number`,
		"1,3,1/0\n,1,2\n,,1":                "row 1, column 3 (line 1): \"1/0\" is not a number",
		"1,3,0\n,1,2\n,,1":                  "row 1, column 3 (line 1): 0 is off the scale",
		"1,3,#N/A\n1/3,1,2\n1/5,1/2,1":      `"#N/A" is not a number`,
		"1,-3,5\n,1,2\n,,1":                 "-3 is off the scale",
		"1,3,\n,1,2\n,,1":                   "row 1, column 3 (line 1) is empty",
		"1,3,5\n,2,2\n,,1":                  "row 2, column 2 (line 2): 2 compares an objective with itself",
		"cost,speed,risk\n1,3,5\n,1,2\n,,1": `line 1: the label "cost" does not name`,
		"makespan 1 3 5\nmean:makespan 1 2\ntardy-jobs 1": "line 2: mean:makespan is named twice",
		"makespan,tardy-jobs\n1,3,5\n,1,2\n,,1":           "the header needs a label for each",
	} {
		if _, err := Parse(text, names); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	if matrix, err := Parse("makespan 1 3\nsd:makespan 1", []string{"p90:makespan", "sd:makespan"}); err == nil {
		t.Errorf("a label that fits two objectives gave %v", matrix)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		matrix, err := Parse(text, names)
		if err != nil {
			return
		}
		w, err := Weigh(matrix)
		if err != nil || len(w.Weights) != len(names) || !(floats.Min(w.Weights) > 0) ||
			math.Abs(floats.Sum(w.Weights)-1) > 1e-9 || !(w.Ratio >= 0) {
			t.Errorf("%v was read, and gives %+v, %v", matrix, w, err)
		}
	})
}
