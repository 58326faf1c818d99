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
)

// features gives the planner's words for each feature, and says whether a model uses it.
var features = []struct {
	feature Features
	words   string
	used    func(*Model) bool
}{
	{ParallelMachines, "parallel machines", func(m *Model) bool { return len(m.Machines) > m.Stages }},
	{SkippedStages, "skipped stages", func(m *Model) bool { return slices.ContainsFunc(m.Operations, Operation.Skipped) }},
	{RunningJobs, "running jobs", func(m *Model) bool { return len(m.Running) > 0 }},
	{BusyMachines, "busy machines", func(m *Model) bool { return m.LastFree() > 0 }},
	{Releases, "releases", func(m *Model) bool { return slices.Max(m.Means.Releases) > 0 }},
	{SetupTimes, "setups", func(m *Model) bool { return slices.ContainsFunc(m.Setups, func(s *Setups) bool { return s != nil }) }},
	{LateOrigin, "a late start", func(m *Model) bool { return m.Origin > 0 }},
}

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
