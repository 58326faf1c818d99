package main

// source starts on one entry of a move's source, and returns how to get each pair of it.
type source func(from reg) (pair func(at int) vec)

func (t *target) merge() {
	t.moves("merge", "Vec[$T]", t.vecBytes(), func(from reg) func(int) vec {
		return func(at int) vec { return t.fetch(from, at) }
	})
}

func (t *target) splat() {
	t.moves("splat", "$T", t.tick, func(from reg) func(int) vec {
		p := t.part()
		t.emit("VLD1R (%s), [V%d.%s]", from, p, t.shape())
		return func(int) vec { return twice(p) }
	})
}

func (t *target) moves(name, entryType string, entryBytes int, read source) {
	t.function(name, "dst []Vec[$T], src []"+entryType+", moves []Move, width int", func() {
		dst, src, bits := t.base("dst"), t.base("src"), t.laneBits(t.tick)
		t.each("moves", "Move", func(move reg) {
			to := t.index(dst, t.value("MOVW Move_To(%s)", move), t.vecBytes())
			from := t.index(src, t.value("MOVW Move_From(%s)", move), entryBytes)
			mask := t.value("MOVWU Move_Mask(%s)", move)
			t.either(t.value("MVNW %s", mask), func(partial bool) {
				var chosen vec
				if partial {
					chosen = t.spread(mask, bits)
				}
				t.repeat(t.param("width"), func() {
					pair := read(from)
					t.pairs(func(at int) {
						v := pair(at)
						if partial {
							v = t.blend(v, chosen.pair(at), t.fetch(to, at))
						}
						t.store(v, to, at)
					})
					t.emit("ADD $%d, %s", entryBytes, from)
					t.step(1, to)
				})
			})
		})
	})
}

// spread returns a Vec of ones in the lanes of the mask and zeros in the others.
func (t *target) spread(mask reg, bits vec) vec {
	chosen := t.vec()
	t.pairs(func(at int) {
		// A pair of narrow parts is one half of the mask.
		if t.tick == 2 && at > 0 {
			mask = t.value("LSR $16, %s", mask)
		}
		t.op("VCMTST", t.shape(), t.broadcast(mask, t.shape()), bits.pair(at), chosen.pair(at))
	})
	return chosen
}
