package shop_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

// everyField is the shop of testdata/v1.json.
func everyField() *shop.Shop {
	law := dist.MustParse
	return &shop.Shop{
		Name: "Every field",
		Laws: shop.Laws{Times: law("lognormal:cv=0.25"), Setups: law("exponential"), Releases: law("normal:sd=1")},
		Stages: []shop.Stage{
			{Name: "Cut"},
			{Name: "Paint", Machines: 2, BusyUntil: []float64{0, 4.5}, Law: law("gamma:vmr=2"), Setups: &shop.Setups{
				Families: []string{"red", "white"}, Times: [][]float64{{0, 9}, {2, 0}}, First: []float64{1, 3}, NeedJob: true,
				Law: law("fixed"),
			}},
			{Setups: &shop.Setups{Times: [][]float64{{0, 5}, {6, 0}}}},
		},
		Jobs: []shop.Job{{
			Name: "Gate", Operations: []shop.Operation{{Mean: 3}, {Skip: true}, {Mean: 4, Law: law("uniform:cv=0.1")}},
			Release: 2, Due: new(-1.0), Weight: new(0.0), Family: "red", Customer: 2, Product: 1,
			Notes: map[string]string{"client": "Mill & Co"},
		}, {
			Operations: []shop.Operation{{}, {Mean: 5, Law: law("empirical:3,4,8")}, {Mean: 1.25}},
			Release:    8, ReleaseLaw: law("weibull:cv=0.5"), Family: "white",
		}},
		Customers: shop.Importance{Levels: 2, Penalties: [][]float64{{4, 5}, {2, 3}}},
		Products:  shop.Importance{Levels: 3},
	}
}

func schemaCheck(t *testing.T) func([]byte) error {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile("../docs/shop.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	return func(data []byte) error {
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
		if err != nil {
			return err
		}
		return schema.Validate(value)
	}
}

func version1(tb testing.TB) []byte {
	tb.Helper()
	data, err := os.ReadFile("testdata/v1.json")
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func TestVersion1StillReads(t *testing.T) {
	var s shop.Shop
	if err := json.Unmarshal(version1(t), &s); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(&s, everyField()) {
		t.Errorf("got %+v", s)
	}
	if err := schemaCheck(t)(version1(t)); err != nil {
		t.Error(err)
	}
}

func TestEmptyFactoriesAreNone(t *testing.T) {
	var s shop.Shop
	err := json.Unmarshal([]byte(`{"format": "flowcast-shop/1", "jobs": [{"times": [1]}], "factories": []}`), &s)
	if err != nil || s.Factories != nil {
		t.Errorf("got %#v, %v", s.Factories, err)
	}
}

func TestRoundTripLosesNothing(t *testing.T) {
	r, check := rand.New(rand.NewPCG(1, 2)), schemaCheck(t)
	s := everyField()
	for range 200 {
		data, err := json.Marshal(s)
		if err != nil {
			t.Fatal(err)
		}
		var back shop.Shop
		if err := json.Unmarshal(data, &back); err != nil || !reflect.DeepEqual(s, &back) {
			t.Fatalf("%s came back as %+v, %v", data, back, err)
		}
		if err := check(data); err != nil {
			t.Fatalf("%s: %v", data, err)
		}
		s = shoptest.Random(r, 1+r.IntN(6), 1+r.IntN(4), shoptest.RandomFeatures(r))
	}
}

func TestBadJSON(t *testing.T) {
	check := schemaCheck(t)
	for _, c := range []struct {
		old, with, want string
		beyondSchema    bool
	}{
		{`shop/1",`, `shop/2", "factories": [],`, "flowcast-shop/2 is newer than flowcast-shop/1", false},
		{`"format": "flowcast-shop/1",`, ``, "the format is not stated", false},
		{`"flowcast-shop/1"`, `1`, "not that of a shop", false},
		{`"due"`, `"Due"`, "jobs[0].Due: unknown field", false},
		{`"need_job": true`, `"need_job": 1`, "stages[1].setups.need_job: found 1: write true or false", false},
		{`[3, null`, `["3", null`, `jobs[0].times[0]: found the text "3"`, false},
		{`[3, null`, `[-3, null`, `job "Gate", stage "Cut": the time is negative`, false},
		{`[3, null`, `[3e999, null`, "a smaller number", false},
		{`[0, 9]`, `[0, null]`, "stages[1].setups.times[0][1]: found null", false},
		{`"machines": 2`, `"machines": 2.5`, "whole number", false},
		{`"mean": 4, `, ``, "jobs[0].times[2]: the time has no mean", false},
		{`"Mill & Co"`, `7`, "jobs[0].notes.client: found 7", false},
		{`"due": -1`, `"due": -1, "due": 2`, "jobs[0].due: the field is given twice", true},
		{`"exponential"`, `"exponental"`, `laws.setups: unknown law "exponental"`, true},
		{`{"law": "emp`, `{"mean": 4, "law": "emp`, "has the mean 5", true},
	} {
		data := bytes.Replace(version1(t), []byte(c.old), []byte(c.with), 1)
		s := shop.Shop{Name: "as it was"}
		if err := json.Unmarshal(data, &s); err == nil || !strings.Contains(err.Error(), c.want) || s.Name != "as it was" {
			t.Errorf("%s: got %v, want %q", c.with, err, c.want)
		}
		if !c.beyondSchema && check(data) == nil {
			t.Errorf("%s: the schema accepts it", c.with)
		}
	}
}

func FuzzUnmarshalJSON(f *testing.F) {
	f.Add(version1(f))
	f.Add([]byte(`{"format":"flowcast-shop/1","jobs":[{"times":[1,null]}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		var s, back shop.Shop
		if s.UnmarshalJSON(data) != nil || s.Jobs == nil {
			return
		}
		first, err := s.MarshalJSON()
		if err != nil {
			t.Fatal(err)
		}
		if err := back.UnmarshalJSON(first); err != nil {
			t.Fatal(err)
		}
		if second, _ := back.MarshalJSON(); !bytes.Equal(first, second) {
			t.Fatalf("%s became %s", first, second)
		}
	})
}
