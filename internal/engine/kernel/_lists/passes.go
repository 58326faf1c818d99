package main

import (
	"math"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// The rows of scratch that each place of the list has.
const (
	// arrivalRow is never once the job is served, and soonestRow the least of those from that place on.
	arrivalRow = iota * rowBytes
	soonestRow
	// timeRow holds the operation's time or, with setups, its number.
	timeRow
	endRow
	placeBytes = kernel.PlaceRows * rowBytes
	groupBytes = kernel.PassGroup * placeBytes
)

// passes is the state of the loop for Priority or Arrival. It needs no gather, as it passes down the list
// again and again. At each place, a lane serves the job if that is its next: the job is there by the time
// of the lane's next choice, and none is that the lane has passed over. A lane for which one is must wait
// for the next pass. Only lanes that have work left near the top keep a pass going, so that the others do not run far ahead.
type passes struct {
	target
	rule model.Rule
	// top is the first place that some lane has not served, and end the one after the last.
	top, end reg
	// groups counts down those that the passes may still take.
	groups reg
	done   string
}

func (t target) passes(rule model.Rule) {
	s := passes{target: t, rule: rule, top: t.listWord("scratch"), end: t.length("Operations"), groups: t.listWord("groups")}
	s.done = t.label("done")
	t.index(s.top, log2(placeBytes), s.end)
	t.withSetups(func() {
		s.fill(true)
		first := t.row(t.latestTime())
		t.eachMachine(0, func(machine, _ reg) {
			t.eachPart(func(p part) {
				t.apply(earlier, p.of(t.machineField(machine, "Free")), first[p.number], first[p.number])
			})
		})
		s.run(first, false, s.serveWithSetups)
	}, func() {
		s.fill(false)
		t.eachWidth(len(t.parts())+5, func(machines sorted) {
			// The search spends most of its time here.
			hot := rule == model.Priority && !t.exact && !machines.stored
			s.run(machines.held[0], hot, func(v visit, place address, _, now vector) { s.serveSorted(machines, v, place, now) })
		})
	})
	t.scope(s.leavePlaces)
	t.place(s.done)
	t.write(s.groups, t.listField("groups"))
}

// fill sets up the places, and a few after the last at which no job ever arrives.
func (s passes) fill(withSetups bool) {
	s.scope(func() {
		place, soonest, latest := s.plus(s.end, 0), s.row(s.neverTime()), s.fetch(s.latestTime())
		zero, at := s.fetch(s.constant(0, 0)), address{base: place}
		for i := range kernel.PassGroup {
			s.eachPart(func(p part) {
				s.store(soonest[0], p.of(at.plus(i*placeBytes+arrivalRow)))
				s.store(soonest[0], p.of(at.plus(i*placeBytes+soonestRow)))
			})
		}
		tables, operation, top := s.tables(), s.item("Operations", s.length("Operations")).base, s.label("fill")
		s.place(top)
		s.offset(place, -placeBytes, place)
		s.offset(operation, -4, operation)
		e := tables.entryAt(address{base: operation})
		hold := s.hold(e.at, s.vector())
		s.eachPart(func(p part) {
			arrival := s.applied(later, p.of(e.ready), hold)
			s.apply(earlier, latest, arrival, arrival)
			s.apply(earlier, arrival, soonest[p.number], soonest[p.number])
			s.store(arrival, p.of(at.plus(arrivalRow)))
			s.store(soonest[p.number], p.of(at.plus(soonestRow)))
			s.store(zero, p.of(at.plus(endRow)))
			if !withSetups {
				s.store(s.fetch(p.of(e.time)), p.of(at.plus(timeRow)))
			}
		})
		if withSetups {
			s.read(address{base: operation}, 4, e.at)
			s.write(e.at, at.plus(timeRow))
		}
		s.jumpIfBelow(s.top, place, top)
	})
}

// leavePlaces hands the ends on.
func (s passes) leavePlaces() {
	operation, end := s.operations()
	tables, place, latest := s.tables(), s.top, s.fetch(s.latestTime())
	s.read(s.listField("scratch"), 8, place)
	s.loop(operation, 4, end, func() {
		e := tables.entryAt(address{base: operation})
		s.eachPart(func(p part) {
			s.store(s.applied(earlier, p.of(address{base: place, offset: endRow}), latest), p.of(e.ready))
		})
		s.offset(place, placeBytes, place)
	})
}

// now returns the time of each lane's next choice, if no job before the place counts.
func (s passes) now(p part, place address, first vector) vector {
	if s.rule == model.Priority {
		return s.applied(later, p.of(place.plus(soonestRow)), first)
	}
	return s.fetch(p.of(place.plus(soonestRow)))
}

// run makes passes until all jobs are served. first holds when the first machine is free, and serve keeps that up.
func (s passes) run(first []vector, unrolled bool, serve func(v visit, place address, first, now vector)) {
	// limit is just before the first arrival among the jobs that a lane has passed over.
	place, limit := s.scalar(), s.row(s.latestTime())
	at, lagging := address{base: place}, address{base: s.end, offset: groupBytes}
	pass, group, further, served := s.label("pass"), s.label("group"), s.label("further"), s.label("served")
	steps := func(at address) {
		s.eachPart(func(p part) { s.step(p, at, first[p.number], limit[p.number], serve) })
	}

	s.place(pass)
	s.offset(s.top, 0, place)
	s.eachPart(func(p part) {
		s.move(s.latestTime(), limit[p.number])
		s.apply(earlier, limit[p.number], first[p.number], first[p.number])
	})
	s.place(group)
	s.offset(s.groups, -1, s.groups)
	s.jumpIfZero(s.groups, true, s.done)
	if unrolled {
		for i := range kernel.PassGroup {
			steps(at.plus(i * placeBytes))
		}
		s.offset(place, groupBytes, place)
	} else {
		s.scope(func() { s.loop(place, placeBytes, s.plus(place, groupBytes), func() { steps(at) }) })
	}
	s.scope(func() { s.jumpIfBelow(s.plus(s.top, groupBytes), place, further) })

	// After the first group, the lanes that lag get 0 in that row, and the others never.
	s.jumpIfAnyPart(true, further, func(p part, to mask) {
		s.atMost(limit[p.number], s.constant(kernel.Latest-1, math.Nextafter(math.MaxFloat64, 0)), to)
		from := s.fetch(s.neverTime())
		s.blend(to, s.fetch(s.constant(0, 0)), from, from)
		s.store(from, p.of(lagging))
	})
	s.offset(place, 0, s.top)
	s.jumpIfBelow(s.top, s.end, pass)
	s.jump(served)
	s.place(further)
	s.jumpIfAnyPart(true, group, func(p part, to mask) {
		now := s.now(p, at, first[p.number])
		s.apply(later, p.of(lagging), now, now)
		s.atMost(now, limit[p.number], to)
	})
	s.renewSoonest(place, limit)
	s.moveTop(pass)
	s.place(served)
}

// step serves the job at a place, in the lanes in which it is the next.
func (s passes) step(p part, place address, first, limit vector, serve func(v visit, place address, first, now vector)) {
	served := s.newMask()
	v, now := visit{p, place.plus(timeRow), s.fetch(p.of(place.plus(arrivalRow))), &served}, s.now(p, place, first)
	s.scope(func() { s.within(s.untied(v.arrival), now, limit, served) })
	s.scope(func() { serve(v, place, first, now) })
	s.never(served, v.arrival)
	s.store(v.arrival, p.of(place.plus(arrivalRow)))
	// An arrival that is passed over is above 0, unless the lane's limit is already out of reach.
	s.apply(pick(s.exact, product, wrapped), s.constant(math.MaxUint16, math.Nextafter(1, 0)), s.untied(v.arrival), v.arrival)
	s.apply(earlier, v.arrival, limit, limit)
}

func (s passes) serveSorted(machines sorted, v visit, place address, end vector) {
	if s.exact {
		s.apply(later, v.arrival, end, end)
	}
	if s.rule != model.Priority {
		s.apply(later, machines.first(v.part), end, end)
	}
	s.apply(sum, v.of(place.plus(timeRow)), end, end)
	s.enterEnd(v, place, end)
	// Where the job is not served, the first machine goes back as it was.
	s.apply(later, machines.first(v.part), end, machines.into(v.part, end))
	machines.occupy(v.part, machines.into(v.part, end))
}

func (s passes) serveWithSetups(v visit, place address, first, end vector) {
	none := s.label("none")
	s.jumpIfAny(*v.served, false, none)
	s.setUpAndWork(v, end, first)
	s.enterEnd(v, place, end)
	s.place(none)
}

// enterEnd clears end in the lanes that are not served.
func (s passes) enterEnd(v visit, place address, end vector) {
	s.only(*v.served, end)
	s.scope(func() { s.store(s.applied(later, v.of(place.plus(endRow)), end), v.of(place.plus(endRow))) })
}

// renewSoonest goes back from a place to the top.
func (s passes) renewSoonest(place reg, soonest []vector) {
	at, back := address{base: place}, s.label("back")
	s.eachPart(func(p part) { s.move(p.of(at.plus(soonestRow)), soonest[p.number]) })
	s.place(back)
	s.offset(place, -groupBytes, place)
	for i := kernel.PassGroup - 1; i >= 0; i-- {
		s.eachPart(func(p part) {
			s.apply(earlier, p.of(at.plus(i*placeBytes+arrivalRow)), soonest[p.number], soonest[p.number])
			s.store(soonest[p.number], p.of(at.plus(i*placeBytes+soonestRow)))
		})
	}
	s.jumpIfBelow(s.top, place, back)
}

// moveTop jumps to the label from the first place that has work left, if there is one.
func (s passes) moveTop(label string) {
	latest := s.fetch(s.latestTime())
	s.loop(s.top, placeBytes, s.end, func() {
		top, soonest, left := address{base: s.top, offset: arrivalRow}, s.vector(), s.newMask()
		s.move(top, soonest)
		for _, p := range s.parts()[1:] {
			s.apply(earlier, p.of(top), soonest, soonest)
		}
		s.atMost(soonest, latest, left)
		s.jumpIfAny(left, true, label)
	})
}
