package shopfile_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shopfile"
)

func TestTitleThatReachesTheLastColumn(t *testing.T) {
	for _, table := range []string{"Commande,Scie,Four,Tour\nA,1,2,3\nB,4,5,6\n", "job,Scie,Four,Tour\nA,1,2,3\nB,4,5,6\n"} {
		for _, title := range []string{
			"Planning,,Semaine,12\n", "Planning,,,12\n", "Planning,,,Brouillon\n", "Planning,,,01.03.2027\n", "ACME,Planning,Semaine,12\n",
			"Planning,,,,,Page 1\n", "Planning,,,,,7\n", "ACME,Planning,Mars,Brouillon\n\n", "Semaine:,12,13,2027\n",
			"ACME\nPlanning,,Semaine,12\n",
			"Planning,,,Brouillon\nSemaine:,12\n", "Planning,,,Brouillon\nSemaine,12\n\n", ",,Semaine,12\n",
			"Planning,,Semaine,12\nPar,Anne\n",
		} {
			for _, data := range [][]byte{[]byte(title + table), workbook(t, "S\n"+title+table)} {
				if strings.HasSuffix(title, "\n\n") && sheet.IsWorkbook(data) {
					continue // the workbook is written without its empty rows
				}
				got := strings.ReplaceAll(read(data, options{Transpose: new(false)}), `sheet "S", `, "")
				if !strings.HasPrefix(got, "Scie Four Tour | A 1 2 3 | B 4 5 6\nrow ") || strings.Count(got, "\n") != 1 {
					t.Errorf("%q: got %s", title+table, got)
				}
			}
		}
	}
	// Neither a header nor a job is taken for a title.
	for text, want := range map[string]string{
		"Commande,Scie,Four\nA,x,y\nB,1,2\nC,1,2\n":       `in, row 2, column "Scie": "x" is not a number`,
		"Commande,Scie,Four\nA,1,\nB,x,y\nC,1,2\nD,1,2\n": `in, row 3, column "Scie": "x" is not a number`,
		"job,Cut,Paint\n\nA,x,y\nB,1,2\n":                 `in, row 3, column "Cut": "x" is not a number`,
		"A,1,2\nB,x,y\nC,1,2\nD,1,2\n":                    `in, row 2, column 2: "x" is not a number`,
		"job,Cut,Paint\nA,1,2\n\nTeil,Saw,Weld\nB,1,2\n":  `in, row 4, column "Cut": "Saw" is not a number`,
	} {
		expect(t, text, read([]byte(text), options{}), want)
	}
}

func TestBadCellInTheFirstRow(t *testing.T) {
	for text, column := range map[string]string{
		"A,1,x\nB,3,4\nC,5,6\n":    "3",
		"A,1,2,1O\nB,3,4,5\n":      "4",
		"Gate,tbd,2\nRail,3,4\n":   "2",
		"x,2,3\n4,5,6\n7,1,1\n":    "1",
		"5,?,3\n4,5,6\n":           "2",
		"A,?,?\nB,1,2\n":           "2",
		"J1,x,y\nJ2,1,2\nJ3,3,4\n": "2",
	} {
		got := read([]byte(text), options{})
		if expect(t, text, got, "in, row 1, column "+column+": "); !strings.Contains(got, "--header") {
			t.Errorf("%q: got %s, which does not name --header", text, got)
		}
	}
	const doubt = "row 1: the row may be a job, but was taken for the header"
	for text, want := range map[string][]string{
		"A,x,y,3\nB,1,2,3\n":                {"x y 3 | B 1 2 3", doubt},
		"Gate,1O\nRail,4\n":                 {"1O | Rail 4", doubt},
		",7,5\nB,1,2\n":                     {"7 5 | B 1 2", doubt},
		"Commande,10,20\n1,5,6\n2,7,8\n":    {"Commande 10 20 | 1 1 5 6 | 2 2 7 8", doubt},
		",1,2\nA,5,6\n":                     {"1 2 | A 5 6"},
		"Commande,10,20,due\nA,5,6,9\n":     {"10 20 | A 5 6 due=9"},
		"Product,1,2\nGate,5,6\nRail,7,8\n": {"1 2 | Gate 5 6 | Rail 7 8"},
	} {
		expect(t, text, read([]byte(text), options{Transpose: new(false)}), want...)
	}
	expect(t, "--header", read([]byte("A,1,x\nB,3,4\n"), options{Header: new(true), Transpose: new(false)}), "1 x | B 3 4")
}

func TestJobsNamedByAnotherColumn(t *testing.T) {
	for _, heading := range strings.Fields("Product Description Bezeichnung Producto Customer Drawing_no") {
		text := heading + ",Cut,Paint\nA,1.5,2\nB,3,\n"
		expect(t, text, read([]byte(text), options{}), plain)
	}
	const numbered = "the column does not give each job a name of its own"
	for text, want := range map[string][]string{
		"Description,Product,Cut\nbig,A,1\nsmall,B,2\n": {"Cut | A 1 map[Description:big] | B 2 map[Description:small]"},
		"Status,Description,Cut\nnew,A,1\nold,B,2\n":    {"Cut | A 1 map[Status:new] | B 2 map[Status:old]"},
		"factory,Product,Cut\nN,A,1\nS,A,2\n":           {"[N: Cut | A 1] [S: Cut | A 2]"},
		"Description,Cut\nA,1\nB,2\nTotal,3\n":          {"Cut | A 1 | B 2", "row 4: the row holds the totals"},
		"Description,stage,time\nA,Cut,1\nA,Weld,2\n":   {"Cut Weld | A 1 2"},
		"Description,Cut\nA,1\nA,2\n": {
			"Cut | 1 1 map[Description:A] | 2 2 map[Description:A]", `column "Description": ` + numbered,
		},
		"Description,Cut\n4711,1\n4712,2\n": {"Cut | 4711 1 | 4712 2"},
		"Product,Cut\n2,1\n1,2\n":           {"Cut | 1 1 product=2 | 2 2 product=1"},
		"Cut,Comment\n1,big\n2,small\n":     {"Cut | 1 1 map[Comment:big] | 2 2 map[Comment:small]"},
		"note:Description,Cut\nA,1\n":       {"Cut | 1 1 map[Description:A]"},
	} {
		expect(t, text, read([]byte(text), options{}), want...)
	}
	const products = "Product,Cut\nA,1\nB,2\n"
	expect(t, "jobs table", read([]byte(products), beside("jobs", "Product,due\nB,7\nA,8\n")), "Cut | A 1 due=8 | B 2 due=7")
	expect(t, "levels", read([]byte(products), beside("levels", "product,level\nA,2\nB,1\n")),
		"Cut | 1 1 product=2 map[Product:A] | 2 2 product=1 map[Product:B]", `column "Product": the column gives levels`)
}

func TestFirstRowWithOneKnownWord(t *testing.T) {
	o := options{Transpose: new(false)}
	for text, want := range map[string][]string{
		"Gate,1,note\nRail,2,x\n":       {"M1 | Gate 1 map[column 3:note] | Rail 2 map[column 3:x]", "row 1: the table has no header"},
		"Gate,1,test\nRail,2,3\n":       {"1 test | Rail 2 3", "row 1: the row may be a job"},
		"Commande,Cut,Paint,3\nA,1,2,3": {"Cut Paint 3 | A 1 2 3"},
		"1st,2nd\n1,2\n3,4\n":           {"1st 2nd | 1 1 2 | 2 3 4"},
		",101,102\nA,5,6\n":             {"101 102 | A 5 6"},
	} {
		expect(t, text, read([]byte(text), o), want...)
	}
}

func TestJobsThatStayNumbered(t *testing.T) {
	for text, want := range map[string][]string{
		"Comment,Cut\nurgent,1\n,2\n":   {"Cut | 1 1 map[Comment:urgent] | 2 2"},
		"Notes,Cut\nurgent,1\n,2\n,3\n": {"Cut | 1 1 map[Notes:urgent] | 2 2 | 3 3"},
		"Description,Cut\n2,1\n1,3\n": {
			"Cut | 1 1 map[Description:2] | 2 3 map[Description:1]", `column "Description": the column holds numbers that are other jobs'`,
		},
	} {
		expect(t, text, read([]byte(text), options{}), want...)
	}
	// Setups may call the jobs by their numbers or by their names.
	const times = "Description,family,Cut\nGate,1,1\nRail,1,3\nDoor,2,2\n"
	const numbered = "job,1,2,3\n1,0,7,1\n2,4,0,1\n3,1,1,0\n"
	for setups, first := range map[string]string{
		numbered:                            "1",
		"from,to,time\n1,2,7\n2,1,4\n3,1,1": "1",
		"family,1,2\n1,0,7\n2,4,0\n":        "Gate",
		",Gate,Rail,Door\nGate,0,7,1\nRail,4,0,1\nDoor,1,1,0\n": "Gate",
	} {
		src, err := shopfile.Decode(strings.NewReader(times), "in", beside("setups", setups))
		if err != nil || src.Shop.JobName(0) != first || src.Shop.Stages[0].Setups.Times[0][1] != 7 {
			t.Errorf("%q: got %s", setups, outcome(src, err))
		}
	}
	src, err := shopfile.Decode(bytes.NewReader(workbook(t, "Jobs\n"+times, "Sheet2\n"+numbered)), "in", options{})
	if err != nil || src.Shop.Stages[0].Setups == nil {
		t.Errorf("a sheet with no telling name: got %s", outcome(src, err))
	}
}
