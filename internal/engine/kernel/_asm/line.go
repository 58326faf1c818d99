package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Along one job, each stage waits for the max and the add of the stage before.
// So a pass over the stages takes a batch of jobs: their chains overlap, and a
// machine's time goes from job to job in a register.

// line emits what Run, Tails and Join share, either with setups or without.
type line struct {
	*target
	setups   bool
	rowBytes Mem // Stages Vecs
}

func (t *target) lineFunction(name, params string, body func(l line)) {
	t.function(name, "line *Line[$T], "+params, func() {
		rowBytes := t.rowBytes()
		t.either(present("line", "Setups"),
			func() { body(line{t, true, rowBytes}) },
			func() { body(line{t, false, rowBytes}) })
	})
}

func (t *target) rowBytes() Mem {
	return spill(scale(Load(field("line", "Stages"), GP64()), t.vecBytes()))
}

// sizes returns the batch sizes from largest down to 1.
func sizes(largest int) []int {
	if largest == 1 {
		return []int{1}
	}
	return append([]int{largest}, sizes((largest+1)/2)...)
}

// row turns a job's number into the address of its times.
func (l line) row(job reg.Register) reg.Register {
	IMULQ(l.rowBytes, job)
	ADDQ(address(field("line", "Times").Base()), job)
	return job
}

// rows returns the addresses of the times of n jobs from jobs[i] on.
func (l line) rows(i reg.Register, n int) []reg.Register {
	rows, jobs := make([]reg.Register, n), base("jobs")
	for j := range rows {
		rows[j] = l.row(int32At(jobs, i, j))
	}
	return rows
}

// tailRows returns the addresses of n rows of tails from row i on.
func (l line) tailRows(i reg.Register, n int) []reg.Register {
	rows, stride := make([]reg.Register, n), GP64()
	MOVQ(l.rowBytes, stride)
	ADDQ(U32(l.vecBytes()), stride)
	for j := range rows {
		rows[j] = GP64()
		if j > 0 {
			LEAQ(indexed(rows[j-1], stride), rows[j])
			continue
		}
		MOVQ(i, rows[0])
		IMULQ(stride, rows[0])
		ADDQ(address(Param("tails").Base()), rows[0])
	}
	return rows
}

// release returns the address of a job's release, and uses up the register.
func (l line) release(job reg.Register) Mem {
	ADDQ(address(field("line", "Releases").Base()), scale(job, l.vecBytes()))
	return at(job)
}

// begin sets each of ends to the release of job(j).
func (l line) begin(ends []vec, job func(j int) reg.Register) {
	l.either(present("line", "Releases"), func() {
		for j, end := range ends {
			l.load(l.release(job(j)), end)
		}
	}, func() {
		for _, end := range ends {
			l.clear(end...)
		}
	})
}

// jobsFrom returns the loader of jobs[i+j].
func jobsFrom(i reg.Register) func(j int) reg.Register {
	return func(j int) reg.Register { return int32At(base("jobs"), i, j) }
}

// links returns the addresses in Setups of n links from entry i+skip of a list on.
// Without setups the list is not read and they are nil.
func (l line) links(list func() reg.Register, i reg.Register, skip, n int) []reg.Register {
	links := make([]reg.Register, n)
	for j := range pick(l.setups, n, 0) {
		links[j] = scale(int32At(list(), i, skip+j), 4)
		ADDQ(address(field("line", "Setups").Base()), links[j])
	}
	return links
}

func ownLinks() reg.Register { return base("links") }

// stage is the place of a pass.
type stage struct {
	line
	offset  reg.Register // in a row of Vecs
	k, pool reg.Register // only with setups
}

func (l line) firstStage() stage {
	s := stage{line: l, offset: zeroed()}
	if l.setups {
		s.k, s.pool = zeroed(), fieldBase("line", "Pool")
	}
	return s
}

func (l line) forwards(body func(s stage)) {
	s := l.firstStage()
	l.upTo(s.offset, l.vecBytes(), l.rowBytes, func() {
		body(s)
		if l.setups {
			INCQ(s.k)
		}
	})
}

func (l line) backwards(body func(s stage)) {
	s, top := l.firstStage(), l.label("loop")
	MOVQ(l.rowBytes, s.offset)
	SUBQ(U32(l.vecBytes()), s.offset)
	if l.setups {
		Load(field("line", "Stages"), s.k)
	}
	Label(top)
	if l.setups {
		DECQ(s.k)
	}
	l.scope(func() { body(s) })
	SUBQ(U32(l.vecBytes()), s.offset)
	JGE(LabelRef(top))
}

// of returns the address of part p of this stage's entry in a row.
func (s stage) of(row reg.Register, p int) Mem { return s.part(indexed(row, s.offset), p) }

// setupsOf returns the addresses of the links' setups at this stage.
func (s stage) setupsOf(links []reg.Register) []Mem {
	setups := make([]Mem, len(links))
	for j := range pick(s.setups, len(links), 0) {
		setups[j] = Mem{Base: s.pool, Index: int32At(links[j], s.k, 0), Scale: uint8(s.tick)}
	}
	return setups
}

// afterSetup returns a register with from + setup: from itself, or else spare.
func (s stage) afterSetup(from reg.VecPhysical, setup Mem, p int, spare reg.VecPhysical) reg.VecPhysical {
	if !s.setups {
		return from
	}
	s.add(s.part(setup, p), from, spare)
	return spare
}

// cell emits end = max(end, ready) + time.
func (t *target) cell(end reg.VecPhysical, ready, time Op) {
	t.max(ready, end, end)
	t.add(time, end, end)
}

// storeFrom writes vs to a slice parameter from entry i on.
func (t *target) storeFrom(vs []vec, param string, i reg.Register) {
	to := scale(plus(i, 0), t.vecBytes())
	ADDQ(address(Param(param).Base()), to)
	for j, v := range vs {
		t.store(v, at(to).Offset(j*t.vecBytes()))
	}
}
