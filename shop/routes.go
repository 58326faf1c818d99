package shop

import "github.com/flowcast/flowcast/dist"

// Step is one operation on a job's own route. A route may take the stages in any order, and visit one twice.
type Step struct {
	// Stage is the stage's name.
	Stage string
	// Label is free text that names the operation, such as "Rough".
	Label string
	// Mean is the mean processing time, on any machine of the stage. With Machines it is 0, unless Law has a mean of its own.
	Mean float64
	// Law overrides the stage's law. With Machines it is drawn at the longest of their times, and
	// that one draw scales the mean of whichever machine does the work.
	Law dist.Law
	// Machines, if there are any, are the only ones that may do the step, each in its own time.
	Machines []MachineTime
	// Wait is the mean wait after the step. Nil means the stage's.
	Wait *float64
	// WaitLaw overrides the stage's law of waits.
	WaitLaw dist.Law
}

// MachineTime is a step's mean time on one machine, which that machine's speed still divides.
type MachineTime struct {
	// Machine counts from 1 within the stage.
	Machine int
	Mean    float64 `stored:",always"`
}

// Route returns the steps of job j: its own route, or else its operations at the stages that it does not skip.
func (s *Shop) Route(j int) []Step {
	job := &s.Jobs[j]
	if len(job.Route) > 0 {
		return job.Route
	}
	route := make([]Step, 0, len(job.Operations))
	for k, op := range job.Operations {
		if !op.Skip && k < len(s.Stages) {
			route = append(route, Step{Stage: s.StageName(k), Mean: op.Mean, Law: op.Law})
		}
	}
	return route
}

// StageNamed returns the index of the stage with that name, or −1.
func (s *Shop) StageNamed(name string) int {
	for k := range s.Stages {
		if s.StageName(k) == name {
			return k
		}
	}
	return -1
}
