package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t *target) merge() {
	t.moves("merge", "Vec[$T]", t.vecBytes(), func(from Mem) vec {
		v := t.vec()
		t.load(from, v)
		return v
	})
}

func (t *target) splat() {
	t.moves("splat", "$T", t.tick, func(from Mem) vec {
		r, v := t.register(), make(vec, t.parts())
		t.broadcast(from, r)
		for p := range v {
			v[p] = r
		}
		return v
	})
}

// moves emits a loop over moves from a source whose entries read turns into Vecs.
func (t *target) moves(name, entryType string, entryBytes int, read func(from Mem) vec) {
	t.function(name, "dst []Vec[$T], src []"+entryType+", moves []Move, width int", func() {
		dst, src, width := base("dst"), base("src"), Load(Param("width"), GP64())
		oneMove := func(move gotypes.Component) {
			to := scale(Load(move.Field("To"), GP64()), t.vecBytes())
			from := scale(Load(move.Field("From"), GP64()), entryBytes)
			ADDQ(dst, to)
			ADDQ(src, from)
			copyWith := func(write func(v vec, to Mem)) {
				t.batches(zeroed(), width, []int{4, 1}, func(_ reg.Register, n int) {
					for j := range n {
						t.scope(func() { write(read(at(from).Offset(j*entryBytes)), at(to).Offset(j*t.vecBytes())) })
					}
					ADDQ(U32(n*entryBytes), from)
					ADDQ(U32(n*t.vecBytes()), to)
				})
			}
			mask := address(move.Field("Mask"))
			all := func(otherwise LabelRef) {
				CMPL(mask, I8(-1))
				JNE(otherwise)
			}
			t.either(all, func() { copyWith(t.store) }, func() { copyWith(t.maskedStore(mask)) })
		}
		t.each("moves", "Move", oneMove)
	})
}

// maskedStore returns a store that changes only the lanes of the mask in memory.
func (t *target) maskedStore(mask Mem) func(v vec, to Mem) {
	if t.avx512 {
		masks := make([]reg.Register, t.parts())
		for p := range masks {
			masks[p] = K()
			pick(t.tick == 2, KMOVD, KMOVW)(mask.Offset(2*p), masks[p])
		}
		return func(v vec, to Mem) {
			for p, r := range v {
				pick(t.tick == 2, VMOVDQU16, VMOVDQU32)(r, masks[p], t.part(to, p))
			}
		}
	}
	masks := t.vec()
	for p, m := range masks {
		var bit Mem
		if t.tick == 2 {
			bit = table("wordBits", func(lane int) U16 { return 1 << (lane % 16) })
			t.broadcast(mask.Offset(2*p), m)
		} else {
			bit = t.part(table("dwordBits", func(lane int) U32 { return 1 << lane }), p)
			t.broadcast(mask, m)
		}
		VPAND(bit, m, m)
		pick(t.tick == 2, VPCMPEQW, VPCMPEQD)(bit, m, m)
	}
	return func(v vec, to Mem) {
		t.eachPart(func(p int) {
			old := t.fetch(t.part(to, p))
			VPBLENDVB(masks[p], v[p], old, old)
			t.move(old, t.part(to, p))
		})
	}
}
