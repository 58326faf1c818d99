package shopfile_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

func sketchHours(h shop.Hours) (text string) {
	for i, p := range append(h.Closed, h.Open...) {
		span := fmt.Sprintf("%v..%v", p.From, p.To)
		if p.FromDate != "" {
			span = fmt.Sprintf("%v..%v", p.FromDate, p.ToDate)
		}
		text += map[bool]string{true: " -", false: " +"}[i < len(h.Closed)] + span
	}
	return given(" %q", h.Shifts) + text
}

// given formats a value unless it is zero.
func given[T comparable](format string, value T) string {
	if value == *new(T) {
		return ""
	}
	return fmt.Sprintf(format, value)
}

// sketchMachines gives what each factory's calendar, stages and machines say of machines, hours and waits.
func sketchMachines(whole *shop.Shop) string {
	var parts []string
	for _, s := range whole.Split() {
		parts = append(parts, "all"+sketchHours(shop.Hours{Closed: s.Calendar.Closed, Open: s.Calendar.Open}))
		for _, st := range s.Stages {
			text := st.Name + given(" ×%d", st.Machines) + given(" none=%v", st.NoMachine) + given(" speed=%v", st.Speed) +
				given(" wait=%v", st.Wait) + given(" %s", st.WaitLaw.String()) + sketchHours(st.Hours)
			if len(st.BusyUntil)+len(st.BusyUntilDates) > 0 {
				text += fmt.Sprint(" busy=", st.BusyUntil, st.BusyUntilDates)
			}
			for _, m := range st.Equipment {
				text += " (" + m.Name + given(" speed=%v", m.Speed) + given(" last=%s", m.LastFamily) + sketchHours(m.Hours) + ")"
			}
			parts = append(parts, text)
		}
	}
	return strings.Join(parts, " | ")
}

// readMachines reads a shop beside tables, each of which has its kind on its first line.
func readMachines(data []byte, tables ...string) string {
	var o options
	for _, table := range tables {
		kind, text, _ := strings.Cut(table, "\n")
		o.Tables = append(o.Tables, shopfile.Table{Kind: kind, Name: kind, Data: []byte(text)})
	}
	src, err := shopfile.Decode(bytes.NewReader(data), "in", o)
	if err != nil {
		return withFlags(err)
	}
	return strings.Join(append([]string{sketchMachines(src.Shop)}, warningsOf(src)...), "\n")
}

const (
	familyTable = "job,family,Cut,Paint\nA,red,1,2\nB,,3,\n"
	twoSaws     = "machines\nmachine,stage\nOld,Cut\nNew,Cut"
	colours     = "setups\nPaint,red,black\nred,0,1\nblack,9,0"
)

// expectMachines takes the tables with a blank line between them, and the lines that are wanted of each case.
func expectMachines(t *testing.T, jobs string, cases map[string]string) {
	t.Helper()
	for tables, want := range cases {
		expect(t, tables, readMachines([]byte(jobs), strings.Split(tables, "\n\n")...), strings.Split(want, "\n")...)
	}
}

func TestTablesOfMachines(t *testing.T) {
	const row2 = `machines, row 2, column `
	expectMachines(t, familyTable, map[string]string{
		twoSaws: "all | Cut ×2 (Old) (New) | Paint",
		"machines\nMaschine;Stufe;Tempo;Schichten;belegt bis;Bemerkung\nOld;cut;0,5;Mo-Fr 8-16;;x\n#2;cut;;;1.3.2027 10:00;": "all | " +
			`Cut ×2 busy=[] [ 2027-03-01T10:00] (Old speed=0.5 "Mo-Fr 8-16") () | Paint`,
		"machines\nmachine,speed,busy until\nCut,80%,4":           "all | Cut speed=0.8 busy=[4] [] | Paint",
		"machines\nmachine,stage,speed,efficiency\nA,Cut,12x,50%": "all | Cut (A speed=6) | Paint",
		"machines\nmachine,stage,efficiency %\nA,Cut,80":          "all | Cut (A speed=0.8) | Paint",
		"machines\nmachine,stage,efficiency\nA,Cut,80": "all | Cut (A speed=0.8) | Paint\n" + row2 +
			`"efficiency": 80 was read as 80%`,
		"machines\nmachine,stage,crew\nA,Cut,Fitters": "all | Cut (A) | Paint\n" +
			`machines, column "crew": the column was not used`,
		"machines\nmachine,stage,speed\nA,Cut,80":        row2 + `"speed": a speed of 80 may be a per cent or a factor`,
		"machines\nmachine,stage,speed\nA,Cut,0":         row2 + `"speed": "0" is no speed`,
		"machines\nmachine,stage,speed (pcs/h)\nA,Cut,3": row2 + `"speed (pcs/h)": a speed is a factor`,
		"machines\nmachine,stage,shifts\nA,Cut,two":      row2 + `"shifts": `,
		"machines\nmachine,stage\nA,Saw": row2 +
			`"stage": the table of times has no stage "Saw": write one of "Cut", "Paint"`,
		"machines\nmachine,speed\nA,2":            row2 + `"machine": the machine "A" has no stage`,
		"machines\nmachine,stage\n#2,Cut":         row2 + `"machine": this is machine 1 of its stage`,
		"machines\nmachine,stage\nA,Cut\na,Paint": `machines, row 3, column "machine": row 2 is also about the machine`,

		twoSaws + "\n\nstages\nstage,machines,busy until\nCut,2,1;2": "all | Cut ×2 busy=[1 2] [] (Old) (New) | Paint",
		twoSaws + "\n\nstages\nstage,machines\nCut,3": "all | Cut ×3 (Old) (New) | Paint\n" +
			`stages, row 2, column "machines": the other tables describe 2 of these 3`,
		twoSaws + "\n\nstages\nstage,machines\nCut,1":    `stages, row 2, column "machines": the other tables give this stage 2`,
		twoSaws + "\n\nstages\nstage,machines\nCut,none": `stages, row 2, column "machines": the other tables give this stage 2`,
		"machines\nmachine,stage,busy until\nA,Cut,3\n\nstages\nstage,busy until\nCut,4": `stages, row 2, column "busy until": ` +
			"the table of machines also says",
	})
}

func TestLastFamilies(t *testing.T) {
	const booth = "machines\nmachine,stage,last family\nBooth,Paint,"
	expectMachines(t, familyTable, map[string]string{
		booth + "BLACK\n\n" + colours: "all | Cut | Paint (Booth last=black)",
		booth + "-\n\n" + colours:     "all | Cut | Paint (Booth)",
		booth + "blue\n\n" + colours:  `machines, row 2, column "last family": the setups of "Paint" have no family "blue"`,
		booth + "red": "all | Cut | Paint (Booth last=red)\n" +
			`machines, row 2, column "last family": the last family has no effect`,
		booth + "b\n\nsetups\njob,A,B\nA,0,1\nB,2,0": "all | Cut | Paint (Booth last=B)",
		booth + "C\n\nsetups\njob,A,B\nA,0,1\nB,2,0": "" +
			`machines, row 2, column "last family": the setups of "Paint" are between the shop's jobs`,
	})
	expectMachines(t, "job,family,Paint\nLoaf,none,20\n", map[string]string{
		booth + "nuts\n\nsetups\nfrom,to,time\nnuts,none,60\nnone,nuts,0": "all | Paint (Booth last=nuts)",
		booth + "none\n\nsetups\nfrom,to,time\nnuts,none,60\nnone,nuts,0": "all | Paint (Booth last=none)",
	})
}

func TestStagesWithSpeedsShiftsAndWaits(t *testing.T) {
	expectMachines(t, familyTable, map[string]string{
		"stages\nstage,shifts,efficiency\nCut,Mon-Fri,80%":                 `all | Cut speed=0.8 "Mon-Fri" | Paint`,
		"stages\nstage,wait,wait law\nCut,30,exponential":                  "all | Cut wait=30 exponential | Paint",
		"stages\nstage,machines,speed\nPaint,none,100%":                    "all | Cut | Paint none=true",
		"stages\nstage,machines,shifts\nPaint,none,Mon":                    `stages, row 2, column "shifts": the stage needs no machine`,
		"stages\nstage,machines\nPaint,none\n\n" + colours:                 `setups: the stage "Paint" needs no machine`,
		"stages\nstage,machines\nPaint,none\n\nsetups\n,A,B\nA,0,1\nB,2,0": "all | Cut | Paint none=true",
	})
}

func TestUnusedColumnsOfSideTablesAreNamed(t *testing.T) {
	const plain, unused = "all | Cut | Paint\n", `, column "crew": the column was not used`
	expectMachines(t, "job,customer,Cut,Paint\nA,1,1,2\nB,1,3,4\n", map[string]string{
		"stages\nstage,crew,comment,note: bay,empty\nCut,Fitters,new,4,": plain + "stages" + unused,
		"setups\nfrom,to,time,crew\nA,B,1,x\nB,A,1,y":                    plain + "setups" + unused,
		"levels\ncustomer,level,crew\n1,1,x":                             plain + "levels" + unused,
		"settings\nsetting,value,meaning,crew\nname,North,a label,x":     plain + "settings" + unused,
		"hours\nfrom,to,state,reason,crew\n1,2,closed,audit,x":           "all -1..2 | Cut | Paint\nhours" + unused,
	})
}

func TestTablesOfHours(t *testing.T) {
	const hours, row2 = twoSaws + "\n\nhours\nmachine,from,to,state\n", "hours, row 2, column "
	expectMachines(t, familyTable, map[string]string{
		hours + "new,5,8,maintenance\nPaint,1,2,Down\n,3,4,overtime\nCut:1,0,1,open": "" +
			"all +3..4 | Cut ×2 (Old +0..1) (New -5..8) | Paint -1..2",
		hours + "Old,03/04/2027 08:00,12:00,closed\nall,13/04/2027,,open": "all +2027-04-13..2027-04-13 | " +
			"Cut ×2 (Old -2027-04-03T08:00..2027-04-03T12:00) (New) | Paint",
		"hours\nstage,date,from,to,state\nCut,2027-03-03,08:00,09:30,closed": "all | Cut -2027-03-03T08:00..2027-03-03T09:30 | Paint",

		"hours\nfrom,to,state\n46466.25,46466.5,open": "all +46466.25..46466.5 | Cut | Paint\n" + row2 +
			`"from": 46466.25 was read as a time`,

		hours + "Mill,1,2,closed": row2 +
			`"machine": the shop has no machine or stage "Mill": write one of "Old", "New", "Cut"`,
		hours + "Cut:3,1,2,closed":                  row2 + `"machine": the shop has no machine or stage "Cut:3"`,
		hours + "Old,8,5,closed":                    row2 + `"to": it ends at 5`,
		hours + "Old,2027-03-03 22:00,06:00,closed": row2 + `"to": it ends at 2027-03-03T06:00`,
		hours + "Old,2027-03-03,2027-03-02,closed":  row2 + `"to": it ends at 2027-03-02`,
		hours + "Old,2027-03-03 08:00,,closed":      row2 + `"to": it begins at a time of day, and has no end`,
		hours + "Old,08:00,12:00,closed":            row2 + `"from": "08:00" to "12:00" is no period`,
		hours + "Old,2027-03-03,5,closed":           row2 + `"to": `,
		hours + "Old,1,2,soon":                      row2 + `"state": "soon" is no state`,
		"hours\nmachine,from,to\nCut,1,2":           "hours, row 1: a table of hours needs the columns",
	})
}

func TestAPeriodIsNotWidenedByAnUnknownColumn(t *testing.T) {
	const hour, day = "all | Cut -2027-03-03T08:00..2027-03-03T09:00 | Paint", "all | Cut -2027-03-03..2027-03-03 | Paint"
	const part, days = ": the column seems to give a part of the day", "hours\nmachine,start date,start time,end date,end time,state\n"
	expectMachines(t, familyTable, map[string]string{
		days + "Cut,2027-03-03,08:00,2027-03-03,09:00,down": hour,
		days + "Cut,2027-03-03,08:00,,09:00,down":           hour,
		days + "Cut,2027-03-03,,2027-03-03,,down":           day,
		days + "Cut,2027-03-03,22:00,2027-03-04,06:00,down": "all | Cut -2027-03-03T22:00..2027-03-04T06:00 | Paint",

		"hours\nmachine,date,start time,end time,reason\nCut,2027-03-03,08:00,09:00,Maintenance": hour,
		"hours\nmachine,start time,end time,state\nCut,2027-03-03 08:00,2027-03-03 09:00,down":   hour,

		"hours\nmachine,date,note: when,state\nCut,2027-03-03,8-12,down": day,
		"hours\nmachine,date,when,state\nCut,2027-03-03,8-12,down":       `hours, row 2, column "when"` + part,
		"hours\nmachine,date,hours,state\nCut,2027-03-03,4,overtime":     `hours, row 2, column "hours"` + part,
		"hours\nline,from,to,state\nCut,1,2,down": "" +
			`hours, row 2, column "line": the column names a machine or a stage`,
		"hours\nfrom,to,reason\n1,2,audit": "hours, row 1: a table of hours needs the columns",
	})
	expectMachines(t, "factory,job,Cut\nNorth,A,1\nSouth,B,2\n", map[string]string{
		"hours\nsite,from,to,state\nNorth,1,2,down":   `hours, row 1, column "site": the column names factories`,
		"machines\nsite,machine,stage\nNorth,Old,Cut": `machines, row 1, column "site": the column names factories`,
	})
}

func TestMachinesAndHoursOfFactories(t *testing.T) {
	expectMachines(t, "factory,job,Cut\nNorth,A,1\nSouth,B,2\n", map[string]string{
		"machines\nfactory,machine,stage\n,Old,Cut\nSouth,New,Cut\n\n" +
			"hours\nfactory,machine,from,to,state\n,New,1,2,closed\nNorth,Old,3,4,closed\nNorth,,5,6,closed\n,,7,8,closed": "" +
			"all -7..8 -5..6 | Cut (Old -3..4) | all -7..8 | Cut ×2 (Old) (New -1..2)",
	})
}

func TestSheetsOfMachinesAndHoursAreToldApart(t *testing.T) {
	for sides, want := range map[string]string{
		"Machines\nmachine,stage\nOld,Cut\nNew,Cut\n\nHours\nmachine,from,to,state\nOld,1,2,closed": "" +
			"all | Cut ×2 (Old -1..2) (New) | Paint",
		"Sheet2\nresource,work center\nOld,Cut\n\nSheet3\nfrom,to,status\n1,2,closed": "all -1..2 | Cut (Old) | Paint",
		"Machines\nmachine,count,speed\nCut,3,2":                                      "all | Cut ×3 speed=2 | Paint",
		"Machines\nmachine,stage,speed\n\nHours\nmachine,from,to,state":               "all | Cut | Paint",
		"Hours\nday,from,to\nMon,6:00,14:00": "all | Cut | Paint\n" +
			`sheet "Hours": the sheet was not used`,
	} {
		data := workbook(t, append([]string{"Jobs\n" + familyTable}, strings.Split(sides, "\n\n")...)...)
		expect(t, sides, readMachines(data), strings.Split(want, "\n")...)
	}
}

func TestWorkbooksHoldRealMachines(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 16))
		s := shoptest.Real(r, shoptest.Random(r, 5, 3, shoptest.RandomFeatures(r)))
		if _, err := roundTrip(t, s, "xlsx"); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
