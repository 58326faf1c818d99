package dist

import (
	"math"
	"testing"
)

func TestTopLayerHasTheAreaOfTheOthers(t *testing.T) {
	for _, z := range []*ziggurat{&normalLayers, &exponentialLayers} {
		base, top := z.edge[0]*z.height[1], z.edge[layers-1]*(1-z.height[layers-1])
		if !near(top/base, 1, 1e-8) {
			t.Errorf("the top layer is %v times the base", top/base)
		}
	}
}

// Few draws reach the tails and the edges of the layers, so these need many.
func TestZigguratsKeepTheirTails(t *testing.T) {
	const pieces, piece, width = 20_000, 1000, 0.25
	for name, c := range map[string]struct {
		fill     func(stream, []float64) stream
		survival func(float64) float64
	}{
		"normal":      {stream.normals, func(x float64) float64 { return 2 * normalCDF(-x) }},
		"exponential": {stream.exponentials, func(x float64) float64 { return math.Exp(-x) }},
	} {
		var counts [200]float64
		s, xs := stream(1), make([]float64, piece)
		for range pieces {
			s = c.fill(s, xs)
			for _, x := range xs {
				counts[int(math.Abs(x)/width)]++
			}
		}
		for i, got := range counts {
			from := float64(i) * width
			want := pieces * piece * (c.survival(from) - c.survival(from+width))
			if !near(got, want, 4*math.Sqrt(want)+1) {
				t.Errorf("%s: %v draws of size %v to %v, want %.0f", name, got, from, from+width, want)
			}
		}
	}
}

func TestScaledExp(t *testing.T) {
	for x := -300.0; x < 300; x += 0.0137 {
		got := []float64{x}
		scaledExp(got, 3, 2, -1)
		if want := 3 * math.Exp(2*x-1); !near(got[0]/want, 1, 1e-15*(4+math.Abs(x))) {
			t.Fatalf("at %v: %v, want %v", x, got[0], want)
		}
	}
}
