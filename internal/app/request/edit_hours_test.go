package request

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shop"
)

const millsFile = "testdata/mills.json"

// periodsOf lists who has periods, with those that are closed and those that are open.
func periodsOf(s *shop.Shop) string {
	var list []string
	add := func(name string, h shop.Hours) {
		if len(h.Closed)+len(h.Open) > 0 {
			list = append(list, strings.NewReplacer("0 0 ", "", "  ", "").Replace(fmt.Sprint(name, h.Closed, h.Open)))
		}
	}
	for _, f := range s.Split() {
		add(f.Name, shop.Hours{Closed: f.Calendar.Closed, Open: f.Calendar.Open})
		for _, stage := range f.Stages {
			add(stage.Name, stage.Hours)
			for i, m := range stage.Equipment {
				add(fmt.Sprint(stage.Name, i+1), m.Hours)
			}
		}
	}
	return strings.Join(list, "; ")
}

func TestPeriodsGoToWhatTheyName(t *testing.T) {
	const day = "{2027-03-06 2027-03-06}"
	for _, c := range []struct{ file, settings, want string }{
		{millsFile, "closed=new=5..8", "Mill1[{1 2}] []; Mill2[{5 8}] []"},
		{millsFile, "clear=closed;closed=Pack:2=5..8;open=Mill=1..2;closed=3..4", "[{3 4}] []; Mill[] [{1 2}]; Pack2[{5 8}] []"},
		{plantFile, "open=2027-03-06", "North[] [" + day + "]; South[] [" + day + "]"},
		{plantFile, "closed=South=6.3.2027", "South[" + day + "] []"},
		{plantFile, "closed=North/Cut=03/04/2027 8:00..9:30;dates=month-first", "Cut[{2027-03-04T08:00 2027-03-04T09:30}] []"},
		{plantFile, "closed=Saw=2027-03-06;closed=Weld:2=2027-03-06;closed=North=2027-03-06;factory=South", "Saw[" + day + "] []"},
	} {
		s, messages := editFile(t, c.file, Door{}, strings.Split(c.settings, ";")...)
		if messages != "" || periodsOf(s) != c.want {
			t.Fatalf("%s: got %q\n%s\nwant %s", c.settings, messages, periodsOf(s), c.want)
		}
	}
}

func TestEditsOfRealMachines(t *testing.T) {
	for _, c := range []struct {
		settings string
		got      func(*shop.Shop) any
		want     string
	}{
		{"busy=New=30;running=A=new", func(s *shop.Shop) any { return []any{s.Stages[0].BusyUntil, s.Jobs[0].OnMachine} }, "[[0 30] 2]"},
		{"busy=Mill:Old=3;running=B", func(s *shop.Shop) any { return []any{s.Stages[0].BusyUntil, s.Jobs[1].OnMachine} }, "[[3] 2]"},
		{"machines=2,1,3", machineCounts, "[2 0 3]"},
		{"machines=2,4", machineCounts, "[2 0 4]"},
		{"machines=2", machineCounts, "[2 0 2]"},
		{"breakdowns=9/1", func(s *shop.Shop) any { return []any{*s.Stages[0].Breakdowns, s.Stages[1].Breakdowns} }, "[{9 1} <nil>]"},
		{"times=fixed;override=true", ownLawTexts, "[ exponential gamma:cv=0.1 0]"},
		{"waits=fixed;override=true", ownLawTexts, "[triangular:min=1,likely=2,max=3   2]"},
	} {
		s, messages := editFile(t, millsFile, Door{}, strings.Split(c.settings, ";")...)
		if messages != "" {
			t.Errorf("%s: %s", c.settings, messages)
		} else if got := fmt.Sprint(c.got(s)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.settings, got, c.want)
		}
	}
}

func machineCounts(s *shop.Shop) any {
	return []int{s.Stages[0].Machines, s.Stages[1].Machines, s.Stages[2].Machines}
}

func ownLawTexts(s *shop.Shop) any {
	step := s.Jobs[1].Route[0]
	return []any{step.Law, s.Stages[1].Law, step.WaitLaw, step.Mean}
}

func TestDoubtfulEditsOfRealMachinesAreNamed(t *testing.T) {
	for settings, want := range map[string]string{
		"closed=Saw=1..2":                `"Saw", and there is no such machine or stage; use one of Old, New, Mill, Dry, Pack`,
		"closed=Pack:3=1..2":             `--closed names machine 3 of stage "Pack", which has 2`,
		"open=Dry=1..2":                  "which needs no machine",
		"closed=8..5":                    "it does not end after it begins",
		"closed=5":                       "use FROM..TO or a day",
		"closed=2027-03-03..":            "use FROM..TO or a day",
		"open=2027-03-03..2027-03-02":    "--open: it ends at 2027-03-02",
		"machines=1":                     `--machines gives stage "Mill" 1 machine, but the file describes 2`,
		"machines=3":                     `--machines adds 1 machine to stage "Mill"`,
		"machines=2,2,2":                 `--machines has no effect at "Dry"`,
		"busy=Mill=4":                    `--busy names no machine of stage "Mill", and Old was taken`,
		"busy=Dry=4":                     `stage "Dry" needs no machine`,
		"busy=Saw=4":                     "there is no such machine or stage; use one of Old, New",
		"running=A=Saw":                  `there is no such machine at stage "Mill"; use one of Old, New`,
		"running=B=Old":                  "that machine may not do its first step",
		"waits=fixed":                    "--waits does not apply to 1 stage and 1 operation",
		"times=fixed":                    "--times does not apply to 1 operation",
		"shifts=Mon;add-shifts=Sat 8-12": "--add-shifts does not apply to stages and machines with shifts of their own (1 in all)",
		"clear=shifts":                   "--clear shifts drops the shop's shifts, and not those of its stages and machines",
	} {
		if _, messages := editFile(t, millsFile, Door{}, strings.Split(settings, ";")...); !strings.Contains(messages, want) {
			t.Errorf("%s: got %q, want %q", settings, messages, want)
		}
	}
}

func TestARunningJobOnAMachineOfALaterStage(t *testing.T) {
	file := filepath.Join(t.TempDir(), "ovens.csv")
	if err := os.WriteFile(file, []byte("job,stage,machine,time\nA,Mix,,1\nA,Bake,Old,2\nA,Bake,New,3\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	const want = `that machine is not at "Mix", where the job's first step is`
	if _, messages := editFile(t, file, Door{}, "running=A=New"); !strings.Contains(messages, want) {
		t.Errorf("got %q, want %q", messages, want)
	}
}
