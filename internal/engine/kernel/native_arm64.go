//go:build arm64 && !purego

package kernel

// lineLayout gives the assembly the offsets of Line's fields, which go_asm.h
// leaves out for a generic type. They are the same in both lane widths.
type lineLayout Line[uint32]

var _ lineLayout // only the assembly uses it

// native returns the NEON tier, which every arm64 processor runs. The loops that
// it lacks are the portable ones.
func native() []*Set {
	set := portable()
	set.Name, set.Queue, set.Sort = "neon", queueNEONx32, sortNEONx32

	n := &set.Narrow
	n.Run, n.Tails, n.Join, n.Insert = runNEONx16, tailsNEONx16, joinNEONx16, insert(tailsNEONx16, joinNEONx16)
	n.Totals, n.Charge, n.Merge, n.Splat = totalsNEONx16, chargeNEONx16, mergeNEONx16, splatNEONx16

	w := &set.Wide
	w.Run, w.Tails, w.Join, w.Insert = runNEONx32, tailsNEONx32, joinNEONx32, insert(tailsNEONx32, joinNEONx32)
	w.Totals, w.Charge, w.Merge, w.Splat = totalsNEONx32, chargeNEONx32, mergeNEONx32, splatNEONx32

	set.TickLists = ListLoops[uint16, Vec[uint16]]{arrivalNEONx16, strictNEONx16, priorityNEONx16}
	set.ExactLists = ListLoops[float64, Exact]{arrivalNEONx64, strictNEONx64, priorityNEONx64}
	return []*Set{set}
}
