package kernel

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"unsafe"

	"pgregory.net/rapid"
)

// trial makes the inputs of one call. Two trials with one seed make the same
// inputs, so all that they own must be equal after a call on any two tiers.
type trial struct {
	*rand.Rand
	owned [][]byte
}

const guardBytes = 256

// guarded returns n values with random bytes on each side, at any alignment
// that the type allows. A stray write changes a guard; a stray read that counts
// changes the result.
func guarded[V any](tr *trial, n int, value func() V) []V {
	var v V
	size, align := int(unsafe.Sizeof(v)), int(unsafe.Alignof(v))
	from := guardBytes + tr.IntN(64/align)*align
	memory := make([]byte, from+n*size+guardBytes)
	for i := range guardBytes {
		memory[from-1-i], memory[from+n*size+i] = byte(tr.Uint32()), byte(tr.Uint32())
	}
	tr.owned = append(tr.owned, memory)
	values := unsafe.Slice((*V)(unsafe.Pointer(&memory[from])), n)
	for i := range values {
		values[i] = value()
	}
	return values
}

// vecs returns n guarded Vecs whose lanes are at most top.
func vecs[T Tick](tr *trial, n int, top T) []Vec[T] {
	return guarded(tr, n, func() (v Vec[T]) {
		for l := range v {
			v[l] = upTo(tr, top)
		}
		return v
	})
}

func upTo[T Tick](tr *trial, top T) T { return T(tr.Uint64N(uint64(top) + 1)) }

func (tr *trial) indexes(n, limit int) []int32 {
	return guarded(tr, n, func() int32 { return int32(tr.IntN(limit)) })
}

func (tr *trial) coin() bool { return tr.IntN(2) == 0 }

func (tr *trial) mask() uint32 {
	return oneOf(tr, All, All, 0, 1<<tr.IntN(Lanes), tr.Uint32(), tr.Uint32())
}

// size is from least to small, and now and then up to large.
func (tr *trial) size(least, small, large int) int {
	if tr.IntN(10) == 0 {
		small = large
	}
	return least + tr.IntN(small-least+1)
}

func oneOf[V any](tr *trial, values ...V) V { return values[tr.IntN(len(values))] }

// sameAsPortable checks that call leaves the same memory, and returns the same, on every tier.
func sameAsPortable(t *testing.T, call func(tr *trial, set *Set) any) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		// rapid favours small numbers, so one seed would often come again.
		seed := rapid.SliceOfN(rapid.Byte(), 32, 32).Draw(t, "seed")
		on := func(set *Set) ([][]byte, any) {
			tr := &trial{Rand: rand.New(rand.NewChaCha8([32]byte(seed)))}
			result := call(tr, set)
			return tr.owned, result
		}
		wantMemory, want := on(portable())
		for _, set := range Tiers() {
			memory, got := on(set)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%s gives %v, the portable loop %v", set.Name, got, want)
			}
			for i := range memory {
				if string(memory[i]) != string(wantMemory[i]) {
					t.Fatalf("%s differs from the portable loop in or around slice %d", set.Name, i)
				}
			}
		}
	})
}
