package shop

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
)

// maxEntries bounds a list, since three bytes of JSON can ask for a whole job.
const maxEntries = 1_000_000

// strictDecoder fills a shop from a stream of tokens. json.Unmarshal
// would take the last of a repeated field, read a null in a matrix as 0, and
// not say where an unknown field or a bad law is.
type strictDecoder struct {
	tokens *json.Decoder
}

// jsonError is a fault at a path such as jobs[2].times[0].
type jsonError struct {
	path   string
	offset int64
	err    error
}

func (e *jsonError) Error() string {
	if e.path == "" {
		return e.err.Error()
	}
	return strings.TrimPrefix(e.path, ".") + ": " + e.err.Error()
}

func (e *jsonError) Unwrap() error { return e.err }

// InputOffset lets a reader of files name the line.
func (e *jsonError) InputOffset() int64 { return e.offset }

func decodeStrictly(data []byte, into any) error {
	d := strictDecoder{json.NewDecoder(bytes.NewReader(data))}
	d.tokens.UseNumber()
	if err := d.next(reflect.ValueOf(into).Elem(), false); err != nil {
		e := d.within("", err)
		return problem.InField(strings.TrimPrefix(e.path, "."), e)
	}
	return nil
}

func (d *strictDecoder) within(step string, err error) *jsonError {
	e, ok := errors.AsType[*jsonError](err)
	if !ok {
		e = &jsonError{offset: d.tokens.InputOffset(), err: err}
	}
	e.path = step + e.path
	return e
}

// next reads one value into v. A null field is the same as one left out.
func (d *strictDecoder) next(v reflect.Value, isField bool) error {
	token, err := d.tokens.Token()
	if err != nil || token == nil && isField {
		return err
	}
	return d.value(token, v)
}

func (d *strictDecoder) value(token json.Token, v reflect.Value) error {
	switch into := v.Addr().Interface().(type) {
	case *Operation:
		return d.time(token, into)
	case *dist.Law:
		text, ok := token.(string)
		if !ok {
			return mismatch(token, `a law in quotes, such as "lognormal:cv=0.25"`)
		}
		return into.UnmarshalText([]byte(text))
	case *Stage:
		if name, ok := token.(string); ok {
			into.Name = name
			return nil
		}
	case *Machine:
		if name, ok := token.(string); ok {
			into.Name = name
			return nil
		}
	case *Step:
		return d.step(token, into)
	case *MachineTime:
		return d.machineTime(token, into)
	case *string:
		return assign(token, into, "text in quotes")
	case *Date:
		return assign(token, (*string)(into), `a date in quotes, such as "2027-03-01T08:00"`)
	case *bool:
		return assign(token, into, "true or false")
	case *float64:
		return number(token, into)
	case *int:
		var x float64
		if number(token, &x) != nil || x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
			return mismatch(token, "a small whole number")
		}
		*into = int(x)
		return nil
	case *map[string]string:
		return d.notes(token, into)
	}
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		return d.value(token, v.Elem())
	}
	if v.Kind() == reflect.Slice {
		return d.list(token, v)
	}
	return d.fields(token, v)
}

func (d *strictDecoder) list(token json.Token, v reflect.Value) error {
	if token != json.Delim('[') {
		return mismatch(token, "a list in [ ]")
	}
	v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	for i := 0; d.tokens.More(); i++ {
		if i == maxEntries {
			return problem.New(problem.OverLimit, "", "the list is longer than the limit of %d entries: split the shop", maxEntries)
		}
		v.Grow(1)
		v.SetLen(i + 1)
		if err := d.next(v.Index(i), false); err != nil {
			return d.within("["+strconv.Itoa(i)+"]", err)
		}
	}
	_, err := d.tokens.Token()
	return err
}

func (d *strictDecoder) fields(token json.Token, v reflect.Value) error {
	fields := storedFields(v.Type())
	return d.object(token, func(key string) error {
		i := slices.IndexFunc(fields, func(f storedField) bool { return f.name == key })
		if i < 0 {
			return problem.New(problem.Unknown, "", "unknown field: remove it, or use one of %s", strings.Join(fieldNames(fields), ", "))
		}
		job, isRelease := fields[i].releaseOf(v)
		if !isRelease {
			return d.next(v.FieldByIndex(fields[i].index), true)
		}
		var release Operation
		err := d.next(reflect.ValueOf(&release).Elem(), true)
		job.Release, job.ReleaseLaw = release.Mean, release.Law
		return err
	})
}

func fieldNames(fields []storedField) (names []string) {
	for _, f := range fields {
		names = append(names, f.name)
	}
	return names
}

func (d *strictDecoder) notes(token json.Token, into *map[string]string) error {
	*into = map[string]string{}
	return d.object(token, func(key string) error {
		var text string
		err := d.next(reflect.ValueOf(&text).Elem(), false)
		(*into)[key] = text
		return err
	})
}

func (d *strictDecoder) object(token json.Token, read func(key string) error) error {
	if token != json.Delim('{') {
		return mismatch(token, "an object in { }")
	}
	seen := map[string]bool{}
	for d.tokens.More() {
		token, err := d.tokens.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		if seen[key] {
			err = problem.New(problem.Conflict, "", "the field is given twice: remove one")
		} else {
			err = read(key)
		}
		if err != nil {
			return d.within(fmt.Sprintf(".%.60s", key), err)
		}
		seen[key] = true
	}
	_, err := d.tokens.Token()
	return err
}

func assign[T any](token json.Token, into *T, want string) error {
	value, ok := token.(T)
	if !ok {
		return mismatch(token, want)
	}
	*into = value
	return nil
}

func number(token json.Token, into *float64) error {
	text, ok := token.(json.Number)
	if !ok {
		return mismatch(token, "a number")
	}
	x, err := text.Float64()
	if err != nil {
		return mismatch(token, "a smaller number")
	}
	*into = x
	return nil
}

func mismatch(token json.Token, want string) error {
	found := fmt.Sprintf("%.60s", fmt.Sprint(token))
	switch token {
	case nil:
		found = "null"
	case json.Delim('['):
		found = "a list"
	case json.Delim('{'):
		found = "an object"
	}
	if _, ok := token.(string); ok {
		found = "the text " + strconv.Quote(found)
	}
	return problem.New(problem.Invalid, "", "found %s: write %s", found, want)
}
