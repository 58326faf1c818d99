// Package flowcast orders the jobs of a flow shop whose times are uncertain, and
// says how far the plan can be trusted.
//
// [Solve] searches for a plan or a front of them, [Choose] picks again from a
// front, and [Evaluate] forecasts given ones. Package shop describes a shop,
// shopfile reads one from a file, dist gives the laws of its times, history fits them
// to past times, objective names what to minimise, and report writes a result.
package flowcast

import (
	"runtime/debug"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// ErrInput matches, through errors.Is, every error that the shop, the options, a
// sequence or a saved result is at fault for.
var ErrInput = problem.ErrInput

// Problem says what is wrong with the input, for a program to act on. The error's text gives the cause and the mend.
type Problem struct {
	// Code is the kind of problem: invalid, missing, unknown, conflict, ambiguous, unsupported,
	// damaged, unreadable or over_limit; for a warning also unused or not_restored. More may be added.
	Code string
	// Field names the option or the field at fault as JSON does, such as "front_size". It may be empty.
	Field string
	// File, Sheet, Row and Column give the place in a file, as far as it is known. Rows count from 1.
	File, Sheet string
	Row         int
	Column      string
}

// ProblemOf describes an error of any package of this module that matches [ErrInput], and returns false for any other.
func ProblemOf(err error) (Problem, bool) {
	p, ok := problem.Of(err)
	return Problem{Code: string(p.Code), Field: p.Field, File: p.File, Sheet: p.Sheet, Row: p.Row, Column: p.Column}, ok
}

// archivedCommit is filled in by git archive, for a copy of the source without its history; see .gitattributes.
const archivedCommit = "$Format:%H$"

const modulePath = "github.com/flowcast/flowcast"

// Version returns the version of this module as the Go tool recorded it, which names the commit
// unless that is tagged. It is "(devel)" where neither is known.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if module.Path == modulePath && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	if !strings.HasPrefix(archivedCommit, "$") {
		return archivedCommit
	}
	return "(devel)"
}
