package history

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/flowcast/flowcast/internal/problem"
)

// spell writes each time as factory/stage/job=actual:planned.
func spell(h *History) string {
	var all []string
	for _, past := range h.stages {
		for _, t := range past.Times {
			name := strings.Trim(past.Factory+"/"+past.Stage+"/"+t.Job, "/")
			all = append(all, fmt.Sprintf("%s=%v:%v", name, t.Actual, t.Planned))
		}
	}
	return strings.ReplaceAll(strings.Join(all, " "), ":NaN", "")
}

var readable = []struct {
	text          string
	options       Options
	want, warning string
}{
	{text: "job,stage,planned,actual\nA,Cut,2,2.5\nB, CUT ,3,\n", want: "Cut/A=2.5:2 Cut/B=NaN:3"},
	{text: "Export,2027\n\nAuftrag;Arbeitsgang;Soll-Zeit;Istzeit\nA;Säge;1.200;1.250,5\n", want: "Säge/A=1250.5:1200"},
	{text: "Fábrica\tOperación\tDuración real\tTiempo previsto\nSur\tCorte\t4\tn/a\n", want: "Sur/Corte=4"},
	{text: "order,product,machine,stage,time,actual\n7,Gate,M2,Cut,08:00,3\n", want: "Cut/Gate=3"},
	{text: "stage,actual_h,planned (min)\nCut,2,90\n", want: "Cut=2:1.5"},
	{text: "stage,actual,planned\nCut,1:30,2\n", options: Options{Unit: "hours"}, want: "Cut=1.5:2"},
	{text: "stage,actual\nCut,1:30\n", want: "Cut=90", warning: "90 minutes"},
	{text: "stage;actual\nCut;1.250\n", want: "Cut=1.25", warning: "decimal point"},
	{text: "stage,actual\nCut,-1\nstage,actual\nTotal,9\n", want: "Cut=-1", warning: "total or an average: row 4"},
	{text: "stage,actual\nCut,1\n,2\n", want: "Cut=1", warning: "want of a stage: row 3"},
	{text: "Cell,Booked,time\nCut,3,9\n", options: Options{Columns: []Column{{"cell", "stage"}, {"Booked", "actual"}}}, want: "Cut=3"},
	{text: "job,plan,actual\nA,2,3\n", want: "actual/A=3:2", warning: "all rows count as one"},
	{text: "Past runs\njob,Cut,Machine,note\nA,1,2,ok\nB,,4,\n", want: "Cut/A=1 Cut/B=NaN Machine/A=2 Machine/B=4"},
	{text: "Cell,Heat,actual\nCut,80,3\n", want: "actual=3", warning: "all rows count as one"},
	{text: "stage,actual\nSaw,1\nＳａｗ,2\nsaw.,3\n", want: "Saw=1 Saw=2 Saw=3"},
	{text: "Auftrag;Vorgang;Arbeitsplatz;Ist\nA;10;Säge;3\n", want: "Säge/A=3"},
	{text: "Work Center,Est Hours,Act Hours\nCut,2,3\n", want: "Cut=3:2"},
	{text: "Pos.,Kundennr.,Uds.,Nº OF,Cut\n1,2,3,4,5\n", want: "Cut=5", warning: `column "Kundennr.": it is left out`},
	{text: "job,1,2\nA,5,6\n", want: "1/A=5 2/A=6"},
	{text: "qty,Cut\n10,5\n", want: "Cut=5", warning: `column "qty": it is left out`},
	{text: "Cut planned,Cut actual,Soll Lack,Lack (h),Plan review\n1,2,3,4,5\n", want: "Cut=2:1 Lack=4:3 Plan review=5"},
	{text: "job,stage,actual\nA,Cut,1\n#N/A,Cut,2\nB,#REF!,3\n", want: "Cut/A=1", warning: "with no result: rows 3"},
	{text: "Planning;;Semaine;12\njob;Cut;Weld;Paint\nA;1;2;3\n", want: "Cut/A=1 Weld/A=2 Paint/A=3"},
	{text: "Planning,,,Draft\nWeek,12\njob,Cut,Weld,Paint\nA,1,2,3\n", want: "Cut/A=1 Weld/A=2 Paint/A=3"},
	{text: "Cut,Heat\n1,2\n", options: Options{Columns: []Column{{"Heat", "ignore"}}}, want: "Cut=1"},
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		h, err := Decode(strings.NewReader(c.text), c.options)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		warnings := strings.Join(problem.WordAll(h.warnings, problem.Setting.String), "\n")
		if got := spell(h); got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q: got %s and %q, want %s and %q", c.text, got, warnings, c.want, c.warning)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"stage,actual\n":                      "no header with times below it",
		"1,2\n3,4\n":                          "no header with times below it",
		"stage,actual\nCut,soon\n":            `row 2, column "actual": "soon" is not a number`,
		"stage,actual\nCut,1e99\n":            "too large",
		"stage,actual\nCut,1:30\nCut,2\n":     "has no unit",
		"stage;actual\nCut;1,250\n":           "decimal comma",
		"stage,Booked\nCut,3\n":               "Options.Columns (actual=NAME)",
		"Cell,actual,planned\nCut,3,3\n,x,\n": `row 3, column "actual"`,
		"Cut,Weld\n1,#REF!\n":                 `row 2, column "Weld": "#REF!" is a spreadsheet's error value`,
		"Cut,#REF!\n1,2\n":                    `row 1, column 2: "#REF!" is a spreadsheet's error value`,
		"stage,actual\n#N/A,2\n":              `row 2, column "stage": "#N/A" is a spreadsheet's error value`,
		"Cut,cut\n1,2\n":                      "repeats column 1",
	} {
		_, err := Decode(strings.NewReader(text), Options{})
		if !errors.Is(err, problem.ErrInput) || strings.Contains(err.Error(), "--") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestWorkbook(t *testing.T) {
	book := excelize.NewFile()
	defer book.Close()
	for name, rows := range map[string][][]any{"Sheet1": {{"job", "Cut"}, {"A", 2}}, "Log": {{"stage", "actual"}, {"Weld", 1.234}}} {
		if _, err := book.NewSheet(name); err != nil {
			t.Fatal(err)
		}
		for i, row := range rows {
			if err := book.SetSheetRow(name, fmt.Sprint("A", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	if h, err := parse(data.Bytes(), Options{}); err != nil || spell(h) != "Weld=1.234" || len(h.warnings) != 1 {
		t.Errorf("got %+v, %v; want the long form, and a warning of the other sheet", h, err)
	}
	if h, err := parse(data.Bytes(), Options{Sheet: "sheet1"}); err != nil || spell(h) != "Cut/A=2" {
		t.Errorf("got %+v, %v; want the sheet that is named", h, err)
	}
	if _, err := parse(data.Bytes(), Options{Sheet: "Times"}); err == nil || !strings.Contains(err.Error(), `"Log"`) {
		t.Errorf("got %v, want a list of the sheets", err)
	}
}

func TestPlaceholderResults(t *testing.T) {
	data, err := os.ReadFile("../shopfile/testdata/workbooks/formula-zeros.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := parse(data, Options{}); err == nil || !strings.Contains(err.Error(), `column "Weld": the formula`) {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(c.text))
	}
	f.Add([]byte("job,Cut\nA,1\nA,2\nA,1e15\nB,3\nB,1e-15\nB,3\n"))
	f.Add([]byte("stage,ist,soll\na,1,2\na,2,2\na,3,1e-9\na,4,5\na,5,5\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		h, err := parse(data, Options{})
		if err != nil {
			return
		}
		r, err := h.Fit(FitOptions{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := json.Marshal(r); err != nil { // as for a figure that is not finite
			t.Fatal(err)
		}
		for k, s := range r.Stages {
			if s.Used > len(h.stages[k].Times) || s.LeftOut > 0 && s.warnings == nil || s.Law.IsZero() != s.empirical.IsZero() {
				t.Fatalf("got %+v", s)
			}
		}
	})
}
