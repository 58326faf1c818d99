package dist

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Draw returns one random time. For many, [Distribution.Fill] is faster.
func (d Distribution) Draw(r *rand.Rand) float64 {
	var x [1]float64
	d.Fill(x[:], r)
	return x[0]
}

// Fill fills dst with independent random times that keep their whole tails. The same
// state of r gives the same times, but not those of as many calls of Draw.
func (d Distribution) Fill(dst []float64, r *rand.Rand) {
	if d.family == fixed {
		for i := range dst {
			dst[i] = d.mean
		}
		return
	}
	s := stream(r.Uint64())
	// Most laws take two passes, and a piece of this size stays in the first-level cache.
	const piece = 1024
	for ; len(dst) > piece; dst = dst[piece:] {
		s = d.fill(dst[:piece], s)
	}
	d.fill(dst, s)
}

func (d *Distribution) fill(dst []float64, s stream) stream {
	mean, a, b, c := d.mean, d.a, d.b, d.c
	switch d.family {
	case fixed:
	case exponential:
		s = s.exponentials(dst)
		for i := range dst {
			dst[i] *= mean
		}
	case lognormal:
		s = s.normals(dst)
		scaledExp(dst, mean, a, b)
	case uniform:
		for i := range dst {
			var u float64
			s, u = s.uniform()
			dst[i] = mean * (a + b*u)
		}
	case triangular:
		// This mix of the lesser and greater of two uniforms is triangular, and needs no branch.
		for i := range dst {
			var u, v float64
			s, u = s.uniform()
			s, v = s.uniform()
			dst[i] = mean * (a + b*((1-c)*min(u, v)+c*max(u, v)))
		}
	case pert:
		s = s.betas(dst, 1+4*c, 5-4*c)
		for i, x := range dst {
			dst[i] = mean * (a + b*x)
		}
	case gamma:
		s = s.gammas(dst, a)
		for i, x := range dst {
			dst[i] = mean * (x / a)
		}
	case weibull:
		s = s.exponentials(dst)
		for i, x := range dst {
			dst[i] = mean * math.Exp(a*math.Log(x)+b)
		}
	case normal:
		s = s.excesses(dst, a)
		for i, x := range dst {
			dst[i] = mean * (b * x)
		}
	case empirical:
		times := *d.past
		for i := range dst {
			var word uint64
			s, word = s.next()
			pick, _ := bits.Mul64(word, uint64(len(times)))
			dst[i] = d.rescale(times[pick])
		}
	}
	return s
}

// excesses fills dst with draws of Z − cut, given Z > cut.
func (s stream) excesses(dst []float64, cut float64) stream {
	if cut >= 0 {
		for i := range dst {
			s, dst[i] = s.normalExcess(cut)
		}
		return s
	}
	for len(dst) > 0 {
		s = s.normals(dst)
		kept := 0
		for _, z := range dst {
			dst[kept] = z - cut
			if z > cut {
				kept++
			}
		}
		dst = dst[kept:]
	}
	return s
}

// gammas fills dst with gamma draws of scale 1 (Marsaglia and Tsang, 2000).
func (s stream) gammas(dst []float64, shape float64) stream {
	if shape < 1 {
		s = s.gammas(dst, shape+1)
		for i := range dst {
			var e float64
			s, e = s.exponential()
			dst[i] *= math.Exp(-e / shape)
		}
		return s
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for len(dst) > 0 {
		s = s.normals(dst)
		kept := 0
		for _, z := range dst {
			var u float64
			s, u = s.uniform()
			w := c * z
			if w > -1 && (u < 1-0.0331*(z*z)*(z*z) || math.Log(u) < 3*d*logRemainder(w)) {
				dst[kept] = d * (1 + w*(3+w*(3+w)))
				kept++
			}
		}
		dst = dst[kept:]
	}
	return s
}

// logRemainder is ln(1 + w) less the first three terms of its series. The usual
// form of the gamma test loses every digit for very narrow laws; this one does not.
func logRemainder(w float64) float64 {
	if math.Abs(w) < 1e-3 {
		return w * w * w * w * (-1.0/4 + w*(1.0/5-w/6))
	}
	return math.Log1p(w) - w*(1-w*(0.5-w/3))
}

// betas fills dst with G₁/(G₁ + G₂) for gamma draws of the two shapes.
func (s stream) betas(dst []float64, alpha, beta float64) stream {
	s = s.gammas(dst, alpha)
	var buffer [64]float64
	for len(dst) > 0 {
		others := buffer[:min(len(dst), len(buffer))]
		s = s.gammas(others, beta)
		for i, other := range others {
			dst[i] /= dst[i] + other
		}
		dst = dst[len(others):]
	}
	return s
}

const expSteps = 1024

// expTable holds the bits of 2^(j/expSteps).
var expTable = func() (table [expSteps]uint64) {
	for j := range table {
		table[j] = math.Float64bits(math.Exp2(float64(j) / expSteps))
	}
	return table
}()

// scaledExp replaces each x by scale·exp(a·x + b), where |a·x + b| < 700. It writes
// the power as 2^(k/expSteps) times a cubic in what is left, good to 12 digits or more.
func scaledExp(xs []float64, scale, a, b float64) {
	const (
		step = math.Ln2 / expSteps
		// Adding this rounds to a whole number, and leaves that number in the low bits.
		shift = 3 << 51
	)
	a, b = a/step, b/step
	for i, x := range xs {
		t := a*x + b
		rounded := t + shift
		k := math.Float64bits(rounded)
		rest := t - (rounded - shift)
		power := math.Float64frombits(expTable[k%expSteps] + k/expSteps<<52)
		xs[i] = scale * (power * (1 + rest*(step+rest*(step*step/2+rest*(step*step*step/6)))))
	}
}
