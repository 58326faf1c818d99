// Package saved holds what opening a saved result needs: its format, and the check of its dates.
//
// It does not import the solver, so that shopfile need not.
package saved

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// Format names the one format of results that there is.
const Format = "flowcast-result/1"

// CheckFormat refuses a file that is no result, or one of a later version.
func CheckFormat(format string) error {
	switch {
	case format == Format:
		return nil
	case strings.HasPrefix(format, "flowcast-result/"):
		return problem.New(problem.Unsupported, "format", "the format is %.40q, and this flowcast reads %s; update flowcast",
			format, Format)
	}
	return problem.New(problem.Unreadable, "format", `it is not a result, as it lacks "format": %q; save one with %s`,
		Format, problem.Setting{Field: "out", Argument: "plan.json", Command: "solve"})
}

// Damaged returns the problem of a result whose parts do not fit together.
func Damaged(format string, args ...any) error {
	return problem.New(problem.Damaged, "", "the result is damaged: %w; restore the file, or solve again", fmt.Errorf(format, args...))
}

// Undecoded is Damaged for an error of decoding the JSON.
func Undecoded(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return Damaged("%s: it cannot hold this %s", wrong.Field, wrong.Value)
	}
	return Damaged("%w", err)
}
