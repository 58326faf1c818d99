package shopfile

import (
	"reflect"
	"slices"
	"testing"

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
