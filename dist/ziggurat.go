package dist

import (
	"math"
	"math/bits"
)

// stream is Wang Yi's wyrand generator. Fill seeds one from the caller's generator
// because this one stays in a register, where a call through rand.Source would cost
// as much as the rest of a draw.
type stream uint64

func (s stream) next() (stream, uint64) {
	s += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(s), uint64(s)^0xe7037ed1a0b428db)
	return s, high ^ low
}

// uniform draws from (0, 1), without its ends.
func (s stream) uniform() (stream, float64) {
	s, word := s.next()
	return s, (float64(int64(word>>12)) + 0.5) * 0x1p-52
}

const layers = 1024

// ziggurat covers a falling density with layers of equal area (Marsaglia and Tsang,
// 2000). Layer i is edge[i] wide and lies between height[i] and height[i+1], so a
// point left of edge[i+1] is under the curve. Layer 0 stands for the tail too.
type ziggurat struct{ edge, height [layers + 1]float64 }

// The tails start where the layers end exactly at the peak of the density.
const (
	normalTail      = 4.038849846109504
	exponentialTail = 9.256164544265543
)

var (
	normalLayers = newZiggurat(normalTail, math.Sqrt2*math.SqrtPi*normalCDF(-normalTail),
		func(x float64) float64 { return math.Exp(-x * x / 2) },
		func(y float64) float64 { return math.Sqrt(-2 * math.Log(y)) })
	exponentialLayers = newZiggurat(exponentialTail, math.Exp(-exponentialTail),
		func(x float64) float64 { return math.Exp(-x) },
		func(y float64) float64 { return -math.Log(y) })
)

func newZiggurat(tail, tailArea float64, density, inverse func(float64) float64) (z ziggurat) {
	area := tail*density(tail) + tailArea
	z.edge[0], z.edge[1], z.height[1] = area/density(tail), tail, density(tail)
	for i := 2; i < layers; i++ {
		z.height[i] = z.height[i-1] + area/z.edge[i-1]
		z.edge[i] = inverse(z.height[i])
	}
	z.height[layers] = 1
	return z
}

// under draws a height in the layer, and reports whether it is below the density.
func (z *ziggurat) under(s stream, layer uint64, density float64) (stream, bool) {
	s, u := s.uniform()
	return s, z.height[layer]+u*(z.height[layer+1]-z.height[layer]) < density
}

// normals fills dst with standard normal draws.
func (s stream) normals(dst []float64) stream {
	for i := 0; i < len(dst); {
		var word, layer uint64
		// No call in this loop, so that it keeps its registers.
		for ; i < len(dst); i++ {
			s, word = s.next()
			layer = word % layers
			x := float64(int64(word)>>11) * 0x1p-52 * normalLayers.edge[layer]
			dst[i] = x
			if math.Abs(x) >= normalLayers.edge[layer+1] {
				break
			}
		}
		if i == len(dst) {
			break
		}
		x, keep := dst[i], true
		if layer == 0 {
			var excess float64
			s, excess = s.normalExcess(normalTail)
			dst[i] = math.Copysign(normalTail+excess, x)
		} else {
			s, keep = normalLayers.under(s, layer, math.Exp(-x*x/2))
		}
		if keep {
			i++
		}
	}
	return s
}

// exponentials fills dst with exponential draws of mean 1.
func (s stream) exponentials(dst []float64) stream {
	for i := range dst {
		var word uint64
		s, word = s.next()
		layer := word % layers
		x := float64(int64(word>>11)) * 0x1p-53 * exponentialLayers.edge[layer]
		if x >= exponentialLayers.edge[layer+1] {
			s, x = s.exponentialEdge(layer, x)
		}
		dst[i] = x
	}
	return s
}

// exponentialEdge settles a point that may lie outside the curve.
func (s stream) exponentialEdge(layer uint64, x float64) (stream, float64) {
	if layer == 0 { // the tail is the same law, moved along
		s, x = s.exponential()
		return s, exponentialTail + x
	}
	s, keep := exponentialLayers.under(s, layer, math.Exp(-x))
	if keep {
		return s, x
	}
	return s.exponential()
}

func (s stream) exponential() (stream, float64) {
	var x [1]float64
	s = s.exponentials(x[:])
	return s, x[0]
}

// normalExcess draws Z − cut given Z > cut ≥ 0, by rejection from an exponential (Robert, 1995).
func (s stream) normalExcess(cut float64) (stream, float64) {
	rate := (cut + math.Sqrt(cut*cut+4)) / 2
	for {
		var e [2]float64
		s = s.exponentials(e[:])
		// cut + excess − rate, as rate − cut = 1/rate.
		if off := (e[0] - 1) / rate; off*off <= 2*e[1] {
			return s, e[0] / rate
		}
	}
}
