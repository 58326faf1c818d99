package shopfile

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/table"
)

func TestWritersRefuseFieldsThatTheyDoNotKnow(t *testing.T) {
	type Job struct {
		MaxWait float64
		Family  string
		Crew    struct{ Size int }
	}
	for _, held := range [][]string{table.CSVFields(), table.WorkbookFields()} {
		err := cannotHold("it cannot hold", otherFields("Job", reflect.TypeFor[Job](), held))
		if want := "it cannot hold the shop's job.max_wait, crew.size"; err.Error() != want {
			t.Errorf("got %q, want %q", err, want)
		}
		if others := otherFields("Job", reflect.TypeFor[Job](), slices.Concat(held, []string{"Job.MaxWait", "Crew.Size"})); others != nil {
			t.Errorf("%v are refused, though they are held", others)
		}
	}
}

func TestMachinesAndStepsAreLookedInto(t *testing.T) {
	s := &shop.Shop{
		Stages: []shop.Stage{{Equipment: []shop.Machine{{Name: "Old", Speed: 2, Hours: shop.Hours{Shifts: "Mon"}}}}},
		Jobs:   []shop.Job{{Route: []shop.Step{{Stage: "M1", Label: "Rough", Machines: []shop.MachineTime{{Machine: 1, Mean: 4}}}}}},
	}
	for held, want := range map[string]string{
		"":             "named machines, speeds, machines' own shifts, routes",
		"Machine.Name": "speeds, machines' own shifts, routes",
		"Stage.Equipment Job.Route Step.Stage Step.Machines MachineTime.Machine": "step.label, machine_time.mean",
	} {
		if err := cannotHold("it loses", unheld(strings.Fields(held), s)); err.Error() != "it loses the shop's "+want {
			t.Errorf("with %q: got %q, want %q", held, err, want)
		}
	}
}
