package generate

import (
	"encoding/binary"
	"math/rand/v2"
)

// feature names a random stream. The numbers decide every shop made, so a new
// feature goes at the end.
type feature uint64

const (
	timesStream feature = iota
	machinesStream
	releasesStream
	dueStream
	familiesStream
	setupsStream
	weightsStream
	customersStream
	productsStream
)

type stream struct{ *rand.Rand }

func (f *factory) stream(of feature) stream {
	var key [32]byte
	for i, word := range []uint64{f.Seed, uint64(f.index), uint64(of)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	return stream{rand.New(rand.NewChaCha8(key))}
}

// between takes one draw whatever the range, so that a change to one range
// leaves the later draws as they were.
func (s stream) between(low, high int) int {
	return low + int(s.Float64()*float64(high-low+1))
}

// lehmer is the state of the generator in E. Taillard, "Benchmarks for basic
// scheduling problems", European Journal of Operational Research 64 (1993).
type lehmer int64

const (
	modulus = 1<<31 - 1
	// All of Taillard's seeds are above leastPlainSeed. Smaller ones are scrambled,
	// since from 1, 2, 3… the first time would always be the least, and the draws
	// multiples of each other.
	leastPlainSeed = 1_000_000
)

func (f *factory) lehmer() lehmer {
	if f.index == 0 && f.Seed >= leastPlainSeed && f.Seed < modulus {
		return lehmer(f.Seed)
	}
	return lehmer(f.stream(timesStream).between(1, modulus-1))
}

func (l *lehmer) next(r Range) int {
	*l = 16807 * *l % modulus
	return r.Low + int(int64(r.High-r.Low+1)*int64(*l)/modulus)
}
