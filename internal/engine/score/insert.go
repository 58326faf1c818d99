package score

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

// Move asks where to put a job in an order that lacks it. Place i is before Order[i].
type Move struct {
	Order []int32
	Job   int32
	// The places From to To are tried.
	From, To int
	// Home is the place that the job came from, or −1. It is never dropped early.
	Home int
}

// Insert returns the goal at each place of the move, from From on. The values can
// be compared only with each other, and are +Inf at places that were dropped early.
// They hold until the next call.
func (s *Scorer) Insert(m Move) []float64 {
	s.byPlace = append(s.byPlace[:0], make([]float64, m.To-m.From+1)...)
	if p := s.nominal; p != nil {
		if j := p.joiner(); j != nil {
			j.joinFixed(p, m, s.weights, s.byPlace)
		} else {
			p.eachPlace(m, func(place int, a aim, value float64) { s.byPlace[place-m.From] += s.weights[a.index] * value })
		}
	}
	if p := s.sampled; p != nil {
		if j := p.joiner(); j != nil {
			j.join(p, m, s.weights, s.byPlace)
		} else {
			p.race(m, s.weights, s.byPlace)
		}
	}
	return s.byPlace
}

// eachPlace gives each nominal objective at each place, with a place in each lane.
func (p *part) eachPlace(m Move, take func(place int, a aim, value float64)) {
	for first := m.From; first <= m.To; first += kernel.Lanes {
		last := min(first+kernel.Lanes-1, m.To)
		p.order = withJob(p.order, m.Order, m.Job, last)
		p.engine.load(p.order, first)
		p.engine.runPlaces(first, last, p.block)
		for _, a := range p.aims {
			for place := first; place <= last; place++ {
				take(place, a, p.fixedValue(a, p.block[a.slot][place-first]))
			}
		}
		*p.work += 8 * workMean * float64(len(p.aims))
	}
}

// RoughInsert returns rough values of each objective at each place of the move, from
// From on: those on the first blocks in use. They are exact at fixed times.
func (s *Scorer) RoughInsert(m Move, blocks int) [][]float64 {
	width := len(s.weights)
	flat := make([]float64, (m.To-m.From+1)*width)
	values := slices.Collect(slices.Chunk(flat, width))
	if p := s.nominal; p != nil {
		p.eachPlace(m, func(place int, a aim, value float64) { values[place-m.From][a.index] = value })
	}
	for place := m.From; s.sampled != nil && place <= m.To; place++ {
		p := s.sampled
		p.own.reset()
		p.try(m, place, p.own, min(blocks, p.blocks))
		for _, a := range p.aims {
			values[place-m.From][a.index] = p.value(a, p.own)
		}
	}
	return values
}

// Price returns about the work of one Value of so many jobs, and that of one
// Insert with so many places, on the blocks in use.
func (s *Scorer) Price(jobs, places int) (value, insert float64) {
	for _, p := range [...]*part{s.nominal, s.sampled} {
		if p == nil {
			continue
		}
		run := p.engine.price(jobs)
		value += (run + workMean) * float64(p.blocks)
		switch {
		case p.joiner() != nil:
			insert += workJoinFactor * run * float64(p.blocks)
		case p == s.nominal:
			insert += p.engine.placesPrice(jobs, places)
		default:
			insert += run * float64(places+p.blocks)
		}
	}
	return value, insert
}

// Joins says that an Insert costs about the same however many places it tries.
func (s *Scorer) Joins() bool {
	return (s.nominal == nil || s.nominal.joiner() != nil) && (s.sampled == nil || s.sampled.joiner() != nil)
}
