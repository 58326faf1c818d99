package shopfile_test

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

func decode(text string) (*shopfile.Source, error) {
	return shopfile.Decode(strings.NewReader(text), "in", shopfile.Options{})
}

// withFlags words an error as the command line does.
func withFlags(err error) string { return problem.Word(err, problem.Setting.Flag) }

func warningsOf(src *shopfile.Source) []string {
	return problem.WordAll(src.Problems(), problem.Setting.Flag)
}

// sketch spells out the stages and the jobs, with the law that each time inherits.
func sketch(s *shop.Shop) string {
	var words []string
	add := func(present bool, parts ...any) {
		if present {
			words = append(words, fmt.Sprint(parts...))
		}
	}
	if len(s.Factories) > 0 {
		for _, f := range s.Split() {
			add(true, "[", f.Name, ": ", sketch(f), "]")
		}
		return strings.Join(words, " ")
	}
	if s.HoldingCost != nil {
		add(true, "cost=", *s.HoldingCost)
	}
	for k := range s.Stages {
		add(true, s.StageName(k))
	}
	for j, job := range s.Jobs {
		add(true, "| ", s.JobName(j))
		for k, op := range job.Operations {
			law := op.Law.Or(s.Stages[k].Law).Or(s.Laws.Times)
			add(op.Skip, "-")
			add(!op.Skip, op.Mean)
			add(!op.Skip && !law.IsZero(), law)
		}
		law := job.ReleaseLaw.Or(s.Laws.Releases)
		add(job.Release != 0, "release=", job.Release)
		add(job.Release != 0 && !law.IsZero(), law)
		if job.Due != nil {
			add(true, "due=", *job.Due)
		}
		add(job.DueDate != "", "due=", job.DueDate)
		add(job.ReleaseDate != "", "release=", job.ReleaseDate)
		add(job.OnMachine != 0, "on=", job.OnMachine)
		if job.Weight != nil {
			add(true, "weight=", *job.Weight)
		}
		add(job.Customer != 0, "customer=", job.Customer)
		add(job.Product != 0, "product=", job.Product)
		add(job.Family != "", "family=", job.Family)
		add(len(job.Notes) > 0, job.Notes)
	}
	return strings.Join(words, " ")
}

const plain = "Cut Paint | A 1.5 2 | B 3 -"

var goodFiles = []struct{ text, want, warning string }{
	{"job,Cut,Paint\nA,1.5,2\nB,3,\n", plain, ""},
	{"\ufeff Job , Cut,Paint ,,\r\n\r\n \"A\" ,1.5\u00a0,2,,\r\n,,,,\r\nB,3,", plain, ""},
	{"job;Cut;Paint\rA;1,5;2\rB;3;\r", plain, ""},
	{"sep=|\njob|Cut|Paint\nA|1.5|2\nB|3|\n", plain, ""},
	{"\tCut\tPaint\nA\t1.5\t2\nB\t3\t\n", plain, ""},
	{"Auftrag,Cut,Paint\nA,\"1,5\",2\nB,3,\n", plain, ""},
	{",job,Cut,Paint\n0,A,1.5,2\n1,B,3,\n", plain, ""},
	{"Week 12,,\njob,Cut,Paint\nA,1.5,2\nB,3,\n", plain, "row 2: the table was taken to begin here"},
	{"job,Cut,Paint\nA,1.5,2\nB,3,\nTotal,4.5,2\n", plain, "row 4: the row holds the totals"},
	{"job,Cut,Weld,Paint\nA,1.5,,2\nB,3,,\n", plain, `"Weld": the column is empty`},
	{"job,Cut,Weld,Paint,factory\nA,1,,2,N\nA,,3,4,S\nB,5,,,N\n", "[N: Cut Paint | A 1 2 | B 5 -] [S: Weld Paint | A 3 4]", ""},
	{"Factory;Cut;Holding_Cost (€/h)\n2;1;\n1;2;\n2;3;0,5\n", "[2: cost=0.5 Cut | 1 1 | 2 3] [1: Cut | 1 2]", ""},
	{"factory,Auftrag,Cut\nN,A,1\n", "[N: Cut | A 1]", ""},
	{"job,Cut,holding cost\nA,1,2\nB,1,2\n", "cost=2 Cut | A 1 | B 1", ""},
	{"job,Cut,Paint,factory\nA,1.5,2,\nB,3,,\n", plain, `"factory": the column is empty`},
	{"factory,Cut\nNorth,1\nnorth,2\n", "[North: Cut | 1 1] [north: Cut | 1 2]", `"north" and "North" were read as two factories`},
	{"factory,job,Cut\nN,A,1\nS,A,2\n,Total,3\n", "[N: Cut | A 1] [S: Cut | A 2]", "row 4: the row holds the totals"},
	{"factory,Cut\nN,1\nS,2\nTotal,3\n", "[N: Cut | 1 1] [S: Cut | 1 2]", "row 4: the row holds the totals"},
	{"factory,job,Cut\nN,A,1\nN,B,2\nN,Total,3\nS,A,2\n", "[N: Cut | A 1 | B 2] [S: Cut | A 2]", "row 4: the row holds the totals"},
	{"\xff\xfeM\x00\n\x007\x00", "M | 1 7", ""},
	{"job,S\xe4ge\nA,1\n", "Säge | A 1", "Windows-1252"},
	{"Cut\n0\n0\n", "Cut | 1 0 | 2 0", ""},
	{"job,1,2\n7,3,4\n", "1 2 | 7 3 4", ""},
	{"job,Cut\n12\" pipe,1\n\"a,\"\"b\"\"\",2\n", `Cut | 12" pipe 1 | a,"b" 2`, ""},
	{"job;Cut\nA;1.234\nB;1.234,5\n", "Cut | A 1234 | B 1234.5", ""},
	{"job,Cut\nA,\"1,234\"\nB,0.5\n", "Cut | A 1234 | B 0.5", ""},
	{"job;Cut\nA;1.234\n", "Cut | A 1.234", "read as a decimal point"},
	{"job,Cut (min),Paint min\nA,1,2\n", "Cut (min) Paint min | A 1 2", ""},
	{"Lfd,Cut\n1,5\n2,5\n3,5\n", "Lfd Cut | 1 1 5 | 2 2 5 | 3 3 5", "the column counts up"},
	{"job,Cut,Qty\nA,1,40\n", "Cut | A 1 map[Qty:40]", "no part in the plan"},
	{"job,Cut,customer\nA,1,Acme\n", "Cut | A 1 map[customer:Acme]", "holds names"},
	{"job,Cut,Weld,Paint\nA,1,x,2\n", "Cut Paint | A 1 2 map[Weld:x]", "stands among the stages"},
	{"order,job,Cut,note:Bin,made\n9,A,1,4,1.3.2027\n", "Cut | A 1 map[Bin:4 made:1.3.2027 order:9]",
		`"made": the dates were kept as a note`},
	{"job,Cut,made\nA,1,3 boxes\n", "Cut | A 1 map[made:3 boxes]", `"made": the cells begin with digits`},
	{"job,Cut,Paint\nA,1,2 coats\n", "Cut | A 1 map[Paint:2 coats]", "begin with digits"},
	{"number\u00a0of jobs\n1\u00a01\n5\n", "M1 | 1 5", ""},
	{
		"job,Cut,Due_Date,Release (h),w,customer,product,family\nA,1,-4,2,0,1,3,red\nB,2,,,,,,\n",
		"Cut | A 1 release=2 due=-4 weight=0 customer=1 product=3 family=red | B 2", "those with no unit were taken",
	},
	{
		"job,Cut,Cut sd,cut_CV,Cut law\nA,4,1,,\nB,4,,25%,gamma\nC,4,,,exponential\nD,4,,,\nE,,,,\"empirical:1,3\"\n",
		"Cut | A 4 lognormal:sd=1 | B 4 gamma:cv=0.25 | C 4 exponential | D 4 | E 2 empirical:1,3", "",
	},
	{
		"job,P min,P most likely,P max,P law,Cut\nA,2,3,10,,1\nB,2,3,7,triangular,1\nC,,,,pert,1\n",
		"P Cut | A 4 pert:min=2,likely=3,max=10 1 | B 4 triangular:min=2,likely=3,max=7 1 | C - 1", "",
	},
	{"job,P mean,P (sd),release time,release sd\nA,4,1,9,2\n", "P | A 4 lognormal:sd=1 release=9 lognormal:sd=2", ""},
	{"job,P,release min,release likely,release max\nA,4,2,3,10\n", "P | A 4 release=4 pert:min=2,likely=3,max=10", ""},
	{"job,P,P cv,Q\nA,,0.2,1\nB,1,25,1\n", "P Q | A - 1 | B 1 lognormal:cv=25 1", "write 25%"},
	{"3 2\n1 2 3\n\n4 5 6.5\n", "M1 M2 | 1 1 4 | 2 2 5 | 3 3 6.5", ""},
	{"2 2\n1 2\n3 4\n", "M1 M2 | 1 1 3 | 2 2 4", "as many jobs as stages"},
	{"1 1 0 0 0\n5\n1 1 0 0 0\n6\n", "M1 | 1 5", "holds 2 shops"},
	{`{"format": "flowcast-shop/1", "jobs": [{"times": [1, null]}]}`, "M1 M2 | 1 1 -", ""},
	{`{"format": "flowcast-result/1", "plans": [], "shop": {"format": "flowcast-shop/1", "jobs": [{"times": [1]}]}}`, "M1 | 1 1", ""},
}

func TestGoodFiles(t *testing.T) {
	for _, c := range goodFiles {
		src, err := decode(c.text)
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

var badFiles = []struct {
	text         string
	row          int
	column, want string
}{
	{" \n", 0, "", "no jobs"},
	{",,\n", 0, "", "empty"},
	{"PK\x03\x04", 0, "", "save the sheet as CSV"},
	{"job,Cut\n", 1, "", "no jobs"},
	{"job,Cut\n\nA,-1\n", 3, "Cut", "negative"},
	{"job,Cut\nA,1\nB,abc\nC,def\n", 3, "Cut", `"abc" is not a number`},
	{"job,Cut,P\nA,1,NaN\n", 2, "P", "not a number"},
	{"job,Cut,P\nA,1,1:30\n", 2, "P", "give --unit"},
	{"job,Cut,P\nA,1,5 min\n", 2, "P", "no unit"},
	{"job,Cut\nA,1e999\n", 2, "Cut", "too large"},
	{"job,Cut,Paint\nA,1\n", 2, "Paint", "has 2 cells, and the header 3"},
	{"job,Cut\nA,1,5\n", 2, "3", "has 3 cells, and the header 2"},
	{"job,Cut\n\"A\nB\",1\nC,1\nC,2\n", 5, "job", `row 4 is also called "C"`},
	{"job,Cut\n2,1\n,1\n", 3, "job", `also called "2"`},
	{"job,Cut\nA,1\nB,\n", 3, "", "no time at any stage"},
	{"job,Cut\n\"A,1\nB,2\n", 2, "1", "quote"},
	{"job Cut\nA 1\n", 1, "", "no column holds times"},
	{"job,Cut,Cut\nA,1,2\n", 1, "Cut", "same name"},
	{"job,,Cut\nA,1,2\n", 1, "2", "no name"},
	{"job,Cut,due,deadline\nA,1,2,3\n", 1, "deadline", "both give the due"},
	{"job,Cut,factory\nA,1,North\nB,2,\n", 3, "factory", "the job has no factory"},
	{"job,Cut,factory\nA,1,North\nA,1,South\nA,2,North\n", 4, "job", "row 2 is also called"},
	{"job,Cut,factory,holding cost\nA,1,N,2\nB,1,S,3\nC,1,N,3\n", 4, "holding cost", "row 2 gives 2"},
	{"job,Cut,holding cost\nA,1,0\n", 2, "holding cost", "more than 0"},
	{"job,Cut,holding cost\nA,1,high\n", 2, "holding cost", "not a number"},
	{"factory,Factory ID,Cut\nN,1,1\n", 1, "Factory ID", "both give the factory"},
	{"factory,Cut\nN,\n", 1, "", "no column holds times"},
	{"job,Cut,due\nA,1,soon\n", 2, "due", "since the plan's start"},
	{"job,Cut,customer\nA,1,1.5\n", 2, "customer", "no importance level"},
	{"job;Cut\nA;1,234\n", 2, "Cut", "write 1.234 or 1234"},
	{"job;Cut\nA;1,5\nB;2.5\n", 3, "Cut", "different decimal marks"},
	{"job,P,P law\nA,1,cauchy\n", 2, "P law", "unknown law"},
	{"job,P,P sd,P law\nA,1,1,cauchy\n", 2, "P law", "unknown law"},
	{"job,P,P sd,P law\nA,1,5,uniform\n", 2, "P sd", "too wide"},
	{"job,P,P sd,P law\nA,1,1,gamma:cv=1\n", 2, "P law", "only the law's name"},
	{"job,P,P sd,P cv\nA,1,1,1\n", 2, "P cv", "already gives"},
	{"job,P,P sd,Q\nA,,1,1\n", 2, "P sd", "no time"},
	{"job,Paint,Pant sd\nA,1,1\n", 1, "Pant sd", `no column "Pant"`},
	{"job,P,sd\nA,1,1\n", 1, "sd", "names no stage"},
	{"job,P,due,due sd\nA,1,1,1\n", 1, "due sd", "only stages and releases"},
	{"job,P,P min,P max\nA,2,1,3\n", 1, "P min", `add the column "P likely"`},
	{"job,P min,P likely,P max\nA,1,,3\n", 2, "P likely", "all of min"},
	{"job,P min,P likely,P max\nA,4,2,3\n", 2, "P min", "out of order"},
	{"job,P,P min,P likely,P max\nA,3,2,3,10\n", 2, "P", "has the mean 4"},
	{"1000000000 5\n1 2 3\n", 1, "", "past the limits"},
	{"99999999999999999999999 5\n1\n", 1, "", "past the limits"},
	{"1000000 10\n1 2 3\n", 2, "", "1000000 in all, and has 3"},
	{"0 5\n", 1, "", "at least one"},
	{"3 2\n1 2\n3 4\n5 6\n", 0, "", "--format job-rows"},
	{"3 1\n4 5 6\n7 8 9\n", 3, "", "more after the last stage"},
	{"3 2\n1 2 3\n", 2, "", "ends after 1"},
	{"3 1\n1 -2 3\n", 2, "2", "negative"},
	{"3 1\n1 2 x\n", 2, "3", "not a number"},
	{"{\n\"format\": \"flowcast-shop/1\",\n}", 3, "", "JSON is broken"},
	{"{\"format\": \"flowcast-result/1\",\n\"shop\": {\"format\": \"flowcast-shop/1\",\n\"job\": 1}}", 3, "", "job: unknown field"},
	{`{"format": "flowcast-result/1"}`, 0, "", `no "shop"`},
	{`{"format": "flowcast-result/2"}`, 0, "", "update flowcast"},
	{"// plan\n{\"format\": \"flowcast-shop/1\"}", 1, "", "JSON is broken"},
	{`{"jobs": ` + strings.Repeat("[", 10_001), 1, "", "limit of 10000 levels"},
	{`[[1, 2]]`, 0, "", "format is not stated"},
}

func TestBadFiles(t *testing.T) {
	for _, c := range badFiles {
		_, err := decode(c.text)
		e, ok := errors.AsType[*shopfile.Error](err)
		if !ok || e.File != "in" || e.Row != c.row || e.Column != c.column || !strings.Contains(withFlags(e.Err), c.want) {
			t.Errorf("%q: got %v, want row %d, column %q: %s", c.text, err, c.row, c.column, c.want)
		}
	}
}

func TestBadPathsAndOptions(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing.csv")
	for _, c := range []struct {
		path string
		o    shopfile.Options
		want string
	}{
		{missing, shopfile.Options{}, "check the name"},
		{t.TempDir(), shopfile.Options{}, "folder"},
		{"taillard:0", shopfile.Options{}, "taillard:1 to taillard:120"},
		{"taillard:121", shopfile.Options{}, "taillard:1 to taillard:120"},
		{"taillard:1", shopfile.Options{Format: "csv"}, "built-in"},
		{example, shopfile.Options{Format: "xml"}, "csv, xlsx, json, taillard"},
		{example, shopfile.Options{Format: "taillard"}, "size is missing"},
		{example, shopfile.Options{Instance: "2"}, "holds one shop"},
	} {
		_, err := shopfile.Load(c.path, c.o)
		if e, ok := errors.AsType[*shopfile.Error](err); !ok || e.File != c.path || !strings.Contains(e.Error(), c.want) {
			t.Errorf("%s %+v: got %v, want %q", c.path, c.o, err, c.want)
		}
	}
	if _, err := shopfile.Read(missing); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

const example = "../examples/workshop.csv"

func TestExampleColumns(t *testing.T) {
	src, err := shopfile.Load(example, shopfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(src.Shop.Jobs) != 12 || len(src.Shop.Stages) != 5 || src.Format != "csv" || src.Warnings != nil {
		t.Errorf("got %+v", src)
	}
	for name, role := range map[string]string{"job": "job", "Saw sd": "sd of Saw", "Finish max": "max of Finish", "due": "due",
		"client": "note"} {
		if !slices.Contains(src.Columns, shopfile.Column{Name: name, Role: role}) {
			t.Errorf("%s is not %s in %v", name, role, src.Columns)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range goodFiles {
		f.Add(c.text, uint8(0))
	}
	for i, c := range badFiles {
		f.Add(c.text, uint8(i%4))
	}
	formats := append([]string{""}, shopfile.Formats()...)
	for _, c := range benchmarkFiles {
		f.Add(c.text, uint8(0))
		f.Add(c.text, uint8(slices.Index(formats, c.format)))
	}
	for _, c := range badBenchmarks {
		f.Add(c.text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, format uint8) {
		o := shopfile.Options{Format: formats[int(format)%len(formats)]}
		src, err := shopfile.Decode(strings.NewReader(text), "in", o)
		if err != nil {
			if _, ok := errors.AsType[*shopfile.Error](err); !ok {
				t.Fatalf("%T is no *Error", err)
			}
			return
		}
		if _, err := roundTrip(t, src.Shop, "json"); err != nil {
			t.Fatal(err)
		}
		// The other formats may refuse, but what they write must read back.
		_, _ = roundTrip(t, src.Shop, "csv")
		_, _ = roundTrip(t, src.Shop, "taillard")
	})
}
