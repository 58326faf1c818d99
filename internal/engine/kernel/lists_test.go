package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// randomList has ties where longest is small, and passes Latest where it is large.
func randomList(r *rand.Rand, jobs, machines, longest int) *List {
	rows := func(count int) []Vec[uint16] {
		vecs := Make[uint16](count)
		for i := range Flat(vecs) {
			Flat(vecs)[i] = uint16(r.IntN(longest + 1))
		}
		return vecs
	}
	l := &List{Times: rows(jobs), Ready: rows(jobs), Free: rows(machines), Scratch: Make[uint16](2*jobs + 2), Entries: make([]Entry, jobs)}
	spread := min(1+r.IntN(jobs), Latest/longest)
	for i := range Flat(l.Ready) {
		Flat(l.Ready)[i] *= uint16(spread)
	}
	for lane := range Lanes {
		free := make([]uint16, machines)
		for c := range free {
			free[c] = l.Free[c][lane]
		}
		slices.Sort(free)
		for c := range free {
			l.Free[c][lane] = free[c]
		}
	}
	for op, job := range r.Perm(jobs) {
		hold := uint16(r.IntN(2) * r.IntN(2) * r.IntN(spread*longest))
		l.Entries[op] = Entry{Job: int32(job), Row: int32(r.IntN(3) * jobs), Hold: [2]uint16{hold, hold}}
	}
	for _, op := range r.Perm(jobs)[r.IntN(jobs):] {
		l.Operations = append(l.Operations, int32(op))
	}
	l.Pool, l.Last, l.NeedJob = Flat(rows(4)), []int32{0}, r.IntN(2) == 0
	return l
}

func TestTheLoopsForListsEqualThePortableOnes(t *testing.T) {
	onEveryTier(t, func(t *testing.T, set *Set) {
		r := rand.New(rand.NewPCG(15, 15))
		for i := range 2000 {
			kind, jobs, machines := i%4, 1+r.IntN(30), 1+r.IntN(2)*r.IntN(9)
			l := randomList(r, jobs, machines, []int{1, 3, 200, 9000, Latest}[r.IntN(5)])
			if kind == 3 {
				l.Free, l.Spent = l.Free[:1], Make[uint16](1)
				for range 3 * jobs {
					l.Setups = append(l.Setups, r.Int32N(3*Lanes))
				}
			}
			want := *l
			want.Ready, want.Free, want.Spent = slices.Clone(l.Ready), slices.Clone(l.Free), slices.Clone(l.Spent)
			[]func(*List){AnyStrict, AnyPriority, AnyArrival, AnyStrict}[kind](&want)
			[]func(*List){set.Strict, set.Priority, set.Arrival, set.Changeovers}[kind](l)
			if !slices.Equal(l.Ready, want.Ready) || !slices.Equal(l.Spent, want.Spent) {
				t.Fatalf("list %d of kind %d, on %d machines:\ngot  %v\nwant %v", i, kind, len(l.Free), l.Ready, want.Ready)
			}
		}
	})
}
