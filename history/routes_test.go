package history

import (
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

func routedShop(route ...shop.Step) *shop.Shop {
	return &shop.Shop{
		Stages: []shop.Stage{{Name: "Weld"}, {Name: "Cut", Machines: 2, Equipment: []shop.Machine{{Name: "Laser"}}}},
		Jobs:   []shop.Job{{Name: "Gate", Route: route}, {Name: "Rail", Route: route}},
	}
}

func onMachines(first, second float64) []shop.MachineTime {
	return []shop.MachineTime{{Machine: 1, Mean: first}, {Machine: 2, Mean: second}}
}

func applied(t *testing.T, h *History, s *shop.Shop) (warnings string) {
	t.Helper()
	u, err := h.Update(s, UpdateOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if err := u.Apply(); err != nil {
		t.Fatal(err)
	}
	if err := s.Validate(); err != nil || s.Stages[1].Law.IsFixed() {
		t.Fatalf("the stage has the law %v, and the shop the fault %v", s.Stages[1].Law, err)
	}
	return strings.Join(u.Warnings, "\n")
}

func TestARouteIsCorrectedByItsTimesAtTheMachinesSpeeds(t *testing.T) {
	weld := shop.Step{Stage: "Weld", Mean: 7, Law: dist.Exponential()}
	s := routedShop(
		shop.Step{Stage: "Cut", Machines: onMachines(200, 50), Law: dist.PERT(1, 2, 3), Mean: 2, Wait: new(9.0)},
		weld, shop.Step{Stage: "Cut", Machines: onMachines(200, 50)[1:]},
	)
	s.Stages[1].Speed, s.Stages[1].Equipment[0].Speed = 0.5, 2 // Each cut is planned to take 100, and took 120.
	if warnings := applied(t, gateTimes(t, "actual", Options{}), s); strings.Contains(warnings, "speed") {
		t.Errorf("got the warnings %q", warnings)
	}
	want := []shop.Step{
		{Stage: "Cut", Machines: onMachines(240, 60), Wait: new(9.0)}, weld, {Stage: "Cut", Machines: onMachines(240, 60)[1:]},
	}
	for _, job := range s.Jobs {
		if !reflect.DeepEqual(job.Route, want) {
			t.Errorf("%s: got %+v", job.Name, job.Route)
		}
	}
}

func TestAJobWithSeveralTimesGivesNoPlannedOne(t *testing.T) {
	faster := routedShop(shop.Step{Stage: "Cut", Mean: 100})
	faster.Stages[1].Equipment[0].Speed = 2
	for name, s := range map[string]*shop.Shop{
		"speeds":       faster,
		"alternatives": routedShop(shop.Step{Stage: "Cut", Machines: onMachines(100, 50)}),
		"two visits":   routedShop(shop.Step{Stage: "Cut", Mean: 100}, shop.Step{Stage: "Cut", Mean: 50}),
	} {
		before := s.Route(0)
		warnings := applied(t, gateTimes(t, "actual", Options{}), s)
		if !strings.Contains(warnings, "Cut: the shop gives no planned time for Gate") || !reflect.DeepEqual(s.Route(0), before) {
			t.Errorf("%s: got %+v and the warnings %q", name, s.Route(0), warnings)
		}
	}
}

func TestSpeedsAndMachinesBesideAHistoryAreTold(t *testing.T) {
	text := "stage,planned,actual\n" + strings.Repeat("Cut,80,90\nCut,80,110\nLaser,8,9\n", 3)
	h, err := Decode(strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := routedShop(shop.Step{Stage: "Cut", Mean: 80})
	s.Stages[1].Speed = 0.8
	warnings := applied(t, h, s)
	for _, want := range []string{"Cut: its machines have speeds", `Laser is a machine of the stage Cut`} {
		if !strings.Contains(warnings, want) {
			t.Errorf("got %q, want %q", warnings, want)
		}
	}
}
