package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDrawsMatchPortable(t *testing.T) {
	sameAsPortable(t, func(tr *trial, set *Set) any {
		n := DrawBlock * tr.size(0, 3, 20)
		set.Exponentials(guarded(tr, n, tr.Float64), tr.Uint64())
		scores := guarded(tr, n, tr.Float64)
		set.Normals(scores, tr.Uint64())
		set.Normals(guarded(tr, n, tr.Float64), tr.Uint64())
		sigmas := guarded(tr, n, func() float64 { return oneOf(tr, 0, 1e-9, 1, 26) * tr.Float64() })
		set.Lognormals(scores, guarded(tr, n, func() float64 { return oneOf(tr, 0, 1e-300, 99, 1e300) * tr.Float64() }), sigmas)
		return nil
	})
}

// seedFor returns the seed whose first word is w.
func seedFor(w uint64) uint64 {
	w = (w ^ w>>31 ^ w>>62) * 0x319642b2d24d8ec3
	w = (w ^ w>>27 ^ w>>54) * 0x96de1b173f119089
	return w ^ w>>30 ^ w>>60 - golden
}

// Words of every size reach tails that no sample could.
func TestDrawsFollowTheirFormulasToTheEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	words := []uint64{0, 1, 1 << 32, 1<<32 - 1, 1 << 63, math.MaxUint64}
	for i := range 6400 {
		words = append(words, random.Uint64()>>(i%64))
	}
	got, means, sigmas := make([]float64, DrawBlock), make([]float64, DrawBlock), make([]float64, DrawBlock)
	for _, set := range Tiers() {
		for _, w := range words {
			check := func(what string, got, want, size float64) {
				if !(math.Abs(got-want) <= 1e-12*size) {
					t.Fatalf("%s, word %#x: the %s is %v, want %v", set.Name, w, what, got, want)
				}
			}
			seed, want := seedFor(w), -math.Log(float64(w|1)*0x1p-64)
			set.Exponentials(got, seed)
			check("exponential", got[0], want, want)

			turn := word(seed, DrawBlock/2)
			radius, angle := math.Sqrt(2*want), math.Pi*(float64(turn>>12)*0x1p-52-0.5)
			set.Normals(got, seed)
			check("first normal", got[0], radius*math.Cos(angle)*(1-2*float64(turn&1)), radius)
			check("second normal", got[DrawBlock/2], radius*math.Sin(angle), radius)

			means[0], means[1], sigmas[0] = 7, 0.1, math.Pow(26, 2*random.Float64()-1)
			want = 7 * math.Exp(sigmas[0]*(got[0]-sigmas[0]/2))
			set.Lognormals(got, means, sigmas)
			check("lognormal", got[0], want, want)
			check("fixed time", got[1], 0.1, 0)
		}
	}
}

func TestExactLoopsMatchPortable(t *testing.T) {
	sameAsPortable(t, func(tr *trial, set *Set) any {
		time := func() float64 { return oneOf(tr, 0, 1, 100*tr.Float64(), tr.ExpFloat64()) }
		exacts := func(n int) []Exact {
			return guarded(tr, n, func() (e Exact) {
				for l := range e {
					e[l] = time()
				}
				return e
			})
		}
		n := 2 * tr.size(0, 9, 100)
		set.Transpose(exacts(n), guarded(tr, n*ExactLanes, time))
		jobs, stages := tr.size(1, 12, 40), tr.size(1, 6, 30)
		set.Pass(exacts(stages), exacts(stages), exacts(jobs*stages), exacts(jobs), exacts(jobs), tr.indexes(tr.IntN(jobs+1), jobs))
		return nil
	})
}

func TestKeyLoopsMatchPortable(t *testing.T) {
	sameAsPortable(t, func(tr *trial, set *Set) any {
		n := tr.size(0, 20, 300)
		keys, positionBits := randomKeys(tr, n, oneOf[uint32](tr, 3, 1<<32-1))
		set.Unpack(vecs(tr, n, ^uint32(0)), keys, positionBits)
		set.Stamp(shifted(tr, n, 1<<32-1, positionBits))
		return nil
	})
}

func BenchmarkDraws(b *testing.B) {
	const n = 1024
	times, means, sigmas := MakeFloats(n), MakeFloats(n), MakeFloats(n)
	for i := range n {
		means[i], sigmas[i] = 50, 0.25
	}
	seed := uint64(0)
	rate(b, "exponential", n/Lanes, func(set *Set) { seed++; set.Exponentials(times, seed) })
	rate(b, "normal", n/Lanes, func(set *Set) { seed++; set.Normals(times, seed) })
	rate(b, "lognormal", n/Lanes, func(set *Set) {
		seed++
		set.Normals(times, seed)
		set.Lognormals(times, means, sigmas)
	})
}
