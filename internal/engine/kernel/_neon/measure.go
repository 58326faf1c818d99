package main

func (t *target) totals() {
	t.function("totals", "sums []uint64, rows []Vec[$T], low $T, high $T", func() {
		bound := func(name string) vec {
			move := map[int]string{2: "MOVHU", 4: "MOVWU"}[t.tick]
			return t.broadcast(t.value("%s %s+%d(FP)", move, name, t.params[name]), t.shape())
		}
		low, high, sums, row := bound("low"), bound("high"), t.base("sums"), t.base("rows")
		t.repeat(t.count("rows"), func() {
			sum := t.clear(t.parts(2))
			t.pairs(func(at int) {
				v := t.fetch(row, at)
				t.min(t.max(v, low, v), high, v)
				if t.tick == 2 {
					t.encode(uadalp, sum, v)
				} else {
					t.add(sum, v, sum)
				}
			})
			t.op("VADD", "S4", sum[:1], sum[1:], sum[:1])
			t.emit("VUADDLV V%d.S4, V%[1]d", sum[0])
			total := t.value("VMOV V%d.D[0]", sum[0])
			t.emit("ADD %s, %s", t.value("MOVD (%s)", sums), total)
			t.emit("MOVD.P %s, 8(%s)", total, sums)
			t.step(1, row)
		})
	})
}

func (t *target) charge() {
	t.function("charge", "kind Kind, costs *Costs, ends []Vec[$T], terms []Term", func() {
		asked, to, ends := t.param("kind"), t.param("costs"), t.base("ends")
		costs, bits, zero := t.load(to, 0, t.parts(lanes/4)), t.laneBits(4), twice(t.clear(t.parts(1))[0])
		for _, kind := range []string{"Late", "Early", "Miss", "Worst"} {
			other := t.label("other")
			t.emit("CMP $const_%s, %s", kind, asked)
			t.emit("BNE %s", other)
			t.scope(func() {
				t.each("terms", "Term", func(term reg) { t.chargeTerm(kind, term, ends, costs, bits, zero) })
			})
			t.place(other)
		}
		t.store(costs, to, 0)
	})
}

// chargeTerm multiplies and adds in two instructions, so that it rounds as the portable loop does.
func (t *target) chargeTerm(kind string, term, ends reg, costs, bits, zero vec) {
	field := func(name string) vec { return t.broadcast(t.value("MOVWU Term_%s(%s)", name, term), "S4") }
	end := t.index(ends, t.value("MOVW Term_Row(%s)", term), t.vecBytes())
	mask, due, weight := field("Mask"), field("Due"), field("Weight")
	amount, applies, inMask := t.parts(2), t.parts(2), t.parts(2)
	for lane := 0; lane < lanes; lane += 8 {
		if t.tick == 2 {
			t.emit("FMOVQ %d(%s), F%d", 2*lane, end, amount[1])
			t.emit("VUXTL V%d.H4, V%d.S4", amount[1], amount[0])
			t.emit("VUXTL2 V%d.H8, V%[1]d.S4", amount[1])
		} else {
			t.load(end, 4*lane, amount)
		}
		t.encode(ucvtf, amount, amount)
		if kind == "Early" {
			t.encode(fsub, amount, due, amount)
		} else {
			t.encode(fsub, amount, amount, due)
		}

		cost, floor := costs.pair(4*lane), zero
		if kind == "Worst" {
			floor = cost
		}
		t.encode(fcmgt, applies, amount, floor)
		t.and(applies, t.op("VCMTST", "S4", mask, bits.pair(4*lane), inMask), applies)
		switch kind {
		case "Late", "Early":
			t.encode(fadd, amount, cost, t.encode(fmul, amount, weight, amount))
		case "Miss":
			t.encode(fadd, amount, cost, weight)
		}
		t.blend(amount, applies, cost)
	}
}
