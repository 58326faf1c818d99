package model

import (
	"slices"

	"github.com/flowcast/flowcast/shop"
)

// Data is a set of the optional kinds of input that measures and methods need.
type Data uint8

// The kinds of data. A shop has one if any of its jobs or stages gives it.
const (
	DueDates Data = 1 << iota
	Weights
	CustomerLevels
	ProductLevels
	SetupMatrix
)

// Has says that the set holds at least one of those kinds.
func (d Data) Has(kinds Data) bool { return d&kinds != 0 }

// DataOf returns the data that a shop without factories gives. Its dates need not have been turned into times.
func DataOf(s *shop.Shop) (given Data) {
	note := func(kind Data, has bool) {
		if has {
			given |= kind
		}
	}
	for j := range s.Jobs {
		job := &s.Jobs[j]
		note(DueDates, job.Due != nil || job.DueDate != "")
		note(Weights, job.Weight != nil)
		note(CustomerLevels, job.Customer > 0)
		note(ProductLevels, job.Product > 0)
	}
	note(SetupMatrix, slices.ContainsFunc(s.Stages, func(stage shop.Stage) bool { return stage.Setups != nil }))
	return given
}

// MachineCount returns the number of machines that a stage has.
func MachineCount(stage shop.Stage) int {
	if stage.NoMachine {
		return 0
	}
	return max(stage.Machines, 1)
}

// FirstStage returns the stage of job j's first step, or −1 if it has none.
func FirstStage(s *shop.Shop, j int) int {
	if route := s.Jobs[j].Route; len(route) > 0 {
		return s.StageNamed(route[0].Stage)
	}
	return slices.IndexFunc(s.Jobs[j].Operations, func(op shop.Operation) bool { return !op.Skip })
}
