package auto

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/search"
)

// A front is searched for in three phases: each objective alone, weighted sums
// between them, and a Pareto local search (Dubois-Lacoste, López-Ibáñez and
// Stützle 2011). Members of the archive are compared on the bank's first blocks.
const (
	endsShare     = 0.5 // the share of the budget for the objectives alone
	betweenShare  = 0.3 // the share for the weighted sums
	archiveBlocks = 64
	// Finalists on scenarios must all be scored again, so there are fewer.
	fixedArchive, sampledArchive = 1000, 200
)

func (r *run) archiveSize() int {
	if r.sampled(r.all()) {
		return sampledArchive
	}
	return fixedArchive
}

// front searches for the Pareto front of several objectives.
func (r *run) front() (search.Outcome, error) {
	all, count := r.all(), len(r.Objectives)
	if err := r.drawFor(all, endsShare); err != nil {
		return search.Outcome{}, err
	}
	var outcome search.Outcome
	a, judge := &archive{size: r.archiveSize()}, newScorer(r.Banks, all, new(float64))
	judge.Use(0, r.archiveWindow())
	enter := func(population []scored) [][]int32 {
		orders := ordersOf(population[:min(len(population), 4)])
		for _, order := range orders {
			a.offer(order, judge.Values(order, 0), new(float64))
		}
		return orders
	}
	if r.updated != nil {
		enter([]scored{{order: r.updated}})
	}
	for k := range count {
		if k > 0 && r.Stopped() {
			break
		}
		alone := goal{r.Objectives[k : k+1], []float64{1}}
		outcome.Finalists = append(outcome.Finalists, enter(r.minimise(alone, nil, endsShare/float64(count)))...)
	}
	directions := r.directions()
	for _, weights := range directions {
		if r.Stopped() {
			break
		}
		for k, size := range a.ranges() {
			weights[k] /= size
		}
		enter(r.minimise(goal{r.Objectives, weights}, a.best(weights, 2), betweenShare/float64(len(directions))))
	}
	// The known orders enter late, so that they do not draw the weighted sums away from new ground.
	for _, order := range r.Known {
		if !r.Stopped() {
			enter([]scored{{order: order}})
		}
	}
	const rounds = 4
	for left := rounds; left > 0 && !r.Stopped(); left-- {
		outcome.Optimal = len(a.orders) == 1 && !r.sampled(all) && r.meetsBound(all, a.orders[0])
		if outcome.Optimal {
			break
		}
		r.exploreAround(a, r.left()/float64(left))
	}
	a.thin(a.size + a.size/2)
	outcome.Finalists = append(outcome.Finalists, a.orders...)
	return outcome, nil
}

// archiveWindow returns the number of blocks on which finished orders are compared.
func (r *run) archiveWindow() int { return min(r.Blocks, archiveBlocks) }

// directions returns weights that sum to 1: for two objectives the middle first,
// then the halves of each half; for more, the middle and then random ones.
func (r *run) directions() (all [][]float64) {
	count := len(r.Objectives)
	if count == 2 {
		for _, w := range []float64{0.5, 0.25, 0.75, 0.375, 0.625, 0.1, 0.9} {
			all = append(all, []float64{w, 1 - w})
		}
		return all
	}
	random := r.Moves().Child(-1).Rand()
	all = append(all, slices.Repeat([]float64{1 / float64(count)}, count))
	for range 3 * count {
		weights, sum := make([]float64, count), 0.0
		for k := range weights {
			weights[k] = random.ExpFloat64()
			sum += weights[k]
		}
		for k := range weights {
			weights[k] /= sum
		}
		all = append(all, weights)
	}
	return all
}

// exploreAround spends a share of the budget on the neighbours of the archive's members.
func (r *run) exploreAround(a *archive, share float64) {
	copies := make([]*archive, r.Streams)
	r.round(r.all(), share, len(copies), func(i int, w *worker) {
		copies[i] = a.clone()
		w.scorer.Use(0, r.archiveWindow())
		for !w.Over() {
			w.explore(copies[i])
		}
	})
	*a = *copies[0]
	for _, other := range copies[1:] {
		a.merge(other)
	}
	first := make([]float64, len(r.Objectives))
	first[0] = 1
	r.Report(r.Done, a.best(first, 1)[0])
}

// explore moves one job of one member, and offers the places that look new.
func (w *worker) explore(a *archive) {
	const roughBlocks, mostOffers = 2, 2
	member := w.Rand.IntN(len(a.orders))
	order, point := slices.Clone(a.orders[member]), a.points[member]
	position := func() int { return w.frozen + w.Rand.IntN(len(order)-w.frozen) }
	// Random moves first reach the plans that are no neighbours of any member.
	if !w.scorer.Sampled() && w.Rand.IntN(4) == 0 {
		for range 1 + w.Rand.IntN(3) {
			search.Shift(order, position(), position())
		}
		point = slices.Clone(w.scorer.Values(order, 0))
	}
	w.reach = max(w.someReach(len(order)), 4)
	if !w.scorer.Sampled() {
		w.reach = max(w.reach, 15)
	}
	home := position()
	job := order[home]
	move := w.around(slices.Delete(order, home, home+1), job, home, home)
	rough := w.scorer.RoughInsert(move, roughBlocks)
	base, offers := slices.Clone(rough[home-move.From]), 0
	for _, i := range w.Rand.Perm(len(rough)) {
		// So few scenarios tell a difference far better than a value, so the difference is added to the member's own point.
		for k := range point {
			rough[i][k] = math.Max(0, rough[i][k]+point[k]-base[k])
		}
		w.Spend(30)
		if a.covers(rough[i], &w.Pace.Work) {
			continue
		}
		neighbour := slices.Insert(slices.Clone(move.Order), move.From+i, job)
		a.offer(neighbour, w.scorer.Values(neighbour, 0), &w.Pace.Work)
		offers++
		if offers == mostOffers && w.scorer.Sampled() {
			return
		}
	}
}
