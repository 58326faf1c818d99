package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sparse emits Insert for lines without setups. Where times and tails outgrow
// the first cache, Tails and Join wait for the second, and half of what they
// move is tails. So this keeps only the first row of each chunk of jobs, and works
// the others out again just before they are needed, always in the same few rows.
func (t *target) sparse() {
	t.function("sparse", "line *Line[$T], "+joinParams, func() {
		l := line{target: t, rowBytes: t.rowBytes()}
		chunk, i := 3*l.places(), Load(Param("jobs").Len(), GP64())
		covered := zeroed()
		l.batches(covered, i, []int{chunk}, func(reg.Register, int) {})
		end := spill(covered)

		// The jobs after the last whole chunk keep all their rows.
		for _, n := range sizes(l.chains()) {
			l.while(func(otherwise LabelRef) { below(end, plus(i, 1-n))(otherwise) }, func() {
				SUBQ(U32(n), i)
				l.tailsBatch(i, l.tailRows(i, n+1))
			})
		}
		l.while(atLeast(i, chunk), func() {
			SUBQ(U32(chunk), i)
			out := make([]reg.Register, chunk+1)
			out[0], out[chunk] = l.tailRows(i, 1)[0], l.tailRows(plus(i, chunk), 1)[0]
			l.tailsBatch(i, out)
		})
		l.while(below(i, end), func() { l.joinChunk(i, chunk) })
		l.joinFrom(i)
	})
}

// joinChunk tries the added job at the places of the chunk at i, and advances i.
func (l line) joinChunk(i reg.Register, chunk int) {
	// tailRows returns n of the chunk's rows, from its row first on; i is at row now.
	tailRows := func(now, first, n int) (rows []reg.Register) {
		for row := first; row < first+n; row++ {
			index := plus(zeroed(), row)
			if row%chunk == 0 {
				index = plus(i, row-now)
			}
			rows = append(rows, l.tailRows(index, 1)...)
		}
		return rows
	}
	const chains = 5
	for last := chunk; last > 1; {
		n := pick(last-1 > chains, (last-1)/2, last-1)
		last -= n
		l.scope(func() { l.tailsBatch(plus(i, last), tailRows(0, last, n+1)) })
	}
	for row, n := 0, l.places(); row < chunk; row += n {
		next, limit := plus(i, chunk), plus(Load(Param("jobs").Len(), GP64()), -n)
		CMPQ(next, limit)
		CMOVQGT(limit, next)
		ahead := l.rows(next, n)
		l.scope(func() { l.joinBatch(i, tailRows(row, row, n), n, ahead) })
		ADDQ(U32(n), i)
	}
}
