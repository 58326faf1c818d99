// Package request holds the one request that the command line, the server and designs build:
// how to read a shop, the edits to it, and the options.
//
// table.go describes each setting once. A door makes a [Request] of the groups that it takes,
// gives values to its [Setting]s, and calls [Request.Build].
package request

import (
	"io"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// StandardStream is the file name that stands for standard input or output.
const StandardStream = "-"

// Door is what a request needs from the place where it was made.
type Door struct {
	// Noun is what the door calls a setting, such as "flag".
	Noun string
	// Spell words a setting that a message names.
	Spell func(problem.Setting) string
	// Warn is given each warning as it arises.
	Warn func(string)
	// Note, if set, is told what past times change in the shop.
	Note func(string)
	// Stdin is the file called "-".
	Stdin io.Reader
	// Load, if set, reads the shop in place of opening its file.
	Load func(name string, o shopfile.Options) (*shopfile.Source, error)
	// Limit, if set, may refuse a shop as too large. It comes before the edits whose cost grows with the shop.
	Limit func(*shop.Shop) error
	// KeepOwnCalendars leaves a factory its own shifts and holidays when those of the whole shop are replaced.
	KeepOwnCalendars bool
}

// Request is filled in through its Settings.
type Request struct {
	Door
	// Settings are those that the door takes, in the order of its help.
	Settings []*Setting
	// Files name the shop. Several are a factory each.
	Files []string
	// Read says how to read them.
	Read shopfile.Options
	// Options lacks what comes from a file or depends on the shop, until Build adds that.
	Options flowcast.Options

	edits     edits
	history   pastTimes
	generator generate.Options

	// deadlineDate is read last, as the order of day and month may be given after it.
	deadlineDate string
	// plans are those to evaluate, in the order given.
	plans []givenPlan
	// freeze holds lists of jobs, which only the shop's names can settle.
	freeze []string
	// earlierResult and comparisonsFile name files.
	earlierResult, comparisonsFile string
}

// edits are what a request changes in the shop that its files hold. The settings in clear are
// emptied first. A calendarEdit has a verb of its own, and periods are added; breakdowns, busy, running and holdingCosts
// replace the value at the places that they name, and the others replace the shop's.
type edits struct {
	clear        []clearing
	holdingCosts []holdingCost
	// factory, if set, is the only one that is kept.
	factory  string
	machines []int

	clock            shop.Clock
	shifts, holidays []calendarEdit
	periods          []periodEdit

	correlation   *float64
	breakdowns    []stageBreakdowns
	busy, running []string

	laws shop.Laws
	// override makes the laws win over those of stages, jobs and operations.
	override bool
}

// Group lists settings that commands take together, each tied to its place in the request.
type Group func(*Request) []*Setting

// New returns an empty request.
func New(door Door, groups ...Group) *Request {
	r := &Request{Door: door, Options: flowcast.Options{Seed: 1}, generator: generate.Options{Seed: 1}}
	if r.Stdin == nil {
		r.Stdin = strings.NewReader("")
	}
	r.Settings = r.join(groups...)
	return r
}

func (r *Request) join(groups ...Group) (settings []*Setting) {
	for _, group := range groups {
		settings = append(settings, group(r)...)
	}
	return settings
}

// Find returns the first setting of that name, or nil if the request takes none.
func (r *Request) Find(name string) *Setting {
	if i := slices.IndexFunc(r.Settings, func(s *Setting) bool { return s.Name == name }); i >= 0 {
		return r.Settings[i]
	}
	return nil
}

func (r *Request) takes(name string) bool { return r.Find(name) != nil }

func (r *Request) given(name string) bool {
	return slices.ContainsFunc(r.Settings, func(s *Setting) bool { return s.Name == name && s.Given })
}

// Inputs lists the files that the request reads, which no output may overwrite.
func (r *Request) Inputs() []string {
	all := slices.Concat([]string{r.history.file, r.comparisonsFile, r.earlierResult}, r.Files, r.PlanFiles())
	for _, table := range r.Read.Tables {
		all = append(all, table.Name)
	}
	return all
}

// warn takes the arguments of [problem.Phrase].
func (r *Request) warn(format string, args ...any) {
	r.Warn(problem.Word(problem.Phrase(format, args...), r.Spell))
}

func (r *Request) note(format string, args ...any) {
	if r.Note != nil {
		r.Note(problem.Word(problem.Phrase(format, args...), r.Spell))
	}
}

// named stands for a setting in a message.
func named(name string) problem.Setting {
	return problem.Setting{Field: strings.ReplaceAll(name, "-", "_")}
}

// refuse returns a problem whose field is the first setting that it names.
func refuse(code problem.Code, format string, args ...any) error {
	return problem.New(code, "", format, args...)
}
