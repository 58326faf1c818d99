package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// drawBank returns blocks of size operations each, with means from 1 to 99 units
// and lognormal times of cv 0.25.
func drawBank[T Tick](blocks, size int, unit float64, shift int) []Vec[T] {
	random, sigma := rand.New(rand.NewPCG(1, 1)), math.Sqrt(math.Log1p(0.25*0.25))
	bank := Make[T](blocks * size)
	for op := range size {
		mean := unit * float64(1+random.IntN(99))
		for block := range blocks {
			for l := range Lanes {
				bank[block*size+op][l] = T(1+mean*math.Exp(sigma*(random.NormFloat64()-sigma/2))) << shift
			}
		}
	}
	return bank
}

// orders returns a source of orders of n jobs, too many for a branch predictor to learn.
func orders(n int) func() []int32 {
	random, order := rand.New(rand.NewPCG(2, 2)), make([]int32, n)
	for i, job := range random.Perm(n) {
		order[i] = int32(job)
	}
	return func() []int32 {
		a, b := random.IntN(n), random.IntN(n)
		order[a], order[b] = order[b], order[a]
		return order
	}
}

// rate times step on every tier. A step does the given number of cells in each lane.
func rate(b *testing.B, name string, cells int, step func(set *Set)) {
	b.Helper()
	for _, set := range Tiers() {
		b.Run(name+"/"+set.Name, func(b *testing.B) {
			for b.Loop() {
				step(set)
			}
			b.ReportMetric(float64(b.N)*float64(cells*Lanes)/b.Elapsed().Seconds()/1e9, "Gcells/s")
		})
	}
}

func onLines(b *testing.B, bench func(b *testing.B, n, m, blocks int)) {
	b.Helper()
	const m = 20
	for _, n := range []int{50, 100} {
		for _, blocks := range []int{8, 32, 128} {
			b.Run(fmt.Sprintf("%dx%d/blocks=%d", n, m, blocks), func(b *testing.B) { bench(b, n, m, blocks) })
		}
	}
}

// BenchmarkInsert scores every place for one job, which counts as four evaluations.
func BenchmarkInsert(b *testing.B) {
	onLines(b, func(b *testing.B, n, m, blocks int) {
		benchInsert[uint16](b, "narrow", n, m, blocks)
		benchInsert[uint32](b, "wide", n, m, blocks)
	})
}

func benchInsert[T Tick](b *testing.B, name string, n, m, blocks int) {
	b.Helper()
	bank, next := drawBank[T](blocks, n*m, 4, 0), orders(n)
	free, tails, spans, sums := Make[T](m), Make[T](n*(m+1)), Make[T](n), make([]uint64, n)
	line, added := &Line[T]{Stages: m}, &Added{}
	for _, calls := range []string{"Insert", "Tails+Join"} {
		rate(b, name+"/"+calls, 4*(n-1)*m*blocks, func(set *Set) {
			loops, order := For[T](set), next()
			added.Job = order[0]
			clear(sums)
			for block := range blocks {
				line.Times = bank[block*n*m:][:n*m]
				clear(free)
				if calls == "Insert" {
					loops.Insert(line, free, order[1:], nil, added, tails, spans)
				} else {
					loops.Tails(line, order[1:], nil, tails)
					loops.Join(line, free, order[1:], nil, added, tails, spans)
				}
				loops.Totals(sums, spans, 0, ^T(0))
			}
		})
	}
}

func BenchmarkRun(b *testing.B) {
	onLines(b, func(b *testing.B, n, m, blocks int) {
		bank, next := drawBank[uint16](blocks, n*m, 4, 0), orders(n)
		line, free, ends := &Line[uint16]{Stages: m}, Make[uint16](m), Make[uint16](n)
		rate(b, "narrow", n*m*blocks, func(set *Set) {
			order := next()
			for block := range blocks {
				line.Times = bank[block*n*m:][:n*m]
				clear(free)
				set.Narrow.Run(line, free, order, nil, ends)
			}
		})
	})
}

// BenchmarkSplat builds a block from fixed times, with two moves to a row.
func BenchmarkSplat(b *testing.B) {
	const n, m = 50, 20
	block, times := Make[uint16](n*m), make([]uint16, (n+1)*m)
	var moves []Move
	for i := range int32(n) {
		moves = append(moves, Move{i * m, i * m, All}, Move{i * m, (i + 1) * m, All >> (1 + i%31)})
	}
	rate(b, "50x20", n*m, func(set *Set) { set.Narrow.Splat(block, times, moves, m) })
}

const hybridJobs, hybridStages, hybridBits = 50, 10, 6

// benchHybrid passes the jobs, in plan order, through the stages of each block.
func benchHybrid(b *testing.B, name string, blocks int, stage func(set *Set, keys, times []Vec[uint32])) {
	b.Helper()
	const n, m = hybridJobs, hybridStages
	bank, start, keys := drawBank[uint32](blocks, n*m, 100, hybridBits), Make[uint32](n), Make[uint32](n)
	for i := range start {
		start[i] = Same(uint32(i))
	}
	rate(b, fmt.Sprintf("%s/blocks=%d", name, blocks), n*m*blocks, func(set *Set) {
		for block := range blocks {
			copy(keys, start)
			for k := range m {
				stage(set, keys, bank[(block*m+k)*n:][:n])
			}
		}
	})
}

func BenchmarkQueue(b *testing.B) {
	for _, width := range []int{3, 5, 12} {
		free := Make[uint32](width)
		for _, blocks := range []int{2, 8, 32} {
			benchHybrid(b, fmt.Sprint("machines=", width), blocks, func(set *Set, keys, times []Vec[uint32]) {
				clear(free)
				set.Queue(keys, times, free, hybridBits)
				copy(keys[copy(keys, keys[width:]):], free)
			})
		}
	}
}

// BenchmarkDispatch includes the Sort that follows each stage.
func BenchmarkDispatch(b *testing.B) {
	const n, width = hybridJobs, 3
	plain := &Station{Free: Make[uint32](width)}
	setups := &Station{Free: plain.Free, Last: Make[uint32](width), Rows: Make[uint32](n), Columns: Make[uint32](n)}
	for i := range n {
		setups.Rows[i], setups.Columns[i] = Same(uint32(i*n)), Same(uint32(i))
	}
	for _, v := range drawBank[uint32](1, 64, 20, hybridBits) {
		setups.Pool = append(setups.Pool, v[:]...)
	}
	setups.Setups = (&trial{Rand: rand.New(rand.NewPCG(3, 3))}).indexes(n*n, len(setups.Pool)-Lanes)
	for i, st := range []*Station{plain, setups} {
		benchHybrid(b, []string{"plain", "setups"}[i], 32, func(set *Set, keys, times []Vec[uint32]) {
			st.Times = times
			clear(st.Free)
			clear(st.Last)
			set.Dispatch(st, keys, hybridBits)
			set.Sort(keys)
		})
	}
}
