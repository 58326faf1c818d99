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
)

// featureNames holds the planner's words for each feature, in the order of the constants.
var featureNames = []string{"parallel machines", "skipped stages", "running jobs", "busy machines", "releases", "setups"}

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
	for i := range bits.Len32(uint32(f)) {
		switch {
		case !f.Has(1 << i):
		case i < len(featureNames):
			names = append(names, featureNames[i])
		default:
			names = append(names, "feature "+strconv.Itoa(i))
		}
	}
	return strings.Join(names, ", ")
}

func (m *Model) features() (uses Features) {
	for feature, used := range map[Features]bool{
		ParallelMachines: len(m.Machines) > m.Stages,
		SkippedStages:    slices.ContainsFunc(m.Operations, func(op Operation) bool { return op.Machines == nil }),
		RunningJobs:      len(m.Running) > 0,
		BusyMachines:     m.LastFree() > 0,
		Releases:         slices.Max(m.Means.Releases) > 0,
		SetupTimes:       slices.ContainsFunc(m.Setups, func(s *Setups) bool { return s != nil }),
	} {
		if used {
			uses |= feature
		}
	}
	return uses
}
