package kernel

import "math"

// These loops draw independent float64 values. Value i of a call comes from word i
// of SplitMix64 (Steele, Lea and Flood 2014) after the seed, so lanes share no state.
// The series are good to 12 digits or more. Every product is rounded before it is
// added, so all tiers and processors give the same bits.

// DrawBlock divides the length of every slice that the loops below get.
const DrawBlock = 128

const golden = 0x9e3779b97f4a7c15

func word(seed uint64, i int) uint64 {
	x := seed + uint64(i+1)*golden
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// horner is one step of Horner's rule.
func horner(sum, x, coefficient float64) float64 { return float64(sum*x) + coefficient }

// minusLog returns −ln u for u = (w|1)/2⁶⁴. All the bits count, so it reaches 44.4.
func minusLog(w uint64) float64 {
	const one, rootHalf, fraction = 0x3ff << 52, 0x3fe6a09e667f3bcd, 1<<52 - 1
	u := float64(float64(uint32(w>>32))*0x1p-32) + float64(float64(uint32(w)|1)*0x1p-64)
	// u = m/2^halvings with m from √½ to √2, and ln m = 2·artanh s.
	raised := math.Float64bits(u) + (one - rootHalf)
	m, halvings := math.Float64frombits(raised&fraction+rootHalf), float64(1023-int64(raised>>52))
	s := (m - 1) / (m + 1)
	x := s * s
	sum := horner(horner(horner(2.0/15, x, 2.0/13), x, 2.0/11), x, 2.0/9)
	sum = horner(horner(horner(horner(sum, x, 2.0/7), x, 2.0/5), x, 2.0/3), x, 2)
	return float64(halvings*math.Ln2) - float64(sum*s)
}

// exponentials fills dst with exponential draws of mean 1.
func exponentials(dst []float64, seed uint64) {
	for i := range dst {
		dst[i] = minusLog(word(seed, i))
	}
}

// normals fills dst with standard normal draws (Box and Muller 1958), which reach
// ±9.4. The two of a pair stand half a block apart.
func normals(dst []float64, seed uint64) {
	const half = DrawBlock / 2
	for first := 0; first < len(dst); first += DrawBlock {
		block := (*[DrawBlock]float64)(dst[first:])
		for i := range half {
			block[i] = math.Sqrt(8 * minusLog(word(seed, first+i)))
		}
		for i, diameter := range block[:half] {
			// The upper bits give half of an angle within ±π/2, and the lowest mirrors it.
			w := word(seed, first+half+i)
			angle := (math.Float64frombits(w>>12|0x3ff<<52) - 1.5) * (math.Pi / 2)
			x := angle * angle
			sum := horner(horner(horner(1.0/6227020800, x, -1.0/39916800), x, 1.0/362880), x, -1.0/5040)
			sine := horner(horner(horner(sum, x, 1.0/120), x, -1.0/6), x, 1) * angle
			square := float64(sine * sine)
			block[i] = math.Float64frombits(math.Float64bits((0.5-square)*diameter) ^ w<<63)
			block[half+i] = math.Sqrt(1-square) * (sine * diameter)
		}
	}
}

// lognormals replaces each normal score z by mean·exp(σ·(z − σ/2)), whose expected
// value is the mean. The power must be within ±700. Where σ is 0 it gives the mean itself.
func lognormals(scores, means, sigmas []float64) {
	// Adding this rounds to a whole number, and leaves that number in the low bits.
	const shift = 3 << 51
	for i, z := range scores {
		power := float64((z - float64(sigmas[i]*0.5)) * sigmas[i] * math.Log2E)
		rounded := power + shift
		x := (power - (rounded - shift)) * math.Ln2
		sum := horner(horner(horner(1.0/3628800, x, 1.0/362880), x, 1.0/40320), x, 1.0/5040)
		sum = horner(horner(horner(sum, x, 1.0/720), x, 1.0/120), x, 1.0/24)
		sum = horner(horner(horner(horner(sum, x, 1.0/6), x, 0.5), x, 1), x, 1)
		scores[i] = math.Float64frombits(math.Float64bits(sum)+math.Float64bits(rounded)<<52) * means[i]
	}
}
