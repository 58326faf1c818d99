package model

import "slices"

// Possible returns the order with each job moved behind those that it comes after. It returns the order itself where none does.
func (m *Model) Possible(order []int32) []int32 {
	if m.After == nil {
		return order
	}
	// A job that is needed sooner is brought forward.
	placed, possible := make([]bool, m.Jobs), make([]int32, 0, len(order))
	var place func(job int32)
	place = func(job int32) {
		if placed[job] {
			return
		}
		placed[job] = true
		for _, before := range m.After[job] {
			place(before)
		}
		possible = append(possible, job)
	}
	for _, job := range order {
		place(job)
	}
	return possible
}

// Predecessors returns the jobs that one comes after.
func (m *Model) Predecessors(job int32) []int32 {
	if m.After == nil {
		return nil
	}
	return m.After[job]
}

// Circle returns operations that could wait for each other for ever, each for the next and the last for the
// first, or nil. An operation waits for the one before it on its route or in a strict list, and for the jobs that its own comes after.
func (m *Model) Circle(p Plan) []int32 {
	if !m.Uses.Has(BackFlow) {
		return nil
	}
	waitsFor := make([][]int32, len(m.Operations))
	for job, route := range m.Routes {
		for i := 1; i < len(route); i++ {
			waitsFor[route[i]] = append(waitsFor[route[i]], route[i-1])
		}
		for _, earlier := range m.Predecessors(int32(job)) {
			before := m.Routes[earlier]
			waitsFor[route[0]] = append(waitsFor[route[0]], before[len(before)-1])
		}
	}
	for _, l := range p.Lists {
		for i, operations := 1, m.Waiting(l); l.Rule == Strict && i < len(operations); i++ {
			waitsFor[operations[i]] = append(waitsFor[operations[i]], operations[i-1])
		}
	}
	const unseen, onPath, sound = 0, 1, 2
	state, path := make([]uint8, len(m.Operations)), []int32(nil)
	var visit func(op int32) []int32
	visit = func(op int32) []int32 {
		if state[op] == onPath {
			return path[slices.Index(path, op):]
		}
		if state[op] == unseen {
			state[op], path = onPath, append(path, op)
			for _, other := range waitsFor[op] {
				if circle := visit(other); circle != nil {
					return circle
				}
			}
			state[op], path = sound, path[:len(path)-1]
		}
		return nil
	}
	for op := range waitsFor {
		if circle := visit(int32(op)); circle != nil {
			return circle
		}
	}
	return nil
}
