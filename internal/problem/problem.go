// Package problem describes bad input in a way that each door can word: a code, a
// place, the field at fault, and a message in which settings stand apart from the text.
package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ErrInput matches every Problem through errors.Is.
var ErrInput = errors.New("bad input")

// Code is the kind of a problem, for programs to tell them apart.
type Code string

// The codes.
const (
	// Invalid is a value that cannot be read, or is out of range.
	Invalid Code = "invalid"
	// Missing is something that is needed and not given.
	Missing Code = "missing"
	// Unknown is a name that stands for nothing.
	Unknown Code = "unknown"
	// Conflict is two things that cannot both hold.
	Conflict Code = "conflict"
	// Ambiguous is input with two likely readings.
	Ambiguous Code = "ambiguous"
	// Unsupported is a feature that the method or the format asked for cannot take.
	Unsupported Code = "unsupported"
	// Damaged is a saved file whose parts do not fit together.
	Damaged Code = "damaged"
	// Unreadable is a file that cannot be opened, or is of no kind that can be read.
	Unreadable Code = "unreadable"
	// OverLimit is input that is larger than flowcast takes.
	OverLimit Code = "over_limit"
	// Unused warns of input that has no part in the plan.
	Unused Code = "unused"
	// NotRestored warns of a plan or a setting that is left behind where a saved result is read as a shop.
	NotRestored Code = "not_restored"
)

// Problem is a fault of the input, or a warning about it.
type Problem struct {
	Code Code
	// Field names the setting or the field at fault as JSON does, such as "front_size". It may be empty.
	Field string
	// Place is zero unless the problem lies in a file.
	Place

	format string
	args   []any
}

// New returns a problem whose message gives the cause and the mend. The format and the arguments are
// those of fmt.Errorf. An argument that is a Setting is spelt by each door in its own way.
// An empty code or field is taken from the error that the format wraps with %w.
func New(code Code, field, format string, args ...any) error {
	if false {
		_ = fmt.Errorf(format, args...) // This makes go vet check the callers.
	}
	return &Problem{Code: code, Field: field, format: format, args: args}
}

// Phrase returns a part of a message that names settings, to be an argument of [New].
func Phrase(format string, args ...any) error { return New("", "", format, args...) }

// InField names the field in which err was found, and leaves its message as it is. For nil it returns nil.
func InField(field string, err error) error {
	if err == nil {
		return nil
	}
	return New("", field, "%w", err)
}

// Of gives the code, the field and the place of any error, each from the outermost problem in it that has one.
// The code is Invalid where none is given, and the field that of the first setting in the message.
// It reports false for an error that is no fault of the input.
func Of(err error) (Problem, bool) {
	if !errors.Is(err, ErrInput) {
		return Problem{}, false
	}
	found := Problem{format: "%w", args: []any{err}}
	visit(err, func(p *Problem) {
		found.Code = cmp.Or(found.Code, p.Code)
		found.Field = cmp.Or(found.Field, p.Field)
		found.Place = cmp.Or(found.Place, p.Place)
	})
	Word(err, func(s Setting) string {
		found.Field = cmp.Or(found.Field, s.Field)
		return ""
	})
	found.Code = cmp.Or(found.Code, Invalid)
	return found, true
}

// visit calls f for each problem in err, the outermost first.
func visit(err error, f func(*Problem)) {
	if p, ok := err.(*Problem); ok { //nolint:errorlint // Each link of the chain is visited in turn.
		f(p)
	}
	for _, cause := range causes(err) {
		visit(cause, f)
	}
}

func causes(err error) []error {
	switch err := err.(type) { //nolint:errorlint // Only this link's own causes are wanted.
	case interface{ Unwrap() error }:
		if cause := err.Unwrap(); cause != nil {
			return []error{cause}
		}
	case interface{ Unwrap() []error }:
		return err.Unwrap()
	}
	return nil
}

// Error returns the message as a Go program should see it.
func (p *Problem) Error() string { return p.word(Setting.String) }

// Is makes the problem match ErrInput.
func (p *Problem) Is(target error) bool { return target == ErrInput }

// Unwrap returns the errors among the arguments, if the format wraps any with %w.
func (p *Problem) Unwrap() (wrapped []error) {
	for _, arg := range p.args {
		if err, ok := arg.(error); ok && strings.Contains(p.format, "%w") {
			wrapped = append(wrapped, err)
		}
	}
	return wrapped
}

func (p *Problem) word(spell func(Setting) string) string {
	args := slices.Clone(p.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Setting:
			args[i] = spell(arg)
		case error:
			args[i] = errors.New(Word(arg, spell))
		}
	}
	return fmt.Errorf(p.format, args...).Error()
}

// Word returns the message of any error, with the settings that it names spelt by a door.
func Word(err error, spell func(Setting) string) string {
	if p, ok := err.(*Problem); ok { //nolint:errorlint // Each link of the chain is visited in turn.
		return p.word(spell)
	}
	text := err.Error()
	for _, cause := range causes(err) {
		text = strings.Replace(text, cause.Error(), Word(cause, spell), 1)
	}
	return text
}

// WordAll is [Word] for a list of warnings.
func WordAll(warnings []error, spell func(Setting) string) (texts []string) {
	for _, warning := range warnings {
		texts = append(texts, Word(warning, spell))
	}
	return texts
}
