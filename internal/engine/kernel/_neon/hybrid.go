package main

// queue keeps the sorted list of machines in the parameter free.
func (t *target) queue() {
	t.function("queue", "keys []Vec[$T], times []Vec[$T], free []Vec[$T], bits int", func() {
		arrival, times, free, width := t.base("keys"), t.base("times"), t.base("free"), t.count("free")
		timeBits := t.value("LSL %s, %s", t.param("bits"), t.value("MOVD $-1"))
		mask := t.value("MVN %s", timeBits)
		timeMask, positionMask := t.broadcast(timeBits, "S4"), t.broadcast(mask, "S4")
		key, slot := t.vec(), t.scalar()
		t.repeat(t.count("keys"), func() {
			t.pairs(func(at int) {
				arrives, finish := t.fetch(arrival, at), key.pair(at)
				t.and(t.max(arrives, t.fetch(free, at), finish), timeMask, finish)
				t.add(finish, t.lookup(times, arrival, mask, at), finish)
				t.or(finish, t.and(arrives, positionMask, arrives), finish)
			})
			t.pairs(func(at int) { t.store(t.fetch(free, at), arrival, at) })
			t.emit("MOVD %s, %s", free, slot)
			t.repeat(t.value("SUB $1, %s", width), func() {
				t.pairs(func(at int) {
					other := t.fetch(slot, t.vecBytes()+at)
					t.store(t.min(other, key.pair(at), t.parts(2)), slot, at)
					t.max(other, key.pair(at), key.pair(at))
				})
				t.step(1, slot)
			})
			t.store(key, slot, 0)
			t.step(1, arrival)
		})
	})
}

// lookup returns a pair of the times at the key's positions. NEON has no gather,
// so it goes lane by lane.
func (t *target) lookup(times, key, mask reg, at int) vec {
	v := t.parts(2)
	for l := range 8 {
		t.scope(func() {
			r := t.value("MOVWU %d(%s)", at+4*l, key)
			t.emit("AND %s, %s", mask, r)
			t.emit("MOVWU %d(%s), %[2]s", at+4*l, t.index(times, r, t.vecBytes()))
			t.emit("VMOV %s, V%d.S[%d]", r, v[l/4], l%4)
		})
	}
	return v
}

// sort is an insertion sort in all lanes at once: each step leaves the greater
// of two keys behind and carries the lesser on, until no lane has swapped.
func (t *target) sort() {
	t.function("sort", "keys []Vec[$T]", func() {
		next, sorted := t.base("keys"), t.value("MOVD ZR")
		t.repeat(t.count("keys"), func() {
			key, hole, placed := t.load(next, 0, t.vec()), t.clone(next), t.label("placed")
			t.repeat(t.clone(sorted), func() {
				swapped := t.clear(t.parts(2))
				t.pairs(func(at int) {
					before, own := t.fetch(hole, at-t.vecBytes()), key.pair(at)
					t.store(t.max(before, own, t.parts(2)), hole, at)
					t.or(swapped, t.xor(before, t.min(before, own, own), before), swapped)
				})
				t.or(swapped[:1], swapped[1:], swapped[:1])
				low, high := t.value("VMOV V%d.D[0]", swapped[0]), t.value("VMOV V%d.D[1]", swapped[0])
				t.emit("CBZ %s, %s", t.value("ORR %s, %s", low, high), placed)
				t.step(-1, hole)
			})
			t.store(key, hole, 0)
			t.place(placed)
			t.step(1, next)
			t.emit("ADD $1, %s", sorted)
		})
	})
}
