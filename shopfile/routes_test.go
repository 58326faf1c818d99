package shopfile_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// sketchSteps spells out the stages with their machines, and each job's steps. A job that has operations is marked with =.
func sketchSteps(s *shop.Shop) string {
	var b strings.Builder
	add := func(present bool, parts ...any) {
		if present {
			fmt.Fprint(&b, parts...)
		}
	}
	for _, f := range s.Factories {
		add(true, "[", f.Name, ": ", sketchSteps(f), "]")
	}
	for k, st := range s.Stages {
		add(k > 0, " ")
		add(true, s.StageName(k))
		var names []string
		for m := range max(st.Machines, len(st.Equipment)) {
			names = append(names, s.MachineName(k, m))
		}
		add(names != nil, "{", strings.Join(names, ","), "}")
	}
	for j, job := range s.Jobs {
		add(true, " | ", s.JobName(j))
		add(job.Route == nil, " =")
		for _, step := range s.Route(j) {
			add(true, " ", step.Stage)
			add(step.Label != "", "'", step.Label, "'")
			add(step.Machines == nil, ":", step.Mean)
			add(step.Machines != nil, step.Machines)
			add(!step.Law.IsZero(), "~", step.Law)
			if step.Wait != nil {
				add(true, "+", *step.Wait)
			}
			add(!step.WaitLaw.IsZero(), "~", step.WaitLaw)
		}
		add(job.After != nil, fmt.Sprintf(" after%q", job.After))
		add(job.OnMachine != 0, " on=", job.OnMachine)
		add(len(job.Notes) > 0, " ", job.Notes)
	}
	return b.String()
}

var twoCNCs = beside("machines", "machine,stage\nCNC 1,CNC\nCNC 2,CNC\n")

func with(o options, change func(*options)) options {
	change(&o)
	return o
}

var routedTables = []struct {
	text          string
	o             options
	want, warning string
}{
	// Routes.
	{"job,machine,time\nP,Saw,3\nP,Mill,2\nQ,Mill,5\nQ,Saw,2\nR,Mill,1\nR,Saw,1\n", options{},
		"Mill Saw | P Saw:3 Mill:2 | Q = Mill:5 Saw:2 | R = Mill:1 Saw:1", ""},
	{"job,stage,time\nX,C,1\nX,B,1\nX,A,1\nP,A,1\nP,B,1\nQ,B,1\nQ,C,1\nR,A,1\nR,C,1\n", options{},
		"A B C | X C:1 B:1 A:1 | P = A:1 B:1 | Q = B:1 C:1 | R = A:1 C:1", ""},
	{"Order,Op,Work center,Time\nA,40,CNC1,30\nA,10,Saw,10\nA,20,CNC1,60\nA,30,Wash,5\n", options{},
		"Saw CNC1 Wash | A Saw:10 CNC1:60 Wash:5 CNC1:30", ""},
	{"job,stage,time\nA,P,1\nA,Q,2\nA,p,3\n", options{}, "P Q | A P:1 Q:2 P:3", ""},
	{"job,step,stage,time\nA,1,P,1\nA,2,P,1\n", options{}, "P | A P:1 P:1", ""},
	{"job,stage,time\nA,P,1\nA,Q,2\nB,P,5\nA,P,3\n", options{}, "P Q | A P:1 Q:2 P:3 | B = P:5", "rename the job if it is another"},
	{"job,stage,time\nA,P,1\nA,Q,2\nA,P,1\nA,Q,2\n", options{}, "P Q | A P:1 Q:2 P:1 Q:2", "remove it if it is a copy"},
	{"job,step,stage,time\nA,1,P,1\nA,1,Q,2\n", options{}, "P Q | A = P:1 Q:2", "one after the other"},
	{"job,sequence,machine,time\nA,1,P,1\nA,1,Q,2\nB,2,P,3\nB,2,Q,4\n", options{}, "P Q | A = P:1 Q:2 | B = P:3 Q:4", ""},
	{"job,step,stage,time\nA,1,P,1\nA,2,Q,2\n", beside("stages", "stage,step\nQ,1\nP,2\n"), "Q P | A P:1 Q:2", ""},
	{"job,stage,time\nA,P,1\nA,Q,2\n", beside("stages", "stage,step\nQ,1\nP,2\n"), "Q P | A = Q:2 P:1", ""},
	{"job,stage,time\nA,P,1\nA,Q,2\nB,Q,3\nB,P,4\n", options{Stages: []string{"Q", "P"}}, "Q P | A = Q:2 P:1 | B = Q:3 P:4", ""},
	{"job,stage,time\nA,P,1\nA,Q,2\nA,P,3\nA,R,4\n", options{Ignore: []string{"P"}}, "Q R | A = Q:2 R:4", ""},
	{"factory,job,stage,time\nN,A,P,1\nN,A,Q,2\nS,A,Q,3\nS,A,P,4\n", options{}, "[N: P Q | A = P:1 Q:2][S: Q P | A = Q:3 P:4]", ""},
	{"job,qty,P,Dry\nA,5,2,60\n", with(beside("stages", "stage,machines\ndry,none\n"), func(o *options) { o.PerUnit = "qty" }),
		"P Dry | A = P:10 Dry:60 map[qty:5]", "not multiplied by the quantity"},
	// Notes that a planner would expect to count.
	{"job,stage,time,setup\nA,P,1,5\nA,Q,2,3\n", options{}, "P Q | A = P:1 Q:2 map[setup:5; 3]", "not among the times"},
	{"job,stage,time,status\nA,P,1,Done\nA,Q,2,open\n", options{}, "P Q | A = P:1 Q:2 map[status:Done; open]", "was planned too"},
	{"job,P,note: status\nA,1,done\n", options{}, "P | A = P:1 map[status:done]", ""},
	{"job,P,Must follow\nA,1,\nB,1,A\n", options{}, "P | A = P:1 | B = P:1 map[Must follow:A]", "names other jobs"},
	{"job,P,Class\nA,1,A\nB,1,\n", options{}, "P | A = P:1 map[Class:A] | B = P:1", ""},
	{"job,CNC,Line\nA,1,CNC 2\n", twoCNCs, "CNC{CNC 1,CNC 2} | A = CNC:1 map[Line:CNC 2]", "does not say which machines"},
	{"job,machine,time,Alt. machine\nA,P,1,Q\n", options{}, "P | A = P:1 map[Alt. machine:Q]", "does not say which machines"},
	// Machines.
	{"job,machine,time\nA,M1 or M2,3\nB,M1,2\n", options{}, "M1/M2{M1,M2} | A = M1/M2:3 | B M1/M2[{1 2}]", ""},
	{"job,machine,time\nA,CNC 1/CNC 2,3\n", twoCNCs, "CNC{CNC 1,CNC 2} | A = CNC:3", ""},
	{"job,machine,time\nA,M1 or M2,3\n", options{}, "M1 or M2 | A = M1 or M2:3", "the name of one machine"},
	{"job,machine,time\nA,Cut/Bend,3\nA,Cut,1\n", options{}, "Cut/Bend Cut | A = Cut/Bend:3 Cut:1", "the name of one machine"},
	{"job,machine,time\nA,Cut/Bend,3\n", options{}, "Cut/Bend | A = Cut/Bend:3", ""},
	{"job,stage,machine,time\nA,Melt,M-1,10\nA,Melt,M-2,14\nA,Cast,C,5\nB,Melt,M-2,9\nB,Cast,C,6\nD,Melt,,7\n", options{},
		"Melt{M-1,M-2} Cast{C} | A Melt[{1 10} {2 14}] Cast:5 | B Melt[{2 9}] Cast:6 | D = Melt:7", ""},
	{"job,machine,stage,time\nA,M-1,Melt,10\nA,M-2,Melt,10\n", options{}, "Melt{M-1,M-2} | A = Melt:10", ""},
	{"job,stage,machine,time\nA,Cut,Saw,1\nA,Weld,Robot,2\n", options{}, "Cut Weld | A = Cut:1 Weld:2 map[machine:Saw; Robot]", ""},
	{"job,stage,machine,time\nA,Cut,Saw,1\nA,Weld,Robot,2\n", options{Columns: roles("machine", "machine")},
		"Cut{Saw} Weld{Robot} | A = Cut:1 Weld:2", ""},
	{"Order,Operation,Machine,Time\nA,Rough,CNC1,60\nA,Finish,CNC1,30\n", options{}, "CNC1 | A CNC1'Rough':60 CNC1'Finish':30", ""},
	{"Order,Operation,Work center,Time\nA,Rough,CNC,6\nB,Finish,CNC,3\n", options{}, "CNC | A CNC'Rough':6 | B CNC'Finish':3", ""},
	{"job,stage,machine,time\nA,Rough,CNC1,6\nA,Finish,CNC1,3\n", options{}, "CNC1 | A CNC1'Rough':6 CNC1'Finish':3",
		"read as one machine that does both"},
	{"job,operation,machine,time\nA,Rough,X1,6\nA,Rough,X2,7\nA,Finish,X2,3\n", options{},
		"X1/X2{X1,X2} | A X1/X2'Rough'[{1 6} {2 7}] X1/X2'Finish'[{2 3}]", ""},
	{"job,op,machine,time\nA,1,M1,5\nA,1,M2,6\nA,2,M3,1\n", options{}, "M1/M2{M1,M2} M3 | A M1/M2[{1 5} {2 6}] M3:1", ""},
	{"job,stage,machine,time\nA,P,1,5\nA,P,2,6\nA,Q,1,1\n", options{},
		"P{,} Q | A P[{1 5} {2 6}] Q:1", "each was read as that stage's own"},
	{"job,stage,machine,time\nA,1,1,5\nA,1,2,6\nA,2,1,1\n", options{},
		"1{,} 2 | A 1[{1 5} {2 6}] 2:1", "each was read as that stage's own"},
	{"job,stage,machine,time\nA,P,4711,5\nA,Q,12,1\n", options{}, "P{4711} Q{12} | A = P:5 Q:1", ""},
	{"job,stage,machine,time\nA,Q,2,5\nA,P,1,1\n", options{}, "P Q | A = P:1 Q:5", "in the order of these numbers"},
	{"job,stage,machine,time\nA,P,M-1,5\nB,P,M 1,1\n", options{}, "P{M-1,M 1} | A P[{1 5}] | B P[{2 1}]", "read as two machines"},
	{"job,step,machine,time\nA,1,Saw,5\nA,1,Laser,1\n", options{}, "Saw/Laser{Saw,Laser} | A Saw/Laser[{1 5} {2 1}]", "only one is done"},
	{"job,position,machine,time\nA,10,P,5\nA,10,Q,1\n", options{}, "P Q | A = P:5 Q:1", ""},
	{"job,stage,machine,time\nA,P,\"P1, P2\",5\nB,P,P3,6\n", options{}, "P{P1,P2,P3} | A P[{1 5} {2 5}] | B P[{3 6}]", ""},
	{"job,stage,machine,time\nA,P,P1,1\nA,Q,Q1,2\nA,P,P2,3\n", options{}, "P{P1,P2} Q{Q1} | A P[{1 1}] Q:2 P[{2 3}]", "as a second visit"},
	{"job,stage,machine,time\nA,P,P1,1\nA,Q,Q1,2\nA,P,P2,3\nA,Q,Q2,4\n", options{},
		"P{P1,P2} Q{Q1,Q2} | A P[{1 1} {2 3}] Q[{1 2} {2 4}]", "as an alternative to row 2"},
	{"job,stage,machine,time,sd\nA,P,X,5,1\nA,P,Y,10,2\n", options{}, "P{X,Y} | A P[{1 5} {2 10}]~lognormal:sd=2", ""},
	{"job,stage,machine,time,sd\nA,P,X,5,2\nA,P,Y,10,2\n", options{},
		"P{X,Y} | A P[{1 5} {2 10}]~lognormal:sd=2", "the sd here is 1 and not 2"},
	{"job,op,machine,time\nA,1,Saw,1\nA,2,cnc2,5\nB,1,CNC,3\n", twoCNCs, "Saw CNC{CNC 1,CNC 2} | A Saw:1 CNC[{2 5}] | B = CNC:3", ""},
	{"job,machine,time\nA,CNC 1,4\nA,CNC 2,5\n", twoCNCs, "CNC{CNC 1,CNC 2} | A CNC[{1 4} {2 5}]", "as an alternative to row 2"},
	{"job,machine,time\nA,CNC 1,4\nB,CNC 3,5\n", twoCNCs, "CNC{CNC 1,CNC 2} CNC 3 | A CNC[{1 4}] | B = CNC 3:5", "a stage of its own"},
	{"job,Saw,CNC 2,CNC 1,CNC 1 cv\nA,1,4,6,0.1\nB,1,,6,\nC,1,,,\nD,1,5,5,\n", twoCNCs,
		"Saw CNC{CNC 1,CNC 2} | A Saw:1 CNC[{1 6} {2 4}]~lognormal:cv=0.1 | B Saw:1 CNC[{1 6}] | C = Saw:1 | D = Saw:1 CNC:5", ""},
	{"job,CNC 1,CNC 2,Saw\nA,4,6,1\n", with(twoCNCs, func(o *options) { o.Stages = []string{"Saw", "CNC"} }),
		"Saw CNC{CNC 1,CNC 2} | A Saw:1 CNC[{1 4} {2 6}]", ""},
	{"job,CNC 1,Saw,CNC 2\nA,4,1,6\n", twoCNCs, "CNC{CNC 1,CNC 2} Saw | A CNC[{1 4} {2 6}] Saw:1", "stands apart"},
	{"job,CNC 1,CNC 2\nA,4,0\n", twoCNCs, "CNC{CNC 1,CNC 2} | A CNC[{1 4} {2 0}]", "empty the cell if it may not"},
	{"factory,job,X,Y\nN,A,1,2\nS,A,3,4\n", beside("machines", "factory,machine,stage\nN,X,Mill\nN,Y,Mill\n"),
		"[N: Mill{X,Y} | A Mill[{1 1} {2 2}]][S: X Y | A = X:3 Y:4]", ""},
	{"job,machine,time,resource\nA,Saw,2,Ann\nA,Mill,3,Ann\n", options{}, "Saw Mill | A = Saw:2 Mill:3 map[resource:Ann]", ""},
	{"job,stage,resource,time\nA,P,X,2\nA,P,Y,3\n", options{}, "P{X,Y} | A P[{1 2} {2 3}]", ""},
	{"job,process,machine,time\nA,Cut,Saw,2\nA,Cut,Mill,3\n", options{}, "Cut{Saw,Mill} | A Cut[{1 2} {2 3}]", "only one of them is done"},
	{"job,operation,stage,time\nA,Cut,Shop,2\nA,Weld,Shop,3\n", options{}, "Shop | A Shop'Cut':2 Shop'Weld':3", "was read as labels"},
	// Running jobs.
	{"job,CNC,running\nA,4,cnc 2\nB,5,yes\n", twoCNCs, "CNC{CNC 1,CNC 2} | A = CNC:4 on=2 | B = CNC:5 on=1", ""},
	{"job,CNC 1,CNC 2,running\nB,5,5,yes\nA,4,,yes\n", twoCNCs, "CNC{CNC 1,CNC 2} | B = CNC:5 on=2 | A CNC[{1 4}] on=1", ""},
	{"job,stage,machine,time,running\nA,P,X,5,no\nA,P,Y,2,yes\n", options{}, "P{X,Y} | A P[{1 5} {2 2}] on=2", ""},
	{"job,stage,time,running\nA,P,5,\nA,Q,2,yes\n", options{}, "P Q | A = P:5 Q:2 on=1", "running at its first step"},
	// Waits.
	{"job,stage,time (min),wait (h),wait sd\nA,P,5,2,0.5\nA,Q,1,,\n", options{Unit: "minutes"}, "P Q | A P:5+120~lognormal:sd=30 Q:1", ""},
	{"job,stage,time,wait\nA,P,5,0\nB,P,5,\n", beside("stages", "stage,wait\nP,9\n"), "P | A P:5+0 | B = P:5", ""},
	{"job,stage,time,wait\nA,P,5,for parts\n", options{}, "P | A = P:5 map[wait:for parts]", ""},
	{"job,stage,time,wait,n\nA,P,5,7,10\n", options{PerUnit: "n"}, "P | A P:50+7 map[n:10]", ""},
	{"job,Paint,Paint wait,Paint wait cv,Pack,wait after Pack\nA,1,8,0.2,2,3\n", options{},
		"Paint Pack | A Paint:1+8~lognormal:cv=0.2 Pack:2+3", ""},
	{"job,Cut,wait,Paint,wait\nA,1,2,3,4\n", options{}, "Cut Paint | A Cut:1+2 Paint:3+4", ""},
	{"job,Cut,Bake,Wait,Pack\nA,1,2,8,3\nB,1,,4,3\n", options{},
		"Cut Bake Pack | A Cut:1 Bake:2+8 Pack:3 | B Cut:1+4 Pack:3", "needs no machine"},
	{"job,Bake,stage:Wait\nA,2,8\n", options{}, "Bake Wait | A = Bake:2 Wait:8", ""},
	{"job,Bake,Wait\nA,2,8\n", beside("stages", "stage,machines\nWait,2\n"), "Bake Wait{,} | A = Bake:2 Wait:8", ""},
	{"job,Bake,Cool\nA,2,8\n", options{Columns: roles("wait", "Cool")}, "Bake | A Bake:2+8", ""},
	{"job,CNC 1,CNC 2,CNC wait\nA,4,,8\nB,,3,\n", twoCNCs, "CNC{CNC 1,CNC 2} | A CNC[{1 4}]+8 | B CNC[{2 3}]", ""},
	// Jobs after jobs.
	{"job,P,after\nA,1,-\nB,1,a\nC,1,\"A, B\"\nD,1,A and B + C\n", options{},
		`P | A = P:1 | B = P:1 after["A"] | C = P:1 after["A" "B"] | D = P:1 after["A" "B" "C"]`, ""},
	{"job;P;Vorgänger\nNuts, bolts;1;\nR&D;1;\nC;1;Nuts, bolts, R&D\n", options{},
		`P | Nuts, bolts = P:1 | R&D = P:1 | C = P:1 after["Nuts, bolts" "R&D"]`, ""},
	{"job,P,after\n7,1,0\n8,1,7\n9,1,7 8\n", options{}, `P | 7 = P:1 | 8 = P:1 after["7"] | 9 = P:1 after["7" "8"]`, ""},
	{"job,stage,time,after\nA,P,1,\nB,P,1,\nC,P,1,A\nC,Q,1,B\n", options{}, `P Q | A = P:1 | B = P:1 | C = P:1 Q:1 after["A" "B"]`,
		`row 5, column "after": the whole job was read as coming after "B"`},
	{"job,stage,time,after\nA,P,1,\nC,P,1,A\nC,Q,1,A\n", options{}, `P Q | A = P:1 | C = P:1 Q:1 after["A"]`, ""},
	{"job,P\nA,1\nB,1\n", beside("jobs", "job,after\nA,B\nB,\n"), `P | A = P:1 after["B"] | B = P:1`, ""},
	{"job,Before,After\nA,1,2\nB,3,\n", options{}, "Before After | A = Before:1 After:2 | B = Before:3", ""},
	{"job,P,After\nA,1,ring a customer\nB,3,\n", options{}, "P | A = P:1 map[After:ring a customer] | B = P:3", ""},
}

func TestRoutedTables(t *testing.T) {
	for _, c := range routedTables {
		src, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o)
		if err != nil {
			t.Errorf("%q: %v", c.text, withFlags(err))
			continue
		}
		if got := sketchSteps(src.Shop); got != c.want {
			t.Errorf("%q:\ngot  %s\nwant %s", c.text, got, c.want)
		}
		if got := strings.Join(warningsOf(src), "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%q: got the warnings %q, want %q", c.text, got, c.warning)
		}
		c.o.Columns = src.Columns
		if again, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o); err != nil || sketchSteps(again.Shop) != c.want {
			t.Errorf("%q with the roles %v: got %+v, %v", c.text, src.Columns, again, err)
		}
	}
}

func TestFaultsOfRoutes(t *testing.T) {
	for _, c := range []struct {
		text string
		o    options
		want string
	}{
		{"job,step,stage,time\nA,1,P,1\nA,1,P,2\n", options{}, `in, row 3, column "stage": row 2 also gives`},
		{"job,stage,machine,time\nA,P,X,1\nA,P,Y,1\nA,P,x,2\n", options{}, `in, row 4, column "machine": row 2 also gives`},
		{"job,stage,machine,time\nA,P,X,1\nA,P,,2\n", options{}, `in, row 3, column "stage": row 2 also gives`},
		{"job,stage,machine,time\nA,Q,Z,1\nA,P,X,\nA,P,Y,\n", options{}, `in, row 3, column "time": no machine has a time`},
		{"job,stage,machine,time\nA,P,X,1\nA,P,Y,x\n", options{}, `in, row 3, column "time": "x" is not a number`},
		{"job,stage,machine,time\nA,CNC,CNC 9,1\n", twoCNCs, `in, row 2, column "machine": the table of machines has no machine "CNC 9"`},
		{"job,stage,machine,time\nA,P,X,1\nA,Q,X,1\n", beside("machines", "machine,stage\nX,P\nY,Q\n"),
			`in, row 3, column "machine": the row puts "X" at the stage "Q"`},
		{"job,CNC,CNC 1\nA,1,2\n", twoCNCs, `in, row 2, column "CNC": the job has both a time for any machine`},
		{"job,stage,machine,time,wait\nA,P,X,1,5\nA,P,Y,1,6\n", options{}, `in, row 3, column "wait": another machine of this step`},
		{"job,stage,time,wait\nA,P,1,\nA,Q,,6\n", options{}, `in, row 3, column "wait": the row has a wait but no time`},
		{"job,P,P wait\nA,1,-2\n", options{}, `in, row 2, column "P wait": -2 is negative`},
		{"job,P,after\nA,1,\nB,1,Ghost\n", options{}, `in, row 3, column "after": the table has no job "Ghost"`},
		{"job,P,after\nA,1,\nB,1,A; Ghost\n", options{}, `in, row 3, column "after": the table has no job "Ghost"`},
		{"job,P,after\nGear box 1,1,\nB,1,Gear box 7\n", options{}, `in, row 3, column "after": the table has no job "Gear box 7"`},
		{"job,P,after\n1,1,\n2,1,9\n", options{}, `in, row 3, column "after": the table has no job "9"`},
		{"factory,job,P,after\nN,A,1,\nS,B,1,A\n", options{}, `in, row 3, column "after": this factory has no job "A"`},
		{"job,P,after\nC,1,A\nA,1,B\nB,1,A\n", options{}, `in, row 3, column "after": "A" comes after "B", which comes after "A"`},
		{"job,P,after,running\nA,1,,\nB,1,A,yes\n", options{}, `in, row 3, column "after": the job is running`},
		{"job,CNC,running\nA,1,CNC 3\n", twoCNCs, `in, row 2, column "running": "CNC 3" is no machine of "CNC"`},
		{"job,CNC 1,CNC 2,running\nA,1,,CNC 2\nB,1,2,\n", twoCNCs, `in, row 2, column "running": the job has no time on "CNC 2"`},
	} {
		_, err := shopfile.Decode(strings.NewReader(c.text), "in", c.o)
		if _, ok := errors.AsType[*shopfile.Error](err); !ok || !strings.HasPrefix(withFlags(err), c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

// onEachMachine spells out what each job asks of each machine, however the shop says it.
func onEachMachine(s *shop.Shop) (lines []string) {
	for _, f := range s.Split() {
		for j, job := range f.Jobs {
			lines = append(lines, fmt.Sprintf("%q after %q on %d", f.JobName(j), job.After, job.OnMachine))
			for _, step := range f.Route(j) {
				k := f.StageNamed(step.Stage)
				st, times := f.Stages[k], map[string]float64{}
				for m := 0; m < max(st.Machines, 1) && step.Machines == nil; m++ {
					times[fmt.Sprint(m+1, f.MachineName(k, m))] = step.Mean
				}
				for _, on := range step.Machines {
					times[fmt.Sprint(on.Machine, f.MachineName(k, on.Machine-1))] = on.Mean
				}
				wait, law := st.Wait, dist.Law{}
				if step.Wait != nil {
					wait = *step.Wait
				}
				if wait > 0 {
					law = step.WaitLaw.Or(st.WaitLaw).Or(f.Laws.Waits)
				}
				lines = append(lines, fmt.Sprintf("%d %q %.9v %v, %.9v %v",
					k, step.Label, times, step.Law.Or(st.Law).Or(f.Laws.Times), wait, law))
			}
		}
	}
	return lines
}

func TestRoutesAreWrittenAndReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	written := map[string]int{}
	for i := range long.Or(1500, 96) {
		features := shoptest.RandomFeatures(r)
		features.Busy, features.Setups = false, false
		s := shoptest.Real(r, shoptest.Random(r, 1+r.IntN(5), 1+r.IntN(4), features))
		format := "xlsx"
		if i%12 > 0 {
			format, s.Calendar, s.Laws.Waits = "csv", shop.Calendar{}, dist.Law{}
			s.Customers, s.Products = shop.Importance{}, shop.Importance{}
			for k, st := range s.Stages {
				s.Stages[k] = shop.Stage{Name: st.Name, Machines: st.Machines, Law: st.Law}
				for _, m := range st.Equipment {
					s.Stages[k].Equipment = append(s.Stages[k].Equipment, shop.Machine{Name: m.Name})
				}
			}
		}
		if i%5 == 0 {
			s = &shop.Shop{Factories: []*shop.Shop{plainShop(), s}}
		}
		back, err := roundTrip(t, s, format)
		switch {
		case err != nil && (format == "xlsx" || strings.Contains(err.Error(), "read back")):
			t.Errorf("%s: %s: %v", format, sketchSteps(s), err)
		case err != nil:
		case !reflect.DeepEqual(onEachMachine(back), onEachMachine(s)):
			t.Errorf("%s:\n%s came back as\n%s", format, sketchSteps(s), sketchSteps(back))
		default:
			written[format]++
		}
	}
	if written["csv"] < 50 {
		t.Errorf("too few shops were written: %v", written)
	}
}

// Whatever the rows say, a shop that is read has all their times, and a refusal names a row or the jobs.
func TestNoTimeOfALongTableIsLost(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	cells := [][]string{
		{"step", "1", "2", "3"}, {"stage", "P", "Q", "CNC", "1"}, {"machine", "X", "Y", "CNC 1", "CNC 2", "1", "2", "#2", ""},
		{"operation", "Rough", "Finish", ""}, {"work center", "W", "V"}, {"wait", "", "", "3"}, {"running", "", "", "", "", "yes"},
	}
	read := 0
	for range long.Or(5000, 300) {
		rows := []string{"job,time"}
		for n := range 1 + r.IntN(5) {
			rows = append(rows, fmt.Sprintf("%c,%d", 'A'+r.IntN(2), 100+n))
		}
		for i, c := range cells {
			if r.IntN(2) == 0 || i == 2 && !strings.Contains(rows[0], "stage") {
				rows[0] += "," + c[0]
				for n := range rows[1:] {
					rows[n+1] += "," + c[1+r.IntN(len(c)-1)]
				}
			}
		}
		text, o := strings.Join(rows, "\n"), []options{{}, {}, twoCNCs}[r.IntN(3)]
		src, err := shopfile.Decode(strings.NewReader(text), "in", o)
		if err != nil {
			if !strings.Contains(err.Error(), "row ") && !strings.Contains(err.Error(), "a machine holds one job") {
				t.Errorf("%q: %v", text, err)
			}
			continue
		}
		read++
		for n := range rows[1:] {
			if got := sketchSteps(src.Shop); !strings.Contains(got, fmt.Sprint(100+n)) {
				t.Errorf("%q: got %s", text, got)
			}
		}
	}
	if read < 75 {
		t.Errorf("only %d tables were read", read)
	}
}
