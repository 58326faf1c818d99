package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/problem"
)

// call is a request that a client sends as JSON. Its fields are those that the table of settings names.
type call struct {
	*request.Request
	file     file
	warnings []string
}

func newCall(groups ...request.Group) *call {
	c := new(call)
	c.Request = request.New(request.Door{
		Noun:             "field",
		Spell:            solveFields.spell,
		Warn:             func(text string) { c.warnings = append(c.warnings, c.file.label()+": "+text) },
		Load:             c.file.load,
		Limit:            checkShop,
		KeepOwnCalendars: true,
	}, groups...)
	c.Files = []string{"file"}
	c.Settings = append(slices.DeleteFunc(c.Settings, func(s *request.Setting) bool { return s.Field == "" }),
		&request.Setting{Field: "file.name", Value: request.Value{JSON: &c.file.name}},
		&request.Setting{Field: "file.text", Value: request.Value{JSON: &c.file.text}},
		&request.Setting{Field: "file.data", Value: request.Value{JSON: &c.file.data}},
	)
	return c
}

// decode reads the body. It refuses unknown fields, so that a slip in a name is not taken for a default.
func (c *call) decode(r *http.Request) error {
	var body struct{ File, Shop, Options map[string]json.RawMessage }
	if err := readJSON(r, &body); err != nil {
		return err
	}
	values := map[string]json.RawMessage{}
	for part, fields := range map[string]map[string]json.RawMessage{"file": body.File, "shop": body.Shop, "options": body.Options} {
		for name, value := range fields {
			values[part+"."+name] = value
		}
	}
	for _, field := range slices.Sorted(maps.Keys(values)) {
		i := slices.IndexFunc(c.Settings, func(s *request.Setting) bool { return strings.EqualFold(s.Field, field) })
		if i < 0 {
			return unreadable(`unknown field "` + field + `"`)
		}
		if err := set(c.Settings[i], values[field]); err != nil {
			return err
		}
	}
	return nil
}

// set takes null, 0, "" and an empty list for the default.
func set(s *request.Setting, value json.RawMessage) error {
	if s.JSON == nil {
		return setTexts(s, value)
	}
	if err := json.Unmarshal(value, s.JSON); err != nil {
		return wrongValue(s.Field, err)
	}
	target := reflect.ValueOf(s.JSON).Elem()
	isList := target.Kind() == reflect.Slice
	s.Given = !target.IsZero() && (!isList || target.Len() > 0)
	var number float64
	switch {
	case s.Most == 0:
	case isList:
		return tooLarge(target.Len(), int(s.Most), "items in "+s.Field)
	case json.Unmarshal(value, &number) == nil && (number < 0 || number > s.Most):
		return problem.New(problem.Invalid, s.Field, "%s is %.10g; give a number from 0 to %.10g, where 0 means the default",
			s.Field, number, s.Most)
	}
	return nil
}

// setTexts takes one text as the setting's flag does, or a list of such.
func setTexts(s *request.Setting, value json.RawMessage) error {
	if err := tooLarge(len(value), mostTextBytes, "bytes in "+s.Field); err != nil {
		return err
	}
	var one string
	var texts []string
	if json.Unmarshal(value, &one) != nil {
		if err := json.Unmarshal(value, &texts); err != nil {
			return wrongValue(s.Field, err)
		}
	} else if one != "" {
		texts = []string{one}
	}
	for _, text := range texts {
		if err := s.Set(text); err != nil {
			return problem.New("", s.Field, "%s %s: %w", s.Field, problem.Quote(text), err)
		}
	}
	return nil
}

func wrongValue(field string, err error) error {
	refusal := unreadable(field + ": " + problem.Word(err, solveFields.spell))
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		refusal = wrongType(field, e)
	}
	refusal.Field = field
	return refusal
}

// fields are the settings of a route, by which its messages are worded.
type fields []*request.Setting

var (
	solveFields = fields(request.New(request.Door{}, request.Solve).Settings)
	// readFields prefers the fields of the file, as such a request has no others.
	readFields = fields(request.New(request.Door{}, request.Reading, request.Solve).Settings)
)

// find returns the API's name for a problem's field, or "" if the API has none.
func (all fields) find(field string) string {
	name := problem.Setting{Field: field}.FlagName()
	switch name {
	case "sequence":
		return "sequences"
	case "plan", "lists":
		return "plans"
	}
	i := slices.IndexFunc(all, func(s *request.Setting) bool { return s.Field == field })
	if i < 0 {
		i = slices.IndexFunc(all, func(s *request.Setting) bool { return s.Name == name })
	}
	if i < 0 {
		return ""
	}
	return all[i].Field
}

func (all fields) spell(s problem.Setting) string {
	field := cmp.Or(all.find(s.Field), "the command line's setting "+s.FlagName())
	switch {
	case s.Value == "":
		return field
	case strings.Contains(s.Value, "="):
		return field + " (" + s.Value + ")"
	}
	return field + " = " + s.Value
}
