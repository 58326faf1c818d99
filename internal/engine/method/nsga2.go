package method

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/search"
	"github.com/flowcast/flowcast/internal/maths/parallel"
	"github.com/flowcast/flowcast/internal/maths/pareto"
)

// individual is a member of a population. A lower rank is better, and within a
// rank a greater crowding distance.
type individual struct {
	member
	rank     int
	distance float64
}

func (a individual) compare(b individual) int {
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(b.distance, a.distance))
}

// genetic holds one run of NSGA-II. Its own worker makes every random choice, and
// the helpers only simulate.
type genetic struct {
	*worker
	// helpers holds a worker for each thread.
	helpers []*worker
	// samplers holds each helper's sampler.
	samplers []*score.Sequential
}

// nsga2 is NSGA-II (Deb et al. 2002) on the first stage's order.
func nsga2(r run) (search.Outcome, error) {
	r.RunToTheEnd()
	if err := r.drawShortRuns(r.param(maxRuns)); err != nil {
		return search.Outcome{}, err
	}
	size, last := r.param(population), r.steps(generations)
	g := &genetic{worker: r.serial()}
	for range min(r.Threads, size) {
		w := r.serial()
		g.helpers, g.samplers = append(g.helpers, w), append(g.samplers, w.sampler())
	}
	parents := survivors(g.simulate(nil, g.firstGeneration(size)), size)
	for generation := 0; generation < last && !g.Over(); generation++ {
		parents = survivors(g.simulate(parents, g.children(parents, size)), size)
		if !r.Timed() && generation%(last/100+1) == 0 {
			r.Report(float64(generation+1)/float64(last), nil)
		}
	}
	return search.Outcome{Finalists: frontOf(membersOf(parents))}, nil
}

func membersOf(population []individual) []member {
	members := make([]member, len(population))
	for i, one := range population {
		members[i] = one.member
	}
	return members
}

// offspring gathers new orders. It turns copies away: on common scenarios a copy ties
// with its original, and copies of the best would soon fill the population.
type offspring struct {
	orders [][]int32
	// known holds those orders and the parents, by their hash.
	known map[uint64][][]int32
}

func newOffspring(parents []individual) *offspring {
	b := &offspring{known: make(map[uint64][][]int32, 2*len(parents))}
	for _, parent := range parents {
		b.add(parent.order)
	}
	b.orders = nil
	return b
}

func (b *offspring) add(order []int32) {
	if key := hash(order); !search.Holds(b.known[key], order) {
		b.orders, b.known[key] = append(b.orders, order), append(b.known[key], order)
	}
}

// firstGeneration returns the NEHedd order, the ERD order and random ones.
func (g *genetic) firstGeneration(size int) [][]int32 {
	first := newOffspring(nil)
	inserted, _ := g.nehEDD()
	first.add(inserted)
	first.add(search.SortedBy(g.Model, g.Model.Means.Releases))
	for range size - len(first.orders) {
		order := g.Model.Listed()
		g.Rand.Shuffle(len(order), func(i, j int) { search.Swap(order, i, j) })
		first.add(order)
	}
	return first.orders
}

// mostMatings, for each child wanted, ends a generation that has run out of new orders.
const mostMatings = 10

// children returns up to so many orders that no parent has.
func (g *genetic) children(parents []individual, size int) [][]int32 {
	next, taken := newOffspring(parents), make([]bool, g.Model.Jobs)
	crossing, mutating := g.Params[crossover], g.Params[mutation]
	for left := mostMatings * size; left > 0 && len(next.orders) < size && !g.Over(); left-- {
		mother, father := tournament(g.Rand, parents), tournament(g.Rand, parents)
		from, to := 0, 0
		if g.Rand.Float64() < crossing {
			x, y := g.twoPositions()
			from, to = min(x, y), max(x, y)+1
		}
		for _, child := range [...][]int32{cross(mother, father, from, to, taken), cross(father, mother, from, to, taken)} {
			if g.Rand.Float64() < mutating {
				x, y := g.twoPositions()
				search.Shift(child, x, y)
			}
			next.add(child)
		}
		g.Spend(10 * (workMove + g.Model.Jobs))
	}
	return next.orders[:min(size, len(next.orders))]
}

// tournament returns the better of two random individuals.
func tournament(random *rand.Rand, population []individual) []int32 {
	a, b := population[random.IntN(len(population))], population[random.IntN(len(population))]
	if b.compare(a) < 0 {
		return b.order
	}
	return a.order
}

// cross returns outer with the jobs at positions from to to−1 in the order that
// they have in inner. taken has a false for each job, and is left so.
func cross(outer, inner []int32, from, to int, taken []bool) []int32 {
	child := slices.Clone(outer)
	for _, job := range outer[from:to] {
		taken[job] = true
	}
	for _, job := range inner {
		if taken[job] {
			child[from], taken[job] = job, false
			from++
		}
	}
	return child
}

// simulate returns the parents and the new orders with their objectives. Once the
// budget is spent, all new orders but the first are left out.
func (g *genetic) simulate(parents []individual, orders [][]int32) []member {
	members := membersOf(parents)
	for _, order := range orders {
		members = append(members, member{order: order})
	}
	fresh := members[len(parents):]
	parallel.Each(len(g.helpers), len(fresh), func(thread, i int) {
		if m := &fresh[i]; i == 0 || !g.helpers[thread].Over() {
			m.point = slices.Clone(g.samplers[thread].Values(m.order, 0))
			g.Offer(m.order, m.point[0])
		}
	})
	return slices.DeleteFunc(members, func(m member) bool { return m.point == nil })
}

// survivors returns the best so many by rank and crowding distance.
func survivors(members []member, size int) []individual {
	kept, points := make([]individual, 0, len(members)), pointsOf(members)
	for rank, front := range sortFronts(points) {
		if len(kept) >= size {
			break
		}
		for i, distance := range pareto.Crowding(pareto.At(points, front)) {
			kept = append(kept, individual{members[front[i]], rank, distance})
		}
	}
	if len(kept) > size {
		slices.SortStableFunc(kept, individual.compare)
	}
	return kept[:min(size, len(kept))]
}

// sortFronts is non-dominated sorting: the indexes of the points that nothing
// dominates, then of those that only these dominate, and so on. In dictionary order
// a point comes after all that dominate it, so its front can be found by bisection.
func sortFronts(points [][]float64) (fronts [][]int) {
	indexes := make([]int, len(points))
	for i := range indexes {
		indexes[i] = i
	}
	slices.SortFunc(indexes, func(a, b int) int { return cmp.Or(slices.Compare(points[a], points[b]), a-b) })
	for _, i := range indexes {
		rank := sort.Search(len(fronts), func(rank int) bool {
			return !slices.ContainsFunc(fronts[rank], func(j int) bool { return pareto.Dominates(points[j], points[i]) })
		})
		if rank == len(fronts) {
			fronts = append(fronts, nil)
		}
		fronts[rank] = append(fronts[rank], i)
	}
	return fronts
}

// hash is FNV-1a with a job for a byte.
func hash(order []int32) uint64 {
	sum := uint64(14695981039346656037)
	for _, job := range order {
		sum = (sum ^ uint64(job)) * 1099511628211
	}
	return sum
}
