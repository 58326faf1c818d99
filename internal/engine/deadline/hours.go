package deadline

import (
	"math"
	"slices"
	"sort"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// About how many timetables it takes to find a start under machines' hours.
const roughTables, exactTables = 14, 64

// openings finds latest starts where machines close. The finish then stands still while the start crosses
// closed hours, and leaps when work no longer ends before they begin, so only a bisection finds the start.
type openings struct {
	deadline float64
	// work is the sum of all mean times.
	work float64
	// first holds the hours of the machines on which a job can begin, and all those of every machine.
	first, all []*model.Hours
}

func (f *Factory) openings() *openings {
	m, o := f.Source.Model, &openings{deadline: f.Deadline}
	note := func(known *[]*model.Hours, c int32) {
		if hours := m.Machines[c].Hours; !slices.Contains(*known, hours) {
			*known = append(*known, hours)
		}
	}
	for c := range m.Machines {
		note(&o.all, int32(c))
	}
	for j := range m.Jobs {
		o.work += m.Work(j)
		if ahead := m.Ahead(int32(j)); len(ahead) > 0 && len(m.Predecessors(int32(j))) == 0 {
			for _, c := range m.Operations[ahead[0]].Machines {
				note(&o.first, c)
			}
		}
	}
	return o
}

// inTime returns the test of a start.
func (o *openings) inTime(finish func(float64) float64) func(start float64) bool {
	return func(start float64) bool { return start <= o.deadline && !timetable.Before(o.deadline, finish(start)) }
}

// roughStartNear returns a finder of starts that lie around a guess. They are early by no more than a small part of the lead time.
func (o *openings) roughStartNear(guess float64) func(finish func(float64) float64) float64 {
	guess = max(guess, 0)
	lead := max(o.deadline-guess, o.deadline*0x1p-20)
	// A lead time that is mostly closed hours says little of how far the starts spread.
	precision := max(min(lead, o.work), lead/16) / 2048
	return func(finish func(float64) float64) float64 {
		if end := finish(0); timetable.Before(o.deadline, end) || o.deadline == 0 {
			return o.deadline - end
		}
		good := o.inTime(finish)
		return o.inHours(boundary(guess, lead/16, precision, good), good)
	}
}

// exactStart finds a start to the last digits that a result shows.
func (o *openings) exactStart(finish func(float64) float64) float64 {
	const probes, mostRounds = 12, 4
	end, good := finish(0), o.inTime(finish)
	if timetable.Before(o.deadline, end) || o.deadline == 0 {
		return o.deadline - end
	}
	precision := o.deadline * model.Tie / 8
	start := boundary(max(o.deadline-end, 0), max(min(end, o.work)/8, precision), precision, good)
	// Where jobs meet in another order or take other machines, a later start can be in time again.
	for range mostRounds {
		step, later := (o.deadline-start)/(4*probes), probes
		for later > 0 && !good(start+float64(later)*step) {
			later--
		}
		if later == 0 || step <= precision {
			break
		}
		start = boundary(start+float64(later)*step, step, precision, good)
	}
	// The start has used up the margin of a tie. Without that, it is often a round number.
	tie, scale := o.deadline*model.Tie, math.Pow(10, 10-math.Ceil(math.Log10(o.deadline)))
	if plain := math.Round(start*scale) / scale; math.Abs(plain-start) <= 2*tie && good(plain) {
		start = plain
	} else if start > 2*tie && good(start-2*tie) {
		start -= 2 * tie
	}
	return o.inHours(start, good)
}

// boundary returns a good point that lies within the precision of one that is not. It strides from the guess, by
// strides that double, and then bisects. It takes 0 to be good.
func boundary(guess, stride, precision float64, good func(float64) bool) float64 {
	low, high := guess, guess
	if guess == 0 || good(guess) {
		for ; good(low + stride); stride *= 2 {
			low += stride
		}
		high = low + stride
	} else {
		for ; high > stride && !good(high-stride); stride *= 2 {
			high -= stride
		}
		low = max(high-stride, 0)
	}
	return bisect(low, high, int(math.Ceil(math.Log2((high-low)/precision))), good)
}

// inHours moves a good start into working hours: on to when work can begin, if that is good too. If it is not, as
// where a job begins with a wait, a start at which every machine is closed goes back to just before the last one closes.
func (o *openings) inHours(start float64, good func(float64) bool) float64 {
	if next := nextOpening(o.first, start); next == start || !math.IsInf(next, 1) && good(next) {
		return next
	}
	if next := nextOpening(o.all, start); next == start || good(next) {
		return next
	}
	last := 0.0
	for _, hours := range o.all {
		i := sort.Search(len(hours.Closed), func(i int) bool { return hours.Closed[i].To > start })
		opened, closes := 0.0, hours.Closed[i].From
		if i > 0 {
			opened = hours.Closed[i-1].To
		}
		last = max(last, closes-(closes-opened)*1e-4)
	}
	if last > 0 && good(last) {
		return last
	}
	return start
}

func nextOpening(hours []*model.Hours, from float64) float64 {
	next := math.Inf(1)
	for _, h := range hours {
		next = min(next, h.Opens(from))
	}
	return next
}
