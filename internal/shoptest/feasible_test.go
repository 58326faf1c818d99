package shoptest

import (
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shop"
)

// workedShop returns a shop with all that real machines and routes add, and its timetable, worked out by hand.
func workedShop() (*shop.Shop, []Slot) {
	closed := func(from, to float64) []shop.Period { return []shop.Period{{From: from, To: to}} }
	s := &shop.Shop{
		Calendar: shop.Calendar{Closed: closed(20, 30)},
		Stages: []shop.Stage{
			{
				Name: "Saw", Machines: 2, Wait: 3,
				Equipment: []shop.Machine{{LastFamily: "b"}, {Speed: 0.5, Hours: shop.Hours{Closed: closed(4, 6)}}},
				Setups:    &shop.Setups{Families: []string{"a", "b"}, Times: [][]float64{{0, 1}, {2, 0}}},
			},
			{Name: "Cool", NoMachine: true},
			{Name: "Pack", Speed: 2, BusyUntil: []float64{2}, Hours: shop.Hours{Closed: closed(31, 32)}},
		},
		Jobs: []shop.Job{
			{Name: "A", Family: "a", Route: []shop.Step{
				{Stage: "Saw", Machines: []shop.MachineTime{{Machine: 1, Mean: 5}}},
				{Stage: "Cool", Mean: 12},
				{Stage: "Saw", Machines: []shop.MachineTime{{Machine: 1, Mean: 9}, {Machine: 2, Mean: 1}}, Wait: new(0.0)},
			}},
			{Name: "B", Family: "b", Release: 1, Operations: []shop.Operation{{Mean: 3}, {Skip: true}, {Mean: 4}}},
			{Name: "C", OnMachine: 1, Route: []shop.Step{{Stage: "Pack", Mean: 6}}},
			{Name: "D", After: []string{"A", "B"}, Route: []shop.Step{{Stage: "Pack", Mean: 2}}},
		},
	}
	return s, []Slot{
		{Job: 0, Step: 1, Setup: 2, Start: 2, End: 7, Wait: 3},
		{Job: 0, Step: 2, Stage: 1, Machine: -1, Start: 10, End: 22},
		{Job: 1, Step: 1, Machine: 1, Start: 1, End: 9, Wait: 3},
		{Job: 0, Step: 3, Machine: 1, Setup: 2, Start: 30, End: 32},
		{Job: 2, Step: 1, Stage: 2, End: 5},
		{Job: 1, Step: 2, Stage: 2, Start: 12, End: 14},
		{Job: 3, Step: 1, Stage: 2, Start: 32, End: 33},
	}
}

func TestEachKindOfWrongTimetableIsRejected(t *testing.T) {
	s, slots := workedShop()
	if err := s.Validate(); err != nil {
		t.Fatal(err)
	}
	if err := Feasible(s, slots); err != nil {
		t.Fatal(err)
	}
	expect := func(name, want string, err error) {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	expect("a missing step", "is not done", Feasible(s, slots[1:]))
	expect("a step done twice", "done twice", Feasible(s, append(slices.Clone(slots), slots[3])))
	expect("work before a late start", "arrives only at 3", Outcome{Start: 3}.Feasible(s, slots))
	expect("a later release", "arrives only at 2", Outcome{Releases: []float64{0, 2, 0, 0}}.Feasible(s, slots))
	for name, c := range map[string]struct {
		change func(*shop.Shop, []Slot)
		want   string
	}{
		"a step at another stage":      {func(_ *shop.Shop, x []Slot) { x[3].Stage = 2 }, "no such step"},
		"a machine that is not there":  {func(_ *shop.Shop, x []Slot) { x[2].Machine = 2 }, "has 2 machines"},
		"a machine that may not":       {func(_ *shop.Shop, x []Slot) { x[0].Machine = 1 }, "may not"},
		"another time on the machine":  {func(s *shop.Shop, _ []Slot) { s.Jobs[0].Route[2].Machines[1].Mean = 2 }, "ends at 34"},
		"the machine's speed":          {func(s *shop.Shop, _ []Slot) { s.Stages[0].Equipment[1].Speed = 1 }, "ends at 4"},
		"the stage's speed":            {func(_ *shop.Shop, x []Slot) { x[5].End = 16 }, "ends at 14"},
		"work in a machine's closure":  {func(_ *shop.Shop, x []Slot) { x[2].End = 7 }, "ends at 9"},
		"work in a stage's closure":    {func(s *shop.Shop, _ []Slot) { s.Stages[2].Hours.Closed[0].To = 33 }, "ready at 33"},
		"work in the shop's closure":   {func(_ *shop.Shop, x []Slot) { x[3].Start, x[3].End = 22, 32 }, "ready at 30"},
		"a setup in a closure":         {func(s *shop.Shop, _ []Slot) { s.Calendar.Closed[0].From = 0 }, "ready at 32"},
		"a setup without its job":      {func(s *shop.Shop, _ []Slot) { s.Stages[0].Setups.NeedJob = true }, "ready at 32"},
		"no setup after a last family": {func(_ *shop.Shop, x []Slot) { x[0].Setup = 0 }, "setup takes 2"},
		"a setup slowed by the speed":  {func(_ *shop.Shop, x []Slot) { x[3].Setup = 4 }, "setup takes 2"},
		"a short wait":                 {func(_ *shop.Shop, x []Slot) { x[2].Wait = 2 }, "wait after it takes 3"},
		"the stage's wait for its own": {func(_ *shop.Shop, x []Slot) { x[3].Wait = 3 }, "wait after it takes 0"},
		"a start during a wait":        {func(_ *shop.Shop, x []Slot) { x[5].Start, x[5].End = 11, 13 }, "arrives only at 12"},
		"a wait that pauses":           {func(_ *shop.Shop, x []Slot) { x[1].End = 32 }, "lasts 12 from 10"},
		"a wait that begins late":      {func(_ *shop.Shop, x []Slot) { x[1].Start, x[1].End = 11, 23 }, "lasts 12 from 10"},
		"a wait on a machine":          {func(_ *shop.Shop, x []Slot) { x[1].Machine = 0 }, "needs no machine"},
		"steps out of order":           {func(_ *shop.Shop, x []Slot) { x[3].Start, x[3].End = 11, 13 }, "arrives only at 22"},
		"a job before its forerunner":  {func(_ *shop.Shop, x []Slot) { x[6].Start, x[6].End = 14, 15 }, "arrives only at 32"},
		"no interruption":              {func(_ *shop.Shop, x []Slot) { x[4].End = 3 }, "ends at 5"},
		"a running job that waits":     {func(_ *shop.Shop, x []Slot) { x[4].Start = 2 }, "from time 0"},
		"two jobs at once":             {func(s *shop.Shop, x []Slot) { s.Jobs[2].Route[0].Mean, x[4].End = 22, 13 }, "ready at 13"},
		"waiting for nothing":          {func(_ *shop.Shop, x []Slot) { x[6].Start, x[6].End = 33, 34 }, "ready at 32"},
	} {
		s, slots := workedShop()
		c.change(s, slots)
		expect(name, c.want, Feasible(s, slots))
	}
}

func TestEachBreachOfARuleIsRejected(t *testing.T) {
	// A job has a release, and a time on each of two machines, or 0 where that may not do it.
	type job struct{ release, first, second float64 }
	on := func(job, machine int, start, end float64) Slot {
		return Slot{Job: job, Machine: machine, Start: start, End: end}
	}
	for name, c := range map[string]struct {
		rule         string
		jobs         []job
		firstOpens   float64
		right, wrong []Slot
		want         string
	}{
		"a strict list does not wait": {
			"strict", []job{{5, 1, 0}, {0, 1, 0}}, 0,
			[]Slot{on(0, 0, 5, 6), on(1, 0, 6, 7)}, []Slot{on(1, 0, 0, 1), on(0, 0, 5, 6)}, "passes it",
		},
		"a machine waits for a better job": {
			"priority", []job{{5, 1, 0}, {0, 1, 0}}, 0,
			[]Slot{on(1, 0, 0, 1), on(0, 0, 5, 6)}, []Slot{on(0, 0, 5, 6), on(1, 0, 6, 7)}, "idle at 0",
		},
		"a machine opens, and takes the job that came first": {
			"priority", []job{{2, 1, 0}, {1, 1, 0}}, 5,
			[]Slot{on(0, 0, 5, 6), on(1, 0, 6, 7)}, []Slot{on(1, 0, 5, 6), on(0, 0, 6, 7)}, "passes it",
		},
		"a machine opens, and takes the first of the list": {
			"arrival", []job{{2, 1, 0}, {1, 1, 0}}, 5,
			[]Slot{on(1, 0, 5, 6), on(0, 0, 6, 7)}, []Slot{on(0, 0, 5, 6), on(1, 0, 6, 7)}, "passes it",
		},
		"a job waits for a closed machine": {
			"arrival", []job{{0, 1, 9}}, 5, []Slot{on(0, 1, 0, 9)}, []Slot{on(0, 0, 5, 6)}, "machine 1 is idle at 0",
		},
		"a job waits behind one that the free machine may not do": {
			"arrival", []job{{0, 4, 0}, {0, 1, 0}, {0, 1, 1}}, 0,
			[]Slot{on(0, 0, 0, 4), on(1, 0, 4, 5), on(2, 1, 0, 1)},
			[]Slot{on(0, 0, 0, 4), on(1, 0, 4, 5), on(2, 0, 5, 6)}, "machine 1 is idle at 0",
		},
		"a job takes the slower of two free machines": {
			"priority", []job{{0, 3, 2}}, 0, []Slot{on(0, 1, 0, 2)}, []Slot{on(0, 0, 0, 3)}, "machine 1 is the better choice",
		},
		"a job takes the machine that was free last": {
			"strict", []job{{0, 1, 1}, {5, 1, 1}}, 0,
			[]Slot{on(0, 0, 0, 1), on(1, 1, 5, 6)}, []Slot{on(0, 0, 0, 1), on(1, 0, 5, 6)}, "machine 1 is the better choice",
		},
	} {
		s := &shop.Shop{Stages: []shop.Stage{{Name: "Mill", Machines: 2, Equipment: make([]shop.Machine, 1)}}}
		if c.firstOpens > 0 {
			s.Stages[0].Equipment[0].Hours.Closed = []shop.Period{{To: c.firstOpens}}
		}
		l := List{Rule: c.rule, Machines: []int{0, 1}, NotBefore: make([]float64, len(c.jobs))}
		for j, job := range c.jobs {
			times := []shop.MachineTime{{Machine: 1, Mean: job.first}, {Machine: 2, Mean: job.second}}
			times = slices.DeleteFunc(times, func(t shop.MachineTime) bool { return t.Mean == 0 })
			s.Jobs = append(s.Jobs, shop.Job{Release: job.release, Route: []shop.Step{{Stage: "Mill", Machines: times}}})
			l.Jobs = append(l.Jobs, j)
		}
		if err := Feasible(s, c.right, l); err != nil {
			t.Errorf("%s: the right timetable is rejected: %v", name, err)
		}
		if err := Feasible(s, c.wrong, l); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}
