package model

import (
	"cmp"
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// compileOperations gives a job that passes the stages in their order an operation at each, so that a textbook shop is a Grid.
func (m *Model) compileOperations(s *shop.Shop, machines [][]int32) {
	stages := map[string]int{}
	for k := range s.Stages {
		stages[s.StageName(k)] = k
	}
	m.Operations = make([]Operation, 0, m.Jobs*m.Stages)
	var own []Operation
	for j, job := range s.Jobs {
		own = own[:0]
		add := func(k int, step shop.Step) {
			op := Operation{Job: int32(j), Stage: int32(k)}
			if len(own) > 0 {
				op.Step = own[len(own)-1].Step + 1
			}
			own = appendStep(own, op, s, step, machines[k])
		}
		for k, given := range job.Operations {
			if !given.Skip {
				add(k, shop.Step{Mean: given.Mean, Law: given.Law})
			}
		}
		for _, step := range job.Route {
			add(stages[step.Stage], step)
		}
		m.addRoute(own)
		if job.OnMachine > 0 {
			m.Running = append(m.Running, Running{int32(j), m.Routes[j][0], machines[own[0].Stage][job.OnMachine-1]})
		}
	}
}

func (m *Model) addRoute(operations []Operation) {
	inOrder := true
	for i, op := range operations {
		inOrder = inOrder && !op.Wait && (i == 0 || op.Stage > operations[i-1].Stage)
	}
	route, job, next := make([]int32, len(operations)), operations[0].Job, int32(0)
	skipTo := func(stage int32) {
		for ; inOrder && next < stage; next++ {
			m.Operations = append(m.Operations, Operation{Job: job, Stage: next})
		}
	}
	for i, op := range operations {
		skipTo(op.Stage)
		route[i], next = int32(len(m.Operations)), op.Stage+1
		m.Operations = append(m.Operations, op)
	}
	skipTo(int32(m.Stages))
	m.Routes = append(m.Routes, route)
}

// appendStep appends a step's operation, and the wait after it if there is one.
func appendStep(operations []Operation, op Operation, s *shop.Shop, step shop.Step, machines []int32) []Operation {
	stage, wait := &s.Stages[op.Stage], op
	if stage.NoMachine {
		op.Wait, op.Time = true, Time{step.Mean, step.Law.Or(stage.Law).Or(s.Laws.Waits)}
	} else {
		op.Time = Time{step.Mean, step.Law.Or(stage.Law).Or(s.Laws.Times)}
		op.setMachines(stage, step.Machines, machines)
	}
	operations = append(operations, op)
	wait.Wait, wait.Time = true, Time{*cmp.Or(step.Wait, &stage.Wait), step.WaitLaw.Or(stage.WaitLaw).Or(s.Laws.Waits)}
	if wait.Mean > 0 {
		operations = append(operations, wait)
	}
	return operations
}

// setMachines enters those of its stage's machines that may do the operation, and their factors.
func (op *Operation) setMachines(stage *shop.Stage, alternatives []shop.MachineTime, all []int32) {
	op.Machines = all
	hasSpeed := func(c shop.Machine) bool { return c.Speed != 0 }
	if len(alternatives) == 0 && stage.Speed == 0 && !slices.ContainsFunc(stage.Equipment, hasSpeed) {
		return
	}
	alternatives = slices.SortedFunc(slices.Values(alternatives), func(a, b shop.MachineTime) int { return a.Machine - b.Machine })
	if len(alternatives) == 0 {
		for number := range all {
			alternatives = append(alternatives, shop.MachineTime{Machine: number + 1, Mean: op.Mean})
		}
	} else if op.Mean == 0 { // Only a step whose own law has a mean has one beside its machines.
		op.Mean = slices.MaxFunc(alternatives, func(a, b shop.MachineTime) int { return cmp.Compare(a.Mean, b.Mean) }).Mean
	}
	op.Machines = nil
	var means []float64
	for _, a := range alternatives {
		op.Machines = append(op.Machines, all[a.Machine-1])
		means = append(means, a.Mean/cmp.Or(described(*stage, a.Machine-1).Speed, stage.Speed, 1))
	}
	// One time for all machines needs no factors, unless they stretch a spread that does not follow the mean.
	same := slices.Min(means) == slices.Max(means)
	_, own := op.Law.Mean()
	if same && (means[0] == op.Mean || !own && (op.Law.IsFixed() || op.Law.Scales())) || op.Mean == 0 {
		op.Mean = means[0]
		return
	}
	for _, mean := range means {
		op.Factors = append(op.Factors, mean/op.Mean)
	}
}
