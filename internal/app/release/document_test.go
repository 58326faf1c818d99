package release

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// decode reads JSON. It reads a file of JSON lines, or a CSV table, as an array with an object for each line.
func decode(name, text string) (value any, err error) {
	switch filepath.Ext(name) {
	case ".csv":
		return decodeTable(text)
	case ".jsonl":
		text = "[" + strings.ReplaceAll(strings.TrimSpace(text), "\n", ",") + "]"
	}
	err = json.Unmarshal([]byte(text), &value)
	return value, err
}

// decodeTable leaves out empty cells.
func decodeTable(text string) (any, error) {
	lines, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).ReadAll()
	if err != nil || len(lines) == 0 {
		return nil, err
	}
	var rows []any
	for _, line := range lines[1:] {
		row := map[string]any{}
		for i, cell := range line {
			if number, err := strconv.ParseFloat(cell, 64); err == nil {
				row[lines[0][i]] = number
			} else if cell != "" {
				row[lines[0][i]] = cell
			}
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func member(path, key string) string { return strings.TrimPrefix(path+"."+key, ".") }

// walk visits each value inside a document with its path, such as plans[0].sequence.
func walk(path string, value any, visit func(path string, value any)) {
	if path != "" {
		visit(path, value)
	}
	switch value := value.(type) {
	case map[string]any:
		for key, part := range value {
			walk(member(path, key), part, visit)
		}
	case []any:
		for i, part := range value {
			walk(fmt.Sprintf("%s[%d]", path, i), part, visit)
		}
	}
}

var index = regexp.MustCompile(`\[\d+\]`)

// fieldAt gives the field that a path leads to, such as plans[].sequence.
func fieldAt(path string) string { return index.ReplaceAllString(path, "[]") }

func typeOf(value any) string {
	switch value := value.(type) {
	case map[string]any:
		return "object"
	case []any:
		return "array"
	case float64:
		return "number"
	case bool:
		return "boolean"
	case string:
		if _, err := time.Parse(time.RFC3339, value); err == nil {
			return "date-time"
		}
		return "string"
	}
	return "null"
}

func (f facts) addFields(subject string, document any) {
	walk("", document, func(path string, value any) { f.add(subject, fieldAt(path), typeOf(value)) })
}

// addValues notes the values at and below a field, and reports whether there are any.
// Objects are taken apart, so that they may gain fields.
func (f facts) addValues(subject string, document any, field string) bool {
	var noted []string
	walk("", document, func(path string, value any) {
		partOf := func(whole string) bool { return within(path, whole) }
		if within(fieldAt(path), field) && !holdsObject(value) && !slices.ContainsFunc(noted, partOf) {
			noted = append(noted, path)
			f.add(subject, path, show(value))
		}
	})
	return len(noted) > 0
}

func holdsObject(value any) bool {
	list, _ := value.([]any)
	return typeOf(value) == "object" || slices.ContainsFunc(list, holdsObject)
}

// show rounds numbers, whose last bits differ between processors.
func show(value any) string {
	switch value := value.(type) {
	case float64:
		return strconv.FormatFloat(value, 'g', 9, 64)
	case []any:
		var parts []string
		for _, part := range value {
			parts = append(parts, show(part))
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	text, _ := json.Marshal(value) // what was decoded can be encoded
	return string(text)
}

// losses lists what was in a document and is missing or different now. Objects may gain fields.
func losses(path string, was, now any) (lost []string) {
	changed := []string{fmt.Sprintf("%s was %.80s, and is %.80s", path, show(was), show(now))}
	if typeOf(was) != typeOf(now) {
		return changed
	}
	switch was := was.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(was)) {
			if part, ok := now.(map[string]any)[key]; ok {
				lost = append(lost, losses(member(path, key), was[key], part)...)
			} else {
				lost = append(lost, member(path, key)+" has gone")
			}
		}
	case []any:
		list := now.([]any)
		if len(list) != len(was) {
			return []string{fmt.Sprintf("%s had %d entries, and has %d", path, len(was), len(list))}
		}
		for i := range was {
			lost = append(lost, losses(fmt.Sprintf("%s[%d]", path, i), was[i], list[i])...)
		}
	case float64:
		if !(math.Abs(was-now.(float64)) <= 1e-12*math.Abs(was)) {
			return changed
		}
	default:
		if was != now {
			return changed
		}
	}
	return lost
}

func TestLossesAreFound(t *testing.T) {
	for _, c := range []struct{ name, was, now, want string }{
		{"a.json", `{"a": [{"b": 1}], "c": null}`, `{"a": [{"b": 1, "new": 2}], "c": null}`, ""},
		{"a.json", `{"a": [{"b": 0}]}`, `{"a": [{}]}`, "a[0].b has gone"},
		{"a.json", `{"a": [1, 2]}`, `{"a": [1]}`, "a had 2 entries, and has 1"},
		{"a.json", `{"a": 1}`, `{"a": 1.001}`, "a was 1, and is 1.001"},
		{"a.json", `{"a": 1}`, `{"a": "1"}`, `a was 1, and is "1"`},
		{"a.jsonl", "{}\n{\"id\": \"x\"}\n", "{}\n{\"id\": \"y\"}\n", `[1].id was "x", and is "y"`},
		{"a.csv", "job,end\nA,1\n", "\ufeffjob,new,end\nA,2,1\n", ""},
		{"a.csv", "job,end\nA,1\n", "job,finish\nA,1\n", "[0].end has gone"},
	} {
		was, errWas := decode(c.name, c.was)
		now, errNow := decode(c.name, c.now)
		if errWas != nil || errNow != nil {
			t.Fatal(errWas, errNow)
		}
		if got := strings.Join(losses("", was, now), "\n"); got != c.want {
			t.Errorf("from %s to %s: got %q, want %q", c.was, c.now, got, c.want)
		}
	}
}
