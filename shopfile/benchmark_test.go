package shopfile_test

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

func decodeAs(text, format string) (*shopfile.Source, error) {
	return shopfile.Decode(strings.NewReader(text), "in", shopfile.Options{Format: format})
}

// sketchAll adds the machines and the setups to a sketch.
func sketchAll(s *shop.Shop) string {
	if s.Jobs[0].Route != nil {
		return sketchRoutes(s)
	}
	text := strings.TrimPrefix(sketch(s), "M1 M2 | ")
	for _, stage := range s.Stages {
		if stage.Machines > 0 {
			text += fmt.Sprint(" ×", stage.Machines)
		}
		if stage.Setups != nil {
			text += fmt.Sprint(" ", stage.Setups.Times)
		}
	}
	return text
}

// Most fixtures are one shop of three jobs and two stages.
const (
	jobRows  = "5 8\n6 9\n7 4\n"
	pairRows = "0 5 1 8\n0 6 1 9\n0 7 1 4\n"
	setupsA  = "0 1 2\n3 0 4\n5 6 0\n"
	setupsB  = "0 7 8\n9 0 1\n2 3 0\n"
	dateRows = "-1 20 -1 3\n2 -1 -1 -1\n0 -4 -1 0\n"
	ssd      = "3 2\n" + pairRows + "SSD\nM0\n" + setupsA + "M1\n" + setupsB
	windows  = "\n3 4 2\n" + pairRows + "LBCmax: 17\n\nRELDUE\n-1 20 2 3\n2 -1 1 -1\n0 -4 1 0\nDDW\n18 22\n0 9\n1 2\n"
	rule     = " ++++++++\n"
	library  = "Two shops, 1999.\nEach instance has 1 line.\n" + rule + " instance one\n\n" + rule + "A 3x2 shop (no. 1)\n3 2\n" +
		pairRows + rule + " instance Two\n" + rule + "7 by 7\n1 2\n0 1 1 0\n +++ END OF DATA +++\n"
	square    = "2\n2\n3 2\n5 8\n6 9\n"
	bare      = "1 5 8 | 2 6 9 | 3 7 4"
	dated     = "1 5 8 due=20 weight=3 | 2 6 9 release=2 | 3 7 4 due=-4 weight=0"
	fjsRows   = "2 2 1 5 3 4 1 2 1\n1 3 1 2 2 6 3 7.5\n"
	flexible  = "M1:5/M3:4 M2:1 | M1:2/M2:6/M3:7.5 | ×3"
	setupsOut = " [[0 1 2] [3 0 4] [5 6 0]] [[0 7 8] [9 0 1] [2 3 0]]"
)

var benchmarkFiles = []struct{ format, text, want, warning string }{
	{"taillard", "3 2\n5 6 7\n8 9 4\n", bare, ""},
	{"vrf", "3 2\n" + pairRows, bare, ""},
	{"vrf", "3\t2\r\n\r\n1 5 2 8\r\n1 6 2 9\r\n1 7 2 4", bare, ""},
	{"vrf", "4 2\n" + pairRows + "0 0 1 2.5\n", bare + " | 4 0 2.5", ""},
	{"orlib", library, bare, "holds 2 shops"},
	{"orlib", "A 3x2 shop\n3 2\n" + pairRows, bare, ""},
	{"reldue", "3 2\n" + pairRows + "Reldue\n" + dateRows, dated, ""},
	{"reldue", "1 2\n0 5 1 8\nRELDUE:\n-1 9 2 1\n", "1 5 8 due=9 weight=1", "earliness weights are not used"},
	{"ssd", ssd, bare + setupsOut, ""},
	{"ssd", ssd + "Reldue\n" + dateRows, dated + setupsOut, ""},
	{"ssd", "3 2\n" + pairRows + "SSD\nM1\n" + setupsA + "M2\n" + setupsB, bare + setupsOut, ""},
	{"setups", "3\n2\n" + jobRows + setupsA + setupsB, bare + setupsOut, ""},
	{"setups", "3\n2\n" + jobRows + "-1" + setupsA[1:] + setupsB, bare + setupsOut, ""},
	{"setups", "3 2\n" + jobRows + "9" + setupsA[1:] + setupsB, bare + setupsOut, "diagonal is not 0"},
	{"tardiness", "3\n2\n20 -1 0\n" + jobRows, "1 5 8 due=20 | 2 6 9 due=-1 | 3 7 4 due=0", ""},
	{"tardiness", "2\n2\n300 20\n5 8\n6 9\n", "1 5 8 due=300 | 2 6 9 due=20", ""},
	{"liefooghe", "3\n2\n12345\n0\n20\n5 8\n1\n30\n6 9\n2\n40\n7 4\n", "1 5 8 due=20 | 2 6 9 due=30 | 3 7 4 due=40", ""},
	{"hybrid-jobs", "3\n2\n2 1\n" + jobRows, bare + " ×2 ×1", ""},
	{"hybrid-jobs", "3\n2\n2 500\n5 8\n6 9\n0 4\n", "1 5 8 | 2 6 9 | 3 0 4 ×2 ×500", "a time of 0 was read as a visit"},
	{"hybrid-jobs", "3\n2\n2 4\n" + jobRows, bare + " ×2 ×4", "4 machines for 3 jobs"},
	{"hybrid-stages", "3 2\n2 1\n5 6 7\n8 9 4\n", bare + " ×2 ×1", ""},
	{"hfsddw", "HFSDDW" + windows, dated + " ×2 ×2", "due windows are not used"},
	{"hfsddw", "HFS_DDW" + strings.Replace(windows, ": ", "\n", 1), dated + " ×2 ×2", "earliness weights are not used"},
	{"flexible", "2\n3\n2\t1\t\n5\t0\t4\t\n0\t1\t0\t\n2\t6\t7.5\t", flexible, ""},
	{"fjs", "2 3\n" + fjsRows, flexible, ""},
	{"fjs", "2\t3\t2\n" + fjsRows, flexible, ""},
	{"fjs", "2 3 1.67\r\n 2  2 2 4 0 5  1 1 1 \r\n1  3 0 2 1 6 2 7.5\r\n \r\n", flexible, ""},
}

func TestBenchmarkLayouts(t *testing.T) {
	untested := shopfile.Formats()
	for _, c := range benchmarkFiles {
		untested = slices.DeleteFunc(untested, func(name string) bool { return name == c.format })
		src, err := decode(c.text)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if got := sketchAll(src.Shop); got != c.want || src.Format != c.format {
			t.Errorf("%q: got %s %s, want %s %s", c.text, src.Format, got, c.format, c.want)
		}
		if got := strings.Join(warningsOf(src), "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%q: got the warnings %q, want %q", c.text, got, c.warning)
		}
		if named, err := decodeAs(c.text, strings.ToUpper(c.format)); err != nil || !reflect.DeepEqual(named, src) {
			t.Errorf("%q as %s: got %+v, %v", c.text, c.format, named, err)
		}
	}
	if !slices.Equal(untested, []string{"csv", "xlsx", "json", "job-rows"}) {
		t.Errorf("no fixture for %v", untested)
	}
}

func TestFormatSettlesADoubt(t *testing.T) {
	for _, c := range []struct{ text, format, want string }{
		{square, "hybrid-jobs", "1 5 8 | 2 6 9 ×3 ×2"},
		{square, "hybrid-stages", "1 5 6 | 2 8 9 ×3 ×2"},
		{square, "tardiness", "1 5 8 due=3 | 2 6 9 due=2"},
		{"3\n2\n" + jobRows, "job-rows", bare},
		{"4 2\n1 5 2 8\n1 6 2 9\n", "taillard", "1 1 1 | 2 5 6 | 3 2 2 | 4 8 9"},
		{"2\n2\n500 8\n6 9\n0 4\n", "tardiness", "1 6 9 due=500 | 2 0 4 due=8"},
	} {
		if _, err := decode(c.text); err == nil || !strings.Contains(withFlags(err), "--format "+c.format) {
			t.Errorf("%q: got %v, want it to offer %s", c.text, err, c.format)
		}
		if src, err := decodeAs(c.text, c.format); err != nil || sketchAll(src.Shop) != c.want {
			t.Errorf("%q as %s: got %+v, %v", c.text, c.format, src, err)
		}
	}
}

func TestInstanceByNameOrNumber(t *testing.T) {
	for _, instance := range []string{"2", "two"} {
		src, err := shopfile.Decode(strings.NewReader(library), "in", shopfile.Options{Instance: instance})
		if err != nil || src.Shop.Name != "Two" || sketchAll(src.Shop) != "1 1 0" || src.Warnings != nil {
			t.Errorf("%s: got %+v, %v", instance, src, err)
		}
	}
}

var badBenchmarks = []struct {
	text         string
	row          int
	column, want string
}{
	{"1000000000\n5\n1 2 3 4 5\n", 2, "", "past the limits"},
	{"HFSDDW\n1000000000 4 2\n", 2, "", "past the limits"},
	{rule + "instance big\nhuge\n1000000000 2\n0 1 1 1\n", 4, "", "past the limits"},
	{"1000000\n2\n77\n0\n5\n1 2\n", 6, "", "ends after 1 of its 1000000 jobs"},
	{"3200\n1\n" + strings.Repeat("1\n", 3200) + strings.Repeat("0 ", 3200), 3203, "", "setups for 3200 jobs"},
	{"3 2\n0 5 1 8\n1 6 0 9\n0 7 1 4\n", 3, "1", "machine 1 stands where machine 0 belongs"},
	{"3 2\n0 5 1 x\n", 2, "4", `"x" is not a number`},
	{"4 2\n0 5 1 8\n", 2, "", "ends after 1 of the 4 rows"},
	{"3 2\n" + pairRows + "0 1 1 1\n", 5, "", "more after the last job's row"},
	{"3 2\n" + pairRows + "Reldue\n", 5, "", "ends after 0 of the 3 rows of dates"},
	{"3 2\n" + pairRows + "Reldue\n-2 5 -1 1\n", 6, "1", "the release -2 is negative"},
	{strings.Replace(ssd, "M1", "M2", 1), 10, "", "where the line M1 belongs"},
	{"3\n2\n" + jobRows + setupsA, 8, "", "rows of setups at stage 2"},
	{"3\n2\n" + jobRows + "0 -1 2\n", 6, "2", "the setup -1 is negative"},
	{"3\n2\n2 0\n" + jobRows, 3, "2", "no number of machines"},
	{"3 2\n2 1.5\n5 6 7\n8 9 4\n", 2, "2", "no number of machines"},
	{"3\n2\n20 30 40\n5 8\n6\n7 4\n", 5, "", "2 in all, and has 1"},
	{"2\n2\n77\n0\n20\n5 8\n2\n30\n6 9\n", 7, "1", "job 2 stands where job 1 belongs"},
	{"HFSDDW\n3 5 2\n", 2, "", "shared evenly"},
	{"HFSDDW\n3 2\n", 2, "", "size is missing"},
	{strings.Replace(library, "3 2\n", "2 2\n", 1), 11, "", "correct the number of jobs"},
	{"2\n3\n2 2\n5 0 4\n0 1 0\n0 0 0\n1 1 1\n", 6, "3", "no machine may do the operation"},
	{"2\n3\n2 2\n5 0 4\n0 1 0\n0 2 0\n", 6, "", "ends after 3 of the 4 rows of the operations' times"},
	{"1\t2\t3\n1\t5\t6\t7\n", 2, "2", "it was read as fjs; --format names another"},
	{"3 3 2\n" + fjsRows, 3, "", "ends after 2 of its 3 jobs"},
	{"1 3 2\n" + fjsRows, 3, "", "more after the last job's row"},
	{"2 2 2\n" + fjsRows, 2, "5", "there is no machine 3 among 2"},
	{"2 3 2\n1 1 0 5\n1 1 3 5\n", 3, "3", "both machine 0 and machine 3"},
	{"1 3 2\n1 2 1 5 1 6\n", 2, "5", "two times on machine 1"},
	{"1 3 2\n2 1 1 5 0\n", 2, "5", "0 is no number of machines that may do an operation"},
	{"1 3 2\n1 1 1 -5\n", 2, "4", "the time -5 is negative"},
	{"1 3 2\n2 1 1 5 2 1 6 2\n", 2, "", "ends before the last of the job's 2 operations"},
	{"1 3 2\n1 1 1 5 1 2 6\n", 2, "5", "goes on after the job's 1 operations"},
	{"2 3\n2 2 1 5 3 4 1 2 1\n1 3 1 2 2 6\n", 3, "", "fjs fits best"},
}

func TestBadBenchmarks(t *testing.T) {
	for _, c := range badBenchmarks {
		_, err := decode(c.text)
		e, ok := errors.AsType[*shopfile.Error](err)
		if !ok || e.Row != c.row || e.Column != c.column || !strings.Contains(withFlags(e.Err), c.want) {
			t.Errorf("%.80q: got %v, want row %d, column %q: %s", c.text, err, c.row, c.column, c.want)
		}
	}
}

var beforeKeyword = regexp.MustCompile(`(?i)^\d*\s*(Reldue|SSD)`)

// checkCuts cuts a file at every byte. None may pass silently for another
// layout, except where nothing could tell: cut before Reldue or SSD, it is a whole
// vrf file, and a line of words above one number is a table.
func checkCuts(t *testing.T, text, format string) {
	t.Helper()
	for i := range len(text) {
		src, err := decode(text[:i])
		if err != nil || src.Format == format || len(src.Warnings) > 0 {
			continue
		}
		wholeVRF := src.Format == "vrf" && beforeKeyword.MatchString(text[i:])
		wholeTable := src.Format == "csv" && strings.Count(text[:i], "\n") == 1
		if !wholeVRF && !wholeTable {
			t.Errorf("a %s file cut to %q was read as %s", format, text[:i], src.Format)
		}
	}
}

func TestCutFilesPassForNoOtherLayout(t *testing.T) {
	for _, c := range benchmarkFiles {
		checkCuts(t, c.text, c.format)
	}
}

func TestFaultNamesALayoutOnlyOnEvidence(t *testing.T) {
	if _, err := decode("3\n2\n" + jobRows + setupsA); err == nil || !strings.Contains(withFlags(err), "setups fits best") {
		t.Errorf("got %v", err)
	}
	if _, err := decode("1000000000\n5\n"); err == nil || strings.Contains(withFlags(err), "fits best") {
		t.Errorf("got %v", err)
	}
}
