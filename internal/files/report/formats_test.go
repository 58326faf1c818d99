package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

var twoAims = []objective.Objective{objective.Mean(objective.Makespan), objective.Mean(objective.Tardiness)}

// drawnShop has uncertain times, due dates, setups and two machines at its first stage.
func drawnShop(t testing.TB, jobs, stages int) *shop.Shop {
	law, err := dist.Parse("lognormal:cv=0.3")
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	s := &shop.Shop{Stages: make([]shop.Stage, stages), Laws: shop.Laws{Times: law}}
	for k := range s.Stages {
		s.Stages[k].Setups = &shop.Setups{Families: []string{"a", "b"}, Times: [][]float64{{1, 5}, {7, 1}}}
	}
	s.Stages[0].Machines = 2
	for j := range jobs {
		job := shop.Job{Name: "Order " + strconv.Itoa(1000+j), Due: new(float64(random.IntN(50 * (jobs + stages))))}
		job.Family = "ab"[j%2:][:1]
		for range stages {
			job.Operations = append(job.Operations, shop.Operation{Mean: float64(1 + random.IntN(99))})
		}
		s.Jobs = append(s.Jobs, job)
	}
	return s
}

func withShifts(s *shop.Shop) *shop.Shop {
	s.Clock, s.Calendar.Shifts = shop.Clock{Start: "2027-03-26T06:00", Unit: "minutes", Zone: "Europe/Berlin"}, "Mon-Fri 06:00-14:00"
	return s
}

func quickly(t testing.TB, s *shop.Shop, o flowcast.Options) *flowcast.Result {
	t.Helper()
	o.Effort, o.Runs = 0.005, 200
	if len(o.Objectives) == 0 {
		o.Method = "neh"
	}
	r, err := flowcast.Solve(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

type writer = func(io.Writer, *flowcast.Result, Options) error

func written(t testing.TB, write writer, r *flowcast.Result) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b, r, Options{Spell: asFlags}); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// svgTexts fails unless the picture is well-formed XML.
func svgTexts(t *testing.T, svg string) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func workbook(t *testing.T, r *flowcast.Result) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(written(t, WriteXLSX, r)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = book.Close() })
	return book
}

func TestEachKindOfResultIsDrawn(t *testing.T) {
	small := func() *shop.Shop { return drawnShop(t, 6, 3) }
	fixed, idle := small(), &shop.Shop{Stages: []shop.Stage{{}}, Jobs: []shop.Job{{Operations: []shop.Operation{{}}}}}
	fixed.Laws = shop.Laws{}
	apart := &shop.Shop{Factories: []*shop.Shop{withShifts(small()), small()}}
	solved := quickly(t, small(), flowcast.Options{})
	compared, err := flowcast.Evaluate(t.Context(), small(),
		[][]string{solved.Baseline.Sequence, solved.Best().Sequence}, flowcast.Options{Runs: 200})
	if err != nil {
		t.Fatal(err)
	}
	old := quickly(t, small(), flowcast.Options{})
	old.Best().Distribution, old.Best().Jobs, old.Best().Stages, old.Best().Timetable = nil, nil, nil, nil
	three := append(slices.Clone(twoAims), objective.Mean(objective.SetupTime))
	for name, c := range map[string]struct {
		result     *flowcast.Result
		has, lacks string
		sheet      string
	}{
		"one plan":   {solved, "Nine times in ten", "Trade-offs", "Risks"},
		"fixed":      {quickly(t, fixed, flowcast.Options{}), "All is done by time", "runs of 10", "Order"},
		"no work":    {quickly(t, idle, flowcast.Options{}), "Run the one job, 1. All is done by time 0.", "Due date", "Summary"},
		"two aims":   {quickly(t, small(), flowcast.Options{Objectives: twoAims}), `id="plan-2"`, "parallel coordinates", "Front"},
		"three aims": {quickly(t, small(), flowcast.Options{Objectives: three}), "parallel coordinates", "When to start", "Front"},
		"deadline": {quickly(t, small(), flowcast.Options{Deadline: new(900.0)}),
			"To finish by time 900, start by time", "Already past", "Starts"},
		"too late": {quickly(t, small(), flowcast.Options{Deadline: new(0.0)}), "cannot be met at 90", "To finish by", "Starts"},
		"dates":    {quickly(t, withShifts(small()), flowcast.Options{}), ">Fri 26 Mar<", "Sat 27 Mar", "Timetable"},
		"calendars": {quickly(t, apart, flowcast.Options{DeadlineDate: "2027-04-02"}),
			"To finish by Fri 02 Apr 24:00, start F1 by ", "by time", "Starts"},
		"compared":   {compared, "Against order 1", "chosen one", "Orders compared"},
		"no details": {old, `class="job"`, "When all will be done", "Timetable"},
	} {
		t.Run(name, func(t *testing.T) {
			page, _, _ := strings.Cut(written(t, WriteHTML, c.result), "<script")
			if !strings.Contains(page, c.has) {
				t.Errorf("the page lacks %q", c.has)
			}
			for _, wrong := range []string{c.lacks, "NaN", "Inf", "%!", `width="-`, `height="-`, "src="} {
				if strings.Contains(page, wrong) {
					t.Errorf("the page has %q", wrong)
				}
			}
			svgTexts(t, written(t, WriteSVG, c.result))
			if sheets := workbook(t, c.result).GetSheetList(); !slices.Contains(sheets, c.sheet) {
				t.Errorf("the sheets are %q", sheets)
			}
			var saved flowcast.Result
			if err := json.Unmarshal([]byte(written(t, WriteJSON, c.result)), &saved); err != nil {
				t.Fatal(err)
			}
			for _, write := range []writer{WriteHTML, WriteSVG, WriteCSV} {
				if written(t, write, &saved) != written(t, write, c.result) {
					t.Error("the saved result is drawn differently")
				}
			}
		})
	}
}

func TestOtherPlansHaveTheTimetableThatChoosingThemGives(t *testing.T) {
	r := quickly(t, withShifts(drawnShop(t, 8, 3)), flowcast.Options{Objectives: twoAims, Weights: []float64{1, 0}})
	other, err := flowcast.Choose(t.Context(), r, flowcast.ChooseOptions{Weights: []float64{0, 1}})
	if err != nil || other.Chosen == r.Chosen {
		t.Fatalf("no other plan: %v", err)
	}
	// The panel's chart is compared, as it alone draws another plan.
	bars := func(r *flowcast.Result) (all []string) {
		v, err := newView(r, Options{})
		if err != nil {
			t.Fatal(err)
		}
		charts, err := v.gantts(other.Chosen)
		if err != nil {
			t.Fatal(err)
		}
		for _, job := range charts[0].Jobs {
			all = append(all, fmt.Sprint(job.Name, job.Operations))
		}
		return all
	}
	if got, want := bars(r), bars(other); len(got) != 8 || !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

var awkwardNames = []string{"</script><b>x", "=1+1", `"a" & 'b'`, "_x0041_", " @SUM(A1)", "a;-1", "007", "歯車"}

func awkwardResult(t *testing.T) *flowcast.Result {
	s := drawnShop(t, len(awkwardNames)+1, 2)
	s.Name, s.Stages[0].Name, s.Stages[1].Name = awkwardNames[0], awkwardNames[0], awkwardNames[1]
	for j, name := range append(slices.Clone(awkwardNames), "\x1b[2J\uffff") {
		s.Jobs[j].Name, s.Jobs[j].Notes = name, map[string]string{"=A1": name}
	}
	return quickly(t, s, flowcast.Options{Objectives: twoAims})
}

func TestUsersTextStaysText(t *testing.T) {
	r := awkwardResult(t)
	page, table := written(t, WriteHTML, r), written(t, WriteCSV, r)
	if strings.Count(page, "</script>") != 1 || strings.Contains(page, "<b>") || strings.Contains(page+table, "\x1b") {
		t.Error("a name became markup, or kept its control code")
	}
	texts, book := svgTexts(t, written(t, WriteSVG, r)), workbook(t, r)
	columns, err := book.GetCols("Order")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range awkwardNames {
		if !slices.Contains(texts, name) {
			t.Errorf("the SVG lacks %q", name)
		}
		row := slices.Index(columns[1], name)
		if formula, _ := book.GetCellFormula("Order", "B"+strconv.Itoa(row+1)); row < 0 || formula != "" {
			t.Errorf("%q is not text among %q", name, columns[1])
		}
	}
	records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix([]byte(table), []byte("\ufeff")))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cells := slices.Concat(records...)
	for _, want := range []string{"job", "</script><b>x", "'=1+1", "' @SUM(A1)", "a;'-1", "歯車"} {
		if !slices.Contains(cells, want) {
			t.Errorf("the CSV lacks %q", want)
		}
	}
	if i := slices.IndexFunc(cells, func(cell string) bool { return strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 }); i >= 0 {
		t.Errorf("the cell %q is a formula", cells[i])
	}
}

func TestLargeReportIsUnder3MB(t *testing.T) {
	long.Test(t)
	s := withShifts(drawnShop(t, 500, 20))
	var order []string
	for j := range s.Jobs {
		order = append(order, s.JobName(j))
	}
	for _, plans := range []int{1, 2, 20} {
		r, err := flowcast.Evaluate(t.Context(), s, slices.Repeat([][]string{order}, plans), flowcast.Options{Runs: 8})
		if err != nil {
			t.Fatal(err)
		}
		if size := len(written(t, WriteHTML, r)); size >= 3e6 {
			t.Errorf("%d plans take %d bytes", plans, size)
		} else {
			t.Logf("%d plans take %d bytes", plans, size)
		}
	}
}

func TestDateTicksFallInWorkingHoursAndKeepApart(t *testing.T) {
	v, err := newView(quickly(t, withShifts(drawnShop(t, 3, 2)), flowcast.Options{}), Options{})
	if err != nil {
		t.Fatal(err)
	}
	// The clocks change in the weekend between these two shifts.
	if got := fmt.Sprint(v.whole.dateTicks(0, 960, 2)); got != "[{0 Fri 26 Mar} {480 Mon 29 Mar}]" {
		t.Errorf("days: %s", got)
	}
	got := fmt.Sprint(v.whole.dateTicks(360, 660, 5))
	if got != "[{360 Fri 12:00} {420 Fri 13:00} {480 Mon 29 Mar} {540 Mon 07:00} {600 Mon 08:00}]" {
		t.Errorf("hours: %s", got)
	}
}
