package method

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/parallel"
	"github.com/flowcast/flowcast/internal/pareto"
	"github.com/flowcast/flowcast/internal/score"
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

// breeder holds one run of NSGA-II. Its own worker makes every random choice, and
// the others only simulate.
type breeder struct {
	*worker
	judges   []*worker
	samplers []*score.Sequential
}

// nsga2 is NSGA-II (Deb et al. 2002) on the first stage's order.
func nsga2(r *run) (Outcome, error) {
	r.liftWork()
	if err := r.prepare(r.param(maxRuns)); err != nil {
		return Outcome{}, err
	}
	size, last := r.param(population), r.steps(generations)
	b := &breeder{worker: r.newWorker(0, 1)}
	for range min(r.Threads, size) {
		w := r.newWorker(0, 1)
		b.judges, b.samplers = append(b.judges, w), append(b.samplers, w.sampler())
	}
	parents := survivors(b.simulate(nil, b.founders(size)), size)
	for generation := 0; generation < last && !b.over(); generation++ {
		parents = survivors(b.simulate(parents, b.children(parents, size)), size)
		b.spend(size * (500 + 10*r.model.Jobs))
		if r.Budget.Time == 0 && generation%(last/100+1) == 0 {
			r.tell(float64(generation+1) / float64(last))
		}
	}
	return Outcome{Orders: frontOf(membersOf(parents))}, nil
}

func membersOf(population []individual) []member {
	members := make([]member, len(population))
	for i, one := range population {
		members[i] = one.member
	}
	return members
}

// founders returns the NEHedd order, the ERD order and random ones.
func (b *breeder) founders(size int) [][]int32 {
	inserted, _ := b.nehEDD()
	orders := [][]int32{inserted, sortedBy(b.model, b.model.Means.Releases)}
	for len(orders) < size {
		order := b.model.Listed()
		b.rand.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		orders = append(orders, order)
	}
	return orders
}

func (b *breeder) children(parents []individual, size int) [][]int32 {
	orders, crossing, mutating := make([][]int32, 0, size+1), b.Params[crossover], b.Params[mutation]
	taken := make([]bool, b.model.Jobs)
	for len(orders) < size {
		mother, father := tournament(b.rand, parents), tournament(b.rand, parents)
		from, to := 0, -1
		if b.rand.Float64() < crossing {
			x, y := b.twoPositions()
			from, to = min(x, y), max(x, y)
		}
		orders = append(orders, cross(mother, father, from, to+1, taken), cross(father, mother, from, to+1, taken))
	}
	for _, order := range orders {
		if b.rand.Float64() < mutating {
			from, to := b.twoPositions()
			shift(order, from, to)
		}
	}
	return orders[:size]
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

// simulate returns the parents and the new orders with their objectives. A copy is
// left out: on common scenarios it would tie with its original, and copies of the
// best would soon fill the population.
func (b *breeder) simulate(parents []individual, orders [][]int32) []member {
	members := membersOf(parents)
	known := make(map[uint64][][]int32, len(parents)+len(orders))
	isNew := func(order []int32) bool {
		key := hash(order)
		if holds(known[key], order) {
			return false
		}
		known[key] = append(known[key], order)
		return true
	}
	for _, m := range members {
		isNew(m.order)
	}
	for _, order := range orders {
		if isNew(order) {
			members = append(members, member{order: order})
		}
	}
	fresh := members[len(parents):]
	parallel.Each(len(b.judges), len(fresh), func(judge, i int) {
		if m := &fresh[i]; i == 0 || !b.judges[judge].over() {
			m.point = slices.Clone(b.samplers[judge].Values(m.order, 0))
			b.note(m.order, m.point[0])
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
