package flowcast_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

func TestTheDatesOfEveryTimetableKeepEachMachinesHours(t *testing.T) {
	for i := range long.Or(200, 8) {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			r := rand.New(rand.NewPCG(17, uint64(i)))
			d, err := newDatedShop(r)
			if err != nil {
				t.Fatal(err)
			}
			var sequence []string
			for _, job := range model.New(d.Shop).Possible(shoptest.Order(r, len(d.Jobs))) {
				sequence = append(sequence, d.JobName(int(job)))
			}
			for _, rule := range []flowcast.Dispatch{flowcast.DispatchArrival, flowcast.DispatchPriority, flowcast.DispatchStrict} {
				if err := checkDates(d, evaluated(t, d.Shop, flowcast.Options{Dispatch: rule}, sequence)); err != nil {
					t.Errorf("evaluate under %s: %v", rule, err)
				}
			}
			if i%2 == 0 {
				d.Laws.Times = dist.MustParse("lognormal:cv=0.3")
			}
			aim := []objective.Objective{meanSpan, meanLate}[i/2%2]
			o := flowcast.Options{Effort: 0.002, Runs: 100, Objectives: []objective.Objective{aim}}
			if err := checkDates(d, solved(t, d.Shop, o)); err != nil {
				t.Errorf("solve for %v: %v", aim, err)
			}
		})
	}
}

// checkDates gives the checker the timetable that a result's dates describe.
func checkDates(d datedShop, result *flowcast.Result) error {
	plan := result.Best()
	last := slices.MaxFunc(plan.Timetable, func(a, b flowcast.Slot) int { return a.EndDate.Compare(b.EndDate) })
	s, a, err := d.inNumbers(last.EndDate.AddDate(0, 0, 40), result.CalendarTime)
	if err != nil {
		return err
	}
	slots, finishes := slices.Clone(plan.Timetable), map[string]float64{}
	for i := range slots {
		slot := &slots[i]
		start, end := a.number(slot.StartDate), a.number(slot.EndDate)
		switch {
		case math.Abs(start-slot.Start) > 1e-6 || math.Abs(end-slot.End) > 1e-6:
			return fmt.Errorf("%+v: its dates mean %v and %v", *slot, start, end)
		case !a.countsAt(slot.StartDate) || !a.countsAt(slot.EndDate.Add(-time.Second)):
			return fmt.Errorf("%+v starts or ends while the shop is closed", *slot)
		case (slot.Wait > 0 || slot.Machine == 0) && slices.Contains(a.counts, false):
			return fmt.Errorf("%+v: its wait pauses while the shop is closed", *slot)
		}
		slot.Start, slot.End, finishes[slot.Job] = start, end, max(finishes[slot.Job], end+slot.Wait)
	}
	for _, job := range plan.Jobs {
		if d.Laws.Times.IsFixed() && math.Abs(a.number(job.FinishDate)-finishes[job.Job]) > 1e-6 {
			return fmt.Errorf("job %s finishes on %v, but its timetable ends at %v", job.Job, job.FinishDate, finishes[job.Job])
		}
	}
	return shoptest.Feasible(s, numbered(s, slots), numberedLists(s, plan.Lists)...)
}

func TestAnyRealShopGivesAPlanThatCanBeWorkedAndReadBack(t *testing.T) {
	for i := range long.Or(400, 8) {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			r := rand.New(rand.NewPCG(18, uint64(i)))
			features := shoptest.RandomFeatures(r)
			features.Due, features.Zeros = true, false
			s := shoptest.Real(r, shoptest.Disturb(r, shoptest.Random(r, 2+r.IntN(8), 1+r.IntN(4), features)))
			measure := objective.Measures()[r.IntN(len(objective.Measures()))]
			o := flowcast.Options{Effort: 0.002, Runs: 100, Objectives: []objective.Objective{objective.Mean(measure)}}
			if flowcast.Check(s, o) != nil {
				o.Objectives[0].Measure = objective.EarlinessTardiness
			}
			o.Dispatch = []flowcast.Dispatch{"", "", "arrival", "priority", "strict"}[r.IntN(5)]
			switch j := r.IntN(len(s.Jobs)); {
			case i%4 == 1 && s.Jobs[j].After == nil:
				o.Freeze = []string{s.JobName(j)}
			case i%4 == 2:
				o.Objectives = append(o.Objectives, objective.Percentile(80, objective.Makespan))
			}
			plan := checkedPlan(t, s, o)
			if i%4 == 3 {
				// A machine is to be serviced, and the plan is made again.
				stage := &s.Stages[slices.IndexFunc(s.Stages, func(stage shop.Stage) bool { return !stage.NoMachine })]
				stage.Hours.Closed = append(stage.Hours.Closed, shop.Period{From: 3, To: 40})
				checkedPlan(t, s, from(o, plan))
			}
		})
	}
}

// checkedPlan solves a shop, and checks the plan as it is read back from its JSON.
func checkedPlan(t *testing.T, s *shop.Shop, o flowcast.Options) *flowcast.Plan {
	t.Helper()
	var saved flowcast.Result
	if err := json.Unmarshal([]byte(resultText(t, solved(t, s, o))), &saved); err != nil {
		t.Fatal(err)
	}
	plan := saved.Best()
	if err := shoptest.Feasible(s, numbered(s, plan.Timetable), numberedLists(s, plan.Lists)...); err != nil {
		t.Fatalf("%v under %q: %v", o.Objectives, o.Dispatch, err)
	}
	if span := plan.Values[nominalSpan].Value; span < saved.LowerBound*(1-1e-9) {
		t.Errorf("the makespan is %v, below the bound %v", span, saved.LowerBound)
	}
	again := evaluatedPlans(t, saved.Shop, flowcast.Options{Runs: o.Runs, Objectives: o.Objectives}, *plan).Best()
	if !reflect.DeepEqual(plan.Values, again.Values) || !reflect.DeepEqual(plan.Timetable, again.Timetable) {
		t.Errorf("under %q Solve gives %+v\nand EvaluatePlans %+v", o.Dispatch, plan.Values, again.Values)
	}
	return plan
}

func TestUtilisationCountsEachMachinesOwnOpenHours(t *testing.T) {
	// A is milled for 12 hours on the first machine, and B for 10 on the second. Each is then packed for an hour.
	mill := func(first, second shop.Hours) *shop.Shop {
		s := &shop.Shop{Stages: []shop.Stage{
			{Name: "Mill", Machines: 2, Equipment: []shop.Machine{{Hours: first}, {Hours: second}}}, {Name: "Pack"},
		}}
		for i, own := range []shop.MachineTime{{Machine: 1, Mean: 12}, {Machine: 2, Mean: 10}} {
			route := []shop.Step{{Stage: "Mill", Machines: []shop.MachineTime{own}}, {Stage: "Pack", Mean: 1}}
			s.Jobs = append(s.Jobs, shop.Job{Name: "AB"[i : i+1], Route: route})
		}
		return s
	}
	serviced := mill(shop.Hours{Closed: []shop.Period{{From: 2, To: 9}, {From: 50, To: 60}}}, shop.Hours{})
	days := mill(shop.Hours{}, shop.Hours{Shifts: "Mon-Sun"})
	days.Clock, days.Calendar.Shifts = shop.Clock{Start: "2027-03-01T06:00", Unit: "hours"}, "Mon-Fri 06:00-14:00"
	for name, c := range map[string]struct {
		shop                 *shop.Shop
		makespan, mill, pack float64
	}{
		"the first machine is serviced":     {serviced, 20, 22.0 / (13 + 20), 2.0 / 20},
		"the second machine runs all night": {days, 29, 22.0 / (13 + 29), 2.0 / 13},
	} {
		plan := evaluated(t, c.shop, flowcast.Options{}, []string{"B", "A"}).Best()
		got := []float64{plan.Values[meanSpan].Value, plan.Stages[0].Utilisation.Value, plan.Stages[1].Utilisation.Value}
		want := []float64{c.makespan, c.mill, c.pack}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Errorf("%s: the makespan and the shares are %v, want %v", name, got, want)
		}
	}
}

func TestAWaitIsNoPartOfItsStagesWork(t *testing.T) {
	// Repairs double the work on average, and the wait keeps its length.
	s := shopOfTimes("fixed", []float64{10})
	s.Stages[0].Wait, s.Stages[0].Breakdowns = 100, &shop.Breakdowns{Between: 1, Repair: 1}
	plan := evaluated(t, s, flowcast.Options{Runs: 2000}, []string{"1"}).Best()
	span, share := plan.Values[meanSpan].Value, plan.Stages[0].Utilisation.Value
	if math.Abs(span-120) > 1 || math.Abs(share-1.0/6) > 0.02 {
		t.Errorf("the makespan is %v and the utilisation %v, want about 120 and a sixth", span, share)
	}
}
