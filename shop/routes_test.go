package shop_test

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

// realShop is the shop of testdata/v1-machines.json.
func realShop() *shop.Shop {
	law := dist.MustParse
	allNight := shop.Hours{Shifts: "Mon-Sun", Closed: []shop.Period{{FromDate: "2027-03-03", ToDate: "2027-03-03"}}}
	return &shop.Shop{
		Calendar: shop.Calendar{
			Closed: []shop.Period{{From: 480, To: 540}}, Open: []shop.Period{{FromDate: "2027-03-06T08:00", ToDate: "2027-03-06T12:00"}},
		},
		Laws: shop.Laws{Waits: law("gamma:cv=0.5")},
		Stages: []shop.Stage{
			{
				Name: "CNC", Machines: 3, Speed: 0.8, Hours: shop.Hours{Shifts: "Mon-Fri 06:00-22:00"},
				Equipment: []shop.Machine{{Name: "Old"}, {Name: "New", Speed: 1.5, LastFamily: "steel", Hours: allNight}},
				Setups:    &shop.Setups{Families: []string{"steel", "brass"}, Times: [][]float64{{0, 9}, {2, 0}}},
			},
			{Name: "Plating", NoMachine: true},
			{Name: "Paint", Wait: 120, WaitLaw: law("normal:sd=5")},
		},
		Jobs: []shop.Job{
			{Name: "Shaft", Family: "brass", Route: []shop.Step{
				{
					Stage: "CNC", Label: "Rough", Machines: []shop.MachineTime{{Machine: 1, Mean: 60}, {Machine: 2}},
					Wait: new(30.0), WaitLaw: law("exponential"),
				},
				{Stage: "Plating", Mean: 500, Law: law("empirical:300,400,800")},
				{Stage: "CNC"},
				{Stage: "Paint", Mean: 5, Wait: new(0.0)},
			}},
			{Name: "Gearbox", Operations: []shop.Operation{{Skip: true}, {Skip: true}, {Mean: 20}}, After: []string{"Shaft"}},
		},
	}
}

func realFile(t *testing.T) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/v1-machines.json")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestRealShopsAreStored(t *testing.T) {
	r, check, s := rand.New(rand.NewPCG(1, 2)), schemaCheck(t), new(shop.Shop)
	if err := json.Unmarshal(realFile(t), s); err != nil || !reflect.DeepEqual(s, realShop()) {
		t.Fatalf("got %+v, %v", s, err)
	}
	if err := check(realFile(t)); err != nil {
		t.Error(err)
	}
	for range 100 {
		data, err := json.Marshal(s)
		if err != nil {
			t.Fatal(err)
		}
		var back shop.Shop
		if err := json.Unmarshal(data, &back); err != nil || !reflect.DeepEqual(s, &back) {
			t.Fatalf("%s came back as %+v, %v", data, back, err)
		}
		if err := check(data); err != nil {
			t.Fatalf("%s: %v", data, err)
		}
		s = shoptest.Real(r, shoptest.Random(r, 1+r.IntN(6), 1+r.IntN(4), shoptest.RandomFeatures(r)))
	}
}

func TestBadRoutesInJSON(t *testing.T) {
	check, whole := schemaCheck(t), realFile(t)
	stages := string(whole[bytes.Index(whole, []byte(`"stages"`)):bytes.Index(whole, []byte(`"jobs"`))])
	for _, c := range []struct{ old, with, want string }{
		{`"CNC", "mean": 0`, `"CNC"`, "jobs[0].route[2]: the step has no time"},
		{`"machine": 2, "mean": 0`, `"machine": 2`, "jobs[0].route[0].machines[1]: the machine has no time"},
		{`"machine": 2, `, ``, "jobs[0].route[0].machines[1]: the time has no machine"},
		{`"machine": 2`, `"machine": "New"`, `found the text "New": write a small whole number`},
		{`"CNC", "mean": 0`, `"CNC", "machines": []`, "an operation that no machine may do"},
		{`"stage": "Paint", `, ``, `job "Shaft", step 4: it names no stage: give one of "CNC", "Plating", "Paint"`},
		{`"after": ["Shaft"]`, `"after": "Shaft"`, "jobs[1].after: found the text"},
		{`"family": "brass", `, `"times": [1, 2, 3], `, "both a time for each stage and a route"},
		{`, "to": 540`, ``, "closed period 1: it starts at 480 and has no end"},
		{`"speed": 1.5`, `"efficiency": 1.5`, "stages[0].equipment[1].efficiency: unknown field"},
		{stages, ``, `job "Shaft" has a route, but there is no list of stages`},
	} {
		data := bytes.Replace(whole, []byte(c.old), []byte(c.with), 1)
		if err := json.Unmarshal(data, new(shop.Shop)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.with, err, c.want)
		}
		if check(data) == nil {
			t.Errorf("%s: the schema accepts it", c.want)
		}
	}
}

func rough(s *shop.Shop) *shop.Step     { return &s.Jobs[0].Route[0] }
func newCNC(s *shop.Shop) *shop.Machine { return &s.Stages[0].Equipment[1] }

func closed(from, to shop.Date) func(*shop.Shop) {
	return func(s *shop.Shop) { newCNC(s).Hours.Closed[0] = shop.Period{FromDate: from, ToDate: to} }
}

// narrow needs a mean of 100·√3 or more.
var narrow = dist.MustParse("uniform:sd=100")

var badRealShops = map[string]func(s *shop.Shop){
	"its route has no steps":                      func(s *shop.Shop) { s.Jobs[0].Route = []shop.Step{} },
	`step 1, stage "Mill": the shop has no such`:  func(s *shop.Shop) { rough(s).Stage = "Mill" },
	"it names machine 4, but the stage has 3":     func(s *shop.Shop) { rough(s).Machines[0].Machine = 4 },
	"it names machine 0":                          func(s *shop.Shop) { rough(s).Machines[0].Machine = 0 },
	"two times on machine 2":                      func(s *shop.Shop) { rough(s).Machines[0].Machine = 2 },
	"the time on machine 1 is NaN":                func(s *shop.Shop) { rough(s).Machines[0].Mean = math.NaN() },
	"both a time for any machine":                 func(s *shop.Shop) { rough(s).Mean = 60 },
	"the time is 0, but the law":                  func(s *shop.Shop) { rough(s).Law = dist.PERT(1, 2, 3) },
	"cannot be scaled":                            func(s *shop.Shop) { rough(s).Law, rough(s).Mean = dist.PERT(0, 1e-20, 2e-20), 1e-20 },
	`stage "CNC": the wait is negative`:           func(s *shop.Shop) { rough(s).Wait = new(-1.0) },
	"it names machines, but the stage has none":   func(s *shop.Shop) { rough(s).Stage = "Plating" },
	`step 3, stage "CNC": the time is +Inf`:       func(s *shop.Shop) { s.Jobs[0].Route[2].Mean = math.Inf(1) },
	"the time on the slowest machine is 1.25e+15": func(s *shop.Shop) { s.Jobs[0].Route[2].Mean = 1e15 },
	`job "Shaft" would take or fail more`:         func(s *shop.Shop) { s.Stages[0].Breakdowns = &shop.Breakdowns{Between: 7e-14} },
	"too wide for a mean of 60":                   func(s *shop.Shop) { s.Laws.Times, s.Stages[2].Law = narrow, dist.Fixed() },
	"too wide for a mean of 30":                   func(s *shop.Shop) { rough(s).WaitLaw = narrow },
	`"Gearbox", stage "Paint": the wait after it`: func(s *shop.Shop) { s.Stages[2].WaitLaw = narrow },
	`"Gearbox", stage "Plating": uniform`: func(s *shop.Shop) {
		s.Laws.Waits, s.Jobs[1].Operations[1] = narrow, shop.Operation{Mean: 1}
	},
	`stage "Paint": the wait is NaN`:               func(s *shop.Shop) { s.Stages[2].Wait = math.NaN() },
	`stage "CNC": the speed is -1`:                 func(s *shop.Shop) { s.Stages[0].Speed = -1 },
	`machine "New": the speed is 1e-09`:            func(s *shop.Shop) { newCNC(s).Speed = 1e-9 },
	"2 machines are described, but it has 1":       func(s *shop.Shop) { s.Stages[2].Equipment = make([]shop.Machine, 2) },
	`machine 1 of stage "Paint" are both called`:   func(s *shop.Shop) { s.Stages[2].Equipment = []shop.Machine{{Name: "Old"}} },
	"not valid UTF-8":                              func(s *shop.Shop) { newCNC(s).Name = "\xff" },
	"but it has a number of machines":              func(s *shop.Shop) { s.Stages[1].Machines = 1 },
	"but it has hours of its own":                  func(s *shop.Shop) { s.Stages[1].Hours.Shifts = "Mon" },
	"but it has setups":                            func(s *shop.Shop) { s.Stages[1].Setups = s.Stages[0].Setups },
	`its last family is "gold"`:                    func(s *shop.Shop) { newCNC(s).LastFamily = "gold" },
	"no job has that name":                         func(s *shop.Shop) { s.Stages[0].Setups.Families = nil },
	`job "Shaft" has none`:                         func(s *shop.Shop) { s.Jobs[0].Family = "" },
	`machine "New": the shift "nights"`:            func(s *shop.Shop) { newCNC(s).Hours.Shifts = "nights" },
	"have no working hours":                        func(s *shop.Shop) { s.Stages[0].Hours.Shifts = ";" },
	"from 600 to 540, it ends before it starts":    func(s *shop.Shop) { s.Calendar.Closed[0].From = 600 },
	"from 540 to 540, it takes no time":            func(s *shop.Shop) { s.Calendar.Closed[0].From = 540 },
	"its start is negative":                        func(s *shop.Shop) { s.Calendar.Closed[0].From = -1 },
	"open period 1: it has both numbers and dates": func(s *shop.Shop) { s.Calendar.Open[0].To = 5 },
	"but the shop has a start":                     func(s *shop.Shop) { s.Clock.Start = "2027-03-01" },
	"to 2027-03-02, it ends before it starts":      closed("2027-03-03", "2027-03-02"),
	"to 2027-03-03T07:59:59, it ends before":       closed("2027-03-03 08:00", "2027-03-03T07:59:59"),
	"to 2027-03-03T09:00+02:00, it ends before":    closed("2027-03-03T08:00Z", "2027-03-03T09:00+02:00"),
	"has no start":                                 closed("", "2027-03-02"),
	"has no end":                                   closed("2027-03-02", ""),
	`its end "Friday" is not an ISO date`:          closed("2027-03-02", "Friday"),
	`after "Axle", which is no job`:                func(s *shop.Shop) { s.Jobs[1].After[0] = "Axle" },
	"after itself":                                 func(s *shop.Shop) { s.Jobs[1].After[0] = "Gearbox" },
	`after "Shaft" twice`:                          func(s *shop.Shop) { s.Jobs[1].After = []string{"Shaft", "Shaft"} },
	`it also comes after "Shaft"`:                  func(s *shop.Shop) { s.Jobs[1].OnMachine = 1 },
	"that machine may not do its first step":       func(s *shop.Shop) { s.Jobs[0].OnMachine = 3 },
	"running on machine 1, but the stage has none": func(s *shop.Shop) { s.Jobs[0].OnMachine, s.Jobs[0].Route = 1, s.Jobs[0].Route[1:] },
	`job "Gearbox" comes after "3", which comes after "Gearbox": none`: func(s *shop.Shop) {
		s.Jobs = append(s.Jobs, s.Jobs[1])
		s.Jobs[0].After, s.Jobs[1].After, s.Jobs[2].Name, s.Jobs[2].After = []string{"Gearbox"}, []string{"3"}, "", []string{"Gearbox"}
	},
	"no stage has a machine": func(s *shop.Shop) {
		s.Stages, s.Jobs = s.Stages[1:2], []shop.Job{{Operations: []shop.Operation{{Mean: 1}}}}
	},
	`factory "F1": closed period 1: it is given by the numbers`: func(s *shop.Shop) {
		s.Clock.Start = "2027-03-01"
		inner := *s
		inner.Calendar = shop.Calendar{}
		*s = shop.Shop{Calendar: s.Calendar, Factories: []*shop.Shop{&inner}}
	},
}

func TestValidateRefusesBadRealShops(t *testing.T) {
	for want, spoil := range badRealShops {
		s := realShop()
		spoil(s)
		err := s.Validate()
		if p, ok := problem.Of(err); !ok || p.Field == "" || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v in the field %q, want %q", err, p.Field, want)
		}
	}
}

func TestValidateAcceptsRealShops(t *testing.T) {
	for name, change := range map[string]func(s *shop.Shop){
		"a breakdown now":                  func(s *shop.Shop) { s.Jobs[0].OnMachine, s.Stages[0].BusyUntil = 1, []float64{9} },
		"a last family without setups":     func(s *shop.Shop) { s.Stages[0].Setups = nil },
		"a last job":                       func(s *shop.Shop) { s.Stages[0].Setups.Families, newCNC(s).LastFamily = nil, "Shaft" },
		"a family of another stage":        func(s *shop.Shop) { s.Jobs[1].Family = "red" },
		"machines and a law with its mean": func(s *shop.Shop) { rough(s).Law, rough(s).Mean = dist.PERT(1, 2, 3), 2 },
		"a law that fits the longest time": func(s *shop.Shop) { rough(s).Law, rough(s).Machines[1].Mean = narrow, 200 },
		"the rest of a night shift":        closed("2027-03-03T02:00", "2027-03-02"),
		"an end in another zone":           closed("2027-03-03T08:00", "2027-03-03T07:30Z"),
		"a long chain of jobs, each after the next two": func(s *shop.Shop) {
			s.Jobs = slices.Repeat([]shop.Job{{Operations: s.Jobs[1].Operations}}, 5000)
			for j := range len(s.Jobs) - 2 {
				s.Jobs[j].After = []string{strconv.Itoa(j + 2), strconv.Itoa(j + 3)}
			}
		},
	} {
		s := realShop()
		change(s)
		if err := s.Validate(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
