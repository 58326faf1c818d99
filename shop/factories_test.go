package shop_test

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

func twoSites(t *testing.T) (*shop.Shop, []byte) {
	t.Helper()
	s := new(shop.Shop)
	data, err := os.ReadFile("testdata/v1-factories.json")
	if err == nil {
		err = json.Unmarshal(data, s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s, data
}

func TestSplitFillsInWhatIsInherited(t *testing.T) {
	s, _ := twoSites(t)
	law := dist.MustParse
	want := []*shop.Shop{{
		Name: "North", HoldingCost: new(0.5), Laws: shop.Laws{Times: law("fixed"), Releases: law("normal:sd=1")},
		Customers: shop.Importance{Levels: 2},
		Stages:    []shop.Stage{{Name: "Cut"}}, Jobs: []shop.Job{{Name: "Gate", Operations: []shop.Operation{{Mean: 3}}}},
	}, {
		Name: "F2", HoldingCost: new(3.0), Laws: s.Laws, Customers: shop.Importance{Levels: 4},
		Stages: make([]shop.Stage, 2), Jobs: []shop.Job{{Name: "Gate", Operations: []shop.Operation{{Mean: 1}, {Mean: 2}}, Customer: 4}},
	}}
	if got := s.Split(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %+v", got[0], got[1])
	}
	if fresh, _ := twoSites(t); !reflect.DeepEqual(s, fresh) {
		t.Error("the shop was changed")
	}
	if alone := want[0].Split(); len(alone) != 1 || alone[0] != want[0] || want[0].FactoryName(0) != "North" {
		t.Errorf("a shop without factories gave %v", alone)
	}
}

func TestFactoriesInJSON(t *testing.T) {
	s, data := twoSites(t)
	check := schemaCheck(t)
	written, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	var back shop.Shop
	if err := json.Unmarshal(written, &back); err != nil || !reflect.DeepEqual(s, &back) || check(data) != nil || check(written) != nil {
		t.Errorf("%s: %v, and by the schema %v", written, err, check(written))
	}
	for with, want := range map[string]string{
		`"holding_cost": 0, "factories": [`:                          "given twice",
		`"stages": ["Cut"], "factories": [`:                          "stages or jobs of its own",
		`"jobs": [{"times": [1]}], "factories": [`:                   "stages or jobs of its own",
		`"factories": [null,`:                                        "factories[0]: found null",
		`"factories": [{},`:                                          `factory "F1": the shop has no jobs`,
		`"factories": [{"jobs": [{"times": [1]}], "factories": []},`: "factories[0].factories: unknown field",
	} {
		bad := []byte(strings.Replace(string(data), `"factories": [`, with, 1))
		if err := json.Unmarshal(bad, &back); err == nil || !strings.Contains(err.Error(), want) || check(bad) == nil {
			t.Errorf("%s: got %v, want %q; by the schema %v", with, err, want, check(bad))
		}
	}
}

func TestValidateNamesTheFactory(t *testing.T) {
	for want, spoil := range map[string]func(s *shop.Shop){
		"factory 2 is nil":                               func(s *shop.Shop) { s.Factories[1] = nil },
		`factory "Two sites": it has factories`:          func(s *shop.Shop) { s.Factories[1] = s },
		`factories 1 and 2 are both called "F2", one`:    func(s *shop.Shop) { s.Factories[0].Name = "F2" },
		`factory "North": the holding cost is 0`:         func(s *shop.Shop) { s.Factories[0].HoldingCost = new(0.0) },
		"the holding cost is NaN":                        func(s *shop.Shop) { s.HoldingCost = new(math.NaN()) },
		`factory "F2": job "Gate", stage "M1": uniform`:  func(s *shop.Shop) { s.Laws.Times = dist.MustParse("uniform:sd=1") },
		`factory "North": job "Gate": its customer leve`: func(s *shop.Shop) { s.Factories[0].Jobs[0].Customer = 3 },
	} {
		s, _ := twoSites(t)
		spoil(s)
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
