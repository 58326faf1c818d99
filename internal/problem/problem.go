// Package problem describes bad input in a way that each door can word: a code, a
// place, the field at fault, and a message in which settings stand apart from the text.
package problem

import (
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
)

// Problem is a fault of the input, or a warning about it.
type Problem struct {
	Code Code
	// Field names the setting or the field at fault as JSON does, such as "front_size". It may be empty.
	Field string

	format string
	args   []any
}

// New returns a problem whose message gives the cause and the mend. The format and the arguments are
// those of fmt.Errorf. An argument that is a Setting is spelt by each door in its own way.
func New(code Code, field, format string, args ...any) error {
	if false {
		_ = fmt.Errorf(format, args...) // This makes go vet check the callers.
	}
	return &Problem{Code: code, Field: field, format: format, args: args}
}

// Error returns the message as a Go program should see it.
func (p *Problem) Error() string { return p.word(Setting.String) }

// Is makes the problem match ErrInput.
func (p *Problem) Is(target error) bool { return target == ErrInput }

// Unwrap returns the errors among the arguments.
func (p *Problem) Unwrap() (causes []error) {
	for _, arg := range p.args {
		if err, ok := arg.(error); ok {
			causes = append(causes, err)
		}
	}
	return causes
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
	text := err.Error()
	var causes []error
	switch err := err.(type) { //nolint:errorlint // Each link of the chain is visited in turn.
	case *Problem:
		return err.word(spell)
	case interface{ Unwrap() error }:
		causes = []error{err.Unwrap()}
	case interface{ Unwrap() []error }:
		causes = err.Unwrap()
	}
	for _, cause := range causes {
		if cause != nil {
			text = strings.Replace(text, cause.Error(), Word(cause, spell), 1)
		}
	}
	return text
}
