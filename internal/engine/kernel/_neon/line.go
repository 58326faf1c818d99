package main

// line holds the fields of a Line. Their offsets are those of lineLayout, in
// package kernel.
type line struct {
	*target
	self, stages, times, releases, setups, pool reg
	hasSetups                                   bool
}

// onLine writes body twice, for lines with and without setups.
func (t *target) onLine(body func(l line)) {
	l := line{target: t, self: t.param("line")}
	l.stages, l.times, l.releases = l.field("Stages"), l.field("Times"), l.field("Releases")
	l.setups, l.pool = l.field("Setups"), l.field("Pool")
	t.either(l.setups, func(set bool) {
		l.hasSetups = set
		body(l)
	})
}

func (l line) field(name string) reg { return l.value("MOVD lineLayout_%s(%s)", name, l.self) }

// next reads an int32 and steps past it.
func (l line) next(list reg) reg { return l.value("MOVW.P 4(%s)", list) }

// previous steps back by an int32 and reads it.
func (l line) previous(list reg) reg { return l.value("MOVW.W -4(%s)", list) }

// row returns the address of a job's times.
func (l line) row(job reg) reg {
	return l.index(l.times, l.value("MUL %s, %s", l.stages, job), l.vecBytes())
}

// release loads a job's release.
func (l line) release(job reg, v vec) vec {
	l.either(l.releases, func(set bool) {
		if set {
			l.load(l.index(l.releases, l.clone(job), l.vecBytes()), 0, v)
		} else {
			l.clear(v)
		}
	})
	return v
}

// link reads the next of some links, and returns the address of its entries in
// Setups. Like setup and withSetup, it writes nothing for a line without setups.
func (l line) link(links reg, read func(reg) reg) reg {
	if !l.hasSetups {
		return ""
	}
	return l.index(l.setups, read(links), 4)
}

// setup reads the next of a link's entries, and returns the address of that setup.
func (l line) setup(entries reg, read func(reg) reg) reg {
	if !l.hasSetups {
		return ""
	}
	return l.index(l.pool, read(entries), l.tick)
}

// withSetup loads a pair and adds the setup's.
func (l line) withSetup(from, setup reg, at int) vec {
	v := l.fetch(from, at)
	if l.hasSetups {
		l.add(v, l.fetch(setup, at), v)
	}
	return v
}

// serve sets end to max(end, ready) + time.
func (l line) serve(end, ready vec, time reg, at int) vec {
	return l.add(l.max(end, ready, end), l.fetch(time, at), end)
}

// pass takes the next job through the stages, and returns its finish. Its setups
// neither wait nor are added up.
func (l line) pass(jobs, links reg) vec {
	job := l.next(jobs)
	end, time, free, entries := l.release(job, l.vec()), l.row(job), l.base("free"), l.link(links, l.next)
	l.repeat(l.clone(l.stages), func() {
		setup := l.setup(entries, l.next)
		l.pairs(func(at int) { l.store(l.serve(end.pair(at), l.withSetup(free, setup, at), time, at), free, at) })
		l.step(1, time, free)
	})
	return end
}

// passWithSetups is pass with all the rules of setups.
func (l line) passWithSetups(jobs, links reg, spent vec) vec {
	job := l.next(jobs)
	end, time, free, entries := l.release(job, l.vec()), l.row(job), l.base("free"), l.link(links, l.next)
	needJob := l.field("NeedJob")
	l.repeat(l.clone(l.stages), func() {
		setup := l.setup(entries, l.next)
		l.either(l.value("MOVBU.P 1(%s)", needJob), func(waits bool) {
			l.pairs(func(at int) {
				ready, s := l.fetch(free, at), l.fetch(setup, at)
				l.add(spent.pair(at), s, spent.pair(at))
				if waits {
					l.max(ready, end.pair(at), ready)
				}
				l.store(l.serve(end.pair(at), l.add(ready, s, ready), time, at), free, at)
			})
		})
		l.step(1, time, free)
	})
	return end
}

func (t *target) run() {
	t.function("run", "line *Line[$T], free []Vec[$T], jobs []int32, links []int32, ends []Vec[$T]", func() {
		jobs, links, ends := t.base("jobs"), t.base("links"), t.base("ends")
		eachJob := func(pass func() vec) {
			t.repeat(t.count("jobs"), func() {
				t.store(pass(), ends, 0)
				t.step(1, ends)
			})
		}
		t.onLine(func(l line) {
			if !l.hasSetups {
				eachJob(func() vec { return l.pass(jobs, links) })
				return
			}
			total := t.value("ADD $lineLayout_Spent, %s", l.self)
			spent := t.load(total, 0, t.vec())
			eachJob(func() vec { return l.passWithSetups(jobs, links, spent) })
			t.store(spent, total, 0)
		})
	})
}

// tails walks every list backwards, from just past its end.
func (t *target) tails() {
	t.function("tails", "line *Line[$T], jobs []int32, links []int32, tails []Vec[$T]", func() {
		t.onLine(func(l line) {
			n, width := t.count("jobs"), t.value("ADD $1, %s", l.stages)
			jobs, links := t.index(t.base("jobs"), t.clone(n), 4), t.index(t.base("links"), t.value("ADD $1, %s", n), 4)
			row := t.index(t.base("tails"), t.value("MUL %s, %s", n, width), t.vecBytes())
			next := t.index(row, width, t.vecBytes())
			t.repeat(n, func() {
				t.step(-1, row, next)
				extra, nextExtra := t.clone(row), t.clone(next)
				job, tail := l.previous(jobs), t.clear(t.vec())
				time, entries := l.row(job), l.link(links, l.previous)
				t.emit("ADD %s<<%d, %s", l.stages, log2(t.vecBytes()), time)
				if l.hasSetups {
					t.emit("ADD %s<<2, %s", l.stages, entries)
				}
				t.repeat(t.clone(l.stages), func() {
					t.step(-1, row, next, time)
					setup := l.setup(entries, l.previous)
					t.pairs(func(at int) { t.store(l.serve(tail.pair(at), l.withSetup(next, setup, at), time, at), row, at) })
				})
				t.add(tail, l.release(job, t.vec()), tail)
				t.store(t.max(tail, t.load(nextExtra, 0, t.vec()), tail), extra, 0)
			})
		})
	})
}

func (t *target) join() {
	const signature = "line *Line[$T], free []Vec[$T], jobs []int32, links []int32, added *Added, tails []Vec[$T], spans []Vec[$T]"
	t.function("join", signature, func() {
		t.onLine(func(l line) {
			jobs, links, tail, spans := t.base("jobs"), t.base("links"), t.base("tails"), t.base("spans")
			added := t.param("added")
			into, outOf := t.value("MOVD Added_Into(%s)", added), t.value("MOVD Added_OutOf(%s)", added)
			t.emit("MOVW Added_Job(%s), %[1]s", added)
			release := l.release(added, t.vec())
			try := func() {
				end, span := t.or(release, release, t.vec()), t.vec()
				t.scope(func() { t.load(t.index(tail, t.clone(l.stages), t.vecBytes()), 0, span) })
				time, free, ins, outs := l.row(added), t.base("free"), l.link(into, l.next), l.link(outOf, l.next)
				t.repeat(t.clone(l.stages), func() {
					in, out := l.setup(ins, l.next), l.setup(outs, l.next)
					t.pairs(func(at int) {
						t.scope(func() { l.serve(end.pair(at), l.withSetup(free, in, at), time, at) })
						path := l.withSetup(tail, out, at)
						t.max(span.pair(at), t.add(path, end.pair(at), path), span.pair(at))
					})
					t.step(1, time, free, tail)
				})
				t.store(span, spans, 0)
				t.step(1, tail, spans)
			}
			t.repeat(t.count("jobs"), func() {
				t.scope(try)
				l.pass(jobs, links)
			})
			try()
		})
	})
}
