package kernel

import (
	"math/bits"
	"slices"
	"testing"
)

// randomKeys returns n keys with arrivals up to top. Each lane holds each position
// once, and the lanes agree on the positions of some leading keys.
func randomKeys(tr *trial, n int, top uint32) (keys []Vec[uint32], positionBits int) {
	positionBits = bits.Len(uint(max(n, 1)-1)) + tr.IntN(3)
	keys = vecs(tr, n, top)
	order, agreed := tr.Perm(n), oneOf(tr, 0, n, tr.IntN(n+1))
	stray := oneOf(tr, All, 1<<tr.IntN(Lanes))
	for l := range Lanes {
		own := slices.Clone(order)
		if rest := own[agreed:]; stray>>l&1 != 0 {
			tr.Shuffle(len(rest), func(a, b int) { rest[a], rest[b] = rest[b], rest[a] })
		}
		for i, position := range own {
			keys[i][l] = keys[i][l]<<positionBits | uint32(position)
		}
	}
	return keys, positionBits
}

// shifted returns n Vecs of times up to top, as they are stored beside keys.
func shifted(tr *trial, n int, top uint32, positionBits int) []Vec[uint32] {
	times := vecs(tr, n, top)
	for i := range times {
		for l := range Lanes {
			times[i][l] <<= positionBits
		}
	}
	return times
}

func TestQueueMatchesTwin(t *testing.T) {
	sameAsPortable(t, func(tr *trial, set *Set) any {
		width, top := tr.size(1, 10, 300), oneOf[uint32](tr, 3, 1000, 1<<32-1)
		n := tr.size(0, 30, 400)
		keys, positionBits := randomKeys(tr, n, top)
		set.Queue(keys[tr.IntN(n+1):], shifted(tr, n, top, positionBits), vecs(tr, width, top), positionBits)
		return nil
	})
}

func TestDispatchMatchesTwin(t *testing.T) {
	sameAsPortable(t, func(tr *trial, set *Set) any {
		n, width, top := tr.size(0, 20, 100), tr.size(1, 6, 200), oneOf[uint32](tr, 3, 1000, 1<<32-1)
		keys, positionBits := randomKeys(tr, n, oneOf(tr, top, 10*top))
		st := &Station{
			Times: shifted(tr, n, top, positionBits), Free: shifted(tr, width, top, positionBits),
			NeedJob: tr.coin(), Spent: vecs(tr, 1, top)[0],
		}
		if tr.coin() {
			const families = 5
			entries := oneOf(tr, 3, 100)
			st.Pool = guarded(tr, entries+Lanes-1, func() uint32 { return upTo(tr, top) << positionBits })
			st.Setups = tr.indexes(2*families+1, entries)
			st.Last, st.Rows, st.Columns = vecs[uint32](tr, width, families), vecs[uint32](tr, n, families), vecs[uint32](tr, n, families)
		}
		for range oneOf(tr, 0, n, n*Lanes) {
			position, l := tr.IntN(n), tr.IntN(Lanes)
			st.Times[position][l] = Skip
			if st.Setups != nil {
				st.Columns[position][l] = 1 << 30 // must not be followed
			}
		}
		set.Dispatch(st, keys, positionBits)
		return st.Spent
	})
}

func TestSortMatchesTwin(t *testing.T) {
	sameAsPortable(t, func(tr *trial, set *Set) any {
		n := tr.size(0, 30, 200)
		keys := vecs(tr, n, oneOf[uint32](tr, 0, 5, 100, 1<<32-1))
		for i := range keys {
			for l := range Lanes {
				keys[i][l] += 1<<31 - 50 + 10*uint32(i)
			}
		}
		if n > 0 && tr.coin() {
			keys[tr.IntN(n)][tr.IntN(Lanes)] = 0
		}
		set.Sort(keys)
		return nil
	})
}
