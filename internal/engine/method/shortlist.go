package method

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/engine/timetable"
	"github.com/flowcast/flowcast/internal/maths/pareto"
)

// shortlist keeps the best few distinct orders by one value, the best first. Of
// equal values the earlier one leads.
type shortlist struct {
	size   int
	orders [][]int32
	values []float64
}

// offer says whether the order is the new best.
func (l *shortlist) offer(order []int32, value float64) bool {
	at := len(l.values)
	for at > 0 && timetable.Before(value, l.values[at-1]) {
		at--
	}
	if at == l.size || search.Holds(l.orders, order) {
		return false
	}
	kept := min(len(l.values), l.size-1)
	l.orders, l.values = slices.Insert(l.orders[:kept], at, slices.Clone(order)), slices.Insert(l.values[:kept], at, value)
	return at == 0
}

// pool returns the best of several lists of one size.
func pool(lists []shortlist) shortlist {
	all := shortlist{size: lists[0].size}
	for _, l := range lists {
		for i, order := range l.orders {
			all.offer(order, l.values[i])
		}
	}
	return all
}

func shortlists(count, size int) []shortlist { return slices.Repeat([]shortlist{{size: size}}, count) }

// member is an order with its objectives.
type member struct {
	order []int32
	point []float64
	// nominal holds the measures at mean times, where a method screens by them.
	nominal []float64
}

func (m member) clone() member {
	return member{slices.Clone(m.order), slices.Clone(m.point), slices.Clone(m.nominal)}
}

func pointsOf(members []member) [][]float64 {
	points := make([][]float64, len(members))
	for i, m := range members {
		points[i] = m.point
	}
	return points
}

// frontOf returns the orders that no other dominates, by rising first objective.
// For one objective that is one order.
func frontOf(members []member) (orders [][]int32) {
	front := pareto.At(members, pareto.Front(pointsOf(members)))
	slices.SortStableFunc(front, func(a, b member) int { return slices.Compare(a.point, b.point) })
	for _, m := range front {
		orders = append(orders, m.order)
	}
	return orders
}

// front holds members of which none covers another.
type front struct {
	members []member
	// last is the member that last turned a point away. Neighbouring orders are
	// alike, so it is likely to do so again.
	last int
	// work is the count that comparisons add to.
	work *float64
}

// workCompare is the work of comparing two points.
const workCompare = 6

// any says whether some member passes the test.
func (f *front) any(test func(*member) bool) bool {
	*f.work += workCompare
	if f.last < len(f.members) && test(&f.members[f.last]) {
		return true
	}
	for i := range f.members {
		*f.work += workCompare
		if test(&f.members[i]) {
			f.last = i
			return true
		}
	}
	return false
}

func (f *front) covers(point []float64) bool {
	return f.any(func(m *member) bool { return pareto.Covers(m.point, point) })
}

// dropCovered drops the members that the point covers, and says whether there were any.
func (f *front) dropCovered(point []float64) bool {
	before := len(f.members)
	*f.work += workCompare * float64(before)
	f.members = slices.DeleteFunc(f.members, func(m member) bool { return pareto.Covers(point, m.point) })
	return len(f.members) < before
}
