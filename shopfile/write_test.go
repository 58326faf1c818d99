package shopfile_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// roundTrip returns Encode's refusal, and fails the test if what it wrote does not read back.
func roundTrip(t *testing.T, s *shop.Shop, format string) (*shop.Shop, error) {
	t.Helper()
	var b bytes.Buffer
	if err := shopfile.Encode(&b, s, format); err != nil {
		return nil, err
	}
	src, err := decode(b.String())
	if err != nil || src.Format != format {
		t.Fatalf("%s\ndoes not read back as %s: %v", &b, format, err)
	}
	return src.Shop, nil
}

func TestRoundTrips(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range long.Or(300, 100) {
		all := shoptest.RandomFeatures(r)
		inTable := all
		inTable.Parallel, inTable.Busy, inTable.Setups = false, false, false
		for _, c := range []struct {
			format string
			shoptest.Features
		}{{"json", all}, {"csv", inTable}, {"taillard", shoptest.Features{Zeros: all.Zeros, Decimals: all.Decimals}}} {
			s := shoptest.Random(r, 1+r.IntN(6), 1+r.IntN(4), c.Features)
			if c.format == "csv" {
				s.Customers, s.Products = shop.Importance{}, shop.Importance{}
			}
			if c.format != "taillard" {
				s.Jobs[0].Name = "Tür; \"7\",\n[2]\\"
				s.Jobs[0].Notes = map[string]string{"bin": "4", "due": "soon", "M1": "x", "Paint sd": "y", "client": "Mill"}
			}
			back, err := roundTrip(t, s, c.format)
			if err != nil {
				t.Fatalf("%s: %v", sketch(s), err)
			}
			if sketch(back) != sketch(s) || c.format != "csv" && !reflect.DeepEqual(back, s) {
				t.Fatalf("%s: %s came back as %s", c.format, sketch(s), sketch(back))
			}
		}
	}
}

func TestWriteRefusesWhatWouldBeLost(t *testing.T) {
	for _, c := range []struct {
		file, want string
		change     func(*shop.Shop)
	}{
		{"a.csv", "parallel machines", func(s *shop.Shop) { s.Stages[0].Machines = 2 }},
		{"a.csv", "busy machines", func(s *shop.Shop) { s.Stages[0].BusyUntil = []float64{1} }},
		{"a.csv", "setups", func(s *shop.Shop) { s.Stages[0].Setups = &shop.Setups{Times: [][]float64{{0, 1}, {1, 0}}} }},
		{"a.csv", "importance levels", func(s *shop.Shop) { s.Products.Levels = 3 }},
		{"a.csv", `" Cut" would not read back`, func(s *shop.Shop) { s.Stages[1].Name = " Cut" }},
		{"a.xlsx", "another shop", func(s *shop.Shop) { s.Jobs[0].Name = " A" }},
		{"a.csv", "breakdowns", func(s *shop.Shop) { s.Stages[0].Breakdowns = &shop.Breakdowns{Between: 9, Repair: 1} }},
		{"a.csv", "correlation", func(s *shop.Shop) { s.Correlation = 0.5 }},
		{"a.csv", "start, unit, time zone", func(s *shop.Shop) { s.Clock = shop.Clock{Start: "2027-03-01", Unit: "hours", Zone: "UTC"} }},
		{"a.csv", "shifts, holidays", func(s *shop.Shop) { s.Calendar = shop.Calendar{Shifts: "Mon", Holidays: []string{"2027-03-01"}} }},
		{"a.csv", "busy machines", func(s *shop.Shop) { s.Stages[0].BusyUntilDates = []shop.Date{"2027-03-01"} }},
		{"a.txt", "running jobs, due dates", func(s *shop.Shop) { s.Jobs[0].OnMachine, s.Jobs[1].DueDate = 1, "2027-03-01" }},
		{"a.csv", `" A" in the column "job"`, func(s *shop.Shop) { s.Jobs[0].Name = " A" }},
		{"a.csv", "cannot scale", func(s *shop.Shop) { s.Laws.Times = dist.MustParse("empirical:0.1,0.2") }},
		{"a.txt", "job names, due dates", func(s *shop.Shop) { s.Jobs[0].Name, s.Jobs[1].Due = "A", new(1.0) }},
		{"a.txt", "uncertain times", func(s *shop.Shop) { s.Laws.Times = dist.MustParse("exponential") }},
		{"a.txt", "skipped stages", func(s *shop.Shop) { s.Jobs[0].Operations[0] = shop.Operation{Skip: true} }},
		{"a.json", "no jobs", func(s *shop.Shop) { s.Jobs = nil }},
		{"a.doc", ".csv, .xlsx, .json, .txt", func(*shop.Shop) {}},
	} {
		s := shoptest.Random(rand.New(rand.NewPCG(1, 2)), 2, 2, shoptest.Features{})
		c.change(s)
		path := filepath.Join(t.TempDir(), c.file)
		err := shopfile.Write(path, s)
		if e, ok := errors.AsType[*shopfile.Error](err); !ok || e.File != path || !strings.Contains(e.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s: a file was written", c.want)
		}
	}
}

func TestWriteGoesByExtension(t *testing.T) {
	s := load(t, "taillard:1", "").Shop
	for file, format := range map[string]string{"a.CSV": "csv", "a.xlsx": "xlsx", "a.json": "json", "a.txt": "taillard"} {
		path := filepath.Join(t.TempDir(), file)
		if err := shopfile.Write(path, s); err != nil {
			t.Fatal(err)
		}
		if src := load(t, path, ""); src.Format != format || sketch(src.Shop) != sketch(s) {
			t.Errorf("%s came back as %s: %s", file, src.Format, sketch(src.Shop))
		}
	}
}

func encoded(t *testing.T, s *shop.Shop, format string) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := shopfile.Encode(&b, s, format); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestTableIsSafeForSpreadsheetsAndReadsBack(t *testing.T) {
	s := &shop.Shop{Stages: []shop.Stage{{Name: "+Cut"}}}
	for _, name := range []string{"=1+1", "'=1+1", "'t Hooft", "-x", "@Tür"} {
		s.Jobs = append(s.Jobs, shop.Job{Name: name, Due: new(-2.5), Family: "=red", Operations: []shop.Operation{{Mean: 1}}})
	}
	want := "\ufeffjob,'+Cut,due,family\n"
	for _, cell := range []string{"'=1+1", "''=1+1", "'t Hooft", "'-x", "'@Tür"} {
		want += cell + ",1,-2.5,'=red\n"
	}
	if got := string(encoded(t, s, "csv")); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, format := range []string{"csv", "xlsx"} {
		if back, err := roundTrip(t, s, format); err != nil || sketch(back) != sketch(s) {
			t.Errorf("%s: got %v, %v", format, back, err)
		}
	}
}

func TestWorkbookIsTheSameEachTime(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(1, 2)), 3, 3, shoptest.Features{Setups: true})
	first := encoded(t, s, "xlsx")
	for range 10 {
		if !bytes.Equal(encoded(t, s, "xlsx"), first) {
			t.Fatal("the bytes differ")
		}
	}
}

func TestWorkbookColumnsRise(t *testing.T) {
	data := encoded(t, load(t, "taillard:1", "").Shop, "xlsx")
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	stages, err := fs.ReadFile(archive, "xl/worksheets/sheet2.xml")
	var columns []int
	for _, match := range regexp.MustCompile(`<col min="(\d+)"`).FindAllSubmatch(stages, -1) {
		c, _ := strconv.Atoi(string(match[1]))
		columns = append(columns, c)
	}
	if err != nil || len(columns) < 2 || !slices.IsSorted(columns) {
		t.Errorf("got the columns %v, %v", columns, err)
	}
}

func BenchmarkDecode(b *testing.B) {
	for _, format := range []string{"csv", "xlsx", "json", "taillard"} {
		for _, jobs := range []int{1_000, 10_000} {
			b.Run(fmt.Sprintf("%s/%dx20", format, jobs), func(b *testing.B) {
				var file bytes.Buffer
				s := shoptest.Random(rand.New(rand.NewPCG(1, 2)), jobs, 20, shoptest.Features{Decimals: true})
				if err := shopfile.Encode(&file, s, format); err != nil {
					b.Fatal(err)
				}
				b.ReportAllocs()
				for b.Loop() {
					if _, err := decode(file.String()); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
