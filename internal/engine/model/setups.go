package model

import (
	"slices"

	"github.com/flowcast/flowcast/dist"
)

// NoJob stands before the first job on a machine.
const NoJob int32 = -1

// Setups holds the setups of one stage, between classes of jobs. A class is a family or a single job.
type Setups struct {
	// ByFamily says that the classes are families.
	ByFamily bool
	// Class holds each job's class, and then those of the machines' last families.
	Class []int
	// Times[a][b] is the mean setup for class b after class a.
	Times [][]float64
	// First[b] is the mean setup for class b as the first on a machine.
	First []float64
	// NeedJob says that a setup cannot begin before its job has arrived.
	NeedJob bool
	Law     dist.Law
}

// Mean returns the mean setup for job after before.
func (s *Setups) Mean(before, job int32) float64 {
	if before == NoJob {
		return s.First[s.Class[job]]
	}
	return s.Times[s.Class[before]][s.Class[job]]
}

// ClassOf returns a job's row in Rows.
func (s *Setups) ClassOf(job int32) int {
	if job == NoJob {
		return len(s.Times)
	}
	return s.Class[job]
}

// Rows returns the rows of the matrix, and then the setups of a first job. Nil setups have none.
func (s *Setups) Rows() [][]float64 {
	if s == nil {
		return nil
	}
	return append(slices.Clip(s.Times), s.First)
}
