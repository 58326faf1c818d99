package shop

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
)

const (
	formatPrefix  = "flowcast-shop/"
	formatVersion = 1
)

var format = formatPrefix + strconv.Itoa(formatVersion)

// file is the outermost object of the format, which docs/shop.schema.json describes.
// Only it has factories, as they do not nest.
type file struct {
	Schema string `stored:"$schema"`
	Format string
	Shop
	Factories []*Shop
}

// storedTime is an operation or a release. It is stored as null, a number or an object.
type storedTime struct {
	Mean *float64
	Law  dist.Law
}

// storedField is a field of the shop's types as the format has it. Every field is stored, under its name in snake
// case, unless it is empty. The tag "stored" gives another name, or "-" for a field that is stored elsewhere,
// and ",always" writes an empty one too. Tags for encoding/json would change how a lone Job is marshalled.
type storedField struct {
	name   string
	index  []int
	always bool
}

// shopOrder is the order in which a shop's own fields are written. Any other comes after them.
var shopOrder = strings.Fields("$schema format name holding_cost clock calendar correlation laws stages jobs customers products")

var fieldsByType sync.Map

// storedFields lists the fields of a struct, with those that it embeds.
func storedFields(t reflect.Type) []storedField {
	if known, ok := fieldsByType.Load(t); ok {
		return known.([]storedField)
	}
	var fields []storedField
	for _, f := range reflect.VisibleFields(t) {
		name, always := strings.CutSuffix(f.Tag.Get("stored"), ",always")
		if !f.Anonymous && name != "-" {
			fields = append(fields, storedField{cmp.Or(name, problem.FieldOf(f.Name)), f.Index, always})
		}
	}
	if t == reflect.TypeFor[file]() || t == reflect.TypeFor[Shop]() {
		rank := func(f storedField) int { return slices.Index(slices.Concat(shopOrder, []string{f.name}), f.name) }
		slices.SortStableFunc(fields, func(a, b storedField) int { return rank(a) - rank(b) })
	}
	fieldsByType.Store(t, fields)
	return fields
}

// releaseOf returns v as a job if the field is its release, which is stored with its law as an operation is.
func (f storedField) releaseOf(v reflect.Value) (*Job, bool) {
	if f.name != "release" {
		return nil, false
	}
	job, ok := v.Addr().Interface().(*Job)
	return job, ok
}

// isOnlyTimeOf says that v is a step without machines, and the field its mean, which is then stored even if it is 0.
func (f storedField) isOnlyTimeOf(v reflect.Value) bool {
	step, ok := v.Addr().Interface().(*Step)
	return ok && f.name == "mean" && step.Machines == nil
}

// MarshalJSON writes the format flowcast-shop/1, which holds all of a valid
// shop. It refuses a shop that is not valid.
func (s Shop) MarshalJSON() ([]byte, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	e := new(encoder)
	e.plain = json.NewEncoder(&e.Buffer)
	e.plain.SetEscapeHTML(false)
	e.value(reflect.ValueOf(&file{Format: format, Shop: s, Factories: s.Factories}))
	if e.err != nil {
		return nil, problem.New(problem.Invalid, "", "%w", e.err)
	}
	return e.Bytes(), nil
}

// encoder writes the stored fields, and keeps its first error.
type encoder struct {
	bytes.Buffer
	// plain writes the values that hold no struct of the shop.
	plain *json.Encoder
	err   error
}

func (e *encoder) value(v reflect.Value) {
	v = reflect.Indirect(v)
	switch {
	case v.Type() == reflect.TypeFor[Operation]():
		e.time(v.Addr().Interface().(*Operation))
	case v.Kind() == reflect.Struct && v.Type() != reflect.TypeFor[dist.Law]():
		e.object(v)
	case v.Kind() == reflect.Slice && slices.Contains([]reflect.Kind{reflect.Struct, reflect.Pointer}, v.Type().Elem().Kind()):
		e.WriteByte('[')
		for i := range v.Len() {
			e.separate('[')
			e.value(v.Index(i))
		}
		e.WriteByte(']')
	default:
		e.leaf(v.Interface())
	}
}

func (e *encoder) leaf(value any) {
	e.err = cmp.Or(e.err, e.plain.Encode(value))
	e.Truncate(e.Len() - 1) // the end of the line
}

// separate writes a comma, unless the list or the object has just been opened.
func (e *encoder) separate(opening byte) {
	if e.Bytes()[e.Len()-1] != opening {
		e.WriteByte(',')
	}
}

func (e *encoder) object(v reflect.Value) {
	e.WriteByte('{')
	for _, f := range storedFields(v.Type()) {
		field := v.FieldByIndex(f.index)
		if job, ok := f.releaseOf(v); ok {
			field = reflect.ValueOf(&Operation{Mean: job.Release, Law: job.ReleaseLaw}).Elem()
		}
		empty := field.IsZero() || (field.Kind() == reflect.Slice || field.Kind() == reflect.Map) && field.Len() == 0
		if !empty || f.always || f.isOnlyTimeOf(v) {
			e.separate('{')
			e.WriteString(`"` + f.name + `":`)
			e.value(field)
		}
	}
	e.WriteByte('}')
}

// time writes the shortest of the three forms.
func (e *encoder) time(op *Operation) {
	switch own, hasMean := op.Law.Mean(); {
	case op.Skip:
		e.WriteString("null")
	case op.Law.IsZero():
		e.leaf(&op.Mean)
	case hasMean && own == op.Mean:
		e.value(reflect.ValueOf(&storedTime{Law: op.Law}))
	default:
		e.value(reflect.ValueOf(&storedTime{&op.Mean, op.Law}))
	}
}

// UnmarshalJSON reads the format flowcast-shop/1. It refuses other versions,
// unknown or repeated fields and a shop that is not valid, and then leaves s
// as it was.
func (s *Shop) UnmarshalJSON(data []byte) error {
	if string(bytes.TrimSpace(data)) == "null" {
		return nil
	}
	if err := checkFormat(data); err != nil {
		return err
	}
	var in file
	if err := decodeStrictly(data, &in); err != nil {
		return err
	}
	if len(in.Factories) > 0 {
		in.Shop.Factories = in.Factories
	}
	if err := in.addStages(); err != nil {
		return err
	}
	for i, f := range in.Factories {
		if err := f.addStages(); err != nil {
			return fmt.Errorf("factory %q: %w", in.FactoryName(i), err)
		}
	}
	if err := in.Validate(); err != nil {
		return err
	}
	*s = in.Shop
	return nil
}

// addStages gives a file that lists no stages one for each time of its first job.
func (s *Shop) addStages() error {
	if s.Stages != nil || len(s.Jobs) == 0 {
		return nil
	}
	if j := slices.IndexFunc(s.Jobs, func(job Job) bool { return job.Route != nil }); j >= 0 {
		return problem.New(problem.Missing, "stages",
			`job %q has a route, but there is no list of stages: name them all, as in "stages": ["Cut", "Paint"]`, s.JobName(j))
	}
	s.Stages = make([]Stage, len(s.Jobs[0].Operations))
	return nil
}

// checkFormat runs first, so that a later version is not reported as an unknown field.
func checkFormat(data []byte) error {
	var head struct {
		Format any `json:"format"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		if _, ok := errors.AsType[*json.UnmarshalTypeError](err); !ok {
			return problem.New(problem.Damaged, "", "%w", err)
		}
	}
	text, _ := head.Format.(string)
	number, ours := strings.CutPrefix(text, formatPrefix)
	version, _ := strconv.Atoi(number)
	switch {
	case text == format:
		return nil
	case head.Format == nil:
		return problem.New(problem.Missing, "format", `the format is not stated: a shop is an object that begins {"format": %q`, format)
	case ours && version > formatVersion:
		return problem.New(problem.Unsupported, "format",
			"the format %s is newer than %s, which this flowcast reads: update flowcast", text, format)
	}
	return problem.New(problem.Invalid, "format", "the format %.60q is not that of a shop: write %q", fmt.Sprint(head.Format), format)
}
