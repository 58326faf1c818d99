package flowcast

import (
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"
	"time"

	"github.com/flowcast/flowcast/internal/engine/task"
)

// An option that is left out of forEngine would be ignored in silence.
func TestEveryOptionReachesTheEngineAndTheResult(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for field := range reflect.TypeFor[Options]().Fields() {
		if field.Type.Kind() == reflect.Func {
			continue
		}
		var given Options
		for value := reflect.ValueOf(&given).Elem().FieldByIndex(field.Index); value.IsZero(); {
			// No value can be drawn for a date.
			drawn := reflect.ValueOf([]List{{"North", "Saw", []int{2}, DispatchStrict, []Entry{{"A", 2, 5, time.Unix(5, 0)}}}})
			if field.Type != drawn.Type() {
				drawn, _ = quick.Value(field.Type, random)
			}
			value.Set(drawn)
		}
		options := given.forEngine()
		if reflect.ValueOf(options).IsZero() {
			t.Errorf("%s does not reach the engine", field.Name)
		}
		if field.Tag.Get("json") != "-" && !reflect.DeepEqual(recordedOptions(&task.Task{Options: options}), given) {
			t.Errorf("%s is not recorded", field.Name)
		}
	}
}
