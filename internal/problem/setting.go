package problem

import "strings"

// Setting names, in a message, a setting that would mend the problem.
type Setting struct {
	// Field is its name in JSON, such as "header_row".
	Field string
	// Value is what to give it. It may be empty.
	Value string
}

// String spells the setting for a Go program.
func (s Setting) String() string {
	return strings.TrimSuffix("the setting "+s.Field+" = "+s.Value, " = ")
}

// Flag spells the setting for the command line.
func (s Setting) Flag() string {
	return strings.TrimSuffix("--"+strings.ReplaceAll(s.Field, "_", "-")+" "+s.Value, " ")
}
