package shoptest

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
)

func TestShopsAreValidAndWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		f := RandomFeatures(r)
		s := Random(r, 1+r.IntN(8), 1+r.IntN(5), f)
		if err := s.Validate(); err != nil {
			t.Fatalf("%+v: %v", f, err)
		}
		for _, job := range s.Jobs {
			for _, op := range job.Operations {
				if !f.Decimals && op.Mean != math.Round(op.Mean) || op.Mean > 99 || op.Mean < 1 && !op.Skip && !f.Zeros {
					t.Fatalf("%+v: time %v under %v", f, op.Mean, op.Law)
				}
			}
		}
	}
}

func TestFeaturesShowOnlyWhenAsked(t *testing.T) {
	text := func(f Features) string {
		data, err := json.Marshal(Random(rand.New(rand.NewPCG(1, 2)), 20, 6, f))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for mark, f := range map[string]Features{
		"machines": {Parallel: true}, "null": {Skips: true}, ",0,": {Zeros: true}, "release": {Releases: true},
		"busy_until": {Busy: true}, "due": {Due: true}, "weight": {Weights: true}, "setups": {Setups: true},
		"need_job": {Setups: true, NeedJob: true}, "customer": {Levels: true}, "law": {Laws: true}, ".": {Decimals: true},
	} {
		if !strings.Contains(text(f), mark) || strings.Contains(text(Features{}), mark) {
			t.Errorf("%q does not follow %+v", mark, f)
		}
	}
}

func TestRealShopsAreValidAndVariedAndHaveLists(t *testing.T) {
	const shops = 500
	r, having := rand.New(rand.NewPCG(16, 1)), map[model.Features]int{}
	for i := range shops {
		s := Real(r, Disturb(r, Random(r, 1+r.IntN(8), 1+r.IntN(5), RandomFeatures(r))))
		if err := s.Validate(); err != nil {
			t.Fatalf("shop %d: %v", i, err)
		}
		m := model.New(s)
		if err := m.CheckLists(Lists(r, m, 10)); err != nil {
			t.Fatalf("shop %d: %v", i, err)
		}
		for f := model.Features(1); f <= model.RealShop; f <<= 1 {
			having[f&m.Uses]++
		}
	}
	for f := model.Features(1); f <= model.RealShop; f <<= 1 {
		if f.Has(model.RealShop) && (having[f] < shops/10 || having[f] > shops*3/4) {
			t.Errorf("%d of %d shops have %v", having[f], shops, f)
		}
	}
}
