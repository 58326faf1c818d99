package model

// KindOf returns the first machine of the stage that has the same hours as that one, and does just the same operations in the same times.
func (m *Model) KindOf(machine int32) int32 { return m.kinds[machine] }

// sortIntoKinds splits the machines of each stage by their hours, and then by one operation after another.
func (m *Model) sortIntoKinds() []int32 {
	type traits struct {
		kind   int32
		hours  *Hours
		factor float64
	}
	kinds, first := make([]int32, len(m.Machines)), map[traits]int32{}
	split := func(c int32, t traits) {
		if _, known := first[t]; !known {
			first[t] = c
		}
		kinds[c] = first[t]
	}
	byStage := make([][]int32, m.Stages)
	for c, machine := range m.Machines {
		split(int32(c), traits{kind: int32(machine.Stage), hours: machine.Hours})
		byStage[machine.Stage] = append(byStage[machine.Stage], int32(c))
	}
	for i := 0; m.Uses.Has(UnlikeMachines) && i < len(m.Operations); i++ {
		op := &m.Operations[i]
		if op.Machines == nil {
			continue
		}
		clear(first)
		for _, c := range byStage[op.Stage] {
			factor, able := op.FactorOn(c)
			if !able {
				factor = -1
			}
			split(c, traits{kind: kinds[c], factor: factor})
		}
	}
	return kinds
}

// OpenTime returns how long a machine of the stage is open between two times, on average.
func (m *Model) OpenTime(stage int, from, to float64) float64 {
	if !m.Uses.Has(MachineHours) {
		return to - from
	}
	open, count := 0.0, 0
	for _, c := range m.Machines {
		if c.Stage == stage {
			open, count = open+c.Hours.Working(to)-c.Hours.Working(from), count+1
		}
	}
	return open / float64(max(count, 1))
}
