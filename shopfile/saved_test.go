package shopfile_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/flowcast/flowcast/shopfile"
)

// outcome is the shop's sketch and then a line for each warning, or else the error.
func outcome(src *shopfile.Source, err error) string {
	if err != nil {
		return withFlags(err)
	}
	return strings.Join(append([]string{sketch(src.Shop)}, warningsOf(src)...), "\n")
}

// expect wants as many lines as are given: the sketch in full, and the beginning of each warning or of the error.
func expect(t *testing.T, input, got string, want ...string) {
	t.Helper()
	lines := strings.Split(got, "\n")
	ok := len(lines) == len(want) && (lines[0] == want[0] || !strings.Contains(want[0], " | "))
	for i := 0; ok && i < len(want); i++ {
		ok = strings.HasPrefix(lines[i], want[i])
	}
	if !ok {
		t.Errorf("%q: got %q, want %q", input, lines, want)
	}
}

func read(data []byte, o options) string {
	return outcome(shopfile.Decode(bytes.NewReader(data), "in", o))
}

func TestWorkbooksOfOtherPrograms(t *testing.T) {
	for name, want := range map[string][]string{
		"inline-and-value": {"Cut Weld | A 12 30 | B 20 14"},
		"utf16-part":       {"Cut Weld | A 12 30 | B 20 14"},
		"two-part-format":  {"Cut Weld | A 90 30 | B 120 60"},
		"builtin-34":       {"Cut Weld | A 90 30 | B 120 60"},
		"due-as-weekday":   {"Cut Weld | A 120 300 due=2027-03-01T10:00 | B 200 140 due=2027-03-01T12:00"},
		"merged-block":     {"Cut Weld | A 1 2 family=red | B 3 4 family=red"},
		"stray-sheet":      {"Cut Weld | A 4 6 | B 7 2 | C 3 5", `sheet "Scores": the sheet was not`, `sheet "Due": the sheet was not`},
		"formula-zeros": {
			`testdata/workbooks/formula-zeros.xlsx, sheet "Sheet1", row 2, column "Weld": the formula "=B2*2" has no stored result`,
		},
	} {
		expect(t, name, outcome(shopfile.Load("testdata/workbooks/"+name+".xlsx", options{Unit: "minutes"})), want...)
	}
}

// edited is a workbook of one sheet, S, after a change.
func edited(t *testing.T, text string, change func(f *excelize.File) error) []byte {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(workbook(t, "S\n"+text)))
	if err != nil {
		t.Fatal(err)
	}
	if err := change(f); err != nil {
		t.Fatal(err)
	}
	b, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

// withFormulas gives cells a formula, keeps their values as its results, and asks for a calculation.
func withFormulas(cells ...string) func(*excelize.File) error {
	return func(f *excelize.File) error {
		for _, cell := range cells {
			if err := f.SetCellFormula("S", cell, "Rate"); err != nil {
				return err
			}
		}
		return f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
	}
}

func TestFormulas(t *testing.T) {
	const text, unknown = "job,Cut,family\n0,0,0\nB,2,red\n", `the formula "=Rate" has no stored result`
	expect(t, "name", read(edited(t, text, withFormulas("A2")), options{}), `in, sheet "S", row 2, column "job": `+unknown)
	expect(t, "family", read(edited(t, text, withFormulas("C2")), options{}), `in, sheet "S", row 2, column "family": `+unknown)
	expect(t, "unused", read(edited(t, text, withFormulas("C2")), options{Ignore: []string{"family"}}), "Cut | 0 0 | B 2")
	const shop = "Cut | 0 0 family=0 | B 2 family=red"
	expect(t, "true results", read(edited(t, text, withFormulas("B3")), options{}), shop)
	expect(t, "some true results", read(edited(t, text, withFormulas("B2", "B3")), options{}), shop,
		`sheet "S", row 2, column 2: the formula "=Rate" is stored as 0`)

	side := func(cells ...string) options {
		return beside("setups", string(edited(t, ",A,B\nA,0,0\nB,1,0\n", withFormulas(cells...))))
	}
	expect(t, "setups", read([]byte(plainTable), side("C2")), `side, sheet "S", row 2, column "B": `+unknown)
	expect(t, "some setups", read([]byte(plainTable), side("C2", "B3")), plain, `side, sheet "S", row 2, column 3: the formula`)
}

func TestMergeAcrossStages(t *testing.T) {
	data := edited(t, "job,Cut,Weld,Paint\nA,5,,1\nB,,,2\n", func(f *excelize.File) error { return f.MergeCell("S", "B2", "C3") })
	expect(t, "merge", read(data, options{}), "Cut Paint | A 5 1 | B 5 2",
		`sheet "S", row 2, column "Weld": the cell is merged`, `sheet "S", column "Weld": the column is empty`)
}

func TestNegativeDuration(t *testing.T) {
	o := options{Unit: "minutes"}
	expect(t, "due", read([]byte("job,P,due\nA,1,-1:30\n"), o), "P | A 1 due=-90", `row 2, column "due": -1:30 was read as the time since`)
	expect(t, "time", read([]byte("job,P\nA,-1:30\n"), o), `in, row 2, column "P": -90 is negative`)
	o.Tables = beside("setups", ",A,B\nA,0,-1:30\nB,1,0\n").Tables
	expect(t, "setup", read([]byte(plainTable), o), `side, row 2, column "B": -90 is negative`)
}

func TestFaultOnASheetThatIsNotUsed(t *testing.T) {
	for _, other := range []string{
		",x,y\nx,-1,abc\ny,1,2", ",A,z\nA,-1,0\nz,1,2", "from,to,time\nRome,Oslo,-1\nRome,Oslo,2", "stage,from,to,time\nRoad,Rome,Oslo,1",
		"customer,level\nMill,high", "product,priority\nGate,0\n,3", "machine,count\nForklift,-2",
	} {
		got := read(workbook(t, "Times\n"+plainTable, "Other\n"+other), options{})
		expect(t, other, got, plain, `sheet "Other": the sheet was not used`)
	}
	// A sheet that fits the shop is used, and its faults count.
	const times = "Times\njob,Cut,customer\nA,1,Mill\nB,2,Mill"
	for other, want := range map[string]string{
		",A,B\nA,0,-1\nB,1,0":       `row 2, column "B": -1 is negative: give 0 or more; the sheet was taken for setups`,
		"customer,level\nMill,high": `row 2, column "level": "high" does not fit`,
		"machine,count\nCut,-2":     `row 2, column "count": "-2" does not fit`,
	} {
		expect(t, other, read(workbook(t, times, "Other\n"+other), options{}), `in, sheet "Other", `+want)
	}
}

func TestErrorValuesAreNoNames(t *testing.T) {
	values := strings.Fields("#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL! #CALC! #GETTING_DATA #NV #WERT! " +
		"#N/D #¡REF! #¿NOMBRE? #Н/Д #ЗНАЧ! Err:502 #####")
	for text, place := range map[string]string{
		"job,Cut\nA,1\n%s,2\n":                      `row 3, column "job"`,
		"Commande,Cut\nA,1\n%s,2\n":                 `row 3, column "Commande"`,
		"Product,Cut\nA,1\n%s,2\n":                  `row 3, column "Product"`,
		"%s,1,2\nB,3,4\n":                           `row 1, column 1`,
		"job,Cut,family\nA,1,%s\n":                  `row 2, column "family"`,
		"job,Cut,factory\nA,1,N\nB,1,%s\n":          `row 3, column "factory"`,
		"job,Cut,%s\nA,1,2\n":                       `row 1, column "%s"`,
		"job,Cut,Weld\nA,1,%s\n":                    `row 2, column "Weld"`,
		"Machine,A,%s\nCut,1,2\n":                   `row 1, column 3`,
		"job,stage,time\nA,Cut,1\nB,%s,2\n":         `row 3, column "stage"`,
		"job,stage,time\n%s,Cut,1\n%s,Cut,2\n":      `row 2, column "job"`,
		"job,stage,time,family\nA,P,1,\nA,Q,2,%s\n": `row 3, column "family"`,
	} {
		for _, value := range values {
			text, place := strings.ReplaceAll(text, "%s", value), strings.ReplaceAll(place, "%s", value)
			expect(t, text, read([]byte(text), options{}), fmt.Sprintf("in, %s: %q is a spreadsheet's error value", place, value))
		}
	}
	for kind, text := range map[string]string{
		"jobs": "job,due\n#N/A,1\n", "setups": "from,to,time\n#N/A,A,1\nA,B,1\n", "settings": "setting,value\nname,#N/A\n",
	} {
		expect(t, text, read([]byte(plainTable), beside(kind, text)), "side, row 2, ")
	}
	expect(t, "names", read([]byte("job,Cut\n#12,1\n#RUSH!,2\n#REF,3\n=A1,4\n"), options{}), "Cut | #12 1 | #RUSH! 2 | #REF 3 | =A1 4")
	expect(t, "note", read([]byte("job,Cut,client\nA,1,Mill\nB,2,#N/A\n"), options{}), "Cut | A 1 map[client:Mill] | B 2 map[client:#N/A]")
}

func TestSpellingsInTheLongForm(t *testing.T) {
	for rows, want := range map[string][]string{
		"Zoé,Sä,1\nZoe\u0301,Weld,2\nB,Sa\u0308,3": {"Sä Weld | Zoé 1 2 | B 3 -"},
		"A,Cut,1\nA,Weld,2\nB,Cut,3\nb,Weld,4":     {"Cut Weld | A 1 2 | B 3 - | b - 4", `row 5, column "job": "b" and "B" were`},
		"A,Cut,1\nA,Weld,2\nB,Cut,3\nＢ.,Weld,4":    {"Cut Weld | A 1 2 | B 3 - | Ｂ. - 4", `row 5, column "job": "Ｂ." and "B" were`},
		"A,Cut,1\na,Cut,2":                         {"Cut | A 1 | a 2"},
		"A,Cut,1\nA,Cut.,2":                        {"Cut Cut. | A 1 2", `column "stage": "Cut." and "Cut" were read as two stages`},
	} {
		expect(t, rows, read([]byte("job,stage,time\n"+rows), options{}), want...)
	}
}
