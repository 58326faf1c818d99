// Package flowcast orders the jobs of a flow shop whose times are uncertain, and
// says how far the plan can be trusted.
//
// [Solve] searches for an order or a front of them, [Choose] picks again from a
// front, and [Evaluate] forecasts given orders. Package shop describes a shop,
// shopfile reads one from a file, dist gives the laws of its times, and objective
// names what to minimise.
package flowcast

import (
	"fmt"
	"runtime/debug"

	"github.com/flowcast/flowcast/internal/problem"
)

// ErrInput matches, through errors.Is, every error that the shop, the options, a
// sequence or a saved result is at fault for.
var ErrInput = problem.ErrInput

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error      { return e.error }

func refuse(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

const modulePath = "github.com/flowcast/flowcast"

// Version returns the version of this module as the Go tool recorded it, or
// "(devel)" where it recorded none.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if module.Path == modulePath && module.Version != "" {
				return module.Version
			}
		}
	}
	return "(devel)"
}
