package auto

import (
	"slices"

	"github.com/flowcast/flowcast/internal/maths/pareto"
)

// archive holds orders of which none dominates another.
type archive struct {
	orders [][]int32
	// points holds the objectives of each order.
	points [][]float64
	// size, if not 0, is the number that it is thinned to when it grows well past it.
	size int
}

func (a *archive) clone() *archive {
	return &archive{slices.Clone(a.orders), slices.Clone(a.points), a.size}
}

// covers says that some member is as good as the point in every objective. It adds to the count of work.
func (a *archive) covers(point []float64, work *float64) bool {
	for i, member := range a.points {
		if pareto.Covers(member, point) {
			*work += 4 * float64(i)
			// A member that covers one point is likely to cover the next.
			a.swap(i, i/2)
			return true
		}
	}
	*work += 4 * float64(len(a.points))
	return false
}

func (a *archive) swap(i, j int) {
	a.orders[i], a.orders[j], a.points[i], a.points[j] = a.orders[j], a.orders[i], a.points[j], a.points[i]
}

// offer adds a copy of the order, unless a member covers it.
func (a *archive) offer(order []int32, point []float64, work *float64) {
	if a.covers(point, work) {
		return
	}
	kept := 0
	for i, member := range a.points {
		if !pareto.Covers(point, member) {
			a.swap(kept, i)
			kept++
		}
	}
	*work += 6 * float64(len(a.points))
	a.orders, a.points = append(a.orders[:kept], slices.Clone(order)), append(a.points[:kept], slices.Clone(point))
	if a.size > 0 && len(a.orders) > a.size+a.size/2 {
		*work += 5 * float64(a.size*len(a.orders))
		a.thin(a.size)
	}
}

func (a *archive) merge(other *archive) {
	for i, order := range other.orders {
		a.offer(order, other.points[i], new(float64))
	}
}

func (a *archive) thin(size int) {
	if len(a.orders) <= size {
		return
	}
	var kept archive
	for _, i := range pareto.Thin(a.points, size) {
		kept.orders, kept.points = append(kept.orders, a.orders[i]), append(kept.points, a.points[i])
	}
	a.orders, a.points = kept.orders, kept.points
}

// best returns the few members with the least weighted sum.
func (a *archive) best(weights []float64, count int) (orders [][]int32) {
	members := make([]scored, len(a.orders))
	for i, point := range a.points {
		members[i].order = a.orders[i]
		for k, value := range point {
			members[i].value += weights[k] * value
		}
	}
	rank(members)
	return ordersOf(members[:min(count, len(members))])
}

// ranges returns how far the members lie apart in each objective, or else their size.
func (a *archive) ranges() []float64 {
	ranges := make([]float64, len(a.points[0]))
	for k := range ranges {
		least, most := a.points[0][k], a.points[0][k]
		for _, point := range a.points {
			least, most = min(least, point[k]), max(most, point[k])
		}
		ranges[k] = max(most-least, 1e-3*most)
		if !(ranges[k] > 0) {
			ranges[k] = 1
		}
	}
	return ranges
}
