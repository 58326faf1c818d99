package method

import (
	"math/rand/v2"
	"slices"

	"github.com/flowcast/flowcast/internal/maths/pareto"
)

// archive is that of PAES (Knowles and Corne 2000): a bounded front that favours
// the emptier cells of a grid.
type archive struct {
	front
	// size is the most members.
	size int
	// depth is how often the grid halves each range.
	depth int
	rand  *rand.Rand

	// cells holds each member's cell in the last grid.
	cells []uint64
	// counts holds the number of members in each of its cells.
	counts map[uint64]int
}

// grid cuts the range of each objective into 2^depth equal parts.
type grid struct {
	low, high [mostObjectives]float64
	depth     int
}

// cell numbers the cell of a point, or the nearest one.
func (g *grid) cell(point []float64) (cell uint64) {
	parts := float64(int(1) << g.depth)
	for k, value := range point {
		cell <<= g.depth
		if width := g.high[k] - g.low[k]; width > 0 {
			cell |= uint64(min(max((value-g.low[k])/width*parts, 0), parts-1))
		}
	}
	return cell
}

// fitGrid fits a grid to the members and a newcomer, and counts the members in each cell.
func (a *archive) fitGrid(newcomer []float64) grid {
	const workPerMember = 40
	g := grid{depth: a.depth}
	for k, value := range newcomer {
		g.low[k], g.high[k] = value, value
		for _, m := range a.members {
			g.low[k], g.high[k] = min(g.low[k], m.point[k]), max(g.high[k], m.point[k])
		}
	}
	if a.counts == nil {
		a.counts = map[uint64]int{}
	}
	clear(a.counts)
	a.cells = a.cells[:0]
	for _, m := range a.members {
		cell := g.cell(m.point)
		a.cells = append(a.cells, cell)
		a.counts[cell]++
	}
	*a.work += workPerMember * float64(len(a.members))
	return g
}

// judge says whether a candidate entered the archive, and whether it is to replace
// the current point, which is nil for a new construction.
func (a *archive) judge(candidate member, current []float64) (entered, accepted bool) {
	if current != nil && pareto.Covers(current, candidate.point) {
		return false, false
	}
	accepted = current == nil || pareto.Covers(candidate.point, current)
	if a.covers(candidate.point) {
		return false, accepted
	}
	if a.dropCovered(candidate.point) {
		a.members = append(a.members, candidate.clone())
		return true, true
	}
	g := a.fitGrid(candidate.point)
	crowd := a.counts[g.cell(candidate.point)]
	// Unlike in plain PAES, the current order can be one that the archive has left
	// behind, since each construction starts anew. Its empty cell is no reason to keep it.
	accepted = accepted || crowd < a.counts[g.cell(current)] ||
		a.any(func(m *member) bool { return pareto.Dominates(m.point, current) })
	if len(a.members) >= a.size && !a.evict(crowd) {
		return false, accepted
	}
	a.members = append(a.members, candidate.clone())
	return true, accepted
}

// evict drops a random member of the fullest cells, if those hold more than so many.
func (a *archive) evict(crowd int) bool {
	var fullest []int
	most := 0
	for i, cell := range a.cells {
		if n := a.counts[cell]; n > most {
			most, fullest = n, append(fullest[:0], i)
		} else if n == most {
			fullest = append(fullest, i)
		}
	}
	if most <= crowd {
		return false
	}
	i := fullest[a.rand.IntN(len(fullest))]
	a.members = slices.Delete(a.members, i, i+1)
	return true
}
