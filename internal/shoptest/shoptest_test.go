package shoptest

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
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
