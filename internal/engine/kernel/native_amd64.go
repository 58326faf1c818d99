//go:build amd64 && !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func native() (sets []*Set) {
	x := &cpu.X86
	if !x.HasAVX2 {
		return nil
	}
	if x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL {
		sets = append(sets, avx512())
	}
	return append(sets, avx2())
}

func avx512() *Set {
	return &Set{
		Name: "avx512",
		Narrow: Loops[uint16]{
			Run: runAVX512x16, Tails: tailsAVX512x16, Join: joinAVX512x16, Totals: totalsAVX512x16,
			Charge: chargeAVX512x16, Merge: mergeAVX512x16, Splat: splatAVX512x16,
			Insert: sparseOrDense(sparseAVX512x16, insert(tailsAVX512x16, joinAVX512x16)),
		},
		Wide: Loops[uint32]{
			Run: runAVX512x32, Tails: tailsAVX512x32, Join: joinAVX512x32, Totals: totalsAVX512x32,
			Charge: chargeAVX512x32, Merge: mergeAVX512x32, Splat: splatAVX512x32,
			Insert: sparseOrDense(sparseAVX512x32, insert(tailsAVX512x32, joinAVX512x32)),
		},
		Queue: queueAVX512x32, Dispatch: dispatchAVX512x32, Sort: sortAVX512x32,
		Keys:   Keys{stampAVX512x32, unpackAVX512x32},
		Floats: Floats{exponentialsAVX512x64, normalsAVX512x64, lognormalsAVX512x64, transposeAVX512x64, passAVX512x64},

		TickLists:  ListLoops[uint16, Vec[uint16]]{arrivalAVX512x16, strictAVX512x16, priorityAVX512x16},
		ExactLists: ListLoops[float64, Exact]{arrivalAVX512x64, strictAVX512x64, priorityAVX512x64},
	}
}

func avx2() *Set {
	return &Set{
		Name: "avx2",
		Narrow: Loops[uint16]{
			Run: runAVX2x16, Tails: tailsAVX2x16, Join: joinAVX2x16, Totals: totalsAVX2x16,
			Charge: chargeAVX2x16, Merge: mergeAVX2x16, Splat: splatAVX2x16,
			Insert: insert(tailsAVX2x16, joinAVX2x16),
		},
		Wide: Loops[uint32]{
			Run: runAVX2x32, Tails: tailsAVX2x32, Join: joinAVX2x32, Totals: totalsAVX2x32,
			Charge: chargeAVX2x32, Merge: mergeAVX2x32, Splat: splatAVX2x32,
			Insert: insert(tailsAVX2x32, joinAVX2x32),
		},
		Queue: queueAVX2x32, Dispatch: dispatchAVX2x32, Sort: sortAVX2x32,
		Keys:   Keys{stampAVX2x32, unpackAVX2x32},
		Floats: Floats{exponentialsAVX2x64, normalsAVX2x64, lognormalsAVX2x64, transposeAVX2x64, passAVX2x64},

		TickLists:  ListLoops[uint16, Vec[uint16]]{arrivalAVX2x16, strictAVX2x16, priorityAVX2x16},
		ExactLists: ListLoops[float64, Exact]{arrivalAVX2x64, strictAVX2x64, priorityAVX2x64},
	}
}

// Keeping only some tails pays where the times of the order and their tails
// outgrow a first cache of 48 KB, while those of a few jobs do not.
const (
	sparseOrderBytes = 40 << 10
	sparseStages     = 40
)

// sparseOrDense returns an Insert that picks the faster of the two for the line.
func sparseOrDense[T Tick](sparse, dense joinFunc[T]) joinFunc[T] {
	return func(line *Line[T], free []Vec[T], jobs, links []int32, added *Added, tails, spans []Vec[T]) {
		loop, row := dense, line.Stages*int(unsafe.Sizeof(Vec[T]{}))
		if line.Setups == nil && line.Stages <= sparseStages && row*len(jobs) >= sparseOrderBytes {
			loop = sparse
		}
		loop(line, free, jobs, links, added, tails, spans)
	}
}
