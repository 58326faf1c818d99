package main

// entry is the addresses that belong to one operation.
type entry struct {
	at          reg
	time, ready address
}

// tables holds the list's slices that every operation reads, in registers.
type tables struct {
	target
	entries, times, ready reg
}

func (t target) tables() tables {
	return tables{t, t.listWord("Entries"), t.listWord("Times"), t.listWord("Ready")}
}

// entryAt returns those of the operation whose number stands at an address.
func (t tables) entryAt(operation address) entry {
	at := t.word(operation, 4)
	time := t.plus(at, 0)
	t.index(t.entries, log2(int(t.layout("Entries").Size())), at)
	t.index(t.times, log2(rowBytes), time)
	ready := t.word(t.field(at, "Entries", "Job"), 4)
	t.index(t.ready, log2(rowBytes), ready)
	return entry{at, address{base: time}, address{base: ready}}
}

// operations returns the addresses of the list's first operation, and of their end.
func (t target) operations() (first, end reg) {
	return t.listWord("Operations"), t.item("Operations", t.length("Operations")).base
}

// hold writes the time before which an entry's job does not count as having arrived, and returns the register.
func (t target) hold(entry reg, to vector) vector {
	t.broadcast(t.field(entry, "Entries", "Hold"), max(t.laneBytes(), 4), to)
	return to
}

// strict serves the operations in their order.
func (t target) strict() {
	at, end := t.operations()
	t.withSetups(func() {
		several := t.label("several")
		done := t.label("done")
		t.scope(func() {
			others := t.length("Machines")
			t.offset(others, -1, others)
			t.jumpIfZero(others, false, several)
			t.strictOnOne(at, end)
		})
		t.jump(done)
		t.place(several)
		t.loop(at, 4, end, func() {
			t.eachVisit(address{base: at}, func(v visit, end vector) { t.setUpAndWork(v, end, t.vector()) })
		})
		t.place(done)
	}, func() {
		tables, latest := t.tables(), t.fetch(t.latestTime())
		t.eachWidth(4, func(machines sorted) {
			t.loop(at, 4, end, func() {
				e := tables.entryAt(address{base: at})
				hold := t.hold(e.at, t.vector())
				t.eachPart(func(p part) {
					end := t.applied(later, p.of(e.ready), hold)
					t.apply(later, machines.first(p), end, machines.into(p, end))
					end = machines.into(p, end)
					t.apply(sum, p.of(e.time), end, end)
					t.apply(earlier, latest, end, end)
					t.store(end, p.of(e.ready))
					machines.occupy(p, end)
				})
			})
			machines.leave()
		})
	})
}

// eachVisit runs body on each part of an operation, and hands on the end that it writes.
// It is for loops that cannot spare registers for the tables.
func (t target) eachVisit(operation address, body func(v visit, end vector)) {
	ready, hold := t.scalar(), t.vector()
	t.scope(func() {
		entry := t.item("Entries", t.word(operation, 4)).base
		t.read(t.field(entry, "Entries", "Job"), 4, ready)
		t.item("Ready", ready)
		t.hold(entry, hold)
	})
	t.eachPart(func(p part) {
		end := t.vector()
		body(visit{part: p, operation: operation, arrival: t.applied(later, p.of(address{base: ready}), hold)}, end)
		t.store(end, p.of(address{base: ready}))
	})
}

// strictOnOne is strict for one machine with setups. All its lanes have had the same last job.
func (t target) strictOnOne(at, end reg) {
	machine := t.listWord("Machines")
	last := t.word(t.machineField(machine, "Last"), 2)
	free, spent := t.row(t.machineField(machine, "Free")), t.row(t.machineField(machine, "Spent"))
	t.loop(at, 4, end, func() {
		entry, mean := t.item("Entries", t.word(address{base: at}, 4)).base, t.vector()
		t.scope(func() { t.index(t.setupMeans(entry), log2(t.laneBytes()), last) })
		t.broadcast(address{base: last}, t.laneBytes(), mean)
		t.read(t.field(entry, "Entries", "Class"), 4, last)
		draws := t.drawsOf(address{base: at}, entry)
		t.eachVisit(address{base: at}, func(v visit, end vector) {
			setup := t.fetch(mean)
			t.work(v, draws, free[v.number], setup)
			t.move(free[v.number], end)
			t.addTime(setup, spent[v.number])
		})
	})
	class := t.vector()
	t.spread(last, class)
	t.eachPart(func(p part) {
		t.store(free[p.number], p.of(t.machineField(machine, "Free")))
		t.store(spent[p.number], p.of(t.machineField(machine, "Spent")))
		t.store(class, p.of(t.machineField(machine, "Last")))
	})
}
