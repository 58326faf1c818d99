package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func onEveryTier(t *testing.T, test func(t *testing.T, set *Set)) {
	t.Helper()
	for _, set := range Tiers() {
		t.Run(set.Name, func(t *testing.T) { test(t, set) })
	}
}

// same returns a Vec for each value, with that value in every lane.
func same[T Tick](values ...T) []Vec[T] {
	rows := make([]Vec[T], len(values))
	for i, v := range values {
		rows[i] = Same(v)
	}
	return rows
}

func TestRunWorked(t *testing.T) {
	onEveryTier(t, func(t *testing.T, set *Set) {
		// Job 1 is at stage 0 from 1 to 3 and at stage 1 to 8; job 0 from 4 to 7 and from 8 to 9.
		line := &Line[uint16]{Stages: 2, Times: same[uint16](3, 1, 2, 5), Releases: same[uint16](4, 1)}
		free, ends := same[uint16](0, 0), same[uint16](0, 0)
		set.Narrow.Run(line, free, []int32{1, 0}, nil, ends)
		if !slices.Equal(ends, same[uint16](8, 9)) || !slices.Equal(free, same[uint16](7, 9)) {
			t.Errorf("ends %v, free %v", ends, free)
		}
	})
}

func TestChargeWorked(t *testing.T) {
	onEveryTier(t, func(t *testing.T, set *Set) {
		terms := []Term{{Row: 0, Mask: 1, Due: 7, Weight: 2}, {Row: 1, Mask: 1, Due: 25, Weight: 4}}
		for kind, want := range map[Kind]float32{Late: 6, Early: 20, Miss: 2, Worst: 3} {
			var costs Costs
			set.Narrow.Charge(kind, &costs, same[uint16](10, 20), terms)
			if costs != (Costs{want}) {
				t.Errorf("kind %d costs %v, want %v in lane 0 alone", kind, costs, want)
			}
		}
	})
}

func TestJoinEqualsRunWithTheJobAdded(t *testing.T) {
	onEveryTier(t, func(t *testing.T, set *Set) {
		for seed := range uint64(40) {
			checkJoin(t, &trial{Rand: rand.New(rand.NewPCG(seed, 1))}, &set.Wide)
		}
	})
}

func checkJoin(t *testing.T, tr *trial, loops *Loops[uint32]) {
	t.Helper()
	n, m := tr.IntN(9), 1+tr.IntN(5)
	// The added job is job n. Job n+1 stands for either end of the order.
	added, edge := &Added{Job: int32(n)}, int32(n+1)
	link := func(from, to int32) int32 { return (from*(edge+1) + to) * int32(m) }
	linksOf := func(order []int32) (links []int32) {
		for i, to := range append(slices.Clone(order), edge) {
			links = append(links, link(append([]int32{edge}, order...)[i], to))
		}
		return links
	}
	line := &Line[uint32]{Stages: m, Times: vecs[uint32](tr, (n+1)*m, 99)}
	if tr.coin() {
		line.Releases = vecs[uint32](tr, n+1, 500)
	}
	if tr.coin() {
		// The pool opens with zeros, which are the setups after the last job.
		line.Pool = append(make([]uint32, Lanes), guarded(tr, 100, func() uint32 { return tr.Uint32N(50) })...)
		line.Setups, line.NeedJob = tr.indexes((n+2)*(n+2)*m, 100), make([]bool, m)
		for from := range edge + 1 {
			clear(line.Setups[link(from, edge):][:m])
		}
	}
	var jobs []int32
	for _, job := range tr.Perm(n) {
		jobs = append(jobs, int32(job))
	}
	busy, want := vecs[uint32](tr, m, 200), make([]Vec[uint32], n+1)
	for place := range want {
		order, ends := slices.Insert(slices.Clone(jobs), place, added.Job), make([]Vec[uint32], n+1)
		links := linksOf(order)
		added.Into, added.OutOf = append(added.Into, links[place]), append(added.OutOf, links[place+1])
		loops.Run(line, slices.Clone(busy), order, links, ends)
		want[place] = ends[n]
	}
	tails, spans := make([]Vec[uint32], (n+1)*(m+1)), make([]Vec[uint32], n+1)
	loops.Tails(line, jobs, linksOf(jobs), tails)
	loops.Join(line, busy, jobs, linksOf(jobs), added, tails, spans)
	if !slices.Equal(spans, want) {
		t.Fatalf("%d jobs, %d stages: Join gives %v, Run %v", n, m, spans, want)
	}
}

func TestQueueEqualsDispatchAndSort(t *testing.T) {
	onEveryTier(t, func(t *testing.T, set *Set) {
		tr := &trial{Rand: rand.New(rand.NewPCG(1, 2))}
		for width := 1; width <= 12; width++ {
			n := width + tr.IntN(30)
			keys, bits := randomKeys(tr, n, 200)
			times := shifted(tr, n, 50, bits)
			for i := range times {
				for l := range Lanes {
					times[i][l] += 1 << bits // Queue sorts only where no time is 0.
				}
			}
			want := slices.Clone(keys)
			set.Dispatch(&Station{Times: times, Free: make([]Vec[uint32], width)}, want, bits)
			set.Sort(want)
			// A second call goes on where the first has stopped.
			free, pause := make([]Vec[uint32], width), tr.IntN(n+1)
			set.Queue(keys[:pause], times, free, bits)
			set.Queue(keys[pause:], times, free, bits)
			keys = slices.Concat(keys[width:], free)
			if !slices.Equal(keys, want) {
				t.Fatalf("%d machines: Queue gives %v, Dispatch and Sort %v", width, keys, want)
			}
		}
	})
}

func TestLoopsDoNotAllocate(t *testing.T) {
	onEveryTier(t, func(t *testing.T, set *Set) {
		line, added := &Line[uint32]{Stages: 1, Times: same[uint32](2)}, &Added{}
		a, b, c, jobs := same[uint32](0), same[uint32](0, 0), same[uint32](0, 0, 0, 0), []int32{0}
		sums, costs, terms, moves := make([]uint64, 2), &Costs{}, []Term{{Mask: All}}, []Move{{Mask: 5}}
		st := &Station{Times: line.Times, Free: a}
		allocations := testing.AllocsPerRun(5, func() {
			loops := For[uint32](set)
			loops.Run(line, a, jobs, nil, b)
			loops.Tails(line, jobs, nil, c)
			loops.Join(line, a, jobs, nil, added, c, b)
			loops.Insert(line, a, jobs, nil, added, c, b)
			loops.Totals(sums, b, 0, 9)
			loops.Charge(Late, costs, b, terms)
			loops.Merge(a, b, moves, 1)
			loops.Splat(a, b[0][:], moves, 1)
			Best().Sort(c)
			set.Queue(b[:1], line.Times, a, 0)
			set.Dispatch(st, b[:1], 0)
			set.Sort(b)
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}
