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
func (d *drawing) cycle() (length, stride int) {
	if !slices.ContainsFunc(d.levelSpreads, func(s spread) bool { return s.shape != nil }) {
		return kernel.Lanes, kernel.Lanes
	}
	length = min(len(d.strata), maxCycle)
	return length, 2 * length
}

func (d *drawing) linkSetups() error {
	if !d.Uses.Has(model.SetupTimes) {
		return nil
	}
	d.describeLevels()
	rows, examples := setupClasses(d.Model)
	width := d.Jobs * d.Stages
	if (len(examples)+2)*width > math.MaxInt32 {
		return ErrTooLarge
	}
	links := &Links{Setups: make([]int32, (len(examples)+1)*width+d.Stages), stages: int32(d.Stages)}
	links.FirstRow, links.End = int32(len(examples)*width), int32((len(examples)+1)*width)
	for _, row := range rows {
		links.Rows = append(links.Rows, int32(row*width))
	}
	length, stride := d.cycle()
	entries := make([]int32, width)
	if r := d.spec.Seed.Child(-2).Rand(); stride > length {
		for op := range entries {
			entries[op] = r.Int32N(int32(length))
		}
	}
	for row := range len(examples) + 1 {
		for k, setups := range d.Setups {
			if setups == nil {
				continue
			}
			from := len(setups.Times)
			if row < len(examples) {
				from = setups.Class[examples[row]]
			}
			levels, linked := d.levels.of[k][from], links.Setups[row*width:]
			for j, to := range setups.Class {
				op := j*d.Stages + k
				linked[op] = levels[to]*int32(stride) + entries[op]
			}
		}
	}
	d.links = links
	return nil
}

func (d *drawing) describeLevels() {
	uncertain := false
	for _, law := range d.src.setupLaws {
		uncertain = uncertain || d.spec.Blocks > 0 && !law.IsFixed()
	}
	if uncertain {
		d.levels = d.src.sampledLevels()
	} else {
		d.levels = d.src.fixedLevels()
	}
	for _, l := range d.levels.list {
		s := spread{floor: l.mean, mean: l.mean}
		if law := d.src.setupLaws[l.stage]; uncertain {
			s = d.src.shapes.of(law.String(), at(law, l.mean))
		}
		d.levelSpreads = append(d.levelSpreads, s)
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
func fillPool[T kernel.Tick](d *drawing, t *Ticks[T], r rounding[T]) (longest []float32, total float64) {
	longest = make([]float32, d.Stages)
	if d.levels == nil {
		return longest, 0
	}
	length, stride := d.cycle()
	t.cycle, t.pool = length, kernel.Flat(kernel.Make[T](len(d.levelSpreads)*stride/kernel.Lanes))
	z, shuffle := newStrata(length), d.spec.Seed.Child(-3).Rand().Perm(length)
	sums, ticks := make([]float64, length), make([]T, length)
	r.least = 0
	var current *shape
	for level, s := range d.levelSpreads {
		if s.shape == nil {
			ticks = slices.Repeat([]T{r.one(s.mean)}, length)
		} else {
			if s.shape != current {
				current = s.shape
				z.running(current, sums)
			}
			r.sample(ticks, s, sums)
		}
		cycle := t.pool[level*stride:][:stride]
		for i, stratum := range shuffle {
			cycle[i] = ticks[stratum]
		}
		copy(cycle[length:], cycle)
	}
	links := d.links
	t.Setups = sync.OnceValue(func() []T {
		setups := make([]T, len(links.Setups))
		for i, entry := range links.Setups {
			setups[i] = t.pool[entry]
		}
		return setups
	})
	size := func(level int) float64 { return float64(slices.Max(t.pool[level*stride:][:length]) >> d.bits) }
	for k, ticks := range d.levels.longest(size) {
		longest[k], total = float32(ticks), total+float64(d.Jobs)*ticks
	}
	return longest, total
}
