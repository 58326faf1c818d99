package main

import (
	"log"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// visit is one part of an operation at a list's machines.
type visit struct {
	part
	// operation is where its number stands.
	operation address
	arrival   vector
	// served chooses the lanes in which the operation is the next. It is nil for all lanes.
	served *mask
}

// sorted is machines without setups. Only their times matter, so each lane keeps those in order.
type sorted struct {
	target
	// held has the rows that are in registers: those of all machines, or only that of the first.
	held [][]vector
	// stored says that the others are in memory.
	stored bool
}

// eachWidth emits body for each number of machines that leaves so many vector registers spare, and once for any more.
func (t target) eachWidth(spare int, body func(sorted)) {
	const mostHeld = 5
	done := t.label("done")
	for width := 1; ; width++ {
		s, next := sorted{target: t}, t.label("wider")
		s.stored = width > min(mostHeld, (t.vectors-t.taken.vectors-spare)/len(t.parts()))
		t.scope(func() {
			general := t.taken.general
			if !s.stored {
				left := t.length("Machines")
				t.offset(left, -width, left)
				t.jumpIfZero(left, false, next)
			}
			machines := t.listWord("Machines")
			for c := range pick(s.stored, 1, width) {
				s.held = append(s.held, t.row(t.machineField(machines, "Free").plus(c*t.machineBytes())))
			}
			t.taken.general = general
			body(s)
		})
		if s.stored {
			if width <= kernel.AlwaysHeld {
				log.Panicf("%d machines do not fit the registers", width)
			}
			t.place(done)
			return
		}
		t.jump(done)
		t.place(next)
	}
}

func (t target) machineField(machine reg, name string) address {
	return t.field(machine, "Machines", name)
}
func (t target) machineBytes() int { return int(t.layout("Machines").Size()) }

// eachMachine runs body with the address and the number of each machine from the first on. There must be one.
func (t target) eachMachine(first int, body func(machine, number reg)) {
	t.scope(func() {
		machine, number, count := t.listWord("Machines"), t.scalar(), t.length("Machines")
		t.set(first, number)
		t.offset(machine, first*t.machineBytes(), machine)
		t.loop(number, 1, count, func() {
			body(machine, number)
			t.offset(machine, t.machineBytes(), machine)
		})
	})
}

// leave puts the machines back in memory, if the list goes on.
func (s sorted) leave() {
	if s.stored {
		return
	}
	ended := s.label("ended")
	s.jumpIfZero(s.word(s.listField("GoesOn"), 1), true, ended)
	first := s.machineField(s.listWord("Machines"), "Free")
	for c, row := range s.held {
		s.eachPart(func(p part) { s.store(row[p.number], p.of(first.plus(c*s.machineBytes()))) })
	}
	s.place(ended)
}

// first returns when the first machine is free.
func (s sorted) first(p part) vector { return s.held[0][p.number] }

// into returns the best register for the first machine's new time, given a spare one.
func (s sorted) into(p part, spare vector) vector { return pick(s.single(), s.first(p), spare) }

func (s sorted) single() bool { return len(s.held) == 1 && !s.stored }

// occupy drops the first machine, and sorts in its new time. That is in the register that into gave, which is void afterwards.
func (s sorted) occupy(p part, free vector) {
	if !s.stored {
		last := len(s.held) - 1
		for c := range last {
			s.apply(earlier, s.held[c+1][p.number], free, s.held[c][p.number])
			s.apply(later, s.held[c+1][p.number], free, pick(c == last-1, s.held[last][p.number], free))
		}
		return
	}
	s.eachMachine(1, func(machine, _ reg) {
		own := p.of(s.machineField(machine, "Free"))
		s.store(s.applied(earlier, own, free), own.plus(-s.machineBytes()))
		s.apply(later, own, free, free)
		s.store(free, own)
	})
	s.scope(func() { s.move(p.of(s.machineField(s.listWord("Machines"), "Free")), s.first(p)) })
}

// factorBits is the number of binary places in a factor of ticks.
var factorBits = log2(kernel.WholeFactor)

// bytePairs turns the numbers of 16-bit entries into those of their two bytes.
func bytePairs(i interface {
	isa
	constant(uint16, float64) address
}, index vector,
) {
	i.apply(product, i.constant(0x0202, 0), index, index)
	i.apply(wrapped, i.constant(0x0100, 0), index, index)
}

// setupMeans returns the address of the mean setups for an entry, by the class before.
func (t target) setupMeans(entry reg) reg {
	means := t.word(t.field(entry, "Entries", "Class"), 4)
	t.scope(func() { t.multiply(t.listWord("Stride"), means) })
	return t.item("Means", means).base
}

// draws is the addresses of an operation's time, and of the factor for its setup.
type draws struct{ time, factor address }

func (t target) drawsOf(operation address, entry reg) draws {
	return draws{t.item("Times", t.word(operation, 4)), t.item("Factors", t.word(t.field(entry, "Entries", "Factor"), 4))}
}

// work turns when a machine is free into the end of an operation, and its mean setup into the one drawn.
func (t target) work(v visit, d draws, free, setup vector) {
	t.scope(func() {
		factors := t.fetch(v.of(d.factor))
		if t.exact {
			t.apply(product, factors, setup, setup)
		} else {
			t.scale(setup, factors, setup)
		}
		awaited := factors
		t.broadcast(t.listField("awaited"), t.laneBytes(), awaited)
		t.apply(earlier, v.arrival, awaited, awaited)
		t.apply(later, awaited, free, free)
	})
	t.apply(sum, setup, free, free)
	t.apply(later, v.arrival, free, free)
	t.addTime(v.of(d.time), free)
}

// addTime adds a time, and stops at the latest.
func (t target) addTime(time operand, to vector) {
	t.apply(sum, time, to, to)
	t.apply(earlier, t.latestTime(), to, to)
}

// setUpAndWork gives an operation to one of the machines with setups, which stay in memory. It
// writes the operation's end, and when the first machine is then free.
func (t target) setUpAndWork(v visit, end, first vector) {
	entry, setup, chosen := t.item("Entries", t.word(v.operation, 4)).base, t.vector(), t.vector()
	t.scope(func() { t.choose(v, t.setupMeans(entry), end, setup, chosen) })
	t.scope(func() { t.work(v, t.drawsOf(v.operation, entry), end, setup) })

	class := t.vector()
	t.scope(func() { t.spread(t.word(t.field(entry, "Entries", "Class"), 4), class) })
	t.move(t.latestTime(), first)
	t.eachMachine(0, func(machine, number reg) {
		here, own := t.newMask(), t.vector()
		t.spread(number, own)
		t.same(own, chosen, here)
		if v.served != nil {
			t.combine(both, *v.served, here, here)
		}
		for _, field := range []string{"Spent", "Last", "Free"} {
			at := v.of(t.machineField(machine, field))
			if field == "Spent" {
				t.move(setup, own)
				t.only(here, own)
				t.addTime(at, own)
			} else {
				t.move(at, own)
				t.blend(here, pick(field == "Last", class, end), own, own)
			}
			t.store(own, at)
		}
		t.apply(earlier, own, first, first)
	})
}

// choose writes, of the machine that the operation takes, when it is free, its mean setup and its number.
func (t target) choose(v visit, means reg, free, setup, chosen vector) {
	lookUp := func(machine reg, to vector) {
		t.scope(func() { t.lookUp(means, t.listWord("Classes"), v.of(t.machineField(machine, "Last")), to) })
	}
	alone := t.label("alone")
	t.scope(func() {
		machine := t.listWord("Machines")
		t.move(v.of(t.machineField(machine, "Free")), free)
		lookUp(machine, setup)
		t.move(t.constant(0, 0), chosen)
		others := t.length("Machines")
		t.offset(others, -1, others)
		t.jumpIfZero(others, true, alone)
	})
	t.eachMachine(1, func(machine, number reg) {
		ownSetup := t.vector()
		lookUp(machine, ownSetup)
		ownFree, keep, idle := t.fetch(v.of(t.machineField(machine, "Free"))), t.newMask(), t.newMask()
		t.scope(func() { t.atMost(t.untied(free), ownFree, keep) })
		t.scope(func() {
			came, bothFree := t.vector(), t.applied(later, ownFree, free)
			t.broadcast(t.listField("Start"), t.laneBytes(), came)
			t.apply(later, v.arrival, came, came)
			t.atMost(t.untied(bothFree), came, idle)
		})
		// Where both are idle, a longer setup keeps the machine chosen so far, and a shorter one replaces it.
		for _, longer := range []bool{true, false} {
			t.scope(func() {
				differs := t.newMask()
				t.atMost(pick(longer, ownSetup, setup), pick(longer, setup, ownSetup), differs)
				t.combine(unless, idle, differs, differs)
				t.combine(pick(longer, either, unless), keep, differs, keep)
			})
		}
		t.blend(keep, free, ownFree, free)
		t.blend(keep, setup, ownSetup, setup)
		t.spread(number, ownFree)
		t.blend(keep, chosen, ownFree, chosen)
	})
	t.place(alone)
}
