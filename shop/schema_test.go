package shop

import (
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
)

func TestSchemaAndSampleHaveEveryField(t *testing.T) {
	type object struct {
		Properties map[string]any
	}
	var schema struct {
		object
		Defs map[string]object `json:"$defs"`
	}
	data, err := os.ReadFile("../docs/shop.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &schema); err != nil {
		t.Fatal(err)
	}
	schema.Defs["shop"] = schema.object
	var sample []byte
	for _, name := range []string{"v1.json", "v1-factories.json", "v1-dates.json", "v1-machines.json"} {
		text, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		sample = append(sample, text...)
	}
	var walk func(reflect.Type)
	walk = func(typ reflect.Type) {
		for typ.Kind() == reflect.Pointer || typ.Kind() == reflect.Slice {
			typ = typ.Elem()
		}
		if typ == reflect.TypeFor[Operation]() {
			typ = reflect.TypeFor[storedTime]()
		}
		if typ.Kind() != reflect.Struct || typ == reflect.TypeFor[dist.Law]() {
			return
		}
		name := cmp.Or(map[string]string{"file": "shop", "Shop": "factory", "storedTime": "time"}[typ.Name()], problem.FieldOf(typ.Name()))
		members := storedFields(typ)
		fields := fieldNames(members)
		for i, field := range fields {
			if !strings.Contains(string(sample), `"`+field+`":`) {
				t.Errorf("no file in testdata uses %s.%s", name, field)
			}
			walk(typ.FieldByIndex(members[i].index).Type)
		}
		slices.Sort(fields)
		if listed := slices.Sorted(maps.Keys(schema.Defs[name].Properties)); !slices.Equal(listed, fields) {
			t.Errorf("%s: the schema has %v, the format %v", name, listed, fields)
		}
	}
	walk(reflect.TypeFor[file]())
}
