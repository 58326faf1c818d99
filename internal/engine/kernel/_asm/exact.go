package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	exactLanes = 8
	exactBytes = 8 * exactLanes
)

// transpose takes two values from each row at a time. Those of the even rows fill
// one register and those of the odd rows another, and interleaving the two gives lanes.
func (t *target) transpose() {
	t.function("transpose", "dst []Exact, rows []float64", func() {
		to, size, rows := base("dst"), scale(Load(Param("dst").Len(), GP64()), t.tick), []reg.Register{base("rows")}
		for l := 1; l < exactLanes; l++ {
			rows = append(rows, GP64())
			LEAQ(indexed(rows[l-1], size), rows[l])
		}
		offset := zeroed()
		pairs := func(first int) reg.VecPhysical {
			r := t.register()
			VMOVUPD(indexed(rows[first], offset), r.AsX())
			for i := 1; i < t.partLanes()/2; i++ {
				if from := indexed(rows[first+2*i], offset); t.avx512 {
					VINSERTF64X2(U8(i), from, r, r)
				} else {
					VINSERTF128(U8(i), from, r, r)
				}
			}
			return r
		}
		t.while(below(offset, size), func() {
			for first := 0; first < exactLanes; first += t.partLanes() {
				even, odd, woven := pairs(first), pairs(first+1), t.register()
				for i, weave := range []func(...Op){VUNPCKLPD, VUNPCKHPD} {
					weave(odd, even, woven)
					t.move(woven, at(to).Offset(i*exactBytes+first*t.tick))
				}
			}
			ADDQ(U32(2*t.tick), offset)
			ADDQ(U32(2*exactBytes), to)
		})
	})
}

func (t *target) pass() {
	t.function("pass", "free, worked, times, releases, ends []Exact, jobs []int32", func() {
		free, worked, rowBytes := base("free"), base("worked"), scale(Load(Param("free").Len(), GP64()), exactBytes)
		parts := exactBytes / t.partBytes()
		t.batches(zeroed(), length("jobs"), []int{4, 1}, func(i reg.Register, n int) {
			entry := func(param string, j int) Mem {
				return indexed(base(param), scale(jobsFrom(i)(j), exactBytes))
			}
			ends, rows := make([]vec, n), make([]reg.Register, n)
			for j := range n {
				ends[j], rows[j] = t.registers(parts), jobsFrom(i)(j)
				t.load(entry("releases", j), ends[j])
				IMULQ(rowBytes, rows[j])
				ADDQ(address(Param("times").Base()), rows[j])
			}
			offset := zeroed()
			t.upTo(offset, exactBytes, rowBytes, func() {
				for p := range parts {
					of := func(row reg.Register) Mem { return t.part(indexed(row, offset), p) }
					ready, sum, time := t.fetch(of(free)), t.fetch(of(worked)), t.register()
					for j, end := range ends {
						t.move(of(rows[j]), time)
						VMAXPD(ready, end[p], end[p])
						VADDPD(time, end[p], end[p])
						VADDPD(time, sum, sum)
						ready = end[p]
					}
					t.move(ready, of(free))
					t.move(sum, of(worked))
				}
			})
			for j, end := range ends {
				t.store(end, entry("ends", j))
			}
		})
	})
}
