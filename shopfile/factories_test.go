package shopfile_test

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/internal/shoptest/long"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

func TestFactoriesRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range long.Or(200, 60) {
		s := &shop.Shop{Laws: shop.Laws{Times: dist.MustParse("exponential")}, HoldingCost: new(2.5)}
		for range 1 + r.IntN(4) {
			features := shoptest.RandomFeatures(r)
			features.Parallel, features.Busy, features.Setups, features.Skips = false, false, false, false
			f := shoptest.Random(r, 1+r.IntN(4), 1+r.IntN(4), features)
			f.Customers, f.Products = shop.Importance{}, shop.Importance{}
			for k, n := range slices.Sorted(slices.Values(r.Perm(6)[:len(f.Stages)])) {
				f.Stages[k].Name = "S" + strconv.Itoa(n)
			}
			if r.IntN(2) == 0 {
				f.HoldingCost = new(0.125)
			}
			s.Factories = append(s.Factories, f)
		}
		for _, format := range []string{"csv", "json"} {
			back, err := roundTrip(t, s, format)
			if err != nil || sketch(back) != sketch(s) || format == "json" && !reflect.DeepEqual(back, s) {
				t.Fatalf("%s: %s came back as %+v, %v", format, sketch(s), back, err)
			}
		}
	}
}

func TestFactoriesThatAFormatCannotHold(t *testing.T) {
	const ab = `{"stages": ["A", "B"], "jobs": [{"times": [1, 2]}]}`
	for _, c := range []struct{ format, second, want string }{
		{"csv", `{"stages": ["B", "A"], "jobs": [{"times": [1, 2]}]}`, "different orders"},
		{"csv", `{"stages": ["A", "B"], "jobs": [{"times": [1, null]}]}`, `"B" of factory "F2", which no job visits`},
		{"csv", `{"stages": [{"machines": 2}], "jobs": [{"times": [1]}]}`, "parallel machines"},
		{"csv", `{"name": "F1 ", "jobs": [{"times": [1]}]}`, "would not read back"},
		{"taillard", ab, "factories"},
	} {
		src, err := decode(`{"format": "flowcast-shop/1", "factories": [` + ab + `,` + c.second + `]}`)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := roundTrip(t, src.Shop, c.format); err == nil || !strings.Contains(withFlags(err), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestJoin(t *testing.T) {
	var sources []*shopfile.Source
	for _, file := range [][2]string{
		{"a/north.csv", "Cut,Weld\n1,\n"},
		{"b/north.csv", "Cut\n2\n"},
		{"north-2.csv", "Cut\n3\n"},
		{"x.json", `{"format": "flowcast-shop/1", "laws": {"times": "exponential"},
			"factories": [{"jobs": [{"times": [4]}]}, {"name": "north", "jobs": [{"times": [5]}]}]}`},
		{"", "Cut\n6\n"},
	} {
		src, err := shopfile.Decode(strings.NewReader(file[1]), file[0], shopfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, src)
	}
	joined, err := shopfile.Join(sources...)
	if err != nil {
		t.Fatal(err)
	}
	const want = "[north: Cut | 1 1] [north-3: Cut | 1 2] [north-2: Cut | 1 3] [F1: M1 | 1 4 exponential] [north-4: " +
		"M1 | 1 5 exponential] [F6: Cut | 1 6]"
	if got := sketch(joined.Shop); got != want || joined.Shop.Validate() != nil || joined.Format != "csv, json" {
		t.Errorf("got %s as %s", got, joined.Format)
	}
	if len(joined.Warnings) != 1 || !strings.HasPrefix(joined.Warnings[0], `a/north.csv: column "Weld"`) {
		t.Errorf("got the warnings %q", joined.Warnings)
	}
	if sources[0].Shop.Name != "" || sources[3].Shop.Factories[1].Name != "north" {
		t.Error("a source was changed")
	}
	if alone, _ := shopfile.Join(sources[0]); alone != sources[0] {
		t.Error("one source was made a factory")
	}
	for _, bad := range [][]*shopfile.Source{nil, {sources[0], nil}, {sources[0], {Name: "empty"}}} {
		_, err := shopfile.Join(bad...)
		if _, ok := errors.AsType[*shopfile.Error](err); !ok {
			t.Errorf("%v: got %v", bad, err)
		}
	}
}
