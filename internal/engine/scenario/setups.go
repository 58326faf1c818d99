package scenario

import (
	"math"
	"slices"
	"sync"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
)

// The pool holds one cycle of stratified draws for each level, all shuffled
// alike. Each job enters the cycles at a random point of its own for each stage,
// so its setups after different jobs rise and fall together, as is best for
// comparing orders, and those of different jobs do not.
const maxCycle = 4096

// Links finds the setups between two jobs in a bank's pool.
type Links struct {
	// Setups[link+stage] is an index into the pool. For one job and stage, a
	// shorter mean setup has a lower index.
	Setups []int32
	// A link is the Row of the job before plus job·Stages.
	Rows []int32
	// FirstRow stands before the first job, and End is the link after the last.
	FirstRow, End int32

	stages int32
}

// Link returns the link that leads to job.
func (l *Links) Link(before, job int32) int32 {
	if before == model.NoJob {
		return l.FirstRow + job*l.stages
	}
	return l.Rows[before] + job*l.stages
}

// cycle returns the length of a level's cycle, and the distance between levels.
// A cycle is stored twice, so that a read that starts within it needs no wrap.
func (b *builder) cycle() (length, stride int) {
	if !slices.ContainsFunc(b.levelVariates, func(s variate) bool { return s.shape != nil }) {
		return kernel.Lanes, kernel.Lanes
	}
	length = min(len(b.strata), maxCycle)
	return length, 2 * length
}

func (b *builder) linkSetups() error {
	if !b.Uses.Has(model.SetupTimes) {
		return nil
	}
	b.describeLevels()
	rows, examples := setupClasses(b.Model)
	width := b.Jobs * b.Stages
	if (len(examples)+2)*width > math.MaxInt32 {
		return ErrTooLarge
	}
	links := &Links{Setups: make([]int32, (len(examples)+1)*width+b.Stages), stages: int32(b.Stages)}
	links.FirstRow, links.End = int32(len(examples)*width), int32((len(examples)+1)*width)
	for _, row := range rows {
		links.Rows = append(links.Rows, int32(row*width))
	}
	length, stride := b.cycle()
	entries := make([]int32, width)
	if r := b.spec.Seed.Child(-2).Rand(); stride > length {
		for op := range entries {
			entries[op] = r.Int32N(int32(length))
		}
	}
	for row := range len(examples) + 1 {
		for k, setups := range b.Setups {
			if setups == nil {
				continue
			}
			from := len(setups.Times)
			if row < len(examples) {
				from = setups.Class[examples[row]]
			}
			levels, linked := b.levels.of[k][from], links.Setups[row*width:]
			for j, to := range setups.Class {
				op := j*b.Stages + k
				linked[op] = levels[to]*int32(stride) + entries[op]
			}
		}
	}
	b.links = links
	return nil
}

func (b *builder) describeLevels() {
	uncertain := false
	for _, law := range b.src.setupLaws {
		uncertain = uncertain || b.spec.Blocks > 0 && !law.IsFixed()
	}
	if uncertain {
		b.levels = b.src.sampledLevels()
	} else {
		b.levels = b.src.fixedLevels()
	}
	for _, l := range b.levels.list {
		s := variate{floor: l.mean, mean: l.mean}
		if law := b.src.setupLaws[l.stage]; uncertain {
			s = b.src.shapes.of(law.String(), at(law, l.mean))
		}
		b.levelVariates = append(b.levelVariates, s)
	}
}

// setupClasses sorts the jobs into rows that are alike at every stage, and
// returns each job's row and a job of each row.
func setupClasses(m *model.Model) (rows, examples []int) {
	rows = make([]int, m.Jobs)
	for _, setups := range m.Setups {
		if setups == nil {
			continue
		}
		index := map[[2]int]int{}
		examples = examples[:0]
		for j, class := range setups.Class {
			key := [2]int{rows[j], class}
			if _, known := index[key]; !known {
				index[key], examples = len(examples), append(examples, j)
			}
			rows[j] = index[key]
		}
	}
	return rows, examples
}

// fillPool draws the setups. It returns the longest at each stage, and a bound on
// the sum of all in a timetable, in ticks.
func fillPool[T kernel.Tick](b *builder, t *Ticks[T], r rounding[T]) (longest []float32, total float64) {
	longest = make([]float32, b.Stages)
	if b.levels == nil {
		return longest, 0
	}
	length, stride := b.cycle()
	t.cycle, t.pool = length, kernel.Flat(kernel.Make[T](len(b.levelVariates)*stride/kernel.Lanes))
	z, shuffle := newStrata(length), b.spec.Seed.Child(-3).Rand().Perm(length)
	sums, ticks := make([]float64, length), make([]T, length)
	r.least = 0
	var current *shape
	for level, s := range b.levelVariates {
		if s.shape == nil {
			ticks = slices.Repeat([]T{r.one(s.mean)}, length)
		} else {
			if s.shape != current {
				current = s.shape
				z.cumulate(current, sums)
			}
			r.sample(ticks, s, sums)
		}
		cycle := t.pool[level*stride:][:stride]
		for i, stratum := range shuffle {
			cycle[i] = ticks[stratum]
		}
		copy(cycle[length:], cycle)
	}
	links := b.links
	t.Setups = sync.OnceValue(func() []T {
		setups := make([]T, len(links.Setups))
		for i, entry := range links.Setups {
			setups[i] = t.pool[entry]
		}
		return setups
	})
	size := func(level int) float64 { return float64(slices.Max(t.pool[level*stride:][:length]) >> b.bits) }
	for k, ticks := range b.levels.longest(size) {
		longest[k], total = float32(ticks), total+float64(b.Jobs)*ticks
	}
	return longest, total
}
