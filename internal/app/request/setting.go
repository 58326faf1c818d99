package request

import (
	"strings"

	"github.com/flowcast/flowcast/shop"
)

// Setting is one entry of the table: a flag, a key of designs, and perhaps a field of the API.
type Setting struct {
	// Name is that of the flag and of the design's key.
	Name string
	// Help describes the flag. A word in back quotes names its value.
	Help string
	// Hidden leaves it out of lists, as the help of another setting describes it.
	Hidden bool
	Value

	// Field is its place in a request to the API, such as "options.front_size". A setting has none if the
	// server cannot bound what it costs. The server opens no file, so a Path needs a JSON target of its own.
	Field string
	// Most, if not 0, bounds the number or the length of the list that the API takes.
	Most float64

	// By says what a value may be limited to, as in North=Sat 8-12.
	By Scope
	// Repeats says that a value holds one item, so that a list takes several values.
	Repeats bool
	// Path says that the value names a file.
	Path bool
	// Clear, if set, empties the setting in one shop or factory.
	Clear func(*shop.Shop)

	// Given says that the request has a value for it.
	Given bool
}

// Scope is a part of a shop for which a setting can be given alone.
type Scope int

// The scopes.
const (
	WholeShop Scope = iota
	ByFactory
	ByStage
)

// Value says how a setting is read, and where it is kept.
type Value struct {
	// Parse reads the text of a flag or a design. Its errors give the mend, and the door adds the setting
	// and the text. It is nil for a setting that only the API has.
	Parse func(text string) error
	// JSON is what the API's field is decoded into. Without it the field holds texts for Parse.
	JSON any
	// Switch says that a flag needs no value, and then means true.
	Switch bool
}

// Set gives the setting a value in words. It adds to a list, and replaces anything else.
func (s *Setting) Set(text string) error {
	s.Given = true
	return s.Parse(text)
}

// Values turns the items of a design's list into values for Set. Items are joined by commas,
// but one that names its factory or stage begins a new value.
func (s *Setting) Values(items []string) (values []string) {
	for i, item := range items {
		if i == 0 || s.Repeats || s.Path || s.By != WholeShop && strings.Contains(item, "=") {
			values = append(values, item)
		} else {
			values[len(values)-1] += "," + item
		}
	}
	return values
}

// Parsed is a value that is checked as it is read.
func Parsed[T any](target *T, parse func(string) (T, error)) Value {
	return Value{JSON: target, Parse: func(text string) (err error) {
		*target, err = parse(strings.TrimSpace(text))
		return err
	}}
}

// extended is a list to which each value adds. Its parser sees the items so far.
func extended[T any](list *[]T, parse func([]T, string) ([]T, error)) Value {
	return Parsed(list, func(text string) ([]T, error) { return parse(*list, text) })
}

// verbatim is a text that is checked later.
func verbatim(target *string) Value {
	return Value{JSON: target, Parse: func(text string) error {
		*target = text
		return nil
	}}
}

// collected keeps each value for later, when the shop is known.
func collected(list *[]string) Value {
	return Value{Parse: func(text string) error {
		*list = append(*list, text)
		return nil
	}}
}

func switched(target *bool) Value {
	return Value{Parse: Parsed(target, parseBool).Parse, JSON: target, Switch: true}
}

// detected is a switch that stays nil unless it is given.
func detected(target **bool) Value {
	return Value{Parse: Parsed(target, optional(parseBool)).Parse, JSON: target, Switch: true}
}

// decodedInto gives the API a target of its own, where its field has another form than the text.
func (v Value) decodedInto(target any) Value {
	v.JSON = target
	return v
}

// asText makes the API's field hold the flag's text, or a list of such.
func (v Value) asText() Value { return v.decodedInto(nil) }
