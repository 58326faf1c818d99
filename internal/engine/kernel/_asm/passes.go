package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// chains is how many jobs Run and Tails take in a pass. Setups use up the
// general registers.
func (l line) chains() int {
	if l.setups || l.parts() == 4 {
		return 2
	}
	return 4
}

func (t *target) run() {
	t.lineFunction("run", "free []Vec[$T], jobs, links []int32, ends []Vec[$T]", func(l line) {
		var spent vec
		if l.setups {
			spent = l.vec()
			l.load(address(field("line", "Spent").Index(0)), spent)
		}
		l.batches(zeroed(), length("jobs"), sizes(l.chains()), func(i reg.Register, n int) { l.runBatch(i, n, spent) })
		if l.setups {
			l.store(spent, address(field("line", "Spent").Index(0)))
		}
	})
}

func (l line) runBatch(i reg.Register, n int, spent vec) {
	ends := l.vecs(n)
	l.begin(ends, jobsFrom(i))
	rows, links, free := l.rows(i, n), l.links(ownLinks, i, 0, n), base("free")
	serve := func(s stage, needJob bool) {
		setups := s.setupsOf(links)
		l.eachPart(func(p int) {
			ready, spare, setup := l.fetch(s.of(free, p)), l.register(), l.register()
			for j, end := range ends {
				if needJob {
					l.max(end[p], ready, spare)
					ready = spare
				}
				if l.setups {
					l.move(l.part(setups[j], p), setup)
					l.add(setup, spent[p], spent[p])
					l.add(setup, ready, spare)
					ready = spare
				}
				l.cell(end[p], ready, s.of(rows[j], p))
				ready = end[p]
			}
			l.move(ready, s.of(free, p))
		})
	}
	if l.setups {
		needJob := fieldBase("line", "NeedJob")
		l.forwards(func(s stage) {
			l.either(flag(indexed(needJob, s.k)), func() { serve(s, true) }, func() { serve(s, false) })
		})
	} else {
		l.forwards(func(s stage) { serve(s, false) })
	}
	l.storeFrom(ends, "ends", i)
}

func (t *target) tails() {
	t.lineFunction("tails", "jobs, links []int32, tails []Vec[$T]", func(l line) {
		i := Load(Param("jobs").Len(), GP64())
		for _, n := range sizes(l.chains()) {
			l.while(atLeast(i, n), func() {
				SUBQ(U32(n), i)
				l.tailsBatch(i, l.tailRows(i, n+1))
			})
		}
	})
}

// tailsBatch fills the rows out, for the jobs from i on, from the last of them.
// It does not store those that are nil.
func (l line) tailsBatch(i reg.Register, out []reg.Register) {
	n := len(out) - 1
	keep := func(r reg.VecPhysical, s stage, j, p int) {
		if out[j] != nil {
			l.move(r, s.of(out[j], p))
		}
	}
	tails := l.vecs(n)
	for _, tail := range tails {
		l.clear(tail...)
	}
	rows, links := l.rows(i, n), l.links(ownLinks, i, 1, n)
	l.backwards(func(s stage) {
		setups := s.setupsOf(links)
		l.eachPart(func(p int) {
			after, spare := l.fetch(s.of(out[n], p)), l.register()
			for j := n - 1; j >= 0; j-- {
				l.cell(tails[j][p], s.afterSetup(after, setups[j], p, spare), s.of(rows[j], p))
				after = tails[j][p]
				keep(after, s, j, p)
			}
		})
	})

	l.when(present("line", "Releases"), func() {
		for j, tail := range tails {
			release := l.release(jobsFrom(i)(j))
			l.eachPart(func(p int) { l.add(l.part(release, p), tail[p], tail[p]) })
		}
	})
	extra := stage{line: l, offset: GP64()}
	MOVQ(l.rowBytes, extra.offset)
	l.eachPart(func(p int) {
		longest := l.fetch(extra.of(out[n], p))
		for j := n - 1; j >= 0; j-- {
			l.max(tails[j][p], longest, longest)
			keep(longest, extra, j, p)
		}
	})
}

// places is how many places Join takes in a pass. Each needs three Vecs.
func (l line) places() int {
	switch {
	case l.setups || l.parts() == 4:
		return 1
	case l.parts() == 2:
		return 2
	}
	return 3
}

const joinParams = "free []Vec[$T], jobs, links []int32, added *Added, tails, spans []Vec[$T]"

func (t *target) join() {
	t.lineFunction("join", joinParams, func(l line) { l.joinFrom(zeroed()) })
}

// joinFrom tries the added job at every place from i on.
func (l line) joinFrom(i reg.Register) {
	l.batches(i, length("jobs"), sizes(l.places()), func(i reg.Register, n int) {
		l.joinBatch(i, l.tailRows(i, n), n, nil)
	})
	l.joinBatch(i, l.tailRows(i, 1), 0, nil)
}

func addedJob(int) reg.Register { return Load(field("added", "Job"), GP64()) }

// joinBatch tries the added job at a place for each row of tails, from place i on.
// As many jobs follow, except at the last place of all. It prefetches the rows ahead.
func (l line) joinBatch(i reg.Register, tails []reg.Register, jobs int, ahead []reg.Register) {
	n := len(tails)
	addedEnds, spans, ends := l.vecs(n), l.vecs(n), l.vecs(jobs)
	l.begin(append(ends[:jobs:jobs], addedEnds...), func(j int) reg.Register {
		return pick(j < jobs, jobsFrom(i), addedJob)(j)
	})
	extra := GP64()
	MOVQ(l.rowBytes, extra)
	for j, span := range spans {
		l.load(indexed(tails[j], extra), span)
	}
	rows, links := l.rows(i, jobs), l.links(ownLinks, i, 0, jobs)
	into := l.links(func() reg.Register { return fieldBase("added", "Into") }, i, 0, n)
	outOf := l.links(func() reg.Register { return fieldBase("added", "OutOf") }, i, 0, n)
	own, free := l.row(addedJob(0)), base("free")

	step := func(s stage) {
		for _, row := range ahead {
			l.prefetch(s.of(row, 0))
		}
		setups, before, after := s.setupsOf(links), s.setupsOf(into), s.setupsOf(outOf)
		l.eachPart(func(p int) {
			ready, time, spare := l.fetch(s.of(free, p)), l.fetch(s.of(own, p)), l.register()
			for j := range n {
				l.cell(addedEnds[j][p], s.afterSetup(ready, before[j], p, spare), time)
				l.add(s.of(tails[j], p), s.afterSetup(addedEnds[j][p], after[j], p, spare), spare)
				l.max(spare, spans[j][p], spans[j][p])
				if j < jobs {
					l.cell(ends[j][p], s.afterSetup(ready, setups[j], p, spare), s.of(rows[j], p))
					ready = ends[j][p]
				}
			}
			if jobs > 0 {
				l.move(ready, s.of(free, p))
			}
		})
	}
	if l.setups || l.avx512 {
		l.forwards(step)
	} else {
		l.either(present("line", "Next"), func() { l.fetchingNext(i, n, step) }, func() { l.forwards(step) })
	}
	l.storeFrom(spans, "spans", i)
}

// fetchingNext is a pass that also fetches n rows of the next block, from row i on.
// Tails waits for a block that is far away, while Join has time to fetch one. With
// AVX-512 it has none, and nothing is gained.
func (l line) fetchingNext(i reg.Register, n int, step func(s stage)) {
	next := plus(i, 0)
	IMULQ(l.rowBytes, next)
	ADDQ(address(field("line", "Next").Base()), next)
	l.forwards(func(s stage) {
		for offset := 0; offset < n*l.vecBytes(); offset += cacheLine {
			PREFETCHT1(at(next).Offset(offset))
		}
		ADDQ(U32(n*l.vecBytes()), next)
		step(s)
	})
}
