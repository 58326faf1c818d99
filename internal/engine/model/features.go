package model

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Features is a set of the rules of a timetable. A model names those that it uses, and
// each engine, bound, method and writer names those that it supports. So one that has
// never heard of a rule steps aside or refuses, and cannot ignore it.
type Features uint32

// The features. A shop without any is the permutation flow shop.
const (
	ParallelMachines Features = 1 << iota
	SkippedStages
	RunningJobs
	BusyMachines
	Releases
	SetupTimes
	LateOrigin
	UnlikeMachines
	MachineHours
	LastFamilies
	Waits
	OwnRoutes
	JobsAfterJobs
)

// features gives the planner's words for each feature, and says whether a model uses it.
var features = []struct {
	feature Features
	words   string
	used    func(*Model) bool
}{
	{ParallelMachines, "parallel machines", (*Model).hasParallelMachines},
	{SkippedStages, "skipped stages", (*Model).hasSkips},
	{RunningJobs, "running jobs", func(m *Model) bool { return len(m.Running) > 0 }},
	{BusyMachines, "busy machines", func(m *Model) bool { return m.LastFree() > 0 }},
	{Releases, "releases", func(m *Model) bool { return slices.Max(m.Means.Releases) > 0 }},
	{SetupTimes, "setups", func(m *Model) bool { return slices.ContainsFunc(m.Setups, func(s *Setups) bool { return s != nil }) }},
	{LateOrigin, "a late start", func(m *Model) bool { return m.Origin > 0 }},
	{UnlikeMachines, "unlike machines", (*Model).hasUnlikeMachines},
	{MachineHours, "machines' own hours", anyMachine(func(c Machine) bool { return c.Hours != nil })},
	{LastFamilies, "a machine's last family", anyMachine(func(c Machine) bool { return c.Last != NoJob })},
	{Waits, "waits", (*Model).hasWaits},
	{OwnRoutes, "jobs' own routes", (*Model).hasOwnRoutes},
	{JobsAfterJobs, "jobs after jobs", func(m *Model) bool { return m.After != nil }},
}

func anyMachine(test func(Machine) bool) func(*Model) bool {
	return func(m *Model) bool { return slices.ContainsFunc(m.Machines, test) }
}

func (m *Model) hasParallelMachines() bool {
	for c := 1; c < len(m.Machines); c++ {
		if m.Machines[c].Stage == m.Machines[c-1].Stage {
			return true
		}
	}
	return false
}

func (m *Model) hasSkips() bool {
	return slices.ContainsFunc(m.Routes, func(route []int32) bool { return len(route) < m.Stages })
}

func (m *Model) hasUnlikeMachines() bool {
	counts := make([]int, m.Stages)
	for _, c := range m.Machines {
		counts[c.Stage]++
	}
	return slices.ContainsFunc(m.Operations, func(op Operation) bool {
		return op.Factors != nil || op.Machines != nil && len(op.Machines) < counts[op.Stage]
	})
}

// hasWaits also counts a stage without machines that no job visits.
func (m *Model) hasWaits() bool {
	withMachines := slices.CompactFunc(slices.Clone(m.Machines), func(a, b Machine) bool { return a.Stage == b.Stage })
	return len(withMachines) < m.Stages || slices.ContainsFunc(m.Operations, func(op Operation) bool { return op.Wait })
}

// hasOwnRoutes says that some job goes back to an earlier stage, or visits one twice.
func (m *Model) hasOwnRoutes() bool {
	return slices.ContainsFunc(m.Routes, func(route []int32) bool {
		stage := int32(-1)
		for _, id := range route {
			if op := &m.Operations[id]; !op.Wait {
				if op.Stage <= stage {
					return true
				}
				stage = op.Stage
			}
		}
		return false
	})
}

// TextbookShop holds the features of a flow shop whose stages have identical machines, and in which only those take time.
const TextbookShop = ParallelMachines | SkippedStages | RunningJobs | BusyMachines | Releases | SetupTimes

// RealShop holds the features that real machines and routes add.
const RealShop = UnlikeMachines | MachineHours | LastFamilies | Waits | OwnRoutes | JobsAfterJobs

// BackFlow holds the features under which work at a stage can wait for work at a later one, or at the same.
const BackFlow = OwnRoutes | JobsAfterJobs

// KeepOrder holds the features under which no job can overtake another.
const KeepOrder = BusyMachines | Releases | SetupTimes

// Within says that every feature of the set is supported.
func (f Features) Within(supported Features) bool { return f.Beyond(supported) == 0 }

// Beyond returns the features of the set that are not supported.
func (f Features) Beyond(supported Features) Features { return f &^ supported }

// Has says that the set holds at least one of those features.
func (f Features) Has(features Features) bool { return f&features != 0 }

// String lists the features in the planner's words.
func (f Features) String() string {
	var names []string
	for _, entry := range features {
		if f.Has(entry.feature) {
			names, f = append(names, entry.words), f.Beyond(entry.feature)
		}
	}
	if f != 0 {
		names = append(names, "feature "+strconv.Itoa(bits.TrailingZeros32(uint32(f))))
	}
	return strings.Join(names, ", ")
}

func (m *Model) usedFeatures() (uses Features) {
	for _, entry := range features {
		if entry.used(m) {
			uses |= entry.feature
		}
	}
	return uses
}
