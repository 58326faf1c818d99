package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// positions reads the plan positions in keys.
type positions struct {
	*target
	mask     reg.VecPhysical
	pairMask reg.GPVirtual   // for two keys in a general register
	upper    reg.VecPhysical // AVX-512 only: the upper eight lanes of a lookup
}

func (t *target) positions() positions {
	ps := positions{target: t, pairMask: GP64()}
	Load(Param("bits"), reg.RCX)
	MOVQ(U32(1), ps.pairMask)
	SHLQ(reg.CL, ps.pairMask)
	DECQ(ps.pairMask)
	ps.mask = t.dwords(ps.pairMask)
	VMOVQ(ps.mask.AsX(), ps.pairMask)
	if t.avx512 {
		ps.upper = t.register()
	}
	return ps
}

// lookup sets lane l of into to table[position of key l][l], for part
// p of the keys at the address. The register must be among the lower sixteen.
//
// A lane's value is in the same lane of its table row, so it takes one blend from
// memory. That spares the gather instructions, which are slow on AMD.
func (ps positions) lookup(keys Mem, p int, table reg.Register, into reg.VecPhysical) {
	const group = 8 // lanes in a blend
	for first := 0; first < ps.partLanes(); first += group {
		lane, to := p*ps.partLanes()+first, pick(first == 0, into, ps.upper).AsY()
		for l := 0; l < group; l += 2 {
			even, odd := GP64(), GP64()
			MOVQ(keys.Offset(4*(lane+l)), odd)
			ANDQ(ps.pairMask, odd)
			scale(odd, ps.vecBytes())
			MOVL(odd.As32(), even.As32())
			SHRQ(U8(32), odd)
			if l == 0 {
				VMOVDQU(indexed(table, even).Offset(4*lane), to)
			} else {
				VPBLENDD(U8(1<<l), indexed(table, even).Offset(4*lane), to, to)
			}
			VPBLENDD(U8(2<<l), indexed(table, odd).Offset(4*lane), to, to)
		}
	}
	if ps.avx512 {
		VINSERTI64X4(U8(1), ps.upper.AsY(), into, into)
	}
}

// uniform tests that all keys at the address hold one position.
func (ps positions) uniform(keys Mem, spare reg.VecPhysical) test {
	return func(otherwise LabelRef) {
		ps.scope(func() {
			first, differ := ps.register(), ps.register()
			ps.broadcast(keys, first)
			ps.xor(keys, first, differ)
			for p := 1; p < ps.parts(); p++ {
				ps.xor(ps.part(keys, p), first, spare)
				ps.or(spare, differ, differ)
			}
			if ps.avx512 {
				k := K()
				VPTESTMD(ps.mask, differ, k)
				KORTESTW(k, k)
			} else {
				VPTEST(ps.mask, differ)
			}
		})
		JNE(otherwise)
	}
}

// firstRow returns the address of the table's row for lane 0 of the keys.
func (ps positions) firstRow(keys Mem, table reg.Register) Mem {
	r := GP64()
	MOVL(keys, r.As32())
	ANDQ(ps.pairMask, r)
	return indexed(table, scale(r, ps.vecBytes()))
}

// keyRange returns the addresses of the first Vec of keys and of their end.
func (t *target) keyRange() (first, end reg.Register) {
	first, end = base("keys"), scale(Load(Param("keys").Len(), GP64()), t.vecBytes())
	ADDQ(first, end)
	return first, end
}
