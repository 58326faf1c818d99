package main

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/timetable"
	"github.com/flowcast/flowcast/shop"
)

func earliestDue(s *shop.Shop) []string {
	m := timetable.New(s)
	order := m.Listed()
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(m.Due[a], m.Due[b]) })
	return names(s, order)
}

// neh is the rule of Nawaz, Enscore and Ham (1983) for a plain line at mean times:
// the jobs, longest first, each go to the first place with the least makespan.
func neh(s *shop.Shop) []string {
	m := timetable.New(s)
	jobs := m.Listed()
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(m.Work(int(b)), m.Work(int(a))) })
	var order []int32
	for _, job := range jobs {
		order = slices.Insert(order, bestPlace(m, order, job), job)
	}
	return names(s, order)
}

// bestPlace tries all places at once, from heads and tails (Taillard 1990).
func bestPlace(m *timetable.Model, order []int32, job int32) (best int) {
	times := func(job int32) []float64 { return m.Means.Times[int(job)*m.Stages:][:m.Stages] }
	width := m.Stages + 1
	tails := make([]float64, (len(order)+1)*width)
	for i, other := range slices.Backward(order) {
		for k, time := range slices.Backward(times(other)) {
			tails[i*width+k] = max(tails[(i+1)*width+k], tails[i*width+k+1]) + time
		}
	}
	heads, least := make([]float64, m.Stages), math.Inf(1)
	for place := 0; ; place++ {
		end, makespan := 0.0, 0.0
		for k, time := range times(job) {
			end = max(end, heads[k]) + time
			makespan = max(makespan, end+tails[place*width+k])
		}
		if makespan < least {
			best, least = place, makespan
		}
		if place == len(order) {
			return best
		}
		end = 0
		for k, time := range times(order[place]) {
			end = max(end, heads[k]) + time
			heads[k] = end
		}
	}
}

func names(s *shop.Shop, order []int32) (sequence []string) {
	for _, job := range order {
		sequence = append(sequence, s.JobName(int(job)))
	}
	return sequence
}
