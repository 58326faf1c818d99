package shopfile_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shopfile"
)

type options = shopfile.Options

func roles(pairs ...string) (columns []shopfile.Column) {
	for i := 0; i < len(pairs); i += 2 {
		columns = append(columns, shopfile.Column{Role: pairs[i], Name: pairs[i+1]})
	}
	return columns
}

func beside(kind, text string) options {
	return options{Tables: []shopfile.Table{{Kind: kind, Name: "side", Data: []byte(text)}}}
}

const plainTable = "job,Cut,Paint\nA,1.5,2\nB,3,\n"

var shapes = []struct {
	text          string
	o             options
	want, warning string
}{
	{"Plan\nWeek:,12\nBy:,Ann\n\n" + plainTable + "\nPrinted today", options{}, plain, "taken for a footer"},
	{"job,P,Q\n,min,h\nA,1,2\n", options{}, "P (min) Q | A 1 120", "part of the header"},
	{"```\njob,Cut,Paint\n,ppm,kg\nA,1.5,2\nB,3,\n```", options{}, plain, "part of the header"},
	{"job,Tür \xe4\nA,1\n", options{}, "Tür ä | A 1", "Windows-1252"},
	{"job,Times,\n,Cut,Paint\nA,1.5,2\nB,3,\n", options{}, plain, "part of the header"},
	{"job,P,,\n,min,likely,max\nA,2,3,10\n", options{}, "P | A 4 pert:min=2,likely=3,max=10", "part of the header"},
	{"job,Cut,Paint\nA,1.5,2\njob,Cut,Paint\nB,3,-\n", options{}, plain, "dashes"},
	{"job,Cut,Paint\nA,1.5,2\nSubtotal,1.5,2\nB,3,\nSubtotal,3,\nSumme,4.5,2\n", options{}, plain, "totals"},
	{"Unnamed: 0,job,Cut,Paint\n0,A,1.5,2\n1,B,3,\n", options{}, plain, ""},
	{"4,2\n3,5\n", options{}, "M1 M2 | 1 4 2 | 2 3 5", "give --transpose"},
	{"4,2\n3,5\n", options{Transpose: new(true), Header: new(false)}, "M1 M2 | 1 4 3 | 2 2 5", ""},
	{"10,20\n3,5\n", options{Header: new(true)}, "10 20 | 1 3 5", ""},
	{"A,2,3\nB,5,6\n", options{}, "M1 M2 | A 2 3 | B 5 6", "no header"},
	{"1,2,3\n2,5,6\n3,1,1\n", options{}, "M1 M2 | 1 2 3 | 2 5 6 | 3 1 1", "jobs' numbers"},
	{"0,1,2\n5,6,7\n", options{}, "0 1 2 | 1 5 6 7", "--header=false"},
	{"9\t8\n7\t6\n", options{}, "M1 M2 | 1 9 8 | 2 7 6", "read as a table"},
	{"Machine,A,B\nCut,1.5,3\nPaint,2,\n", options{}, plain, "columns were read as jobs"},
	{"job,A,B\nCut,1.5,3\nPaint,2,\n", options{Transpose: new(true)}, plain, ""},
	{"job,A,B\nCut,1,3\ndue,5,6\n", options{}, "Cut | A 1 due=5 | B 3 due=6", "columns were read as jobs"},
	{",J1,J2\nM1,1,2\n", options{}, "M1 | J1 1 | J2 2", "columns were read as jobs"},
	{",J1,J2\nM1,1,2\n", options{Transpose: new(false)}, "J1 J2 | M1 1 2", ""},
	{"job,stage,time\nB,Cut,3\nA,Cut,1.5\nA,Paint,2\n", options{}, "Cut Paint | B 3 - | A 1.5 2", ""},
	{"Auftrag;Vorgang;Maschine;Dauer\nA;20;Paint;2\n;10;Cut;1,5\nB;10;cut;3\n", options{}, plain, ""},
	{"pedido,etapa,tiempo,sd,fecha de entrega\nA,P,4,1,9\nA,Q,2,,\n", options{}, "P Q | A 4 lognormal:sd=1 2 due=9", ""},
	{"job,stage,time\nA,P,1\nB,Q,2\n", options{}, "P Q | A 1 - | B - 2", "do not settle the order"},
	{"a,b,c\nA,Paint,2\nA,Cut,1.5\nB,Cut,3\n",
		options{Columns: roles("job", "a", "stage", "b", "time", "c"), Stages: []string{"cut", "Paint"}}, plain, ""},
	{"Auftrag;Sägen;Fällig am;Gewicht;Freigabe\nA;1;9;2;3\n", options{}, "Sägen | A 1 release=3 due=9 weight=2", ""},
	{"job,Cut,Unit price (€),Prioridad,Gesamtzeit,Customer no\nA,1,2,3,4,5\n", options{},
		"Cut | A 1 map[Customer no:5 Gesamtzeit:4 Prioridad:3 Unit price (€):2]", "no part in the plan"},
	{"job,P,Q,All\nA,1,2,3\nB,2,2,4\nC,1,5,6\n", options{}, "P Q All | A 1 2 3 | B 2 2 4 | C 1 5 6", "sum of the other stages"},
	{"job,Cut,Cut sd,Qty,due\nA,2,0.5,10,7\n", options{PerUnit: "qty"}, "Cut | A 20 lognormal:sd=5 due=7 map[Qty:10]", ""},
	{"job,Cut,due,promise\nA,1,2,3\n", options{Columns: roles("due", "promise")}, "Cut | A 1 due=3 map[due:2]", ""},
	{"job,P,spread\nA,4,1\n", options{Columns: roles("sd of P", "3")}, "P | A 4 lognormal:sd=1", ""},
	{"job,P,P sd,Q\nA,4,1,2\n", options{Ignore: []string{"P"}}, "Q | A 2", ""},
	{"job,P,Total,Q\nA,4,1,2\n", options{Stages: []string{"Total", "P"}}, "Total P | A 1 4 map[Q:2]", ""},
	{"job,stage:due,stage:due sd\nA,4,1\n", options{}, "due | A 4 lognormal:sd=1", ""},
	{"job;Cut\nA;1.234\n", options{Decimal: "comma"}, "Cut | A 1234", ""},
	{"job,\xcf\xe8\xeb\xe0\nA,1\n", options{Encoding: "windows-1251"}, "Пила | A 1", ""},
	{"job,P,Q\nA,1:30,1h 5min\n", options{}, "P Q | A 90 65", "all times are in minutes"},
	{"job,P,Q\nA,1:30,2\n", options{Unit: "hours"}, "P Q | A 1.5 2", ""},
	{"job,P (min)\nA,1:30\n", options{}, "P (min) | A 1.5", "minutes and seconds"},
	{"job,P (min),Q (h),Q sd\nA,5,2,1\n", options{}, "P (min) Q | A 5 120 lognormal:sd=60", "converted to minutes"},
	{"job,P,release,due\nA,1,03/04/2027,25/04/2027 14:30\n", options{}, "P | A 1 due=2027-04-25T14:30 release=2027-04-03", ""},
	{"job,P,due\nA,1,46447\n", options{}, "P | A 1 due=46447", "date format"},
	{",A,B\nCut,1.5,3\nPaint,2,\n", options{}, plain, "columns were read as jobs"},
	{"Abteilung;Tor;Zaun\nHalle;1;2\n", options{}, "Halle | Tor 1 | Zaun 2", "columns were read as jobs"},
	{"Job,1,2\nTime on machine 1,3,4\n", options{}, "Time on machine 1 | 1 3 | 2 4", "columns were read as jobs"},
	{"job,P,Q\nCut rail,1,2\n", options{}, "P Q | Cut rail 1 2", "do not settle which are the jobs"},
	{"job,1,2\nPaint can,1,2\n", options{}, "1 2 | Paint can 1 2", "do not settle which are the jobs"},
	{"Area,P,Q\n5,1,2\n", options{}, "P Q | 1 1 2 map[Area:5]", "no part in the plan"},
	{"Teil;Prüfen (100 %);Maschine Nr. 2;No 1 press\nA;1;2;3\n", options{}, "Prüfen (100 %) Maschine Nr. 2 No 1 press | A 1 2 3", ""},
	{",Gate,Rail\nAnn,1,2\nBob,3,4\n", options{}, "Gate Rail | Ann 1 2 | Bob 3 4", "do not settle which are the jobs"},
	{",Cut,Paint\nA,1.5,2\nB,3,\n", options{}, plain, ""},
	{"Nº OF;Uds.;Corte;Nº cliente\n7;5;1;9\n", options{}, "Corte | 7 1 map[Nº cliente:9 Uds.:5]", "--per-unit"},
	{"Pos.;FA-Nr;Kundennr.;Auftragswert;Drehen\n1;7;2;3;4\n", options{}, "Drehen | 7 4 map[Auftragswert:3 Kundennr.:2 Pos.:1]",
		"no part in the plan"},
	{"job,P,P variance,P ±\nA,4,1,2\n", options{}, "P | A 4 map[P variance:1 P ±:2]", "no part in the plan"},
	{"job,P,r_j,d_j,w_j\nA,1,3,9,2\n", options{}, "P | A 1 release=3 due=9 weight=2", ""},
	{"job,P,P Stdabw.,Q,Q CV %\nA,4,1,5,20\n", options{}, "P Q | A 4 lognormal:sd=1 5 lognormal:cv=0.2", ""},
	{"job,P,sd,Q,sd\nA,4,1,5,2\n", options{}, "P Q | A 4 lognormal:sd=1 5 lognormal:sd=2", ""},
	{"job,SD P,P,Min Q,Likely Q,Max Q,Media blasting\nA,1,4,2,3,10,6\n", options{},
		"P Q Media blasting | A 4 lognormal:sd=1 4 pert:min=2,likely=3,max=10 6", ""},
	{"job,P,P ley\nA,4,Exponencial\n", options{}, "P | A 4 exponential", ""},
	{"job,P,Q\nA,1,2\nB,3,4\nC,2,2\nAll,6,8\n", options{}, "P Q | A 1 2 | B 3 4 | C 2 2 | All 6 8", "sums of the others"},
	{"job,P\nMachines,2\nA,1\n", options{}, "P | Machines 2 | A 1", "--machines"},
	{"job,P,Ship date\nA,1,2027-03-15\n", options{}, "P | A 1 map[Ship date:2027-03-15]", "if they are due dates"},
	{"job,P,due\nA,1,20270315\n", options{}, "P | A 1 due=2.0270315e+07", "if they are dates"},
	{"job,P,running\nA,1,yes\nB,1,1\nC,1,no\n", options{}, "P | A 1 on=2 | B 1 on=1 | C 1", "need 2 machines"},
	{plainTable, beside("jobs", "Order;Due;Size\nb;7;1\nA;8,5;2\n"), "Cut Paint | A 1.5 2 due=8.5 map[Size:2] | B 3 - due=7 map[Size:1]",
		`side, column "Size"`},
	{plainTable, beside("jobs", "job,due\nB,7\n"), plain + " due=7", `no row for "A"`},
	{plainTable, beside("stages", "stage,step,cv\nPaint,1,\nCut,2,10%\n"),
		"Paint Cut | A 2 1.5 lognormal:cv=0.1 | B - 3 lognormal:cv=0.1", ""},
	{"job,P,customer\nA,1,mill\n", beside("levels", "Kunde,Stufe\nMill,2\n"), "P | A 1 customer=2 map[customer:mill]", ""},
}

func TestShapes(t *testing.T) {
	for _, c := range shapes {
		src, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if got := sketch(src.Shop); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
		if got := strings.Join(warningsOf(src), "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%q: got the warnings %q, want %q", c.text, got, c.warning)
		}
	}
}

func TestFaultsKeepTheirPlace(t *testing.T) {
	for _, c := range []struct {
		text string
		o    options
		want string
	}{
		{"Machine,A,B\nCut,1,2\nPaint,3,x\n", options{}, `in, row 3, column "B": "x" is not a number`},
		{"job,stage,time\nA,P,1\nB,P,1\nA,Q,-2\n", options{}, `in, row 4, column "time": -2 is negative`},
		{"job,stage,time\nA,P,1\nA,P,2\n", options{}, `in, row 3, column "stage": row 2 also gives`},
		{"job,stage,time,due\nA,P,1,5\nA,Q,2,6\n", options{}, `in, row 3, column "due": the cell is "6"`},
		{"job,P,due\nA,1,03/04/2027\n", options{}, `in, row 2, column "due": `},
		{"job,P,n\nA,1,\n", options{PerUnit: "n"}, `in, row 2, column "n": the job has no quantity`},
		{plainTable, options{Stages: []string{"Weld"}}, `in: --stages names "Weld"`},
		{plainTable, options{Columns: roles("colour", "Cut")}, `in: "colour" is no role`},
		{plainTable, beside("jobs", "job,due\nB,1\nA,x\n"), `side, row 3, column "due": "x" is not a number`},
		{plainTable, beside("jobs", "job,due\nC,1\n"), `side, row 2, column "job": the table of times has no job "C"`},
		{plainTable, beside("setups", ",A,B\nA,0,-1\nB,1,0\n"), `side, row 2, column "B": -1 is negative`},
		{plainTable, beside("setups", ",A,C\nA,0,1\nC,1,0\n"), `side: the setups do not list the job "B"`},
		{plainTable, beside("setups", "from,to,time\nA,B,1\nA,B,2\n"), `side, row 3: row 2 also gives`},
		{plainTable, beside("setups", "stage,from,to,time\nWeld,A,B,1\n"), `side: the shop has no stage "Weld"`},
		{plainTable, beside("stages", "stage,machines\nCut,0\n"), `side, row 2, column "machines": "0" does not fit`},
		{plainTable, beside("settings", "setting,value\nshifts,often\n"), `side, row 2, column "value": `},
	} {
		_, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o)
		if _, ok := errors.AsType[*shopfile.Error](err); !ok || !strings.HasPrefix(withFlags(err), c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestSetupTables(t *testing.T) {
	const jobs = "job,P,family\nA,1,red\nB,1,blue\n"
	for text, want := range map[string]string{
		"from,B,A,C\nA,1,-,9\nC,9,9,0\nB,x,2,9\n":        "[] [[0 1] [2 0]] []",
		",red,blue\nfirst,3,4\nblue,2,0\nred,0,1\n":      "[red blue] [[0 1] [2 0]] [3 4]",
		"from,to,setup time\nA,B,1\nb,A,2\n":             "[] [[0 1] [2 0]] []",
		"De;A;Tiempo\nred;blue;1,5\n;blue;4\n":           "[red blue] [[0 1.5] [0 0]] [0 4]",
		"Maschine,von,nach,Rüstzeit\nP,A,B,1\np,B,A,2\n": "[] [[0 1] [2 0]] []",
		"0,1\n2,0\n": "[] [[0 1] [2 0]] []",
	} {
		src, err := shopfile.Decode(strings.NewReader(jobs), "in", beside("setups", text))
		if err != nil {
			t.Fatal(err)
		}
		if u := src.Shop.Stages[0].Setups; fmt.Sprint(u.Families, u.Times, u.First) != want {
			t.Errorf("%q: got %+v", text, u)
		}
	}
}

func TestSetupListByStage(t *testing.T) {
	src, err := shopfile.Decode(strings.NewReader(plainTable), "in",
		beside("setups", "stage,from,to,time\nPaint,A,B,1\n,A,B,7\nPaint,B,A,2\n"))
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(src.Shop.Stages[0].Setups.Times, src.Shop.Stages[1].Setups.Times); got != "[[0 7] [0 0]] [[0 1] [2 0]]" {
		t.Errorf("got %s", got)
	}
	if len(src.Warnings) != 1 || !strings.Contains(src.Warnings[0], "not listed") {
		t.Errorf("got the warnings %q", src.Warnings)
	}
}

// A page shows the roles, and sends them back with the user's corrections.
func TestRolesCanBeGivenBack(t *testing.T) {
	for _, c := range shapes {
		first, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o)
		if err != nil || c.o.Columns != nil {
			continue
		}
		c.o.Columns = first.Columns
		again, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o)
		if err != nil || sketch(again.Shop) != sketch(first.Shop) || !reflect.DeepEqual(again.Columns, first.Columns) {
			t.Errorf("%q with %v: got %+v, %v", c.text, first.Columns, again, err)
		}
	}
}

func FuzzTables(f *testing.F) {
	for i, c := range shapes {
		side := ",A,B\nA,0,1\nB,2,0\n"
		if c.o.Tables != nil {
			side = string(c.o.Tables[0].Data)
		}
		f.Add(c.text, side, "Cut", uint8(i))
	}
	f.Add(plainTable, "stage,from,to,time\nCut,A,B,1\n,first,A,2\n", "", uint8(1))
	f.Add(plainTable, "setting,value\nunit,hours\nholidays,1.3.2027\n", "", uint8(4))
	f.Add(plainTable, "stage,machines,busy until,MTBF,MTTR,step\nCut,2,1;2027-03-01,9,1,2\nPaint,,,,,1\n", "", uint8(2))
	f.Fuzz(func(t *testing.T, text, side, name string, pick uint8) {
		var o options
		if kinds := []string{"jobs", "setups", "stages", "levels", "settings"}; int(pick%8) < len(kinds) {
			o = beside(kinds[pick%8], side)
		}
		switch pick / 8 % 8 {
		case 1:
			o.Stages = strings.Split(name, ",")
		case 2:
			o.Ignore = []string{name}
		case 3:
			o.PerUnit, o.Unit = name, "hours"
		case 4:
			role, column, _ := strings.Cut(name, "=")
			o.Columns = roles(role, column)
		case 5:
			o.Transpose = new(true)
		case 6:
			o.Header = new(pick > 127)
		}
		src, err := shopfile.Decode(strings.NewReader(text), "in", o)
		if _, ok := errors.AsType[*shopfile.Error](err); err != nil && !ok || err == nil && src.Shop.Validate() != nil {
			t.Fatalf("got %+v, %v", src, err)
		}
	})
}
