package shop_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/shoptest"
	"github.com/flowcast/flowcast/shop"
)

func TestValidateNamesPlaceAndCause(t *testing.T) {
	narrow := dist.MustParse("uniform:sd=1") // needs a mean of √3 or more
	skipped := []shop.Operation{{Skip: true}, {Skip: true}, {Skip: true}}
	for want, spoil := range map[string]func(s *shop.Shop){
		"no jobs":   func(s *shop.Shop) { s.Jobs = nil },
		"no stages": func(s *shop.Shop) { s.Stages = nil },
		`jobs 1 and 2 are both called "Gate": rename`:   func(s *shop.Shop) { s.Jobs[1].Name = "Gate" },
		`both called "2", one of them by default`:       func(s *shop.Shop) { s.Jobs[0].Name = "2" },
		`stages 1 and 3 are both called "M3"`:           func(s *shop.Shop) { s.Stages[0].Name = "M3" },
		"not valid UTF-8":                               func(s *shop.Shop) { s.Jobs[0].Name = "\xff" },
		`job "2": it has 2 times for 3 stages`:          func(s *shop.Shop) { s.Jobs[1].Operations = s.Jobs[1].Operations[:2] },
		`job "Gate", stage "Cut": the time is negative`: func(s *shop.Shop) { s.Jobs[0].Operations[0].Mean = -1 },
		`job "2", stage "M3": the time is NaN`:          func(s *shop.Shop) { s.Jobs[1].Operations[2].Mean = math.NaN() },
		"use a larger unit":                             func(s *shop.Shop) { s.Jobs[1].Operations[2].Mean = 1e16 },
		"skips the stage but has a time":                func(s *shop.Shop) { s.Jobs[0].Operations[0].Skip = true },
		"skips every stage":                             func(s *shop.Shop) { s.Jobs[0].Operations = skipped },
		"the release time is +Inf":                      func(s *shop.Shop) { s.Jobs[0].Release = math.Inf(1) },
		"the due date is -Inf":                          func(s *shop.Shop) { s.Jobs[0].Due = new(math.Inf(-1)) },
		"the weight is negative":                        func(s *shop.Shop) { s.Jobs[0].Weight = new(-1.0) },
		`stage "Cut": it has -1 machines`:               func(s *shop.Shop) { s.Stages[0].Machines = -1 },
		"1000000000 machines":                           func(s *shop.Shop) { s.Stages[0].Machines = 1e9 },
		"2 machines start busy, but it has 1":           func(s *shop.Shop) { s.Stages[1].Machines = 0 },
		"machine 2 is busy is negative":                 func(s *shop.Shop) { s.Stages[1].BusyUntil[1] = -1 },
		"0 rows for 2 jobs":                             func(s *shop.Shop) { s.Stages[2].Setups.Times = nil },
		`1 setups after family "white"`:                 func(s *shop.Shop) { s.Stages[1].Setups.Times[1] = []float64{1} },
		`setup for job "2" after job "Gate" is NaN`:     func(s *shop.Shop) { s.Stages[2].Setups.Times[0][1] = math.NaN() },
		"0 first setups":                                func(s *shop.Shop) { s.Stages[1].Setups.First = []float64{} },
		`first setup for family "red" is negative`:      func(s *shop.Shop) { s.Stages[1].Setups.First[0] = -1 },
		`family "red" twice`:                            func(s *shop.Shop) { s.Stages[1].Setups.Families[1] = "red" },
		`job "2" is of the family "blue"`:               func(s *shop.Shop) { s.Jobs[1].Family = "blue" },
		`job "2" has none`:                              func(s *shop.Shop) { s.Jobs[1].Family = "" },
		`job "Gate": its product level is 4`:            func(s *shop.Shop) { s.Jobs[0].Product = 4 },
		"-1 product levels":                             func(s *shop.Shop) { s.Products.Levels = -1 },
		"2 rows for 5 levels":                           func(s *shop.Shop) { s.Customers.Levels = 0 },
		"level 2 has 1 penalties for 2 jobs":            func(s *shop.Shop) { s.Customers.Penalties[1] = []float64{1} },
		"level 1 at position 2 is negative":             func(s *shop.Shop) { s.Customers.Penalties[0][1] = -1 },
		`job "2", stage "M3": uniform:sd=1 is too wide`: func(s *shop.Shop) { s.Laws.Times = narrow },
		`job "Gate", stage "M3": uniform:sd=1`: func(s *shop.Shop) {
			s.Jobs[0].Operations[2] = shop.Operation{Mean: 1,
				Law: narrow}
		},
		`job "Gate", release: uniform:sd=1`:          func(s *shop.Shop) { s.Laws.Releases, s.Jobs[0].Release = narrow, 1 },
		`first setup for family "red": uniform:sd=1`: func(s *shop.Shop) { s.Stages[1].Setups.Law = narrow },
		"has the mean 5":                             func(s *shop.Shop) { s.Jobs[1].Operations[1].Mean = 4 },
	} {
		s := everyField()
		spoil(s)
		err := s.Validate()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if p, ok := problem.Of(err); !ok || p.Field == "" {
			t.Errorf("%v: it is no problem with a field", err)
		}
	}
	if (*shop.Shop)(nil).Validate() == nil {
		t.Error("a nil shop is valid")
	}
}

func TestValidateRefusesBadLawsThatNoTimeTakes(t *testing.T) {
	bad := dist.Lognormal(dist.CV(-1))
	for field, spoil := range map[string]func(s *shop.Shop){
		"laws.times":    func(s *shop.Shop) { s.Laws.Times = bad },
		"laws.setups":   func(s *shop.Shop) { s.Laws.Setups = bad },
		"laws.releases": func(s *shop.Shop) { s.Laws.Releases = bad },
		"stage.law":     func(s *shop.Shop) { s.Stages[0].Law = bad },
		"setups.law":    func(s *shop.Shop) { s.Stages[0].Setups.Law = bad },
		"job.release":   func(s *shop.Shop) { s.Jobs[0].ReleaseLaw = bad },
		"job.times":     func(s *shop.Shop) { s.Jobs[0].Operations[0].Law = bad },
	} {
		s := &shop.Shop{
			Stages: []shop.Stage{{Setups: &shop.Setups{Times: [][]float64{{0}}}}},
			Jobs:   []shop.Job{{Operations: []shop.Operation{{}}}},
		}
		spoil(s)
		if p, _ := problem.Of(s.Validate()); p.Field != field {
			t.Errorf("got the field %q, want %q", p.Field, field)
		}
	}
}

func BenchmarkValidateTwoMillionOperations(b *testing.B) {
	s := shoptest.Random(rand.New(rand.NewPCG(1, 2)), 10_000, 200, shoptest.Features{Skips: true})
	s.Laws.Times = dist.MustParse("weibull:sd=1")
	for b.Loop() {
		if err := s.Validate(); err != nil {
			b.Fatal(err)
		}
	}
}
