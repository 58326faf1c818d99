package report

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/shop"
)

// cellUnder returns the number in the first row under a header, and the format that shows it.
func cellUnder(t *testing.T, book *excelize.File, sheet, header string) (value float64, format string) {
	t.Helper()
	rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	r := slices.IndexFunc(rows, func(row []string) bool { return slices.Contains(row, header) })
	if r < 0 {
		t.Fatalf("the sheet %s has no column %q", sheet, header)
	}
	c := slices.Index(rows[r], header)
	name, _ := excelize.CoordinatesToCellName(c+1, r+2)
	id, _ := book.GetCellStyle(sheet, name)
	style, err := book.GetStyle(id)
	if err != nil || style.CustomNumFmt == nil {
		t.Fatalf("%s!%s has no format: %v", sheet, name, err)
	}
	if value, err = strconv.ParseFloat(rows[r+1][c], 64); err != nil {
		t.Fatal(err)
	}
	return value, *style.CustomNumFmt
}

func TestTheRisksSheetHasPromisesWithoutDates(t *testing.T) {
	r := evaluated(t, oneJob(10, "exponential"), flowcast.Options{Confidence: 0.975, Runs: 500})
	if got, _ := cellUnder(t, workbook(t, r), "Risks", "Promise (97.5 %)"); got != r.Best().Jobs[0].Promise.Value {
		t.Errorf("the promise is %v, want %v", got, r.Best().Jobs[0].Promise.Value)
	}
}

func TestTheTextRoundsAPromiseUp(t *testing.T) {
	r := sample([]string{"Gate"}, 1)
	r.Best().Jobs[0].Promise = about(1870.2, 9)
	says(t, r, "text html", " 1871 1500 ")
}

func TestDatesInCellsAreRoundedAsOnThePage(t *testing.T) {
	// The job starts at 08:59:45, ends at 10:00:15 and is due at 10:30:45.
	s := oneJob(60.5, "fixed")
	s.Clock, s.Jobs[0].Release, s.Jobs[0].Due = shop.Clock{Start: "2027-03-01T08:00", Unit: "minutes"}, 59.75, new(150.75)
	r := evaluated(t, s, flowcast.Options{Deadline: new(120.25)})
	says(t, r, "html", "Mon 01 Mar 08:59", "Mon 01 Mar 10:01", "Mon 01 Mar 10:30")
	book := workbook(t, r)
	for _, c := range [][3]string{
		{"Summary", "Date", "10:01:00"}, {"Order", "Expected finish date", "10:01:00"}, {"Risks", "Promise date", "10:01:00"},
		{"Risks", "Due date", "10:30:00"}, {"Timetable", "Start date", "08:59:00"}, {"Timetable", "End date", "10:01:00"},
		{"Starts", "Latest start date", "08:59:00"},
	} {
		serial, _ := cellUnder(t, book, c[0], c[1])
		if date, _ := excelize.ExcelDateToTime(serial, false); date.Format(time.DateTime) != "2027-03-01 "+c[2] {
			t.Errorf("%s, %s: %v, want %s", c[0], c[1], date, c[2])
		}
	}
	if got := written(t, WriteCSV, r); !strings.Contains(got, ",2027-03-01T08:59:45Z,2027-03-01T10:00:15Z") {
		t.Errorf("the CSV, which is for programs, is rounded: %s", got)
	}
}

func TestRoundingMakesNoOperationsOverlap(t *testing.T) {
	// Gate leaves the saw at 08:10:30, for the drill, and Rail takes its place.
	s := &shop.Shop{
		Stages: []shop.Stage{{Name: "Saw"}, {Name: "Drill"}}, Clock: shop.Clock{Start: "2027-03-01T08:00", Unit: "minutes"},
		Jobs: []shop.Job{
			{Name: "Gate", Operations: []shop.Operation{{Mean: 10.5}, {Mean: 5}}},
			{Name: "Rail", Operations: []shop.Operation{{Mean: 20}, {Mean: 5}}},
		},
	}
	r := evaluated(t, s, flowcast.Options{})
	page := written(t, WriteHTML, r)
	for _, span := range [][2]string{{"08:00", "08:11"}, {"08:11", "08:16"}, {"08:11", "08:31"}, {"08:31", "08:36"}} {
		says(t, r, "xlsx", "2027-03-01 "+span[0]+" 2027-03-01 "+span[1])
		if tip := "Mon 01 Mar " + span[0] + " to Mon 01 Mar " + span[1]; !strings.Contains(page, tip) {
			t.Errorf("no bar of the page runs from %s", tip)
		}
	}
}

func TestCellsShowSecondsWhereThePageDoes(t *testing.T) {
	s := oneJob(40.2, "fixed")
	s.Clock = shop.Clock{Start: "2027-03-01T08:00", Unit: "seconds"}
	says(t, evaluated(t, s, flowcast.Options{}), "xlsx", "2027-03-01 08:00:00 2027-03-01 08:00:41")
}

func TestMidnightEndsTheDayBeforeInTheWorkbook(t *testing.T) {
	s := oneJob(24, "fixed")
	s.Clock, s.Jobs[0].DueDate = shop.Clock{Start: "2027-03-01T00:00", Unit: "hours"}, "2027-03-02"
	r := evaluated(t, s, flowcast.Options{})
	says(t, r, "xlsx", "2027-03-01 00:00 2027-03-01 24:00", "2027-03-02 24:00", "!2027-03-02 00:00", "!2027-03-03")
	if got := written(t, WriteCSV, r); !strings.Contains(got, ",2027-03-01T00:00:00Z,2027-03-02T00:00:00Z") {
		t.Errorf("the CSV is %s", got)
	}
}
