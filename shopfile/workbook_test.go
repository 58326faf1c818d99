package shopfile_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// workbook makes a file of sheets, each a name on one line and then CSV.
func workbook(t testing.TB, texts ...string) []byte {
	t.Helper()
	var sheets []*sheet.Sheet
	for _, text := range texts {
		name, rest, _ := strings.Cut(text, "\n")
		s, err := sheet.FromCSV(rest)
		if err != nil {
			t.Fatal(err)
		}
		s.Name, sheets = name, append(sheets, s)
	}
	data, err := sheet.ToXLSX(sheets)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestSheetsAreToldApart(t *testing.T) {
	data := workbook(t, "Cover\nMade in March", "Orders\njob,due,customer,family\nA,1.3.2027,Mill,red\nB,2.3.2027,Park,blue",
		"Zeiten\njob,Cut,Paint\nA,1:30,2\nB,3,", "Rüstzeiten Paint\n,red,blue\nred,0,1\nblue,2,0", "Kunden\nName,Stufe\nMill,1\nPark,3",
		"Maschinen\nMaschine,Anzahl,belegt bis,MTBF (h),MTTR (min)\nCut,2,4; 1.3.2027 10:00,50,30",
		"Einstellungen\nEinheit,hours\nBeginn,1.3.2027 08:00\nFeiertage,26.3.2027\nKorrelation,0.5")
	src, err := shopfile.Decode(bytes.NewReader(data), "in", options{})
	if err != nil {
		t.Fatal(err)
	}
	s := src.Shop
	got := fmt.Sprint(sketch(s), s.Clock, s.Calendar, s.Correlation, s.Stages[0].Machines, s.Stages[0].BusyUntil,
		s.Stages[0].BusyUntilDates, *s.Stages[0].Breakdowns, s.Stages[0].Setups, s.Stages[1].Setups.Times)
	want := "Cut Paint | A 1.5 2 due=2027-03-01 customer=1 family=red map[customer:Mill] | B 3 - due=2027-03-02 customer=3 family=blue " +
		"map[customer:Park]" +
		"{2027-03-01T08:00 hours } { [2027-03-26] [] []} 0.5 2 [4] [ 2027-03-01T10:00] {50 0.5} <nil> [[0 1] [2 0]]"
	if got != want || len(src.Warnings) != 1 || !strings.HasPrefix(src.Warnings[0], `sheet "Cover": the sheet was not used`) {
		t.Errorf("got %s and %q", got, src.Warnings)
	}
}

func TestSheetIsChosen(t *testing.T) {
	data := workbook(t, "Week 1\n"+plainTable, "Week 2\njob,Cut\nA,1\nB,x")
	if src, err := shopfile.Decode(bytes.NewReader(data), "in", options{}); err != nil || sketch(src.Shop) != plain ||
		!strings.Contains(fmt.Sprint(src.Warnings), "Week 2") {
		t.Errorf("got %+v, %v", src, err)
	}
	_, err := shopfile.Decode(bytes.NewReader(data), "in", options{Sheet: "week 2"})
	if e, ok := errors.AsType[*shopfile.Error](err); !ok || e.Sheet != "Week 2" || e.Row != 3 || e.Column != "Cut" {
		t.Errorf("got %v", err)
	}
}

// fullShop has names for all, so that it must come back just as it is.
func fullShop(r *rand.Rand, name string) *shop.Shop {
	s := shoptest.Random(r, 2+r.IntN(4), 1+r.IntN(4), shoptest.RandomFeatures(r))
	s.Name, s.Correlation, s.HoldingCost = name, r.Float64(), new(1+r.Float64())
	s.Calendar = shop.Calendar{Shifts: "Mon-Fri 06:00-14:00; Sat 08:00-12:00", Holidays: []string{"2027-03-26", "2027-12-24..2028-01-02"}}
	names := []string{"Cut", "due", "Paint (h)", "切断", "Total", "Cut sd x"}
	for k, i := range r.Perm(len(names))[:len(s.Stages)] {
		st := &s.Stages[k]
		st.Name, st.Breakdowns = names[i], &shop.Breakdowns{Between: 50, Repair: r.Float64()}
		if st.Machines == 1 {
			st.Machines = 0
		}
		for len(st.BusyUntil) > 0 && st.BusyUntil[len(st.BusyUntil)-1] == 0 {
			st.BusyUntil = st.BusyUntil[:len(st.BusyUntil)-1]
		}
		if len(st.BusyUntil) == 0 && k > 0 {
			st.BusyUntilDates = []shop.Date{"2027-03-01T10:00"}
		}
	}
	for j := range s.Jobs {
		s.Jobs[j].Name = fmt.Sprint("=Tür; \"", j)
	}
	first, second := &s.Jobs[0], &s.Jobs[1]
	first.Due, first.DueDate, first.Notes = nil, "2027-03-05", map[string]string{"bin": "007", "client": "a\nb"}
	second.Release, second.ReleaseLaw, second.ReleaseDate = 0, dist.MustParse("lognormal:sd=2"), "2027-03-02T09:30:00+01:00"
	if len(s.Stages[0].BusyUntil) == 0 && !first.Operations[0].Skip {
		first.Release, first.ReleaseLaw, first.OnMachine = 0, dist.Law{}, max(s.Stages[0].Machines, 1)
	}
	return s
}

func TestWorkbookLosesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for i := range long.Or(60, 20) {
		s := fullShop(r, "North")
		if i%2 == 0 {
			s = &shop.Shop{Name: "Both", Factories: []*shop.Shop{s, fullShop(r, "South")},
				Laws: shop.Laws{Times: dist.MustParse("exponential")}}
		}
		s.Clock = shop.Clock{Start: "2027-03-01T08:00", Unit: "minutes", Zone: "Europe/Berlin"}
		back, err := roundTrip(t, s, "xlsx")
		if err != nil {
			t.Fatalf("%s: %v", sketch(s), err)
		}
		want, _ := s.MarshalJSON()
		if got, _ := back.MarshalJSON(); !bytes.Equal(got, want) {
			t.Fatalf("%s\ncame back as\n%s", want, got)
		}
	}
}

func TestEveryCorpusTable(t *testing.T) {
	want := map[string]string{
		"empty_corner.xlsx":    "9 5 Job 1 Machine 1 13",
		"jobs_as_columns.xlsx": "8 10 J1 M1 110",
		"no_header.csv":        "5 4 1 M1 5",
		"no_job_column.csv":    "3 3 1 Machine_1 2",
		"pandas_index.csv":     "50 20 1 M1 13",
	}
	paths, _ := filepath.Glob(filepath.Join(corpus(t), "tables", "*"))
	shops := map[string]*shop.Shop{}
	for _, path := range paths {
		s := load(t, path, "").Shop
		if got := fmt.Sprintf("%d %d %s %s %v", len(s.Jobs), len(s.Stages), s.JobName(0), s.StageName(0),
			s.Jobs[0].Operations[1].Mean); got != want[filepath.Base(path)] {
			t.Fatalf("%s: got %s", path, got)
		}
		shops[filepath.Base(path)] = s
	}
	if len(shops) != len(want) || *shops["pandas_index.csv"].Jobs[2].Weight != 9 {
		t.Fatalf("got %v", shops)
	}
	for _, st := range shops["jobs_as_columns.xlsx"].Stages {
		if st.Setups == nil || !reflect.DeepEqual(st.Setups.Times[2], []float64{400, 1000, 0, 1800, 770, 1100, 540, 445}) {
			t.Errorf("%s has the setups %v", st.Name, st.Setups)
		}
	}
}

// FuzzSheets puts texts in a workbook, as changed bytes seldom get past its checksums.
func FuzzSheets(f *testing.F) {
	f.Add(plainTable, "Setups Cut", ",A,B\nA,0,1\nB,1,0", "stage,setups,setup law\nPaint,Setups Cut,exponential")
	f.Add("factory,job,P\nN,A,1", "Settings", "factory,setting,value\nN,customer levels,1", "kind,level,position,penalty\ncustomer,1,1,2")
	f.Add("job,P,product\nA,1,x", "Jobs", "job,due\nA,2", "kind,name,level\nproduct,x,2")
	f.Fuzz(func(t *testing.T, first, name, second, third string) {
		var sheets []*sheet.Sheet
		for i, text := range []string{first, second, third} {
			s, err := sheet.FromCSV(text)
			if err != nil || len(s.Rows) == 0 {
				return
			}
			s.Name, sheets = []string{"One", name, "Three"}[i], append(sheets, s)
		}
		if data, err := sheet.ToXLSX(sheets); err == nil {
			_, err = shopfile.Decode(bytes.NewReader(data), "in", options{})
			if _, ok := errors.AsType[*shopfile.Error](err); err != nil && !ok {
				t.Fatalf("%T is no *Error", err)
			}
		}
	})
}
